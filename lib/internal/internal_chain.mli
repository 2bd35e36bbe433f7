(** Queues from which any element can be removed in constant time. An empty chain keeps no trace
    of what it held. *)

type 'a cell =
  | Nil
  | Cell of { item : 'a; mutable before : 'a cell; mutable after : 'a cell }
type 'a t = { mutable front : 'a cell; mutable back : 'a cell }

val create : unit -> 'a t
val add_last : 'a t -> 'a -> 'a cell
val add_first : 'a t -> 'a -> unit

(** Does nothing if the cell has been removed already. *)
val remove : 'a t -> 'a cell -> unit

val mem : 'a t -> 'a cell -> bool

(* Puts a removed cell back into a chain whose ranks increase. *)
val insert : ('a -> int) -> 'a t -> 'a cell -> unit
