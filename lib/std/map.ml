open Internal_tree

module type OrderedType = Order

module type S = sig
  type key
  type +'a t
  val empty : 'a t
  val is_empty : 'a t -> bool
  val singleton : key -> 'a -> 'a t
  val add : key -> 'a -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val remove : key -> 'a t -> 'a t
  val mem : key -> 'a t -> bool
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val min_binding : 'a t -> key * 'a
  val choose : 'a t -> key * 'a
  val min_binding_opt : 'a t -> (key * 'a) option
  val choose_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> key * 'a
  val max_binding_opt : 'a t -> (key * 'a) option
  val merge :
    (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

let pair key data = (key, data)

let rec mapi f = function
  | Leaf -> Leaf
  | Node n ->
    let low = mapi f n.low in
    let data = f n.key n.data in
    Node { low; key = n.key; data; high = mapi f n.high; height = n.height }

let rec filter_map f = function
  | Leaf -> Leaf
  | Node n ->
    let low = filter_map f n.low in
    let data = f n.key n.data in
    join_opt low n.key data (filter_map f n.high)

module Make (Ord : OrderedType) = struct
  include Keyed (Ord)

  type key = Ord.t
  type 'a t = (key, 'a) Internal_tree.t

  let empty = Leaf
  let is_empty map = map == Leaf
  let singleton = singleton
  let add key data map = insert true key data map
  let mem key map = locate key map != Leaf
  let find key map = root (fun _ data -> data) (locate key map)
  let find_opt key map = root_opt (fun _ data -> data) (locate key map)

  (* Operands are evaluated from right to left, so [f] sees the keys in decreasing order. *)
  let rec merge f a b =
    match (a, b) with
    | Node n, _ when n.height >= height b ->
      let low, found, high = split n.key b in
      join_opt (merge f n.low low) n.key (f n.key (Some n.data) found)
        (merge f n.high high)
    | _, Node n ->
      let low, found, high = split n.key a in
      join_opt (merge f low n.low) n.key (f n.key found (Some n.data))
        (merge f high n.high)
    | _, Leaf -> Leaf

  let equal eq a b = compare (fun x y -> if eq x y then 0 else 1) a b = 0
  let iter = iter
  let fold = fold
  let exists = exists
  let for_all test map = not (exists (fun key data -> not (test key data)) map)
  let filter = filter
  let filter_map = filter_map
  let partition = partition
  let cardinal = cardinal
  let bindings map = to_list pair map []
  let min_binding map = root pair (lowest map)
  let min_binding_opt map = root_opt pair (lowest map)
  let max_binding map = root pair (highest map)
  let max_binding_opt map = root_opt pair (highest map)
  let choose = min_binding
  let choose_opt = min_binding_opt
  let find_first test map = root pair (first test map)
  let find_first_opt test map = root_opt pair (first test map)
  let find_last test map = root pair (last test map)
  let find_last_opt test map = root_opt pair (last test map)
  let mapi = mapi
  let map f map = mapi (fun _ data -> f data) map
  let to_seq map = to_seq pair map
  let to_rev_seq map = to_rev_seq pair map
  let to_seq_from key map = to_seq_from pair key map
  let add_seq seq map =
    Seq.fold_left (fun map (key, data) -> add key data map) map seq
  let of_seq seq = add_seq seq empty
end
