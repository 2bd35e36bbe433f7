type 'a t = 'a option = None | Some of 'a

let none = None
let some x = Some x
let value option ~default =
  match option with
  | Some x -> x
  | None -> default
let get = function
  | Some x -> x
  | None -> invalid_arg "option is None"
let bind option f =
  match option with
  | Some x -> f x
  | None -> None
let join nested = bind nested (fun inner -> inner)
let map f = function
  | Some x -> Some (f x)
  | None -> None
let fold ~none ~some = function
  | Some x -> some x
  | None -> none
let iter f = function
  | Some x -> f x
  | None -> ()
let is_none option = option == None
let is_some option = option != None
let equal eq a b =
  match (a, b) with
  | Some x, Some y -> eq x y
  | _ -> is_some a = is_some b
let compare cmp a b =
  match (a, b) with
  | Some x, Some y -> cmp x y
  | _ -> compare (is_some a) (is_some b)
let to_result ~none = function
  | Some x -> Ok x
  | None -> Error none
let to_list = function
  | Some x -> [x]
  | None -> []
let to_seq = function
  | Some x -> Seq.return x
  | None -> Seq.empty
