(* The syntax of [Str]'s patterns. Every program that uses [Str] compiles this file, and many parse
   a pattern for each use, so it is kept small and allocates little. *)

(* [members] has 256 bytes, not zero for the members, whose codes all lie from [low] to [high]. *)
type set = { members : bytes; mutable low : int; mutable high : int }
type anchor = Line_start | Line_end | Word_edge

type t =
  | One_of of set
  | Anchor of anchor
  | Same_as of int
  | Group of int * t
  | Sequence of t list
  | Either of t * t
  | Optional of t
  | Repeat of t
  | Repeat_once_or_more of t

type source = {
  text : string;
  ignore_case : bool;
  mutable at : int;
  mutable groups : int;
  mutable refers_back : bool
}

(* Letters are those of Latin-1, where the two cases of a letter differ by one bit. *)
let has_two_cases code =
  let small = code lor 32 in
  (small >= 97 && small <= 122) || (small >= 224 && small < 255 && small <> 247)

let no_bytes () = { members = Bytes.make 256 '\000'; low = 255; high = 0 }

let add set low high =
  if low <= high then begin
    Bytes.fill set.members low (high - low + 1) '\001';
    if low < set.low then set.low <- low;
    if high > set.high then set.high <- high
  end

let add_range source set low high =
  add set low high;
  if source.ignore_case then
    for code = low to high do
      if has_two_cases code then add set (code lxor 32) (code lxor 32)
    done

(* Shared by all patterns, most of which are mostly literal. *)
let single_bytes =
  Array.init 256 (fun code ->
    let set = no_bytes () in
    add set code code;
    set)

let all_but set =
  let members = Bytes.make 256 '\001' in
  for code = set.low to set.high do
    if Bytes.unsafe_get set.members code <> '\000' then
      Bytes.unsafe_set members code '\000'
  done;
  { members; low = 0; high = 255 }

let within_line = all_but single_bytes.(Char.code '\n')

let left source = String.length source.text - source.at
let skip source count = source.at <- source.at + count

(* A zero byte stands for what is past the end. *)
let peek source offset =
  if offset < left source then
    String.unsafe_get source.text (source.at + offset)
  else '\000'

let accept source c = peek source 0 = c && (skip source 1; true)
let at_escaped source c = peek source 0 = '\\' && peek source 1 = c
let accept_escaped source c = at_escaped source c && (skip source 2; true)

(* What follows an opening bracket. A closing bracket in first place is a member. *)
let bracket source =
  let is_negated = accept source '^'
  and set = no_bytes () in
  let first = source.at in
  while source.at = first || not (accept source ']') do
    if left source = 0 then failwith "[ class not closed by ]";
    let is_range =
      peek source 1 = '-' && left source > 2 && peek source 2 <> ']'
    in
    let last = if is_range then 2 else 0 in
    add_range source set (Char.code (peek source 0))
      (Char.code (peek source last));
    skip source (last + 1)
  done;
  if is_negated then all_but set else set

let rec alternatives source =
  let first = sequence source [] in
  if accept_escaped source '|' then Either (first, alternatives source)
  else first

and sequence source before =
  if left source = 0 || at_escaped source '|' || at_escaped source ')' then
    Sequence (List.rev before)
  else sequence source (repetitions source (atom source) :: before)

and repetitions source item =
  let c = peek source 0 in
  if c = '?' || c = '*' || c = '+' then begin
    skip source 1;
    repetitions source
      (if c = '?' then Optional item
       else if c = '*' then Repeat item
       else Repeat_once_or_more item)
  end else item

and atom source =
  let is_escaped = left source > 1 && accept source '\\' in
  let c = peek source 0 in
  skip source 1;
  match (is_escaped, c) with
  | false, '.' -> One_of within_line
  | false, '^' -> Anchor Line_start
  | false, '$' -> Anchor Line_end
  | false, '[' -> One_of (bracket source)
  | true, 'b' -> Anchor Word_edge
  | true, '1' .. '9' ->
    source.refers_back <- true;
    Same_as (Char.code c - Char.code '0')
  | true, '(' ->
    let number = source.groups in
    source.groups <- number + 1;
    let inside = alternatives source in
    if not (accept_escaped source ')') then
      failwith "\\( group not closed by \\)";
    Group (number, inside)
  | _ ->
    let code = Char.code c in
    if source.ignore_case then begin
      let set = no_bytes () in
      add_range source set code code;
      One_of set
    end else One_of (Array.unsafe_get single_bytes code)

(* The pattern, the number of its groups with the whole as one, and whether it has a [Same_as]. *)
let parse ~(ignore_case : bool) (text : string) : t * int * bool =
  let source = { text; ignore_case; at = 0; groups = 1; refers_back = false } in
  let pattern = alternatives source in
  if left source > 0 then failwith "spurious \\) in regular expression";
  (pattern, source.groups, source.refers_back)
