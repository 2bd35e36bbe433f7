(* Chained buckets, newest binding first. Hash values, bucket counts and the order within a bucket
   are OCaml's, so that programs iterate in the order they know. A cell keeps its key's hash: a
   search then skips other keys without reading them, and growing hashes nothing again. *)

type ('a, 'b) chain =
  | End
  | Cell of
      { code : int;
        mutable key : 'a;
        mutable data : 'b;
        mutable older : ('a, 'b) chain }

type ('a, 'b) t = {
  mutable count : int;
  mutable buckets : ('a, 'b) chain array;
  seed : int;
  mutable initial : int; (* the first number of buckets, plus 1 once it is [ready] *)
}

type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

external make_array : int -> 'a -> 'a array = "array_make"
external fill : 'a array -> int -> int -> 'a -> unit = "array_fill"
external size : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_unsafe_get"
external set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"
external is_int : 'a -> bool = "%is_int"
external equivalent : 'a -> 'a -> bool = "equivalent"
external seeded_hash : int -> 'a -> int = "hash"
external seeded_hash_param : int -> int -> int -> 'a -> int = "hash_with_limits"
external fresh_seed : unit -> int = "random_entropy"

let hash x = seeded_hash 0 x
let hash_param meaningful total x = seeded_hash_param meaningful total 0 x
let randomized = ref false
let randomize () = randomized := true
let is_randomized () = !randomized

let with_seed seed wanted =
  let rec enough n =
    if n >= wanted || n >= 1 lsl 40 then n else enough (2 * n)
  in
  let initial = enough 16 in
  { count = 0; buckets = make_array initial End; seed; initial = initial + 1 }

let create ?(random = !randomized) wanted =
  with_seed (if random then fresh_seed () else 0) wanted
let length table = table.count

let clear table =
  if table.count > 0 then fill table.buckets 0 (size table.buckets) End;
  table.count <- 0

let reset table =
  let initial = table.initial land (-2) in
  if size table.buckets = initial then clear table
  else begin table.buckets <- make_array initial End; table.count <- 0 end

(* A table that OCaml has marshalled has cells without a hash. *)
type ('a, 'b) foreign = Empty | Bare of 'a * 'b * ('a, 'b) foreign

external fields : ('a, 'b) chain -> int = "obj_size"
external as_foreign : ('a, 'b) chain -> ('a, 'b) foreign = "%identity"

let adopt hash table =
  let old = table.buckets in
  let is_foreign = ref false in
  for i = 0 to size old - 1 do
    if get old i != End && fields (get old i) = 3 then is_foreign := true
  done;
  if !is_foreign then begin
    let buckets = make_array (size old) End in
    let rec add = function
      | Empty -> ()
      | Bare (key, data, older) ->
        add older;
        let code = hash table.seed key in
        let i = code land (size buckets - 1) in
        set buckets i (Cell { code; key; data; older = get buckets i })
    in
    for i = 0 to size old - 1 do add (as_foreign (get old i)) done;
    table.buckets <- buckets
  end;
  table.initial <- abs table.initial lor 1
[@@synchronises]
[@@never_raises]

(* No cell of a table is looked at before it has been through here. *)
let ready hash table = if table.initial land 1 = 0 then adopt hash table
let code_of hash table key =
  ready hash table;
  hash table.seed key

(* A copy of the cells whose hash, under the mask, is [index]. *)
let rec select mask index = function
  | End -> End
  | Cell { code; key; data; older } ->
    if code land mask = index then
      Cell { code; key; data; older = select mask index older }
    else select mask index older

(* The old cells are left as they are, so an iteration under way is not disturbed. *)
let spread old count =
  let buckets = make_array count End in
  for i = 0 to count - 1 do
    set buckets i (select (count - 1) i (get old (i land (size old - 1))))
  done;
  buckets

let copy table =
  { table with buckets = spread table.buckets (size table.buckets) }
let index table code = code land (size table.buckets - 1)

let insert table code key data =
  let buckets = table.buckets
  and i = index table code in
  set buckets i (Cell { code; key; data; older = get buckets i });
  table.count <- table.count + 1;
  if table.count > 2 * size buckets then
    table.buckets <- spread buckets (2 * size buckets)

(* Makes [rest] follow [newer], which is [End] at the head of the bucket. *)
let link buckets i newer rest =
  match newer with
  | End -> set buckets i rest
  | Cell cell -> cell.older <- rest

let rec fold_chain f chain sofar =
  match chain with
  | End -> sofar
  | Cell { key; data; older; _ } -> fold_chain f older (f key data sofar)

let fold f table first =
  let buckets = table.buckets
  and sofar = ref first in
  for i = 0 to size buckets - 1 do
    sofar := fold_chain f (get buckets i) !sofar
  done;
  !sofar

let iter f table = fold (fun key data () -> f key data) table ()

let filter_map_inplace f table =
  let buckets = table.buckets in
  let rec visit i newer chain =
    match chain with
    | End -> ()
    | Cell cell ->
      (match f cell.key cell.data with
       | Some data ->
         cell.data <- data;
         visit i chain cell.older
       | None ->
         link buckets i newer cell.older;
         table.count <- table.count - 1;
         visit i newer cell.older)
  in
  for i = 0 to size buckets - 1 do visit i End (get buckets i) done

let stats table =
  let num_buckets = size table.buckets
  and longest = ref 0 in
  let chain_length i =
    fold_chain (fun _ _ n -> n + 1) (get table.buckets i) 0
  in
  for i = 0 to num_buckets - 1 do longest := max !longest (chain_length i) done;
  let bucket_histogram = make_array (!longest + 1) 0 in
  for i = 0 to num_buckets - 1 do
    let n = chain_length i in
    set bucket_histogram n (get bucket_histogram n + 1)
  done;
  { num_bindings = table.count;
    num_buckets;
    max_bucket_length = !longest;
    bucket_histogram }

let to_seq table =
  let buckets = table.buckets in
  let rec from i chain () =
    match chain with
    | Cell { key; data; older; _ } -> Seq.Cons ((key, data), from i older)
    | End ->
      if i = size buckets then Seq.Nil else from (i + 1) (get buckets i) ()
  in
  from 0 End

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)

(* Searching, given the equality of keys and the hash of the one wanted. *)

let rec search equal code key chain =
  match chain with
  | End -> End
  | Cell cell ->
    if cell.code = code && equal key cell.key then chain
    else search equal code key cell.older

let locate equal table code key =
  search equal code key (get table.buckets (index table code))
let data_of = function
  | Cell cell -> cell.data
  | End -> raise Not_found
let data_opt = function
  | Cell cell -> Some cell.data
  | End -> None

let rec all_from equal key = function
  | End -> []
  | Cell cell ->
    cell.data :: all_from equal key (search equal cell.code key cell.older)

let replace_hashed equal table code key data =
  match locate equal table code key with
  | Cell cell ->
    cell.key <- key;
    cell.data <- data
  | End -> insert table code key data

let remove_hashed equal table code key =
  let buckets = table.buckets
  and i = index table code in
  let rec visit newer chain =
    match chain with
    | End -> ()
    | Cell cell when cell.code = code && equal key cell.key ->
      (* [equal] may have given the table other buckets. *)
      link buckets i newer cell.older;
      if table.buckets == buckets && table.count > 0 then
        table.count <- table.count - 1
    | Cell cell -> visit chain cell.older
  in
  visit End (get buckets i)

module type HashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : t -> int
end

module type SeededHashedType = sig
  type t

  val equal : t -> t -> bool
  val hash : int -> t -> int
end

module type Operations = sig
  type key
  type 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val replace : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val mem : 'a t -> key -> bool
  val length : 'a t -> int
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : 'a t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module type S = sig
  include Operations

  val create : int -> 'a t
end

module type SeededS = sig
  include Operations

  val create : ?random:bool -> int -> 'a t
end

module MakeSeeded (Key : SeededHashedType) = struct
  type key = Key.t
  type 'a table = (key, 'a) t
  type 'a t = 'a table

  let create = create
  let clear = clear
  let reset = reset
  let length = length
  let copy table =
    ready Key.hash table;
    copy table
  let iter f table =
    ready Key.hash table;
    iter f table
  let fold f table first =
    ready Key.hash table;
    fold f table first
  let filter_map_inplace f table =
    ready Key.hash table;
    filter_map_inplace f table
  let stats table =
    ready Key.hash table;
    stats table
  let to_seq table =
    ready Key.hash table;
    to_seq table
  let to_seq_keys table =
    ready Key.hash table;
    to_seq_keys table
  let to_seq_values table =
    ready Key.hash table;
    to_seq_values table
  let cell table key = locate Key.equal table (code_of Key.hash table key) key
  let add table key data = insert table (code_of Key.hash table key) key data
  let replace table key data =
    replace_hashed Key.equal table (code_of Key.hash table key) key data
  let remove table key =
    remove_hashed Key.equal table (code_of Key.hash table key) key
  let find table key = data_of (cell table key)
  let find_opt table key = data_opt (cell table key)
  let find_all table key = all_from Key.equal key (cell table key)
  let mem table key = cell table key != End
  let add_seq table seq = Seq.iter (fun (key, data) -> add table key data) seq
  let replace_seq table seq =
    Seq.iter (fun (key, data) -> replace table key data) seq
  let filled table seq =
    replace_seq table seq;
    table
  let of_seq seq = filled (create 16) seq
end

module Make (Key : HashedType) = struct
  module Unseeded = struct
    type t = Key.t

    let equal = Key.equal
    let hash (_ : int) key = Key.hash key
  end

  include MakeSeeded (Unseeded)

  let create wanted = with_seed 0 wanted
  let of_seq seq = filled (create 16) seq
end

let copy table =
  ready seeded_hash table;
  copy table
let iter f table =
  ready seeded_hash table;
  iter f table
let fold f table first =
  ready seeded_hash table;
  fold f table first
let filter_map_inplace f table =
  ready seeded_hash table;
  filter_map_inplace f table
let stats table =
  ready seeded_hash table;
  stats table
let to_seq table =
  ready seeded_hash table;
  to_seq table
let to_seq_keys table =
  ready seeded_hash table;
  to_seq_keys table
let to_seq_values table =
  ready seeded_hash table;
  to_seq_values table
let same a b = a == b || ((not (is_int a)) && equivalent a b)
let cell table key = locate same table (code_of seeded_hash table key) key
let add table key data = insert table (code_of seeded_hash table key) key data
let replace table key data =
  replace_hashed same table (code_of seeded_hash table key) key data
let remove table key =
  remove_hashed same table (code_of seeded_hash table key) key
let find table key = data_of (cell table key)
let find_opt table key = data_opt (cell table key)
let find_all table key = all_from same key (cell table key)
let mem table key = cell table key != End
let add_seq table seq =
  Seq.iter (fun binding -> add table (fst binding) (snd binding)) seq
let replace_seq table seq =
  Seq.iter (fun binding -> replace table (fst binding) (snd binding)) seq

let of_seq seq =
  let table = create 16 in
  replace_seq table seq;
  table

let rebuild ?(random = !randomized) table =
  ready seeded_hash table;
  let rebuilt =
    with_seed (if random then fresh_seed () else table.seed)
      (size table.buckets)
  in
  let oldest_first =
    fold
      (fun key data later () ->
        add rebuilt key data;
        later ())
      table
      ignore
  in
  oldest_first ();
  rebuilt
