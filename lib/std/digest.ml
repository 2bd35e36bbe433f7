type t = string

external string : string -> t = "digest"
external bytes : bytes -> t = "digest"

let compare = String.compare
let equal = String.equal

let substring text start length =
  if start < 0 || length < 0 || start > String.length text - length then
    invalid_arg "Digest.substring";
  string (String.sub text start length)

let subbytes bytes start length =
  substring (Bytes.unsafe_to_string bytes) start length

let channel source length =
  if length >= 0 then string (really_input_string source length)
  else begin
    let all = Buffer.create 4096 in
    (try Buffer.add_channel all source max_int with End_of_file -> ());
    string (Buffer.contents all)
  end

let file path =
  let source = open_in_bin path in
  Fun.protect
    ~finally:(fun () -> close_in source)
    (fun () -> channel source (-1))

let output target digest = output_string target digest
let input source = really_input_string source 16

let to_hex digest =
  if String.length digest <> 16 then invalid_arg "Digest.to_hex";
  String.init 32 (fun i ->
    let shift = if i land 1 = 0 then 4 else 0 in
    "0123456789abcdef".[(Char.code digest.[i / 2] lsr shift) land 15])

let from_hex text =
  let digit i =
    match
      String.index_opt "0123456789abcdef" (Char.lowercase_ascii text.[i])
    with
    | Some n -> n
    | None -> invalid_arg "Digest.from_hex"
  in
  if String.length text <> 32 then invalid_arg "Digest.from_hex";
  String.init 16 (fun i ->
    Char.chr ((16 * digit (2 * i)) + digit ((2 * i) + 1)))
