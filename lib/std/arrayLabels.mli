(** [Array], with labels on the arguments. *)

(** The type of arrays. *)
type 'a t = 'a array

(** The number of elements. *)
val length : 'a array -> int

(** The element at this index, also written [a.(i)]. *)
val get : 'a array -> int -> 'a

(** Stores at this index, also written [a.(i) <- x]. *)
val set : 'a array -> int -> 'a -> unit

(** An array of this length with the same value everywhere. *)
val make : int -> 'a -> 'a array

(** An array of this length with the same value everywhere. *)
val create : int -> 'a -> 'a array

(** An array of this many floats, for the caller to fill. *)
val create_float : int -> float array

(** An array of this many floats, for the caller to fill. *)
val make_float : int -> float array

(** An array of this length, made from each index in turn. *)
val init : int -> f:(int -> 'a) -> 'a array

(** So many separate rows of so many columns, with the same value everywhere. *)
val make_matrix : dimx:int -> dimy:int -> 'a -> 'a array array

(** So many separate rows of so many columns, with the same value everywhere. *)
val create_matrix : dimx:int -> dimy:int -> 'a -> 'a array array

(** A new array: one after the other. *)
val append : 'a array -> 'a array -> 'a array

(** A new array: all of them end to end. *)
val concat : 'a array list -> 'a array

(** A copy of the slice. *)
val sub : 'a array -> pos:int -> len:int -> 'a array

(** A new array with the same elements. *)
val copy : 'a array -> 'a array

(** Stores the value throughout the slice. *)
val fill : 'a array -> pos:int -> len:int -> 'a -> unit

(** Copies from a source and start to a target and start, so many elements. The two may overlap. *)
val blit :
  src:'a array -> src_pos:int -> dst:'a array -> dst_pos:int -> len:int -> unit

(** The elements as a list. *)
val to_list : 'a array -> 'a list

(** The list's elements as an array. *)
val of_list : 'a list -> 'a array

(** {1 Visiting} *)

(** Calls the function on each element. *)
val iter : f:('a -> unit) -> 'a array -> unit

(** Calls the function on each index and element. *)
val iteri : f:(int -> 'a -> unit) -> 'a array -> unit

(** The function's results. *)
val map : f:('a -> 'b) -> 'a array -> 'b array

(** The function's results on each index and element. *)
val mapi : f:(int -> 'a -> 'b) -> 'a array -> 'b array

(** Passes a state through the elements. *)
val fold_left : f:('a -> 'b -> 'a) -> init:'a -> 'b array -> 'a

(** Maps while passing a state along; gives the last state too. *)
val fold_left_map :
  f:('a -> 'b -> 'a * 'c) -> init:'a -> 'b array -> 'a * 'c array

(** Passes a state through the elements, from last to first. *)
val fold_right : f:('b -> 'a -> 'a) -> 'b array -> init:'a -> 'a

(** [iter] over two arrays in step. *)
val iter2 : f:('a -> 'b -> unit) -> 'a array -> 'b array -> unit

(** [map] over two arrays in step. *)
val map2 : f:('a -> 'b -> 'c) -> 'a array -> 'b array -> 'c array

(** The left parts and the right parts. *)
val split : ('a * 'b) array -> 'a array * 'b array

(** Pairs the elements at each index. *)
val combine : 'a array -> 'b array -> ('a * 'b) array

(** {1 Searching} *)

(** Whether every element passes the test. *)
val for_all : f:('a -> bool) -> 'a array -> bool

(** Whether some element passes the test. *)
val exists : f:('a -> bool) -> 'a array -> bool

(** [for_all] over two arrays in step. *)
val for_all2 : f:('a -> 'b -> bool) -> 'a array -> 'b array -> bool

(** [exists] over two arrays in step. *)
val exists2 : f:('a -> 'b -> bool) -> 'a array -> 'b array -> bool

(** Whether some element equals the value. *)
val mem : 'a -> set:'a array -> bool

(** Whether some element is the very same object. *)
val memq : 'a -> set:'a array -> bool

(** The first element that passes, if any. *)
val find_opt : f:('a -> bool) -> 'a array -> 'a option

(** The first result that is not [None]. *)
val find_map : f:('a -> 'b option) -> 'a array -> 'b option

(** {1 Sorting} *)

(** Sorts in place with no extra memory; equal elements may change order. *)
val sort : cmp:('a -> 'a -> int) -> 'a array -> unit

(** Sorts in place; equal elements keep their order. *)
val stable_sort : cmp:('a -> 'a -> int) -> 'a array -> unit

(** Sorts in place; equal elements keep their order. *)
val fast_sort : cmp:('a -> 'a -> int) -> 'a array -> unit

(** {1 Sequences} *)

(** The elements, on demand. *)
val to_seq : 'a array -> 'a Seq.t

(** The indexes and elements, on demand. *)
val to_seqi : 'a array -> (int * 'a) Seq.t

(** All the elements of the sequence. *)
val of_seq : 'a Seq.t -> 'a array

(** {1 Without checks} *)

(** [get] for an index that must be valid. *)
val unsafe_get : 'a array -> int -> 'a

(** [set] for an index that must be valid. *)
val unsafe_set : 'a array -> int -> 'a -> unit
