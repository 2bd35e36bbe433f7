type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_get"
external set : 'a array -> int -> 'a -> unit = "%array_set"
external unsafe_get : 'a array -> int -> 'a = "%array_unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"
external make : int -> 'a -> 'a array = "array_make"
external create : int -> 'a -> 'a array = "array_make"
external append : 'a array -> 'a array -> 'a array = "array_append"
external concat : 'a array list -> 'a array = "array_concat"
external sub : 'a array -> int -> int -> 'a array = "array_sub"
external fill : 'a array -> int -> int -> 'a -> unit = "array_fill"
external blit : 'a array -> int -> 'a array -> int -> int -> unit = "array_blit"
external of_list : 'a list -> 'a array = "array_of_list" [@@rearranges]
external equivalent : 'a -> 'a -> bool = "equivalent"

let create_float count = make count 0.
let make_float = create_float
let copy array = sub array 0 (length array)

let init count f =
  if count <= 0 then if count = 0 then [||] else invalid_arg "Array.init"
  else begin
    let array = make count (f 0) in
    for i = 1 to count - 1 do unsafe_set array i (f i) done;
    array
  end

let make_matrix rows columns x =
  let matrix = make rows [||] in
  for i = 0 to rows - 1 do unsafe_set matrix i (make columns x) done;
  matrix

let create_matrix = make_matrix

let iteri f array =
  for i = 0 to length array - 1 do f i (unsafe_get array i) done

let iter f array = for i = 0 to length array - 1 do f (unsafe_get array i) done

let map f array = init (length array) (fun i -> f (unsafe_get array i))
let mapi f array = init (length array) (fun i -> f i (unsafe_get array i))

let fold_left f first array =
  let sofar = ref first in
  for i = 0 to length array - 1 do sofar := f !sofar (unsafe_get array i) done;
  !sofar

let fold_right f array last =
  let sofar = ref last in
  for i = length array - 1 downto 0 do
    sofar := f (unsafe_get array i) !sofar
  done;
  !sofar

let fold_left_map f first array =
  let sofar = ref first in
  let mapped =
    map
      (fun x ->
        let next, y = f !sofar x in
        sofar := next;
        y)
      array
  in
  (!sofar, mapped)

let to_list array = fold_right (fun x rest -> x :: rest) array [] [@@rearranges]
let check_lengths message a b = if length a <> length b then invalid_arg message

let iter2 f a b =
  check_lengths "Array.iter2: arrays must have the same length" a b;
  iteri (fun i x -> f x (unsafe_get b i)) a

let map2 f a b =
  check_lengths "Array.map2: arrays must have the same length" a b;
  mapi (fun i x -> f x (unsafe_get b i)) a

let split pairs = (map fst pairs, map snd pairs)

let combine a b =
  check_lengths "Array.combine" a b;
  map2 (fun x y -> (x, y)) a b

let rec some_index test i count =
  i < count && (test i || some_index test (i + 1) count)
let exists test array =
  some_index (fun i -> test (unsafe_get array i)) 0 (length array)
let for_all test array = not (exists (fun x -> not (test x)) array)

let exists2 test a b =
  check_lengths "Array.exists2" a b;
  some_index (fun i -> test (unsafe_get a i) (unsafe_get b i)) 0 (length a)

let for_all2 test a b =
  check_lengths "Array.for_all2" a b;
  not (exists2 (fun x y -> not (test x y)) a b)

let mem wanted array = exists (fun x -> equivalent x wanted) array
let memq wanted array = exists (fun x -> x == wanted) array

let find_map f array =
  let rec from i =
    if i = length array then None
    else
      match f (unsafe_get array i) with
      | None -> from (i + 1)
      | found -> found
  in
  from 0

let find_opt test array =
  find_map (fun x -> if test x then Some x else None) array

(* [sort] is a bottom-up heap sort on a ternary heap: programs can see where it leaves equal
   elements, and this is where OCaml leaves them. *)

(* The index of the greatest child, or -1 for a leaf of the heap's first [size] elements. *)
let greatest_child cmp heap size parent =
  let first = (3 * parent) + 1 in
  if first >= size then -1
  else begin
    let best = ref first in
    for child = first + 1 to if first + 2 < size then first + 2 else size - 1 do
      if cmp (unsafe_get heap !best) (unsafe_get heap child) < 0 then
        best := child
    done;
    !best
  end

let rec sink cmp heap size hole x =
  let child = greatest_child cmp heap size hole in
  if child >= 0 && cmp (unsafe_get heap child) x > 0 then begin
    unsafe_set heap hole (unsafe_get heap child);
    sink cmp heap size child x
  end else unsafe_set heap hole x

let rec hole_to_leaf cmp heap size hole =
  let child = greatest_child cmp heap size hole in
  if child < 0 then hole
  else begin
    unsafe_set heap hole (unsafe_get heap child);
    hole_to_leaf cmp heap size child
  end

let rec rise cmp heap hole x =
  let parent = (hole - 1) / 3 in
  if hole > 0 && cmp (unsafe_get heap parent) x < 0 then begin
    unsafe_set heap hole (unsafe_get heap parent);
    rise cmp heap parent x
  end else unsafe_set heap hole x

let sort cmp array =
  let count = length array in
  for parent = ((count + 1) / 3) - 1 downto 0 do
    sink cmp array count parent (unsafe_get array parent)
  done;
  for size = count - 1 downto 1 do
    let x = unsafe_get array size in
    unsafe_set array size (unsafe_get array 0);
    rise cmp array (hole_to_leaf cmp array size 0) x
  done

(* Inserts [x] into the sorted slice from [start] up to [hole]. *)
let rec insert cmp array start hole x =
  if hole > start && cmp (unsafe_get array (hole - 1)) x > 0 then begin
    unsafe_set array hole (unsafe_get array (hole - 1));
    insert cmp array start (hole - 1) x
  end else unsafe_set array hole x

(* Merges [front] from [i] to [count] with the slice of [array] from [j] to [stop], at [hole]. *)
let rec merge cmp front i count array j stop hole =
  if j = stop then blit front i array hole (count - i)
  else if i < count then
    let x = unsafe_get front i
    and y = unsafe_get array j in
    if cmp x y <= 0 then begin
      unsafe_set array hole x;
      merge cmp front (i + 1) count array j stop (hole + 1)
    end else begin
      unsafe_set array hole y;
      merge cmp front i count array (j + 1) stop (hole + 1)
    end

let stable_sort cmp array =
  let spare = sub array 0 (length array / 2) in
  let rec sort_slice start stop =
    if stop - start <= 5 then
      for i = start + 1 to stop - 1 do
        insert cmp array start i (unsafe_get array i)
      done
    else begin
      let half = (stop - start) / 2 in
      sort_slice (start + half) stop;
      sort_slice start (start + half);
      blit array start spare 0 half;
      merge cmp spare 0 half array (start + half) stop start
    end
  in
  sort_slice 0 (length array)

let fast_sort = stable_sort

let rec seq_from f array i () =
  if i < length array then
    Seq.Cons (f i (unsafe_get array i), seq_from f array (i + 1))
  else Seq.Nil

let to_seq array = seq_from (fun _ x -> x) array 0
let to_seqi array = seq_from (fun i x -> (i, x)) array 0

let of_seq seq =
  let reversed = of_list (Seq.fold_left (fun made x -> x :: made) [] seq) in
  let count = length reversed in
  init count (fun i -> unsafe_get reversed (count - 1 - i))
