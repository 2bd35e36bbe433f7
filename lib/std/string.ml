type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_get"
external set : bytes -> int -> char -> unit = "%string_set"
external unsafe_get : string -> int -> char = "%string_unsafe_get"
external unsafe_set : bytes -> int -> char -> unit = "%string_unsafe_set"
external freeze : bytes -> string = "%identity"
external create : int -> bytes = "bytes_create"
external make : int -> char -> string = "string_make"
external copy : string -> string = "string_copy"
external of_bytes : bytes -> string = "string_copy"
external to_bytes : string -> bytes = "string_copy"
external sub : string -> int -> int -> string = "string_sub"
external cat : string -> string -> string = "string_append"
external concat : string -> string list -> string = "string_concat"
external fill : bytes -> int -> int -> char -> unit = "bytes_fill"
external unsafe_fill : bytes -> int -> int -> char -> unit = "bytes_fill"
external blit : string -> int -> bytes -> int -> int -> unit = "string_blit"
external unsafe_blit : string -> int -> bytes -> int -> int -> unit =
  "string_blit"
external trim : string -> string = "string_trim"
external escaped : string -> string = "string_escaped"
external split_on_char : char -> string -> string list = "string_split"
external occurs_at : string -> int -> string -> bool = "string_occurs_at"

(* The first index of the byte from a valid offset on, or the last up to it; -1 if none. *)
external search : string -> int -> char -> int = "string_search"
external search_back : string -> int -> char -> int = "string_search_back"

let empty = ""
let equal (a : string) b = a = b
let compare (a : string) b = compare a b
let starts_with ~prefix text = occurs_at text 0 prefix
let ends_with ~suffix text = occurs_at text (length text - length suffix) suffix

let init count f =
  let bytes = create count in
  for i = 0 to count - 1 do unsafe_set bytes i (f i) done;
  freeze bytes

let map f text = init (length text) (fun i -> f (unsafe_get text i))
let mapi f text = init (length text) (fun i -> f i (unsafe_get text i))

let iteri f text = for i = 0 to length text - 1 do f i (unsafe_get text i) done

let iter f text = iteri (fun _ c -> f c) text

let fold_left f first text =
  let rec from i sofar =
    if i = length text then sofar else from (i + 1) (f sofar (get text i))
  in
  from 0 first

let fold_right f text last =
  let rec from i sofar =
    if i < 0 then sofar else from (i - 1) (f (get text i) sofar)
  in
  from (length text - 1) last

let exists test text =
  let rec from i =
    i < length text && (test (unsafe_get text i) || from (i + 1))
  in
  from 0

let for_all test text = not (exists (fun c -> not (test c)) text)
let map_first f text = mapi (fun i c -> if i = 0 then f c else c) text
let uppercase_ascii text = map Char.uppercase_ascii text
let lowercase_ascii text = map Char.lowercase_ascii text
let capitalize_ascii text = map_first Char.uppercase_ascii text
let uncapitalize_ascii text = map_first Char.lowercase_ascii text
let uppercase text = map Char.uppercase text
let lowercase text = map Char.lowercase text
let capitalize text = map_first Char.uppercase text
let uncapitalize text = map_first Char.lowercase text

(* Searching *)

let refuse name = invalid_arg ("String." ^ name ^ " / Bytes." ^ name)
let after name text i c =
  if i < 0 || i > length text then refuse name else search text i c
let before name text i c =
  if i < -1 || i >= length text then refuse name else search_back text i c
let found i = if i < 0 then raise Not_found else i
let found_opt i = if i < 0 then None else Some i
let index text c = found (search text 0 c)
let index_opt text c = found_opt (search text 0 c)
let rindex text c = found (search_back text (length text - 1) c)
let rindex_opt text c = found_opt (search_back text (length text - 1) c)
let index_from text i c = found (after "index_from" text i c)
let index_from_opt text i c = found_opt (after "index_from_opt" text i c)
let rindex_from text i c = found (before "rindex_from" text i c)
let rindex_from_opt text i c = found_opt (before "rindex_from_opt" text i c)
let contains text c = search text 0 c >= 0
let contains_from text i c = after "contains_from" text i c >= 0

let rcontains_from text i c =
  if i < 0 then refuse "rcontains_from"
  else before "rcontains_from" text i c >= 0

(* Sequences *)

let to_seqi text =
  Seq.unfold
    (fun i -> if i < length text then Some ((i, get text i), i + 1) else None)
    0

let to_seq text = Seq.map snd (to_seqi text)

let of_seq seq =
  let count = ref 0 in
  let reversed =
    Seq.fold_left
      (fun made c ->
        incr count;
        c :: made)
      []
      seq
  in
  let bytes = create !count in
  let rec store i = function
    | [] -> ()
    | c :: rest ->
      set bytes i c;
      store (i - 1) rest
  in
  store (!count - 1) reversed;
  freeze bytes

(* Binary integers. The natives take an offset, a width in bytes and whether the high byte is first. *)

external unsigned : string -> int -> int -> bool -> int = "string_get_unsigned"
external sized : string -> int -> int -> bool -> 'a = "string_get_sized"

let get_uint8 text i = Char.code (get text i)
let get_int8 text i = (get_uint8 text i lsl 55) asr 55
let get_uint16_le text i = unsigned text i 2 false
let get_uint16_be text i = unsigned text i 2 true
let get_int16_le text i = (get_uint16_le text i lsl 47) asr 47
let get_int16_be text i = (get_uint16_be text i lsl 47) asr 47
let get_int32_le text i = sized text i 4 false
let get_int32_be text i = sized text i 4 true
let get_int64_le text i = sized text i 8 false
let get_int64_be text i = sized text i 8 true
let get_uint16_ne = get_uint16_le
let get_int16_ne = get_int16_le
let get_int32_ne = get_int32_le
let get_int64_ne = get_int64_le
