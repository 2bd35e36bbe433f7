(** Complex numbers, as pairs of floats. *)

type t = { re : float; im : float }

val zero : t
val one : t

(** The square root of -1. *)
val i : t

val neg : t -> t

(** The same number with the sign of its imaginary part changed. *)
val conj : t -> t

val add : t -> t -> t
val sub : t -> t -> t
val mul : t -> t -> t

(** [inv z] is [div one z]. *)
val inv : t -> t

val div : t -> t -> t

(** The root whose real part is not negative. *)
val sqrt : t -> t

(** The square of [norm]. *)
val norm2 : t -> float

(** The distance from zero. *)
val norm : t -> float

(** The angle from the real axis, from -pi to pi. *)
val arg : t -> float

(** [polar norm arg] is the number with that norm and angle. *)
val polar : float -> float -> t

val exp : t -> t

(** The natural logarithm whose imaginary part lies from -pi to pi. *)
val log : t -> t

(** [pow z w] raises [z] to the power [w]. *)
val pow : t -> t -> t
