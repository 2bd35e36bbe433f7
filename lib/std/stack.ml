type 'a t = { mutable items : 'a list; mutable count : int }

exception Empty

let create () = { items = []; count = 0 }
let clear stack =
  stack.items <- [];
  stack.count <- 0
let copy stack = { items = stack.items; count = stack.count }
let is_empty stack = stack.count = 0
let length stack = stack.count

let push x stack =
  stack.items <- x :: stack.items;
  stack.count <- stack.count + 1

let top stack =
  match stack.items with
  | x :: _ -> x
  | [] -> raise Empty

let pop stack =
  match stack.items with
  | x :: below ->
    stack.items <- below;
    stack.count <- stack.count - 1;
    x
  | [] -> raise Empty

let top_opt stack = if is_empty stack then None else Some (top stack)
[@@never_raises]
let pop_opt stack = if is_empty stack then None else Some (pop stack)
[@@never_raises]
let iter f stack = List.iter f stack.items
let fold f first stack = List.fold_left f first stack.items
let to_seq stack = List.to_seq stack.items
let add_seq stack seq = Seq.iter (fun x -> push x stack) seq

let of_seq seq =
  let stack = create () in
  add_seq stack seq;
  stack
