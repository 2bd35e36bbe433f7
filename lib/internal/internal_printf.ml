(* A format is its plain text, which the type checker has vouched for. *)

type ('target, 'result) piece =
  | Literal of string
  | Text of string
  | Printer of ('target -> 'result)
  | Flush

external magic : 'a -> 'b = "%identity"
external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_get"
external sub : string -> int -> int -> string = "string_sub"

(* The next [%] from an offset on, or the end. *)
external next_conversion : string -> int -> int = "format_next_conversion"

(* These take the offset of a [%]. The first finds its letter, or a [*] or a [_] before it. *)
external decisive_byte : string -> int -> int = "format_decisive_byte"
external convert : string -> int -> 'a -> string = "format_convert"
external fill_star : string -> int -> int -> string = "format_fill_star"
external extent : string -> int -> int * int = "format_extent"

let after_group format start =
  let _, stop = extent format start in
  sub format stop (length format - stop)
[@@never_raises]

(* For the conversions that only read. The warnings take a format to be meant for printing. *)
let refuse letter = invalid_arg ("Printf: bad conversion %" ^ letter)
[@@never_raises]

let rec reverse pieces ordered =
  match pieces with
  | [] -> ordered
  | piece :: rest -> reverse rest (piece :: ordered)

let rec walk finish pieces format from =
  let start = next_conversion format from in
  let pieces =
    if start > from then Literal (sub format from (start - from)) :: pieces
    else pieces
  in
  if start = length format then finish (reverse pieces [])
  else
    let letter = decisive_byte format start in
    let next = letter + 1 in
    match get format letter with
    | '%' | '@' ->
      walk finish (Text (sub format letter 1) :: pieces) format next
    | '!' -> walk finish (Flush :: pieces) format next
    | ',' -> walk finish pieces format next
    | '*' -> magic (fun n -> walk finish pieces (fill_star format start n) 0)
    | '_' | '[' | 'r' -> refuse (sub format letter 1)
    | 't' ->
      magic (fun print -> walk finish (Printer print :: pieces) format next)
    | 'a' ->
      magic (fun print value ->
        walk finish (Printer (fun target -> print target value) :: pieces)
          format next)
    | '(' ->
      magic (fun inner ->
        walk finish pieces (inner ^ "%," ^ after_group format start) 0)
    | '{' ->
      magic (fun inner ->
        walk finish (Text (convert format start inner) :: pieces)
          (after_group format start) 0)
    | _ ->
      magic (fun value ->
        walk finish (Text (convert format start value) :: pieces) format next)

let collect finish format = magic (walk finish [] (string_of_format format) 0)
