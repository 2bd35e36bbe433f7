type t = char

external code : char -> int = "%identity"
external unsafe_chr : int -> char = "%identity"
external escaped : char -> string = "char_escaped"

let chr n = if n land -256 = 0 then unsafe_chr n else invalid_arg "Char.chr"
let other_case c = unsafe_chr (code c lxor 32)
let lowercase_ascii c = if c >= 'A' && c <= 'Z' then other_case c else c
let uppercase_ascii c = if c >= 'a' && c <= 'z' then other_case c else c
let lowercase c =
  if c >= '\192' && c <= '\222' && c <> '\215' then other_case c
  else lowercase_ascii c
let uppercase c =
  if c >= '\224' && c <= '\254' && c <> '\247' then other_case c
  else uppercase_ascii c
let compare a b = code a - code b
let equal (a : char) b = a = b
