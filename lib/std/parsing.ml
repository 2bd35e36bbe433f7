(* An LALR automaton over yacc's packed tables. Each call of a parser has a stack of its own. *)

(* A symbol on the stack, and the state that it led to. *)
type item = {
  state : int;
  value : Obj.t;
  start : Lexing.position;
  stop : Lexing.position
}

(* What an action sees: the stack, whose top [arity] items are those of its rule. *)
type parser_env = { items : item list; arity : int }

type parse_tables = {
  actions : (parser_env -> Obj.t) array;
  transl_const : int array;
  transl_block : int array;
  lhs : string;
  len : string;
  defred : string;
  dgoto : string;
  sindex : string;
  rindex : string;
  gindex : string;
  tablesize : int;
  table : string;
  check : string;
  error_function : string -> unit;
  names_const : string;
  names_block : string;
}

exception Parse_error
exception YYexit of Obj.t

let bottom position =
  { state = 0; value = Obj.repr (); start = position; stop = position }
let reducing = ref { items = [bottom Lexing.dummy_pos]; arity = 0 }
let peek_val env depth = Obj.obj (List.nth env.items depth).value
let rule_item number = List.nth !reducing.items (!reducing.arity - number)
let rhs_start_pos number = (rule_item number).start
let rhs_end_pos number = (rule_item number).stop
let symbol_end_pos () = rhs_end_pos !reducing.arity

let symbol_start_pos () =
  let rec first_with_text number =
    if number > !reducing.arity then symbol_end_pos ()
    else if rhs_start_pos number = rhs_end_pos number then
      first_with_text (number + 1)
    else rhs_start_pos number
  in
  first_with_text 1

let symbol_start () = (symbol_start_pos ()).Lexing.pos_cnum
let symbol_end () = (symbol_end_pos ()).Lexing.pos_cnum
let rhs_start number = (rhs_start_pos number).Lexing.pos_cnum
let rhs_end number = (rhs_end_pos number).Lexing.pos_cnum
let clear_parser () = ()
let parse_error (_ : string) = ()
let is_tracing = ref false

let set_trace wanted =
  let former = !is_tracing in
  is_tracing := wanted;
  former

let trace state event number =
  if !is_tracing then
    prerr_endline
      ("State " ^ string_of_int state ^ event ^ string_of_int number)

let entry table index = String.get_int16_le table (2 * index)

(* The entry for [key] in one row of the packed table, or -1. *)
let lookup tables rows row key =
  let offset = entry rows row in
  let index = offset + key in
  if offset <> 0
     && index >= 0
     && index <= tables.tablesize
     && entry tables.check index = key
  then
    entry tables.table index
  else -1

let no_token = -1
let end_token = 0
let error_token = 256

let token_code tables token =
  if Obj.is_int token then tables.transl_const.(Obj.obj token)
  else tables.transl_block.(Obj.tag token)

(* After an error, this many tokens must be shifted before another is reported. *)
let quiet_shifts = 3

type parser = {
  tables : parse_tables;
  next_token : unit -> Obj.t;
  lexbuf : Lexing.lexbuf;
  mutable code : int;
  mutable lookahead : item;
  mutable quiet : int;
}

let read_token parser =
  let token = parser.next_token () in
  let value = if Obj.is_int token then token else Obj.field token 0 in
  let start = Lexing.lexeme_start_p parser.lexbuf
  and stop = Lexing.lexeme_end_p parser.lexbuf in
  parser.code <- token_code parser.tables token;
  parser.lookahead <- { state = 0; value; start; stop }

let rec drop count stack =
  if count = 0 then stack else drop (count - 1) (List.tl stack)

(* Ends only by an exception: the action of the start rule raises [YYexit]. *)
let rec step parser stack =
  let tables = parser.tables
  and state = (List.hd stack).state in
  match entry tables.defred state with
  | 0 ->
    if parser.code = no_token then read_token parser;
    let target = lookup tables tables.sindex state parser.code in
    let rule = lookup tables tables.rindex state parser.code in
    if target >= 0 then begin
      parser.code <- no_token;
      parser.quiet <- max 0 (parser.quiet - 1);
      shift parser stack target
    end else if rule >= 0 then reduce parser stack rule
    else begin
      if parser.quiet = 0 then tables.error_function "syntax error";
      recover parser stack
    end
  | rule -> reduce parser stack rule

and shift parser stack state =
  trace (List.hd stack).state ": shift to state " state;
  step parser ({ parser.lookahead with state } :: stack)

and reduce parser stack rule =
  let tables = parser.tables
  and top = List.hd stack in
  let arity = entry tables.len rule
  and symbol = entry tables.lhs rule in
  let below = drop arity stack in
  trace top.state ": reduce by rule " rule;
  reducing := { items = stack; arity };
  match tables.actions.(rule) !reducing with
  | exception Parse_error -> recover parser (drop (max 0 (arity - 1)) stack)
  | value ->
    let target = lookup tables tables.gindex symbol (List.hd below).state in
    let state = if target >= 0 then target else entry tables.dgoto symbol in
    let start =
      if arity = 0 then top.stop else (List.nth stack (arity - 1)).start
    in
    step parser ({ state; value; start; stop = top.stop } :: below)

and recover parser stack =
  if parser.quiet < quiet_shifts then (
    parser.quiet <- quiet_shifts;
    unwind parser stack
  ) else if parser.code = end_token then raise Parse_error
  else (parser.code <- no_token; step parser stack)

(* Pops the stack down to a state that expects [error]. *)
and unwind parser = function
  | [] | [_] -> raise Parse_error
  | top :: below as stack ->
    let target =
      lookup parser.tables parser.tables.sindex top.state error_token
    in
    if target >= 0 then shift parser stack target else unwind parser below

(* Recognises the token at which the latest failed parse stopped. *)
let stopped_at = ref (fun (_ : Obj.t) -> false)
let is_current_lookahead token = !stopped_at (Obj.repr token)

let yyparse tables start_token lexer lexbuf =
  let first = bottom (Lexing.lexeme_end_p lexbuf)
  and outer = !reducing in
  let next_token () = Obj.repr (lexer lexbuf) in
  let parser =
    { tables;
      next_token;
      lexbuf;
      code = start_token;
      lookahead = first;
      quiet = 0 }
  in
  try step parser [first] with
  | YYexit value ->
    reducing := outer;
    Obj.obj value
  | failure ->
    let code = parser.code in
    reducing := outer;
    stopped_at := (fun token -> token_code tables token = code);
    raise failure
