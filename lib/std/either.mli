(** A value of one of two types. *)

(** The two sides. *)
type ('a, 'b) t = Left of 'a | Right of 'b

(** Wraps in [Left]. *)
val left : 'a -> ('a, 'b) t

(** Wraps in [Right]. *)
val right : 'b -> ('a, 'b) t

(** Whether it is a [Left]. *)
val is_left : ('a, 'b) t -> bool

(** Whether it is a [Right]. *)
val is_right : ('a, 'b) t -> bool

(** The content of a [Left]. *)
val find_left : ('a, 'b) t -> 'a option

(** The content of a [Right]. *)
val find_right : ('a, 'b) t -> 'b option

(** Changes the content of a [Left]. *)
val map_left : ('a1 -> 'a2) -> ('a1, 'b) t -> ('a2, 'b) t

(** Changes the content of a [Right]. *)
val map_right : ('b1 -> 'b2) -> ('a, 'b1) t -> ('a, 'b2) t

(** Changes the content with the function for its side. *)
val map :
  left:('a1 -> 'a2) -> right:('b1 -> 'b2) -> ('a1, 'b1) t -> ('a2, 'b2) t

(** Applies the function for its side. *)
val fold : left:('a -> 'c) -> right:('b -> 'c) -> ('a, 'b) t -> 'c

(** Applies the function for its side. *)
val iter : left:('a -> unit) -> right:('b -> unit) -> ('a, 'b) t -> unit

(** Applies the function for its side. *)
val for_all : left:('a -> bool) -> right:('b -> bool) -> ('a, 'b) t -> bool

(** Whether the sides are the same and the contents equal. *)
val equal :
  left:('a -> 'a -> bool) ->
  right:('b -> 'b -> bool) ->
  ('a, 'b) t ->
  ('a, 'b) t ->
  bool

(** An order in which every [Left] comes first. *)
val compare :
  left:('a -> 'a -> int) ->
  right:('b -> 'b -> int) ->
  ('a, 'b) t ->
  ('a, 'b) t ->
  int
