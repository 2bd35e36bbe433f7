type 'a t = 'a lazy_t

external force : 'a t -> 'a = "%lazy_force"
external force_val : 'a t -> 'a = "%lazy_force"
external is_val : 'a t -> bool = "%field0"

exception Undefined

(* [Stdlib] does the forcing, and cannot name this module. *)
external on_reentry : exn ref = "%stdlib:lazy_undefined"

let () = on_reentry := Undefined

let from_fun f = lazy (f ())

let from_val x =
  let forced = lazy x in
  ignore (force forced);
  forced
[@@never_raises]

let map f suspension = lazy (f (force suspension))
let map_val f suspension =
  if is_val suspension then from_val (f (force suspension))
  else map f suspension
let lazy_from_fun = from_fun
let lazy_from_val = from_val
let lazy_is_val = is_val
