(* [Printf] loads this module, so it reaches the natives itself and not through [Bytes]. *)

type t = { mutable bytes : bytes; mutable length : int; initial : int }

external allocate : int -> bytes = "bytes_create"
external size : 'text -> int = "%string_length"
external get : 'text -> int -> char = "%string_get"
external unsafe_set : bytes -> int -> char -> unit = "%string_unsafe_set"
external slice : 'text -> int -> int -> 'copy = "string_sub"
external move : 'text -> int -> bytes -> int -> int -> unit = "bytes_blit"
external store : bytes -> int -> int -> bool -> 'a -> unit = "bytes_set_integer"

let create room =
  let initial = if room < 1 then 1 else room in
  { bytes = allocate initial; length = 0; initial }

let length buffer = buffer.length
let contents buffer = slice buffer.bytes 0 buffer.length
let to_bytes = contents
let outside total start count = start < 0 || count < 0 || start > total - count

let sub buffer start count =
  if outside buffer.length start count then invalid_arg "Buffer.sub";
  slice buffer.bytes start count

let blit buffer start target at count =
  if outside buffer.length start count || outside (size target) at count then
    invalid_arg "Buffer.blit";
  move buffer.bytes start target at count

let nth buffer i =
  if outside buffer.length i 1 then invalid_arg "Buffer.nth"
  else get buffer.bytes i
let clear buffer = buffer.length <- 0

let reset buffer =
  clear buffer;
  if size buffer.bytes > buffer.initial then
    buffer.bytes <- allocate buffer.initial

let truncate buffer count =
  if outside buffer.length 0 count then invalid_arg "Buffer.truncate";
  buffer.length <- count

let output_buffer channel buffer = output channel buffer.bytes 0 buffer.length

let grow buffer needed =
  let doubled = 2 * size buffer.bytes in
  let bytes = allocate (if needed > doubled then needed else doubled) in
  move buffer.bytes 0 bytes 0 buffer.length;
  buffer.bytes <- bytes

(* Lengthens the buffer, and gives the offset of the new part. *)
let claim buffer count =
  let at = buffer.length in
  if at + count > size buffer.bytes then grow buffer (at + count);
  buffer.length <- at + count;
  at

let add_char buffer c =
  let at = claim buffer 1 in
  unsafe_set buffer.bytes at c

let add_slice buffer text start count =
  let at = claim buffer count in
  move text start buffer.bytes at count

let add_string buffer text = add_slice buffer text 0 (size text)
let add_bytes = add_string
let add_buffer buffer other = add_slice buffer other.bytes 0 other.length

let add_substring buffer text start count =
  if outside (size text) start count then
    invalid_arg "Buffer.add_substring/add_subbytes";
  add_slice buffer text start count

let add_subbytes = add_substring

let rec add_channel buffer channel count =
  if count < 0 then invalid_arg "Buffer.add_channel";
  if count > 0 then begin
    let chunk = allocate (min count 8192) in
    let read = input channel chunk 0 (size chunk) in
    if read = 0 then raise End_of_file;
    add_slice buffer chunk 0 read;
    add_channel buffer channel (count - read)
  end

let rec name_end text i =
  match if i < size text then get text i else ' ' with
  | 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> name_end text (i + 1)
  | _ -> i

let rec bracket_end text opening closing depth i =
  if i >= size text then raise Not_found
  else if get text i = closing && depth = 0 then i
  else
    let change =
      if get text i = opening then 1 else if get text i = closing then -1 else 0
    in
    bracket_end text opening closing (depth + change) (i + 1)

(* The name that starts at [i], just after a dollar, and the offset that follows it. *)
let variable text i =
  if i >= size text then raise Not_found;
  match get text i with
  | ('(' | '{') as opening ->
    let stop =
      bracket_end text opening (if opening = '(' then ')' else '}') 0 (i + 1)
    in
    (slice text (i + 1) (stop - i - 1), stop + 1)
  | _ ->
    let stop = name_end text (i + 1) in
    (slice text i (stop - i), stop)

let add_substitute buffer lookup text =
  let rec from i =
    if i < size text then
      match get text i with
      | '\\' when i + 1 < size text ->
        if get text (i + 1) = '$' then add_char buffer '$'
        else add_slice buffer text i 2;
        from (i + 2)
      | '$' ->
        let name, next = variable text (i + 1) in
        add_string buffer (lookup name);
        from next
      | c ->
        add_char buffer c;
        from (i + 1)
  in
  from 0

let to_seqi buffer =
  Seq.unfold
    (fun i ->
      if i < buffer.length then Some ((i, nth buffer i), i + 1) else None)
    0

let to_seq buffer = Seq.map snd (to_seqi buffer)
let add_seq buffer seq = Seq.iter (add_char buffer) seq

let of_seq seq =
  let buffer = create 32 in
  add_seq buffer seq;
  buffer

let add_integer buffer width high_first n =
  let at = claim buffer width in
  store buffer.bytes at width high_first n

let add_uint8 buffer n = add_integer buffer 1 false n
let add_int8 buffer n = add_integer buffer 1 false n
let add_uint16_le buffer n = add_integer buffer 2 false n
let add_uint16_be buffer n = add_integer buffer 2 true n
let add_uint16_ne buffer n = add_integer buffer 2 false n
let add_int16_le buffer n = add_integer buffer 2 false n
let add_int16_be buffer n = add_integer buffer 2 true n
let add_int16_ne buffer n = add_integer buffer 2 false n
let add_int32_le buffer n = add_integer buffer 4 false n
let add_int32_be buffer n = add_integer buffer 4 true n
let add_int32_ne buffer n = add_integer buffer 4 false n
let add_int64_le buffer n = add_integer buffer 8 false n
let add_int64_be buffer n = add_integer buffer 8 true n
let add_int64_ne buffer n = add_integer buffer 8 false n

let add_utf_8_uchar buffer character =
  let code = Uchar.to_int character in
  if code < 0x80 then add_uint8 buffer code
  else begin
    let extra = if code < 0x800 then 1 else if code < 0x10000 then 2 else 3 in
    add_uint8 buffer ((0xff80 lsr extra) lor (code lsr (6 * extra)));
    for i = extra - 1 downto 0 do
      add_uint8 buffer (0x80 lor ((code lsr (6 * i)) land 0x3f))
    done
  end

let add_utf_16 buffer high_first character =
  let code = Uchar.to_int character in
  if code < 0x10000 then add_integer buffer 2 high_first code
  else begin
    add_integer buffer 2 high_first (0xd800 lor ((code - 0x10000) lsr 10));
    add_integer buffer 2 high_first (0xdc00 lor (code land 0x3ff))
  end

let add_utf_16le_uchar buffer character = add_utf_16 buffer false character
let add_utf_16be_uchar buffer character = add_utf_16 buffer true character
