(** File names. On Windows, a name may start with a drive, and a backslash counts as a slash. Only the functions on temporary files touch the disk. *)

(** ["."] *)
val current_dir_name : string

(** [".."] *)
val parent_dir_name : string

(** ["/"], which Windows accepts too. *)
val dir_sep : string

(** [concat folder name] joins the two with one slash. *)
val concat : string -> string -> string

(** Whether the name does not start at the root. *)
val is_relative : string -> bool

(** Whether the name starts with none of [/], [./] and [../]. *)
val is_implicit : string -> bool

(** [check_suffix name suffix] tells whether [name] ends with [suffix]. *)
val check_suffix : string -> string -> bool

(** [chop_suffix name suffix] drops from [name] as many bytes as [suffix] has. *)
val chop_suffix : string -> string -> string

(** The name without the suffix, if it ends with it. *)
val chop_suffix_opt : suffix:string -> string -> string option

(** The last component's end from its last dot, or [""]. Leading dots start no extension. *)
val extension : string -> string

(** The name without its [extension]. *)
val remove_extension : string -> string

(** As [remove_extension], but raises [Invalid_argument] if there is none. *)
val chop_extension : string -> string

(** The last component. *)
val basename : string -> string

(** All but the last component. *)
val dirname : string -> string

(** ["/dev/null"], or ["NUL"] on Windows. *)
val null : string

(** [temp_file prefix suffix] creates an empty file under a new name, and gives that name. *)
val temp_file : ?temp_dir:string -> string -> string -> string

(** As [temp_file], with a channel that writes to the file. *)
val open_temp_file :
  ?mode:open_flag list ->
  ?perms:int ->
  ?temp_dir:string ->
  string ->
  string ->
  string * out_channel

(** Where temporary files go: at first [TMPDIR], or else [/tmp]. On Windows it is [TEMP]. *)
val get_temp_dir_name : unit -> string

val set_temp_dir_name : string -> unit

(** The first value of [get_temp_dir_name ()]. *)
val temp_dir_name : string

(** The text as one word of a shell command, in the quotes of Unix. [Sys.command] understands them
    on Windows too. *)
val quote : string -> string

(** A shell command that runs a program on these arguments, with these redirections. *)
val quote_command :
  string ->
  ?stdin:string ->
  ?stdout:string ->
  ?stderr:string ->
  string list ->
  string
