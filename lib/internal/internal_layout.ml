(* The line breaker behind Format, after Oppen, "Prettyprinting" (1980).

   Tokens wait in a queue until their size is known, or until the text that waits is wider than
   the rest of the line, so the delay never exceeds a line. The size of a box is the width of its
   contents, and that of a break is the width up to the next break of its box. *)

type box_kind = Horizontal | Vertical | All_or_none | Packed | Structural

(* Text before, a number of columns, text after. *)
type gap = string * int * string

type token =
  | Text of string
  | Open of box_kind * int
  | Close
  | Break of gap * gap (* when it fits, and when it ends the line *)
  | Newline
  | Skip_unless_line_start
  | Open_table
  | Close_table
  | Set_tab
  | Tab of int * int
  | Mark of (unit -> unit)

(* [offset] is the width of all that was queued before. *)
type item = { token : token; width : int; offset : int; mutable size : int }

(* [room] is the width from the box's indentation to the margin. *)
type box = { kind : box_kind; room : int }

type device = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

type t = {
  mutable device : device;
  mutable margin : int;
  mutable max_indent : int;
  mutable least_room : int;
  mutable max_boxes : int;
  mutable ellipsis : string;
  (* The side where tokens come in. *)
  waiting : item Queue.t;
  mutable unsized : item list;
  mutable queued : int;
  mutable depth : int;
  (* The side where text goes out. *)
  mutable printed : int;
  mutable boxes : box list;
  mutable tables : int list list;
  mutable left : int;
  mutable indentation : int;
  mutable is_line_empty : bool;
}

let unknown = -1
let endless = 1_000_000_010

(* Printing *)

let column layout = layout.margin - layout.left
let write layout text = layout.device.out_string text 0 (String.length text)

let put layout width text =
  layout.left <- layout.left - width;
  write layout text;
  layout.is_line_empty <- false

let put_any layout text =
  if text <> "" then put layout (String.length text) text

let stay_on_line layout (before, spaces, after) =
  put_any layout before;
  layout.left <- layout.left - spaces;
  layout.device.out_spaces spaces;
  put_any layout after

let end_line layout room (before, extra, after) =
  put_any layout before;
  layout.device.out_newline ();
  layout.is_line_empty <- true;
  layout.indentation <- min layout.max_indent (layout.margin - room + extra);
  layout.left <- layout.margin - layout.indentation;
  layout.device.out_indent layout.indentation;
  put_any layout after

let plain columns = ("", columns, "")

let must_break layout box size (before, extra, _) =
  let overflows = size + String.length before > layout.left in
  match box.kind with
  | Horizontal -> false
  | Vertical | All_or_none -> true
  | Packed -> overflows
  | Structural ->
    let would_move_left =
      layout.indentation > layout.margin - box.room + extra
    in
    (not layout.is_line_empty) && (overflows || would_move_left)

let start_box layout kind indent size =
  (if column layout > layout.max_indent then
     match layout.boxes with
     | [] -> layout.device.out_newline ()
     | outer :: _ ->
       if outer.kind <> Horizontal && outer.room > layout.left then
         end_line layout outer.room (plain 0));
  let kind =
    if kind = Vertical || size > layout.left then kind else Horizontal
  in
  layout.boxes <- { kind; room = layout.left - indent } :: layout.boxes

let move_to_tab layout tabs spaces extra =
  let here = column layout in
  match (List.find_opt (fun tab -> tab >= here) tabs, tabs) with
  | Some tab, _ -> stay_on_line layout (plain (tab - here + spaces))
  | None, [] -> stay_on_line layout (plain spaces)
  | None, first :: _ -> end_line layout layout.margin (plain (first + extra))

let skip_next layout =
  match Queue.take_opt layout.waiting with
  | None -> ()
  | Some item ->
    let size = if item.size = unknown then -item.offset - 1 else item.size in
    layout.printed <- layout.printed - item.width;
    layout.left <- layout.left + size

let print layout size token =
  match (token, layout.boxes, layout.tables) with
  | Text text, _, _ -> put layout size text
  | Open (kind, indent), _, _ -> start_box layout kind indent size
  | Close, _ :: outer, _ -> layout.boxes <- outer
  | Break (fits, breaks), box :: _, _ ->
    if must_break layout box size breaks then end_line layout box.room breaks
    else stay_on_line layout fits
  | Newline, box :: _, _ -> end_line layout box.room (plain 0)
  | Newline, [], _ -> layout.device.out_newline ()
  | Skip_unless_line_start, _, _ ->
    if column layout <> layout.indentation then skip_next layout
  | Open_table, _, tables -> layout.tables <- [] :: tables
  | Close_table, _, _ :: outer -> layout.tables <- outer
  | Set_tab, _, tabs :: outer ->
    layout.tables <- List.merge compare tabs [column layout] :: outer
  | Tab (spaces, extra), _, tabs :: _ -> move_to_tab layout tabs spaces extra
  | Mark action, _, _ -> action ()
  | (Close | Break _), [], _ | (Close_table | Set_tab | Tab _), _, [] -> ()

let rec drain layout =
  match Queue.peek_opt layout.waiting with
  | Some item
    when item.size >= 0 || layout.queued - layout.printed >= layout.left ->
    ignore (Queue.take layout.waiting);
    print layout (if item.size >= 0 then item.size else endless) item.token;
    layout.printed <- layout.printed + item.width;
    drain layout
  | _ -> ()
[@@never_raises]

(* Queueing *)

let enqueue layout token ~width ~size =
  let item = { token; width; offset = layout.queued; size } in
  Queue.add item layout.waiting;
  layout.queued <- layout.queued + width;
  item

let add_sized layout token width =
  ignore (enqueue layout token ~width ~size:width)

(* Gives its size to the latest item that lacks one, if it is of the wanted sort. *)
let measure layout ~is_box =
  match layout.unsized with
  | item :: _ when item.offset + item.width < layout.printed ->
    layout.unsized <- []
  | item :: earlier
    when is_box
      = (match item.token with
         | Open _ -> true
         | _ -> false) ->
    item.size <- layout.queued - item.offset;
    layout.unsized <- earlier
  | _ -> ()

let is_visible layout = layout.depth < layout.max_boxes
let add layout token width =
  if is_visible layout then (add_sized layout token width; drain layout)
let add_mark layout action = add_sized layout (Mark action) 0

let add_break layout token width =
  if is_visible layout then begin
    let item = enqueue layout token ~width ~size:unknown in
    measure layout ~is_box:false;
    layout.unsized <- item :: layout.unsized
  end

let open_box layout kind indent =
  layout.depth <- layout.depth + 1;
  if is_visible layout then
    layout.unsized <-
      enqueue layout (Open (kind, indent)) ~width:0 ~size:unknown
      :: layout.unsized
  else if layout.depth = layout.max_boxes then begin
    add_sized layout (Text layout.ellipsis) (String.length layout.ellipsis);
    drain layout
  end

let close_box layout =
  if layout.depth > 1 then begin
    if is_visible layout then begin
      add_sized layout Close 0;
      measure layout ~is_box:false;
      measure layout ~is_box:true
    end;
    layout.depth <- layout.depth - 1
  end

let open_table layout =
  layout.depth <- layout.depth + 1;
  add layout Open_table 0

let close_table layout =
  if layout.depth > 1 && is_visible layout then begin
    add layout Close_table 0;
    layout.depth <- layout.depth - 1
  end

(* Forgets all that waits, and opens the box that holds everything. *)
let restart layout =
  Queue.clear layout.waiting;
  layout.unsized <- [];
  layout.queued <- 0;
  layout.depth <- 0;
  layout.printed <- 0;
  layout.boxes <- [];
  layout.tables <- [];
  layout.left <- layout.margin;
  layout.indentation <- 0;
  open_box layout Packed 0

let print_all layout =
  while layout.depth > 1 do close_box layout done;
  layout.queued <- endless;
  drain layout

let create device =
  let layout =
    { device;
      margin = 78;
      max_indent = 68;
      least_room = 10;
      max_boxes = max_int;
      ellipsis = ".";
      waiting = Queue.create ();
      unsized = [];
      queued = 0;
      depth = 0;
      printed = 0;
      boxes = [];
      tables = [];
      left = 0;
      indentation = 0;
      is_line_empty = true }
  in
  restart layout;
  layout

let set_max_indent layout columns =
  if columns > 1 && columns < layout.margin then begin
    layout.max_indent <- columns;
    layout.least_room <- layout.margin - columns;
    restart layout
  end

let set_margin layout columns =
  if columns >= 1 then begin
    let margin = min columns (endless - 1) in
    layout.margin <- margin;
    set_max_indent layout
      (if layout.max_indent <= margin then layout.max_indent
       else max (margin - layout.least_room) (margin / 2))
  end
