exception Error of string

(* The natives read the fields of these two records by position. *)
type t = {
  width : int;
  height : int;
  pixels : string (* four bytes each, row by row from the top *)
}
type pose = {
  x : float;
  y : float;
  across : float; (* the width when drawn, negative if flipped *)
  up : float;
  degrees : float;
  opacity : float
}

(* The numbers of its faces, in the order in which they are tried. *)
type font = int list

external read : string -> t = "image_load"
external write : t -> string -> unit = "image_save"
external blank : int -> int -> t = "image_blank"
external set_pixel : string -> int -> int -> int -> unit = "image_set_pixel"
external get_pixel : string -> int -> int = "image_pixel"
external part : t -> int -> int -> int -> int -> t = "image_part"
external resize : t -> int -> int -> bool -> t = "image_scale"
external turn : t -> pose -> bool -> t = "image_turn"
external blit : t -> int -> int -> unit = "image_draw"
external draw_posed : t -> pose -> bool -> unit = "image_place"
external screen : unit -> t = "image_capture"
external read_face : string -> int = "font_load"
external measure : font -> int -> string -> int * int = "font_measure"
external paint : font -> int -> int -> string -> t * int * int = "font_paint"

let need_window () = ignore (Graphics.size_x ())

(* Making and reading *)

let load name = try read name with Failure why -> raise (Error why)
let save image name = try write image name with Failure why -> raise (Error why)
let width image = image.width
let height image = image.height
let index image x y = ((image.height - 1 - y) * image.width) + x

let init width height pixel_at =
  let image = blank width height in
  for y = 0 to height - 1 do
    for x = 0 to width - 1 do
      let color, opacity = pixel_at x y in
      set_pixel image.pixels (index image x y) color opacity
    done
  done;
  image

let holds image x y width height =
  x >= 0
  && y >= 0
  && width > 0
  && height > 0
  && x <= image.width - width
  && y <= image.height - height

let pixel image x y =
  if not (holds image x y 1 1) then
    invalid_arg "Image.pixel: the point is outside the image";
  let bits = get_pixel image.pixels (index image x y) in
  (bits land 0xFFFFFF, bits lsr 24)

let capture () =
  need_window ();
  screen ()

let digest { width; height; pixels } =
  let size = string_of_int width ^ "x" ^ string_of_int height in
  Digest.to_hex (Digest.string (size ^ Digest.string pixels))

(* New images from old *)

let sub image x y width height =
  if not (holds image x y width height) then
    invalid_arg "Image.sub: the rectangle is empty or not inside the image";
  part image x y width height

let tiles sheet width height =
  if not (holds sheet 0 0 width height) then
    invalid_arg "Image.tiles: a tile is empty or larger than the sheet";
  let columns = sheet.width / width in
  Array.init
    (columns * (sheet.height / height))
    (fun n ->
      let y = sheet.height - (((n / columns) + 1) * height) in
      part sheet (n mod columns * width) y width height)

let as_it_is image =
  { x = 0.;
    y = 0.;
    across = float image.width;
    up = float image.height;
    degrees = 0.;
    opacity = 1. }

let scale ?(smooth = true) image width height = resize image width height smooth
let rotate ?(smooth = true) image degrees =
  turn image { (as_it_is image) with degrees } smooth
let flip_x image =
  turn image { (as_it_is image) with across = float (-image.width) } false
let flip_y image =
  turn image { (as_it_is image) with up = float (-image.height) } false

(* Drawing *)

let draw image x y =
  need_window ();
  blit image x y

let place ?(scale = 1.) ?(angle = 0.) ?(flip_x = false) ?(flip_y = false)
    ?(opacity = 1.) ?(smooth = true) image x y =
  need_window ();
  let side length is_flipped =
    scale *. float (if is_flipped then -length else length)
  in
  let across = side image.width flip_x
  and up = side image.height flip_y in
  draw_posed image { x; y; across; up; degrees = angle; opacity } smooth

(* Text *)

let load_font name = try [read_face name] with Failure why -> raise (Error why)
let with_fallback font other : font = font @ other

let painted font size color words =
  try paint font size color words with Failure why -> raise (Error why)

let text font size color words =
  let image, _, _ = painted font size color words in
  image

let text_size font size words =
  try measure font size words with Failure why -> raise (Error why)

let draw_text font size color words x y =
  let image, left, bottom = painted font size color words in
  draw image (x + left) (y + bottom)
