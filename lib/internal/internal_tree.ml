(* The balanced search trees behind [Map] and [Set]; a set binds its elements to [()]. Heights of
   siblings differ by at most 2. A function that changes nothing gives back the very tree that it
   was given, and a search gives the subtree whose root it found, or [Leaf]. *)

type ('k, 'v) t =
  | Leaf
  | Node of
      { low : ('k, 'v) t; key : 'k; data : 'v; high : ('k, 'v) t; height : int }

let height = function
  | Leaf -> 0
  | Node n -> n.height

let node low key data high =
  let left = height low
  and right = height high in
  Node
    { low;
      key;
      data;
      high;
      height = (if left > right then left else right) + 1 }

let singleton key data = Node { low = Leaf; key; data; high = Leaf; height = 1 }

let lean_high low key data high =
  match low with
  | Node { low = outer; key = k; data = d; high = Node inner; _ }
    when inner.height > height outer ->
    node (node outer k d inner.low) inner.key inner.data
      (node inner.high key data high)
  | Node n -> node n.low n.key n.data (node n.high key data high)
  | Leaf -> assert false

let lean_low low key data high =
  match high with
  | Node { low = Node inner; key = k; data = d; high = outer; _ }
    when inner.height > height outer ->
    node (node low key data inner.low) inner.key inner.data
      (node inner.high k d outer)
  | Node n -> node (node low key data n.low) n.key n.data n.high
  | Leaf -> assert false

let balanced low key data high =
  let excess = height low - height high in
  if excess > 2 then lean_high low key data high
  else if excess < -2 then lean_low low key data high
  else node low key data high

let rec join low key data high =
  match (low, high) with
  | Leaf, Node n -> balanced (join Leaf key data n.low) n.key n.data n.high
  | Node n, _ when high == Leaf || n.height > height high + 2 ->
    balanced n.low n.key n.data (join n.high key data high)
  | _, Node n when n.height > height low + 2 ->
    balanced (join low key data n.low) n.key n.data n.high
  | _ -> node low key data high

let rec lowest tree =
  match tree with
  | Node { low = Node _ as low; _ } -> lowest low
  | _ -> tree
let rec highest tree =
  match tree with
  | Node { high = Node _ as high; _ } -> highest high
  | _ -> tree

let rec without_lowest = function
  | Node { low = Leaf; high; _ } -> high
  | Node n -> balanced (without_lowest n.low) n.key n.data n.high
  | Leaf -> Leaf

let concat low high =
  match lowest high with
  | Node n when low != Leaf -> join low n.key n.data (without_lowest high)
  | Node _ -> high
  | Leaf -> low

let join_opt low key data high =
  match data with
  | Some data -> join low key data high
  | None -> concat low high

let rec cardinal = function
  | Leaf -> 0
  | Node n -> cardinal n.low + 1 + cardinal n.high

let rec iter f = function
  | Leaf -> ()
  | Node n ->
    iter f n.low;
    f n.key n.data;
    iter f n.high

let rec fold f tree sofar =
  match tree with
  | Leaf -> sofar
  | Node n -> fold f n.high (f n.key n.data (fold f n.low sofar))

let rec to_list view tree rest =
  match tree with
  | Leaf -> rest
  | Node n -> to_list view n.low (view n.key n.data :: to_list view n.high rest)

let rec exists test = function
  | Leaf -> false
  | Node n -> test n.key n.data || exists test n.low || exists test n.high

let rec filter test tree =
  match tree with
  | Leaf -> Leaf
  | Node n ->
    let low = filter test n.low in
    let keep = test n.key n.data in
    let high = filter test n.high in
    if not keep then concat low high
    else if low == n.low && high == n.high then tree
    else join low n.key n.data high

let rec partition test = function
  | Leaf -> (Leaf, Leaf)
  | Node n ->
    let low_yes, low_no = partition test n.low in
    let yes = test n.key n.data in
    let high_yes, high_no = partition test n.high in
    if yes then (join low_yes n.key n.data high_yes, concat low_no high_no)
    else (concat low_yes high_yes, join low_no n.key n.data high_no)

let rec first_passing test best tree =
  match tree with
  | Leaf -> best
  | Node n ->
    if test n.key then first_passing test tree n.low
    else first_passing test best n.high

let rec last_passing test best tree =
  match tree with
  | Leaf -> best
  | Node n ->
    if test n.key then last_passing test tree n.high
    else last_passing test best n.low

let first test tree = first_passing test Leaf tree
let last test tree = last_passing test Leaf tree
let root view = function
  | Node n -> view n.key n.data
  | Leaf -> raise Not_found
let root_opt view = function
  | Node n -> Some (view n.key n.data)
  | Leaf -> None

(* A walk in order: the next binding, the tree that follows it, and what comes after that. *)
type ('k, 'v) walk = Done | Next of 'k * 'v * ('k, 'v) t * ('k, 'v) walk

let rec upwards tree later =
  match tree with
  | Leaf -> later
  | Node n -> upwards n.low (Next (n.key, n.data, n.high, later))

let rec downwards tree later =
  match tree with
  | Leaf -> later
  | Node n -> downwards n.high (Next (n.key, n.data, n.low, later))

let rec follow enter view walk () =
  match walk with
  | Done -> Seq.Nil
  | Next (key, data, tree, later) ->
    Seq.Cons (view key data, follow enter view (enter tree later))

let to_seq view tree = follow upwards view (upwards tree Done)
let to_rev_seq view tree = follow downwards view (downwards tree Done)

module type Order = sig
  type t

  val compare : t -> t -> int
end

module Keyed (Key : Order) = struct
  let rec locate key tree =
    match tree with
    | Leaf -> Leaf
    | Node n ->
      let order = Key.compare key n.key in
      if order = 0 then tree
      else locate key (if order < 0 then n.low else n.high)

  let rec insert replace key data tree =
    match tree with
    | Leaf -> singleton key data
    | Node n ->
      let order = Key.compare key n.key in
      if order < 0 then
        let low = insert replace key data n.low in
        if low == n.low then tree else balanced low n.key n.data n.high
      else if order > 0 then
        let high = insert replace key data n.high in
        if high == n.high then tree else balanced n.low n.key n.data high
      else if replace && data != n.data then node n.low key data n.high
      else tree

  let rec update key change tree =
    match tree with
    | Leaf ->
      (match change None with
       | Some data -> singleton key data
       | None -> Leaf)
    | Node n -> (
      let order = Key.compare key n.key in
      if order <> 0 then
        let low = if order < 0 then update key change n.low else n.low in
        let high = if order > 0 then update key change n.high else n.high in
        if low == n.low && high == n.high then tree
        else balanced low n.key n.data high
      else
        match (change (Some n.data), lowest n.high) with
        | Some data, _ ->
          if data == n.data then tree else node n.low key data n.high
        | None, Leaf -> n.low
        | None, Node next ->
          if n.low == Leaf then n.high
          else balanced n.low next.key next.data (without_lowest n.high)
    )

  let remove key tree = update key (fun _ -> None) tree

  let rec split key = function
    | Leaf -> (Leaf, None, Leaf)
    | Node n ->
      let order = Key.compare key n.key in
      if order = 0 then (n.low, Some n.data, n.high)
      else if order < 0 then
        let low, found, between = split key n.low in
        (low, found, join between n.key n.data n.high)
      else
        let between, found, high = split key n.high in
        (join n.low n.key n.data between, found, high)

  let rec union both a b =
    match (a, b) with
    | Leaf, only | only, Leaf -> only
    | Node n, Node m when n.height >= m.height ->
      let low, found, high = split n.key b in
      let low = union both n.low low in
      let high = union both n.high high in
      let data =
        match found with
        | None -> Some n.data
        | Some other -> both n.key n.data other
      in
      join_opt low n.key data high
    | Node _, Node n ->
      let low, found, high = split n.key a in
      let low = union both low n.low in
      let high = union both high n.high in
      let data =
        match found with
        | None -> Some n.data
        | Some other -> both n.key other n.data
      in
      join_opt low n.key data high

  let compare cmp a b =
    let rec along a b =
      match (a, b) with
      | Done, Done -> 0
      | Done, _ -> -1
      | _, Done -> 1
      | Next (key, data, tree, later), Next (key', data', tree', later') ->
        let order =
          match Key.compare key key' with
          | 0 -> cmp data data'
          | order -> order
        in
        if order <> 0 then order
        else along (upwards tree later) (upwards tree' later')
    in
    along (upwards a Done) (upwards b Done)

  let to_seq_from view start tree =
    let rec descend tree later =
      match tree with
      | Leaf -> later
      | Node n when Key.compare n.key start < 0 -> descend n.high later
      | Node n -> descend n.low (Next (n.key, n.data, n.high, later))
    in
    follow upwards view (descend tree Done)
end
