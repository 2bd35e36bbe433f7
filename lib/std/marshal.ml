type extern_flags = No_sharing | Closures | Compat_32

external marshal : 'a -> bool -> string = "marshal"
external from_string : string -> int -> 'a = "unmarshal"
external from_bytes : bytes -> int -> 'a = "unmarshal"
external data_size : bytes -> int -> int = "marshal_data_size"

let header_size = 20
let total_size bytes start = header_size + data_size bytes start
let to_string value flags = marshal value (not (List.memq No_sharing flags))
let to_bytes value flags = String.to_bytes (to_string value flags)
let to_channel channel value flags =
  output_string channel (to_string value flags)
let from_channel = input_value

let to_buffer bytes start room value flags =
  if start < 0 || room < 0 || start > Bytes.length bytes - room then
    invalid_arg "Marshal.to_buffer: substring out of bounds";
  let text = to_string value flags in
  if String.length text > room then
    failwith "Marshal.to_buffer: buffer overflow";
  String.blit text 0 bytes start (String.length text);
  String.length text
