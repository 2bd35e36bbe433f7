(* Checked at every start: it names no other module and computes nothing when it is loaded. *)

type 'a ref = { mutable contents : 'a }
type ('a, 'b) result = Ok of 'a | Error of 'b
type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4
type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

(* A channel is its number in the table that the natives keep. *)
type in_channel = int
type out_channel = int

type open_flag =
  | Open_rdonly
  | Open_wronly
  | Open_append
  | Open_creat
  | Open_trunc
  | Open_excl
  | Open_binary
  | Open_text
  | Open_nonblock

exception Exit

external magic : 'a -> 'b = "%identity"
external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"

let invalid_arg message = raise (Invalid_argument message)
let failwith message = raise (Failure message)

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%not_equal"
external ( < ) : 'a -> 'a -> bool = "%less"
external ( > ) : 'a -> 'a -> bool = "%greater"
external ( <= ) : 'a -> 'a -> bool = "%less_equal"
external ( >= ) : 'a -> 'a -> bool = "%greater_equal"
external compare : 'a -> 'a -> int = "%compare"
external ( == ) : 'a -> 'a -> bool = "%same"
external ( != ) : 'a -> 'a -> bool = "%not_same"

let min a b = if a <= b then a else b [@@computes minimum]
let max a b = if a >= b then a else b [@@computes maximum]

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%and"
external ( & ) : bool -> bool -> bool = "%and"
external ( || ) : bool -> bool -> bool = "%or"
external ( or ) : bool -> bool -> bool = "%or"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ignore : 'a -> unit = "%ignore"
external fst : 'a * 'b -> 'a = "%field0"
external snd : 'a * 'b -> 'b = "%field1"
external ref : 'a -> 'a ref = "%ref"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%set_field0"
external incr : int ref -> unit = "%incr"
external decr : int ref -> unit = "%decr"

let rec ( @ ) front back =
  match front with
  | [] -> back
  | x :: rest -> x :: (rest @ back)

(* Integers *)

external ( ~- ) : int -> int = "%neg"
external ( ~+ ) : int -> int = "%identity"
external ( + ) : int -> int -> int = "%add"
external ( - ) : int -> int -> int = "%sub"
external ( * ) : int -> int -> int = "%mul"
external ( / ) : int -> int -> int = "%div"
external ( mod ) : int -> int -> int = "%mod"
external ( land ) : int -> int -> int = "%land"
external ( lor ) : int -> int -> int = "%lor"
external ( lxor ) : int -> int -> int = "%lxor"
external ( lsl ) : int -> int -> int = "%lsl"
external ( lsr ) : int -> int -> int = "%lsr"
external ( asr ) : int -> int -> int = "%asr"

let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then 0 - n else n [@@computes absolute]
let lnot n = n lxor -1
let max_int = 0x3fff_ffff_ffff_ffff
let min_int = -0x4000_0000_0000_0000

(* Floats *)

external ( ~-. ) : float -> float = "%float_neg"
external ( ~+. ) : float -> float = "%identity"
external ( +. ) : float -> float -> float = "%float_add"
external ( -. ) : float -> float -> float = "%float_sub"
external ( *. ) : float -> float -> float = "%float_mul"
external ( /. ) : float -> float -> float = "%float_div"
external ( ** ) : float -> float -> float = "float_pow" [@@computes power]
external sqrt : float -> float = "%float_sqrt"
external abs_float : float -> float = "%float_abs"
external exp : float -> float = "float_exp"
external log : float -> float = "float_log"
external log10 : float -> float = "float_log10"
external expm1 : float -> float = "float_expm1"
external log1p : float -> float = "float_log1p"
external cos : float -> float = "float_cos"
external sin : float -> float = "float_sin"
external tan : float -> float = "float_tan"
external acos : float -> float = "float_acos"
external asin : float -> float = "float_asin"
external atan : float -> float = "float_atan"
external cosh : float -> float = "float_cosh"
external sinh : float -> float = "float_sinh"
external tanh : float -> float = "float_tanh"
external acosh : float -> float = "float_acosh"
external asinh : float -> float = "float_asinh"
external atanh : float -> float = "float_atanh"
external ceil : float -> float = "float_ceil"
external floor : float -> float = "float_floor"
external atan2 : float -> float -> float = "float_atan2"
external hypot : float -> float -> float = "float_hypot"
external copysign : float -> float -> float = "float_copysign"
external mod_float : float -> float -> float = "float_fmod"
external frexp : float -> float * int = "float_frexp"
external ldexp : float -> int -> float = "float_ldexp"
external modf : float -> float * float = "float_modf"
external classify_float : float -> fpclass = "float_classify"
external float : int -> float = "%float_of_int"
external float_of_int : int -> float = "%float_of_int"
external truncate : float -> int = "%int_of_float"
external int_of_float : float -> int = "%int_of_float"

let infinity = 1. /. 0.
let neg_infinity = -1. /. 0.
let nan = abs_float (0. /. 0.)
let max_float = 1.7976931348623157e308
let min_float = 2.2250738585072014e-308
let epsilon_float = 2.220446049250313e-16

(* Text *)

external ( ^ ) : string -> string -> string = "string_append"
external string_length : string -> int = "%string_length"
external int_of_char : char -> int = "%identity"
external string_of_int : int -> string = "string_of_int"
external int_of_string : string -> int = "int_of_string"
external string_of_float : float -> string = "string_of_float"
external float_of_string : string -> float = "float_of_string"
external valid_float_lexem : string -> string = "float_lexeme"
external string_of_format : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> string =
  "%identity"

external format_of_string :
  ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6 =
  "%identity"

let ( ^^ ) first second =
  magic (string_of_format first ^ "%," ^ string_of_format second)
let char_of_int n : char =
  if n land -256 = 0 then magic n else invalid_arg "char_of_int"
let string_of_bool b = if b then "true" else "false"
let bool_of_string_opt = function
  | "true" -> Some true
  | "false" -> Some false
  | _ -> None

let bool_of_string text =
  match bool_of_string_opt text with
  | Some b -> b
  | None -> invalid_arg "bool_of_string"

let int_of_string_opt text =
  try Some (int_of_string text) with Failure _ -> None
let float_of_string_opt text =
  try Some (float_of_string text) with Failure _ -> None

(* Output *)

let stdin = 0
let stdout = 1
let stderr = 2

external open_out_gen : open_flag list -> int -> string -> out_channel =
  "channel_open_out"
external flush : out_channel -> unit = "channel_flush"
external flush_all : unit -> unit = "channel_flush_all"
external output_char : out_channel -> char -> unit = "channel_write_byte"
external output_byte : out_channel -> int -> unit = "channel_write_byte"
external output_string : out_channel -> string -> unit = "channel_write"
external output_bytes : out_channel -> bytes -> unit = "channel_write"
external output_binary_int : out_channel -> int -> unit = "channel_write_int"
external write_slice : out_channel -> 'text -> int -> int -> unit =
  "channel_write_slice"
external seek_out : out_channel -> int -> unit = "channel_seek"
external pos_out : out_channel -> int = "channel_position"
external out_channel_length : out_channel -> int = "channel_length"
external close_out : out_channel -> unit = "channel_close"
external marshal : 'a -> bool -> string = "marshal"

let check_slice name text start length =
  if start < 0 || length < 0 || start > string_length (magic text) - length then
    invalid_arg name

let open_out path =
  open_out_gen [Open_wronly; Open_creat; Open_trunc] 0o666 path
let open_out_bin = open_out

let output channel bytes start length =
  check_slice "output" bytes start length;
  write_slice channel bytes start length

let output_substring channel text start length =
  check_slice "output_substring" text start length;
  write_slice channel text start length

let output_value channel value = output_string channel (marshal value true)
let close_out_noerr channel = try close_out channel with Sys_error _ -> ()
let set_binary_mode_out _ _ = ()
let print_char c = output_char stdout c
let print_string text = output_string stdout text
let print_bytes bytes = output_bytes stdout bytes
let print_int n = output_string stdout (string_of_int n)
let print_float x = output_string stdout (string_of_float x)

external output_line : out_channel -> string -> unit = "channel_write_line"

let print_endline text = output_line stdout text
let print_newline () = output_line stdout ""
let prerr_char c = output_char stderr c
let prerr_string text = output_string stderr text
let prerr_bytes bytes = output_bytes stderr bytes
let prerr_int n = output_string stderr (string_of_int n)
let prerr_float x = output_string stderr (string_of_float x)
let prerr_endline text = output_line stderr text
let prerr_newline () = output_line stderr ""

(* Input. Only [refill] can block, so only it lets a background job yield. *)

external open_in_gen : open_flag list -> int -> string -> in_channel =
  "channel_open_in"
external seek_in : in_channel -> int -> unit = "channel_seek"
external pos_in : in_channel -> int = "channel_position"
external in_channel_length : in_channel -> int = "channel_length"
external close_in : in_channel -> unit = "channel_close"
external descriptor : in_channel -> int = "channel_descriptor"
external wait_readable : int -> bool = "wait_readable"
external fill : in_channel -> bool = "channel_fill"
external buffered : in_channel -> int = "channel_buffered"
external take_byte : in_channel -> int = "channel_take_byte"
external take : in_channel -> int -> string = "channel_take"
external take_line : in_channel -> string option = "channel_take_line"
external take_into : in_channel -> bytes -> int -> int -> int =
  "channel_take_into"
external marshalled_size : string -> int -> int = "marshal_data_size"
external unmarshal : string -> int -> 'a = "unmarshal"

let open_in path = open_in_gen [Open_rdonly] 0 path
let open_in_bin = open_in
let close_in_noerr = close_out_noerr
let set_binary_mode_in = set_binary_mode_out

external next_handler : unit -> ((int -> unit) * int) option = "next_handler"

(* As in [Internal_wait]. The compiler also calls it in the loops of a program that sets handlers. *)
let rec handle_signals () =
  match next_handler () with
  | None -> ()
  | Some (handler, number) ->
    handler number;
    handle_signals ()

let rec refill channel =
  if wait_readable (descriptor channel) then fill channel
  else begin handle_signals (); refill channel end

let rec input_byte channel =
  let byte = take_byte channel in
  if byte >= 0 then byte
  else if refill channel then input_byte channel
  else raise End_of_file

let input_char channel : char = magic (input_byte channel)

let rec input_line channel =
  match take_line channel with
  | Some line -> line
  | None ->
    if refill channel then input_line channel
    else if buffered channel > 0 then take channel max_int
    else raise End_of_file

let input channel bytes start length =
  check_slice "input" bytes start length;
  if length > 0 && (buffered channel > 0 || refill channel) then
    take_into channel bytes start length
  else 0

let rec unsafe_really_input channel bytes start length =
  if length > 0 then
    match input channel bytes start length with
    | 0 -> raise End_of_file
    | count ->
      unsafe_really_input channel bytes (start + count) (length - count)

let really_input channel bytes start length =
  check_slice "really_input" bytes start length;
  unsafe_really_input channel bytes start length

external bytes_create : int -> bytes = "bytes_create"

let really_input_string channel length : string =
  let bytes = bytes_create length in
  unsafe_really_input channel bytes 0 length;
  magic bytes

let input_binary_int channel =
  let n = ref 0 in
  for _ = 1 to 4 do n := (!n lsl 8) lor input_byte channel done;
  (!n lsl 31) asr 31

let input_value channel =
  if buffered channel = 0 && not (refill channel) then raise End_of_file;
  try
    let header = really_input_string channel 20 in
    unmarshal (header ^ really_input_string channel (marshalled_size header 0))
      0
  with End_of_file -> failwith "input_value: truncated object"

let read_line () =
  flush stdout;
  input_line stdin

let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())

(* Places in the source *)

external __LOC__ : string = "%loc_LOC"
external __FILE__ : string = "%loc_FILE"
external __LINE__ : int = "%loc_LINE"
external __MODULE__ : string = "%loc_MODULE"
external __POS__ : string * int * int * int = "%loc_POS"
external __FUNCTION__ : string = "%loc_FUNCTION"
external __LOC_OF__ : 'a -> string * 'a = "%loc_LOC"
external __LINE_OF__ : 'a -> int * 'a = "%loc_LINE"
external __POS_OF__ : 'a -> (string * int * int * int) * 'a = "%loc_POS"

(* The end of a run *)

external exit : int -> 'a = "exit"
external at_exit : (unit -> unit) -> unit = "at_exit"

(* What [lazy e] builds: [payload] is the computation until it is forced, and then its result. *)
type 'a suspension = { mutable forced : bool; mutable payload : unit -> 'a }

exception Undefined

let lazy_undefined = ref Undefined

let compute_lazy suspension =
  let compute = suspension.payload in
  suspension.payload <- (fun () -> raise !lazy_undefined);
  match compute () with
  | value ->
    suspension.payload <- magic value;
    suspension.forced <- true;
    value
  | exception error ->
    suspension.payload <- (fun () -> raise error);
    raise error

let force_lazy (suspension : 'a suspension) : 'a =
  if suspension.forced then magic suspension.payload
  else compute_lazy suspension
