(** Sorting with a test such as [( <= )], for older programs. New ones use [List.sort]. *)

(** The elements in order. *)
val list : ('a -> 'a -> bool) -> 'a list -> 'a list

(** Sorts in place. *)
val array : ('a -> 'a -> bool) -> 'a array -> unit

(** Joins two sorted lists into one. *)
val merge : ('a -> 'a -> bool) -> 'a list -> 'a list -> 'a list
