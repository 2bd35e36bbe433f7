(* A pattern becomes a graph of nodes that a backtracking matcher walks. The choices still open
   are a list in the heap, so the length of the text never reaches the stack. *)

(* 256 bytes, not zero for the members. *)
type set = bytes
type anchor = Line_start | Line_end | Word_edge

type pattern =
  | One_of of set
  | Anchor of anchor
  | Same_as of int
  | Group of int * pattern
  | Sequence of pattern list
  | Either of pattern * pattern
  | Optional of pattern
  | Repeat of pattern
  | Repeat_once_or_more of pattern

let has set c = Bytes.unsafe_get set (Char.code c) <> '\000'
let set_where test =
  Bytes.init 256 (fun code ->
    if test (Char.unsafe_chr code) then '\001' else '\000')

(* Letters are those of Latin-1. *)
let lowercase = function
  | ('A' .. 'Z' | '\192' .. '\214' | '\216' .. '\222') as c ->
    Char.unsafe_chr (Char.code c + 32)
  | c -> c

let uppercase = function
  | ('a' .. 'z' | '\224' .. '\246' | '\248' .. '\254') as c ->
    Char.unsafe_chr (Char.code c - 32)
  | c -> c

let is_word_byte = function
  | 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> true
  | c -> c >= '\192' && c <> '\215' && c <> '\247'

(* Parsing *)

type source = {
  text : string;
  ignore_case : bool;
  mutable at : int;
  mutable groups : int
}

let peek source offset =
  if source.at + offset < String.length source.text then
    Some source.text.[source.at + offset]
  else None

let skip source count = source.at <- source.at + count

let add_range source set low high =
  let add c = Bytes.set set (Char.code c) '\001' in
  for code = Char.code low to Char.code high do
    let c = Char.chr code in
    add c;
    if source.ignore_case then (add (lowercase c); add (uppercase c))
  done

let literal source c =
  let set = Bytes.make 256 '\000' in
  add_range source set c c;
  One_of set

(* What follows an opening bracket. A closing bracket in first place is a member. *)
let bracket source =
  let is_negated = peek source 0 = Some '^'
  and set = Bytes.make 256 '\000' in
  if is_negated then skip source 1;
  let first = source.at in
  let rec members () =
    match (peek source 0, peek source 1, peek source 2) with
    | None, _, _ -> failwith "[ class not closed by ]"
    | Some ']', _, _ when source.at > first -> skip source 1
    | Some low, Some '-', Some high when high <> ']' -> range low high 3
    | Some c, _, _ -> range c c 1
  and range low high width =
    add_range source set low high;
    skip source width;
    members ()
  in
  members ();
  One_of (if is_negated then set_where (fun c -> not (has set c)) else set)

let accept_escaped source c =
  peek source 0 = Some '\\' && peek source 1 = Some c && (skip source 2; true)

let rec alternatives source =
  let first = sequence source [] in
  if accept_escaped source '|' then Either (first, alternatives source)
  else first

and sequence source before =
  match (peek source 0, peek source 1) with
  | None, _ | Some '\\', Some ('|' | ')') -> Sequence (List.rev before)
  | Some c, next ->
    skip source 1;
    let item = repetitions source (atom source c next) in
    sequence source (item :: before)

and repetitions source item =
  let again item =
    skip source 1;
    repetitions source item
  in
  match peek source 0 with
  | Some '?' -> again (Optional item)
  | Some '*' -> again (Repeat item)
  | Some '+' -> again (Repeat_once_or_more item)
  | _ -> item

and atom source c next =
  match (c, next) with
  | '.', _ -> One_of (set_where (fun c -> c <> '\n'))
  | '^', _ -> Anchor Line_start
  | '$', _ -> Anchor Line_end
  | '[', _ -> bracket source
  | '\\', Some escaped ->
    skip source 1;
    escape source escaped
  | _ -> literal source c

and escape source = function
  | 'b' -> Anchor Word_edge
  | '1' .. '9' as digit -> Same_as (Char.code digit - Char.code '0')
  | '(' ->
    let number = source.groups in
    source.groups <- number + 1;
    let inside = alternatives source in
    if not (accept_escaped source ')') then
      failwith "\\( group not closed by \\)";
    Group (number, inside)
  | c -> literal source c

(* The graph. Slots hold positions: two for each group, then one for each loop that could turn
   without reading anything. *)

type node =
  | Accept
  | Byte of set * node
  | Longest_run of set * node
  | Check of anchor * node
  | Copy_of of int * node
  | Store of int * node
  | Moved_since of int * node
  | Choose of node ref * node

type t = { start : node; groups : int; slots : int }

let rec may_be_empty = function
  | One_of _ -> false
  | Anchor _ | Same_as _ | Optional _ | Repeat _ -> true
  | Group (_, inside) | Repeat_once_or_more inside -> may_be_empty inside
  | Sequence items -> List.for_all may_be_empty items
  | Either (left, right) -> may_be_empty left || may_be_empty right

let rec link slots pattern next =
  match pattern with
  | One_of set -> Byte (set, next)
  | Anchor anchor -> Check (anchor, next)
  | Same_as group -> Copy_of (group, next)
  | Group (group, inside) ->
    Store (2 * group, link slots inside (Store ((2 * group) + 1, next)))
  | Sequence items ->
    List.fold_left (fun next item -> link slots item next) next (List.rev items)
  | Either (left, right) ->
    Choose (ref (link slots left next), link slots right next)
  | Optional inside -> Choose (ref (link slots inside next), next)
  | Repeat (One_of set) -> Longest_run (set, next)
  | Repeat_once_or_more (One_of set) -> Byte (set, Longest_run (set, next))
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

let compile ~ignore_case text =
  let source = { text; ignore_case; at = 0; groups = 1 } in
  let pattern = alternatives source in
  if source.at < String.length text then
    failwith "spurious \\) in regular expression";
  let slots = ref (2 * source.groups) in
  let start = link slots pattern Accept in
  { start; groups = source.groups; slots = !slots }

(* Matching *)

type trail =
  | Exhausted
  | Retry of node * int * trail
  (* Retries at each position from the first down to the second. *)
  | Give_back of node * int * int * trail
  | Restore of int * int * trail

let holds anchor text at =
  let is_word at =
    at >= 0 && at < String.length text && is_word_byte text.[at]
  in
  match anchor with
  | Line_start -> at = 0 || text.[at - 1] = '\n'
  | Line_end -> at = String.length text || text.[at] = '\n'
  | Word_edge -> is_word (at - 1) <> is_word at

let first_match regexp text ~partial ~from ~step =
  let length = String.length text
  and slots = Array.make regexp.slots (-1) in
  let rec run_end set at =
    if at < length && has set text.[at] then run_end set (at + 1) else at
  in
  (* Each gives the end of the match, or -1 with the slots as they were. *)
  let rec walk node at trail =
    match node with
    | Accept -> at
    | Byte (set, next) ->
      if at = length then out_of_text trail
      else if has set text.[at] then walk next (at + 1) trail
      else back trail
    | Longest_run (set, next) ->
      let stop = run_end set at in
      walk next stop (Give_back (next, stop - 1, at, trail))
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
    | Choose (first, second) -> walk !first at (Retry (second, at, trail))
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
    | Give_back (node, at, least, trail) ->
      if at < least then back trail
      else walk node at (Give_back (node, at - 1, least, trail))
    | Restore (slot, position, trail) ->
      slots.(slot) <- position;
      back trail
  in
  let rec search start =
    let stop = walk regexp.start start Exhausted in
    if stop >= 0 then begin
      slots.(0) <- start;
      slots.(1) <- stop;
      Array.sub slots 0 (2 * regexp.groups)
    end else if step = 0 || start + step < 0 || start + step > length then [||]
    else search (start + step)
  in
  search from
