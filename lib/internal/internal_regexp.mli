(** The syntax and the matcher behind [Str]. *)

type t

(** Raises [Failure] on a malformed pattern. *)
val compile : ignore_case:bool -> string -> t

(** [first_match regexp text ~partial ~from ~step] tries each position from [from] by steps of
    [step], or that position alone if [step] is 0. The result has the start and the end of each
    group, -1 for those that took no part; it is empty if nothing matches. With [partial], running
    out of text counts as a match. *)
val first_match :
  t -> string -> partial:bool -> from:int -> step:int -> int array
