(** The matcher behind [Str]. *)

type t

(** Raises [Failure] on a malformed pattern. *)
val compile : ignore_case:bool -> string -> t

(** [first_match regexp text ~partial ~from ~step] tries each position from [from] by steps of
    [step], which is 1 or -1, or that position alone if [step] is 0. [from] is from 0 to the length
    of the text. The result has the start and the end of each group, -1 for those that took no part;
    it is empty if nothing matches. With [partial], which needs a [step] of 0, running out of text
    counts as a match. *)
val first_match :
  t -> string -> partial:bool -> from:int -> step:int -> int array
