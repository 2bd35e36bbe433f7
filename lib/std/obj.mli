(** Values without their types. A wrong guess about a type can crash the program. *)

(** Any value. *)
type t

(** Forgets the type. *)
val repr : 'a -> t

(** Claims a type. *)
val obj : t -> 'a

(** Claims another type. *)
val magic : 'a -> 'b

(** Whether it is an integer, a character or a constructor without arguments. *)
val is_int : t -> bool

(** The opposite of [is_int]. *)
val is_block : t -> bool

(** A constructor's tag, 0 for a tuple, record or array, or else one of the tags below. *)
val tag : t -> int

(** The number of fields. *)
val size : t -> int

(** A field of a tuple, record, array or constructor. Raises [Invalid_argument] on anything else. *)
val field : t -> int -> t

(** A field of a tuple, record, array or constructor. Raises [Invalid_argument] on anything else. *)
val double_field : t -> int -> float

(** Stores into such a field. *)
val set_field : t -> int -> t -> unit

(** Stores into such a field. *)
val set_double_field : t -> int -> float -> unit

(** A block with this tag and so many fields, all [()]. *)
val new_block : int -> int -> t

(** A copy whose fields are shared. *)
val dup : t -> t

(** The size of the data reached from here, not looking into functions or signals. *)
val reachable_words : t -> int

(** A bound of OCaml's constructor tags. *)
val first_non_constant_constructor_tag : int

(** A bound of OCaml's constructor tags. *)
val last_non_constant_constructor_tag : int

(** The tag of integers. *)
val int_tag : int

(** The tag of functions and processes. *)
val closure_tag : int

(** The tag of signals. *)
val abstract_tag : int

(** The tag of strings. *)
val string_tag : int

(** The tag of floats. *)
val double_tag : int

(** The tag of sized integers. *)
val custom_tag : int

(** The tag of sized integers. *)
val final_tag : int

(** Values with this tag or a higher one have no field to read. *)
val no_scan_tag : int

(** A tag of OCaml that no value has here. *)
val lazy_tag : int

(** A tag of OCaml that no value has here. *)
val object_tag : int

(** A tag of OCaml that no value has here. *)
val infix_tag : int

(** A tag of OCaml that no value has here. *)
val forward_tag : int

(** A tag of OCaml that no value has here. *)
val double_array_tag : int

(** A tag of OCaml that no value has here. *)
val out_of_heap_tag : int

(** A tag of OCaml that no value has here. *)
val unaligned_tag : int
