(** Small tools for functions. *)

(** Gives its argument. *)
val id : 'a -> 'a

(** Gives its first argument, whatever the second. *)
val const : 'a -> 'b -> 'a

(** Swaps a function's two arguments. *)
val flip : ('a -> 'b -> 'c) -> 'b -> 'a -> 'c

(** The opposite test. *)
val negate : ('a -> bool) -> 'a -> bool

(** Does the work and then calls [finally], even if the work raises. *)
val protect : finally:(unit -> unit) -> (unit -> 'a) -> 'a

(** The [finally] of [protect] raised this. *)
exception Finally_raised of exn
