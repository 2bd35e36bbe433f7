(** Mutable hash tables. Keys are compared by their contents, and must not change while they are
    bound. *)

(** A table from keys to values. *)
type ('a, 'b) t

(** The numbers of bindings and buckets, the longest bucket, and how many buckets have each length.
    *)
type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

(** An empty table, sized for about this many bindings; it grows as needed. With [~random:true] it
    hashes with a seed of its own. *)
val create : ?random:bool -> int -> ('a, 'b) t

(** Removes all bindings. *)
val clear : ('a, 'b) t -> unit

(** Removes all bindings and shrinks to the first size. *)
val reset : ('a, 'b) t -> unit

(** A new table with the same bindings. *)
val copy : ('a, 'b) t -> ('a, 'b) t

(** Binds the key, hiding any earlier binding of it. *)
val add : ('a, 'b) t -> 'a -> 'b -> unit

(** Changes the key's latest binding, or adds one. *)
val replace : ('a, 'b) t -> 'a -> 'b -> unit

(** Removes the key's latest binding, which uncovers the one before. *)
val remove : ('a, 'b) t -> 'a -> unit

(** The key's latest value. Raises [Not_found]. *)
val find : ('a, 'b) t -> 'a -> 'b

(** The key's latest value, if any. *)
val find_opt : ('a, 'b) t -> 'a -> 'b option

(** All the key's values, latest first. *)
val find_all : ('a, 'b) t -> 'a -> 'b list

(** Whether the key is bound. *)
val mem : ('a, 'b) t -> 'a -> bool

(** The number of bindings, hidden ones too. *)
val length : ('a, 'b) t -> int

(** Calls the function on each binding, hidden ones too. *)
val iter : ('a -> 'b -> unit) -> ('a, 'b) t -> unit

(** Passes a state through the bindings, in the order of [iter]. *)
val fold : ('a -> 'b -> 'c -> 'c) -> ('a, 'b) t -> 'c -> 'c

(** Gives each binding the function's result, or removes it on [None]. *)
val filter_map_inplace : ('a -> 'b -> 'b option) -> ('a, 'b) t -> unit

(** How full the buckets are. *)
val stats : ('a, 'b) t -> statistics

(** The bindings, on demand. *)
val to_seq : ('a, 'b) t -> ('a * 'b) Seq.t

(** The key of each binding, on demand. *)
val to_seq_keys : ('a, 'b) t -> 'a Seq.t

(** The value of each binding, on demand. *)
val to_seq_values : ('a, 'b) t -> 'b Seq.t

(** [add] for each pair. *)
val add_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit

(** [replace] for each pair. *)
val replace_seq : ('a, 'b) t -> ('a * 'b) Seq.t -> unit

(** A table of the pairs; the last one for a key wins. *)
val of_seq : ('a * 'b) Seq.t -> ('a, 'b) t

(** Makes [~random:true] the default from now on. *)
val randomize : unit -> unit

(** Whether [randomize] was called. *)
val is_randomized : unit -> bool

(** A new table with the same bindings, hashed again. *)
val rebuild : ?random:bool -> ('a, 'b) t -> ('a, 'b) t

(** {1 Hashing} *)

(** A number below 2{^30}, the same for equal values. It looks at the first 10 numbers and strings,
    breadth first. *)
val hash : 'a -> int

(** [hash], varied by a seed. *)
val seeded_hash : int -> 'a -> int

(** [hash] that looks at so many numbers and strings, among so many parts. *)
val hash_param : int -> int -> 'a -> int

(** [hash_param], varied by the seed given third. *)
val seeded_hash_param : int -> int -> int -> 'a -> int

(** {1 Tables with their own equality} *)

(** Keys, where equal ones have the same hash. *)
module type HashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : t -> int
end

(** Keys whose hash takes a seed. *)
module type SeededHashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : int -> t -> int
end

(** What all tables for one type of key offer. *)
module type Operations = sig
  (** The keys. *)
  type key

  (** A table. *)
  type 'a t

  (** See [Hashtbl.clear]. *)
  val clear : 'a t -> unit

  (** See [Hashtbl.reset]. *)
  val reset : 'a t -> unit

  (** See [Hashtbl.copy]. *)
  val copy : 'a t -> 'a t

  (** See [Hashtbl.add]. *)
  val add : 'a t -> key -> 'a -> unit

  (** See [Hashtbl.replace]. *)
  val replace : 'a t -> key -> 'a -> unit

  (** See [Hashtbl.remove]. *)
  val remove : 'a t -> key -> unit

  (** See [Hashtbl.find]. *)
  val find : 'a t -> key -> 'a

  (** See [Hashtbl.find_opt]. *)
  val find_opt : 'a t -> key -> 'a option

  (** See [Hashtbl.find_all]. *)
  val find_all : 'a t -> key -> 'a list

  (** See [Hashtbl.mem]. *)
  val mem : 'a t -> key -> bool

  (** See [Hashtbl.length]. *)
  val length : 'a t -> int

  (** See [Hashtbl.iter]. *)
  val iter : (key -> 'a -> unit) -> 'a t -> unit

  (** See [Hashtbl.fold]. *)
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b

  (** See [Hashtbl.filter_map_inplace]. *)
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit

  (** See [Hashtbl.stats]. *)
  val stats : 'a t -> statistics

  (** See [Hashtbl.to_seq]. *)
  val to_seq : 'a t -> (key * 'a) Seq.t

  (** See [Hashtbl.to_seq_keys]. *)
  val to_seq_keys : 'a t -> key Seq.t

  (** See [Hashtbl.to_seq_values]. *)
  val to_seq_values : 'a t -> 'a Seq.t

  (** See [Hashtbl.add_seq]. *)
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit

  (** See [Hashtbl.replace_seq]. *)
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit

  (** See [Hashtbl.of_seq]. *)
  val of_seq : (key * 'a) Seq.t -> 'a t
end

(** Tables for one type of key. *)
module type S = sig
  include Operations

  (** An empty table, sized for about this many bindings; it grows as needed. *)
  val create : int -> 'a t
end

(** Tables for one type of key, which may have a seed. *)
module type SeededS = sig
  include Operations

  (** An empty table, sized for about this many bindings; it grows as needed. *)
  val create : ?random:bool -> int -> 'a t
end

(** Tables for these keys. *)
module Make (Key : HashedType) : S with type key = Key.t

(** Tables for these keys, which may have a seed. *)
module MakeSeeded (Key : SeededHashedType) : SeededS with type key = Key.t
