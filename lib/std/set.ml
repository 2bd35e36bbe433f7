open Internal_tree

module type OrderedType = Order

module type S = sig
  type elt
  type t
  val empty : t
  val is_empty : t -> bool
  val singleton : elt -> t
  val add : elt -> t -> t
  val remove : elt -> t -> t
  val mem : elt -> t -> bool
  val union : t -> t -> t
  val inter : t -> t -> t
  val diff : t -> t -> t
  val disjoint : t -> t -> bool
  val subset : t -> t -> bool
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val split : elt -> t -> t * bool * t
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_last : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last_opt : (elt -> bool) -> t -> elt option
  val min_elt : t -> elt
  val choose : t -> elt
  val min_elt_opt : t -> elt option
  val choose_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val cardinal : t -> int
  val elements : t -> elt list
  val of_list : elt list -> t
  val iter : (elt -> unit) -> t -> unit
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val filter : (elt -> bool) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val map : (elt -> elt) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val to_seq_from : elt -> t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

let element key () = key

(* A tree of the first [count] elements of a sorted list, and the other elements. *)
let rec of_sorted count list =
  match list with
  | x :: rest when count = 1 -> (singleton x (), rest)
  | _ when count = 0 -> (Leaf, list)
  | _ ->
    (match of_sorted (count / 2) list with
     | low, x :: rest ->
       let high, rest = of_sorted (count - (count / 2) - 1) rest in
       (node low x () high, rest)
     | whole -> whole)

(* A node that OCaml has marshalled has no data, so its height stands where [high] should. Once it
   has been converted, its height is -1 and [left] is the result. *)
type 'k foreign = {
  mutable left : ('k, unit) t;
  item : 'k;
  right : ('k, unit) t;
  mutable levels : int
}

external is_int : 'a -> bool = "%is_int"
external as_foreign : ('k, unit) t -> 'k foreign = "%identity"

let is_foreign = function
  | Node { high; _ } -> is_int high && high != Leaf
  | Leaf -> false

let rec convert set =
  if not (is_foreign set) then set
  else begin
    let old = as_foreign set in
    if old.levels > 0 then begin
      old.left <- node (convert old.left) old.item () (convert old.right);
      old.levels <- -1
    end;
    old.left
  end
[@@synchronises]

(* Every set that comes from outside this file goes through here. *)
let own set = if is_foreign set then convert set else set [@@rearranges]

module Make (Ord : OrderedType) = struct
  include Keyed (Ord)

  type elt = Ord.t
  type t = (elt, unit) Internal_tree.t

  let empty = Leaf
  let is_empty set = set == Leaf
  let singleton x = singleton x ()
  let add x set = insert false x () (own set)
  let mem x set = locate x (own set) != Leaf
  let find x set = root element (locate x (own set))
  let find_opt x set = root_opt element (locate x (own set))

  let rec union a b =
    match (a, b) with
    | Leaf, only | only, Leaf -> only
    | Node _, Node { key; height = 1; _ } -> add key a
    | Node { key; height = 1; _ }, Node _ -> add key b
    | Node n, Node m ->
      if n.height >= m.height then
        let low, _, high = split n.key b in
        join (union n.low low) n.key () (union n.high high)
      else
        let low, _, high = split m.key a in
        join (union low m.low) m.key () (union high m.high)

  (* The elements of [a] that are in [b] if [shared], or else those that are not. *)
  let rec select shared a b =
    match a with
    | Node n when b != Leaf ->
      let low, found, high = split n.key b in
      let low = select shared n.low low
      and high = select shared n.high high in
      if (found != None) == shared then join low n.key () high
      else concat low high
    | _ -> if shared then Leaf else a

  let union a b = union (own a) (own b)
  let inter a b = select true (own a) (own b)
  let diff a b = select false (own a) (own b)
  let compare a b = compare (fun () () -> 0) (own a) (own b)
  let equal a b = compare a b = 0
  let iter f set = iter (fun x () -> f x) (own set)
  let fold f set first = fold (fun x () sofar -> f x sofar) (own set) first
  let exists test set = exists (fun x () -> test x) (own set)
  let for_all test set = not (exists (fun x -> not (test x)) set)
  let subset a b = for_all (fun x -> mem x b) a

  let disjoint a b =
    if height (own a) <= height (own b) then not (exists (fun x -> mem x b) a)
    else not (exists (fun x -> mem x a) b)

  let filter test set = filter (fun x () -> test x) (own set)
  let partition test set = partition (fun x () -> test x) (own set)

  let in_order low x high =
    (low == Leaf || Ord.compare (root element (highest low)) x < 0)
    && (high == Leaf || Ord.compare x (root element (lowest high)) < 0)
  [@@never_raises]

  let rec filter_map f set =
    match own set with
    | Leaf -> Leaf
    | Node n -> (
      let low = filter_map f n.low in
      let image = f n.key in
      let high = filter_map f n.high in
      match image with
      | Some x when x == n.key && low == n.low && high == n.high -> set
      | Some x ->
        if in_order low x high then join low x () high
        else union low (add x high)
      | None -> union low high
    )

  let map f set = filter_map (fun x -> Some (f x)) set
  let cardinal set = cardinal (own set)
  let remove x set = remove x (own set)
  let elements set = to_list element (own set) []
  let min_elt set = root element (lowest (own set))
  let min_elt_opt set = root_opt element (lowest (own set))
  let max_elt set = root element (highest (own set))
  let max_elt_opt set = root_opt element (highest (own set))
  let choose = min_elt
  let choose_opt = min_elt_opt
  let split x set =
    match split x (own set) with low, found, high -> (low, found != None, high)
  let find_first test set = root element (first test (own set))
  let find_first_opt test set = root_opt element (first test (own set))
  let find_last test set = root element (last test (own set))
  let find_last_opt test set = root_opt element (last test (own set))

  let of_list list =
    if List.compare_length_with list 5 <= 0 then
      List.fold_left (fun set x -> add x set) Leaf list
    else
      let sorted = List.sort_uniq Ord.compare list in
      fst (of_sorted (List.length sorted) sorted)

  let to_seq set = to_seq element (own set)
  let to_rev_seq set = to_rev_seq element (own set)
  let to_seq_from x set = to_seq_from element x (own set)
  let add_seq seq set = Seq.fold_left (fun set x -> add x set) set seq
  let of_seq seq = add_seq seq empty
end
