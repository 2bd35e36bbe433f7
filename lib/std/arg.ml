type spec =
  | Unit of (unit -> unit)
  | Bool of (bool -> unit)
  | Set of bool ref
  | Clear of bool ref
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list
  | Symbol of string list * (string -> unit)
  | Rest of (string -> unit)
  | Rest_all of (string list -> unit)
  | Expand of (string -> string array)

type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit

exception Help of string
exception Bad of string
exception Help_wanted

let current = ref 0
let find key options = List.find_opt (fun (name, _, _) -> name = key) options
let after text index = String.sub text index (String.length text - index)
let help_keys = ["-help"; "--help"]

let with_help options =
  let entry key =
    (key, Unit (fun () -> raise Help_wanted), " Display this list of options")
  in
  let is_free key =
    not (List.exists (fun (name, _, _) -> name = key) options)
  in
  options @ List.map entry (List.filter is_free help_keys)

let choices opening separator closing = function
  | [] -> "<none>"
  | words -> opening ^ String.concat separator words ^ closing

let usage_string options message =
  let line (key, spec, doc) =
    let symbols =
      match spec with
      | Symbol (words, _) -> choices "{" "|" "}" words
      | _ -> ""
    in
    if doc = "" then "" else "  " ^ key ^ " " ^ symbols ^ doc ^ "\n"
  in
  String.concat "" (message :: "\n" :: List.map line (with_help options))

let usage options message = prerr_string (usage_string options message)

(* The words being read. [position] is the index of the last one taken. *)
type reader = {
  words : string array ref;
  position : int ref;
  may_expand : bool
}

let remaining reader = Array.length !(reader.words) - !(reader.position) - 1

let take reader =
  incr reader.position;
  !(reader.words).(!(reader.position))

let insert reader extra =
  let words = !(reader.words)
  and taken = !(reader.position) + 1 in
  reader.words :=
    Array.concat
      [Array.sub words 0 taken; extra; Array.sub words taken (remaining reader)]

(* Acts on the option written as [word]; [attached] is what followed its [=]. *)
let perform reader word attached spec =
  let refuse argument expected =
    raise
      (Bad
         ("wrong argument '" ^ argument ^ "'; option '" ^ word ^ "' expects "
          ^ expected))
  in
  let no_argument () =
    match attached with
    | Some text -> refuse text "no argument"
    | None -> ()
  in
  let with_argument convert expected action =
    let text =
      match attached with
      | Some text -> text
      | None when remaining reader > 0 ->
        !(reader.words).(!(reader.position) + 1)
      | None -> raise (Bad ("option '" ^ word ^ "' needs an argument"))
    in
    (match convert text with
     | Some value -> action value
     | None -> refuse text expected);
    if attached = None then incr reader.position
  in
  let with_text action = with_argument (fun text -> Some text) "" action in
  let rec act = function
    | Unit action ->
      no_argument ();
      action ()
    | Set flag ->
      no_argument ();
      flag := true
    | Clear flag ->
      no_argument ();
      flag := false
    | Bool action -> with_argument bool_of_string_opt "a boolean" action
    | String action -> with_text action
    | Int action -> with_argument int_of_string_opt "an integer" action
    | Float action -> with_argument float_of_string_opt "a float" action
    | Set_string cell -> act (String (fun text -> cell := text))
    | Set_int cell -> act (Int (fun n -> cell := n))
    | Set_float cell -> act (Float (fun x -> cell := x))
    | Tuple specs ->
      no_argument ();
      List.iter act specs
    | Symbol (words, action) ->
      let listed text = if List.mem text words then Some text else None in
      with_argument listed ("one of: " ^ choices "" " " "" words) action
    | Rest action ->
      no_argument ();
      while remaining reader > 0 do action (take reader) done
    | Rest_all action ->
      no_argument ();
      let words =
        Array.sub !(reader.words) (!(reader.position) + 1) (remaining reader)
      in
      reader.position := !(reader.position) + Array.length words;
      action (Array.to_list words)
    | Expand expand ->
      if not reader.may_expand then
        invalid_arg
          "Arg.Expand is is only allowed with Arg.parse_and_expand_argv_dynamic";
      let extra = ref [||] in
      with_text (fun text -> extra := expand text);
      insert reader !extra
  in
  act spec

let read_option reader options word =
  let key, attached =
    match (find word options, String.index_opt word '=') with
    | None, Some sign -> (String.sub word 0 sign, Some (after word (sign + 1)))
    | _ -> (word, None)
  in
  match find key options with
  | Some (_, spec, _) -> perform reader word attached spec
  | None when List.mem word help_keys -> raise Help_wanted
  | None -> raise (Bad ("unknown option '" ^ word ^ "'"))

let read_all reader options anonymous message =
  let program =
    if remaining reader >= 0 then !(reader.words).(!(reader.position))
    else "(?)"
  in
  try
    while remaining reader > 0 do
      let word = take reader in
      if word <> "" && word.[0] = '-' then read_option reader !options word
      else anonymous word
    done;
    incr reader.position
  with
  | Help_wanted -> raise (Help (usage_string !options message))
  | Bad problem ->
    raise
      (Bad (program ^ ": " ^ problem ^ ".\n" ^ usage_string !options message))

let parse_and_expand_argv_dynamic position words options anonymous message =
  read_all { words; position; may_expand = true } options anonymous message

let parse_argv_dynamic ?(current = current) words options anonymous message =
  read_all { words = ref words; position = current; may_expand = false } options
    anonymous message

let parse_argv ?current words options anonymous message =
  parse_argv_dynamic ?current words (ref options) anonymous message

let or_exit parse =
  try parse () with
  | Help text ->
    print_string text;
    exit 0
  | Bad text ->
    prerr_string text;
    exit 2

let parse_dynamic options anonymous message =
  or_exit (fun () -> parse_argv_dynamic Sys.argv options anonymous message)

let parse options anonymous message =
  parse_dynamic (ref options) anonymous message

let parse_expand options anonymous message =
  or_exit (fun () ->
    parse_and_expand_argv_dynamic (ref !current) (ref Sys.argv) (ref options)
      anonymous message)

(* A help's name for the argument, and the explanation that follows it. *)
let split_doc doc =
  let rec skip_spaces i =
    if i < String.length doc && doc.[i] = ' ' then skip_spaces (i + 1) else i
  in
  let cut_at gap =
    let start = skip_spaces (gap + 1) in
    (String.mapi
       (fun i c -> if i = gap then ' ' else c)
       (String.sub doc 0 start),
     after doc start)
  in
  match (String.index_opt doc '\t', String.index_opt doc ' ') with
  | Some gap, _ | None, Some gap -> cut_at gap
  | None, None -> (doc, "")

let align ?(limit = max_int) options =
  let options = with_help options in
  let width (key, spec, doc) =
    String.length key
    + match spec with
      | Symbol _ -> 0
      | _ -> String.length (fst (split_doc doc))
  in
  let column =
    min limit
      (List.fold_left (fun widest entry -> max widest (width entry)) 0 options)
  in
  let spaces count = String.make (max 0 count) ' ' in
  let pad ((key, spec, doc) as entry) =
    let name, text = split_doc doc in
    match spec with
    | _ when doc = "" -> entry
    | Symbol _ ->
      (key,
       spec,
       "\n" ^ spaces (max 0 (column - String.length name) + 3) ^ name ^ text)
    | _ -> (key, spec, name ^ spaces (column - width entry) ^ text)
  in
  List.map pad options

let read_words terminator file =
  let channel = open_in_bin file
  and text = Buffer.create 256 in
  (try
     while true do Buffer.add_char text (input_char channel) done
   with End_of_file -> close_in channel);
  match List.rev (String.split_on_char terminator (Buffer.contents text)) with
  | "" :: words | words -> Array.of_list (List.rev words)

let read_arg0 file = read_words '\000' file

let read_arg file =
  let without_return line =
    if String.ends_with ~suffix:"\r" line then
      String.sub line 0 (String.length line - 1)
    else line
  in
  Array.map without_return (read_words '\n' file)

let write_words terminator file words =
  let channel = open_out_bin file in
  Array.iter
    (fun word ->
      output_string channel word;
      output_char channel terminator)
    words;
  close_out channel

let write_arg file words = write_words '\n' file words
let write_arg0 file words = write_words '\000' file words
