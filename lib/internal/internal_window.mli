(** Finds where a match can start, from the bytes that a pattern allows at its first few offsets.
    It may let through a position where none starts, and never leaves out one where one does. *)

type t

(** Lets every position through. *)
val anywhere : t

(** Takes a time linear in the size of the pattern, and 256 words. *)
val of_pattern : Internal_pattern.t -> t

(** False only if no match starts at this position, which is from 0 to the length of the text. *)
val may_start : t -> string -> int -> bool

(** What one search, through one text in one direction, has read so far. *)
type scan

val scan : unit -> scan

(** The first position from this one on where a match can start, or -1. The position may be past
    the end of the text, and is not negative. *)
val next : t -> scan -> string -> int -> int

(** The last position up to this one where a match can start, or -1. The position is from -1 to the
    length of the text. *)
val previous : t -> scan -> string -> int -> int
