type regexp = Internal_regexp.t
type split_result = Text of string | Delim of string

let between text start stop = String.sub text start (stop - start)
let string_before text position = between text 0 position
let string_after text position = between text position (String.length text)
let first_chars = string_before
let last_chars text count = string_after text (String.length text - count)

let quote text =
  let quoted = Buffer.create 16 in
  let add c =
    if String.contains "[]*.\\?+^$" c then Buffer.add_char quoted '\\';
    Buffer.add_char quoted c
  in
  String.iter add text;
  Buffer.contents quoted

let regexp pattern = Internal_regexp.compile ~ignore_case:false pattern
let regexp_case_fold pattern = Internal_regexp.compile ~ignore_case:true pattern
let regexp_string text = regexp (quote text)
let regexp_string_case_fold text = regexp_case_fold (quote text)

(* The start and end of each group of the latest match; empty after a failure. *)
let latest = ref [||]

let attempt caller ~partial ~step regexp text from =
  if from < 0 || from > String.length text then invalid_arg caller;
  latest := Internal_regexp.first_match regexp text ~partial ~from ~step;
  Array.length !latest > 0

let string_match regexp text from =
  attempt "Str.string_match" ~partial:false ~step:0 regexp text from

let string_partial_match regexp text from =
  attempt "Str.string_partial_match" ~partial:true ~step:0 regexp text from

let search caller step regexp text from =
  if attempt caller ~partial:false ~step regexp text from then !latest.(0)
  else raise Not_found

let search_forward regexp text from =
  search "Str.search_forward" 1 regexp text from
let search_backward regexp text from =
  search "Str.search_backward" (-1) regexp text from
let is_group group = group >= 0 && group < Array.length !latest / 2

let bounds caller group =
  if not (is_group group) then invalid_arg caller;
  let start = !latest.(2 * group)
  and stop = !latest.((2 * group) + 1) in
  if start < 0 || stop < 0 then raise Not_found else (start, stop)

let group_beginning group = fst (bounds "Str.group_beginning" group)
let group_end group = snd (bounds "Str.group_end" group)
let match_beginning () = group_beginning 0
let match_end () = group_end 0

let matched_group group text =
  let start, stop = bounds "Str.matched_group" group in
  between text start stop

let matched_string text = matched_group 0 text

let replace_matched template text =
  let result = Buffer.create 16
  and length = String.length template in
  let escaped = function
    | '\\' -> "\\"
    | '0' .. '9' as digit ->
      let group = Char.code digit - Char.code '0' in
      if is_group group && !latest.(2 * group) >= 0 then
        matched_group group text
      else failwith "Str.replace: reference to unmatched group"
    | c -> "\\" ^ String.make 1 c
  in
  let rec copy at =
    if at = length then Buffer.contents result
    else if template.[at] <> '\\' then (
      Buffer.add_char result template.[at];
      copy (at + 1)
    ) else if at + 1 = length then
      failwith "Str.replace: illegal backslash sequence"
    else (Buffer.add_string result (escaped template.[at + 1]); copy (at + 2))
  in
  copy 0

let next_match regexp text from =
  if from <= String.length text
     && attempt "" ~partial:false ~step:1 regexp text from
  then
    Some (!latest.(0), !latest.(1))
  else None

let substitute_first regexp replacement text =
  match next_match regexp text 0 with
  | None -> text
  | Some (start, stop) ->
    string_before text start ^ replacement text ^ string_after text stop

let global_substitute regexp replacement text =
  let result = Buffer.create (String.length text) in
  let rec replace copied from =
    match next_match regexp text from with
    | None -> Buffer.add_string result (string_after text copied)
    | Some (start, stop) ->
      Buffer.add_string result (between text copied start);
      Buffer.add_string result (replacement text);
      replace stop (if start = stop then stop + 1 else stop)
  in
  replace 0 0;
  Buffer.contents result

let replace_first regexp template text =
  substitute_first regexp (replace_matched template) text
let global_replace regexp template text =
  global_substitute regexp (replace_matched template) text

(* The pieces from [from] on, the last first, each with the delimiter that follows it, which the
   last lacks. A delimiter ends after the place where its piece starts. *)
let cut regexp text from most =
  let delimiter from =
    match next_match regexp text from with
    | Some (_, stop) when stop = from -> next_match regexp text (from + 1)
    | found -> found
  in
  let rec gather from count before =
    match if count = most then None else delimiter from with
    | None -> (string_after text from, None) :: before
    | Some (start, stop) ->
      gather stop (count + 1)
        ((between text from start, Some (between text start stop)) :: before)
  in
  gather from 1 []

let bounded_split regexp text most =
  let from = if string_match regexp text 0 then match_end () else 0 in
  match cut regexp text from most with
  | ("", _) :: pieces | pieces -> List.rev_map fst pieces

let bounded_split_delim regexp text most =
  if text = "" then [] else List.rev_map fst (cut regexp text 0 most)

let bounded_full_split regexp text most =
  let add after (piece, delimiter) =
    let after =
      match delimiter with
      | Some found -> Delim found :: after
      | None -> after
    in
    if piece = "" then after else Text piece :: after
  in
  List.fold_left add [] (cut regexp text 0 most)

let split regexp text = bounded_split regexp text 0
let split_delim regexp text = bounded_split_delim regexp text 0
let full_split regexp text = bounded_full_split regexp text 0
