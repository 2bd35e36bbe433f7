(* [ahead] holds the elements already produced but not yet removed. *)
type 'a t = {
  produce : int -> 'a option;
  ahead : 'a Queue.t;
  mutable count : int;
  mutable ended : bool
}

exception Failure
exception Error of string

let from produce =
  { produce; ahead = Queue.create (); count = 0; ended = false }

let of_list list =
  let rest = ref list in
  from (fun _ ->
    match !rest with
    | [] -> None
    | x :: later ->
      rest := later;
      Some x)

let of_string text =
  from (fun i -> if i < String.length text then Some text.[i] else None)
let of_bytes bytes =
  from (fun i ->
    if i < Bytes.length bytes then Some (Bytes.get bytes i) else None)
let of_channel channel =
  from (fun _ -> try Some (input_char channel) with End_of_file -> None)

let look_ahead stream wanted =
  while (not stream.ended) && Queue.length stream.ahead < wanted do
    match stream.produce (stream.count + Queue.length stream.ahead) with
    | Some x -> Queue.add x stream.ahead
    | None -> stream.ended <- true
  done

let peek stream =
  look_ahead stream 1;
  Queue.peek_opt stream.ahead

let npeek wanted stream =
  look_ahead stream wanted;
  List.filteri (fun i _ -> i < wanted) (List.of_seq (Queue.to_seq stream.ahead))

let junk stream =
  look_ahead stream 1;
  if Queue.take_opt stream.ahead != None then stream.count <- stream.count + 1

let count stream = stream.count
let next stream =
  match peek stream with
  | Some x ->
    junk stream;
    x
  | None -> raise Failure
let empty stream = if peek stream != None then raise Failure
let rec iter f stream =
  match peek stream with
  | Some x ->
    junk stream;
    f x;
    iter f stream
  | None -> ()
