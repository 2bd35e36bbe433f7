(** Formatted output. A directive is [%], flags among [-0+#] and space, a width, a dot and a
    precision (either may be a star, for an argument), then a letter: [d i u x X o] for integers
    (after [l], [L] or [n] for sized ones), [f e E g G h H F] for floats, [s S c C B] for strings,
    characters and booleans, [a t] for your own printers, [!] to flush and [%] for itself. Nothing
    is written until all arguments are given. *)

(** Writes to the channel. *)
val fprintf : out_channel -> ('a, out_channel, unit) format -> 'a

(** Writes to [stdout]. *)
val printf : ('a, out_channel, unit) format -> 'a

(** Writes to [stderr]. *)
val eprintf : ('a, out_channel, unit) format -> 'a

(** Gives the text as a string. *)
val sprintf : ('a, unit, string) format -> 'a

(** Adds to the buffer. *)
val bprintf : Buffer.t -> ('a, Buffer.t, unit) format -> 'a

(** Takes the arguments and writes nothing. *)
val ifprintf : 'b -> ('a, 'b, 'c, unit) format4 -> 'a

(** Takes the arguments and writes nothing. *)
val ibprintf : Buffer.t -> ('a, Buffer.t, unit) format -> 'a

(** Writes to the channel, then passes it to the function. *)
val kfprintf :
  (out_channel -> 'd) ->
  out_channel ->
  ('a, out_channel, unit, 'd) format4 ->
  'a

(** Passes the text to the function. *)
val ksprintf : (string -> 'd) -> ('a, unit, string, 'd) format4 -> 'a

(** Passes the text to the function. *)
val kprintf : (string -> 'b) -> ('a, unit, string, 'b) format4 -> 'a

(** Adds to the buffer, then passes it to the function. *)
val kbprintf :
  (Buffer.t -> 'd) -> Buffer.t -> ('a, Buffer.t, unit, 'd) format4 -> 'a

(** Takes the arguments, writes nothing, and passes the target to the function. *)
val ikfprintf : ('b -> 'd) -> 'b -> ('a, 'b, 'c, 'd) format4 -> 'a

(** Takes the arguments, writes nothing, and passes the target to the function. *)
val ikbprintf :
  (Buffer.t -> 'd) -> Buffer.t -> ('a, Buffer.t, unit, 'd) format4 -> 'a
