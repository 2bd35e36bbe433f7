(** Characters, which are bytes. *)

(** The type of characters. *)
type t = char

(** The byte's number. *)
val code : char -> int

(** The byte of this number. Raises [Invalid_argument] outside 0 to 255. *)
val chr : int -> char

(** [chr] for a number that must be valid. *)
val unsafe_chr : int -> char

(** The character as written between quotes in a program. *)
val escaped : char -> string

(** The small letter for A to Z. *)
val lowercase_ascii : char -> char

(** The capital for a to z. *)
val uppercase_ascii : char -> char

(** The small letter, taking the byte as Latin-1. *)
val lowercase : char -> char

(** The capital, taking the byte as Latin-1. *)
val uppercase : char -> char

(** The difference of the codes. *)
val compare : t -> t -> int

(** Whether they are the same. *)
val equal : t -> t -> bool
