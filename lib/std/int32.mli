(** Integers of 32 bits, written like [0l], which wrap around. *)

(** Their type. *)
type t = int32

(** 0. *)
val zero : int32

(** 1. *)
val one : int32

(** -1. *)
val minus_one : int32

(** The greatest. *)
val max_int : int32

(** The least. *)
val min_int : int32

(** The opposite. *)
val neg : int32 -> int32

(** Sum. *)
val add : int32 -> int32 -> int32

(** Difference. *)
val sub : int32 -> int32 -> int32

(** Product. *)
val mul : int32 -> int32 -> int32

(** Quotient, rounded towards zero. Raises [Division_by_zero]. *)
val div : int32 -> int32 -> int32

(** Remainder, with the sign of the dividend. Raises [Division_by_zero]. *)
val rem : int32 -> int32 -> int32

(** One more. *)
val succ : int32 -> int32

(** One less. *)
val pred : int32 -> int32

(** The number without its sign. *)
val abs : int32 -> int32

(** The bits set in both. *)
val logand : int32 -> int32 -> int32

(** The bits set in either. *)
val logor : int32 -> int32 -> int32

(** The bits set in just one. *)
val logxor : int32 -> int32 -> int32

(** Flips every bit. *)
val lognot : int32 -> int32

(** Shifts left. *)
val shift_left : int32 -> int -> int32

(** Shifts right, keeping the sign. *)
val shift_right : int32 -> int -> int32

(** Shifts right, bringing in zeros. *)
val shift_right_logical : int32 -> int -> int32

(** Whether they are the same. *)
val equal : t -> t -> bool

(** Their order: -1, 0 or 1. *)
val compare : t -> t -> int

(** The smaller. *)
val min : t -> t -> t

(** The greater. *)
val max : t -> t -> t

(** The nearest float. *)
val to_float : int32 -> float

(** Drops the fractional part. *)
val of_float : float -> int32

(** The number in decimal. *)
val to_string : int32 -> string

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_div : int32 -> int32 -> int32

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_rem : int32 -> int32 -> int32

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_compare : t -> t -> int

(** The integer, wrapped if it does not fit. *)
val of_int : int -> int32

(** The number as an [int], wrapped if it does not fit. *)
val to_int : int32 -> int

(** The number taken as unsigned, if it fits an [int]. *)
val unsigned_to_int : int32 -> int option

(** Reads an integer written as in a program, or raises [Failure]. *)
val of_string : string -> int32

(** Reads an integer written as in a program. *)
val of_string_opt : string -> int32 option

(** The number as one [Printf] directive shows it. *)
val format : string -> int32 -> string

(** The bits of the nearest single-precision float. *)
val bits_of_float : float -> int32

(** The single-precision float with these bits. *)
val float_of_bits : int32 -> float
