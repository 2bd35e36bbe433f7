module State = struct
  type t = int array

  external make : int array -> t = "random_make"
  external entropy : unit -> int = "random_entropy"
  external sub : t -> int -> int -> t = "array_sub"
  external size : t -> int = "%array_length"
  external bits : t -> int = "random_bits"
  external int : t -> int -> int = "random_int"
  external full_int : t -> int -> int = "random_full_int"
  external int32 : t -> int32 -> int32 = "random_int32"
  external int64 : t -> int64 -> int64 = "random_int64"
  external nativeint : t -> nativeint -> nativeint = "random_int64"
  external float : t -> float -> float = "random_float"

  let make_self_init () = make [| entropy (); entropy (); entropy () |]
  let copy state = sub state 0 (size state)
  let bool state = bits state land 1 = 0
end

external first_state : unit -> State.t = "random_first_state"
external blit : State.t -> int -> State.t -> int -> int -> unit = "array_blit"

let shared = first_state ()
let get_state () = State.copy shared
let set_state state = blit state 0 shared 0 (State.size shared)
let full_init seed = set_state (State.make seed)
let init seed = full_init [| seed |]
let self_init () = set_state (State.make_self_init ())
let bits () = State.bits shared
let int bound = State.int shared bound
let full_int bound = State.full_int shared bound
let int32 bound = State.int32 shared bound
let int64 bound = State.int64 shared bound
let nativeint bound = State.nativeint shared bound
let float bound = State.float shared bound
let bool () = State.bool shared
