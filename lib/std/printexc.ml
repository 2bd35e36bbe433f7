type t = exn
type raw_backtrace = unit
type raw_backtrace_entry = int
type location = {
  filename : string;
  line_number : int;
  start_char : int;
  end_char : int
}

(* Backtraces are empty, so no slot exists. *)
type backtrace_slot = unit
type raw_backtrace_slot = unit

external to_string_default : exn -> string = "exception_text"
external exn_slot_id : exn -> int = "%field0"
external exn_slot_name : exn -> string = "%field1"
external reraise : exn -> 'a = "%reraise"

let printers = ref []
let register_printer print = printers := print :: !printers

let use_printers error =
  let rec first = function
    | [] -> None
    | print :: older ->
      (match print error with
       | None | (exception _) -> first older
       | text -> text)
  in
  first !printers

let rec to_string error =
  match use_printers error, error with
  | Some text, _ -> text
  | None, Fun.Finally_raised cause -> "Fun.Finally_raised: " ^ to_string cause
  | None, _ -> to_string_default error

let report error = prerr_endline ("Uncaught exception: " ^ to_string error)
let print f x =
  try
    f x
  with error ->
    report error;
    reraise error
let catch f x =
  try
    f x
  with error ->
    flush stdout;
    report error;
    exit 2
let recording = ref false
let record_backtrace on = recording := on
let backtrace_status () = !recording
let get_backtrace () = ""
let print_backtrace _ = ()
let get_raw_backtrace () = ()
let get_callstack _ = ()
let print_raw_backtrace _ () = ()
let raw_backtrace_to_string () = ""
let raw_backtrace_length () = 0
let raise_with_backtrace error () = reraise error
let raw_backtrace_entries () = [||]
let backtrace_slots () = None
let backtrace_slots_of_raw_entry _ = None
let get_raw_backtrace_slot () _ =
  invalid_arg "Printexc.get_raw_backtrace_slot: index out of bounds"
let convert_raw_backtrace_slot () = ()
let get_raw_backtrace_next_slot () = None
let default_uncaught_exception_handler error () =
  prerr_endline ("Fatal error: exception " ^ to_string error)

module Slot = struct
  type t = backtrace_slot

  let is_raise () = false
  let is_inline () = false
  let location () = None
  let name () = None
  let format _ () = None
end
