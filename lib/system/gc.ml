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

external minor : unit -> unit = "gc_minor"
external major : unit -> unit = "gc_major"
external quick_stat : unit -> stat = "gc_stat"
external minor_words : unit -> float = "gc_minor_words"
external get_minor_free : unit -> int = "gc_minor_free"
external nursery_words : unit -> int = "gc_nursery_words"

let full_major () = major ()
let compact () = major ()
let major_slice _ =
  minor ();
  0
let stat () =
  major ();
  quick_stat ()

let counters () =
  let now = quick_stat () in
  (now.minor_words, now.promoted_words, now.major_words)

let allocated_bytes () =
  let minor, promoted, major = counters () in
  8. *. (minor +. major -. promoted)

let chosen = ref None

let get () =
  match !chosen with
  | Some control -> { control with verbose = control.verbose }
  | None ->
    { minor_heap_size = nursery_words ();
      major_heap_increment = 15;
      space_overhead = 100;
      verbose = 0;
      max_overhead = 0;
      stack_limit = 0;
      allocation_policy = 0;
      window_size = 1;
      custom_major_ratio = 44;
      custom_minor_ratio = 100;
      custom_minor_max_size = 8192 }

let set control = chosen := Some { control with verbose = control.verbose }

let print_stat channel =
  let now = stat () in
  let line name n =
    output_string channel (name ^ ": " ^ string_of_int n ^ "\n")
  in
  line "minor_collections" now.minor_collections;
  line "major_collections" now.major_collections;
  line "compactions" now.compactions;
  line "forced_major_collections" now.forced_major_collections;
  line "minor_words" (truncate now.minor_words);
  line "promoted_words" (truncate now.promoted_words);
  line "major_words" (truncate now.major_words);
  line "top_heap_words" now.top_heap_words;
  line "heap_words" now.heap_words;
  line "live_words" now.live_words
