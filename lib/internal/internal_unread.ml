(* The bytes that a stream has read and no branch has taken. When there are none it holds no memory,
   and a line that comes a byte at a time is still searched only once. *)

(* They are from [start] to [stop], and have no LF before [searched]. *)
type t = {
  mutable bytes : bytes;
  mutable start : int;
  mutable searched : int;
  mutable stop : int
}

external line_end : bytes -> int -> int -> int = "io_line_end"

let create () = { bytes = Bytes.empty; start = 0; searched = 0; stop = 0 }
let size unread = unread.stop - unread.start

let drop unread count =
  if count < size unread then begin
    unread.start <- unread.start + count;
    if unread.searched < unread.start then unread.searched <- unread.start
  end else begin
    unread.bytes <- Bytes.empty;
    unread.start <- 0;
    unread.searched <- 0;
    unread.stop <- 0
  end

let take unread most =
  let count = if most < size unread then most else size unread in
  let text = Bytes.sub_string unread.bytes unread.start count in
  drop unread count;
  text

(* The length of the first line so far, and of its LF or CRLF, or 0 if that has not come. A last CR
   may be the start of one, and is not counted. *)
let first_line unread =
  let place = line_end unread.bytes unread.searched unread.stop in
  let return =
    if place > unread.start && Bytes.get unread.bytes (place - 1) = '\r' then 1
    else 0
  in
  unread.searched <- place;
  (place - unread.start - return, if place < unread.stop then return + 1 else 0)

let add unread text =
  let held = size unread
  and more = String.length text in
  if held = 0 then unread.bytes <- Bytes.unsafe_of_string text
  else begin
    if unread.stop + more > Bytes.length unread.bytes then begin
      let larger = Bytes.create (2 * (held + more)) in
      Bytes.blit unread.bytes unread.start larger 0 held;
      unread.bytes <- larger;
      unread.searched <- unread.searched - unread.start;
      unread.start <- 0;
      unread.stop <- held
    end;
    Bytes.blit_string text 0 unread.bytes unread.stop more
  end;
  unread.stop <- unread.stop + more
