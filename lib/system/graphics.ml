(* The pixels, the pen and the window are the natives'. The current point and the checks of
   arguments are here, so a native is only ever called on an open window. *)

exception Graphic_failure of string

type color = int
type point = int * int
type image = {
  width : int;
  height : int;
  pixels : color array (* row by row from the top *)
}
type status = {
  mouse_x : int;
  mouse_y : int;
  button : bool;
  keypressed : bool;
  key : char
}
type event = Button_down | Button_up | Key_pressed | Mouse_motion | Poll

external create_window : int -> int -> bool = "graphics_open"
external destroy_window : unit -> unit = "graphics_close"
external retitle : string -> unit = "graphics_set_title"
external resize : int -> int -> bool = "graphics_resize"
external clear : unit -> unit = "graphics_clear"
external window_width : unit -> int = "graphics_width"
external window_height : unit -> int = "graphics_height"
external use_color : color -> unit = "graphics_set_colour"
external use_line_width : int -> unit = "graphics_set_line_width"
external use_font : string -> unit = "graphics_set_font"
external use_text_size : int -> unit = "graphics_set_text_size"
external set_pixel : int -> int -> unit = "graphics_plot"
external pixel : int -> int -> color = "graphics_pixel"
external line : int -> int -> int -> int -> unit = "graphics_line"
external rectangle : bool -> int -> int -> int -> int -> unit =
  "graphics_rectangle"
external polygon : point array -> unit = "graphics_polygon"
external arc : bool -> int * int * int * int -> int -> int -> unit =
  "graphics_arc"
external text : string -> int -> int -> unit = "graphics_text"
external measure : string -> int * int = "graphics_text_size"
external put_pixels : color array -> int -> int -> int -> unit =
  "graphics_put_pixels"
external get_pixels : color array -> int -> int -> int -> unit =
  "graphics_get_pixels"
external set_displaying : bool -> unit = "graphics_set_displaying"
external set_remembering : bool -> unit = "graphics_set_remembering"
external show : unit -> unit = "graphics_synchronize"
external poll : unit -> status = "graphics_poll"
external take_event : event list -> status option = "graphics_take_event"
external has_window : unit -> bool = "graphics_has_window"
external end_unless_in_job : unit -> unit = "graphics_end_unless_in_job"

let is_open = ref false
let title = ref None
let pen_x = ref 0
let pen_y = ref 0
let fail why = raise (Graphic_failure why)
let need_window () = if not !is_open then fail "graphic screen not opened"

(* The window *)

let refuse_size width height =
  fail
    ("cannot make a window of " ^ string_of_int width ^ " by "
     ^ string_of_int height ^ " pixels")

(* As for X11: a display, a space, then WIDTHxHEIGHT and a position. Only the size counts. *)
let size_in description =
  let geometry =
    List.hd (List.rev (String.split_on_char ' ' (String.trim description)))
  in
  let only_size =
    String.map
      (function
        | '+' | '-' | 'X' -> 'x'
        | '=' -> '0'
        | c -> c)
      geometry
  in
  match List.map int_of_string_opt (String.split_on_char 'x' only_size) with
  | Some width :: Some height :: _ when width > 0 && height > 0 ->
    (width, height)
  | _ -> (600, 450)

let clear_graph () =
  need_window ();
  clear ()

let open_graph description =
  if !is_open then clear ()
  else begin
    let width, height = size_in description in
    if not (create_window width height) then refuse_size width height;
    is_open := true;
    match !title with
    | Some name -> retitle name
    | None -> ()
  end;
  pen_x := 0;
  pen_y := 0

let close_graph () = if !is_open then (is_open := false; destroy_window ())
let set_window_title name =
  title := Some name;
  if !is_open then retitle name
let resize_window width height =
  need_window ();
  if not (resize width height) then refuse_size width height
let size_x () =
  need_window ();
  window_width ()
let size_y () =
  need_window ();
  window_height ()

(* Colours *)

let rgb red green blue = (red lsl 16) + (green lsl 8) + blue
let black = 0x000000
let white = 0xFFFFFF
let red = 0xFF0000
let green = 0x00FF00
let blue = 0x0000FF
let yellow = 0xFFFF00
let cyan = 0x00FFFF
let magenta = 0xFF00FF
let background = white
let foreground = black
let transp = -1
let set_color color =
  need_window ();
  use_color (if color < 0 then background else color)

(* Points and lines *)

let plot x y =
  need_window ();
  set_pixel x y
let plots points = Array.iter (fun (x, y) -> plot x y) points
let point_color x y =
  need_window ();
  pixel x y
let current_x () = !pen_x
let current_y () = !pen_y
let current_point () = (!pen_x, !pen_y)
let moveto x y =
  pen_x := x;
  pen_y := y
let rmoveto dx dy = moveto (!pen_x + dx) (!pen_y + dy)
let segment x1 y1 x2 y2 =
  need_window ();
  line x1 y1 x2 y2
let lineto x y =
  segment !pen_x !pen_y x y;
  moveto x y
let rlineto dx dy = lineto (!pen_x + dx) (!pen_y + dy)
let draw_segments segments =
  Array.iter (fun (x1, y1, x2, y2) -> segment x1 y1 x2 y2) segments

let draw_poly_line points =
  Array.iteri
    (fun i (x, y) ->
      let x0, y0 = points.(max 0 (i - 1)) in
      segment x0 y0 x y)
    points

let draw_poly points =
  if Array.length points > 0 then
    draw_poly_line (Array.append points [| points.(0) |])

let curveto (x1, y1) (x2, y2) (x3, y3) =
  let x0, y0 = current_point () in
  let span a b c d = abs (b - a) + abs (c - b) + abs (d - c) in
  let steps =
    1 + min 500 (truncate (sqrt (float (span x0 x1 x2 x3 + span y0 y1 y2 y3))))
  in
  for step = 1 to steps do
    let t = float step /. float steps in
    let mix a b = a +. (t *. (b -. a)) in
    let curve a b c d =
      let middle = mix (float b) (float c) in
      let at =
        mix (mix (mix (float a) (float b)) middle)
          (mix middle (mix (float c) (float d)))
      in
      truncate (floor (at +. 0.5))
    in
    lineto (curve x0 x1 x2 x3) (curve y0 y1 y2 y3)
  done

let set_line_width width =
  if width < 0 then invalid_arg "set_line_width";
  need_window ();
  use_line_width width

(* Shapes *)

let checked_rectangle name is_filled x y width height =
  if width < 0 || height < 0 then invalid_arg name;
  need_window ();
  rectangle is_filled x y (x + width) (y + height)

let checked_arc name is_filled x y rx ry start stop =
  if rx < 0 || ry < 0 then invalid_arg name;
  need_window ();
  arc is_filled (x, y, rx, ry) start stop

let draw_rect x y width height =
  checked_rectangle "draw_rect" false x y width height
let fill_rect x y width height =
  checked_rectangle "fill_rect" true x y width height
let draw_arc x y rx ry start stop =
  checked_arc "draw_arc/ellipse/circle" false x y rx ry start stop
let fill_arc x y rx ry start stop =
  checked_arc "fill_arc/ellipse/circle" true x y rx ry start stop
let draw_ellipse x y rx ry = draw_arc x y rx ry 0 360
let fill_ellipse x y rx ry = fill_arc x y rx ry 0 360
let draw_circle x y radius = draw_arc x y radius radius 0 360
let fill_circle x y radius = fill_arc x y radius radius 0 360
let fill_poly corners =
  need_window ();
  polygon corners

(* Text *)

let text_size words =
  need_window ();
  measure words
let set_font name =
  need_window ();
  use_font name
let set_text_size height = if !is_open then use_text_size height

let draw_string words =
  let width, _ = text_size words in
  text words !pen_x !pen_y;
  rmoveto width 0

let draw_char c = draw_string (String.make 1 c)

(* Images *)

let create_image width height =
  need_window ();
  if width < 0
     || height < 0
     || (width > 0 && height > Sys.max_array_length / width)
  then
    fail "create_image: impossible size";
  { width; height; pixels = Array.make (width * height) black }

let make_image rows =
  need_window ();
  let height = Array.length rows in
  let width = if height = 0 then 0 else Array.length rows.(0) in
  if Array.exists (fun row -> Array.length row <> width) rows then
    fail "make_image: lines of different lengths";
  { width; height; pixels = Array.concat (Array.to_list rows) }

let dump_image { width; height; pixels } =
  Array.init height (fun row -> Array.sub pixels (row * width) width)
let draw_image image x y =
  need_window ();
  put_pixels image.pixels image.width x y
let blit_image image x y =
  need_window ();
  get_pixels image.pixels image.width x y

let get_image x y width height =
  let image = create_image width height in
  blit_image image x y;
  image

(* Mouse and keys *)

let rec wait_next_event events =
  need_window ();
  match if List.memq Poll events then Some (poll ()) else take_event events with
  | Some status -> status
  | None ->
    if has_window () then Internal_wait.window ()
    else (end_unless_in_job (); Internal_wait.seconds infinity);
    wait_next_event events

let loop_at_exit events handle =
  let events = List.filter (fun event -> event <> Poll) events in
  at_exit (fun () ->
    try
      while !is_open && has_window () do handle (wait_next_event events) done
    with Exit -> close_graph ())

let mouse_pos () =
  let { mouse_x; mouse_y; _ } = wait_next_event [Poll] in
  (mouse_x, mouse_y)

let button_down () = (wait_next_event [Poll]).button
let key_pressed () = (wait_next_event [Poll]).keypressed
let read_key () = (wait_next_event [Key_pressed]).key
let sound (_ : int) (_ : int) = need_window ()

(* Double buffering *)

let synchronize () =
  need_window ();
  show ()
let display_mode wanted = if !is_open then set_displaying wanted
let remember_mode wanted = if !is_open then set_remembering wanted

let auto_synchronize wanted =
  display_mode wanted;
  remember_mode true;
  if wanted then synchronize ()
