let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = if Sys.win32 then "NUL" else "/dev/null"
let check_suffix name suffix = String.ends_with ~suffix name
let is_slash c = c = '/' || (Sys.win32 && c = '\\')

(* The length of the ["C:"] that a name may start with on Windows. *)
let drive name =
  if Sys.win32 && String.length name >= 2 && name.[1] = ':' then
    match name.[0] with
    | 'a' .. 'z' | 'A' .. 'Z' -> 2
    | _ -> 0
  else 0

let has_slash name at = at < String.length name && is_slash name.[at]
let is_relative name = drive name = 0 && not (has_slash name 0)

let is_implicit name =
  let starts prefix =
    String.starts_with ~prefix name && has_slash name (String.length prefix)
  in
  is_relative name && not (starts "." || starts "..")

let concat folder name =
  let length = String.length folder in
  if length = drive folder || is_slash folder.[length - 1] then folder ^ name
  else folder ^ "/" ^ name

let drop_last count name = String.sub name 0 (String.length name - count)

let chop_suffix name suffix =
  if String.length suffix > String.length name then
    invalid_arg "Filename.chop_suffix";
  drop_last (String.length suffix) name

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (chop_suffix name suffix) else None
[@@never_raises]

(* Where the run of bytes that pass the test and end at [stop] begins. *)
let rec run_start test name stop =
  if stop > drive name && test name.[stop - 1] then
    run_start test name (stop - 1)
  else stop

let before_slashes = run_start is_slash
let before_component = run_start (fun c -> not (is_slash c))

let basename name =
  match before_slashes name (String.length name) with
  | stop when stop = drive name ->
    if has_slash name stop then String.sub name stop 1 else "."
  | stop ->
    let start = before_component name stop in
    String.sub name start (stop - start)

let dirname name =
  let start =
    before_component name (before_slashes name (String.length name))
  in
  match before_slashes name start with
  | stop when stop = drive name ->
    if has_slash name stop then String.sub name 0 (stop + 1)
    else String.sub name 0 stop ^ "."
  | stop -> String.sub name 0 stop

let extension name =
  let length = String.length name in
  let start = before_component name length in
  let after_dot = run_start (fun c -> c <> '.') name length in
  if run_start (fun c -> c = '.') name after_dot <= start then ""
  else String.sub name (after_dot - 1) (length - after_dot + 1)

let remove_extension name = drop_last (String.length (extension name)) name

let chop_extension name =
  if extension name = "" then invalid_arg "Filename.chop_extension"
  else remove_extension name

let temp_dir_name =
  match Sys.getenv_opt (if Sys.win32 then "TEMP" else "TMPDIR") with
  | Some folder -> folder
  | None -> if Sys.win32 then "." else "/tmp"
let temp_folder = ref temp_dir_name
let get_temp_dir_name () = !temp_folder
let set_temp_dir_name folder = temp_folder := folder

(* Six hexadecimal digits that owe nothing to [Random] or its seed. *)
external unique_digits : unit -> string = "filename_unique_digits"

let open_temp_file ?(mode = [Open_text]) ?(perms = 0o600) ?(temp_dir =
     !temp_folder) prefix suffix =
  let rec attempt remaining =
    let name = concat temp_dir (prefix ^ unique_digits () ^ suffix) in
    match
      open_out_gen ([Open_wronly; Open_creat; Open_excl] @ mode) perms name
    with
    | channel -> (name, channel)
    | exception Sys_error _ when remaining > 0 && Sys.file_exists name ->
      attempt (remaining - 1)
  in
  attempt 1000

let temp_file ?temp_dir prefix suffix =
  let name, channel = open_temp_file ?temp_dir prefix suffix in
  close_out channel;
  name

let quote text =
  "'" ^ String.concat "'\\''" (String.split_on_char '\'' text) ^ "'"

let quote_command program ?stdin ?stdout ?stderr arguments =
  let redirect operator = function
    | Some file -> [operator ^ quote file]
    | None -> []
  in
  let errors =
    if stderr <> None && stderr = stdout then ["2>&1"] else redirect "2>" stderr
  in
  let words = List.map quote (program :: arguments) in
  String.concat " " (words @ redirect "<" stdin @ redirect ">" stdout @ errors)
