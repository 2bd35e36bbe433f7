(** Immutable tables with ordered keys. Finding, adding and removing take logarithmic time; visits
    go in increasing order of keys. *)

(** A type with a total order, given as by [Stdlib.compare]. *)
module type OrderedType = sig
  type t

  val compare : t -> t -> int
end

(** Maps for one type of key. *)
module type S = sig
  (** The keys. *)
  type key

  (** A map from keys to values. *)
  type +'a t

  (** No binding. *)
  val empty : 'a t

  (** Whether it has no binding. *)
  val is_empty : 'a t -> bool

  (** Just this binding. *)
  val singleton : key -> 'a -> 'a t

  (** Binds the key, in place of any earlier binding. *)
  val add : key -> 'a -> 'a t -> 'a t

  (** Changes the key's binding through the function, where [None] is no binding. *)
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t

  (** Drops the key's binding, if any. *)
  val remove : key -> 'a t -> 'a t

  (** Whether the key is bound. *)
  val mem : key -> 'a t -> bool

  (** The key's value. Raises [Not_found]. *)
  val find : key -> 'a t -> 'a

  (** The key's value, if any. *)
  val find_opt : key -> 'a t -> 'a option

  (** The lowest binding whose key passes a test that all higher keys pass too. Raises [Not_found].
      *)
  val find_first : (key -> bool) -> 'a t -> key * 'a

  (** The highest binding whose key passes a test that all lower keys pass too. Raises [Not_found].
      *)
  val find_last : (key -> bool) -> 'a t -> key * 'a

  (** Like the function without [_opt], but gives [None] if no key passes. *)
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option

  (** Like the function without [_opt], but gives [None] if no key passes. *)
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option

  (** The binding of the lowest key. Raises [Not_found]. *)
  val min_binding : 'a t -> key * 'a

  (** The binding of the lowest key. Raises [Not_found]. *)
  val choose : 'a t -> key * 'a

  (** The binding of the lowest key, if any. *)
  val min_binding_opt : 'a t -> (key * 'a) option

  (** The binding of the lowest key, if any. *)
  val choose_opt : 'a t -> (key * 'a) option

  (** The binding of the highest key. Raises [Not_found]. *)
  val max_binding : 'a t -> key * 'a

  (** The binding of the highest key, if any. *)
  val max_binding_opt : 'a t -> (key * 'a) option

  (** Binds each key of either map as the function decides from its two values. *)
  val merge :
    (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t

  (** The bindings of both; the function decides for a key that both have. *)
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t

  (** The bindings below the key, its value, and the bindings above. *)
  val split : key -> 'a t -> 'a t * 'a option * 'a t

  (** An order on maps, from an order on values. *)
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int

  (** Whether they bind the same keys to equal values. *)
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool

  (** The number of bindings. *)
  val cardinal : 'a t -> int

  (** The bindings as a list. *)
  val bindings : 'a t -> (key * 'a) list

  (** Calls the function on each binding. *)
  val iter : (key -> 'a -> unit) -> 'a t -> unit

  (** Passes a state through the bindings. *)
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b

  (** Whether every binding passes the test. *)
  val for_all : (key -> 'a -> bool) -> 'a t -> bool

  (** Whether some binding passes the test. *)
  val exists : (key -> 'a -> bool) -> 'a t -> bool

  (** The bindings that pass. *)
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t

  (** Gives each binding the function's result, or drops it on [None]. *)
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t

  (** The bindings that pass, and the others. *)
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t

  (** Changes each value. *)
  val map : ('a -> 'b) -> 'a t -> 'b t

  (** Changes each value, knowing its key. *)
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t

  (** The bindings, on demand. *)
  val to_seq : 'a t -> (key * 'a) Seq.t

  (** The bindings in decreasing order, on demand. *)
  val to_rev_seq : 'a t -> (key * 'a) Seq.t

  (** The bindings from this key up, on demand. *)
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t

  (** Adds each pair. *)
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t

  (** A map of the pairs. *)
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(** Maps for these keys. *)
module Make (Ord : OrderedType) : S with type key = Ord.t
