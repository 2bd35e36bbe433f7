(* A pattern becomes a graph of nodes that a backtracking matcher walks. The choices still open
   are a list in the heap, so the length of the text never reaches the stack. A search walks only
   from the positions that [Internal_window] lets through. A compiled pattern never changes. *)

open Internal_pattern

(* The graph. Slots hold positions: two for each group, then one for each loop that could turn
   without reading anything. *)

type node =
  | Accept
  | Byte of bytes * node
  | Longest_run of bytes * node
  | Check of anchor * node
  | Copy_of of int * node
  | Store of int * node
  | Moved_since of int * node
  | Choose of node ref * node

type t = {
  start : node;
  groups : int;
  slots : int;
  window : Internal_window.t;
  hopeless_run : bytes option
}

let rec may_be_empty = function
  | One_of _ -> false
  | Anchor _ | Same_as _ | Optional _ | Repeat _ -> true
  | Group (_, inside) | Repeat_once_or_more inside -> may_be_empty inside
  | Sequence items -> List.for_all may_be_empty items
  | Either (left, right) -> may_be_empty left || may_be_empty right

let rec link slots pattern next =
  match pattern with
  | One_of set -> Byte (set.members, next)
  | Anchor anchor -> Check (anchor, next)
  | Same_as group -> Copy_of (group, next)
  | Group (group, inside) ->
    Store (2 * group, link slots inside (Store ((2 * group) + 1, next)))
  | Sequence items ->
    List.fold_left (fun next item -> link slots item next) next (List.rev items)
  | Either (left, right) ->
    Choose (ref (link slots left next), link slots right next)
  | Optional inside -> Choose (ref (link slots inside next), next)
  | Repeat (One_of set) -> Longest_run (set.members, next)
  | Repeat_once_or_more (One_of { members; _ }) ->
    Byte (members, Longest_run (members, next))
  | Repeat inside ->
    let turn = ref Accept in
    let loop = Choose (turn, next) in
    if may_be_empty inside then begin
      let slot = !slots in
      incr slots;
      turn := Store (slot, link slots inside (Moved_since (slot, loop)))
    end else turn := link slots inside loop;
    loop
  | Repeat_once_or_more inside when may_be_empty inside ->
    link slots inside (link slots (Repeat inside) next)
  | Repeat_once_or_more inside ->
    let turn = ref Accept in
    turn := link slots inside (Choose (turn, next));
    !turn

(* A set such that, where an attempt fails, none succeeds up to the end of the run of that set.
   A line does not start inside a line. And a pattern that starts by repeating a set has tried what
   follows at each place in the run, which is all that a later attempt would do, unless what follows
   refers back to what was taken. *)
let rec hopeless_run refers_back = function
  | Anchor Line_start -> Some within_line.members
  | Repeat (One_of set) | Repeat_once_or_more (One_of set) ->
    if refers_back then None else Some set.members
  | Group (_, first) | Sequence (first :: _) -> hopeless_run refers_back first
  | _ -> None

let compile ~ignore_case text =
  let pattern, groups, refers_back = parse ~ignore_case text in
  let slots = ref (2 * groups) in
  let start = link slots pattern Accept in
  { start;
    groups;
    slots = !slots;
    window = Internal_window.of_pattern pattern;
    hopeless_run = hopeless_run refers_back pattern }

(* Matching *)

type trail =
  | Exhausted
  | Retry of node * int * trail
  (* Retries at each position from the first down to the second. *)
  | Give_back of node * int * int * trail
  | Restore of int * int * trail

let has set text at =
  Bytes.unsafe_get set (Char.code (String.unsafe_get text at)) <> '\000'

let rec run_end set text at =
  if at < String.length text && has set text at then run_end set text (at + 1)
  else at

let word_bytes =
  Bytes.init 256 (fun code ->
    let is_digit = code >= Char.code '0' && code <= Char.code '9' in
    if has_two_cases code
       || is_digit
       || code = Char.code '_'
       || code = 223
       || code = 255
    then
      '\001'
    else '\000')

let is_word text at =
  at >= 0 && at < String.length text && has word_bytes text at

let holds anchor text at =
  match anchor with
  | Line_start -> at = 0 || String.unsafe_get text (at - 1) = '\n'
  | Line_end -> at = String.length text || String.unsafe_get text at = '\n'
  | Word_edge -> is_word text (at - 1) <> is_word text at

(* Whether the node is sure to fail at once, so that no choice need be kept open for it. *)
let refuses node text at =
  match node with
  | Byte (set, _) -> at < String.length text && not (has set text at)
  | _ -> false

let search regexp text partial from step =
  let length = String.length text
  and slots =
    if regexp.slots = 2 then [| -1; -1 |] else Array.make regexp.slots (-1)
  in
  (* Each gives the end of the match, or -1 with the slots as they were. *)
  let rec walk node at trail =
    match node with
    | Accept -> at
    | Byte (set, next) ->
      if at = length then out_of_text trail
      else if has set text at then walk next (at + 1) trail
      else back trail
    | Longest_run (set, next) ->
      let stop = run_end set text at in
      if stop = at then walk next at trail else give_back next stop at trail
    | Check (anchor, next) ->
      if holds anchor text at then walk next at trail else back trail
    | Copy_of (group, next) ->
      if group >= regexp.groups || slots.((2 * group) + 1) < 0 then back trail
      else copy slots.(2 * group) slots.((2 * group) + 1) next at trail
    | Store (slot, next) ->
      let trail = Restore (slot, slots.(slot), trail) in
      slots.(slot) <- at;
      walk next at trail
    | Moved_since (slot, next) ->
      if slots.(slot) = at then back trail else walk next at trail
    | Choose (first, second) ->
      if refuses !first text at then walk second at trail
      else walk !first at (Retry (second, at, trail))
  and give_back node at least trail =
    if at < least then back trail
    else if refuses node text at then give_back node (at - 1) least trail
    else walk node at (Give_back (node, at - 1, least, trail))
  and copy original stop next at trail =
    if original >= stop then walk next at trail
    else if at = length then out_of_text trail
    else if text.[original] = text.[at] then
      copy (original + 1) stop next (at + 1) trail
    else back trail
  and out_of_text trail = if partial then length else back trail
  and back = function
    | Exhausted -> -1
    | Retry (node, at, trail) -> walk node at trail
    | Give_back (node, at, least, trail) -> give_back node at least trail
    | Restore (slot, position, trail) ->
      slots.(slot) <- position;
      back trail
  in
  let scan = Internal_window.scan () in
  let rec attempt from =
    let start =
      if step = 0 then from
      else if step > 0 then Internal_window.next regexp.window scan text from
      else Internal_window.previous regexp.window scan text from
    in
    if start < 0 then [||]
    else
      let stop = walk regexp.start start Exhausted in
      if stop >= 0 then begin
        slots.(0) <- start;
        slots.(1) <- stop;
        if regexp.slots = 2 * regexp.groups then slots
        else Array.sub slots 0 (2 * regexp.groups)
      end else if step = 0 then [||]
      else
        match regexp.hopeless_run with
        | Some set when step > 0 -> attempt (run_end set text start + 1)
        | _ -> attempt (start + step)
  in
  attempt from

external fields : t -> int = "obj_size"

(* [Marshal] may give a pattern stored by a release whose patterns end at [slots]. *)
let complete regexp =
  if fields regexp > 3 then regexp
  else
    { start = regexp.start;
      groups = regexp.groups;
      slots = regexp.slots;
      window = Internal_window.anywhere;
      hopeless_run = None }

let first_match regexp text ~partial ~from ~step =
  let regexp = complete regexp in
  if step <> 0 || partial || Internal_window.may_start regexp.window text from
  then
    search regexp text partial from step
  else [||]
