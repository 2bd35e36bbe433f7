type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

let empty () = Nil
let cons x rest () = Cons (x, rest)
let return x = cons x empty

let rec append front back () =
  match front () with
  | Cons (x, rest) -> Cons (x, append rest back)
  | Nil -> back ()

let rec map f seq () =
  match seq () with
  | Cons (x, rest) -> Cons (f x, map f rest)
  | Nil -> Nil

let rec filter_map f seq () =
  match seq () with
  | Cons (x, rest) ->
    (match f x with
     | Some y -> Cons (y, filter_map f rest)
     | None -> filter_map f rest ())
  | Nil -> Nil

let filter test seq = filter_map (fun x -> if test x then Some x else None) seq

let rec flat_map f seq () =
  match seq () with
  | Cons (x, rest) -> append (f x) (flat_map f rest) ()
  | Nil -> Nil

let concat_map = flat_map
let concat seqs = flat_map (fun seq -> seq) seqs

let rec fold_left f sofar seq =
  match seq () with
  | Cons (x, rest) -> fold_left f (f sofar x) rest
  | Nil -> sofar

let iter f seq = fold_left (fun () x -> f x) () seq

let rec unfold step state () =
  match step state with
  | Some (x, state) -> Cons (x, unfold step state)
  | None -> Nil
