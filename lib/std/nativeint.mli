(** Integers of 64 bits, written like [0n], which wrap around. *)

(** Their type. *)
type t = nativeint

(** 0. *)
val zero : nativeint

(** 1. *)
val one : nativeint

(** -1. *)
val minus_one : nativeint

(** The greatest. *)
val max_int : nativeint

(** The least. *)
val min_int : nativeint

(** The opposite. *)
val neg : nativeint -> nativeint

(** Sum. *)
val add : nativeint -> nativeint -> nativeint

(** Difference. *)
val sub : nativeint -> nativeint -> nativeint

(** Product. *)
val mul : nativeint -> nativeint -> nativeint

(** Quotient, rounded towards zero. Raises [Division_by_zero]. *)
val div : nativeint -> nativeint -> nativeint

(** Remainder, with the sign of the dividend. Raises [Division_by_zero]. *)
val rem : nativeint -> nativeint -> nativeint

(** One more. *)
val succ : nativeint -> nativeint

(** One less. *)
val pred : nativeint -> nativeint

(** The number without its sign. *)
val abs : nativeint -> nativeint

(** The bits set in both. *)
val logand : nativeint -> nativeint -> nativeint

(** The bits set in either. *)
val logor : nativeint -> nativeint -> nativeint

(** The bits set in just one. *)
val logxor : nativeint -> nativeint -> nativeint

(** Flips every bit. *)
val lognot : nativeint -> nativeint

(** Shifts left. *)
val shift_left : nativeint -> int -> nativeint

(** Shifts right, keeping the sign. *)
val shift_right : nativeint -> int -> nativeint

(** Shifts right, bringing in zeros. *)
val shift_right_logical : nativeint -> int -> nativeint

(** Whether they are the same. *)
val equal : t -> t -> bool

(** Their order: -1, 0 or 1. *)
val compare : t -> t -> int

(** The smaller. *)
val min : t -> t -> t

(** The greater. *)
val max : t -> t -> t

(** The nearest float. *)
val to_float : nativeint -> float

(** Drops the fractional part. *)
val of_float : float -> nativeint

(** The number in decimal. *)
val to_string : nativeint -> string

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_div : nativeint -> nativeint -> nativeint

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_rem : nativeint -> nativeint -> nativeint

(** Like the signed function, taking the operands as unsigned. *)
val unsigned_compare : t -> t -> int

(** The integer, wrapped if it does not fit. *)
val of_int : int -> nativeint

(** The number as an [int], wrapped if it does not fit. *)
val to_int : nativeint -> int

(** The number taken as unsigned, if it fits an [int]. *)
val unsigned_to_int : nativeint -> int option

(** Reads an integer written as in a program, or raises [Failure]. *)
val of_string : string -> nativeint

(** Reads an integer written as in a program. *)
val of_string_opt : string -> nativeint option

(** The number as one [Printf] directive shows it. *)
val format : string -> nativeint -> string

(** 64. *)
val size : int

(** The same number. *)
val of_int32 : int32 -> nativeint

(** The low 32 bits. *)
val to_int32 : nativeint -> int32
