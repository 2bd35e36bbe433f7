(* A match must begin with [width] bytes, each of which the pattern allows at its offset. An integer
   holds a bit for each offset, so one shift and one look-up for each byte of the text test all the
   places where a match may be under way.

   The integer has seven such lanes of eight bits. The alternatives of the pattern's first choice
   are dealt out among them, so that the start of one is seldom mixed with the end of another. *)

open Internal_pattern

(* [allowed] has, for each byte, the offsets at which it can stand. *)
type t = { allowed : int array; width : int }

let anywhere = { allowed = [||]; width = 0 }

let widest = 8
let lanes = 7

(* Offset 0 in every lane. *)
let firsts = 0x01_01_01_01_01_01_01

let advance offsets = (offsets lsl 1) land (firsts * 0xfe)

let rec and_later offsets =
  let more = offsets lor advance offsets in
  if more = offsets then offsets else and_later more

let of_pattern pattern =
  let allowed = Array.make 256 0
  (* The offsets from which nothing is known of a match. *)
  and unknown = ref 0
  and may_deal = ref true in
  (* From the offsets at which a part can start, gives those at which it can end. *)
  let rec spread part offsets =
    if offsets = 0 then 0
    else
      match part with
      | One_of { members; low; high } ->
        for code = low to high do
          if Bytes.unsafe_get members code <> '\000' then
            Array.unsafe_set allowed code
              (Array.unsafe_get allowed code lor offsets)
        done;
        advance offsets
      | Anchor _ | Sequence [] -> offsets
      | Same_as _ ->
        unknown := !unknown lor offsets;
        0
      | Group (_, inside) -> spread inside offsets
      | Sequence (first :: rest) ->
        spread (Sequence rest) (spread first offsets)
      | Either (left, right) ->
        if !may_deal then (may_deal := false; deal part offsets 0 0) else
          spread left offsets lor spread right offsets
      | Optional inside -> offsets lor spread inside offsets
      | Repeat inside -> offsets lor spread (Repeat_once_or_more inside) offsets
      | Repeat_once_or_more inside ->
        (* Each turn may take another alternative, and a match stays in one lane. *)
        let before = !may_deal in
        may_deal := false;
        let ends = spread inside (and_later offsets) in
        may_deal := before;
        ends
  and deal choice offsets lane ends =
    let own = offsets land (0xff lsl (widest * lane)) in
    match choice with
    | Either (left, right) ->
      deal right offsets ((lane + 1) mod lanes) (ends lor spread left own)
    | last -> ends lor spread last own
  in
  let ends = spread pattern firsts in
  let ends = ends lor !unknown
  and width = ref 0 in
  while !width < widest && ends land (firsts lsl !width) = 0 do incr width done;
  if !width = 0 then anywhere else { allowed; width = !width }

let offsets_of (allowed : int array) text at =
  Array.unsafe_get allowed (Char.code (String.unsafe_get text at))

let may_start { allowed; width } text at =
  width = 0
  || (at + width <= String.length text
     && offsets_of allowed text at land firsts <> 0)

(* A scan that is asked for the neighbour of the position that it gave goes on with its lanes as
   they were, so that it reads no byte twice. *)
type scan = { mutable neighbour : int; mutable state : int }

let scan () = { neighbour = -1; state = 0 }

(* While no match is under way, only a first byte matters, and looking for one is quicker than
   keeping the lanes. Where first bytes are common, changing loops would cost more than it saves,
   so the lanes are kept for at least this many bytes. *)
let stretch = 64

let rec first_byte allowed text length at =
  if at < length && offsets_of allowed text at land firsts = 0 then
    first_byte allowed text length (at + 1)
  else at

let read_forward { allowed; width } scan text from =
  let lasts = (firsts lsl width) lsr 1
  and length = String.length text in
  let rec read at stop state =
    if at < stop then
      let state =
        ((state + state) lor firsts) land offsets_of allowed text at
      in
      if state land lasts = 0 then read (at + 1) stop state
      else begin
        scan.neighbour <- at + 2 - width;
        scan.state <- state;
        at + 1 - width
      end
    else if at >= length then -1
    else
      let at = if state = 0 then first_byte allowed text length at else at in
      read at (if at + stretch < length then at + stretch else length) state
  in
  let goes_on = from = scan.neighbour in
  read (if goes_on then from + width - 1 else from) 0
    (if goes_on then scan.state else 0)

let next window scan text from =
  if window.width > 0 then read_forward window scan text from
  else if from > String.length text then -1
  else from

let previous { allowed; width } scan text from =
  let lasts = (firsts lsl width) lsr 1 in
  let rec read at state =
    if at < 0 then -1
    else
      let state = ((state lsr 1) lor lasts) land offsets_of allowed text at in
      if state land firsts = 0 then read (at - 1) state
      else begin scan.neighbour <- at - 1; scan.state <- state; at end
  in
  if width = 0 || from < 0 then from
  else
    let goes_on = from = scan.neighbour in
    let stop =
      if from + width < String.length text then from + width
      else String.length text
    in
    read (if goes_on then from else stop - 1)
      (if goes_on then scan.state else 0)
