(* Channels on files, Sys and Digest, in a folder of their own. *)
let attempt f = print_endline (try ignore (f ()); "ok" with e -> Printexc.to_string e)
let ints l = print_endline (String.concat " " (List.map string_of_int l))
let bools l = List.iter (fun b -> print_char (if b then 'T' else 'F')) l; print_newline ()
let strings l = List.iter (Printf.printf "%S ") l; print_newline ()

let folder = Filename.temp_file "files" ""

let () =
  Sys.remove folder; Sys.mkdir folder 0o700; Sys.chdir folder;
  let out = open_out "a" in
  output_string out "one\ntwo\r\n\n"; output_char out 'x'; output_byte out 0x179; output_binary_int out (-2);
  output_substring out "hello" 1 3; output out (Bytes.of_string "tail") 0 4; ints [ pos_out out ];
  seek_out out 1; output_string out "N"; flush out; ints [ pos_out out; out_channel_length out ]; close_out out; close_out out; flush out;
  attempt (fun () -> output_string out "late"); attempt (fun () -> output stdout Bytes.empty 0 1);
  let source = open_in "a" in
  strings (List.init 3 (fun _ -> input_line source));
  ints [ Char.code (input_char source) ]; ints [ input_byte source ]; ints [ input_binary_int source ]; ints [ pos_in source; in_channel_length source ];
  strings [ really_input_string source 3 ]; strings [ input_line source ];
  attempt (fun () -> input_line source); attempt (fun () -> input_char source);
  seek_in source 4;
  let room = Bytes.make 30 '.' in
  ints [ input source room 1 3 ]; attempt (fun () -> really_input source room 5 25); strings [ Bytes.to_string room ];
  ints [ input source room 0 1 ]; attempt (fun () -> input source room 30 1); attempt (fun () -> really_input_string source (-1));
  close_in source; attempt (fun () -> input_char source);
  let out = open_out_gen [ Open_append ] 0 "a" in
  output_string out (String.make 200_000 'z' ^ "\nend"); close_out out;
  let source = open_in_bin "a" in
  ints (List.init 5 (fun _ -> String.length (input_line source))); seek_in source 0; strings [ input_line source ];
  let b = Buffer.create 1 in
  attempt (fun () -> Buffer.add_channel b source 300_000); ints [ Buffer.length b ]; close_in_noerr source;
  strings (List.map Digest.to_hex [ Digest.file "a"; Digest.string ""; Digest.substring "abc" 1 2; Digest.from_hex "0123456789ABCDEF0123456789abcdef" ]);
  attempt (fun () -> Digest.from_hex "12"); attempt (fun () -> open_in "missing"); attempt (fun () -> open_out "no/such");
  attempt (fun () -> open_out_gen [ Open_wronly; Open_creat; Open_excl ] 0o600 "a"); attempt (fun () -> input_line (open_in "."));
  Sys.rename "a" "b"; strings (Array.to_list (Sys.readdir "."));
  bools [ Sys.file_exists "a"; Sys.is_directory "b"; Sys.is_directory "."; Sys.getenv_opt "RML_NO_SUCH_VARIABLE" = None; Sys.time () >= 0.;
          Filename.basename (Sys.getcwd ()) = Filename.basename folder ];
  List.iter attempt [ (fun () -> Sys.remove "a"); (fun () -> Sys.rename "a" "c"); (fun () -> Sys.chdir "b"); (fun () -> ignore (Sys.readdir "a")) ];
  ints [ Sys.command "exit 3"; Sys.word_size; Sys.int_size; Sys.sigint; Sys.max_array_length; Sys.max_string_length ];
  Sys.remove "b"; Sys.chdir ".."; Sys.rmdir folder
