(* Items that are gathered in any order, and then visited from the highest rank down. They mostly come
   in a few long runs, upwards or downwards, so those are merged. *)
type 'a t = Empty | Ranked of int * 'a * 'a t

let empty = Empty
let is_empty items = items == Empty
let add rank item items = Ranked (rank, item, items)

let rec turn items onto =
  match items with
  | Empty -> onto
  | Ranked (rank, item, rest) -> turn rest (Ranked (rank, item, onto))

(* Splits the items into runs, each with its highest first. [run] is the one being read, in reverse. *)
let rec split items run is_rising runs =
  match items, run with
  | Ranked (rank, item, rest), Empty ->
    split rest (Ranked (rank, item, Empty)) true runs
  | Ranked (rank, item, rest), Ranked (latest, _, earlier)
    when earlier == Empty || rank > latest = is_rising ->
    split rest (Ranked (rank, item, run)) (rank > latest) runs
  | _ ->
    let runs = (if is_rising then run else turn run Empty) :: runs in
    if items == Empty then runs else split items Empty true runs

let rec merge one other merged =
  match one, other with
  | Empty, rest | rest, Empty -> turn merged rest
  | Ranked (rank, item, rest), Ranked (rival, _, _) ->
    if rank < rival then merge other one merged
    else merge rest other (Ranked (rank, item, merged))

let rec merge_all runs merged =
  match runs, merged with
  | one :: other :: rest, _ -> merge_all rest (merge one other Empty :: merged)
  | [all], [] -> all
  | [odd], _ -> merge_all (odd :: merged) []
  | [], _ -> merge_all merged []

let rec visit f = function
  | Empty -> ()
  | Ranked (_, item, rest) ->
    f item;
    visit f rest

let iter f items = visit f (merge_all (split items Empty true []) [])
