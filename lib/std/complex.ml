(* Division, norm and root scale by the larger part first, so that no square overflows. *)

type t = { re : float; im : float }

let zero = { re = 0.; im = 0. }
let one = { re = 1.; im = 0. }
let i = { re = 0.; im = 1. }
let neg { re; im } = { re = -.re; im = -.im }
let conj z = { z with im = -.z.im }
let add a b = { re = a.re +. b.re; im = a.im +. b.im }
let sub a b = { re = a.re -. b.re; im = a.im -. b.im }
let mul a b =
  { re = (a.re *. b.re) -. (a.im *. b.im);
    im = (a.re *. b.im) +. (a.im *. b.re) }

(* Smith's method. *)
let div a b =
  let is_flat = abs_float b.re >= abs_float b.im in
  let large, small = if is_flat then (b.re, b.im) else (b.im, b.re) in
  let slope = small /. large in
  let scale = large +. (slope *. small) in
  let re =
    if is_flat then a.re +. (slope *. a.im) else (slope *. a.re) +. a.im
  in
  let im =
    if is_flat then a.im -. (slope *. a.re) else (slope *. a.im) -. a.re
  in
  { re = re /. scale; im = im /. scale }

let inv z = div one z
let norm2 { re; im } = (re *. re) +. (im *. im)

(* The hypotenuse of a right triangle whose other sides are 1 and [slope]. *)
let secant slope = sqrt (1. +. (slope *. slope))

let norm z =
  let x = abs_float z.re
  and y = abs_float z.im in
  let large, small = if x >= y then (x, y) else (y, x) in
  if small = 0. then large else large *. secant (small /. large)

let arg z = atan2 z.im z.re
let polar length angle = { re = length *. cos angle; im = length *. sin angle }

(* The larger part of the root of [x + iy], for [x] and [y] not negative: sqrt ((x + norm) / 2). *)
let larger_root_part x y =
  let large, share, slope =
    if x >= y then (x, 1., y /. x) else (y, x /. y, x /. y)
  in
  sqrt large *. sqrt ((share +. secant slope) /. 2.)

let sqrt z =
  if z.re = 0. && z.im = 0. then zero
  else
    let large = larger_root_part (abs_float z.re) (abs_float z.im) in
    let other part = 0.5 *. part /. large in
    if z.re >= 0. then { re = large; im = other z.im }
    else
      { re = other (abs_float z.im);
        im = (if z.im >= 0. then large else -.large) }

let exp z = polar (exp z.re) z.im
let log z = { re = log (norm z); im = arg z }
let pow z w = exp (mul w (log z))
