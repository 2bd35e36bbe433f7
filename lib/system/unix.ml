(* The natives rely on the order of the constructors below. One that can fail gives an [answer].
   Before a call that could block, the program waits in the scheduler, so that a job yields and an
   interruption is seen. *)

type error =
  | E2BIG
  | EACCES
  | EAGAIN
  | EBADF
  | EBUSY
  | ECHILD
  | EDEADLK
  | EDOM
  | EEXIST
  | EFAULT
  | EFBIG
  | EINTR
  | EINVAL
  | EIO
  | EISDIR
  | EMFILE
  | EMLINK
  | ENAMETOOLONG
  | ENFILE
  | ENODEV
  | ENOENT
  | ENOEXEC
  | ENOLCK
  | ENOMEM
  | ENOSPC
  | ENOSYS
  | ENOTDIR
  | ENOTEMPTY
  | ENOTTY
  | ENXIO
  | EPERM
  | EPIPE
  | ERANGE
  | EROFS
  | ESPIPE
  | ESRCH
  | EXDEV
  | EWOULDBLOCK
  | EINPROGRESS
  | EALREADY
  | ENOTSOCK
  | EDESTADDRREQ
  | EMSGSIZE
  | EPROTOTYPE
  | ENOPROTOOPT
  | EPROTONOSUPPORT
  | ESOCKTNOSUPPORT
  | EOPNOTSUPP
  | EPFNOSUPPORT
  | EAFNOSUPPORT
  | EADDRINUSE
  | EADDRNOTAVAIL
  | ENETDOWN
  | ENETUNREACH
  | ENETRESET
  | ECONNABORTED
  | ECONNRESET
  | ENOBUFS
  | EISCONN
  | ENOTCONN
  | ESHUTDOWN
  | ETOOMANYREFS
  | ETIMEDOUT
  | ECONNREFUSED
  | EHOSTDOWN
  | EHOSTUNREACH
  | ELOOP
  | EOVERFLOW
  | EUNKNOWNERR of int

type process_times = {
  tms_utime : float;
  tms_stime : float;
  tms_cutime : float;
  tms_cstime : float
}

type tm = {
  tm_sec : int;
  tm_min : int;
  tm_hour : int;
  tm_mday : int;
  tm_mon : int;
  tm_year : int;
  tm_wday : int;
  tm_yday : int;
  tm_isdst : bool;
}

type file_descr = int

type open_flag =
  | O_RDONLY
  | O_WRONLY
  | O_RDWR
  | O_NONBLOCK
  | O_APPEND
  | O_CREAT
  | O_TRUNC
  | O_EXCL
  | O_NOCTTY
  | O_DSYNC
  | O_SYNC
  | O_RSYNC
  | O_SHARE_DELETE
  | O_CLOEXEC
  | O_KEEPEXEC

type file_perm = int

(* 4 or 16 bytes. *)
type inet_addr = string

type socket_domain = PF_UNIX | PF_INET | PF_INET6
type socket_type = SOCK_STREAM | SOCK_DGRAM | SOCK_RAW | SOCK_SEQPACKET
type sockaddr = ADDR_UNIX of string | ADDR_INET of inet_addr * int
type msg_flag = MSG_OOB | MSG_DONTROUTE | MSG_PEEK
type shutdown_command = SHUTDOWN_RECEIVE | SHUTDOWN_SEND | SHUTDOWN_ALL

type socket_bool_option =
  | SO_DEBUG
  | SO_BROADCAST
  | SO_REUSEADDR
  | SO_KEEPALIVE
  | SO_DONTROUTE
  | SO_OOBINLINE
  | SO_ACCEPTCONN
  | TCP_NODELAY
  | IPV6_ONLY
  | SO_REUSEPORT

type socket_int_option =
  | SO_SNDBUF
  | SO_RCVBUF
  | SO_ERROR
  | SO_TYPE
  | SO_RCVLOWAT
  | SO_SNDLOWAT
type socket_float_option = SO_RCVTIMEO | SO_SNDTIMEO

type host_entry = {
  h_name : string;
  h_aliases : string array;
  h_addrtype : socket_domain;
  h_addr_list : inet_addr array;
}

type protocol_entry = {
  p_name : string;
  p_aliases : string array;
  p_proto : int
}
type 'a answer = ('a, error) result

exception Unix_error of error * string * string

external error_message : error -> string = "unix_error_message"
external error_name : error -> string = "unix_error_name"

let check_on file call = function
  | Ok value -> value
  | Error why -> raise (Unix_error (why, call, file))
let check call answer = check_on "" call answer

let () =
  Printexc.register_printer (function
    | Unix_error (why, call, file) ->
      let quoted text = ", \"" ^ String.escaped text ^ "\"" in
      Some
        ("Unix.Unix_error(Unix." ^ error_name why ^ quoted call ^ quoted file
         ^ ")")
    | _ -> None)

let handle_unix_error action argument =
  try
    action argument
  with Unix_error (why, call, file) ->
    let place = if file = "" then "" else " on \"" ^ file ^ "\"" in
    prerr_endline
      (Sys.argv.(0) ^ ": \"" ^ call ^ "\" failed" ^ place ^ ": "
       ^ error_message why);
    exit 2

external environment : unit -> string array = "unix_environment"
external getpid : unit -> int = "unix_getpid"

let getenv name = Sys.getenv name

(* Time *)

external gettimeofday : unit -> float = "unix_gettimeofday"
external times : unit -> process_times = "unix_times"
external date_of_time : bool -> float -> tm answer = "unix_date_of_time"
external time_of_date : tm -> float answer = "unix_time_of_date"

let time () = floor (gettimeofday ())
let gmtime seconds = check "gmtime" (date_of_time false seconds)
let localtime seconds = check "localtime" (date_of_time true seconds)

let mktime date =
  let seconds = check "mktime" (time_of_date date) in
  (seconds, localtime seconds)

let sleepf seconds = if seconds > 0. then Internal_wait.seconds seconds
let sleep seconds = sleepf (float seconds)
let pause = Internal_wait.signal

(* Waiting for descriptors *)

type condition = Readable | Writable | Urgent

external is_ready : file_descr -> condition -> bool answer = "unix_is_ready"
external is_blocking : file_descr -> bool = "unix_is_blocking"
external get_timeout : file_descr -> socket_float_option -> float answer =
  "unix_get_timeout"

(* Urgent data is looked for, and not waited for. *)
let seconds_between_looks = 0.001

let select_as call reads writes urgents patience =
  let deadline =
    if patience < 0. then infinity else gettimeofday () +. patience
  in
  let ready condition =
    List.filter (fun fd -> check call (is_ready fd condition))
  in
  let rec look () =
    let left = deadline -. gettimeofday () in
    match
      (ready Readable reads, ready Writable writes, ready Urgent urgents)
    with
    | [], [], [] when left > 0. ->
      let span =
        if urgents = [] then left else min left seconds_between_looks
      in
      if Internal_wait.descriptors reads writes span then look ()
      else check call (Error EBADF)
    | found -> found
  in
  look ()

let select reads writes urgents patience =
  select_as "select" reads writes urgents patience

let wait_until call fd condition =
  if is_blocking fd && is_ready fd condition = Ok false then
    let reads, writes, limit =
      if condition = Readable then ([fd], [], SO_RCVTIMEO)
      else ([], [fd], SO_SNDTIMEO)
    in
    let patience =
      match get_timeout fd limit with
      | Ok patience when patience > 0. -> patience
      | _ -> -1.
    in
    if select_as call reads writes [] patience = ([], [], []) then
      check call (Error EAGAIN)

let wait_for_input call fd = wait_until call fd Readable

(* In a job, one call writes only what there is room for. *)
let rec write_some call fd write =
  match wait_until call fd Writable with
  | exception Unix_error (why, _, _) -> Error why
  | () ->
    match write () with
    | Error EAGAIN when Internal_wait.in_job () && is_blocking fd ->
      write_some call fd write
    | answer -> answer

(* Files *)

type span = bytes * int * int

external open_file :
  string -> open_flag list -> file_perm -> file_descr answer = "unix_open"
external close_file : file_descr -> unit answer = "unix_close"
external new_pipe : unit -> (file_descr * file_descr) answer = "unix_pipe"
external read_into : file_descr -> span -> int answer = "unix_read"
external write_from : file_descr -> span -> int answer = "unix_write"
external set_blocking : file_descr -> bool -> unit answer = "unix_set_blocking"
external set_inherited : file_descr -> bool -> unit answer =
  "unix_set_inherited"
external isatty : file_descr -> bool = "unix_isatty"
external remove_file : string -> unit answer = "unix_unlink"
external rename_file : string -> string -> unit answer = "unix_rename"
external make_folder : string -> file_perm -> unit answer = "unix_mkdir"
external remove_folder : string -> unit answer = "unix_rmdir"

let stdin = 0
let stdout = 1
let stderr = 2

let span call buffer start length =
  if start < 0 || length < 0 || start > Bytes.length buffer - length then
    invalid_arg ("Unix." ^ call);
  (buffer, start, length)

let openfile name flags permissions =
  check_on name "open" (open_file name flags permissions)
let close fd = check "close" (close_file fd)

let with_cloexec call cloexec fd =
  check call (set_inherited fd (not cloexec));
  fd

let pipe ?(cloexec = false) () =
  let reader, writer = check "pipe" (new_pipe ()) in
  (with_cloexec "pipe" cloexec reader, with_cloexec "pipe" cloexec writer)

let read fd buffer start most =
  let target = span "read" buffer start most in
  if most > 0 then wait_for_input "read" fd;
  check "read" (read_into fd target)

let single_write fd buffer start length =
  let source = span "single_write" buffer start length in
  check "single_write"
    (write_some "single_write" fd (fun () -> write_from fd source))

let write fd buffer start length =
  ignore (span "write" buffer start length);
  let rec write_after written =
    if written = length then length
    else
      let rest = (buffer, start + written, length - written) in
      match write_some "write" fd (fun () -> write_from fd rest) with
      | Error EAGAIN when written > 0 -> written
      | answer -> write_after (written + check "write" answer)
  in
  write_after 0

let write_substring fd text start length =
  write fd (Bytes.unsafe_of_string text) start length
let single_write_substring fd text start length =
  single_write fd (Bytes.unsafe_of_string text) start length
let set_nonblock fd = check "set_nonblock" (set_blocking fd false)
let clear_nonblock fd = check "clear_nonblock" (set_blocking fd true)
let unlink name = check_on name "unlink" (remove_file name)
let rename name new_name = check_on name "rename" (rename_file name new_name)
let mkdir name permissions =
  check_on name "mkdir" (make_folder name permissions)
let rmdir name = check_on name "rmdir" (remove_folder name)
let getcwd () = Sys.getcwd ()

(* Addresses *)

external inet_addr_of_string : string -> inet_addr = "unix_inet_addr_of_string"
external string_of_inet_addr : inet_addr -> string = "unix_string_of_inet_addr"
external gethostname : unit -> string = "unix_gethostname"
external addresses_of_host : string -> inet_addr array =
  "unix_addresses_of_host"

let inet_addr_any = "\000\000\000\000"
let inet_addr_loopback = "\127\000\000\001"
let inet6_addr_any = String.make 16 '\000'
let inet6_addr_loopback = String.make 15 '\000' ^ "\001"
let is_inet6_addr address = String.length address = 16

let domain_of_sockaddr = function
  | ADDR_UNIX _ -> PF_UNIX
  | ADDR_INET (address, _) ->
    if is_inet6_addr address then PF_INET6 else PF_INET

let gethostbyname h_name =
  match addresses_of_host h_name with
  | [||] -> raise Not_found
  | h_addr_list ->
    { h_name; h_aliases = [||]; h_addrtype = PF_INET; h_addr_list }

let find_protocol test =
  let entry (p_name, p_proto) =
    { p_name; p_aliases = [| String.uppercase_ascii p_name |]; p_proto }
  in
  List.find test
    (List.map entry [("ip", 0); ("icmp", 1); ("tcp", 6); ("udp", 17)])

let getprotobyname name =
  find_protocol (fun entry -> entry.p_name = name || entry.p_aliases.(0) = name)
let getprotobynumber number =
  find_protocol (fun entry -> entry.p_proto = number)

(* Sockets *)

type option_name = Flag of socket_bool_option | Number of socket_int_option

external new_socket : socket_domain -> socket_type -> int -> file_descr answer =
  "unix_socket"
external bind_to : file_descr -> sockaddr -> unit answer = "unix_bind"
external connect_to : file_descr -> sockaddr -> unit answer = "unix_connect"
external start_listening : file_descr -> int -> unit answer = "unix_listen"
external next_client : file_descr -> (file_descr * sockaddr) answer =
  "unix_accept"
external shut : file_descr -> shutdown_command -> unit answer = "unix_shutdown"
external address_of : file_descr -> bool -> sockaddr answer = "unix_address_of"
external receive :
  file_descr -> span -> msg_flag list -> (int * sockaddr) answer =
  "unix_receive"
external transmit :
  file_descr -> span -> msg_flag list -> sockaddr option -> int answer =
  "unix_send"
external get_option : file_descr -> option_name -> int answer =
  "unix_get_option"
external set_option : file_descr -> option_name -> int -> unit answer =
  "unix_set_option"
external set_timeout :
  file_descr -> socket_float_option -> float -> unit answer = "unix_set_timeout"

let socket ?(cloexec = false) domain kind protocol =
  with_cloexec "socket" cloexec
    (check "socket" (new_socket domain kind protocol))
let bind fd address = check "bind" (bind_to fd address)

let connect fd address =
  if Internal_wait.in_job ()
     && is_blocking fd
     && domain_of_sockaddr address <> PF_UNIX
  then begin
    set_nonblock fd;
    let answer = connect_to fd address in
    clear_nonblock fd;
    if answer <> Error EINPROGRESS then check "connect" answer
    else begin
      wait_until "connect" fd Writable;
      (* The second call gives the outcome of the first. *)
      match connect_to fd address with
      | Error EISCONN -> ()
      | answer -> check "connect" answer
    end
  end else check "connect" (connect_to fd address)

let listen fd backlog = check "listen" (start_listening fd backlog)
let accept ?(cloexec = false) fd =
  wait_for_input "accept" fd;
  let client, address = check "accept" (next_client fd) in
  (with_cloexec "accept" cloexec client, address)
let shutdown fd command = check "shutdown" (shut fd command)
let getsockname fd = check "getsockname" (address_of fd false)
let getpeername fd = check "getpeername" (address_of fd true)

let receive_as call fd buffer start most flags =
  let target = span call buffer start most in
  wait_for_input call fd;
  check call (receive fd target flags)

let send_as call fd buffer start length flags address =
  ignore (span call buffer start length);
  let rec send_after sent =
    let rest = (buffer, start + sent, length - sent) in
    match write_some call fd (fun () -> transmit fd rest flags address) with
    | Ok count
      when sent + count < length && Internal_wait.in_job () && is_blocking fd ->
      send_after (sent + count)
    | Error EAGAIN when sent > 0 -> sent
    | answer -> sent + check call answer
  in
  send_after 0

let recv fd buffer start most flags =
  fst (receive_as "recv" fd buffer start most flags)
let recvfrom fd buffer start most flags =
  receive_as "recvfrom" fd buffer start most flags
let send fd buffer start length flags =
  send_as "send" fd buffer start length flags None
let sendto fd buffer start length flags address =
  send_as "sendto" fd buffer start length flags (Some address)
let send_substring fd text = send fd (Bytes.unsafe_of_string text)
let sendto_substring fd text = sendto fd (Bytes.unsafe_of_string text)
let getsockopt fd name = check "getsockopt" (get_option fd (Flag name)) <> 0
let setsockopt fd name wanted =
  check "setsockopt" (set_option fd (Flag name) (if wanted then 1 else 0))
let getsockopt_int fd name =
  check "getsockopt_int" (get_option fd (Number name))
let setsockopt_int fd name number =
  check "setsockopt_int" (set_option fd (Number name) number)
let getsockopt_float fd name = check "getsockopt_float" (get_timeout fd name)
let setsockopt_float fd name seconds =
  check "setsockopt_float" (set_timeout fd name seconds)
