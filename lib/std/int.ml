type t = int

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let neg n = -n
let add a b = a + b
let sub a b = a - b
let mul a b = a * b
let div a b = a / b
let rem a b = a mod b
let succ = succ
let pred = pred
let abs = abs
let logand a b = a land b
let logor a b = a lor b
let logxor a b = a lxor b
let lognot = lnot
let shift_left n by = n lsl by
let shift_right n by = n asr by
let shift_right_logical n by = n lsr by
let equal (a : int) b = a = b
let compare (a : int) b = compare a b
let min (a : int) b = if a <= b then a else b [@@computes minimum]
let max (a : int) b = if a >= b then a else b [@@computes maximum]
let to_float n = float_of_int n
let of_float x = int_of_float x
let to_string n = string_of_int n
