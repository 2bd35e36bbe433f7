type token =
  | Kwd of string
  | Ident of string
  | Int of int
  | Float of float
  | String of string
  | Char of char

let is_digit c = c >= '0' && c <= '9'
let is_letter = function
  | 'a' .. 'z' | 'A' .. 'Z' | '_' | '\192' .. '\255' -> true
  | _ -> false
let is_symbol c = String.contains "!%&$#+-/:<=>?@\\~^|*" c
let next input =
  try Stream.next input with Stream.Failure -> raise (Stream.Error "")
let sees test input =
  match Stream.peek input with
  | Some c -> test c
  | None -> false

(* Removes the next character if it is one of these, and gives what it removed. *)
let one_of chars input =
  if sees (String.contains chars) input then String.make 1 (next input) else ""

let span test input =
  let text = Buffer.create 16 in
  while sees test input do Buffer.add_char text (next input) done;
  Buffer.contents text

let number sign input =
  let whole = sign ^ span is_digit input in
  let fraction =
    match one_of "." input with
    | "" -> ""
    | dot -> dot ^ span is_digit input
  in
  match one_of "eE" input with
  | "" when fraction = "" -> Int (int_of_string whole)
  | "" -> Float (float_of_string (whole ^ fraction))
  | e ->
    let direction = one_of "+-" input in
    Float
      (float_of_string (whole ^ fraction ^ e ^ direction ^ span is_digit input))

let escape input =
  let digit c =
    if is_digit c then Char.code c - 48 else raise (Stream.Error "")
  in
  match next input with
  | 'n' -> '\n'
  | 'r' -> '\r'
  | 't' -> '\t'
  | '0' .. '9' as hundreds ->
    let tens = digit (next input) in
    Char.chr ((100 * digit hundreds) + (10 * tens) + digit (next input))
  | c -> c

let rec string text input =
  match Stream.next input with
  | '"' -> String (Buffer.contents text)
  | c ->
    Buffer.add_char text (if c = '\\' then escape input else c);
    string text input

let character input =
  let c =
    match next input with
    | '\\' -> escape input
    | c -> c
  in
  if next input = '\'' then Char c else raise (Stream.Error "")

let rec skip_comment depth input =
  if depth > 0 then
    match Stream.next input with
    | '(' when one_of "*" input <> "" -> skip_comment (depth + 1) input
    | '*' when one_of ")" input <> "" -> skip_comment (depth - 1) input
    | _ -> skip_comment depth input

let make_lexer keywords input =
  let word text = if List.mem text keywords then Kwd text else Ident text in
  let rec token () =
    match Stream.peek input with
    | None -> None
    | Some c when is_digit c -> Some (number "" input)
    | Some c when is_letter c ->
      Some (word (span (fun c -> is_letter c || is_digit c || c = '\'') input))
    | Some c -> (
      Stream.junk input;
      let first = String.make 1 c in
      match c with
      | ' ' | '\n' | '\r' | '\t' | '\026' | '\012' -> token ()
      | '(' when one_of "*" input <> "" ->
        skip_comment 1 input;
        token ()
      | '"' -> Some (string (Buffer.create 16) input)
      | '\'' -> Some (character input)
      | '-' when sees is_digit input -> Some (number first input)
      | _ when is_symbol c -> Some (word (first ^ span is_symbol input))
      | _ when List.mem first keywords -> Some (Kwd first)
      | _ -> raise (Stream.Error ("Illegal character " ^ first))
    )
  in
  Stream.from (fun _ -> token ())
