(** Integers of 63 bits, which wrap around. *)

(** The type of integers. *)
type t = int

(** 0. *)
val zero : int

(** 1. *)
val one : int

(** -1. *)
val minus_one : int

(** The greatest. *)
val max_int : int

(** The least. *)
val min_int : int

(** The opposite. *)
val neg : int -> int

(** Sum. *)
val add : int -> int -> int

(** Difference. *)
val sub : int -> int -> int

(** Product. *)
val mul : int -> int -> int

(** Quotient, rounded towards zero. Raises [Division_by_zero]. *)
val div : int -> int -> int

(** Remainder, with the sign of the dividend. Raises [Division_by_zero]. *)
val rem : int -> int -> int

(** One more. *)
val succ : int -> int

(** One less. *)
val pred : int -> int

(** The number without its sign. *)
val abs : int -> int

(** The bits set in both. *)
val logand : int -> int -> int

(** The bits set in either. *)
val logor : int -> int -> int

(** The bits set in just one. *)
val logxor : int -> int -> int

(** Flips every bit. *)
val lognot : int -> int

(** Shifts left. *)
val shift_left : int -> int -> int

(** Shifts right, keeping the sign. *)
val shift_right : int -> int -> int

(** Shifts right, bringing in zeros. *)
val shift_right_logical : int -> int -> int

(** Whether they are the same. *)
val equal : int -> int -> bool

(** Their order: -1, 0 or 1. *)
val compare : int -> int -> int

(** The smaller. *)
val min : int -> int -> int

(** The greater. *)
val max : int -> int -> int

(** The nearest float. *)
val to_float : int -> float

(** Drops the fractional part. *)
val of_float : float -> int

(** The number in decimal. *)
val to_string : int -> string
