(** The program's surroundings. A failure of the system raises [Sys_error]. *)

(** The program's name, then the arguments given after [--]. *)
val argv : string array

(** The program's name. *)
val executable_name : string

(** An environment variable. Raises [Not_found]. *)
val getenv : string -> string

(** An environment variable, if it is set. *)
val getenv_opt : string -> string option

(** Runs a shell command to its end and gives its status. *)
val command : string -> int

(** The processor time used so far, in seconds. *)
val time : unit -> float

(** {1 Files} *)

(** Whether something has this path. *)
val file_exists : string -> bool

(** Whether the path is a folder. *)
val is_directory : string -> bool

(** Deletes a file. *)
val remove : string -> unit

(** Moves a file or folder. *)
val rename : string -> string -> unit

(** Changes the current folder. *)
val chdir : string -> unit

(** The current folder. *)
val getcwd : unit -> string

(** Makes a folder with these permissions. *)
val mkdir : string -> int -> unit

(** Deletes an empty folder. *)
val rmdir : string -> unit

(** The names in a folder, in no set order. *)
val readdir : string -> string array

(** {1 The platform} *)

(** Starts false; some programs test it to see if they were loaded by a toplevel. *)
val interactive : bool ref

(** ["Win32"] on Windows, and ["Unix"] on Linux and macOS. *)
val os_type : string

(** How a program is run. *)
type backend_type = Native | Bytecode | Other of string

(** [Native]. *)
val backend_type : backend_type

(** Whether [os_type] is ["Unix"]. *)
val unix : bool

(** Whether [os_type] is ["Win32"]. *)
val win32 : bool

(** False. *)
val cygwin : bool

(** False. *)
val big_endian : bool

(** 64. *)
val word_size : int

(** 63. *)
val int_size : int

(** A longer one raises [Invalid_argument]; memory runs out far sooner. *)
val max_string_length : int

(** A longer one raises [Invalid_argument]; memory runs out far sooner. *)
val max_array_length : int

(** A longer one raises [Invalid_argument]; memory runs out far sooner. *)
val max_floatarray_length : int

(** The release of OCaml whose library this one follows. *)
val ocaml_version : string

(** Empty: there is one runtime and it takes no such parameter. *)
val runtime_variant : unit -> string

(** Empty: there is one runtime and it takes no such parameter. *)
val runtime_parameters : unit -> string

(** Sets what [runtime_warnings_enabled] gives. *)
val enable_runtime_warnings : bool -> unit

(** What [enable_runtime_warnings] set; false at first. *)
val runtime_warnings_enabled : unit -> bool

(** Gives its argument, about which the optimiser then assumes nothing. *)
val opaque_identity : 'a -> 'a

(** {1 Signals of the system} *)

(** What a program asks to happen on a signal. *)
type signal_behavior =
  | Signal_default
  | Signal_ignore
  | Signal_handle of (int -> unit)

(** Sets the behaviour, and gives the one set before. A handler runs between two instants, during a
    wait, or at the next call or loop in the program's own code. *)
val signal : int -> signal_behavior -> signal_behavior

(** The same without a result. *)
val set_signal : int -> signal_behavior -> unit

(** What [catch_break] asks for on Ctrl-C. *)
exception Break

(** Whether Ctrl-C raises [Break], instead of ending the run. *)
val catch_break : bool -> unit

(** The POSIX signal of this name. *)
val sigabrt : int

(** The POSIX signal of this name. *)
val sigalrm : int

(** The POSIX signal of this name. *)
val sigfpe : int

(** The POSIX signal of this name. *)
val sighup : int

(** The POSIX signal of this name. *)
val sigill : int

(** The POSIX signal of this name. *)
val sigint : int

(** The POSIX signal of this name. *)
val sigkill : int

(** The POSIX signal of this name. *)
val sigpipe : int

(** The POSIX signal of this name. *)
val sigquit : int

(** The POSIX signal of this name. *)
val sigsegv : int

(** The POSIX signal of this name. *)
val sigterm : int

(** The POSIX signal of this name. *)
val sigusr1 : int

(** The POSIX signal of this name. *)
val sigusr2 : int

(** The POSIX signal of this name. *)
val sigchld : int

(** The POSIX signal of this name. *)
val sigcont : int

(** The POSIX signal of this name. *)
val sigstop : int

(** The POSIX signal of this name. *)
val sigtstp : int

(** The POSIX signal of this name. *)
val sigttin : int

(** The POSIX signal of this name. *)
val sigttou : int

(** The POSIX signal of this name. *)
val sigvtalrm : int

(** The POSIX signal of this name. *)
val sigprof : int

(** The POSIX signal of this name. *)
val sigbus : int

(** The POSIX signal of this name. *)
val sigpoll : int

(** The POSIX signal of this name. *)
val sigsys : int

(** The POSIX signal of this name. *)
val sigtrap : int

(** The POSIX signal of this name. *)
val sigurg : int

(** The POSIX signal of this name. *)
val sigxcpu : int

(** The POSIX signal of this name. *)
val sigxfsz : int
