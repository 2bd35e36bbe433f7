(** What the parsers that ocamlyacc generates need in order to run. The positions are for use in
    the action of a rule. *)

(** The offset at which the rule's text starts. *)
val symbol_start : unit -> int

(** The offset just after the rule's text. *)
val symbol_end : unit -> int

(** The offset at which an item of the rule starts. Items count from 1. *)
val rhs_start : int -> int

(** The offset just after an item of the rule. *)
val rhs_end : int -> int

val symbol_start_pos : unit -> Lexing.position
val symbol_end_pos : unit -> Lexing.position
val rhs_start_pos : int -> Lexing.position
val rhs_end_pos : int -> Lexing.position

(** Does nothing: a parser keeps no value once it returns. *)
val clear_parser : unit -> unit

(** A syntax error. An action may raise it to start the recovery. *)
exception Parse_error

(** Whether to print each shift and reduction on the standard error. Gives the former setting. *)
val set_trace : bool -> bool

(** For generated code, like all that follows. *)
type parser_env

type parse_tables = {
  actions : (parser_env -> Obj.t) array;
  transl_const : int array;
  transl_block : int array;
  lhs : string;
  len : string;
  defred : string;
  dgoto : string;
  sindex : string;
  rindex : string;
  gindex : string;
  tablesize : int;
  table : string;
  check : string;
  error_function : string -> unit;
  names_const : string;
  names_block : string;
}

exception YYexit of Obj.t

val yyparse :
  parse_tables -> int -> (Lexing.lexbuf -> 'a) -> Lexing.lexbuf -> 'b
val peek_val : parser_env -> int -> 'a
val is_current_lookahead : 'a -> bool
val parse_error : string -> unit
