(** The engine behind [Printf] and [Format]: it takes the arguments that a format asks for. *)

(** A part of the output. ['target] and ['result] are those of [%a] and [%t] printers. *)
type ('target, 'result) piece =
  | Literal of string (** Text of the format itself, with any [@] left as it is. *)
  | Text of string (** A converted argument, [%%] or [%@]. *)
  | Printer of ('target -> 'result) (** [%t], or [%a] with its value. *)
  | Flush (** [%!] *)

(** [collect finish format] takes the format's arguments one by one, and has no effect until it
    hands all the pieces, in order, to [finish]. *)
val collect :
  (('b, 'c) piece list -> 'f) -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'a
