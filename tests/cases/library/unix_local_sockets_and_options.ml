open Unix

let failing action =
  try ignore (action ()); print_endline "no error" with
  | Unix_error (why, call, _) ->
    Printf.printf "%s: %s\n" call (error_message why)

let buffer = Bytes.create 16
let text_of fd = Bytes.sub_string buffer 0 (read fd buffer 0 16)

let show = function
  | ADDR_UNIX path -> Printf.sprintf "local %S" (Filename.extension path)
  | ADDR_INET (host, _) -> "internet " ^ string_of_inet_addr host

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
  close fd
