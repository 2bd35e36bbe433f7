(** Sequences, whose elements are computed each time they are asked for. *)

(** A sequence is a function that gives its first element and the rest. *)
type 'a t = unit -> 'a node

and 'a node = Nil | Cons of 'a * 'a t

(** No element. *)
val empty : 'a t

(** Just this element. *)
val return : 'a -> 'a t

(** Puts an element in front. *)
val cons : 'a -> 'a t -> 'a t

(** One sequence after the other. *)
val append : 'a t -> 'a t -> 'a t

(** The function's results. *)
val map : ('a -> 'b) -> 'a t -> 'b t

(** The elements that pass the test. *)
val filter : ('a -> bool) -> 'a t -> 'a t

(** The contents of the results that are not [None]. *)
val filter_map : ('a -> 'b option) -> 'a t -> 'b t

(** The sequences end to end. *)
val concat : 'a t t -> 'a t

(** The function's results, end to end. *)
val flat_map : ('a -> 'b t) -> 'a t -> 'b t

(** The function's results, end to end. *)
val concat_map : ('a -> 'b t) -> 'a t -> 'b t

(** Passes a state through all the elements, now. *)
val fold_left : ('a -> 'b -> 'a) -> 'a -> 'b t -> 'a

(** Calls the function on all the elements, now. *)
val iter : ('a -> unit) -> 'a t -> unit

(** The elements that a step function gives from a first state, until it gives [None]. *)
val unfold : ('b -> ('a * 'b) option) -> 'b -> 'a t
