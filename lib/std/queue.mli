(** Mutable queues: the first element in is the first out. *)

(** A queue. *)
type 'a t

(** An element was asked of an empty queue. *)
exception Empty

(** A new empty queue. *)
val create : unit -> 'a t

(** Puts an element at the back. *)
val add : 'a -> 'a t -> unit

(** Puts an element at the back. *)
val push : 'a -> 'a t -> unit

(** Removes and gives the front element. Raises [Empty]. *)
val take : 'a t -> 'a

(** Removes and gives the front element. Raises [Empty]. *)
val pop : 'a t -> 'a

(** Removes and gives the front element, if any. *)
val take_opt : 'a t -> 'a option

(** The front element. Raises [Empty]. *)
val peek : 'a t -> 'a

(** The front element. Raises [Empty]. *)
val top : 'a t -> 'a

(** The front element, if any. *)
val peek_opt : 'a t -> 'a option

(** Removes all elements. *)
val clear : 'a t -> unit

(** A new queue with the same elements. *)
val copy : 'a t -> 'a t

(** Whether it has no element. *)
val is_empty : 'a t -> bool

(** The number of elements, in constant time. *)
val length : 'a t -> int

(** Calls the function on each element, front first. *)
val iter : ('a -> unit) -> 'a t -> unit

(** Passes a state through the elements, front first. *)
val fold : ('b -> 'a -> 'b) -> 'b -> 'a t -> 'b

(** Moves all of the first queue to the back of the second, in constant time. *)
val transfer : 'a t -> 'a t -> unit

(** The elements, front first, on demand. *)
val to_seq : 'a t -> 'a Seq.t

(** Adds each element of the sequence. *)
val add_seq : 'a t -> 'a Seq.t -> unit

(** A queue of the elements of the sequence. *)
val of_seq : 'a Seq.t -> 'a t
