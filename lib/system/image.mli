(** Pictures with transparency, and smooth text from font files.

    An image never changes. It is drawn in the window of [Graphics], with the same buffering, and
    nothing else here needs a window. As there, (0, 0) is the lower left pixel and y grows upward.

    A side has from 1 to 16,384 pixels, and an image at most 67,108,864, which is 8,192 by 8,192.
    Asking for another size raises [Invalid_argument]. *)

type t

(** A file is missing, damaged or too large, or cannot be written. The message starts with its name. *)
exception Error of string

(** Reads a PNG or JPEG file, and turns a photograph upright. One that is too large is refused
    before it is decoded. *)
val load : string -> t

(** Writes a PNG file. *)
val save : t -> string -> unit

(** [init width height f] has at (x, y) the colour and the opacity [f x y]. An opacity goes from 0,
    which is invisible, to 255. *)
val init : int -> int -> (int -> int -> Graphics.color * int) -> t

(** All that has been drawn in the window, whether it is shown yet or not. *)
val capture : unit -> t

val width : t -> int
val height : t -> int

(** The colour and the opacity at (x, y). The fainter a pixel, the less exactly its colour is kept. *)
val pixel : t -> int -> int -> Graphics.color * int

(** 32 hexadecimal digits that depend on the size and on every pixel. A test can print them. *)
val digest : t -> string

(** [draw image x y] puts its lower left pixel at (x, y). *)
val draw : t -> int -> int -> unit

(** [place image x y] draws it with its centre at (x, y), which may be between pixels. It is flipped,
    scaled, and then turned anticlockwise by [angle] degrees. [opacity] goes from 0 to 1. With
    [~smooth:false] its pixels stay sharp. This is several times slower than [draw]. *)
val place :
  ?scale:float ->
  ?angle:float ->
  ?flip_x:bool ->
  ?flip_y:bool ->
  ?opacity:float ->
  ?smooth:bool ->
  t ->
  float ->
  float ->
  unit

(** [sub image x y width height] is the part that has its lower left pixel at (x, y). *)
val sub : t -> int -> int -> int -> int -> t

(** [tiles sheet width height] cuts it into whole tiles of that size, row by row from the top left. *)
val tiles : t -> int -> int -> t array

(** [scale image width height] stretches it to that size. With [~smooth:false] its pixels stay sharp. *)
val scale : ?smooth:bool -> t -> int -> int -> t

(** Turns it anticlockwise by that many degrees. The result is just large enough to hold it. *)
val rotate : ?smooth:bool -> t -> float -> t

(** Exchanges left and right. *)
val flip_x : t -> t

(** Exchanges top and bottom. *)
val flip_y : t -> t

type font

(** Reads a TrueType or OpenType file. Of a collection, it takes the first font. *)
val load_font : string -> font

(** [with_fallback font other] takes from [other] the characters that [font] lacks. *)
val with_fallback : font -> font -> font

(** [text font size color words] is the words on a transparent ground, at [size] pixels to the em.
    They are UTF-8, or else Latin-1, in any script and direction that the font has. A line feed
    starts a new line. Raises [Error] if they do not fit in an image, or have over 16,384 characters. *)
val text : font -> int -> Graphics.color -> string -> t

(** [draw_text font size color words x y] draws them with the lower left corner of their lines at
    (x, y). Words that do not change are faster made once, with [text]. *)
val draw_text : font -> int -> Graphics.color -> string -> int -> int -> unit

(** [text_size font size words] is the width and the height of their lines. Ink may stick out of
    them, and the image of [text] is then that much larger. *)
val text_size : font -> int -> string -> int * int
