(** Integers of 64 bits, written like [0L], which wrap around. *)

(** Their type. *)
type t = int64

(** 0. *)
val zero : int64

(** 1. *)
val one : int64

(** -1. *)
val minus_one : int64

(** The greatest. *)
val max_int : int64

(** The least. *)
val min_int : int64

(** The opposite. *)
val neg : int64 -> int64

(** Sum. *)
val add : int64 -> int64 -> int64

(** Difference. *)
val sub : int64 -> int64 -> int64

(** Product. *)
val mul : int64 -> int64 -> int64

(** Quotient, rounded towards zero. Raises [Division_by_zero]. *)
val div : int64 -> int64 -> int64

(** Remainder, with the sign of the dividend. Raises [Division_by_zero]. *)
val rem : int64 -> int64 -> int64

(** One more. *)
val succ : int64 -> int64

(** One less. *)
val pred : int64 -> int64

(** The number without its sign. *)
val abs : int64 -> int64

(** The bits set in both. *)
val logand : int64 -> int64 -> int64

(** The bits set in either. *)
val logor : int64 -> int64 -> int64

(** The bits set in just one. *)
val logxor : int64 -> int64 -> int64

(** Flips every bit. *)
val lognot : int64 -> int64

(** Shifts left. *)
val shift_left : int64 -> int -> int64

(** Shifts right, keeping the sign. *)
val shift_right : int64 -> int -> int64

(** Shifts right, bringing in zeros. *)
val shift_right_logical : int64 -> int -> int64

(** Whether they are the same. *)
val equal : t -> t -> bool

(** Their order: -1, 0 or 1. *)
val compare : t -> t -> int

(** The smaller. *)
val min : t -> t -> t

(** The greater. *)
val max : t -> t -> t

(** The nearest float. *)
val to_float : int64 -> float

(** Drops the fractional part. *)
val of_float : float -> int64

(** The number in decimal. *)
val to_string : int64 -> string

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_div : int64 -> int64 -> int64

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_rem : int64 -> int64 -> int64

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_compare : t -> t -> int

(** The integer, wrapped if it does not fit. *)
val of_int : int -> int64

(** The number as an [int], wrapped if it does not fit. *)
val to_int : int64 -> int

(** The number taken as unsigned, if it fits an [int]. *)
val unsigned_to_int : int64 -> int option

(** Reads an integer written as in a program, or raises [Failure]. *)
val of_string : string -> int64

(** Reads an integer written as in a program. *)
val of_string_opt : string -> int64 option

(** The number as one [Printf] directive shows it. *)
val format : string -> int64 -> string

(** The bits of the float. *)
val bits_of_float : float -> int64

(** The float with these bits. *)
val float_of_bits : int64 -> float

(** The same number. *)
val of_int32 : int32 -> int64

(** The same number. *)
val of_nativeint : nativeint -> int64

(** The same number. *)
val to_nativeint : int64 -> nativeint

(** The low 32 bits. *)
val to_int32 : int64 -> int32
