(** [Bytes], with labels on the arguments. *)

(** The type of mutable strings. *)
type t = bytes

(** The number of bytes. *)
val length : bytes -> int

(** The byte at this index. *)
val get : bytes -> int -> char

(** The same byte so many times. *)
val make : int -> char -> bytes

(** So many bytes, made from each index in turn. *)
val init : int -> f:(int -> char) -> bytes

(** No byte. *)
val empty : bytes

(** A new copy. *)
val copy : bytes -> bytes

(** A copy of the slice. *)
val sub : bytes -> pos:int -> len:int -> bytes

(** Joins the list, with the separator between neighbours. *)
val concat : sep:bytes -> bytes list -> bytes

(** One after the other. *)
val cat : bytes -> bytes -> bytes

(** Whether they have the same bytes. *)
val equal : t -> t -> bool

(** Dictionary order on bytes: -1, 0 or 1. *)
val compare : t -> t -> int

(** Whether it begins with the prefix. *)
val starts_with : prefix:bytes -> bytes -> bool

(** Whether it finishes with the suffix. *)
val ends_with : suffix:bytes -> bytes -> bool

(** The parts between the separators, empty ones too. *)
val split_on_char : sep:char -> bytes -> bytes list

(** Drops spaces, tabs, form feeds and line ends from both ends. *)
val trim : bytes -> bytes

(** The text as written between double quotes in a program. *)
val escaped : bytes -> bytes

(** Makes a to z capital. *)
val uppercase_ascii : bytes -> bytes

(** Makes A to Z small. *)
val lowercase_ascii : bytes -> bytes

(** Makes the first byte capital, if it is from a to z. *)
val capitalize_ascii : bytes -> bytes

(** Makes the first byte small, if it is from A to Z. *)
val uncapitalize_ascii : bytes -> bytes

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val uppercase : bytes -> bytes

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val lowercase : bytes -> bytes

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val capitalize : bytes -> bytes

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val uncapitalize : bytes -> bytes

(** {1 Visiting} *)

(** Calls the function on each byte. *)
val iter : f:(char -> unit) -> bytes -> unit

(** Calls the function on each index and byte. *)
val iteri : f:(int -> char -> unit) -> bytes -> unit

(** The function's results. *)
val map : f:(char -> char) -> bytes -> bytes

(** The function's results on each index and byte. *)
val mapi : f:(int -> char -> char) -> bytes -> bytes

(** Passes a state through the bytes. *)
val fold_left : f:('a -> char -> 'a) -> init:'a -> bytes -> 'a

(** Passes a state through the bytes, from last to first. *)
val fold_right : f:(char -> 'a -> 'a) -> bytes -> init:'a -> 'a

(** Whether every byte passes the test. *)
val for_all : f:(char -> bool) -> bytes -> bool

(** Whether some byte passes the test. *)
val exists : f:(char -> bool) -> bytes -> bool

(** The bytes, on demand. *)
val to_seq : t -> char Seq.t

(** The indexes and bytes, on demand. *)
val to_seqi : t -> (int * char) Seq.t

(** All the bytes of the sequence. *)
val of_seq : char Seq.t -> t

(** {1 Searching} *)

(** The first index of the byte. Raises [Not_found]. *)
val index : bytes -> char -> int

(** The first index of the byte, if any. *)
val index_opt : bytes -> char -> int option

(** The last index of the byte. Raises [Not_found]. *)
val rindex : bytes -> char -> int

(** The last index of the byte, if any. *)
val rindex_opt : bytes -> char -> int option

(** [index], from this index on. *)
val index_from : bytes -> int -> char -> int

(** [index_opt], from this index on. *)
val index_from_opt : bytes -> int -> char -> int option

(** [rindex], up to this index. *)
val rindex_from : bytes -> int -> char -> int

(** [rindex_opt], up to this index. *)
val rindex_from_opt : bytes -> int -> char -> int option

(** Whether the byte occurs. *)
val contains : bytes -> char -> bool

(** Whether the byte occurs from this index on. *)
val contains_from : bytes -> int -> char -> bool

(** Whether the byte occurs up to this index. *)
val rcontains_from : bytes -> int -> char -> bool

(** {1 Changing} *)

(** So many bytes, for the caller to fill. *)
val create : int -> bytes

(** Stores a byte at this index. *)
val set : bytes -> int -> char -> unit

(** Stores the byte throughout the slice. *)
val fill : bytes -> pos:int -> len:int -> char -> unit

(** Stores the byte throughout the slice. *)
val unsafe_fill : bytes -> pos:int -> len:int -> char -> unit

(** Copies from a source and start to a target and start, so many bytes. *)
val blit :
  src:bytes -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** Copies from a source and start to a target and start, so many bytes. *)
val unsafe_blit :
  src:bytes -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** [get] for an index that must be valid. *)
val unsafe_get : bytes -> int -> char

(** [set] for an index that must be valid. *)
val unsafe_set : bytes -> int -> char -> unit

(** A copy with so many bytes more on the left and on the right; a negative count cuts. *)
val extend : bytes -> left:int -> right:int -> bytes

(** {1 With strings} *)

(** A copy that can be changed. *)
val of_string : string -> bytes

(** A copy as a string. *)
val to_string : bytes -> string

(** A copy of the slice as a string. *)
val sub_string : bytes -> pos:int -> len:int -> string

(** [blit] from a string. *)
val blit_string :
  src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** [blit] from a string. *)
val unsafe_blit_string :
  src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** The same bytes as a string, which must not be changed afterwards. *)
val unsafe_to_string : bytes -> string

(** The same bytes, not copied. *)
val unsafe_of_string : string -> bytes

(** {1 Binary integers: [le] is low byte first, [be] high byte first, [ne] the same as [le]} *)

(** Reads an unsigned byte. *)
val get_uint8 : bytes -> int -> int

(** Stores an unsigned byte. *)
val set_uint8 : bytes -> int -> int -> unit

(** Reads a signed byte. *)
val get_int8 : bytes -> int -> int

(** Stores a signed byte. *)
val set_int8 : bytes -> int -> int -> unit

(** Reads 16 bits, unsigned. *)
val get_uint16_le : bytes -> int -> int

(** Reads 16 bits, unsigned. *)
val get_uint16_be : bytes -> int -> int

(** Reads 16 bits, unsigned. *)
val get_uint16_ne : bytes -> int -> int

(** Stores 16 bits, unsigned. *)
val set_uint16_le : bytes -> int -> int -> unit

(** Stores 16 bits, unsigned. *)
val set_uint16_be : bytes -> int -> int -> unit

(** Stores 16 bits, unsigned. *)
val set_uint16_ne : bytes -> int -> int -> unit

(** Reads 16 bits, signed. *)
val get_int16_le : bytes -> int -> int

(** Reads 16 bits, signed. *)
val get_int16_be : bytes -> int -> int

(** Reads 16 bits, signed. *)
val get_int16_ne : bytes -> int -> int

(** Stores 16 bits, signed. *)
val set_int16_le : bytes -> int -> int -> unit

(** Stores 16 bits, signed. *)
val set_int16_be : bytes -> int -> int -> unit

(** Stores 16 bits, signed. *)
val set_int16_ne : bytes -> int -> int -> unit

(** Reads 32 bits. *)
val get_int32_le : bytes -> int -> int32

(** Reads 32 bits. *)
val get_int32_be : bytes -> int -> int32

(** Reads 32 bits. *)
val get_int32_ne : bytes -> int -> int32

(** Stores 32 bits. *)
val set_int32_le : bytes -> int -> int32 -> unit

(** Stores 32 bits. *)
val set_int32_be : bytes -> int -> int32 -> unit

(** Stores 32 bits. *)
val set_int32_ne : bytes -> int -> int32 -> unit

(** Reads 64 bits. *)
val get_int64_le : bytes -> int -> int64

(** Reads 64 bits. *)
val get_int64_be : bytes -> int -> int64

(** Reads 64 bits. *)
val get_int64_ne : bytes -> int -> int64

(** Stores 64 bits. *)
val set_int64_le : bytes -> int -> int64 -> unit

(** Stores 64 bits. *)
val set_int64_be : bytes -> int -> int64 -> unit

(** Stores 64 bits. *)
val set_int64_ne : bytes -> int -> int64 -> unit
