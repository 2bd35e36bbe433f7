type t = float
type fpclass = Stdlib.fpclass =
  | FP_normal
  | FP_subnormal
  | FP_zero
  | FP_infinite
  | FP_nan

external neg : float -> float = "%float_neg"
external abs : float -> float = "%float_abs"
external sqrt : float -> float = "%float_sqrt"
external of_int : int -> float = "%float_of_int"
external to_int : float -> int = "%int_of_float"
external add : float -> float -> float = "%float_add"
external sub : float -> float -> float = "%float_sub"
external mul : float -> float -> float = "%float_mul"
external div : float -> float -> float = "%float_div"
external cbrt : float -> float = "float_cbrt"
external exp2 : float -> float = "float_exp2"
external log2 : float -> float = "float_log2"
external erf : float -> float = "float_erf"
external erfc : float -> float = "float_erfc"
external trunc : float -> float = "float_trunc"
external round : float -> float = "float_round"
external fma : float -> float -> float -> float = "float_fma"
external next_after : float -> float -> float = "float_nextafter"
external seeded_hash : int -> float -> int = "hash"

let zero = 0.
let one = 1.
let minus_one = -1.
let pi = 3.141592653589793
let infinity = infinity
let neg_infinity = neg_infinity
let nan = nan
let max_float = max_float
let min_float = min_float
let exp = exp
let log = log
let log10 = log10
let expm1 = expm1
let log1p = log1p
let cos = cos
let sin = sin
let tan = tan
let acos = acos
let asin = asin
let atan = atan
let atan2 = atan2
let hypot = hypot
let cosh = cosh
let sinh = sinh
let tanh = tanh
let acosh = acosh
let asinh = asinh
let atanh = atanh
let ceil = ceil
let floor = floor
let frexp = frexp
let ldexp = ldexp
let modf = modf
let classify_float = classify_float
let epsilon = epsilon_float
let rem = mod_float
let pow = ( ** )
let copy_sign = copysign
let of_string = float_of_string
let of_string_opt = float_of_string_opt
let to_string = string_of_float
let succ x = next_after x infinity
let pred x = next_after x neg_infinity
let is_nan (x : float) = x <> x
let is_finite x = abs x < infinity
let is_infinite x = abs x = infinity
let is_integer x = is_finite x && trunc x = x
let sign_bit x = copy_sign 1. x < 0.
let compare (a : float) b = compare a b
let equal a b = compare a b = 0
let hash x = seeded_hash 0 x

(* The order of numbers in which -0 comes before 0. *)
let below a b = a < b || (a = b && sign_bit a && not (sign_bit b))
let min a b = if is_nan a || below a b then a else b [@@computes minimum]
let max a b = if is_nan a || below b a then a else b [@@computes maximum]
let min_num a b = if is_nan b || below a b then a else b
let max_num a b = if is_nan b || below b a then a else b
let min_max a b = (min a b, max a b)
let min_max_num a b = (min_num a b, max_num a b)

module Array = struct
  type t = float array

  let length = Array.length
  let get = Array.get
  let set = Array.set
  let make = Array.make
  let create = Array.create_float
  let init = Array.init
  let append = Array.append
  let concat = Array.concat
  let sub = Array.sub
  let copy = Array.copy
  let fill = Array.fill
  let blit = Array.blit
  let to_list = Array.to_list
  let of_list = Array.of_list
  let iter = Array.iter
  let iteri = Array.iteri
  let map = Array.map
  let mapi = Array.mapi
  let fold_left = Array.fold_left
  let fold_right = Array.fold_right
  let iter2 = Array.iter2
  let map2 = Array.map2
  let for_all = Array.for_all
  let exists = Array.exists
  let mem = Array.mem
  let mem_ieee (wanted : float) array = Array.exists (fun x -> x = wanted) array
  let sort = Array.sort
  let stable_sort = Array.stable_sort
  let fast_sort = Array.fast_sort
  let to_seq = Array.to_seq
  let to_seqi = Array.to_seqi
  let of_seq = Array.of_seq
  let map_to_array = Array.map
  let map_from_array = Array.map
  let unsafe_get = Array.unsafe_get
  let unsafe_set = Array.unsafe_set
end
