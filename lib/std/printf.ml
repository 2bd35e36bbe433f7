open Internal_printf

external concat : string -> string list -> string = "string_concat"

let rec write channel = function
  | [] -> ()
  | piece :: rest ->
    (match piece with
     | Literal text | Text text -> output_string channel text
     | Printer print -> print channel
     | Flush -> flush channel);
    write channel rest

let rec add buffer = function
  | [] -> ()
  | piece :: rest ->
    (match piece with
     | Literal text | Text text -> Buffer.add_string buffer text
     | Printer print -> print buffer
     | Flush -> ());
    add buffer rest

let rec texts = function
  | [] -> []
  | (Literal text | Text text) :: rest -> text :: texts rest
  | Printer print :: rest ->
    let text = print () in
    text :: texts rest
  | Flush :: rest -> texts rest

let kfprintf finish channel format =
  collect
    (fun pieces ->
      write channel pieces;
      finish channel)
    format

let kbprintf finish buffer format =
  collect
    (fun pieces ->
      add buffer pieces;
      finish buffer)
    format
let ksprintf finish format =
  collect (fun pieces -> finish (concat "" (texts pieces))) format
let ikfprintf finish target format = collect (fun _ -> finish target) format
let fprintf channel format = collect (fun pieces -> write channel pieces) format
let printf format = collect (fun pieces -> write stdout pieces) format
let eprintf format = fprintf stderr format
let sprintf format = collect (fun pieces -> concat "" (texts pieces)) format
let bprintf buffer format = kbprintf ignore buffer format
let ifprintf target format = ikfprintf ignore target format
let ibprintf = ifprintf
let ikbprintf = ikfprintf
let kprintf = ksprintf
