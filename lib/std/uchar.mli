(** Unicode characters: the code points that are not surrogates. *)

(** A character. *)
type t

(** U+0000. *)
val min : t

(** U+10FFFF. *)
val max : t

(** The byte-order mark, U+FEFF. *)
val bom : t

(** The replacement character, U+FFFD. *)
val rep : t

(** The next character. Raises [Invalid_argument] on [max]. *)
val succ : t -> t

(** The previous character. Raises [Invalid_argument] on [min]. *)
val pred : t -> t

(** Whether a character has this number. *)
val is_valid : int -> bool

(** The character of this number, or raises [Invalid_argument]. *)
val of_int : int -> t

(** [of_int] for a number that must be valid. *)
val unsafe_of_int : int -> t

(** The character's number. *)
val to_int : t -> int

(** The character's number. *)
val hash : t -> int

(** Whether it is below 256. *)
val is_char : t -> bool

(** The character of a Latin-1 byte. *)
val of_char : char -> t

(** The Latin-1 byte, or raises [Invalid_argument]. *)
val to_char : t -> char

(** [to_char] for a character that must be below 256. *)
val unsafe_to_char : t -> char

(** Whether they are the same. *)
val equal : t -> t -> bool

(** The order of their numbers. *)
val compare : t -> t -> int
