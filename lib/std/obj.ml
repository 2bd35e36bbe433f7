type t

external repr : 'a -> t = "%identity"
external obj : t -> 'a = "%identity"
external magic : 'a -> 'b = "%identity"
external is_int : t -> bool = "%is_int"
external tag : t -> int = "obj_tag"
external size : t -> int = "obj_size"
external field : t -> int -> t = "obj_field"
external set_field : t -> int -> t -> unit = "obj_set_field"
external new_block : int -> int -> t = "obj_new_block"
external dup : t -> t = "obj_dup"
external reachable_words : t -> int = "obj_reachable_words"

let is_block value = not (is_int value)
let double_field value i : float = obj (field value i)
let set_double_field value i (x : float) = set_field value i (repr x)
let first_non_constant_constructor_tag = 0
let last_non_constant_constructor_tag = 245
let lazy_tag = 246
let closure_tag = 247
let object_tag = 248
let infix_tag = 249
let forward_tag = 250
let no_scan_tag = 251
let abstract_tag = 251
let string_tag = 252
let double_tag = 253
let double_array_tag = 254
let custom_tag = 255
let final_tag = custom_tag
let int_tag = 1000
let out_of_heap_tag = 1001
let unaligned_tag = 1002
