(** [List], with labels on the arguments. *)

(** The type of lists. *)
type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

(** The number of elements. *)
val length : 'a list -> int

(** Compares the lengths, going no further than the shorter list. *)
val compare_lengths : 'a list -> 'b list -> int

(** Compares the length with a number, going no further than needed. *)
val compare_length_with : 'a list -> len:int -> int

(** Puts an element in front. *)
val cons : 'a -> 'a list -> 'a list

(** The first element. Raises [Failure] if there is none. *)
val hd : 'a list -> 'a

(** All but the first element. Raises [Failure] if there is none. *)
val tl : 'a list -> 'a list

(** The element at this index, from 0. Raises [Failure] past the end. *)
val nth : 'a list -> int -> 'a

(** The element at this index, from 0, if the list is long enough. *)
val nth_opt : 'a list -> int -> 'a option

(** The elements in the opposite order. *)
val rev : 'a list -> 'a list

(** A list of this length, made from each index. *)
val init : len:int -> f:(int -> 'a) -> 'a list

(** One list after the other. *)
val append : 'a list -> 'a list -> 'a list

(** The first list reversed, then the second. *)
val rev_append : 'a list -> 'a list -> 'a list

(** The lists end to end. *)
val concat : 'a list list -> 'a list

(** The lists end to end. *)
val flatten : 'a list list -> 'a list

(** Whether the lists are as long and agree at each place. *)
val equal : eq:('a -> 'a -> bool) -> 'a list -> 'a list -> bool

(** Dictionary order, from an order on elements. *)
val compare : cmp:('a -> 'a -> int) -> 'a list -> 'a list -> int

(** {1 Visiting} *)

(** Calls the function on each element. *)
val iter : f:('a -> unit) -> 'a list -> unit

(** Calls the function on each index and element. *)
val iteri : f:(int -> 'a -> unit) -> 'a list -> unit

(** The function's results. *)
val map : f:('a -> 'b) -> 'a list -> 'b list

(** The function's results on each index and element. *)
val mapi : f:(int -> 'a -> 'b) -> 'a list -> 'b list

(** The function's results, last first. *)
val rev_map : f:('a -> 'b) -> 'a list -> 'b list

(** The contents of the results that are not [None]. *)
val filter_map : f:('a -> 'b option) -> 'a list -> 'b list

(** The function's results, end to end. *)
val concat_map : f:('a -> 'b list) -> 'a list -> 'b list

(** Maps while passing a state along; gives the last state too. *)
val fold_left_map :
  f:('a -> 'b -> 'a * 'c) -> init:'a -> 'b list -> 'a * 'c list

(** Passes a state through the elements. *)
val fold_left : f:('a -> 'b -> 'a) -> init:'a -> 'b list -> 'a

(** Passes a state through the elements, from last to first. *)
val fold_right : f:('a -> 'b -> 'b) -> 'a list -> init:'b -> 'b

(** [iter] over two lists in step. *)
val iter2 : f:('a -> 'b -> unit) -> 'a list -> 'b list -> unit

(** [map] over two lists in step. *)
val map2 : f:('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list

(** [rev_map] over two lists in step. *)
val rev_map2 : f:('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list

(** [fold_left] over two lists in step. *)
val fold_left2 : f:('a -> 'b -> 'c -> 'a) -> init:'a -> 'b list -> 'c list -> 'a

(** [fold_right] over two lists in step. *)
val fold_right2 :
  f:('a -> 'b -> 'c -> 'c) -> 'a list -> 'b list -> init:'c -> 'c

(** {1 Searching} *)

(** Whether every element passes the test. *)
val for_all : f:('a -> bool) -> 'a list -> bool

(** Whether some element passes the test. *)
val exists : f:('a -> bool) -> 'a list -> bool

(** [for_all] over two lists in step. *)
val for_all2 : f:('a -> 'b -> bool) -> 'a list -> 'b list -> bool

(** [exists] over two lists in step. *)
val exists2 : f:('a -> 'b -> bool) -> 'a list -> 'b list -> bool

(** Whether some element equals the value. *)
val mem : 'a -> set:'a list -> bool

(** Whether some element is the very same object. *)
val memq : 'a -> set:'a list -> bool

(** The first element that passes. Raises [Not_found]. *)
val find : f:('a -> bool) -> 'a list -> 'a

(** The first element that passes, if any. *)
val find_opt : f:('a -> bool) -> 'a list -> 'a option

(** The first result that is not [None]. *)
val find_map : f:('a -> 'b option) -> 'a list -> 'b option

(** The elements that pass. *)
val filter : f:('a -> bool) -> 'a list -> 'a list

(** The elements that pass. *)
val find_all : f:('a -> bool) -> 'a list -> 'a list

(** The elements that pass a test on index and element. *)
val filteri : f:(int -> 'a -> bool) -> 'a list -> 'a list

(** The elements that pass, and the others. *)
val partition : f:('a -> bool) -> 'a list -> 'a list * 'a list

(** The [Left] results and the [Right] results. *)
val partition_map : f:('a -> ('b, 'c) Either.t) -> 'a list -> 'b list * 'c list

(** {1 Lists of pairs} *)

(** The value of the first pair with this key. Raises [Not_found]. *)
val assoc : 'a -> ('a * 'b) list -> 'b

(** The value of the first pair with this key, if any. *)
val assoc_opt : 'a -> ('a * 'b) list -> 'b option

(** [assoc], comparing keys with [==]. *)
val assq : 'a -> ('a * 'b) list -> 'b

(** [assoc_opt], comparing keys with [==]. *)
val assq_opt : 'a -> ('a * 'b) list -> 'b option

(** Whether a pair has this key. *)
val mem_assoc : 'a -> map:('a * 'b) list -> bool

(** [mem_assoc], comparing keys with [==]. *)
val mem_assq : 'a -> map:('a * 'b) list -> bool

(** Drops the first pair with this key. *)
val remove_assoc : 'a -> ('a * 'b) list -> ('a * 'b) list

(** [remove_assoc], comparing keys with [==]. *)
val remove_assq : 'a -> ('a * 'b) list -> ('a * 'b) list

(** The left parts and the right parts. *)
val split : ('a * 'b) list -> 'a list * 'b list

(** Pairs the elements at each place. *)
val combine : 'a list -> 'b list -> ('a * 'b) list

(** {1 Sorting} *)

(** The elements in increasing order; equal ones keep their order. *)
val sort : cmp:('a -> 'a -> int) -> 'a list -> 'a list

(** The elements in increasing order; equal ones keep their order. *)
val stable_sort : cmp:('a -> 'a -> int) -> 'a list -> 'a list

(** The elements in increasing order; equal ones keep their order. *)
val fast_sort : cmp:('a -> 'a -> int) -> 'a list -> 'a list

(** The elements in increasing order, with one of each group of equal ones. *)
val sort_uniq : cmp:('a -> 'a -> int) -> 'a list -> 'a list

(** Joins two sorted lists into one; on a tie the first list goes first. *)
val merge : cmp:('a -> 'a -> int) -> 'a list -> 'a list -> 'a list

(** {1 Sequences} *)

(** The elements, on demand. *)
val to_seq : 'a list -> 'a Seq.t

(** All the elements of the sequence. *)
val of_seq : 'a Seq.t -> 'a list
