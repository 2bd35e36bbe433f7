type 'a t = 'a ref

let make x = ref x
let get cell = !cell
let set cell x = cell := x

let exchange cell x =
  let before = !cell in
  cell := x;
  before

let compare_and_set cell expected x = !cell == expected && (cell := x; true)
let fetch_and_add cell amount = exchange cell (!cell + amount)
let incr cell = incr cell
let decr cell = decr cell
