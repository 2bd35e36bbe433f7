type 'a cell =
  | Nil
  | Cell of { item : 'a; mutable before : 'a cell; mutable after : 'a cell }
type 'a t = { mutable front : 'a cell; mutable back : 'a cell }

let create () = { front = Nil; back = Nil }

let add_last chain item =
  let cell = Cell { item; before = chain.back; after = Nil } in
  (match chain.back with
   | Nil -> chain.front <- cell
   | Cell other -> other.after <- cell);
  chain.back <- cell;
  cell

let add_first chain item =
  let cell = Cell { item; before = Nil; after = chain.front } in
  (match chain.front with
   | Nil -> chain.back <- cell
   | Cell other -> other.before <- cell);
  chain.front <- cell

let mem chain cell =
  match cell with
  | Cell { before; _ } -> chain.front == cell || before != Nil
  | Nil -> false

let link chain before cell after =
  (match cell with
   | Cell links ->
     links.before <- before;
     links.after <- after
   | Nil -> ());
  (match before with
   | Nil -> chain.front <- cell
   | Cell other -> other.after <- cell);
  match after with
  | Nil -> chain.back <- cell
  | Cell other -> other.before <- cell

(* It looks from both ends at once. *)
let insert (rank : 'a -> int) chain cell =
  let rec search own front back =
    match front, back with
    | Cell { item; before; _ }, _ when rank item > own ->
      link chain before cell front
    | _, Cell { item; after; _ } when rank item <= own ->
      link chain back cell after
    | Cell { after; _ }, Cell { before; _ } -> search own after before
    | _ -> link chain Nil cell Nil
  in
  match cell with
  | Cell { item; _ } -> search (rank item) chain.front chain.back
  | Nil -> ()

(* A removed cell forgets its neighbours, or an old dead one would keep all later ones alive
   through the next minor collection. *)
let remove chain cell =
  match cell with
  | Cell links when chain.front == cell || links.before != Nil ->
    let before = links.before
    and after = links.after in
    (match before with
     | Nil -> chain.front <- after
     | Cell other ->
       other.after <- after;
       links.before <- Nil);
    (match after with
     | Nil -> chain.back <- before
     | Cell other ->
       other.before <- before;
       links.after <- Nil)
  | _ -> ()
