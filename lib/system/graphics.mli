(** Drawing in a window, and reading its mouse and keys.

    The point (0, 0) is the pixel at the lower left; x grows to the right and y upward. What falls
    outside the window is not drawn. With [--headless], or with no display, the picture is kept in
    memory; [--record] saves it. Closing the window ends the run. *)

(** Raised by any function that needs the window while there is none. *)
exception Graphic_failure of string

(** Opens a white window. [open_graph " 800x600"] gives its size; the default is 600 by 450. *)
val open_graph : string -> unit

val close_graph : unit -> unit
val set_window_title : string -> unit

(** Sets the width and the height, and clears the window. *)
val resize_window : int -> int -> unit

(** Paints everything white. *)
val clear_graph : unit -> unit

(** The width in pixels. The user may change it. *)
val size_x : unit -> int

(** The height in pixels. *)
val size_y : unit -> int

(** [0xRRGGBB] *)
type color = int

(** From red, green and blue, each from 0 to 255. *)
val rgb : int -> int -> int -> color

(** Sets the colour of all that is drawn next. *)
val set_color : color -> unit

(** White, the colour of an empty window. *)
val background : color

(** Black, the first drawing colour. *)
val foreground : color

val black : color
val white : color
val red : color
val green : color
val blue : color
val yellow : color
val cyan : color
val magenta : color

(** Colours one pixel. *)
val plot : int -> int -> unit

val plots : (int * int) array -> unit

(** The colour of a pixel, or -1 outside the window. *)
val point_color : int -> int -> color

(** Sets the current point, where the next line or text starts. *)
val moveto : int -> int -> unit

(** Moves the current point by that much. *)
val rmoveto : int -> int -> unit

val current_x : unit -> int
val current_y : unit -> int
val current_point : unit -> int * int

(** Draws a line from the current point, which moves to its end. *)
val lineto : int -> int -> unit

(** As [lineto], to a point that far from the current one. *)
val rlineto : int -> int -> unit

(** [curveto b c d] draws the Bézier curve from the current point to [d], steered by [b] and [c].
    The current point moves to [d]. *)
val curveto : int * int -> int * int -> int * int -> unit

(** [draw_rect x y w h] outlines the rectangle from [(x, y)] to [(x + w, y + h)]. *)
val draw_rect : int -> int -> int -> int -> unit

(** Joins each point to the next. *)
val draw_poly_line : (int * int) array -> unit

(** Joins each point to the next, and the last to the first. *)
val draw_poly : (int * int) array -> unit

(** Draws a line for each [(x1, y1, x2, y2)]. *)
val draw_segments : (int * int * int * int) array -> unit

(** [draw_arc x y rx ry a b] draws an ellipse around [(x, y)] from [a] to [b] degrees. *)
val draw_arc : int -> int -> int -> int -> int -> int -> unit

(** [draw_ellipse x y rx ry] *)
val draw_ellipse : int -> int -> int -> int -> unit

(** [draw_circle x y radius] *)
val draw_circle : int -> int -> int -> unit

(** Sets the width of lines and outlines. 0 and 1 give the thinnest. *)
val set_line_width : int -> unit

val draw_char : char -> unit

(** Writes text, in UTF-8 or Latin-1, with its lower left corner at the current point, which moves
    past it. *)
val draw_string : string -> unit

(** Chooses the font nearest in height and weight to an X11 name such as ["9x15bold"]. *)
val set_font : string -> unit

(** Chooses the font whose height is nearest to that many pixels. The first is 13. *)
val set_text_size : int -> unit

(** The width and the height that the text would take. *)
val text_size : string -> int * int

(** Fills what [draw_rect] outlines, the outline included. *)
val fill_rect : int -> int -> int -> int -> unit

(** Fills the pixels that the polygon encloses an odd number of times. *)
val fill_poly : (int * int) array -> unit

(** Fills the sector between an arc and its centre. *)
val fill_arc : int -> int -> int -> int -> int -> int -> unit

val fill_ellipse : int -> int -> int -> int -> unit
val fill_circle : int -> int -> int -> unit

(** A rectangle of pixels, of which some may be transparent. *)
type image

(** In an image, a pixel that leaves what is under it. *)
val transp : color

(** From rows of one length, the top one first. *)
val make_image : color array array -> image

(** The rows, the top one first. *)
val dump_image : image -> color array array

(** Draws the image with its lower left corner at that point. *)
val draw_image : image -> int -> int -> unit

(** [get_image x y w h] copies [w] by [h] pixels of the picture, from the lower left [(x, y)]. *)
val get_image : int -> int -> int -> int -> image

(** An opaque image of that width and height. *)
val create_image : int -> int -> image

(** Copies the picture, from that lower left corner, into the opaque pixels of the image. *)
val blit_image : image -> int -> int -> unit

(** [key] has a meaning only if [keypressed]. *)
type status = {
  mouse_x : int;
  mouse_y : int;
  button : bool;
  keypressed : bool;
  key : char
}

type event = Button_down | Button_up | Key_pressed | Mouse_motion | Poll

(** Waits for an event of one of these kinds, and drops the others that come before it. With
    [Poll] it answers at once, with the oldest waiting key, and takes nothing. Without a window no
    event can come, so a wait ends the run. *)
val wait_next_event : event list -> status

(** When the program ends, passes these events to the function until it raises [Exit] or the window
    is closed. *)
val loop_at_exit : event list -> (status -> unit) -> unit

val mouse_pos : unit -> int * int
val button_down : unit -> bool

(** Takes the next key, and waits for one if need be. *)
val read_key : unit -> char

(** Whether [read_key] would answer at once. *)
val key_pressed : unit -> bool

(** [sound hertz milliseconds] is accepted and makes no sound. *)
val sound : int -> int -> unit

(** With [false], drawing is only shown by [synchronize], which avoids flicker. *)
val auto_synchronize : bool -> unit

(** Shows the remembered picture. *)
val synchronize : unit -> unit

(** Whether drawing goes to the window. *)
val display_mode : bool -> unit

(** Whether drawing goes to the remembered picture, which [point_color] and [get_image] read. *)
val remember_mode : bool -> unit
