(** The collector's figures. Sizes are in words of 8 bytes. *)

(** Totals since the start, and present sizes. The old space is compacted and has no free list, so
    [live_blocks], [free_words], [free_blocks], [largest_free], [fragments] and [stack_size] are 0.
    *)
type stat = {
  minor_words : float;
  promoted_words : float;
  major_words : float;
  minor_collections : int;
  major_collections : int;
  heap_words : int;
  heap_chunks : int;
  live_words : int;
  live_blocks : int;
  free_words : int;
  free_blocks : int;
  largest_free : int;
  fragments : int;
  compactions : int;
  top_heap_words : int;
  stack_size : int;
  forced_major_collections : int;
}

(** OCaml's tuning parameters. This collector sizes itself and heeds none of them. *)
type control = {
  mutable minor_heap_size : int;
  mutable major_heap_increment : int;
  mutable space_overhead : int;
  mutable verbose : int;
  mutable max_overhead : int;
  mutable stack_limit : int;
  mutable allocation_policy : int;
  window_size : int;
  custom_major_ratio : int;
  custom_minor_ratio : int;
  custom_minor_max_size : int;
}

(** Collects everything, then gives the figures; [live_words] is exact. *)
val stat : unit -> stat

(** The figures without a collection; [live_words] counts dead old objects too. *)
val quick_stat : unit -> stat

(** The words allocated young, promoted, and allocated old or promoted. *)
val counters : unit -> float * float * float

(** The words allocated young. *)
val minor_words : unit -> float

(** All the bytes allocated so far. *)
val allocated_bytes : unit -> float

(** The words that can be allocated before the next collection. *)
val get_minor_free : unit -> int

(** Writes the figures of [stat], one to a line. *)
val print_stat : out_channel -> unit

(** Collects the young objects. *)
val minor : unit -> unit

(** Collects the young objects and gives 0. *)
val major_slice : int -> int

(** Collects and compacts everything. *)
val major : unit -> unit

(** Collects and compacts everything. *)
val full_major : unit -> unit

(** Collects and compacts everything. *)
val compact : unit -> unit

(** The parameters last given to [set], or typical ones. *)
val get : unit -> control

(** Records parameters for [get]. *)
val set : control -> unit
