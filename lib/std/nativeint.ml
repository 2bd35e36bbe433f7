module Width = struct
  type t = nativeint

  let zero = 0n
  let bits = 64
  let name = "Nativeint"
end

include Internal_sized.Make (Width)

external of_int32 : int32 -> nativeint = "int64_of_int32"
external to_int32 : nativeint -> int32 = "int32_of_int64"

let size = Width.bits
