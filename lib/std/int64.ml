module Width = struct
  type t = int64

  let zero = 0L
  let bits = 64
  let name = "Int64"
end

include Internal_sized.Make (Width)

external bits_of_float : float -> int64 = "int64_bits_of_float"
external float_of_bits : int64 -> float = "int64_float_of_bits"
external of_int32 : int32 -> int64 = "int64_of_int32"
external to_int32 : int64 -> int32 = "int32_of_int64"
external of_nativeint : nativeint -> int64 = "%identity"
external to_nativeint : int64 -> nativeint = "%identity"
