(** Reading the program's arguments. Under [rml run] they are those after [--].

    An option is a key, what to do when it is met, and a line of help. Its argument is the next
    word, or follows an [=]. [-help] and [--help] are added unless the program defines them. *)

type spec =
  | Unit of (unit -> unit) (** Takes no argument. *)
  | Bool of (bool -> unit)
  | Set of bool ref (** Stores [true]. *)
  | Clear of bool ref (** Stores [false]. *)
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list (** Several arguments in a row. *)
  | Symbol of string list * (string -> unit) (** One word among those listed. *)
  | Rest of (string -> unit) (** Each remaining word, options or not. *)
  | Rest_all of (string list -> unit) (** All remaining words at once. *)
  | Expand of (string -> string array) (** Words to read next; for [parse_expand] only. *)

type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit

(** [parse options anonymous usage] reads [Sys.argv], and gives [anonymous] each word that is no
    option. After [-help] it exits with 0; after a mistake it prints the usage and exits with 2. *)
val parse : (key * spec * doc) list -> anon_fun -> usage_msg -> unit

(** As [parse], with options that may change on the way. *)
val parse_dynamic : (key * spec * doc) list ref -> anon_fun -> usage_msg -> unit

(** As [parse] on the given words, but raises [Help] or [Bad] and prints nothing. *)
val parse_argv :
  ?current:int ref ->
  string array ->
  (key * spec * doc) list ->
  anon_fun ->
  usage_msg ->
  unit

(** As [parse_argv], with options that may change on the way. *)
val parse_argv_dynamic :
  ?current:int ref ->
  string array ->
  (key * spec * doc) list ref ->
  anon_fun ->
  string ->
  unit

(** As [parse_argv_dynamic]; [Expand] inserts its words in the array. *)
val parse_and_expand_argv_dynamic :
  int ref ->
  string array ref ->
  (key * spec * doc) list ref ->
  anon_fun ->
  string ->
  unit

(** As [parse], with [Expand] allowed. [current] does not move. *)
val parse_expand : (key * spec * doc) list -> anon_fun -> usage_msg -> unit

(** Carries the help that was asked for. *)
exception Help of string

(** Carries a complaint. An option's function may raise it to refuse an argument. *)
exception Bad of string

(** Prints [usage_string] on the standard error. *)
val usage : (key * spec * doc) list -> usage_msg -> unit

(** The message, then a line for each option whose help is not empty. *)
val usage_string : (key * spec * doc) list -> usage_msg -> string

(** Pads each help at its first tab, or else its first space, so that the texts line up. No
    option is padded beyond the column [limit]. *)
val align : ?limit:int -> (key * spec * doc) list -> (key * spec * doc) list

(** The index of the word being read. Parsing starts after it. *)
val current : int ref

(** The lines of a file. *)
val read_arg : string -> string array

(** The words of a file in which a zero byte ends each. *)
val read_arg0 : string -> string array

(** Writes a file for [read_arg]. *)
val write_arg : string -> string array -> unit

(** Writes a file for [read_arg0]. *)
val write_arg0 : string -> string array -> unit
