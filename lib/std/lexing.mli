(** What the lexers that ocamllex generates need in order to run. *)

(** A file, a line from 1, and the offsets from 0 of that line's start and of the place itself. *)
type position = {
  pos_fname : string;
  pos_lnum : int;
  pos_bol : int;
  pos_cnum : int
}

(** A position that is in no file. *)
val dummy_pos : position

(** A source of bytes, and a lexer's place in it. The lexer keeps [pos_cnum] up to date in
    [lex_curr_p]; counting lines is left to its actions. *)
type lexbuf = {
  refill_buff : lexbuf -> unit;
  mutable lex_buffer : bytes;
  mutable lex_buffer_len : int;
  mutable lex_abs_pos : int;
  mutable lex_start_pos : int;
  mutable lex_curr_pos : int;
  mutable lex_last_pos : int;
  mutable lex_last_action : int;
  mutable lex_eof_reached : bool;
  mutable lex_mem : int array;
  mutable lex_start_p : position;
  mutable lex_curr_p : position;
}

val from_channel : ?with_positions:bool -> in_channel -> lexbuf
val from_string : ?with_positions:bool -> string -> lexbuf

(** The function puts at most that many bytes in the buffer and says how many; 0 ends the input. *)
val from_function : ?with_positions:bool -> (bytes -> int -> int) -> lexbuf

(** Says where the next byte is. The file name stays. *)
val set_position : lexbuf -> position -> unit

val set_filename : lexbuf -> string -> unit

(** Whether positions are kept. *)
val with_positions : lexbuf -> bool

(** The text that the rule matched. *)
val lexeme : lexbuf -> string

(** One byte of [lexeme]. *)
val lexeme_char : lexbuf -> int -> char

(** The offset of [lexeme] in the input. *)
val lexeme_start : lexbuf -> int

(** The offset just after [lexeme]. *)
val lexeme_end : lexbuf -> int

val lexeme_start_p : lexbuf -> position
val lexeme_end_p : lexbuf -> position

(** Notes that a line starts here. *)
val new_line : lexbuf -> unit

(** Forgets the bytes read ahead, and counts offsets from 0 again. *)
val flush_input : lexbuf -> unit

(** For generated code, like all that follows. *)
val sub_lexeme : lexbuf -> int -> int -> string

val sub_lexeme_opt : lexbuf -> int -> int -> string option
val sub_lexeme_char : lexbuf -> int -> char
val sub_lexeme_char_opt : lexbuf -> int -> char option

type lex_tables = {
  lex_base : string;
  lex_backtrk : string;
  lex_default : string;
  lex_trans : string;
  lex_check : string;
  lex_base_code : string;
  lex_backtrk_code : string;
  lex_default_code : string;
  lex_trans_code : string;
  lex_check_code : string;
  lex_code : string;
}

val engine : lex_tables -> int -> lexbuf -> int
val new_engine : lex_tables -> int -> lexbuf -> int
