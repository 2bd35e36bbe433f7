(** A ready-made lexer for small languages that look like OCaml. *)

(** A keyword, a name or run of symbols, or a literal. *)
type token =
  | Kwd of string
  | Ident of string
  | Int of int
  | Float of float
  | String of string
  | Char of char

(** The tokens of a text, given the keywords, without blanks and comments. Punctuation that is no
    keyword raises [Stream.Error]. *)
val make_lexer : string list -> char Stream.t -> token Stream.t
