(** MD5 fingerprints. They tell accidental changes, not deliberate ones. *)

(** A fingerprint: 16 bytes. *)
type t = string

(** An order on fingerprints. *)
val compare : t -> t -> int

(** Whether they are the same. *)
val equal : t -> t -> bool

(** The fingerprint of the text. *)
val string : string -> t

(** The fingerprint of the text. *)
val bytes : bytes -> t

(** The fingerprint of the slice with this start and length. *)
val substring : string -> int -> int -> t

(** The fingerprint of the slice with this start and length. *)
val subbytes : bytes -> int -> int -> t

(** The fingerprint of the next so many bytes, or of all if the count is negative. *)
val channel : in_channel -> int -> t

(** The fingerprint of the file's contents. *)
val file : string -> t

(** Writes the 16 bytes. *)
val output : out_channel -> t -> unit

(** Reads 16 bytes. *)
val input : in_channel -> t

(** The fingerprint as 32 hexadecimal digits. *)
val to_hex : t -> string

(** Reads 32 hexadecimal digits, or raises [Invalid_argument]. *)
val from_hex : string -> t
