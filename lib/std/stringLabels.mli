(** [String], with labels on the arguments. *)

(** The type of strings. *)
type t = string

(** The number of bytes. *)
val length : string -> int

(** The byte at this index. *)
val get : string -> int -> char

(** The same byte so many times. *)
val make : int -> char -> string

(** So many bytes, made from each index in turn. *)
val init : int -> f:(int -> char) -> string

(** No byte. *)
val empty : string

(** A new copy. *)
val copy : string -> string

(** A copy of the slice. *)
val sub : string -> pos:int -> len:int -> string

(** Joins the list, with the separator between neighbours. *)
val concat : sep:string -> string list -> string

(** One after the other. *)
val cat : string -> string -> string

(** Whether they have the same bytes. *)
val equal : t -> t -> bool

(** Dictionary order on bytes: -1, 0 or 1. *)
val compare : t -> t -> int

(** Whether it begins with the prefix. *)
val starts_with : prefix:string -> string -> bool

(** Whether it finishes with the suffix. *)
val ends_with : suffix:string -> string -> bool

(** The parts between the separators, empty ones too. *)
val split_on_char : sep:char -> string -> string list

(** Drops spaces, tabs, form feeds and line ends from both ends. *)
val trim : string -> string

(** The text as written between double quotes in a program. *)
val escaped : string -> string

(** Makes a to z capital. *)
val uppercase_ascii : string -> string

(** Makes A to Z small. *)
val lowercase_ascii : string -> string

(** Makes the first byte capital, if it is from a to z. *)
val capitalize_ascii : string -> string

(** Makes the first byte small, if it is from A to Z. *)
val uncapitalize_ascii : string -> string

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val uppercase : string -> string

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val lowercase : string -> string

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val capitalize : string -> string

(** Like the [_ascii] function, but taking the bytes as Latin-1. *)
val uncapitalize : string -> string

(** {1 Visiting} *)

(** Calls the function on each byte. *)
val iter : f:(char -> unit) -> string -> unit

(** Calls the function on each index and byte. *)
val iteri : f:(int -> char -> unit) -> string -> unit

(** The function's results. *)
val map : f:(char -> char) -> string -> string

(** The function's results on each index and byte. *)
val mapi : f:(int -> char -> char) -> string -> string

(** Passes a state through the bytes. *)
val fold_left : f:('a -> char -> 'a) -> init:'a -> string -> 'a

(** Passes a state through the bytes, from last to first. *)
val fold_right : f:(char -> 'a -> 'a) -> string -> init:'a -> 'a

(** Whether every byte passes the test. *)
val for_all : f:(char -> bool) -> string -> bool

(** Whether some byte passes the test. *)
val exists : f:(char -> bool) -> string -> bool

(** The bytes, on demand. *)
val to_seq : t -> char Seq.t

(** The indexes and bytes, on demand. *)
val to_seqi : t -> (int * char) Seq.t

(** All the bytes of the sequence. *)
val of_seq : char Seq.t -> t

(** {1 Searching} *)

(** The first index of the byte. Raises [Not_found]. *)
val index : string -> char -> int

(** The first index of the byte, if any. *)
val index_opt : string -> char -> int option

(** The last index of the byte. Raises [Not_found]. *)
val rindex : string -> char -> int

(** The last index of the byte, if any. *)
val rindex_opt : string -> char -> int option

(** [index], from this index on. *)
val index_from : string -> int -> char -> int

(** [index_opt], from this index on. *)
val index_from_opt : string -> int -> char -> int option

(** [rindex], up to this index. *)
val rindex_from : string -> int -> char -> int

(** [rindex_opt], up to this index. *)
val rindex_from_opt : string -> int -> char -> int option

(** Whether the byte occurs. *)
val contains : string -> char -> bool

(** Whether the byte occurs from this index on. *)
val contains_from : string -> int -> char -> bool

(** Whether the byte occurs up to this index. *)
val rcontains_from : string -> int -> char -> bool

(** {1 With [bytes]} *)

(** A copy as a string. *)
val of_bytes : bytes -> string

(** A copy that can be changed. *)
val to_bytes : string -> bytes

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
  src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** Copies from a source and start to a target and start, so many bytes. *)
val unsafe_blit :
  src:string -> src_pos:int -> dst:bytes -> dst_pos:int -> len:int -> unit

(** [get] for an index that must be valid. *)
val unsafe_get : string -> int -> char

(** [set] for an index that must be valid. *)
val unsafe_set : bytes -> int -> char -> unit

(** {1 Binary integers: [le] is low byte first, [be] high byte first, [ne] the same as [le]} *)

(** Reads an unsigned byte. *)
val get_uint8 : string -> int -> int

(** Reads a signed byte. *)
val get_int8 : string -> int -> int

(** Reads 16 bits, unsigned. *)
val get_uint16_le : string -> int -> int

(** Reads 16 bits, unsigned. *)
val get_uint16_be : string -> int -> int

(** Reads 16 bits, unsigned. *)
val get_uint16_ne : string -> int -> int

(** Reads 16 bits, signed. *)
val get_int16_le : string -> int -> int

(** Reads 16 bits, signed. *)
val get_int16_be : string -> int -> int

(** Reads 16 bits, signed. *)
val get_int16_ne : string -> int -> int

(** Reads 32 bits. *)
val get_int32_le : string -> int -> int32

(** Reads 32 bits. *)
val get_int32_be : string -> int -> int32

(** Reads 32 bits. *)
val get_int32_ne : string -> int -> int32

(** Reads 64 bits. *)
val get_int64_le : string -> int -> int64

(** Reads 64 bits. *)
val get_int64_be : string -> int -> int64

(** Reads 64 bits. *)
val get_int64_ne : string -> int -> int64
