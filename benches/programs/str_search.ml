(* Searching a long text for alternatives. *)
let seed = ref 1
let text =
  String.init 2_000_000 (fun _ ->
    seed := (!seed * 1103515245 + 12345) land 0x7fffffff;
    "wxyz".[(!seed lsr 16) land 3])
let count pattern =
  let re = Str.regexp_case_fold pattern in
  let rec from at found =
    match Str.search_forward re text at with
    | hit -> from (hit + 1) (found + 1)
    | exception Not_found -> found
  in
  from 0 0
let () =
  let total = ref 0 in
  for _ = 1 to 4 do
    total :=
      !total + count "wxxzy[wz]w\\|zzyxw[xy]z" + count "[xyz]wwzx\\|yyzw[wx]"
  done;
  Printf.printf "%d\n" !total
