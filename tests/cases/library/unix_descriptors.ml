open Unix

let failing action =
  try ignore (action ()); print_endline "no error" with
  | Unix_error (why, call, _) ->
    Printf.printf "%s: %s\n" call (error_message why)

let buffer = Bytes.create 16
let text_of fd = Bytes.sub_string buffer 0 (read fd buffer 0 16)
let put fd text = ignore (write_substring fd text 0 (String.length text))

let show = function
  | ADDR_UNIX path -> Printf.sprintf "local %S" (Filename.extension path)
  | ADDR_INET (host, _) -> "internet " ^ string_of_inet_addr host

(* The flags of [openfile]. *)
let () =
  let name = Filename.temp_file "descriptors" ".txt" in
  let writing flags text =
    let fd = openfile name flags 0o600 in
    put fd text;
    close fd;
    let fd = openfile name [O_RDONLY; O_CLOEXEC] 0 in
    print_endline (text_of fd);
    failing (fun () -> put fd "refused");
    close fd
  in
  writing [O_WRONLY; O_DSYNC] "first";
  writing [O_WRONLY; O_APPEND; O_SYNC] "+more";
  writing [O_RDWR; O_NOCTTY] "F";
  writing [O_WRONLY; O_TRUNC] "new";
  failing (fun () -> openfile name [O_WRONLY; O_CREAT; O_EXCL] 0o600);
  failing (fun () -> openfile (name ^ "\000") [O_RDONLY] 0);
  failing (fun () -> mkdir name 0o700);
  failing (fun () -> rmdir name);
  unlink name;
  writing [O_WRONLY; O_CREAT] "made";
  unlink name

(* A pipe is ready when it holds something, and when its other end is closed. *)
let () =
  let source, sink = pipe () in
  let ready () =
    let reads, writes, urgents = select [source] [] [source] 0. in
    Printf.printf "%b %b %b\n" (reads <> []) (writes <> []) (urgents <> [])
  in
  ready ();
  set_nonblock source;
  failing (fun () -> text_of source);
  clear_nonblock source;
  put sink "through";
  ready ();
  print_endline (text_of source);
  close sink;
  ready ();
  Printf.printf "%S %b\n" (text_of source) (isatty source);
  failing (fun () -> listen source 1);
  close source;
  failing ready;
  failing (fun () -> set_nonblock source)

(* A number that no descriptor can have. *)
let () =
  let nothing : file_descr = Obj.magic (-1) in
  failing (fun () -> close nothing);
  failing (fun () -> set_nonblock nothing);
  failing (fun () -> getsockname nothing);
  failing (fun () -> getsockopt nothing SO_DEBUG);
  Printf.printf "%b\n" (isatty nothing)

(* Local sockets. *)
let () =
  let name = Filename.temp_file "descriptors" ".socket" in
  unlink name;
  let server = socket PF_UNIX SOCK_STREAM 0 in
  let client = socket PF_UNIX SOCK_STREAM 0 in
  failing (fun () -> bind server (ADDR_UNIX (String.make 108 'x')));
  failing (fun () -> connect client (ADDR_UNIX name));
  bind server (ADDR_UNIX name);
  listen server 1;
  failing (fun () -> getpeername client);
  connect client (ADDR_UNIX name);
  let peer, address = accept server in
  List.iter
    (fun address -> print_endline (show address))
    [address; getsockname server; getpeername client];
  Printf.printf "%b %b\n" (getsockname server = ADDR_UNIX name)
    (getsockopt server SO_ACCEPTCONN);
  ignore (send_substring client "local" 0 5 []);
  print_endline (text_of peer);
  List.iter close [server; client; peer];
  unlink name

(* Options. *)
let () =
  let fd = socket PF_INET SOCK_STREAM 0 in
  List.iter
    (fun option ->
       let before = getsockopt fd option in
       setsockopt fd option true;
       Printf.printf "%b>%b " before (getsockopt fd option))
    [SO_BROADCAST; SO_REUSEADDR; SO_KEEPALIVE; SO_DONTROUTE; SO_OOBINLINE;
     TCP_NODELAY; SO_REUSEPORT];
  setsockopt_int fd SO_RCVLOWAT 7;
  setsockopt_float fd SO_SNDTIMEO 1.5;
  Printf.printf "\n%d %d %d %g %g\n" (getsockopt_int fd SO_RCVLOWAT)
    (getsockopt_int fd SO_SNDLOWAT) (getsockopt_int fd SO_ERROR)
    (getsockopt_float fd SO_SNDTIMEO) (getsockopt_float fd SO_RCVTIMEO);
  failing (fun () -> setsockopt fd SO_ACCEPTCONN true);
  failing (fun () -> shutdown fd SHUTDOWN_ALL);
  print_endline (show (getsockname fd));
  close fd;
  List.iter
    (fun why -> print_endline (error_message why))
    [E2BIG; EXDEV; EWOULDBLOCK; EOVERFLOW; EUNKNOWNERR 2]
