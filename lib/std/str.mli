(** Regular expressions on bytes.

    A dot is any byte but a line feed. [*], [+] and [?] repeat what precedes them, as often as they
    can. Brackets hold a set, with ranges such as [a-z]; a leading [^] inverts it. Elsewhere [^]
    and [$] are the ends of a line. After a backslash, [|] separates alternatives, parentheses
    make a numbered group, a digit stands for the text of that group, [b] is the edge of a word,
    and any other byte is itself. *)

type regexp

(** Raises [Failure] if the pattern is malformed. *)
val regexp : string -> regexp

(** As [regexp], with capitals and small letters alike. *)
val regexp_case_fold : string -> regexp

(** The pattern that matches just this text. *)
val quote : string -> string

(** [regexp (quote text)] *)
val regexp_string : string -> regexp

(** [regexp_case_fold (quote text)] *)
val regexp_string_case_fold : string -> regexp

(** Whether a match starts at the position. *)
val string_match : regexp -> string -> int -> bool

(** The first position from this one on where a match starts. Raises [Not_found]. *)
val search_forward : regexp -> string -> int -> int

(** The last position up to this one where a match starts. Raises [Not_found]. *)
val search_backward : regexp -> string -> int -> int

(** As [string_match], and also true if the text ends while a match is under way. *)
val string_partial_match : regexp -> string -> int -> bool

(** The part of the text that the latest match or search took. *)
val matched_string : string -> string

(** Where the latest match starts. *)
val match_beginning : unit -> int

(** The position just after the latest match. *)
val match_end : unit -> int

(** The text of a group in the latest match. Raises [Not_found] if the group took no part, and
    [Invalid_argument] if there is no such group. *)
val matched_group : int -> string -> string

(** Where [matched_group] starts. *)
val group_beginning : int -> int

(** The position just after [matched_group]. *)
val group_end : int -> int

(** [global_replace regexp template text] replaces each match as [replace_matched] does. *)
val global_replace : regexp -> string -> string -> string

(** As [global_replace], for the first match only. *)
val replace_first : regexp -> string -> string -> string

(** Replaces each match by the function's result. The function gets the whole text. *)
val global_substitute : regexp -> (string -> string) -> string -> string

(** As [global_substitute], for the first match only. *)
val substitute_first : regexp -> (string -> string) -> string -> string

(** [replace_matched template text] is the template, in which a backslash and a digit stand for
    that group of the latest match. Group 0 is the whole match. *)
val replace_matched : string -> string -> string

(** The pieces between matches. A match at either end of the text makes no empty piece. *)
val split : regexp -> string -> string list

(** As [split], into at most that many pieces. *)
val bounded_split : regexp -> string -> int -> string list

(** As [split], but a match at either end makes an empty piece. *)
val split_delim : regexp -> string -> string list

(** As [split_delim], into at most that many pieces. *)
val bounded_split_delim : regexp -> string -> int -> string list

type split_result = Text of string | Delim of string

(** The matches, and the pieces between them that are not empty. *)
val full_split : regexp -> string -> split_result list

(** As [full_split], with fewer matches than the given number. *)
val bounded_full_split : regexp -> string -> int -> split_result list

(** The text before a position. *)
val string_before : string -> int -> string

(** The text from a position on. *)
val string_after : string -> int -> string

(** That many bytes from the start. *)
val first_chars : string -> int -> string

(** That many bytes from the end. *)
val last_chars : string -> int -> string
