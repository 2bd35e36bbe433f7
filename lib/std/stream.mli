(** Sources of elements that are used up as they are read, with look-ahead. *)

(** A stream. *)
type 'a t

(** The stream does not start as expected. *)
exception Failure

(** For parsers: the stream started as expected but went on otherwise. *)
exception Error of string

(** The function's results on 0, 1, 2 and so on, up to the first [None]. *)
val from : (int -> 'a option) -> 'a t

(** The list's elements. *)
val of_list : 'a list -> 'a t

(** Its characters. *)
val of_string : string -> char t

(** Its characters. *)
val of_bytes : bytes -> char t

(** Its characters. *)
val of_channel : in_channel -> char t

(** Removes each element and calls the function on it. *)
val iter : ('a -> unit) -> 'a t -> unit

(** Removes and gives the first element. Raises [Failure] at the end. *)
val next : 'a t -> 'a

(** Raises [Failure] unless the stream is at its end. *)
val empty : 'a t -> unit

(** The first element, if any, which stays. *)
val peek : 'a t -> 'a option

(** Up to so many first elements, which stay. *)
val npeek : int -> 'a t -> 'a list

(** Removes the first element. *)
val junk : 'a t -> unit

(** How many elements were removed. *)
val count : 'a t -> int
