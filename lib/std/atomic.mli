(** Cells for code written with threads in mind. Branches never interrupt one another, so these are
    plain references. *)

(** A cell. *)
type 'a t

(** A new cell. *)
val make : 'a -> 'a t

(** What it holds. *)
val get : 'a t -> 'a

(** Stores into it. *)
val set : 'a t -> 'a -> unit

(** Stores into it and gives what it held. *)
val exchange : 'a t -> 'a -> 'a

(** Stores the second value if it holds the first ([==]), and says whether it did. *)
val compare_and_set : 'a t -> 'a -> 'a -> bool

(** Adds to it and gives what it held. *)
val fetch_and_add : int t -> int -> int

(** Adds one. *)
val incr : int t -> unit

(** Takes one. *)
val decr : int t -> unit
