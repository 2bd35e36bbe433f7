module Directives = Internal_directives
module Layout = Internal_layout

type stag = ..
type tag = string
type stag += String_tag of tag
type geometry = { max_indent : int; margin : int }

type formatter_out_functions = Layout.device = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

type formatter_tag_functions = {
  mark_open_tag : tag -> string;
  mark_close_tag : tag -> string;
  print_open_tag : tag -> unit;
  print_close_tag : tag -> unit;
}

type formatter = {
  layout : Layout.t;
  mutable on_tags : formatter_stag_functions;
  mutable prints_tags : bool;
  mutable marks_tags : bool;
  mutable printed_tags : stag list;
  mutable marked_tags : stag list;
}

(* Boxes and text *)

let pp_open_box ppf indent = Layout.open_box ppf.layout Layout.Structural indent
let pp_open_hbox ppf () = Layout.open_box ppf.layout Layout.Horizontal 0
let pp_open_vbox ppf indent = Layout.open_box ppf.layout Layout.Vertical indent
let pp_open_hvbox ppf indent =
  Layout.open_box ppf.layout Layout.All_or_none indent
let pp_open_hovbox ppf indent = Layout.open_box ppf.layout Layout.Packed indent
let pp_close_box ppf () = Layout.close_box ppf.layout
let pp_print_as ppf width text = Layout.add ppf.layout (Layout.Text text) width
let pp_print_string ppf text = pp_print_as ppf (String.length text) text
let pp_print_bytes ppf bytes = pp_print_string ppf (Bytes.to_string bytes)
let pp_print_int ppf n = pp_print_string ppf (string_of_int n)
let pp_print_float ppf x = pp_print_string ppf (string_of_float x)
let pp_print_char ppf c = pp_print_string ppf (String.make 1 c)
let pp_print_bool ppf b = pp_print_string ppf (string_of_bool b)

let pp_print_custom_break ppf ~fits ~breaks =
  let before, spaces, after = fits in
  let width = String.length before + spaces + String.length after in
  Layout.add_break ppf.layout (Layout.Break (fits, breaks)) width

let pp_print_break ppf spaces indent =
  pp_print_custom_break ppf ~fits:("", spaces, "") ~breaks:("", indent, "")

let pp_print_space ppf () = pp_print_break ppf 1 0
let pp_print_cut ppf () = pp_print_break ppf 0 0
let pp_force_newline ppf () = Layout.add ppf.layout Layout.Newline 0
let pp_print_if_newline ppf () =
  Layout.add ppf.layout Layout.Skip_unless_line_start 0
let pp_open_tbox ppf () = Layout.open_table ppf.layout
let pp_close_tbox ppf () = Layout.close_table ppf.layout
let pp_set_tab ppf () = Layout.add ppf.layout Layout.Set_tab 0
let pp_print_tbreak ppf spaces indent =
  Layout.add_break ppf.layout (Layout.Tab (spaces, indent)) spaces
let pp_print_tab ppf () = pp_print_tbreak ppf 0 0

(* Tags *)

let pp_open_stag ppf tag =
  if ppf.prints_tags then begin
    ppf.printed_tags <- tag :: ppf.printed_tags;
    ppf.on_tags.print_open_stag tag
  end;
  if ppf.marks_tags then
    Layout.add_mark ppf.layout (fun () ->
      Layout.write ppf.layout (ppf.on_tags.mark_open_stag tag);
      ppf.marked_tags <- tag :: ppf.marked_tags)

let pp_close_stag ppf () =
  let mark () =
    match ppf.marked_tags with
    | [] -> ()
    | tag :: outer ->
      ppf.marked_tags <- outer;
      Layout.write ppf.layout (ppf.on_tags.mark_close_stag tag)
  in
  if ppf.marks_tags then Layout.add_mark ppf.layout mark;
  match ppf.printed_tags with
  | tag :: outer when ppf.prints_tags ->
    ppf.printed_tags <- outer;
    ppf.on_tags.print_close_stag tag
  | _ -> ()

let pp_open_tag ppf name = pp_open_stag ppf (String_tag name)
let pp_close_tag = pp_close_stag
let pp_set_print_tags ppf wanted = ppf.prints_tags <- wanted
let pp_set_mark_tags ppf wanted = ppf.marks_tags <- wanted
let pp_set_tags ppf wanted =
  pp_set_print_tags ppf wanted;
  pp_set_mark_tags ppf wanted
let pp_get_print_tags ppf () = ppf.prints_tags
let pp_get_mark_tags ppf () = ppf.marks_tags
let pp_set_formatter_stag_functions ppf functions = ppf.on_tags <- functions
let pp_get_formatter_stag_functions ppf () = ppf.on_tags

let on_string_tags functions =
  let by_name action otherwise = function
    | String_tag name -> action name
    | _ -> otherwise
  in
  { mark_open_stag = by_name functions.mark_open_tag "";
    mark_close_stag = by_name functions.mark_close_tag "";
    print_open_stag = by_name functions.print_open_tag ();
    print_close_stag = by_name functions.print_close_tag () }

let pp_set_formatter_tag_functions ppf functions =
  ppf.on_tags <- on_string_tags functions

let pp_get_formatter_tag_functions ppf () =
  let on_tags = ppf.on_tags
  and by_name action name = action (String_tag name) in
  { mark_open_tag = by_name on_tags.mark_open_stag;
    mark_close_tag = by_name on_tags.mark_close_stag;
    print_open_tag = by_name on_tags.print_open_stag;
    print_close_tag = by_name on_tags.print_close_stag }

(* Flushing *)

let device ppf = ppf.layout.Layout.device

let finish ppf ~ends_line =
  List.iter (fun _ -> pp_close_stag ppf ()) ppf.printed_tags;
  Layout.print_all ppf.layout;
  if ends_line then (device ppf).out_newline ();
  ppf.printed_tags <- [];
  ppf.marked_tags <- [];
  Layout.restart ppf.layout

let pp_print_flush ppf () =
  finish ppf ~ends_line:false;
  (device ppf).out_flush ()
let pp_print_newline ppf () =
  finish ppf ~ends_line:true;
  (device ppf).out_flush ()

(* Limits *)

let pp_set_margin ppf columns = Layout.set_margin ppf.layout columns
let pp_get_margin ppf () = ppf.layout.Layout.margin
let pp_set_max_indent ppf columns = Layout.set_max_indent ppf.layout columns
let pp_get_max_indent ppf () = ppf.layout.Layout.max_indent
let check_geometry { max_indent; margin } =
  1 < max_indent && max_indent < margin
let pp_get_geometry ppf () =
  { max_indent = pp_get_max_indent ppf (); margin = pp_get_margin ppf () }
let set_limits ppf { max_indent; margin } =
  pp_set_margin ppf margin;
  pp_set_max_indent ppf max_indent
let pp_update_geometry ppf change =
  set_limits ppf (change (pp_get_geometry ppf ()))

let pp_safe_set_geometry ppf ~max_indent ~margin =
  if check_geometry { max_indent; margin } then
    set_limits ppf { max_indent; margin }

let pp_set_geometry ppf ~max_indent ~margin =
  if max_indent < 2 then invalid_arg "Format.pp_set_geometry: max_indent < 2";
  if margin <= max_indent then
    invalid_arg "Format.pp_set_geometry: margin <= max_indent";
  set_limits ppf { max_indent; margin }

let pp_set_max_boxes ppf depth =
  if depth > 1 then ppf.layout.Layout.max_boxes <- depth
let pp_get_max_boxes ppf () = ppf.layout.Layout.max_boxes
let pp_over_max_boxes ppf () =
  ppf.layout.Layout.depth = ppf.layout.Layout.max_boxes
let pp_set_ellipsis_text ppf text = ppf.layout.Layout.ellipsis <- text
let pp_get_ellipsis_text ppf () = ppf.layout.Layout.ellipsis

(* Outputs *)

let pp_get_formatter_out_functions ppf () = device ppf
let pp_set_formatter_out_functions ppf functions =
  ppf.layout.Layout.device <- functions
let pp_get_formatter_output_functions ppf () =
  ((device ppf).out_string, (device ppf).out_flush)

let pp_set_formatter_output_functions ppf out_string out_flush =
  pp_set_formatter_out_functions ppf { (device ppf) with out_string; out_flush }

let pp_get_all_formatter_output_functions ppf () =
  let { out_string; out_flush; out_newline; out_spaces; _ } = device ppf in
  (out_string, out_flush, out_newline, out_spaces)

let pp_set_all_formatter_output_functions ppf ~out ~flush ~newline ~spaces =
  pp_set_formatter_out_functions ppf
    { (device ppf) with
      out_string = out;
      out_flush = flush;
      out_newline = newline;
      out_spaces = spaces }

(* White space goes through whatever [out_string] the formatter has at the time. *)
let write_with ppf out_string out_flush =
  let out_spaces count =
    if count > 0 then Layout.write ppf.layout (String.make count ' ')
  in
  let out_newline () = Layout.write ppf.layout "\n" in
  pp_set_formatter_out_functions ppf
    { out_string; out_flush; out_newline; out_spaces; out_indent = out_spaces }

let pp_set_formatter_out_channel ppf channel =
  write_with ppf (output_substring channel) (fun () -> flush channel)

let angle_brackets =
  on_string_tags
    { mark_open_tag = (fun name -> "<" ^ name ^ ">");
      mark_close_tag = (fun name -> "</" ^ name ^ ">");
      print_open_tag = ignore;
      print_close_tag = ignore }

let formatter_of_out_functions functions =
  { layout = Layout.create functions;
    on_tags = angle_brackets;
    prints_tags = false;
    marks_tags = false;
    printed_tags = [];
    marked_tags = [] }

let make_formatter out_string out_flush =
  let ppf =
    formatter_of_out_functions
      { out_string;
        out_flush;
        out_newline = ignore;
        out_spaces = ignore;
        out_indent = ignore }
  in
  write_with ppf out_string out_flush;
  ppf

let formatter_of_out_channel channel =
  make_formatter (output_substring channel) (fun () -> flush channel)
let formatter_of_buffer buffer =
  make_formatter (Buffer.add_substring buffer) ignore
let stdbuf = Buffer.create 512
let std_formatter = formatter_of_out_channel stdout
let err_formatter = formatter_of_out_channel stderr
let str_formatter = formatter_of_buffer stdbuf
let () =
  at_exit (fun () ->
    pp_print_flush std_formatter ();
    pp_print_flush err_formatter ())

let take_text ppf buffer =
  finish ppf ~ends_line:false;
  let text = Buffer.contents buffer in
  Buffer.reset buffer;
  text

let flush_str_formatter () = take_text str_formatter stdbuf

type symbolic_output_item =
  | Output_flush
  | Output_newline
  | Output_string of string
  | Output_spaces of int
  | Output_indent of int

type symbolic_output_buffer = symbolic_output_item list ref

let make_symbolic_output_buffer () = ref []
let clear_symbolic_output_buffer items = items := []
let get_symbolic_output_buffer items = List.rev !items
let add_symbolic_output_item items item = items := item :: !items

let flush_symbolic_output_buffer items =
  let taken = List.rev !items in
  items := [];
  taken

let formatter_of_symbolic_output_buffer items =
  let add = add_symbolic_output_item items in
  formatter_of_out_functions
    { out_string =
        (fun text start length ->
          add (Output_string (String.sub text start length)));
      out_flush = (fun () -> add Output_flush);
      out_newline = (fun () -> add Output_newline);
      out_spaces = (fun count -> add (Output_spaces count));
      out_indent = (fun count -> add (Output_indent count)) }

(* Printers *)

let separated iter separator print ppf elements =
  let is_first = ref true in
  let print_next element =
    if !is_first then is_first := false else separator ppf ();
    print ppf element
  in
  iter print_next elements

let pp_print_list ?(pp_sep = pp_print_cut) print ppf list =
  separated List.iter pp_sep print ppf list
let pp_print_seq ?(pp_sep = pp_print_cut) print ppf seq =
  separated Seq.iter pp_sep print ppf seq

let pp_print_text ppf text =
  let start = ref 0 in
  let print_word stop =
    pp_print_string ppf (String.sub text !start (stop - !start));
    start := stop + 1
  in
  let visit at = function
    | ' ' ->
      print_word at;
      pp_print_space ppf ()
    | '\n' ->
      print_word at;
      pp_force_newline ppf ()
    | _ -> ()
  in
  String.iteri visit text;
  if !start < String.length text then print_word (String.length text)

let pp_print_option ?(none = fun _ () -> ()) print ppf = function
  | Some value -> print ppf value
  | None -> none ppf ()

let pp_print_result ~ok ~error ppf = function
  | Ok value -> ok ppf value
  | Error why -> error ppf why

let pp_print_either ~left ~right ppf = function
  | Either.Left value -> left ppf value
  | Either.Right value -> right ppf value

(* Formats *)

let rec render call directives =
  let buffer = Buffer.create 16 in
  let ppf = formatter_of_buffer buffer in
  obey call ppf directives;
  take_text ppf buffer

(* [call] runs the printer of a [%a] or a [%t]. *)
and obey call ppf directives =
  let text_of = function
    | [] -> ""
    | [Directives.Print text] -> text
    | inside -> render call inside
  in
  let perform = function
    | Directives.Print text -> pp_print_string ppf text
    | Directives.Print_as (width, text) -> pp_print_as ppf width text
    | Directives.Call printer -> call printer ppf
    | Directives.Open_box inside ->
      let kind, indent = Directives.box (text_of inside) in
      Layout.open_box ppf.layout kind indent
    | Directives.Open_tag inside -> pp_open_tag ppf (text_of inside)
    | Directives.Close_box -> pp_close_box ppf ()
    | Directives.Close_tag -> pp_close_stag ppf ()
    | Directives.Hint (spaces, indent) -> pp_print_break ppf spaces indent
    | Directives.Force_newline -> pp_force_newline ppf ()
    | Directives.Flush_line -> pp_print_newline ppf ()
    | Directives.Flush_now -> pp_print_flush ppf ()
  in
  List.iter perform directives

let collect finish format =
  Internal_printf.collect
    (fun pieces -> finish (Directives.parse pieces))
    format
let on_formatter printer ppf = printer ppf
let kdprintf finish format =
  collect
    (fun directives -> finish (fun ppf -> obey on_formatter ppf directives))
    format
let kfprintf finish ppf format =
  kdprintf
    (fun print ->
      print ppf;
      finish ppf)
    format
let ikfprintf finish ppf format =
  Internal_printf.collect (fun _ -> finish ppf) format
let kasprintf finish format =
  collect (fun directives -> finish (render on_formatter directives)) format

let ksprintf finish format =
  let as_text = function
    | Internal_printf.Printer print -> Internal_printf.Text (print ())
    | piece -> piece
  in
  let text pieces =
    render (fun _ _ -> ()) (Directives.parse (List.map as_text pieces))
  in
  Internal_printf.collect (fun pieces -> finish (text pieces)) format

let fprintf ppf format = kfprintf ignore ppf format
let ifprintf ppf format = ikfprintf ignore ppf format
let printf format = fprintf std_formatter format
let eprintf format = fprintf err_formatter format
let sprintf format = ksprintf Fun.id format
let asprintf format = kasprintf Fun.id format
let dprintf format = kdprintf Fun.id format
let kprintf = ksprintf
let bprintf buffer format = kasprintf (Buffer.add_string buffer) format

(* The twins on the standard formatter *)

let open_box x = pp_open_box std_formatter x
let close_box () = pp_close_box std_formatter ()
let open_hbox () = pp_open_hbox std_formatter ()
let open_vbox x = pp_open_vbox std_formatter x
let open_hvbox x = pp_open_hvbox std_formatter x
let open_hovbox x = pp_open_hovbox std_formatter x
let print_string x = pp_print_string std_formatter x
let print_bytes x = pp_print_bytes std_formatter x
let print_int x = pp_print_int std_formatter x
let print_float x = pp_print_float std_formatter x
let print_char x = pp_print_char std_formatter x
let print_bool x = pp_print_bool std_formatter x
let print_as x = pp_print_as std_formatter x
let print_space () = pp_print_space std_formatter ()
let print_cut () = pp_print_cut std_formatter ()
let print_break x = pp_print_break std_formatter x
let force_newline () = pp_force_newline std_formatter ()
let print_if_newline () = pp_print_if_newline std_formatter ()
let print_flush () = pp_print_flush std_formatter ()
let print_newline () = pp_print_newline std_formatter ()
let set_margin x = pp_set_margin std_formatter x
let get_margin () = pp_get_margin std_formatter ()
let set_max_indent x = pp_set_max_indent std_formatter x
let get_max_indent () = pp_get_max_indent std_formatter ()
let set_geometry ~max_indent ~margin =
  pp_set_geometry std_formatter ~max_indent ~margin
let safe_set_geometry ~max_indent ~margin =
  pp_safe_set_geometry std_formatter ~max_indent ~margin
let update_geometry x = pp_update_geometry std_formatter x
let get_geometry () = pp_get_geometry std_formatter ()
let set_max_boxes x = pp_set_max_boxes std_formatter x
let get_max_boxes () = pp_get_max_boxes std_formatter ()
let over_max_boxes () = pp_over_max_boxes std_formatter ()
let set_ellipsis_text x = pp_set_ellipsis_text std_formatter x
let get_ellipsis_text () = pp_get_ellipsis_text std_formatter ()
let open_tbox () = pp_open_tbox std_formatter ()
let close_tbox () = pp_close_tbox std_formatter ()
let set_tab () = pp_set_tab std_formatter ()
let print_tab () = pp_print_tab std_formatter ()
let print_tbreak x = pp_print_tbreak std_formatter x
let open_stag x = pp_open_stag std_formatter x
let close_stag () = pp_close_stag std_formatter ()
let set_tags x = pp_set_tags std_formatter x
let set_print_tags x = pp_set_print_tags std_formatter x
let get_print_tags () = pp_get_print_tags std_formatter ()
let set_mark_tags x = pp_set_mark_tags std_formatter x
let get_mark_tags () = pp_get_mark_tags std_formatter ()
let set_formatter_stag_functions x =
  pp_set_formatter_stag_functions std_formatter x
let get_formatter_stag_functions () =
  pp_get_formatter_stag_functions std_formatter ()
let set_formatter_out_channel x = pp_set_formatter_out_channel std_formatter x
let set_formatter_output_functions x =
  pp_set_formatter_output_functions std_formatter x
let get_formatter_output_functions () =
  pp_get_formatter_output_functions std_formatter ()
let set_formatter_out_functions x =
  pp_set_formatter_out_functions std_formatter x
let get_formatter_out_functions () =
  pp_get_formatter_out_functions std_formatter ()
let set_all_formatter_output_functions ~out ~flush ~newline ~spaces =
  pp_set_all_formatter_output_functions std_formatter ~out ~flush ~newline
    ~spaces
let get_all_formatter_output_functions () =
  pp_get_all_formatter_output_functions std_formatter ()
let open_tag x = pp_open_tag std_formatter x
let close_tag () = pp_close_tag std_formatter ()
let set_formatter_tag_functions x =
  pp_set_formatter_tag_functions std_formatter x
let get_formatter_tag_functions () =
  pp_get_formatter_tag_functions std_formatter ()
