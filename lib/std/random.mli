(** Pseudo-random numbers, in the same sequences as OCaml 4.13. Every run draws the same ones unless
    it is seeded, here or by [--seed]. An integer bound that is not positive raises
    [Invalid_argument]. *)

(** Starts the sequence of this seed. *)
val init : int -> unit

(** Starts the sequence of this longer seed. *)
val full_init : int array -> unit

(** Starts an unpredictable sequence, or under [--seed] one that depends only on that seed. *)
val self_init : unit -> unit

(** 30 random bits. *)
val bits : unit -> int

(** From 0 up to the bound, which is left out and must be below 2{^30}. *)
val int : int -> int

(** From 0 up to the bound, which is left out. *)
val full_int : int -> int

(** From 0 up to the bound, which is left out. *)
val int32 : int32 -> int32

(** From 0 up to the bound, which is left out. *)
val int64 : int64 -> int64

(** From 0 up to the bound, which is left out. *)
val nativeint : nativeint -> nativeint

(** From 0 to the bound. *)
val float : float -> float

(** True half of the time. *)
val bool : unit -> bool

(** Generators with a state of their own. *)
module State : sig
  (** A generator. *)
  type t

  (** The generator of this seed. *)
  val make : int array -> t

  (** A generator seeded as by [Random.self_init]. *)
  val make_self_init : unit -> t

  (** A generator that will draw the same numbers. *)
  val copy : t -> t

  (** Draws like the function of this name in [Random]. *)
  val bits : t -> int

  (** Draws like the function of this name in [Random]. *)
  val int : t -> int -> int

  (** Draws like the function of this name in [Random]. *)
  val full_int : t -> int -> int

  (** Draws like the function of this name in [Random]. *)
  val int32 : t -> int32 -> int32

  (** Draws like the function of this name in [Random]. *)
  val int64 : t -> int64 -> int64

  (** Draws like the function of this name in [Random]. *)
  val nativeint : t -> nativeint -> nativeint

  (** Draws like the function of this name in [Random]. *)
  val float : t -> float -> float

  (** Draws like the function of this name in [Random]. *)
  val bool : t -> bool
end

(** A copy of the shared generator. *)
val get_state : unit -> State.t

(** Makes the shared generator continue like this one. *)
val set_state : State.t -> unit
