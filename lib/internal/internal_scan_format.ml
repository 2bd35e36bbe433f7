(* The formats of Scanf, as directives. Where a conversion ends is for the natives to say, since they
   cut a format as the checker does. *)

type kind =
  | Integer of char * char (* the letter of its size or a space, and of its base *)
  | Float of char
  | Word of char option (* where it stops *)
  | Set of (char -> bool) * char option
  | Counter of char
  | Subformat of string * bool (* its model, and whether it then directs the reading *)
  | Simple of char

type conversion = { kind : kind; is_kept : bool; width : int; precision : int }
type directive = Literal of char | End_of_input | Convert of conversion

external agree : string -> string -> bool = "formats_agree"

(* The offsets of the letter and of the end of the conversion that starts here. *)
external extent : string -> int -> int * int = "format_extent"

let literal text = "\"" ^ String.escaped text ^ "\""
let between text start stop = String.sub text start (stop - start)

(* The digits from this offset on, or [max_int] if there is none or they are too many. *)
let number text start =
  let rec stop at =
    match if at < String.length text then text.[at] else ' ' with
    | '0' .. '9' -> stop (at + 1)
    | _ -> at
  in
  match int_of_string_opt (between text start (stop start)) with
  | Some n -> n
  | None -> max_int

let rec after_flags text at =
  if at < String.length text && String.contains "-+ #0_" text.[at] then
    after_flags text (at + 1)
  else at

let rec members = function
  | '%' :: (('%' | '@') as c) :: rest | c :: rest -> c :: members rest
  | [] -> []

let rec ranges = function
  | low :: '-' :: high :: rest -> (low, high) :: ranges rest
  | c :: rest -> (c, c) :: ranges rest
  | [] -> []

(* The test for the text between the brackets of a set. *)
let set text =
  let is_negated = text.[0] = '^' in
  let listed = between text (Bool.to_int is_negated) (String.length text) in
  let all = ranges (members (List.of_seq (String.to_seq listed))) in
  fun (c : char) ->
    List.exists (fun (low, high) -> low <= c && c <= high) all <> is_negated

(* The byte after an at sign, unless that starts a conversion, and the offset after it. *)
let stop format at =
  let sees offset c =
    at + offset < String.length format && format.[at + offset] = c
  in
  if not (sees 0 '@') || at + 1 = String.length format then (None, at)
  else if not (sees 1 '%') then (Some format.[at + 1], at + 2)
  else if sees 2 '%' then (Some '%', at + 3)
  else (None, at)

(* What the conversion with this letter and this end reads, and the offset after it. *)
let kind format letter after =
  match format.[letter] with
  | ('d' | 'i' | 'u' | 'x' | 'X' | 'o') as base ->
    let size = format.[letter - 1] in
    (Integer ((if String.contains "lLn" size then size else ' '), base), after)
  | ('l' | 'L' | 'n' | 'N') as letter -> (Counter letter, after)
  | ('f' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' | 'F') as letter ->
    (Float letter, after)
  | 's' ->
    let stop, after = stop format after in
    (Word stop, after)
  | '[' ->
    let has = set (between format (letter + 1) (after - 1)) in
    let stop, after = stop format after in
    (Set (has, stop), after)
  | ('(' | '{') as opening ->
    (Subformat (between format (letter + 1) (after - 2), opening = '('), after)
  | letter -> (Simple letter, after)

let conversion format start letter after =
  let head = between format (start + 1) letter in
  let kind, after =
    if String.contains head '*' then (Simple '*', after)
    else kind format letter after
  in
  let is_peek = format.[letter] = 'c' && (head = "0" || head = "_0") in
  let width = if is_peek then 0 else number head (after_flags head 0) in
  let precision =
    match String.index_opt head '.' with
    | Some dot -> number head (dot + 1)
    | None -> max_int
  in
  let is_kept = not (String.contains head '_') in
  (Convert { kind; is_kept; width; precision }, after)

let parse format =
  let rec from at before =
    if at = String.length format then List.rev before
    else if format.[at] <> '%' then
      from (at + 1) (Literal format.[at] :: before)
    else
      let letter, after = extent format at in
      match format.[letter] with
      | ('%' | '@') as c -> from after (Literal c :: before)
      | ',' -> from after before
      | '!' -> from after (End_of_input :: before)
      | _ ->
        let directive, after = conversion format at letter after in
        from after (directive :: before)
  in
  from 0 []

let check_type format model =
  if not (agree format model) then
    failwith
      ("bad input: format type mismatch between " ^ literal format ^ " and "
       ^ literal model)
