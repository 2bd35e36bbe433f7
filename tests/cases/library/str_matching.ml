open Str

let attempt compute =
  print_endline (try compute () with Not_found -> "not found" | Failure why | Invalid_argument why -> why)

let find ?(compile = regexp) pattern text groups =
  attempt (fun () ->
      let start = search_forward (compile pattern) text 0 in
      let group n = try matched_group n text with Not_found -> "-" in
      String.concat " " (string_of_int start :: List.init (groups + 1) group))

let pieces list = print_endline (String.concat "" (List.map (Printf.sprintf "<%s>") list))

let () =
  find {|\([a-z]+\)@\([a-z.]+\)|} "to: ada@example.org!" 2;
  find {|\(a\|ab\)\(c\|bcd\)\(d*\)|} "abcd" 3;
  find {|\(x\)?y|} "y" 1;
  find {|\b\([a-z]+\) \1\b|} "this is is it" 1;
  find {|^b.*$|} "ab\nbc\nd" 0;
  find {|\(a*\)+b|} "aab" 1;
  find {|[]^-]+|} "a]-^b" 0;
  find ~compile:regexp_case_fold "[^a]B" "Abcb" 0;
  find ~compile:regexp_string "a.*" "ab a.*" 0;
  List.iter (fun pattern -> find pattern "a" 0) [ "z"; {|\(a|}; {|a\)|}; "[a" ];
  find "a" "a" 1;
  find {|\(a+\)b\1$|} "aaaba" 1;
  find {|x\(ab\|cd\)+\(e\|f\)|} "xabcdf" 2;
  attempt (fun () -> string_of_int (search_backward (regexp "an") "banana" 6));
  attempt (fun () -> string_of_bool (string_partial_match (regexp "hello") "hel" 0));
  attempt (fun () -> string_of_bool (string_match (regexp "a") "a" 2));
  attempt (fun () -> string_of_bool (string_match (regexp {|\(a\|b\)*c|}) (String.make 300_000 'a' ^ "c") 0));
  attempt (fun () -> global_replace (regexp {|\([0-9]+\)-\([0-9]+\)|}) {|\2\\\1|} "1-2 and 30-40");
  attempt (fun () -> global_replace (regexp "b*") "-" "abc");
  attempt (fun () -> replace_first (regexp "o") {|\1|} "foo");
  attempt (fun () -> global_substitute (regexp "[a-z]+") (fun all -> String.capitalize_ascii (matched_string all)) "to be");
  let comma = regexp "," and text = ",a,,b," in
  List.iter pieces
    [ split comma text; split_delim comma text; bounded_split comma text 2; split (regexp "") "abc";
      List.map (function Text piece -> piece | Delim _ -> "|") (full_split comma text);
      [ quote "1+1=[2]"; first_chars "hello" 2; last_chars "hello" 2; string_after "hello" 1 ] ]
