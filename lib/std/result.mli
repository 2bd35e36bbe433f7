(** The outcome of something that may fail. *)

(** The type of results. *)
type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

(** Wraps in [Ok]. *)
val ok : 'a -> ('a, 'e) result

(** Wraps in [Error]. *)
val error : 'e -> ('a, 'e) result

(** The success's value, or the default. *)
val value : ('a, 'e) result -> default:'a -> 'a

(** The success's value, or raises [Invalid_argument]. *)
val get_ok : ('a, 'e) result -> 'a

(** The error, or raises [Invalid_argument]. *)
val get_error : ('a, 'e) result -> 'e

(** Passes a success to a step that may itself fail. *)
val bind : ('a, 'e) result -> ('a -> ('b, 'e) result) -> ('b, 'e) result

(** The inner result, or the outer error. *)
val join : (('a, 'e) result, 'e) result -> ('a, 'e) result

(** Changes a success's value. *)
val map : ('a -> 'b) -> ('a, 'e) result -> ('b, 'e) result

(** Changes an error. *)
val map_error : ('e -> 'f) -> ('a, 'e) result -> ('a, 'f) result

(** Applies the function for its case. *)
val fold : ok:('a -> 'c) -> error:('e -> 'c) -> ('a, 'e) result -> 'c

(** Calls the function on a success's value. *)
val iter : ('a -> unit) -> ('a, 'e) result -> unit

(** Calls the function on an error. *)
val iter_error : ('e -> unit) -> ('a, 'e) result -> unit

(** Whether it is a success. *)
val is_ok : ('a, 'e) result -> bool

(** Whether it is an error. *)
val is_error : ('a, 'e) result -> bool

(** Whether the cases are the same and the contents equal. *)
val equal :
  ok:('a -> 'a -> bool) ->
  error:('e -> 'e -> bool) ->
  ('a, 'e) result ->
  ('a, 'e) result ->
  bool

(** An order in which successes come first. *)
val compare :
  ok:('a -> 'a -> int) ->
  error:('e -> 'e -> int) ->
  ('a, 'e) result ->
  ('a, 'e) result ->
  int

(** The success's value, or nothing. *)
val to_option : ('a, 'e) result -> 'a option

(** The success's value, or nothing. *)
val to_list : ('a, 'e) result -> 'a list

(** The success's value, or nothing. *)
val to_seq : ('a, 'e) result -> 'a Seq.t
