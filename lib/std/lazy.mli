(** Computations that run at most once, when first needed. [lazy e] makes one. *)

(** A suspended computation. *)
type 'a t = 'a lazy_t

(** A computation needed its own result. *)
exception Undefined

(** The result. If the computation raised, raises the same again. *)
val force : 'a t -> 'a

(** The result. If the computation raised, raises the same again. *)
val force_val : 'a t -> 'a

(** Whether it has run and given a result. *)
val is_val : 'a t -> bool

(** Whether it has run and given a result. *)
val lazy_is_val : 'a t -> bool

(** One that already has this result. *)
val from_val : 'a -> 'a t

(** One that already has this result. *)
val lazy_from_val : 'a -> 'a t

(** One that will call this function. *)
val from_fun : (unit -> 'a) -> 'a t

(** One that will call this function. *)
val lazy_from_fun : (unit -> 'a) -> 'a t

(** One that will force this one and apply the function. *)
val map : ('a -> 'b) -> 'a t -> 'b t

(** Like [map], but applies the function now if the result is there. *)
val map_val : ('a -> 'b) -> 'a t -> 'b t
