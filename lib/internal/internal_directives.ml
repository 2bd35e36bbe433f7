(* The directives that start with an at sign in the formats of Format. *)

open Internal_printf

type 'printer directive =
  | Print of string
  | Print_as of int * string
  | Call of 'printer
  (* These two hold what was written between [<] and [>], which may include conversions. *)
  | Open_box of 'printer directive list
  | Open_tag of 'printer directive list
  | Close_box
  | Close_tag
  | Hint of int * int
  | Force_newline
  | Flush_line
  | Flush_now

let after text index = String.sub text index (String.length text - index)
let literal text pieces = if text = "" then pieces else Literal text :: pieces

(* The pieces between a leading [<] and the next [>], and those after it. *)
let bracketed pieces =
  let rec close inside = function
    | [] -> None
    | Literal text :: rest when String.contains text '>' ->
      let stop = String.index text '>' in
      Some
        (List.rev (literal (String.sub text 0 stop) inside),
         literal (after text (stop + 1)) rest)
    | piece :: rest -> close (piece :: inside) rest
  in
  match pieces with
  | Literal text :: rest when text.[0] = '<' ->
    close [] (literal (after text 1) rest)
  | _ -> None

let words text =
  List.filter (fun word -> word <> "") (String.split_on_char ' ' text)

let bracketed_numbers pieces =
  match bracketed pieces with
  | Some ([Literal text], rest) ->
    (List.map int_of_string_opt (words text), rest)
  | _ -> ([], pieces)

let rec parse = function
  | [] -> []
  | Text text :: rest -> Print text :: parse rest
  | Printer print :: rest -> Call print :: parse rest
  | Flush :: rest -> Flush_now :: parse rest
  | Literal "@" :: (Text "%" :: _ as rest) -> parse rest
  | Literal text :: rest ->
    (match String.index_opt text '@' with
     | Some 0 when text <> "@" ->
       directive text.[1] (literal (after text 2) rest)
     | Some 0 | None -> Print text :: parse rest
     | Some sign ->
       Print (String.sub text 0 sign)
       :: parse (Literal (after text sign) :: rest))

and directive letter rest =
  let described make =
    match bracketed rest with
    | Some (inside, rest) -> make (parse inside) :: parse rest
    | None -> make [] :: parse rest
  in
  match letter with
  | '[' -> described (fun inside -> Open_box inside)
  | '{' -> described (fun inside -> Open_tag inside)
  | ']' -> Close_box :: parse rest
  | '}' -> Close_tag :: parse rest
  | ' ' -> Hint (1, 0) :: parse rest
  | ',' -> Hint (0, 0) :: parse rest
  | '\n' -> Force_newline :: parse rest
  | '.' -> Flush_line :: parse rest
  | '?' -> Flush_now :: parse rest
  | '@' -> Print "@" :: parse rest
  | ';' ->
    (match bracketed_numbers rest with
     | [Some spaces], rest -> Hint (spaces, 0) :: parse rest
     | [Some spaces; Some indent], rest -> Hint (spaces, indent) :: parse rest
     | _ -> Hint (1, 0) :: parse rest)
  | _ ->
    (match bracketed_numbers (Literal (String.make 1 letter) :: rest) with
     | [Some width], rest ->
       (match parse rest with
        | Print text :: others -> Print_as (width, text) :: others
        | others -> others)
     | _ -> Print "@" :: Print (String.make 1 letter) :: parse rest)

(* The kind and the indentation in a description such as ["hov 2"]. *)
let box description =
  let refuse () =
    failwith ("invalid box description \"" ^ String.escaped description ^ "\"")
  in
  let text = String.trim description in
  let rec name_end at =
    if at < String.length text && 'a' <= text.[at] && text.[at] <= 'z' then
      name_end (at + 1)
    else at
  in
  let stop = name_end 0 in
  let kind =
    match String.sub text 0 stop with
    | "" | "b" -> Internal_layout.Structural
    | "h" -> Internal_layout.Horizontal
    | "v" -> Internal_layout.Vertical
    | "hv" -> Internal_layout.All_or_none
    | "hov" -> Internal_layout.Packed
    | _ -> refuse ()
  in
  match String.trim (after text stop) with
  | "" -> (kind, 0)
  | digits ->
    (match int_of_string_opt digits with
     | Some indent -> (kind, indent)
     | None -> refuse ())
