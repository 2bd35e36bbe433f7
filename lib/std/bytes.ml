(* Strings and bytes are the same at run time, so most of this is [String] under other types. *)

type t = bytes

external unsafe_to_string : bytes -> string = "%identity"
external unsafe_of_string : string -> bytes = "%identity"
external text : bytes -> string = "%identity"
external fresh : string -> bytes = "%identity"
external length : bytes -> int = "%string_length"
external get : bytes -> int -> char = "%string_get"
external unsafe_get : bytes -> int -> char = "%string_unsafe_get"
external make : int -> char -> bytes = "string_make"
external copy : bytes -> bytes = "string_copy"
external sub : bytes -> int -> int -> bytes = "string_sub"
external sub_string : bytes -> int -> int -> string = "string_sub"
external cat : bytes -> bytes -> bytes = "string_append"
external concat : bytes -> bytes list -> bytes = "string_concat"
external blit : bytes -> int -> bytes -> int -> int -> unit = "bytes_blit"
external trim : bytes -> bytes = "string_trim"
external escaped : bytes -> bytes = "string_escaped"
external split_on_char : char -> bytes -> bytes list = "string_split"

let create = String.create
let set = String.set
let unsafe_set = String.unsafe_set
let fill = String.fill
let unsafe_fill = fill
let unsafe_blit = blit
let blit_string = String.blit
let unsafe_blit_string = blit_string
let of_string = String.to_bytes
let to_string = String.of_bytes
let empty = fresh ""
let init count f = fresh (String.init count f)

let extend bytes left right =
  let total = length bytes + left + right in
  if (left > 0 && right > 0 && total < max left right)
     || (left < 0 && right < 0 && left + right >= 0)
  then
    invalid_arg "Bytes.extend";
  let extended = create total in
  let from = max 0 (-left)
  and at = max 0 left in
  let count = min (length bytes - from) (total - at) in
  if count > 0 then blit bytes from extended at count;
  extended

let equal a b = String.equal (text a) (text b)
let compare a b = String.compare (text a) (text b)
let starts_with ~prefix bytes =
  String.starts_with ~prefix:(text prefix) (text bytes)
let ends_with ~suffix bytes =
  String.ends_with ~suffix:(text suffix) (text bytes)
let fold_left f first bytes = String.fold_left f first (text bytes)
let fold_right f bytes last = String.fold_right f (text bytes) last
let of_seq seq = fresh (String.of_seq seq)
let iter f bytes = String.iter f (text bytes)
let iteri f bytes = String.iteri f (text bytes)
let for_all f bytes = String.for_all f (text bytes)
let exists f bytes = String.exists f (text bytes)
let map f bytes = fresh (String.map f (text bytes))
let mapi f bytes = fresh (String.mapi f (text bytes))
let to_seq bytes = String.to_seq (text bytes)
let to_seqi bytes = String.to_seqi (text bytes)
let uppercase bytes = fresh (String.uppercase (text bytes))
let uppercase_ascii bytes = fresh (String.uppercase_ascii (text bytes))
let lowercase bytes = fresh (String.lowercase (text bytes))
let lowercase_ascii bytes = fresh (String.lowercase_ascii (text bytes))
let capitalize bytes = fresh (String.capitalize (text bytes))
let capitalize_ascii bytes = fresh (String.capitalize_ascii (text bytes))
let uncapitalize bytes = fresh (String.uncapitalize (text bytes))
let uncapitalize_ascii bytes = fresh (String.uncapitalize_ascii (text bytes))
let index bytes c = String.index (text bytes) c
let index_opt bytes c = String.index_opt (text bytes) c
let rindex bytes c = String.rindex (text bytes) c
let rindex_opt bytes c = String.rindex_opt (text bytes) c
let contains bytes c = String.contains (text bytes) c
let index_from bytes i c = String.index_from (text bytes) i c
let index_from_opt bytes i c = String.index_from_opt (text bytes) i c
let rindex_from bytes i c = String.rindex_from (text bytes) i c
let rindex_from_opt bytes i c = String.rindex_from_opt (text bytes) i c
let contains_from bytes i c = String.contains_from (text bytes) i c
let rcontains_from bytes i c = String.rcontains_from (text bytes) i c

(* Binary integers. [store] takes an offset, a width, whether the high byte is first, and an
   integer of any type. *)

external store : bytes -> int -> int -> bool -> 'a -> unit = "bytes_set_integer"

let get_uint8 bytes i = String.get_uint8 (text bytes) i
let get_int8 bytes i = String.get_int8 (text bytes) i
let get_uint16_le bytes i = String.get_uint16_le (text bytes) i
let get_uint16_be bytes i = String.get_uint16_be (text bytes) i
let get_uint16_ne bytes i = String.get_uint16_ne (text bytes) i
let get_int16_le bytes i = String.get_int16_le (text bytes) i
let get_int16_be bytes i = String.get_int16_be (text bytes) i
let get_int16_ne bytes i = String.get_int16_ne (text bytes) i
let get_int32_le bytes i = String.get_int32_le (text bytes) i
let get_int32_be bytes i = String.get_int32_be (text bytes) i
let get_int32_ne bytes i = String.get_int32_ne (text bytes) i
let get_int64_le bytes i = String.get_int64_le (text bytes) i
let get_int64_be bytes i = String.get_int64_be (text bytes) i
let get_int64_ne bytes i = String.get_int64_ne (text bytes) i
let set_uint8 bytes i n = store bytes i 1 false n
let set_int8 bytes i n = store bytes i 1 false n
let set_uint16_le bytes i n = store bytes i 2 false n
let set_uint16_be bytes i n = store bytes i 2 true n
let set_uint16_ne bytes i n = store bytes i 2 false n
let set_int16_le bytes i n = store bytes i 2 false n
let set_int16_be bytes i n = store bytes i 2 true n
let set_int16_ne bytes i n = store bytes i 2 false n
let set_int32_le bytes i n = store bytes i 4 false n
let set_int32_be bytes i n = store bytes i 4 true n
let set_int32_ne bytes i n = store bytes i 4 false n
let set_int64_le bytes i n = store bytes i 8 false n
let set_int64_be bytes i n = store bytes i 8 true n
let set_int64_ne bytes i n = store bytes i 8 false n
