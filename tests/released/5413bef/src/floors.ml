type direction = Up | Down
type request = { floor : int; wish : direction option; by : string }

module Distances = Map.Make (Int)

let nearest here requests =
  let add map request = Distances.add (abs (request.floor - here)) request map in
  snd (Distances.min_binding (List.fold_left add Distances.empty requests))

let show ?(prefix = "") { floor; wish; by } =
  let arrow = match wish with Some Up -> '^' | Some Down -> 'v' | None -> '-' in
  Printf.sprintf "%s%-6S %c %02d" prefix by arrow floor
