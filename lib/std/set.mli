(** Immutable sets of ordered elements. Finding, adding and removing take logarithmic time; visits
    go in increasing order. *)

(** A type with a total order, given as by [Stdlib.compare]. *)
module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

(** Sets for one type of element. *)
module type S = sig
  (** The elements. *)
  type elt

  (** A set. *)
  type t

  (** No element. *)
  val empty : t

  (** Whether it has no element. *)
  val is_empty : t -> bool

  (** Just this element. *)
  val singleton : elt -> t

  (** The set with this element too. *)
  val add : elt -> t -> t

  (** The set without this element. *)
  val remove : elt -> t -> t

  (** Whether the element is in the set. *)
  val mem : elt -> t -> bool

  (** The elements of either. *)
  val union : t -> t -> t

  (** The elements of both. *)
  val inter : t -> t -> t

  (** The elements of the first that the second lacks. *)
  val diff : t -> t -> t

  (** Whether they share no element. *)
  val disjoint : t -> t -> bool

  (** Whether all of the first is in the second. *)
  val subset : t -> t -> bool

  (** An order on sets, fit for sets of sets. *)
  val compare : t -> t -> int

  (** Whether they have the same elements. *)
  val equal : t -> t -> bool

  (** The elements below this one, whether it is there, and the elements above. *)
  val split : elt -> t -> t * bool * t

  (** The set's own element that equals this one. Raises [Not_found]. *)
  val find : elt -> t -> elt

  (** The set's own element that equals this one, if any. *)
  val find_opt : elt -> t -> elt option

  (** The lowest element that passes a test that all higher ones pass too. Raises [Not_found]. *)
  val find_first : (elt -> bool) -> t -> elt

  (** The highest element that passes a test that all lower ones pass too. Raises [Not_found]. *)
  val find_last : (elt -> bool) -> t -> elt

  (** Like the function without [_opt], but gives [None] if no element passes. *)
  val find_first_opt : (elt -> bool) -> t -> elt option

  (** Like the function without [_opt], but gives [None] if no element passes. *)
  val find_last_opt : (elt -> bool) -> t -> elt option

  (** The lowest element. Raises [Not_found]. *)
  val min_elt : t -> elt

  (** The lowest element. Raises [Not_found]. *)
  val choose : t -> elt

  (** The lowest element, if any. *)
  val min_elt_opt : t -> elt option

  (** The lowest element, if any. *)
  val choose_opt : t -> elt option

  (** The highest element. Raises [Not_found]. *)
  val max_elt : t -> elt

  (** The highest element, if any. *)
  val max_elt_opt : t -> elt option

  (** The number of elements. *)
  val cardinal : t -> int

  (** The elements as a list. *)
  val elements : t -> elt list

  (** The set of the list's elements. *)
  val of_list : elt list -> t

  (** Calls the function on each element. *)
  val iter : (elt -> unit) -> t -> unit

  (** Passes a state through the elements. *)
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a

  (** Whether every element passes the test. *)
  val for_all : (elt -> bool) -> t -> bool

  (** Whether some element passes the test. *)
  val exists : (elt -> bool) -> t -> bool

  (** The elements that pass. *)
  val filter : (elt -> bool) -> t -> t

  (** The elements that pass, and the others. *)
  val partition : (elt -> bool) -> t -> t * t

  (** The set of the function's results. *)
  val map : (elt -> elt) -> t -> t

  (** The set of the contents of the results that are not [None]. *)
  val filter_map : (elt -> elt option) -> t -> t

  (** The elements, on demand. *)
  val to_seq : t -> elt Seq.t

  (** The elements in decreasing order, on demand. *)
  val to_rev_seq : t -> elt Seq.t

  (** The elements from this one up, on demand. *)
  val to_seq_from : elt -> t -> elt Seq.t

  (** Adds each element. *)
  val add_seq : elt Seq.t -> t -> t

  (** The set of the sequence's elements. *)
  val of_seq : elt Seq.t -> t
end

(** Sets of these elements. *)
module Make (Ord : OrderedType) : S with type elt = Ord.t
