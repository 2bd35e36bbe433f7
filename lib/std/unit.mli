(** The type with one value, fit to be a functor's argument. *)

(** The type of [()]. *)
type t = unit

(** Always true. *)
val equal : t -> t -> bool

(** Always 0. *)
val compare : t -> t -> int

(** ["()"]. *)
val to_string : t -> string
