(** Pretty-printing: text in nested boxes, whose break hints become spaces or new lines so that
    the text fits the margin. Each [pp_] function has a twin that prints on [std_formatter].

    In a format, an at sign starts a directive. With a bracket it opens or closes a box, whose kind
    ([h], [v], [hv], [hov] or [b]) and indentation may follow between [<] and [>]. With a brace it
    opens or closes a tag. With a space, a comma, or [;<spaces indent>] it is a break hint. With a
    line feed it forces a new line, with a dot it ends the line and flushes, with [?] it flushes,
    and with [<n>] it gives the width of the next item. Two at signs print one. *)

type formatter

(** Opens a box that breaks where the line is full, or where that would move the text to the left.
    The number is added to the indentation of its new lines. *)
val pp_open_box : formatter -> int -> unit

val open_box : int -> unit

(** Closes the latest box. *)
val pp_close_box : formatter -> unit -> unit

val close_box : unit -> unit

(** Opens a box that never breaks. *)
val pp_open_hbox : formatter -> unit -> unit

val open_hbox : unit -> unit

(** Opens a box that breaks at every hint. *)
val pp_open_vbox : formatter -> int -> unit

val open_vbox : int -> unit

(** Opens a box that breaks at no hint if it fits on the line, and otherwise at all. *)
val pp_open_hvbox : formatter -> int -> unit

val open_hvbox : int -> unit

(** Opens a box that breaks only where the line is full. *)
val pp_open_hovbox : formatter -> int -> unit

val open_hovbox : int -> unit

(** Prints text in the current box. *)
val pp_print_string : formatter -> string -> unit

val print_string : string -> unit
val pp_print_bytes : formatter -> bytes -> unit
val print_bytes : bytes -> unit
val pp_print_int : formatter -> int -> unit
val print_int : int -> unit
val pp_print_float : formatter -> float -> unit
val print_float : float -> unit
val pp_print_char : formatter -> char -> unit
val print_char : char -> unit
val pp_print_bool : formatter -> bool -> unit
val print_bool : bool -> unit

(** Prints text as if it had the given width. *)
val pp_print_as : formatter -> int -> string -> unit

val print_as : int -> string -> unit

(** A hint: one space, or a new line. *)
val pp_print_space : formatter -> unit -> unit

val print_space : unit -> unit

(** A hint: nothing, or a new line. *)
val pp_print_cut : formatter -> unit -> unit

val print_cut : unit -> unit

(** A hint: that many spaces, or a new line with that much more indentation. *)
val pp_print_break : formatter -> int -> int -> unit

val print_break : int -> int -> unit

(** A hint with text before and after its spaces, or before and after its new line. *)
val pp_print_custom_break :
  formatter ->
  fits:string * int * string ->
  breaks:string * int * string ->
  unit

(** Starts a new line in the current box. *)
val pp_force_newline : formatter -> unit -> unit

val force_newline : unit -> unit

(** Drops the next item unless a line has just been broken. *)
val pp_print_if_newline : formatter -> unit -> unit

val print_if_newline : unit -> unit

(** Closes all boxes and writes out all that waits. *)
val pp_print_flush : formatter -> unit -> unit

val print_flush : unit -> unit

(** As [pp_print_flush], and ends the line. *)
val pp_print_newline : formatter -> unit -> unit

val print_newline : unit -> unit

(** Sets the width of lines, 78 at first. Text that waits is dropped. *)
val pp_set_margin : formatter -> int -> unit

val set_margin : int -> unit
val pp_get_margin : formatter -> unit -> int
val get_margin : unit -> int

(** Sets the column beyond which nothing is indented and no box opens, 68 at first. *)
val pp_set_max_indent : formatter -> int -> unit

val set_max_indent : int -> unit
val pp_get_max_indent : formatter -> unit -> int
val get_max_indent : unit -> int

type geometry = { max_indent : int; margin : int }

(** Whether [1 < max_indent < margin]. *)
val check_geometry : geometry -> bool

(** Sets both limits. Raises [Invalid_argument] unless they pass [check_geometry]. *)
val pp_set_geometry : formatter -> max_indent:int -> margin:int -> unit

val set_geometry : max_indent:int -> margin:int -> unit

(** Sets both limits if they pass [check_geometry]. *)
val pp_safe_set_geometry : formatter -> max_indent:int -> margin:int -> unit

val safe_set_geometry : max_indent:int -> margin:int -> unit

(** Sets both limits from their present values. *)
val pp_update_geometry : formatter -> (geometry -> geometry) -> unit

val update_geometry : (geometry -> geometry) -> unit
val pp_get_geometry : formatter -> unit -> geometry
val get_geometry : unit -> geometry

(** Boxes nested deeper than this are printed as the ellipsis. *)
val pp_set_max_boxes : formatter -> int -> unit

val set_max_boxes : int -> unit
val pp_get_max_boxes : formatter -> unit -> int
val get_max_boxes : unit -> int
val pp_over_max_boxes : formatter -> unit -> bool
val over_max_boxes : unit -> bool
val pp_set_ellipsis_text : formatter -> string -> unit
val set_ellipsis_text : string -> unit
val pp_get_ellipsis_text : formatter -> unit -> string
val get_ellipsis_text : unit -> string

(** Opens a box with tab stops. *)
val pp_open_tbox : formatter -> unit -> unit

val open_tbox : unit -> unit
val pp_close_tbox : formatter -> unit -> unit
val close_tbox : unit -> unit

(** Puts a tab stop at the current column. *)
val pp_set_tab : formatter -> unit -> unit

val set_tab : unit -> unit

(** Moves to the next tab stop, or to the first on a new line. *)
val pp_print_tab : formatter -> unit -> unit

val print_tab : unit -> unit

(** As [pp_print_tab], and further by the first number on this line or the second on a new one. *)
val pp_print_tbreak : formatter -> int -> int -> unit

val print_tbreak : int -> int -> unit

(** A label for a stretch of text. Tags do nothing until they are turned on. *)
type stag = ..

type tag = string

(** The tags that formats open. *)
type stag += String_tag of tag

val pp_open_stag : formatter -> stag -> unit
val open_stag : stag -> unit
val pp_close_stag : formatter -> unit -> unit
val close_stag : unit -> unit

(** Turns both the marks and the printing of tags on or off. *)
val pp_set_tags : formatter -> bool -> unit

val set_tags : bool -> unit
val pp_set_print_tags : formatter -> bool -> unit
val set_print_tags : bool -> unit
val pp_get_print_tags : formatter -> unit -> bool
val get_print_tags : unit -> bool
val pp_set_mark_tags : formatter -> bool -> unit
val set_mark_tags : bool -> unit
val pp_get_mark_tags : formatter -> unit -> bool
val get_mark_tags : unit -> bool

(** A mark is written out and takes no width. The printing functions may use the formatter. *)
type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

val pp_set_formatter_stag_functions :
  formatter -> formatter_stag_functions -> unit
val set_formatter_stag_functions : formatter_stag_functions -> unit
val pp_get_formatter_stag_functions :
  formatter -> unit -> formatter_stag_functions
val get_formatter_stag_functions : unit -> formatter_stag_functions

(** Sends the output to a channel. *)
val pp_set_formatter_out_channel : formatter -> out_channel -> unit

val set_formatter_out_channel : out_channel -> unit

(** Sets the functions that write part of a string and that flush. *)
val pp_set_formatter_output_functions :
  formatter -> (string -> int -> int -> unit) -> (unit -> unit) -> unit

val set_formatter_output_functions :
  (string -> int -> int -> unit) -> (unit -> unit) -> unit
val pp_get_formatter_output_functions :
  formatter -> unit -> (string -> int -> int -> unit) * (unit -> unit)
val get_formatter_output_functions :
  unit -> (string -> int -> int -> unit) * (unit -> unit)

(** All that a formatter asks of its output. *)
type formatter_out_functions = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

val pp_set_formatter_out_functions :
  formatter -> formatter_out_functions -> unit
val set_formatter_out_functions : formatter_out_functions -> unit
val pp_get_formatter_out_functions :
  formatter -> unit -> formatter_out_functions
val get_formatter_out_functions : unit -> formatter_out_functions

(** Writes to the standard output, and is flushed at exit. *)
val std_formatter : formatter

(** Writes to the standard error, and is flushed at exit. *)
val err_formatter : formatter

(** Writes to [stdbuf]. *)
val str_formatter : formatter

val stdbuf : Buffer.t

(** Flushes [str_formatter] and takes its text. *)
val flush_str_formatter : unit -> string

val formatter_of_out_channel : out_channel -> formatter
val formatter_of_buffer : Buffer.t -> formatter
val formatter_of_out_functions : formatter_out_functions -> formatter

(** A formatter on functions that write part of a string and that flush. *)
val make_formatter :
  (string -> int -> int -> unit) -> (unit -> unit) -> formatter

(** One request of a formatter to its output. *)
type symbolic_output_item =
  | Output_flush
  | Output_newline
  | Output_string of string
  | Output_spaces of int
  | Output_indent of int

(** A record of such requests, oldest first. *)
type symbolic_output_buffer

val make_symbolic_output_buffer : unit -> symbolic_output_buffer
val clear_symbolic_output_buffer : symbolic_output_buffer -> unit
val get_symbolic_output_buffer :
  symbolic_output_buffer -> symbolic_output_item list
val add_symbolic_output_item :
  symbolic_output_buffer -> symbolic_output_item -> unit
val formatter_of_symbolic_output_buffer : symbolic_output_buffer -> formatter

(** Gives the requests and forgets them. *)
val flush_symbolic_output_buffer :
  symbolic_output_buffer -> symbolic_output_item list

(** Prints the elements with [pp_sep] between them, by default [pp_print_cut]. *)
val pp_print_list :
  ?pp_sep:(formatter -> unit -> unit) ->
  (formatter -> 'a -> unit) ->
  formatter ->
  'a list ->
  unit

val pp_print_seq :
  ?pp_sep:(formatter -> unit -> unit) ->
  (formatter -> 'a -> unit) ->
  formatter ->
  'a Seq.t ->
  unit

(** Prints text whose spaces are hints and whose line feeds force new lines. *)
val pp_print_text : formatter -> string -> unit

(** By default [None] prints nothing. *)
val pp_print_option :
  ?none:(formatter -> unit -> unit) ->
  (formatter -> 'a -> unit) ->
  formatter ->
  'a option ->
  unit

val pp_print_result :
  ok:(formatter -> 'a -> unit) ->
  error:(formatter -> 'e -> unit) ->
  formatter ->
  ('a, 'e) result ->
  unit

val pp_print_either :
  left:(formatter -> 'a -> unit) ->
  right:(formatter -> 'b -> unit) ->
  formatter ->
  ('a, 'b) Either.t ->
  unit

(** As [Printf.fprintf], with the directives described above. *)
val fprintf : formatter -> ('a, formatter, unit) format -> 'a

val printf : ('a, formatter, unit) format -> 'a
val eprintf : ('a, formatter, unit) format -> 'a

(** Gives the text. The printers of [%a] give strings too. *)
val sprintf : ('a, unit, string) format -> 'a

(** Gives the text. The printers of [%a] take a formatter. *)
val asprintf : ('a, formatter, unit, string) format4 -> 'a

(** Takes the arguments now and the formatter later. *)
val dprintf : ('a, formatter, unit, formatter -> unit) format4 -> 'a

(** Takes the arguments and prints nothing. *)
val ifprintf : formatter -> ('a, formatter, unit) format -> 'a

(** The functions in [k] pass their result to their first argument. *)
val kfprintf :
  (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b

val ikfprintf :
  (formatter -> 'a) -> formatter -> ('b, formatter, unit, 'a) format4 -> 'b
val kdprintf :
  ((formatter -> unit) -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b
val ksprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b
val kasprintf : (string -> 'a) -> ('b, formatter, unit, 'a) format4 -> 'b

(** An older name of [ksprintf]. All that follows is kept for older programs too. *)
val kprintf : (string -> 'a) -> ('b, unit, string, 'a) format4 -> 'b

val bprintf : Buffer.t -> ('a, formatter, unit) format -> 'a
val pp_set_all_formatter_output_functions :
  formatter ->
  out:(string -> int -> int -> unit) ->
  flush:(unit -> unit) ->
  newline:(unit -> unit) ->
  spaces:(int -> unit) ->
  unit
val set_all_formatter_output_functions :
  out:(string -> int -> int -> unit) ->
  flush:(unit -> unit) ->
  newline:(unit -> unit) ->
  spaces:(int -> unit) ->
  unit
val pp_get_all_formatter_output_functions :
  formatter ->
  unit ->
  (string -> int -> int -> unit) * (unit -> unit) * (unit -> unit)
    * (int -> unit)
val get_all_formatter_output_functions :
  unit ->
  (string -> int -> int -> unit) * (unit -> unit) * (unit -> unit)
    * (int -> unit)
val pp_open_tag : formatter -> tag -> unit
val open_tag : tag -> unit
val pp_close_tag : formatter -> unit -> unit
val close_tag : unit -> unit

type formatter_tag_functions = {
  mark_open_tag : tag -> string;
  mark_close_tag : tag -> string;
  print_open_tag : tag -> unit;
  print_close_tag : tag -> unit;
}

val pp_set_formatter_tag_functions :
  formatter -> formatter_tag_functions -> unit
val set_formatter_tag_functions : formatter_tag_functions -> unit
val pp_get_formatter_tag_functions :
  formatter -> unit -> formatter_tag_functions
val get_formatter_tag_functions : unit -> formatter_tag_functions
