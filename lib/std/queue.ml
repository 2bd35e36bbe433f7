type 'a link = End | Link of { item : 'a; mutable behind : 'a link }
type 'a t = {
  mutable count : int;
  mutable front : 'a link;
  mutable back : 'a link
}

exception Empty

let create () = { count = 0; front = End; back = End }
let clear queue =
  queue.count <- 0;
  queue.front <- End;
  queue.back <- End
let is_empty queue = queue.count = 0
let length queue = queue.count

(* Attaches a chain of [count] links at the back. *)
let attach queue front back count =
  (match queue.back with
   | End -> queue.front <- front
   | Link last -> last.behind <- front);
  queue.back <- back;
  queue.count <- queue.count + count

let add item queue =
  let link = Link { item; behind = End } in
  attach queue link link 1

let transfer source target =
  if source.count > 0 then begin
    attach target source.front source.back source.count;
    clear source
  end

let peek queue =
  match queue.front with
  | Link first -> first.item
  | End -> raise Empty

let take queue =
  match queue.front with
  | End -> raise Empty
  | Link first ->
    queue.front <- first.behind;
    queue.count <- queue.count - 1;
    if queue.count = 0 then queue.back <- End;
    first.item

let push = add
let pop = take
let top = peek
let peek_opt queue = if is_empty queue then None else Some (peek queue)
[@@never_raises]
let take_opt queue = if is_empty queue then None else Some (take queue)
[@@never_raises]

let rec fold_links f sofar = function
  | End -> sofar
  | Link { item; behind } -> fold_links f (f sofar item) behind

let fold f first queue = fold_links f first queue.front
let iter f queue = fold (fun () item -> f item) () queue
let copy queue =
  fold
    (fun copy item ->
      add item copy;
      copy)
    (create ())
    queue

let to_seq queue =
  Seq.unfold
    (function
      | End -> None
      | Link { item; behind } -> Some (item, behind))
    queue.front

let add_seq queue seq = Seq.iter (fun item -> add item queue) seq
let of_seq seq =
  Seq.fold_left
    (fun queue item ->
      add item queue;
      queue)
    (create ())
    seq
