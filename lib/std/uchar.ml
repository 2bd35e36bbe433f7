type t = int

external convert : string -> int -> int -> string = "format_convert"
external unsafe_to_char : t -> char = "%identity"

let min = 0
let max = 0x10ffff
let bom = 0xfeff
let rep = 0xfffd
let is_valid n = (n >= min && n < 0xd800) || (n > 0xdfff && n <= max)

let succ u =
  if u = max then invalid_arg "U+10FFFF has no successor"
  else if u = 0xd7ff then 0xe000
  else u + 1

let pred u =
  if u = min then invalid_arg "U+0000 has no predecessor"
  else if u = 0xe000 then 0xd7ff
  else u - 1

let of_int n =
  if is_valid n then n
  else invalid_arg (convert "%X" 0 n ^ " is not an Unicode scalar value")

let to_int (u : t) = u
let unsafe_of_int = to_int
let hash = to_int
let is_char u = u < 256
let of_char = int_of_char

let to_char u =
  if is_char u then unsafe_to_char u
  else invalid_arg ("U+" ^ convert "%04X" 0 u ^ " is not a latin1 character")

let equal (a : t) b = a = b
let compare (a : t) b = compare a b
