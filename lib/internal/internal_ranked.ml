(* A skew heap. *)
type 'a t = Empty | Ranked of int * 'a * 'a t * 'a t

let empty = Empty
let is_empty heap = heap == Empty

let rec meld one other =
  match one, other with
  | Empty, heap | heap, Empty -> heap
  | Ranked (rank, item, left, right), Ranked (rival, _, _, _) ->
    if rank < rival then meld other one
    else Ranked (rank, item, meld right other, left)

let add rank item heap = meld (Ranked (rank, item, Empty, Empty)) heap

let rec iter f = function
  | Empty -> ()
  | Ranked (_, item, left, right) ->
    f item;
    iter f (meld left right)
