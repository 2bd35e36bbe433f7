(** Truth values. *)

(** The type of booleans. *)
type t = bool

(** Negation. *)
val not : bool -> bool

(** "And". *)
val ( && ) : bool -> bool -> bool

(** "Or". *)
val ( || ) : bool -> bool -> bool

(** Whether they are the same. *)
val equal : bool -> bool -> bool

(** An order in which [false] comes first. *)
val compare : bool -> bool -> int

(** 0 for [false], 1 for [true]. *)
val to_int : bool -> int

(** 0 for [false], 1 for [true]. *)
val to_float : bool -> float

(** ["true"] or ["false"]. *)
val to_string : bool -> string
