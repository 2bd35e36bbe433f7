(** Data as bytes, in OCaml's format, with sharing and cycles kept. Functions, processes and signals
    raise [Invalid_argument]. Nothing checks that data is read at the type it was written at. *)

(** [No_sharing] writes a shared part each time it is met. The others change nothing. *)
type extern_flags = No_sharing | Closures | Compat_32

(** Writes the value. *)
val to_channel : out_channel -> 'a -> extern_flags list -> unit

(** The value as bytes. *)
val to_bytes : 'a -> extern_flags list -> bytes

(** The value as bytes. *)
val to_string : 'a -> extern_flags list -> string

(** Writes the value into the slice with this start and length, and gives its size. Raises [Failure]
    if it does not fit. *)
val to_buffer : bytes -> int -> int -> 'a -> extern_flags list -> int

(** Reads the next value. Raises [End_of_file]. *)
val from_channel : in_channel -> 'a

(** Reads the value at this offset. *)
val from_bytes : bytes -> int -> 'a

(** Reads the value at this offset. *)
val from_string : string -> int -> 'a

(** The bytes needed to know a value's size. *)
val header_size : int

(** The size, header apart, of the value at this offset. *)
val data_size : bytes -> int -> int

(** The whole size of the value at this offset. *)
val total_size : bytes -> int -> int
