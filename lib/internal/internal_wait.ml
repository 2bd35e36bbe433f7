(* Waiting on the outside world. A background job lets the program go on meanwhile. Anything else
   runs the handlers of the system's signals as they arrive. *)

external next_handler : unit -> ((int -> unit) * int) option = "next_handler"

(* These end early for a signal. The first gives the seconds that are left, and the second says
   whether there is something to read. *)
external wait_seconds : float -> float = "wait_seconds"
external wait_readable : 'descriptor -> bool = "wait_readable"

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

let rec readable descriptor =
  if not (wait_readable descriptor) then begin
    handle_signals ();
    readable descriptor
  end

let signal () =
  ignore (wait_seconds infinity);
  handle_signals ()
