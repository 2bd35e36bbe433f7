type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

external is_int : 'a -> bool = "%is_int"
external equivalent : 'a -> 'a -> bool = "equivalent"

(* [compare a b = 0], with no call for integers. *)
let same a b = a == b || ((not (is_int a)) && equivalent a b)
let rec count_from n = function
  | [] -> n
  | _ :: rest -> count_from (n + 1) rest
let length list = count_from 0 list

let rec compare_lengths a b =
  match (a, b) with
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1
  | _ :: a, _ :: b -> compare_lengths a b

let rec compare_length_with list n =
  match list with
  | [] -> compare 0 n
  | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let cons x list = x :: list
let hd = function
  | x :: _ -> x
  | [] -> failwith "hd"
let tl = function
  | _ :: rest -> rest
  | [] -> failwith "tl"
let rec drop n list =
  match list with
  | _ :: rest when n > 0 -> drop (n - 1) rest
  | _ -> list
let from_index list n = if n < 0 then invalid_arg "List.nth" else drop n list
let nth list n =
  match from_index list n with
  | x :: _ -> x
  | [] -> failwith "nth"
let nth_opt list n =
  match from_index list n with
  | x :: _ -> Some x
  | [] -> None
let rec rev_append list onto =
  match list with
  | [] -> onto
  | x :: rest -> rev_append rest (x :: onto)
let rev list = rev_append list [] [@@rearranges]
let append = ( @ )
let rec concat = function
  | [] -> []
  | list :: rest -> list @ concat rest
let flatten = concat

let init count f =
  if count < 0 then invalid_arg "List.init";
  let made = ref [] in
  for i = 0 to count - 1 do made := f i :: !made done;
  rev !made

let rec equal eq a b =
  match (a, b) with
  | x :: a, y :: b -> eq x y && equal eq a b
  | [], [] -> true
  | _ -> false

(* One list *)

let rec iter f = function
  | [] -> ()
  | x :: rest ->
    f x;
    iter f rest
let rec iter_from f i = function
  | [] -> ()
  | x :: rest ->
    f i x;
    iter_from f (i + 1) rest
let iteri f list = iter_from f 0 list
let rec fold_left f sofar = function
  | [] -> sofar
  | x :: rest -> fold_left f (f sofar x) rest

let rec fold_right f list last =
  match list with
  | [] -> last
  | x :: rest -> f x (fold_right f rest last)

let rec map f = function
  | [] -> []
  | x :: rest ->
    let y = f x in
    y :: map f rest

let rec map_from f i = function
  | [] -> []
  | x :: rest ->
    let y = f i x in
    y :: map_from f (i + 1) rest

let mapi f list = map_from f 0 list
let rev_map f list = fold_left (fun made x -> f x :: made) [] list

let filter_map f list =
  rev
    (fold_left
       (fun kept x ->
         match f x with
         | Some y -> y :: kept
         | None -> kept)
       []
       list)

let concat_map f list =
  rev (fold_left (fun made x -> rev_append (f x) made) [] list)

let fold_left_map f first list =
  let rec step sofar made = function
    | [] -> (sofar, rev made)
    | x :: rest ->
      let sofar, y = f sofar x in
      step sofar (y :: made) rest
  in
  step first [] list

(* Two lists *)

let rec fold_pairs name f sofar a b =
  match (a, b) with
  | x :: a, y :: b -> fold_pairs name f (f sofar x y) a b
  | [], [] -> sofar
  | _ -> invalid_arg name

let fold_left2 f first a b = fold_pairs "List.fold_left2" f first a b
let iter2 f a b = fold_pairs "List.iter2" (fun () x y -> f x y) () a b
let rev_map_pairs name f a b =
  fold_pairs name (fun made x y -> f x y :: made) [] a b
let rev_map2 f a b = rev_map_pairs "List.rev_map2" f a b
let map2 f a b = rev (rev_map_pairs "List.map2" f a b)
let combine a b = rev (rev_map_pairs "List.combine" (fun x y -> (x, y)) a b)

let rec fold_right2 f a b last =
  match (a, b) with
  | x :: a, y :: b -> f x y (fold_right2 f a b last)
  | [], [] -> last
  | _ -> invalid_arg "List.fold_right2"

let rec some_pair_gives name answer test a b =
  match (a, b) with
  | x :: a, y :: b -> test x y == answer || some_pair_gives name answer test a b
  | [], [] -> false
  | _ -> invalid_arg name

let for_all2 test a b = not (some_pair_gives "List.for_all2" false test a b)
let exists2 test a b = some_pair_gives "List.exists2" true test a b
let split pairs = (map fst pairs, map snd pairs)

(* Searching *)

let rec for_all test = function
  | [] -> true
  | x :: rest -> test x && for_all test rest
let rec exists test = function
  | [] -> false
  | x :: rest -> test x || exists test rest
let rec mem wanted = function
  | [] -> false
  | x :: rest -> same x wanted || mem wanted rest
let rec memq wanted = function
  | [] -> false
  | x :: rest -> x == wanted || memq wanted rest

let rec find test = function
  | [] -> raise Not_found
  | x :: rest -> if test x then x else find test rest

let rec find_opt test = function
  | [] -> None
  | x :: rest -> if test x then Some x else find_opt test rest

let rec find_map f = function
  | [] -> None
  | x :: rest ->
    (match f x with
     | None -> find_map f rest
     | found -> found)

let filter test list =
  rev (fold_left (fun kept x -> if test x then x :: kept else kept) [] list)
[@@rearranges]
let find_all = filter

let filteri test list =
  let index = ref (-1) in
  filter
    (fun x ->
      incr index;
      test !index x)
    list

let partition test list =
  let rec deal yes no = function
    | [] -> (rev yes, rev no)
    | x :: rest ->
      if test x then deal (x :: yes) no rest else deal yes (x :: no) rest
  in
  deal [] [] list

let partition_map f list =
  let deal (lefts, rights) x =
    match f x with
    | Either.Left y -> (y :: lefts, rights)
    | Either.Right y -> (lefts, y :: rights)
  in
  let lefts, rights = fold_left deal ([], []) list in
  (rev lefts, rev rights)

(* Association lists *)

let rec from_key eq key = function
  | (other, _) :: rest when not (eq other key) -> from_key eq key rest
  | pairs -> pairs

let first_value = function
  | (_, value) :: _ -> value
  | [] -> raise Not_found
let first_value_opt = function
  | (_, value) :: _ -> Some value
  | [] -> None
let assoc key pairs = first_value (from_key same key pairs)
let assq key pairs = first_value (from_key ( == ) key pairs)
let assoc_opt key pairs = first_value_opt (from_key same key pairs)
let assq_opt key pairs = first_value_opt (from_key ( == ) key pairs)
let mem_assoc key pairs = from_key same key pairs != []
let mem_assq key pairs = from_key ( == ) key pairs != []

let rec without eq key = function
  | [] -> []
  | pair :: rest ->
    if eq (fst pair) key then rest else pair :: without eq key rest

let remove_assoc key pairs = without same key pairs
let remove_assq key pairs = without ( == ) key pairs

(* Sorting. A merge that is a loop reverses its result, so runs go [up] and down at alternate
   depths. With [unique], one of each group of equal elements is kept. *)

let rec merge_runs cmp unique up a b merged =
  match (a, b) with
  | [], rest | rest, [] -> rev_append rest merged
  | x :: after_x, y :: after_y ->
    let order = cmp x y in
    if unique && order = 0 then
      merge_runs cmp unique up after_x after_y (x :: merged)
    else if (order <= 0) == up then
      merge_runs cmp unique up after_x b (x :: merged)
    else merge_runs cmp unique up a after_y (y :: merged)

let run_of_two cmp unique up x y =
  let order = cmp x y in
  if unique && order = 0 then [x]
  else if (order <= 0) == up then [x; y]
  else [y; x]

let run_of_three cmp unique up x y z =
  match run_of_two cmp unique up x y with
  | [first; second] as pair ->
    let order = cmp second z in
    if unique && order = 0 then pair
    else if (order <= 0) == up then [first; second; z]
    else run_of_two cmp unique up first z @ [second]
  | _ -> run_of_two cmp unique up y z

let merge_sort cmp unique list =
  let pending = ref list in
  let rec run up count =
    match !pending with
    | x :: y :: rest when count = 2 ->
      pending := rest;
      run_of_two cmp unique up x y
    | x :: y :: z :: rest when count = 3 ->
      pending := rest;
      run_of_three cmp unique up x y z
    | _ ->
      let front = run (not up) (count / 2) in
      let back = run (not up) (count - (count / 2)) in
      merge_runs cmp unique (not up) front back []
  in
  match list with
  | [] | [_] -> list
  | _ -> run true (length list)

let sort cmp list = merge_sort cmp false list [@@rearranges]
let stable_sort = sort
let fast_sort = sort
let sort_uniq cmp list = merge_sort cmp true list
let merge cmp a b = rev (merge_runs cmp false true a b [])

let rec compare cmp a b =
  match (a, b) with
  | x :: a, y :: b ->
    (match cmp x y with
     | 0 -> compare cmp a b
     | order -> order)
  | _ -> compare_lengths a b

let rec to_seq list () =
  match list with
  | [] -> Seq.Nil
  | x :: rest -> Seq.Cons (x, to_seq rest)
let of_seq seq = rev (Seq.fold_left (fun made x -> x :: made) [] seq)
