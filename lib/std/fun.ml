exception Finally_raised of exn

external reraise : exn -> 'a = "%reraise"

let id x = x
let const x _ = x
let flip f x y = f y x
let negate test x = not (test x)

let protect ~finally work =
  let clean_up () = try finally () with error -> raise (Finally_raised error) in
  match work () with
  | result ->
    clean_up ();
    result
  | exception error ->
    clean_up ();
    reraise error
