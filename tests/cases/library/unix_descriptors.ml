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

let () =
  List.iter
    (fun why -> print_endline (error_message why))
    [E2BIG; EXDEV; EWOULDBLOCK; EOVERFLOW; EUNKNOWNERR 2]
