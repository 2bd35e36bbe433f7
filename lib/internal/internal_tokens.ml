(* The tokens that Scanf reads, from a source with one byte of lookahead. A token is at most
   [budget] bytes wide. Every mismatch raises [Failure], which Scanf then locates. *)

type source = {
  name : string;
  next : unit -> char;
  close : unit -> unit;
  mutable ahead : char option;
  mutable bytes : int;
  mutable lines : int;
  mutable tokens : int;
  mutable budget : int;
  text : Buffer.t;
}

let source name next close =
  { name;
    next;
    close;
    ahead = None;
    bytes = 0;
    lines = 0;
    tokens = 0;
    budget = 0;
    text = Buffer.create 32 }

let peek source =
  (match source.ahead with
   | Some _ -> ()
   | None ->
     (match source.next () with
      | exception End_of_file -> ()
      | c ->
        source.ahead <- Some c;
        if c = '\n' then source.lines <- source.lines + 1));
  source.ahead

let peek_exn source =
  match peek source with
  | Some c -> c
  | None -> raise End_of_file

let skip source =
  source.ahead <- None;
  source.bytes <- source.bytes + 1

let quoted c = "'" ^ Char.escaped c ^ "'"
let mismatch wanted found =
  failwith ("looking for " ^ quoted wanted ^ ", found " ^ quoted found)

let expect source wanted =
  let found = peek_exn source in
  if found = wanted then skip source else mismatch wanted found

let is_blank = function
  | ' ' | '\t' | '\n' | '\r' -> true
  | _ -> false

let rec skip_blanks source =
  match peek source with
  | Some c when is_blank c ->
    skip source;
    skip_blanks source
  | _ -> ()

(* Gives what the reader kept. *)
let token source width read =
  Buffer.clear source.text;
  source.budget <- width;
  read source;
  source.tokens <- source.tokens + 1;
  Buffer.contents source.text

let drop source =
  skip source;
  source.budget <- source.budget - 1
let keep source c =
  Buffer.add_char source.text c;
  drop source
let within source = if source.budget > 0 then peek source else None

let accept source test =
  match within source with
  | Some c when test c ->
    keep source c;
    true
  | _ -> false

let accept_among source bytes = accept source (fun c -> String.contains bytes c)
let accept_all source test = while accept source test do () done
let cut_short what why = failwith ("scanning of " ^ what ^ " failed: " ^ why)
let too_narrow what =
  cut_short what "the specified length was too short for token"

(* Numbers *)

let is_digit base c =
  match c with
  | '0' .. '9' -> Char.code c - Char.code '0' < base
  | 'a' .. 'f' | 'A' .. 'F' -> base = 16
  | _ -> false

let rec any_digits base source =
  if accept source (is_digit base) then any_digits base source
  else if within source = Some '_' then (drop source; any_digits base source)

let digits base source =
  if source.budget <= 0 then
    too_narrow (if base = 10 then "decimal digits" else "digits");
  let c = peek_exn source in
  let name = function
    | 2 -> "valid binary"
    | 8 -> "valid octal"
    | 10 -> "decimal"
    | _ -> "valid hexadecimal"
  in
  if is_digit base c then any_digits base source
  else failwith ("character " ^ quoted c ^ " is not a " ^ name base ^ " digit")

let sign source =
  match peek_exn source with
  | ('+' | '-') as c -> keep source c
  | _ -> ()

let prefixed_digits source =
  if peek_exn source <> '0' then digits 10 source
  else begin
    keep source '0';
    if accept_among source "xX" then digits 16 source
    else if accept_among source "o" then digits 8 source
    else if accept_among source "b" then digits 2 source
    else any_digits 10 source
  end

(* In the syntax of [int_of_string]. *)
let integer conversion source =
  let unsigned prefix base =
    Buffer.add_string source.text prefix;
    digits base source
  in
  match conversion with
  | 'd' ->
    sign source;
    digits 10 source
  | 'i' ->
    sign source;
    prefixed_digits source
  | 'u' -> unsigned "0u" 10
  | 'o' -> unsigned "0o" 8
  | _ -> unsigned "0x" 16

(* Says whether there was a fraction or an exponent. *)
let fraction_and_exponent base precision source =
  let has_point = accept_among source "." in
  if has_point then begin
    let beyond = max 0 (source.budget - precision) in
    source.budget <- source.budget - beyond;
    if accept source (is_digit base) then any_digits base source;
    source.budget <- source.budget + beyond
  end;
  let has_exponent = accept_among source (if base = 16 then "pP" else "eE") in
  if has_exponent then (sign source; digits 10 source);
  has_point || has_exponent

let decimal_float precision source =
  sign source;
  any_digits 10 source;
  ignore (fraction_and_exponent 10 precision source)

let hexadecimal_float precision source =
  let refuse () = failwith "not a valid float in hexadecimal notation" in
  let spell =
    String.iter (fun c ->
      if not (accept source (fun d -> Char.lowercase_ascii d = c)) then
        refuse ())
  in
  if within source = None then refuse ();
  sign source;
  match within source with
  | Some ('n' | 'N') -> spell "nan"
  | Some ('i' | 'I') -> spell "infinity"
  | _ ->
    spell "0x";
    if within source <> None && within source <> Some '.' then digits 16 source;
    ignore (fraction_and_exponent 16 precision source)

let float_literal precision source =
  let refuse () = failwith "no dot or exponent part found in float token" in
  if within source = None then refuse ();
  sign source;
  let starts_with_zero = accept_among source "0" in
  if not (starts_with_zero || accept source (is_digit 10)) then refuse ();
  let base = if starts_with_zero && accept_among source "xX" then 16 else 10 in
  any_digits base source;
  if not (fraction_and_exponent base precision source || base = 16) then
    refuse ()

(* Text *)

let boolean source =
  (match peek_exn source with
   | 't' -> source.budget <- 4
   | 'f' -> source.budget <- 5
   | c -> failwith ("the character " ^ quoted c ^ " cannot start a boolean"));
  accept_all source (fun c -> not (is_blank c))

(* The bytes that pass the test, up to [stop], which is skipped. *)
let run test stop source =
  accept_all source (fun c -> test c && Some c <> stop);
  match (stop, within source) with
  | Some wanted, Some found ->
    if found = wanted then skip source else mismatch wanted found
  | _ -> ()

let next_within what source =
  if source.budget <= 0 then too_narrow what;
  match peek source with
  | Some c -> c
  | None -> cut_short what "premature end of file occurred before end of token"

let take what source =
  let c = next_within what source in
  drop source;
  c

(* What follows a backslash. *)
let escape source =
  let illegal c = failwith ("illegal escape character " ^ quoted c) in
  let code base count =
    String.init count (fun _ ->
      let c = next_within "a Char" source in
      if is_digit base c then (drop source; c) else illegal c)
  in
  match next_within "a Char" source with
  | ('\\' | '\'' | '"') as c -> keep source c
  | 'n' -> keep source '\n'
  | 't' -> keep source '\t'
  | 'b' -> keep source '\b'
  | 'r' -> keep source '\r'
  | 'x' ->
    drop source;
    Buffer.add_char source.text (Char.chr (int_of_string ("0x" ^ code 16 2)))
  | '0' .. '9' ->
    let text = code 10 3 in
    if int_of_string text > 255 then
      failwith ("bad character decimal encoding \\" ^ text);
    Buffer.add_char source.text (Char.chr (int_of_string text))
  | c -> illegal c

let char_literal source =
  expect source '\'';
  (match take "a Char" source with
   | '\\' -> escape source
   | c -> Buffer.add_char source.text c);
  ignore (next_within "a Char" source);
  expect source '\''

let string_literal source =
  let next () = next_within "a String" source in
  let rec contents () =
    match take "a String" source with
    | '"' -> ()
    | '\\' when next () = '\n' || next () = '\r' ->
      if take "a String" source = '\r' && next () = '\n' then drop source;
      while next () = ' ' do drop source done;
      contents ()
    | '\\' ->
      escape source;
      contents ()
    | c ->
      Buffer.add_char source.text c;
      contents ()
  in
  expect source '"';
  source.budget <- source.budget - 1;
  contents ()
