(* The syntax of the formats of Scanf. *)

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

let literal text = "\"" ^ String.escaped text ^ "\""

type cursor = { format : string; mutable at : int }

let invalid cursor = failwith ("invalid format " ^ literal cursor.format)

(* Whether the byte that far ahead is one of these. *)
let sees ?(ahead = 0) cursor bytes =
  let at = cursor.at + ahead in
  at < String.length cursor.format && String.contains bytes cursor.format.[at]

let next cursor =
  if cursor.at = String.length cursor.format then invalid cursor;
  cursor.at <- cursor.at + 1;
  cursor.format.[cursor.at - 1]

let accept cursor bytes =
  sees cursor bytes && (cursor.at <- cursor.at + 1; true)
let since start cursor = String.sub cursor.format start (cursor.at - start)

let number cursor =
  let start = cursor.at in
  while accept cursor "0123456789" do () done;
  if cursor.at = start then max_int else int_of_string (since start cursor)

let member cursor =
  match next cursor with
  | '%' when sees cursor "%@" -> next cursor
  | c -> c

(* The byte after an at sign, unless it starts a conversion. *)
let stop cursor =
  let is_last = cursor.at + 1 >= String.length cursor.format in
  let is_conversion =
    sees ~ahead:1 cursor "%" && not (sees ~ahead:2 cursor "%")
  in
  if not (is_last || is_conversion) && accept cursor "@" then
    Some (member cursor)
  else None

let rec ranges cursor before =
  let low = member cursor in
  let is_range = not (sees ~ahead:1 cursor "]") && accept cursor "-" in
  let found = (low, if is_range then member cursor else low) :: before in
  if accept cursor "]" then found else ranges cursor found

let set cursor =
  let is_negated = accept cursor "^" in
  let members = ranges cursor [] in
  let is_listed (c : char) =
    List.exists (fun (low, high) -> low <= c && c <= high) members
  in
  Set ((fun c -> is_listed c <> is_negated), stop cursor)

(* The text up to the directive that closes it, which is skipped. *)
let rec subformat cursor =
  let start = cursor.at in
  let rec until_closed () =
    let stop = cursor.at in
    if next cursor <> '%' then until_closed ()
    else begin
      ignore (accept cursor "_");
      match next cursor with
      | ')' | '}' -> String.sub cursor.format start (stop - start)
      | '(' | '{' ->
        ignore (subformat cursor);
        until_closed ()
      | _ -> until_closed ()
    end
  in
  until_closed ()

let kind cursor =
  match next cursor with
  | ('d' | 'i' | 'u' | 'x' | 'X' | 'o') as base -> Integer (' ', base)
  | ('l' | 'L' | 'n') as size when sees cursor "diuxXo" ->
    Integer (size, next cursor)
  | ('l' | 'L' | 'n' | 'N') as letter -> Counter letter
  | ('f' | 'e' | 'E' | 'g' | 'G' | 'h' | 'H' | 'F') as letter -> Float letter
  | 's' -> Word (stop cursor)
  | '[' -> set cursor
  | ('(' | '{') as opening -> Subformat (subformat cursor, opening = '(')
  | ('S' | 'c' | 'C' | 'b' | 'B' | 'r' | 'a' | 't') as letter -> Simple letter
  | _ -> invalid cursor

(* A star takes an argument when a format is printed, so it counts in the format's type. *)
let star cursor before =
  let conversion =
    { kind = Simple '*'; is_kept = true; width = 0; precision = 0 }
  in
  if accept cursor "*" then Convert conversion :: before else before

let conversion cursor before =
  let is_kept = not (accept cursor "_") in
  let is_peek = sees cursor "0" && sees ~ahead:1 cursor "c" in
  while accept cursor "-+ #0" do () done;
  let before = star cursor before in
  let width = if is_peek then 0 else number cursor in
  let has_precision = accept cursor "." in
  let before = star cursor before in
  let precision = if has_precision then number cursor else max_int in
  Convert { kind = kind cursor; is_kept; width; precision } :: before

let parse format =
  let cursor = { format; at = 0 } in
  let rec directives before =
    if cursor.at = String.length format then List.rev before
    else
      match next cursor with
      | '%' when sees cursor "%@" ->
        directives (Literal (next cursor) :: before)
      | '%' when accept cursor "," -> directives before
      | '%' when accept cursor "!" -> directives (End_of_input :: before)
      | '%' -> directives (conversion cursor before)
      | c -> directives (Literal c :: before)
  in
  directives []

(* Two formats have the same type when they have the same signature. *)
let rec signature format =
  let letters = function
    | Convert { kind = Simple 'r'; is_kept = false; _ } -> "_"
    | Convert { kind; is_kept = true; _ } ->
      (match kind with
       | Integer (' ', _) | Counter _ | Simple '*' -> "i"
       | Integer (size, _) -> String.make 1 size
       | Float _ -> "f"
       | Word _ | Set _ -> "s"
       | Subformat (model, directs) ->
         (if directs then "(" else "{") ^ signature model ^ ")"
       | Simple letter -> String.make 1 (Char.lowercase_ascii letter))
    | Convert { kind = Subformat (model, true); _ } -> signature model
    | _ -> ""
  in
  String.concat "" (List.map letters (parse format))

let check_type format model =
  if signature format <> signature model then
    failwith
      ("bad input: format type mismatch between " ^ literal format ^ " and "
       ^ literal model)
