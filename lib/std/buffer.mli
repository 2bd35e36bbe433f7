(** Text that grows at its end, in constant time per byte on average. A slice is a start and a
    length; a bad one raises [Invalid_argument]. *)

(** A buffer. *)
type t

(** An empty buffer with room for about this many bytes at first. *)
val create : int -> t

(** A copy of what it holds. *)
val contents : t -> string

(** A copy of what it holds. *)
val to_bytes : t -> bytes

(** A copy of the slice. *)
val sub : t -> int -> int -> string

(** Copies from a buffer and start to a target and start, so many bytes. *)
val blit : t -> int -> bytes -> int -> int -> unit

(** The byte at this index. *)
val nth : t -> int -> char

(** The number of bytes that it holds. *)
val length : t -> int

(** Empties it. *)
val clear : t -> unit

(** Empties it and gives back the room that it has gained. *)
val reset : t -> unit

(** Keeps only this many bytes. *)
val truncate : t -> int -> unit

(** Writes what it holds to the channel. *)
val output_buffer : out_channel -> t -> unit

(** {1 Adding} *)

(** Adds at the end. *)
val add_char : t -> char -> unit

(** Adds at the end. *)
val add_string : t -> string -> unit

(** Adds at the end. *)
val add_bytes : t -> bytes -> unit

(** Adds at the end. *)
val add_buffer : t -> t -> unit

(** Adds at the end. *)
val add_seq : t -> char Seq.t -> unit

(** Adds the slice. *)
val add_substring : t -> string -> int -> int -> unit

(** Adds the slice. *)
val add_subbytes : t -> bytes -> int -> int -> unit

(** Adds the character in UTF-8. *)
val add_utf_8_uchar : t -> Uchar.t -> unit

(** Adds the character in UTF-16, low byte first. *)
val add_utf_16le_uchar : t -> Uchar.t -> unit

(** Adds the character in UTF-16, high byte first. *)
val add_utf_16be_uchar : t -> Uchar.t -> unit

(** Adds the text with each [$name], [$(name)] or [${name}] replaced by the function's result. A
    backslash keeps a dollar as it is. *)
val add_substitute : t -> (string -> string) -> string -> unit

(** Adds so many bytes of the channel. If fewer come, adds those and raises [End_of_file]. *)
val add_channel : t -> in_channel -> int -> unit

(** {1 Sequences} *)

(** The bytes, on demand. *)
val to_seq : t -> char Seq.t

(** The indexes and bytes, on demand. *)
val to_seqi : t -> (int * char) Seq.t

(** A buffer with all the bytes of the sequence. *)
val of_seq : char Seq.t -> t

(** {1 Binary integers: [le] is low byte first, [be] high byte first, [ne] the same as [le]} *)

(** Adds an unsigned byte. *)
val add_uint8 : t -> int -> unit

(** Adds a signed byte. *)
val add_int8 : t -> int -> unit

(** Adds 16 bits, unsigned. *)
val add_uint16_le : t -> int -> unit

(** Adds 16 bits, unsigned. *)
val add_uint16_be : t -> int -> unit

(** Adds 16 bits, unsigned. *)
val add_uint16_ne : t -> int -> unit

(** Adds 16 bits, signed. *)
val add_int16_le : t -> int -> unit

(** Adds 16 bits, signed. *)
val add_int16_be : t -> int -> unit

(** Adds 16 bits, signed. *)
val add_int16_ne : t -> int -> unit

(** Adds 32 bits. *)
val add_int32_le : t -> int32 -> unit

(** Adds 32 bits. *)
val add_int32_be : t -> int32 -> unit

(** Adds 32 bits. *)
val add_int32_ne : t -> int32 -> unit

(** Adds 64 bits. *)
val add_int64_le : t -> int64 -> unit

(** Adds 64 bits. *)
val add_int64_be : t -> int64 -> unit

(** Adds 64 bits. *)
val add_int64_ne : t -> int64 -> unit
