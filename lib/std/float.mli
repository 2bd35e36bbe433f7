(** Floats of 64 bits. *)

(** The type of floats. *)
type t = float

(** The five sorts of float. *)
type fpclass = Stdlib.fpclass =
  | FP_normal
  | FP_subnormal
  | FP_zero
  | FP_infinite
  | FP_nan

(** 0. *)
val zero : float

(** 1. *)
val one : float

(** -1. *)
val minus_one : float

(** The length of half a circle of radius 1. *)
val pi : float

(** The opposite. *)
val neg : float -> float

(** Sum. *)
val add : float -> float -> float

(** Difference. *)
val sub : float -> float -> float

(** Product. *)
val mul : float -> float -> float

(** Quotient. *)
val div : float -> float -> float

(** [fma a b c] is [a *. b +. c], rounded once. *)
val fma : float -> float -> float -> float

(** The number without its sign. *)
val abs : float -> float

(** The next float up. *)
val succ : float -> float

(** The next float down. *)
val pred : float -> float

(** The next float from the first towards the second. *)
val next_after : float -> float -> float

(** Square root. *)
val sqrt : float -> float

(** Cube root. *)
val cbrt : float -> float

(** 2 to this power. *)
val exp2 : float -> float

(** Logarithm in base 2. *)
val log2 : float -> float

(** The error function. *)
val erf : float -> float

(** One minus [erf]. *)
val erfc : float -> float

(** Rounds towards zero. *)
val trunc : float -> float

(** Rounds to the nearest whole number; halves go away from zero. *)
val round : float -> float

(** The nearest float. *)
val of_int : int -> float

(** Drops the fractional part. *)
val to_int : float -> int

(** Greater than every other float. *)
val infinity : float

(** Less than every other float. *)
val neg_infinity : float

(** "Not a number", the result of an undefined operation. *)
val nan : float

(** The greatest finite float. *)
val max_float : float

(** The least positive float of full precision. *)
val min_float : float

(** e to this power. *)
val exp : float -> float

(** Logarithm in base e. *)
val log : float -> float

(** Logarithm in base 10. *)
val log10 : float -> float

(** [exp x -. 1.], precise near zero. *)
val expm1 : float -> float

(** [log (1. +. x)], precise near zero. *)
val log1p : float -> float

(** Cosine of an angle in radians. *)
val cos : float -> float

(** Sine of an angle in radians. *)
val sin : float -> float

(** Tangent of an angle in radians. *)
val tan : float -> float

(** The angle, from 0 to pi, with this cosine. *)
val acos : float -> float

(** The angle, within pi/2 of zero, with this sine. *)
val asin : float -> float

(** The angle, within pi/2 of zero, with this tangent. *)
val atan : float -> float

(** [atan2 y x] is the angle of the point (x, y), within pi of zero. *)
val atan2 : float -> float -> float

(** The distance of a point from the origin. *)
val hypot : float -> float -> float

(** Hyperbolic cosine. *)
val cosh : float -> float

(** Hyperbolic sine. *)
val sinh : float -> float

(** Hyperbolic tangent. *)
val tanh : float -> float

(** Inverse of [cosh]. *)
val acosh : float -> float

(** Inverse of [sinh]. *)
val asinh : float -> float

(** Inverse of [tanh]. *)
val atanh : float -> float

(** Rounds up. *)
val ceil : float -> float

(** Rounds down. *)
val floor : float -> float

(** [(m, e)] such that the number is m times 2{^e}, with m of size from 0.5 up to 1. *)
val frexp : float -> float * int

(** [ldexp m e] is m times 2{^e}. *)
val ldexp : float -> int -> float

(** The fractional part and the whole part. *)
val modf : float -> float * float

(** The sort of this float. *)
val classify_float : float -> fpclass

(** The gap between 1 and the next float. *)
val epsilon : float

(** Remainder, with the sign of the dividend. *)
val rem : float -> float -> float

(** Power. *)
val pow : float -> float -> float

(** The first number with the sign of the second. *)
val copy_sign : float -> float -> float

(** Reads a decimal or hexadecimal float, or raises [Failure]. *)
val of_string : string -> float

(** Reads a decimal or hexadecimal float. *)
val of_string_opt : string -> float option

(** The number with up to 12 significant digits. *)
val to_string : float -> string

(** {1 Tests and comparisons} *)

(** Whether it is neither infinite nor [nan]. *)
val is_finite : float -> bool

(** Whether it is one of the two infinities. *)
val is_infinite : float -> bool

(** Whether it is [nan]. *)
val is_nan : float -> bool

(** Whether it is a whole number. *)
val is_integer : float -> bool

(** Whether its sign is minus, as for [-0.]. *)
val sign_bit : float -> bool

(** An order in which [nan] comes first and equals itself. *)
val compare : t -> t -> int

(** Whether [compare] gives 0. *)
val equal : t -> t -> bool

(** The smaller; [nan] if either is. *)
val min : t -> t -> t

(** The greater; [nan] if either is. *)
val max : float -> float -> float

(** [min] and [max]. *)
val min_max : float -> float -> float * float

(** The smaller, passing over a [nan]. *)
val min_num : t -> t -> t

(** The greater, passing over a [nan]. *)
val max_num : t -> t -> t

(** [min_num] and [max_num]. *)
val min_max_num : float -> float -> float * float

(** The same as [Hashtbl.hash]. *)
val hash : t -> int

(** Arrays of floats. They are stored just as a [float array] is. *)
module Array : sig
  (** An array of floats. *)
  type t

  (** So many floats, for the caller to fill. *)
  val create : int -> t

  (** Like [mem], but never finds [nan]. *)
  val mem_ieee : float -> t -> bool

  (** The function's results, as a plain array. *)
  val map_to_array : (float -> 'a) -> t -> 'a array

  (** The function's results on a plain array. *)
  val map_from_array : ('a -> float) -> 'a array -> t

  (** Like [Array.length]. *)
  val length : t -> int

  (** Like [Array.get]. *)
  val get : t -> int -> float

  (** Like [Array.set]. *)
  val set : t -> int -> float -> unit

  (** Like [Array.make]. *)
  val make : int -> float -> t

  (** Like [Array.init]. *)
  val init : int -> (int -> float) -> t

  (** Like [Array.append]. *)
  val append : t -> t -> t

  (** Like [Array.concat]. *)
  val concat : t list -> t

  (** Like [Array.sub]. *)
  val sub : t -> int -> int -> t

  (** Like [Array.copy]. *)
  val copy : t -> t

  (** Like [Array.fill]. *)
  val fill : t -> int -> int -> float -> unit

  (** Like [Array.blit]. *)
  val blit : t -> int -> t -> int -> int -> unit

  (** Like [Array.to_list]. *)
  val to_list : t -> float list

  (** Like [Array.of_list]. *)
  val of_list : float list -> t

  (** Like [Array.iter]. *)
  val iter : (float -> unit) -> t -> unit

  (** Like [Array.iteri]. *)
  val iteri : (int -> float -> unit) -> t -> unit

  (** Like [Array.map]. *)
  val map : (float -> float) -> t -> t

  (** Like [Array.mapi]. *)
  val mapi : (int -> float -> float) -> t -> t

  (** Like [Array.fold_left]. *)
  val fold_left : ('a -> float -> 'a) -> 'a -> t -> 'a

  (** Like [Array.fold_right]. *)
  val fold_right : (float -> 'a -> 'a) -> t -> 'a -> 'a

  (** Like [Array.iter2]. *)
  val iter2 : (float -> float -> unit) -> t -> t -> unit

  (** Like [Array.map2]. *)
  val map2 : (float -> float -> float) -> t -> t -> t

  (** Like [Array.for_all]. *)
  val for_all : (float -> bool) -> t -> bool

  (** Like [Array.exists]. *)
  val exists : (float -> bool) -> t -> bool

  (** Like [Array.mem]. *)
  val mem : float -> t -> bool

  (** Like [Array.sort]. *)
  val sort : (float -> float -> int) -> t -> unit

  (** Like [Array.stable_sort]. *)
  val stable_sort : (float -> float -> int) -> t -> unit

  (** Like [Array.fast_sort]. *)
  val fast_sort : (float -> float -> int) -> t -> unit

  (** Like [Array.to_seq]. *)
  val to_seq : t -> float Seq.t

  (** Like [Array.to_seqi]. *)
  val to_seqi : t -> (int * float) Seq.t

  (** Like [Array.of_seq]. *)
  val of_seq : float Seq.t -> t

  (** Like [Array.unsafe_get]. *)
  val unsafe_get : t -> int -> float

  (** Like [Array.unsafe_set]. *)
  val unsafe_set : t -> int -> float -> unit
end
