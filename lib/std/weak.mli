(** Arrays of cells that may be empty. Unlike OCaml's, the collector never empties them, so a cell
    keeps its content alive. A bad index raises [Invalid_argument]. *)

(** An array of cells. *)
type 'a t

(** So many empty cells. *)
val create : int -> 'a t

(** The number of cells. *)
val length : 'a t -> int

(** Fills or empties a cell. *)
val set : 'a t -> int -> 'a option -> unit

(** The cell's content. *)
val get : 'a t -> int -> 'a option

(** A copy of the cell's content, whose parts are shared. *)
val get_copy : 'a t -> int -> 'a option

(** Whether the cell is full. *)
val check : 'a t -> int -> bool

(** Sets the cells of the slice with this start and length. *)
val fill : 'a t -> int -> int -> 'a option -> unit

(** Copies from a source and start to a target and start, so many cells. *)
val blit : 'a t -> int -> 'a t -> int -> int -> unit
