(** Reading formatted input.

    In a format, a space matches any amount of white space, even none; a line feed also matches
    CR LF; and other text matches itself. [%d %i %u %x %o] read integers (with [l], [L] or [n] for
    the sized ones), [%f %e %g %h %F] floats, [%B] a boolean, [%c] a byte, [%s] a word, [%S] and
    [%C] literals in OCaml's syntax, and [%[a-z]] the longest run in a set. After [%s] or a set, an
    at sign and a byte say where to stop. [%r] calls a reader given as an argument. [%n], [%l] and
    [%N] count the bytes, lines and tokens read, and [%!] matches the end of the input. A number
    after [%] bounds a token's width, and an underscore drops its value. *)

module Scanning : sig
  (** A source of bytes, which is read one byte ahead. *)
  type in_channel

  type scanbuf = in_channel
  type file_name = string

  val stdin : in_channel

  (** Another name of [stdin]. *)
  val stdib : in_channel

  val open_in : file_name -> in_channel
  val open_in_bin : file_name -> in_channel
  val close_in : in_channel -> unit

  (** Another name of [open_in]. *)
  val from_file : file_name -> in_channel

  (** Another name of [open_in_bin]. *)
  val from_file_bin : string -> in_channel

  val from_string : string -> in_channel

  (** The function gives the next byte, or raises [End_of_file]. *)
  val from_function : (unit -> char) -> in_channel

  val from_channel : Stdlib.in_channel -> in_channel
  val end_of_input : in_channel -> bool

  (** Whether nothing has been read yet. *)
  val beginning_of_input : in_channel -> bool

  (** The file's name, or a description of the source. *)
  val name_of_input : in_channel -> string
end

(** Takes a format, its readers, and a function to apply to the values read. *)
type ('a, 'b, 'c, 'd) scanner =
  ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c

(** The input does not match the format. Input that ends too early raises [End_of_file]. *)
exception Scan_failure of string

val bscanf : Scanning.in_channel -> ('a, 'b, 'c, 'd) scanner

(** Reads from a string. *)
val sscanf : string -> ('a, 'b, 'c, 'd) scanner

(** Reads from the standard input. *)
val scanf : ('a, 'b, 'c, 'd) scanner

(** As [bscanf], but a failure calls the given function, which makes the result. *)
val kscanf :
  Scanning.in_channel ->
  (Scanning.in_channel -> exn -> 'd) ->
  ('a, 'b, 'c, 'd) scanner

(** As [kscanf], from a string. *)
val ksscanf :
  string -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner

(** Reads a string literal as a format, which must have the type of the one given. *)
val bscanf_format :
  Scanning.in_channel ->
  ('a, 'b, 'c, 'd, 'e, 'f) format6 ->
  (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) ->
  'g

(** As [bscanf_format], from a string. *)
val sscanf_format :
  string ->
  ('a, 'b, 'c, 'd, 'e, 'f) format6 ->
  (('a, 'b, 'c, 'd, 'e, 'f) format6 -> 'g) ->
  'g

(** The text as a format, which must have the type of the one given. *)
val format_from_string :
  string -> ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6

(** Undoes [String.escaped]. *)
val unescaped : string -> string

(** As [bscanf], from a channel. *)
val fscanf : in_channel -> ('a, 'b, 'c, 'd) scanner

(** As [kscanf], from a channel. *)
val kfscanf :
  in_channel -> (Scanning.in_channel -> exn -> 'd) -> ('a, 'b, 'c, 'd) scanner
