(* A format is a string at run time. It is cut into directives, and the values that they read are
   passed without their types, for which the checker has vouched. *)

open Internal_scan_format
module Tokens = Internal_tokens

module Scanning = struct
  type in_channel = Tokens.source
  type scanbuf = in_channel
  type file_name = string

  let named name channel =
    Tokens.source
      name
      (fun () -> input_char channel)
      (fun () -> close_in channel)

  let from_channel channel = named "unnamed Stdlib input channel" channel
  let from_function next = Tokens.source "unnamed function" next ignore

  let from_string text =
    let at = ref 0 in
    let next () =
      if !at = String.length text then raise End_of_file
      else (incr at; text.[!at - 1])
    in
    Tokens.source "unnamed character string" next ignore

  let stdin = named "-" stdin
  let stdib = stdin
  let open_in name = if name = "-" then stdin else named name (open_in_bin name)
  [@@opens]
  let open_in_bin = open_in
  let from_file = open_in
  let from_file_bin = open_in
  let close_in source = source.Tokens.close () [@@closes]
  let end_of_input source = Tokens.peek source = None
  let beginning_of_input source = source.Tokens.bytes = 0
  let name_of_input source = source.Tokens.name
end

type ('a, 'b, 'c, 'd) scanner =
  ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c

exception Scan_failure of string

let match_literal source = function
  | ' ' -> Tokens.skip_blanks source
  | '\n' when Tokens.peek source = Some '\r' ->
    Tokens.skip source;
    Tokens.expect source '\n'
  | c -> Tokens.expect source c

let read_value source readers { kind; width; precision; _ } =
  let token read = Tokens.token source width read in
  match kind with
  | Integer (' ', base) ->
    Obj.repr (int_of_string (token (Tokens.integer base)))
  | Integer ('l', base) ->
    Obj.repr (Int32.of_string (token (Tokens.integer base)))
  | Integer (_, base) ->
    Obj.repr (Int64.of_string (token (Tokens.integer base)))
  | Float 'F' ->
    Obj.repr (float_of_string (token (Tokens.float_literal precision)))
  | Float ('h' | 'H') ->
    Obj.repr (float_of_string (token (Tokens.hexadecimal_float precision)))
  | Float _ ->
    Obj.repr (float_of_string (token (Tokens.decimal_float precision)))
  | Word None ->
    Obj.repr (token (Tokens.run (fun c -> not (Tokens.is_blank c)) None))
  | Word stop -> Obj.repr (token (Tokens.run (fun _ -> true) stop))
  | Set (has, stop) -> Obj.repr (token (Tokens.run has stop))
  | Counter 'n' -> Obj.repr source.Tokens.bytes
  | Counter 'l' -> Obj.repr source.Tokens.lines
  | Counter _ -> Obj.repr source.Tokens.tokens
  | Subformat (model, _) ->
    let format = token Tokens.string_literal in
    check_type format model;
    Obj.repr format
  | Simple 'S' -> Obj.repr (token Tokens.string_literal)
  | Simple 'C' -> Obj.repr (token Tokens.char_literal).[0]
  | Simple 'c' when width = 0 -> Obj.repr (Tokens.peek_exn source)
  | Simple 'c' ->
    Obj.repr
      (token (fun source -> Tokens.keep source (Tokens.peek_exn source))).[0]
  | Simple ('b' | 'B') ->
    (match token Tokens.boolean with
     | ("true" | "false") as word -> Obj.repr (word = "true")
     | word -> failwith ("invalid boolean '" ^ word ^ "'"))
  | Simple 'r' ->
    let reader = List.hd !readers in
    readers := List.tl !readers;
    reader source
  | Simple letter ->
    invalid_arg ("scanf: bad conversion \"%" ^ String.make 1 letter ^ "\"")

(* Adds the values read to [values], the last first. *)
let rec read source readers values = function
  | Literal c ->
    match_literal source c;
    values
  | End_of_input ->
    if Scanning.end_of_input source then values
    else failwith "end of input not found"
  | Convert conversion -> (
    let value = read_value source readers conversion in
    let values = if conversion.is_kept then value :: values else values in
    match conversion.kind with
    | Subformat (_, true) ->
      List.fold_left (read source readers) values (parse (Obj.obj value))
    | _ -> values
  )

let rec count_readers directives =
  let count total = function
    | Convert { kind = Simple 'r'; _ } -> total + 1
    | Convert { kind = Subformat (model, true); _ } ->
      total + count_readers (parse model)
    | _ -> total
  in
  List.fold_left count 0 directives

let kscanf source (on_failure : _ -> exn -> 'd)
    (format : ('a, _, 'b, 'c, 'a -> 'd, 'd) format6) : 'c =
  let directives = parse (string_of_format format) in
  let apply value receiver = (Obj.obj receiver : Obj.t -> Obj.t) value in
  let scan readers receiver =
    match List.fold_left (read source (ref readers)) [] directives with
    | values -> List.fold_right apply values receiver
    | exception ((Scan_failure _ | Failure _ | End_of_file) as failure) ->
      Obj.repr (on_failure source failure)
  in
  let rec collect missing readers =
    if missing = 0 then Obj.repr (scan (List.rev readers))
    else Obj.repr (fun reader -> collect (missing - 1) (reader :: readers))
  in
  Obj.obj (collect (count_readers directives) [])

let report source = function
  | Scan_failure why | Failure why ->
    let place = string_of_int source.Tokens.bytes in
    raise
      (Scan_failure ("scanf: bad input at char number " ^ place ^ ": " ^ why))
  | failure -> raise failure

let bscanf source format = kscanf source report format
let scanf format = bscanf Scanning.stdin format
let ksscanf text on_failure format =
  kscanf (Scanning.from_string text) on_failure format
let sscanf text format = ksscanf text report format

(* A channel keeps its source from call to call, for the byte that was read ahead. *)
let sources = ref []

let kfscanf channel on_failure format =
  if not (List.mem_assq channel !sources) then
    sources := (channel, Scanning.from_channel channel) :: !sources;
  kscanf (List.assq channel !sources) on_failure format

let fscanf channel format = kfscanf channel report format

let format_from_string text model =
  (try
     check_type text (string_of_format model)
   with Failure why -> raise (Scan_failure why));
  Obj.magic text

let bscanf_format source model receiver =
  receiver (format_from_string (bscanf source "%S" Fun.id) model)
let sscanf_format text model receiver =
  bscanf_format (Scanning.from_string text) model receiver
let unescaped text = sscanf ("\"" ^ text ^ "\"") "%S%!" Fun.id
