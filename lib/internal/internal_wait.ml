(* Waiting on the outside world. A background job lets the program go on meanwhile. Anything else
   runs the handlers of the system's signals as they arrive. *)

external next_handler : unit -> ((int -> unit) * int) option = "next_handler"

(* These end early for a signal. The first gives the seconds that are left. *)
external wait_seconds : float -> float = "wait_seconds"
external wait_descriptors : 'fd array * 'fd array * float -> bool =
  "wait_descriptors"
external wait_window : unit -> unit = "wait_window"
external to_array : 'a list -> 'a array = "array_of_list"
external in_job : unit -> bool = "in_job"

let rec handle_signals () =
  match next_handler () with
  | None -> ()
  | Some (handler, number) ->
    handler number;
    handle_signals ()

let rec seconds span =
  let left = wait_seconds span in
  handle_signals ();
  if left > 0. then seconds left

(* It may end early. Says whether they are all still open. *)
let descriptors reads writes span =
  let are_open = wait_descriptors (to_array reads, to_array writes, span) in
  handle_signals ();
  are_open

let window () =
  wait_window ();
  handle_signals ()

let signal () =
  ignore (wait_seconds infinity);
  handle_signals ()
