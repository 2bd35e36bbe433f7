(** Mutable stacks: the last element in is the first out. *)

(** A stack. *)
type 'a t

(** An element was asked of an empty stack. *)
exception Empty

(** A new empty stack. *)
val create : unit -> 'a t

(** Puts an element on top. *)
val push : 'a -> 'a t -> unit

(** Removes and gives the top element. Raises [Empty]. *)
val pop : 'a t -> 'a

(** Removes and gives the top element, if any. *)
val pop_opt : 'a t -> 'a option

(** The top element. Raises [Empty]. *)
val top : 'a t -> 'a

(** The top element, if any. *)
val top_opt : 'a t -> 'a option

(** Removes all elements. *)
val clear : 'a t -> unit

(** A new stack with the same elements. *)
val copy : 'a t -> 'a t

(** Whether it has no element. *)
val is_empty : 'a t -> bool

(** The number of elements, in constant time. *)
val length : 'a t -> int

(** Calls the function on each element, from the top down. *)
val iter : ('a -> unit) -> 'a t -> unit

(** Passes a state through the elements, from the top down. *)
val fold : ('b -> 'a -> 'b) -> 'b -> 'a t -> 'b

(** The present elements, from the top down. *)
val to_seq : 'a t -> 'a Seq.t

(** Pushes each element of the sequence. *)
val add_seq : 'a t -> 'a Seq.t -> unit

(** A stack onto which each element was pushed. *)
val of_seq : 'a Seq.t -> 'a t
