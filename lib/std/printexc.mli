(** Exceptions as text. *)

(** The type of exceptions. *)
type t = exn

(** The exception as a registered printer shows it, or else its name and simple arguments. *)
val to_string : exn -> string

(** [to_string] without the registered printers. *)
val to_string_default : exn -> string

(** Adds a printer, tried before the earlier ones; it gives [None] to pass. *)
val register_printer : (exn -> string option) -> unit

(** What the registered printers make of the exception. *)
val use_printers : exn -> string option

(** Applies the function; an exception is written to [stderr] and raised again. *)
val print : ('a -> 'b) -> 'a -> 'b

(** Applies the function; an exception is written to [stderr] and ends the run with status 2. *)
val catch : ('a -> 'b) -> 'a -> 'b

(** A number that only this exception's constructor has. *)
val exn_slot_id : exn -> int

(** The name of the exception's constructor. *)
val exn_slot_name : exn -> string

(** {1 Backtraces, which are always empty: an uncaught exception names its place without them} *)

(** A backtrace. *)
type raw_backtrace

(** Sets what [backtrace_status] gives. *)
val record_backtrace : bool -> unit

(** What [record_backtrace] set; false at first. *)
val backtrace_status : unit -> bool

(** The empty string. *)
val get_backtrace : unit -> string

(** The empty string. *)
val raw_backtrace_to_string : raw_backtrace -> string

(** Writes nothing. *)
val print_backtrace : out_channel -> unit

(** Writes nothing. *)
val print_raw_backtrace : out_channel -> raw_backtrace -> unit

(** The empty backtrace. *)
val get_raw_backtrace : unit -> raw_backtrace

(** The empty backtrace. *)
val get_callstack : int -> raw_backtrace

(** 0. *)
val raw_backtrace_length : raw_backtrace -> int

(** Raises the exception again, keeping the place of its first raise. *)
val raise_with_backtrace : exn -> raw_backtrace -> 'a

(** Writes the exception to [stderr] as a fatal error. *)
val default_uncaught_exception_handler : exn -> raw_backtrace -> unit

(** An entry of a backtrace. *)
type raw_backtrace_entry = private int

(** A call in a backtrace. *)
type raw_backtrace_slot

(** A call with what is known of it. *)
type backtrace_slot

(** A place in the source. *)
type location = {
  filename : string;
  line_number : int;
  start_char : int;
  end_char : int
}

(** No entry. *)
val raw_backtrace_entries : raw_backtrace -> raw_backtrace_entry array

(** [None]. *)
val backtrace_slots : raw_backtrace -> backtrace_slot array option

(** [None]. *)
val backtrace_slots_of_raw_entry :
  raw_backtrace_entry -> backtrace_slot array option

(** [None]. *)
val get_raw_backtrace_next_slot :
  raw_backtrace_slot -> raw_backtrace_slot option

(** Raises [Invalid_argument], as every index is out of bounds. *)
val get_raw_backtrace_slot : raw_backtrace -> int -> raw_backtrace_slot

(** The same call. *)
val convert_raw_backtrace_slot : raw_backtrace_slot -> backtrace_slot

(** Questions about a call, so that code which prints backtraces compiles. *)
module Slot : sig
  type t = backtrace_slot

  val is_raise : t -> bool
  val is_inline : t -> bool
  val location : t -> location option
  val name : t -> string option
  val format : int -> t -> string option
end
