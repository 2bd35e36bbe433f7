(* Generated patterns and texts, against a matcher that tries every position and skips nothing. *)

type pattern =
  | Set of string * (char -> bool)
  | Anchor of string * (string -> int -> bool)
  | Same_as of int
  | Group of int * pattern list list
  | Postfix of char * pattern

let seed = ref 7
let draw bound = seed := (!seed * 1103515245 + 12345) land 0x7fffffff; (!seed lsr 8) mod bound
let pick choices = choices.(draw (Array.length choices))

let is_word text at = at >= 0 && at < String.length text && String.contains "abc" text.[at]
let letter c = Set (String.make 1 c, fun other -> other = c)

let leaves =
  [| letter 'a'; letter 'a'; letter 'a'; letter 'b'; letter 'b'; letter 'b'; letter 'c'; letter ' ';
     Set (".", fun c -> c <> '\n'); Set ("[a-b]", fun c -> c = 'a' || c = 'b'); Set ("[^a]", fun c -> c <> 'a');
     Anchor ("^", fun text at -> at = 0 || text.[at - 1] = '\n');
     Anchor ("$", fun text at -> at = String.length text || text.[at] = '\n');
     Anchor ("\\b", fun text at -> is_word text (at - 1) <> is_word text at); Same_as 1 |]

let groups = ref 0

let rec several count make = if count = 0 then [] else let first = make () in first :: several (count - 1) make

let rec choice depth =
  let length () = if depth = 0 then pick [| 1; 2; 3; 4; 10 |] else draw 4 in
  several (pick [| 1; 1; 1; 2; 2; 9 |]) (fun () -> several (length ()) (fun () -> item depth))

and item depth =
  let atom =
    if depth = 0 && draw 5 = 0 then (incr groups; let number = !groups in Group (number, choice 1))
    else pick leaves
  in
  if draw 5 = 0 && depth = 0 then Postfix (pick [| '*'; '+'; '?' |], atom) else atom

let rec show_choice choice =
  String.concat "\\|" (List.map (fun items -> String.concat "" (List.map show items)) choice)

and show = function
  | Set (text, _) | Anchor (text, _) -> text
  | Same_as group -> "\\" ^ string_of_int group
  | Group (_, inside) -> "\\(" ^ show_choice inside ^ "\\)"
  | Postfix (operator, inside) -> show inside ^ String.make 1 operator

(* Some patterns take an exponential time, and are left out. *)
exception Too_slow
let steps = ref 0

(* The start and the end of each group in the match at [start], if there is one. *)
let expected choice text start =
  let slots = Array.make (2 * !groups + 2) (-1) in
  let store slot at rest =
    let before = slots.(slot) in
    slots.(slot) <- at;
    rest at || (slots.(slot) <- before; false)
  in
  let rec any choice at rest = List.exists (fun items -> all items at rest) choice
  and all items at rest =
    match items with [] -> rest at | first :: others -> one first at (fun at -> all others at rest)
  and one pattern at rest =
    incr steps;
    if !steps > 10_000 then raise Too_slow;
    match pattern with
    | Set (_, has) -> at < String.length text && has text.[at] && rest (at + 1)
    | Anchor (_, holds) -> holds text at && rest at
    | Same_as group ->
      group <= !groups && slots.(2 * group + 1) >= 0
      &&
      let length = max 0 (slots.(2 * group + 1) - slots.(2 * group)) in
      at + length <= String.length text
      && String.sub text slots.(2 * group) length = String.sub text at length
      && rest (at + length)
    | Group (group, inside) ->
      store (2 * group) at (fun at -> any inside at (fun at -> store (2 * group + 1) at rest))
    | Postfix ('?', inside) -> one inside at rest || rest at
    | Postfix ('+', inside) -> one inside at (fun at -> one (Postfix ('*', inside)) at rest)
    | Postfix (_, inside) -> one inside at (fun next -> next > at && one pattern next rest) || rest at
  in
  if one (Group (0, choice)) start (fun _ -> true) then Some slots else None

let found attempt =
  let bound slot =
    try (if slot mod 2 = 0 then Str.group_beginning else Str.group_end) (slot / 2) with Not_found -> -1
  in
  match attempt () with
  | true -> Some (Array.init (2 * !groups + 2) bound)
  | false | (exception Not_found) -> None

let rec first_from step choice text start =
  if start < 0 || start > String.length text then None
  else match expected choice text start with None -> first_from step choice text (start + step) | some -> some

(* Dashes, which few patterns take, set the pieces of a long text apart. *)
let text () =
  let piece () = String.init (draw 10) (fun _ -> "aaaabbbc \n".[draw 10]) in
  String.concat "\n" (several (1 + draw 3) (fun () -> piece () ^ String.make (pick [| 0; 0; 0; 58 |]) '-' ^ piece ()))

let () =
  let matches = ref 0 and misses = ref 0 in
  for _ = 1 to 1500 do
    groups := 0;
    let choice = choice 0 in
    let regexp = Str.regexp (show_choice choice) in
    for _ = 1 to 3 do
      let text = text () in
      let from = draw (String.length text + 1) in
      let check name reference attempt =
        steps := 0;
        match reference choice text from with
        | exception Too_slow -> ()
        | wanted ->
          incr (if wanted = None then misses else matches);
          if found attempt <> wanted then Printf.printf "%s %S %S %d\n" name (show_choice choice) text from
      in
      check "match" expected (fun () -> Str.string_match regexp text from);
      check "forward" (first_from 1) (fun () -> Str.search_forward regexp text from >= 0);
      check "backward" (first_from (-1)) (fun () -> Str.search_backward regexp text from >= 0)
    done
  done;
  Printf.printf "%d matches, %d misses\n" !matches !misses
