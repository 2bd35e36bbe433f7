type position = {
  pos_fname : string;
  pos_lnum : int;
  pos_bol : int;
  pos_cnum : int
}

type lexbuf = {
  refill_buff : lexbuf -> unit;
  mutable lex_buffer : bytes;
  mutable lex_buffer_len : int;
  mutable lex_abs_pos : int;
  mutable lex_start_pos : int;
  mutable lex_curr_pos : int;
  mutable lex_last_pos : int;
  mutable lex_last_action : int;
  mutable lex_eof_reached : bool;
  mutable lex_mem : int array;
  mutable lex_start_p : position;
  mutable lex_curr_p : position;
}

type lex_tables = {
  lex_base : string;
  lex_backtrk : string;
  lex_default : string;
  lex_trans : string;
  lex_check : string;
  lex_base_code : string;
  lex_backtrk_code : string;
  lex_default_code : string;
  lex_trans_code : string;
  lex_check_code : string;
  lex_code : string;
}

let dummy_pos = { pos_fname = ""; pos_lnum = 0; pos_bol = 0; pos_cnum = -1 }

let create with_positions refill_buff contents ~is_complete =
  let start =
    if with_positions then { dummy_pos with pos_lnum = 1; pos_cnum = 0 }
    else dummy_pos
  in
  { refill_buff;
    lex_buffer = contents;
    lex_buffer_len = Bytes.length contents;
    lex_abs_pos = 0;
    lex_start_pos = 0;
    lex_curr_pos = 0;
    lex_last_pos = 0;
    lex_last_action = 0;
    lex_eof_reached = is_complete;
    lex_mem = [||];
    lex_start_p = start;
    lex_curr_p = start }

(* Drops what precedes the lexeme, and leaves room for [extra] bytes and for as many as it keeps. *)
let make_room lexbuf extra =
  let dropped = lexbuf.lex_start_pos in
  let kept = lexbuf.lex_buffer_len - dropped in
  let buffer = Bytes.create (2 * (kept + extra)) in
  Bytes.blit lexbuf.lex_buffer dropped buffer 0 kept;
  lexbuf.lex_buffer <- buffer;
  lexbuf.lex_buffer_len <- kept;
  lexbuf.lex_abs_pos <- lexbuf.lex_abs_pos + dropped;
  lexbuf.lex_start_pos <- 0;
  lexbuf.lex_curr_pos <- lexbuf.lex_curr_pos - dropped;
  lexbuf.lex_last_pos <- lexbuf.lex_last_pos - dropped;
  Array.iteri
    (fun cell at -> if at >= 0 then lexbuf.lex_mem.(cell) <- at - dropped)
    lexbuf.lex_mem

let from_function ?(with_positions = true) read =
  let chunk = Bytes.create 512 in
  let refill lexbuf =
    let count = read chunk (Bytes.length chunk) in
    if count <= 0 then lexbuf.lex_eof_reached <- true
    else begin
      if lexbuf.lex_buffer_len + count > Bytes.length lexbuf.lex_buffer then
        make_room lexbuf count;
      Bytes.blit chunk 0 lexbuf.lex_buffer lexbuf.lex_buffer_len count;
      lexbuf.lex_buffer_len <- lexbuf.lex_buffer_len + count
    end
  in
  create with_positions refill Bytes.empty ~is_complete:false

let from_channel ?with_positions channel =
  from_function ?with_positions (fun chunk most -> input channel chunk 0 most)

let from_string ?(with_positions = true) text =
  let refill lexbuf = lexbuf.lex_eof_reached <- true in
  create with_positions refill (Bytes.of_string text) ~is_complete:true

let with_positions lexbuf = lexbuf.lex_curr_p != dummy_pos
let set_filename lexbuf pos_fname =
  lexbuf.lex_curr_p <- { lexbuf.lex_curr_p with pos_fname }

let set_position lexbuf position =
  lexbuf.lex_abs_pos <- position.pos_cnum;
  lexbuf.lex_curr_p <- { position with pos_fname = lexbuf.lex_curr_p.pos_fname }

let sub_lexeme lexbuf start stop =
  Bytes.sub_string lexbuf.lex_buffer start (stop - start)
let sub_lexeme_opt lexbuf start stop =
  if start < 0 then None else Some (sub_lexeme lexbuf start stop)
let sub_lexeme_char lexbuf at = Bytes.get lexbuf.lex_buffer at
let sub_lexeme_char_opt lexbuf at =
  if at < 0 then None else Some (sub_lexeme_char lexbuf at)
let lexeme lexbuf = sub_lexeme lexbuf lexbuf.lex_start_pos lexbuf.lex_curr_pos
let lexeme_char lexbuf index =
  sub_lexeme_char lexbuf (lexbuf.lex_start_pos + index)
let lexeme_start_p lexbuf = lexbuf.lex_start_p
let lexeme_end_p lexbuf = lexbuf.lex_curr_p
let lexeme_start lexbuf = lexbuf.lex_start_p.pos_cnum
let lexeme_end lexbuf = lexbuf.lex_curr_p.pos_cnum
let move lexbuf change =
  if with_positions lexbuf then lexbuf.lex_curr_p <- change lexbuf.lex_curr_p

let new_line lexbuf =
  move lexbuf (fun here ->
    { here with pos_lnum = here.pos_lnum + 1; pos_bol = here.pos_cnum })

let flush_input lexbuf =
  lexbuf.lex_buffer_len <- 0;
  lexbuf.lex_curr_pos <- 0;
  lexbuf.lex_abs_pos <- 0;
  move lexbuf (fun here ->
    { here with pos_lnum = 1; pos_bol = 0; pos_cnum = 0 })

(* The automaton. Its tables are strings of 16-bit numbers. The rows of a sparse table overlap:
   [owners] tells which state an entry belongs to. *)

let entry table index = String.get_int16_le table (2 * index)

let sparse_entry ~rows ~owners ~entries ~defaults state symbol =
  let index = entry rows state + symbol in
  if entry owners index = state then entry entries index
  else entry defaults state

(* Runs the moves between the cells that serve [as] patterns. A move is a target and a source;
   255 as a target ends the list, and as a source stands for [fresh]. *)
let rec move_cells tables lexbuf at fresh =
  let target = Char.code tables.lex_code.[at] in
  if target <> 255 then begin
    let source = Char.code tables.lex_code.[at + 1] in
    lexbuf.lex_mem.(target) <-
      (if source = 255 then fresh else lexbuf.lex_mem.(source));
    move_cells tables lexbuf (at + 2) fresh
  end

let end_of_input = 256

let read_symbol lexbuf =
  let at = lexbuf.lex_curr_pos in
  if at >= lexbuf.lex_buffer_len then end_of_input
  else (
    lexbuf.lex_curr_pos <- at + 1;
    Char.code (Bytes.get lexbuf.lex_buffer at)
  )

(* Gives the number of an action; or [-state - 1], to be called with that after a refill. *)
let rec scan tables ~has_cells lexbuf state =
  let row = entry tables.lex_base state in
  if row < 0 then begin
    if has_cells then
      move_cells tables lexbuf (entry tables.lex_base_code state) (-1);
    -row - 1
  end else begin
    let fallback = entry tables.lex_backtrk state in
    if fallback >= 0 then begin
      if has_cells then
        move_cells tables lexbuf (entry tables.lex_backtrk_code state) (-1);
      lexbuf.lex_last_pos <- lexbuf.lex_curr_pos;
      lexbuf.lex_last_action <- fallback
    end;
    if lexbuf.lex_curr_pos >= lexbuf.lex_buffer_len
       && not lexbuf.lex_eof_reached
    then
      -state - 1
    else follow tables ~has_cells lexbuf state (read_symbol lexbuf)
  end

and follow tables ~has_cells lexbuf state symbol =
  let next =
    sparse_entry ~rows:tables.lex_base ~owners:tables.lex_check
      ~entries:tables.lex_trans ~defaults:tables.lex_default state symbol
  in
  if next < 0 then begin
    lexbuf.lex_curr_pos <- lexbuf.lex_last_pos;
    if lexbuf.lex_last_action < 0 then failwith "lexing: empty token"
    else lexbuf.lex_last_action
  end else begin
    if has_cells then begin
      let moves =
        sparse_entry ~rows:tables.lex_base_code ~owners:tables.lex_check_code
          ~entries:tables.lex_trans_code ~defaults:tables.lex_default_code state
          symbol
      in
      if moves > 0 then move_cells tables lexbuf moves lexbuf.lex_curr_pos
    end;
    if symbol = end_of_input then lexbuf.lex_eof_reached <- false;
    scan tables ~has_cells lexbuf next
  end

let next_action tables ~has_cells state lexbuf =
  if state >= 0 then begin
    lexbuf.lex_start_pos <- lexbuf.lex_curr_pos;
    lexbuf.lex_last_pos <- lexbuf.lex_curr_pos;
    lexbuf.lex_last_action <- -1
  end;
  let action =
    scan tables ~has_cells lexbuf (if state >= 0 then state else -state - 1)
  in
  if action >= 0 && with_positions lexbuf then begin
    let previous = lexbuf.lex_curr_p in
    lexbuf.lex_start_p <- previous;
    lexbuf.lex_curr_p <-
      { previous with pos_cnum = lexbuf.lex_abs_pos + lexbuf.lex_curr_pos }
  end;
  action

let engine tables state lexbuf =
  next_action tables ~has_cells:false state lexbuf
let new_engine tables state lexbuf =
  next_action tables ~has_cells:true state lexbuf
