(** A value that may be missing. *)

(** The type of options. *)
type 'a t = 'a option = None | Some of 'a

(** [None]. *)
val none : 'a option

(** Wraps in [Some]. *)
val some : 'a -> 'a option

(** The content, or the default. *)
val value : 'a option -> default:'a -> 'a

(** The content. Raises [Invalid_argument] on [None]. *)
val get : 'a option -> 'a

(** Passes the content, if any, to a step that may itself give nothing. *)
val bind : 'a option -> ('a -> 'b option) -> 'b option

(** The inner option. *)
val join : 'a option option -> 'a option

(** Changes the content. *)
val map : ('a -> 'b) -> 'a option -> 'b option

(** [none] for [None], or else [some] of the content. *)
val fold : none:'a -> some:('b -> 'a) -> 'b option -> 'a

(** Calls the function on the content, if any. *)
val iter : ('a -> unit) -> 'a option -> unit

(** Whether it is [None]. *)
val is_none : 'a option -> bool

(** Whether it has a content. *)
val is_some : 'a option -> bool

(** Whether both are [None] or their contents are equal. *)
val equal : ('a -> 'a -> bool) -> 'a option -> 'a option -> bool

(** An order in which [None] comes first. *)
val compare : ('a -> 'a -> int) -> 'a option -> 'a option -> int

(** [Ok] of the content, or else this error. *)
val to_result : none:'e -> 'a option -> ('a, 'e) result

(** No element or one. *)
val to_list : 'a option -> 'a list

(** No element or one. *)
val to_seq : 'a option -> 'a Seq.t
