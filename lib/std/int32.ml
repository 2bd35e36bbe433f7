module Width = struct
  type t = int32

  let zero = 0l
  let bits = 32
  let name = "Int32"
end

include Internal_sized.Make (Width)

external bits_of_float : float -> int32 = "int32_bits_of_float"
external float_of_bits : int32 -> float = "int32_float_of_bits"
