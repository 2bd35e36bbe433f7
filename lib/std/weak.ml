type 'a t = 'a option array

let create count =
  if count < 0 then invalid_arg "Weak.create" else Array.make count None
let length = Array.length

let check_slice name cells start count =
  if start < 0 || count < 0 || start > length cells - count then
    invalid_arg ("Weak." ^ name)

let set cells i content =
  check_slice "set" cells i 1;
  cells.(i) <- content
let get cells i =
  check_slice "get" cells i 1;
  cells.(i)
let get_copy cells i =
  Option.map (fun x -> Obj.obj (Obj.dup (Obj.repr x))) (get cells i)
let check cells i =
  check_slice "check" cells i 1;
  cells.(i) != None
let fill cells start count content =
  check_slice "fill" cells start count;
  Array.fill cells start count content

let blit source from target at count =
  check_slice "blit" source from count;
  check_slice "blit" target at count;
  Array.blit source from target at count
