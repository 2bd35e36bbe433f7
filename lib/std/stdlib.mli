(** What every program can use without naming a module. *)

(** {1 Exceptions} *)

(** Raises the exception. *)
val raise : exn -> 'a

(** Raises the exception. *)
val raise_notrace : exn -> 'a

(** Raises [Invalid_argument] with this message. *)
val invalid_arg : string -> 'a

(** Raises [Failure] with this message. *)
val failwith : string -> 'a

(** Free for programs to leave a loop with; the library never raises it. *)
exception Exit

(** {1 Comparisons} *)

(** Whether two values have the same contents. Functions and processes raise [Invalid_argument]. *)
val ( = ) : 'a -> 'a -> bool

(** The opposite of [=]. *)
val ( <> ) : 'a -> 'a -> bool

(** Strictly before, in the order of [compare]. False if a [nan] decides. *)
val ( < ) : 'a -> 'a -> bool

(** Strictly after. *)
val ( > ) : 'a -> 'a -> bool

(** Before or equal. *)
val ( <= ) : 'a -> 'a -> bool

(** After or equal. *)
val ( >= ) : 'a -> 'a -> bool

(** -1, 0 or 1 as the first value is before, equal to or after the second. Here [nan] equals itself
    and comes before other floats. *)
val compare : 'a -> 'a -> int

(** The smaller value. *)
val min : 'a -> 'a -> 'a

(** The greater value. *)
val max : 'a -> 'a -> 'a

(** Whether two values are the very same object. *)
val ( == ) : 'a -> 'a -> bool

(** The opposite of [==]. *)
val ( != ) : 'a -> 'a -> bool

(** {1 Booleans} *)

(** Negation. *)
val not : bool -> bool

(** "And". The right side runs only if the left is true. *)
val ( && ) : bool -> bool -> bool

(** "And". The right side runs only if the left is true. *)
val ( & ) : bool -> bool -> bool

(** "Or" in a [.ml] file; in a [.rml] file, write [or]. *)
val ( || ) : bool -> bool -> bool

(** "Or". The right side runs only if the left is false. *)
val ( or ) : bool -> bool -> bool

(** {1 Functions, pairs and lists} *)

(** [x |> f] is [f x]. *)
val ( |> ) : 'a -> ('a -> 'b) -> 'b

(** [f @@ x] is [f x]. *)
val ( @@ ) : ('a -> 'b) -> 'a -> 'b

(** Drops a value. *)
val ignore : 'a -> unit

(** The left part of a pair. *)
val fst : 'a * 'b -> 'a

(** The right part of a pair. *)
val snd : 'a * 'b -> 'b

(** One list after the other, in time proportional to the first. *)
val ( @ ) : 'a list -> 'a list -> 'a list

(** A success or a failure. *)
type ('a, 'b) result = Ok of 'a | Error of 'b

(** {1 References} *)

(** A cell whose content can change. *)
type 'a ref = { mutable contents : 'a }

(** A new cell. *)
val ref : 'a -> 'a ref

(** What the cell holds. *)
val ( ! ) : 'a ref -> 'a

(** Stores into the cell. *)
val ( := ) : 'a ref -> 'a -> unit

(** Adds one to the cell. *)
val incr : int ref -> unit

(** Takes one from the cell. *)
val decr : int ref -> unit

(** {1 Integers, which wrap around at 63 bits} *)

(** The opposite, also written [- n]. *)
val ( ~- ) : int -> int

(** The number itself. *)
val ( ~+ ) : int -> int

(** One more. *)
val succ : int -> int

(** One less. *)
val pred : int -> int

(** Sum. *)
val ( + ) : int -> int -> int

(** Difference. *)
val ( - ) : int -> int -> int

(** Product. *)
val ( * ) : int -> int -> int

(** Quotient, rounded towards zero. Raises [Division_by_zero]. *)
val ( / ) : int -> int -> int

(** Remainder, with the sign of the dividend. Raises [Division_by_zero]. *)
val ( mod ) : int -> int -> int

(** The number without its sign. *)
val abs : int -> int

(** 2{^62} - 1. *)
val max_int : int

(** -2{^62}. *)
val min_int : int

(** The bits set in both. *)
val ( land ) : int -> int -> int

(** The bits set in either. *)
val ( lor ) : int -> int -> int

(** The bits set in just one. *)
val ( lxor ) : int -> int -> int

(** Flips every bit. *)
val lnot : int -> int

(** Shifts left. *)
val ( lsl ) : int -> int -> int

(** Shifts right, bringing in zeros. *)
val ( lsr ) : int -> int -> int

(** Shifts right, keeping the sign. *)
val ( asr ) : int -> int -> int

(** {1 Floats} *)

(** The opposite, also written [-. x]. *)
val ( ~-. ) : float -> float

(** The number itself. *)
val ( ~+. ) : float -> float

(** Sum. *)
val ( +. ) : float -> float -> float

(** Difference. *)
val ( -. ) : float -> float -> float

(** Product. *)
val ( *. ) : float -> float -> float

(** Quotient. *)
val ( /. ) : float -> float -> float

(** Power. *)
val ( ** ) : float -> float -> float

(** Square root. *)
val sqrt : float -> float

(** e to this power. *)
val exp : float -> float

(** Logarithm in base e. *)
val log : float -> float

(** Logarithm in base 10. *)
val log10 : float -> float

(** [exp x -. 1.], precise near zero. *)
val expm1 : float -> float

(** [log (1. +. x)], precise near zero. *)
val log1p : float -> float

(** Cosine of an angle in radians. *)
val cos : float -> float

(** Sine of an angle in radians. *)
val sin : float -> float

(** Tangent of an angle in radians. *)
val tan : float -> float

(** The angle, from 0 to pi, with this cosine. *)
val acos : float -> float

(** The angle, within pi/2 of zero, with this sine. *)
val asin : float -> float

(** The angle, within pi/2 of zero, with this tangent. *)
val atan : float -> float

(** [atan2 y x] is the angle of the point (x, y), within pi of zero. *)
val atan2 : float -> float -> float

(** The distance of a point from the origin. *)
val hypot : float -> float -> float

(** Hyperbolic cosine. *)
val cosh : float -> float

(** Hyperbolic sine. *)
val sinh : float -> float

(** Hyperbolic tangent. *)
val tanh : float -> float

(** Inverse of [cosh]. *)
val acosh : float -> float

(** Inverse of [sinh]. *)
val asinh : float -> float

(** Inverse of [tanh]. *)
val atanh : float -> float

(** Rounds up. *)
val ceil : float -> float

(** Rounds down. *)
val floor : float -> float

(** The number without its sign. *)
val abs_float : float -> float

(** The first number with the sign of the second. *)
val copysign : float -> float -> float

(** Remainder, with the sign of the dividend. *)
val mod_float : float -> float -> float

(** [(m, e)] such that the number is m times 2{^e}, with m of size from 0.5 up to 1. *)
val frexp : float -> float * int

(** [ldexp m e] is m times 2{^e}. *)
val ldexp : float -> int -> float

(** The fractional part and the whole part. *)
val modf : float -> float * float

(** The nearest float. *)
val float : int -> float

(** The nearest float. *)
val float_of_int : int -> float

(** Drops the fractional part. *)
val truncate : float -> int

(** Drops the fractional part. *)
val int_of_float : float -> int

(** Greater than every other float. *)
val infinity : float

(** Less than every other float. *)
val neg_infinity : float

(** "Not a number", the result of an undefined operation. *)
val nan : float

(** The greatest finite float. *)
val max_float : float

(** The least positive float of full precision. *)
val min_float : float

(** The gap between 1 and the next float. *)
val epsilon_float : float

(** The five sorts of float. *)
type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

(** The sort of this float. *)
val classify_float : float -> fpclass

(** {1 Text} *)

(** One string after the other. *)
val ( ^ ) : string -> string -> string

(** The byte's number. *)
val int_of_char : char -> int

(** The byte of this number. Raises [Invalid_argument] outside 0 to 255. *)
val char_of_int : int -> char

(** ["true"] or ["false"]. *)
val string_of_bool : bool -> string

(** Reads ["true"] or ["false"], or raises [Invalid_argument]. *)
val bool_of_string : string -> bool

(** Reads ["true"] or ["false"]. *)
val bool_of_string_opt : string -> bool option

(** The number in decimal. *)
val string_of_int : int -> string

(** Reads an integer written as in a program, or raises [Failure]. *)
val int_of_string : string -> int

(** Reads an integer written as in a program. *)
val int_of_string_opt : string -> int option

(** The number with up to 12 significant digits. *)
val string_of_float : float -> string

(** Reads a decimal or hexadecimal float, or raises [Failure]. *)
val float_of_string : string -> float

(** Reads a decimal or hexadecimal float. *)
val float_of_string_opt : string -> float option

(** Adds a dot to a number that would read as an integer. *)
val valid_float_lexem : string -> string

(** A format for printing: its arguments, its target, what [%a] printers give, and the result. *)
type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6

(** A format whose result is of the type that its [%a] printers give. *)
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

(** The text of a format. *)
val string_of_format : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> string

(** Has a string literal typed as a format. *)
val format_of_string :
  ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6

(** One format after the other. *)
val ( ^^ ) :
  ('a, 'b, 'c, 'd, 'e, 'f) format6 ->
  ('f, 'b, 'c, 'e, 'g, 'h) format6 ->
  ('a, 'b, 'c, 'd, 'g, 'h) format6

(** {1 Standard input and output} *)

(** A buffered source of bytes. *)
type in_channel

(** A buffered target for bytes. All are flushed when the run ends. *)
type out_channel

(** Standard input. *)
val stdin : in_channel

(** Standard output. *)
val stdout : out_channel

(** Standard error. *)
val stderr : out_channel

(** Writes to [stdout]. *)
val print_char : char -> unit

(** Writes to [stdout]. *)
val print_string : string -> unit

(** Writes to [stdout]. *)
val print_bytes : bytes -> unit

(** Writes to [stdout]. *)
val print_int : int -> unit

(** Writes to [stdout]. *)
val print_float : float -> unit

(** Writes a line to [stdout] and flushes it. *)
val print_endline : string -> unit

(** Ends the line on [stdout] and flushes it. *)
val print_newline : unit -> unit

(** Writes to [stderr]. *)
val prerr_char : char -> unit

(** Writes to [stderr]. *)
val prerr_string : string -> unit

(** Writes to [stderr]. *)
val prerr_bytes : bytes -> unit

(** Writes to [stderr]. *)
val prerr_int : int -> unit

(** Writes to [stderr]. *)
val prerr_float : float -> unit

(** Writes a line to [stderr] and flushes it. *)
val prerr_endline : string -> unit

(** Ends the line on [stderr] and flushes it. *)
val prerr_newline : unit -> unit

(** Flushes [stdout], then reads a line of [stdin]. Raises [End_of_file]. *)
val read_line : unit -> string

(** [read_line], then [int_of_string]. *)
val read_int : unit -> int

(** [read_line], then [int_of_string_opt]. *)
val read_int_opt : unit -> int option

(** [read_line], then [float_of_string]. *)
val read_float : unit -> float

(** [read_line], then [float_of_string_opt]. *)
val read_float_opt : unit -> float option

(** {1 Files, whose failures raise [Sys_error]} *)

(** How to open a file. *)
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

(** Creates or empties a file, to write it. *)
val open_out : string -> out_channel

(** Creates or empties a file, to write it. *)
val open_out_bin : string -> out_channel

(** Opens a file to write it, with these flags and, if it is new, these permissions. *)
val open_out_gen : open_flag list -> int -> string -> out_channel

(** Sends on what the channel holds. *)
val flush : out_channel -> unit

(** Flushes every open channel. *)
val flush_all : unit -> unit

(** Writes to the channel. *)
val output_char : out_channel -> char -> unit

(** Writes to the channel. *)
val output_string : out_channel -> string -> unit

(** Writes to the channel. *)
val output_bytes : out_channel -> bytes -> unit

(** Writes the slice with this start and length. *)
val output : out_channel -> bytes -> int -> int -> unit

(** Writes the slice with this start and length. *)
val output_substring : out_channel -> string -> int -> int -> unit

(** Writes the low 8 bits. *)
val output_byte : out_channel -> int -> unit

(** Writes the low 32 bits, high byte first. *)
val output_binary_int : out_channel -> int -> unit

(** Writes data in the form of [Marshal]. *)
val output_value : out_channel -> 'a -> unit

(** Moves to this offset in the file. *)
val seek_out : out_channel -> int -> unit

(** Moves to this offset in the file. *)
val seek_in : in_channel -> int -> unit

(** The current offset in the file. *)
val pos_out : out_channel -> int

(** The current offset in the file. *)
val pos_in : in_channel -> int

(** The size of the file in bytes. *)
val out_channel_length : out_channel -> int

(** The size of the file in bytes. *)
val in_channel_length : in_channel -> int

(** Flushes and closes the channel. *)
val close_out : out_channel -> unit

(** Closes the channel. *)
val close_in : in_channel -> unit

(** Closes the channel and never raises. *)
val close_out_noerr : out_channel -> unit

(** Closes the channel and never raises. *)
val close_in_noerr : in_channel -> unit

(** Changes nothing: text and binary files are alike. *)
val set_binary_mode_out : out_channel -> bool -> unit

(** Changes nothing: text and binary files are alike. *)
val set_binary_mode_in : in_channel -> bool -> unit

(** Opens a file to read it. *)
val open_in : string -> in_channel

(** Opens a file to read it. *)
val open_in_bin : string -> in_channel

(** Opens a file to read it, with these flags and, if it is new, these permissions. *)
val open_in_gen : open_flag list -> int -> string -> in_channel

(** The next byte. Raises [End_of_file]. *)
val input_char : in_channel -> char

(** The next byte. Raises [End_of_file]. *)
val input_byte : in_channel -> int

(** The next line, without its line feed. Raises [End_of_file]. *)
val input_line : in_channel -> string

(** Reads into the slice with this start and length. Gives the count, 0 at the end of the file. *)
val input : in_channel -> bytes -> int -> int -> int

(** Fills the slice with this start and length, or raises [End_of_file]. *)
val really_input : in_channel -> bytes -> int -> int -> unit

(** Fills the slice with this start and length, or raises [End_of_file]. *)
val unsafe_really_input : in_channel -> bytes -> int -> int -> unit

(** Reads this many bytes, or raises [End_of_file]. *)
val really_input_string : in_channel -> int -> string

(** Reads what [output_binary_int] wrote. *)
val input_binary_int : in_channel -> int

(** Reads what [output_value] wrote. Nothing checks that the type is the same. *)
val input_value : in_channel -> 'a

(** {1 Places in the source} *)

(** The file, line and columns where this is written, as a sentence. *)
val __LOC__ : string

(** The file where this is written. *)
val __FILE__ : string

(** The line where this is written. *)
val __LINE__ : int

(** The module of the file where this is written. *)
val __MODULE__ : string

(** The file, the line, and the first and last columns where this is written. *)
val __POS__ : string * int * int * int

(** The name of the innermost definition around this, after its modules. *)
val __FUNCTION__ : string

(** The place of this call, paired with its argument. *)
val __LOC_OF__ : 'a -> string * 'a

(** The place of this call, paired with its argument. *)
val __LINE_OF__ : 'a -> int * 'a

(** The place of this call, paired with its argument. *)
val __POS_OF__ : 'a -> (string * int * int * int) * 'a

(** {1 The end of a run} *)

(** Ends the run with this status, after the clean-ups and the [at_exit] functions. *)
val exit : int -> 'a

(** Has the function called when the run ends, the latest first. *)
val at_exit : (unit -> unit) -> unit
