(* What [Int32], [Int64] and [Nativeint] share. The natives give a result as wide as their first
   operand, so [zero] stands for the width. *)

external length : string -> int = "%string_length"
external slice : string -> int -> int -> string = "string_sub"
external next_conversion : string -> int -> int = "format_next_conversion"
external extent : string -> int -> int * int = "format_extent"

module type Width = sig
  type t

  val zero : t
  val bits : int
  val name : string
end

module Make (Width : Width) = struct
  type t = Width.t

  external add_as : t -> t -> t -> t = "sized_add"
  external sub_as : t -> t -> t -> t = "sized_sub"
  external mul_as : t -> t -> t -> t = "sized_mul"
  external div_as : t -> t -> t -> t = "sized_div"
  external rem_as : t -> t -> t -> t = "sized_rem"
  external unsigned_div : t -> t -> t = "sized_unsigned_div"
  external logand_as : t -> t -> t -> t = "sized_and"
  external logor_as : t -> t -> t -> t = "sized_or"
  external logxor_as : t -> t -> t -> t = "sized_xor"
  external shift_left_as : t -> t -> int -> t = "sized_shift_left"
  external shift_right_as : t -> t -> int -> t = "sized_shift_right"
  external shift_right_logical_as : t -> t -> int -> t =
    "sized_shift_right_logical"
  external compare : t -> t -> int = "sized_compare"
  external to_int : t -> int = "sized_to_int"
  external to_float : t -> float = "sized_to_float"
  external from_int : t -> int -> t = "sized_of_int"
  external from_float : t -> float -> t = "sized_of_float"
  external parse : t -> string -> string -> t = "sized_of_string"
  external convert : string -> int -> t -> string = "format_convert"

  let zero = Width.zero
  let add a b = add_as zero a b
  let sub a b = sub_as zero a b
  let mul a b = mul_as zero a b
  let div a b = div_as zero a b
  let rem a b = rem_as zero a b
  let logand a b = logand_as zero a b
  let logor a b = logor_as zero a b
  let logxor a b = logxor_as zero a b
  let shift_left a b = shift_left_as zero a b
  let shift_right a b = shift_right_as zero a b
  let shift_right_logical a b = shift_right_logical_as zero a b
  let of_int n = from_int zero n
  let of_float x = from_float zero x
  let one = of_int 1
  let minus_one = of_int (-1)
  let min_int = shift_left one (Width.bits - 1)
  let max_int = sub min_int one
  let neg n = sub zero n
  let succ n = add n one
  let pred n = sub n one
  let abs n = if compare n zero < 0 then neg n else n
  let lognot n = logxor n minus_one
  let unsigned_rem a b = sub a (mul (unsigned_div a b) b)
  let unsigned_compare a b = compare (sub a min_int) (sub b min_int)
  let equal a b = compare a b = 0
  let min a b = if compare a b <= 0 then a else b
  let max a b = if compare a b >= 0 then a else b

  let unsigned_to_int n =
    if Width.bits = 32 then Some (to_int n land 0xffff_ffff)
    else if equal (shift_right_logical n 62) zero then Some (to_int n)
    else None

  let of_string text = parse zero Width.name text
  let of_string_opt text = try Some (of_string text) with Failure _ -> None
  let to_string n = convert "%d" 0 n

  let format text n =
    let start = next_conversion text 0 in
    let _, after = extent text start in
    slice text 0 start ^ convert text start n
    ^ slice text after (length text - after)
end
