(** Items to be gone through by their ranks. It is far less code to compile than [List.sort]. *)

type 'a t

val empty : 'a t
val is_empty : 'a t -> bool
val add : int -> 'a -> 'a t -> 'a t

(** From the highest rank down. *)
val iter : ('a -> unit) -> 'a t -> unit
