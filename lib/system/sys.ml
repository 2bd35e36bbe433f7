type backend_type = Native | Bytecode | Other of string
type signal_behavior =
  | Signal_default
  | Signal_ignore
  | Signal_handle of (int -> unit)

exception Break

external arguments : unit -> string array = "sys_arguments"
external array_get : 'a array -> int -> 'a = "%array_get"
external file_exists : string -> bool = "sys_file_exists"
external is_directory : string -> bool = "sys_is_directory"
external remove : string -> unit = "sys_remove"
external rename : string -> string -> unit = "sys_rename"
external getenv : string -> string = "sys_getenv"
external run_command : string -> int = "sys_command"
external set_handler : int -> signal_behavior -> unit = "set_handler"
external time : unit -> float = "sys_time"
external chdir : string -> unit = "sys_chdir"
external mkdir : string -> int -> unit = "sys_mkdir"
external rmdir : string -> unit = "sys_rmdir"
external getcwd : unit -> string = "sys_getcwd"
external readdir : string -> string array = "sys_readdir"
external opaque_identity : 'a -> 'a = "%identity"

let argv = arguments ()
let executable_name = array_get argv 0
let command line =
  let status = run_command line in
  Internal_wait.handle_signals ();
  status

let getenv_opt name = try Some (getenv name) with Not_found -> None
let interactive = ref false
external family : unit -> string = "sys_os_type"
let os_type = family ()
let backend_type = Native
let unix = os_type = "Unix"
let win32 = os_type = "Win32"
let cygwin = false
let word_size = 64
let int_size = 63
let big_endian = false
let max_string_length = 144115188075855863
let max_array_length = 18014398509481983
let max_floatarray_length = max_array_length
let ocaml_version = "4.13.1"
let runtime_variant () = ""
let runtime_parameters () = ""
let warnings = ref false
let enable_runtime_warnings on = warnings := on
let runtime_warnings_enabled () = !warnings

let sigabrt = -1
let sigalrm = -2
let sigfpe = -3
let sighup = -4
let sigill = -5
let sigint = -6
let sigkill = -7
let sigpipe = -8
let sigquit = -9
let sigsegv = -10
let sigterm = -11
let sigusr1 = -12
let sigusr2 = -13
let sigchld = -14
let sigcont = -15
let sigstop = -16
let sigtstp = -17
let sigttin = -18
let sigttou = -19
let sigvtalrm = -20
let sigprof = -21
let sigbus = -22
let sigpoll = -23
let sigsys = -24
let sigtrap = -25
let sigurg = -26
let sigxcpu = -27
let sigxfsz = -28
let behaviors = ref []

let signal number behavior =
  let rec replace = function
    | [] -> (Signal_default, [(number, behavior)])
    | (other, before) :: rest when other = number ->
      (before, (number, behavior) :: rest)
    | entry :: rest ->
      let before, rest = replace rest in
      (before, entry :: rest)
  in
  let before, all = replace !behaviors in
  behaviors := all;
  set_handler number behavior;
  before

let set_signal number behavior = ignore (signal number behavior)
let catch_break on =
  set_signal sigint
    (if on then Signal_handle (fun _ -> raise Break) else Signal_default)
