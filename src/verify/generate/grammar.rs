//! The productions of generated programs, as templates.
//!
//! | in a template | stands for |
//! |---|---|
//! | `$int`, `$unit`… | an instantaneous expression of that type; `$any` has the production's type |
//! | `$Int`, `$Unit`… | one that may take time if the whole may |
//! | `$INT`, `$UNIT`… | one that may take time, inside a process |
//! | `$pure`, `$sum`… | a variable of a type that is not in [`TYPES`] |
//! | `$x` | a name of this production's own |
//! | `$+x:int` | nothing; that name is a variable of this type from here on |
//! | `$-` | nothing; this production's variables go out of scope |
//! | `$n`, `$tag` | a number below 4; a string that occurs nowhere else |

use super::machines::{self, MACHINES};
use super::productions::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Basic,
    Data,
    Numeric,
    Sized,
    Loops,
    Unguarded,
    Effects,
    Mutation,
    Exceptions,
    Abortion,
    Hooks,
    Events,
    Channels,
    Mailboxes,
    Timers,
    Tasks,
    Machines,
}

pub struct Production {
    pub ty: &'static str,
    /// One of 10 or more is in every program of its family.
    pub weight: u32,
    pub waits: bool,
    /// Whether it is drawn when there is room for one node only.
    pub is_leaf: bool,
    pub template: &'static str,
}

/// The types that have expressions, each with its smallest.
pub const TYPES: [(&str, &str); 22] = [
    ("unit", "()"),
    ("int", "1"),
    ("bool", "true"),
    ("float", "0.5"),
    ("string", "\"\""),
    ("list", "[]"),
    ("pair", "0, 1"),
    ("tree", "Leaf"),
    ("record", "origin"),
    ("real", "1.5"),
    ("test", "true"),
    ("vec", "{ u = 1.; v = 2. }"),
    ("reals", "[| 1. |]"),
    ("sums", "0.5, 1"),
    ("turn", "()"),
    ("long", "1L"),
    ("short", "1l"),
    ("fun", "succ"),
    ("proc", "process 0"),
    ("event", "Event.always 0"),
    ("config", "a"),
    ("pattern", "_"),
];

/// The signals `$pure` are `(unit, unit list) event`, `$sum` are `(int, int) event` and `$ints`
/// are `(int, int list) event`. `$again` is a recursive process, and `$count` one from `int`.
const VARIABLE_TYPES: [&str; 13] = [
    "pure", "sum", "ints", "ref", "floatref", "array", "hook", "channel", "box", "again", "count",
    "group", "task",
];

/// Each puts a body where it is often suspended, preempted or run several times.
pub const SMALL: [&str; 5] = [
    "let () = $Unit || ($Unit; say $tag) || run drive $n",
    "let () = run drive $n || do $Unit || $Unit when $config done; say $tag",
    "let () = control $Unit || $Unit with $config done || run drive $n",
    "let () = loop do $Unit || $Unit until $config -> say $tag done; pause end || run drive $n",
    "let () = run drive $n || for $i = -2 to 2 do $+i:int let $x = $Int in show $tag $x; $unit done",
];

pub const LARGE: &str = "\
let f $x = $+x:int$int$-
let process p $x = $+x:int$INT$-
let process main =
  (if $n > 0 then run ruler)
  || run guarded (process $UNIT)
  || run guarded (process $UNIT)
  || run guarded (process (show $tag (f $n); let $y = run p $n in $+y:int$UNIT$-))
  || (for $i = 1 to 5 do $+i:int$unit; emit a; pause; emit total $i; pause; emit b; emit items $i done$-)
let () = (try $Unit with e -> report e) || run main
let () = say \"end\"";

pub const CONFLUENT: &str = "\
let () = $Unit || $Unit || $Unit || loop $Unit; emit a; pause end || loop
  pause;
  List.iter (fun n -> print_int n; print_char ' ')
    [List.length (pre ?a); List.length (pre ?b); pre ?total; last ?peak];
  print_newline ()
end";

pub const UNGUARDED: &str =
    "let () = $Unit || $Unit || loop emit a; pause; emit b; emit total 1; pause end";

type Variables = &'static [(&'static str, &'static str)];

/// A line is one definition.
pub const PRELUDES: &[(Family, &str, Variables)] = &[
    (
        Family::Basic,
        "signal a\nsignal b\nsignal total default 0 gather (+)\nsignal peak memory 0 gather max\n",
        &[("a", "pure"), ("b", "pure"), ("peak", "sum"), ("total", "sum")],
    ),
    (
        Family::Data,
        "type tree = Leaf | Stump | Tip of int | Fork of tree * int * tree | Weight of float | Named of { name : string; size : int }
type record = { x : int; y : float; rest : int list }
let origin = { x = 0; y = 0.; rest = [] }
let rec fold f n = function [] -> n | x :: l -> fold f (f n x) l
let rec range n = if n <= 0 then [] else n :: range (n - 1)
let rec weigh = function Fork (l, n, r) -> weigh l + n + 2 * weigh r | Tip n | Named { size = n; _ } -> n | _ -> 1
let round x = if abs_float x < 1e9 then int_of_float (x *. 8.) else 7
let wide p q r s t u v w x y z = p - q + r * s - t + u * v - w + x * y - z
",
        &[],
    ),
    (
        Family::Numeric,
        "type vec = { u : float; v : float }
type body = { mutable at : float; mutable speed : float }
let exact x = if x <> x then 0 else Int64.to_int (Int64.bits_of_float x)
let samples = Array.init 21 (fun i -> float (i * i mod 11) -. 2.5)
let bodies = Array.init 5 (fun i -> { at = float i; speed = 0.5 })
let both x y = [| x; y |]
let outcome f = try exact (f ()) with Invalid_argument _ -> -1 | Division_by_zero -> -2
",
        &[],
    ),
    (Family::Sized, "let state = ref 0x9E3779B97F4A7C15L\nlet digest n = Int64.to_int n lxor Int64.to_int (Int64.shift_right n 2)\n", &[]),
    (
        Family::Effects,
        "exception Plain
exception Code of int
signal items
let say text = print_string text
let show tag n = print_string tag; print_int n
let report = function Plain -> say \"Plain\" | Code n -> show \"Code\" n | Failure m | Invalid_argument m -> say m | _ -> say \"other\"
let process guarded p = try run p with e -> report e
let process drive n = for i = 1 to 7 do emit (if (i + n) mod 3 = 0 then a else b); if i land 2 = n land 2 then emit total i; print_int i; pause done
let process ruler = for i = 1 to 9 do pause; print_newline () done
",
        &[("items", "ints")],
    ),
    (Family::Machines, machines::PRELUDE, &[]),
    (Family::Mutation, "let shared = ref 0\nlet cells = Array.make 3 0\nlet kept = ref [[0]]\n", &[("shared", "ref"), ("cells", "array")]),
    (Family::Hooks, "let hook : int Hook.t = Hook.create ()\nlet () = Process.spawn (process (for i = 1 to 6 do run Hook.fire hook i; print_char 'f'; pause done))\n", &[("hook", "hook")]),
    (Family::Channels, "let channel : int Event.channel = Event.new_channel ()\nlet () = Process.spawn (process (for i = 1 to 6 do run Event.sync (Event.send channel i); print_char 's'; pause done))\n", &[("channel", "channel")]),
    (Family::Mailboxes, "let box : int Mailbox.t = Mailbox.create ()\nlet () = Process.spawn (process (for i = 1 to 6 do Mailbox.post box i; pause done))\n", &[("box", "box")]),
    (Family::Tasks, "let outer = let box = ref None in Process.spawn (Task.group (proc g -> box := Some g; halt)); box\nlet latest : int Task.t option ref = ref None\n", &[]),
];

pub const PRODUCTIONS: &[(Family, &[Production])] = &[
    (Family::Basic, BASIC),
    (Family::Basic, SIGNALS),
    (Family::Data, DATA),
    (Family::Numeric, NUMERIC),
    (Family::Sized, SIZED),
    (Family::Loops, LOOPS),
    (Family::Unguarded, UNGUARDED_LOOPS),
    (Family::Effects, EFFECTS),
    (Family::Mutation, MUTATION),
    (Family::Exceptions, EXCEPTIONS),
    (Family::Abortion, ABORTION),
    (Family::Hooks, HOOKS),
    (Family::Events, EVENTS),
    (Family::Channels, CHANNELS),
    (Family::Mailboxes, MAILBOXES),
    (Family::Timers, TIMERS),
    (Family::Tasks, TASKS),
    (Family::Machines, MACHINES),
];

impl Production {
    /// How many expressions it has room for.
    pub fn holes(&self) -> usize {
        pieces(self.template)
            .filter_map(|(word, _)| share(word))
            .count()
    }

    /// The types of the variables that must be in scope.
    pub fn needs(&self) -> impl Iterator<Item = &'static str> {
        let words = pieces(self.template).map(|(word, _)| word);
        words.filter(|word| VARIABLE_TYPES.contains(word))
    }
}

/// Each `$` word with the text after it. The first word is empty.
pub fn pieces(template: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    template.split('$').enumerate().map(|(index, piece)| {
        let is_in_word =
            |c: char| c.is_ascii_alphabetic() || piece.starts_with('+') && "+:".contains(c);
        piece.split_at(match index {
            0 => 0,
            _ if piece.starts_with('-') => 1,
            _ => piece.find(|c| !is_in_word(c)).unwrap_or(piece.len()),
        })
    })
}

/// How much of a production's size goes to this word, if it is a hole for an expression.
pub fn share(word: &str) -> Option<usize> {
    let is_hole = word.eq_ignore_ascii_case("any")
        || TYPES.iter().any(|(ty, _)| word.eq_ignore_ascii_case(ty));
    is_hole.then(|| {
        if word.starts_with(char::is_uppercase) || word == "proc" || word == "event" {
            4
        } else {
            1
        }
    })
}

/// The type of a hole in a production of type `whole`, and whether it may take time, unless that
/// is as for the whole.
pub fn hole(word: &str, whole: &'static str) -> (&'static str, Option<bool>) {
    let mut known = TYPES.iter().map(|(ty, _)| *ty).chain(VARIABLE_TYPES);
    let ty = known
        .find(|ty| word.eq_ignore_ascii_case(ty))
        .unwrap_or(whole);
    let (first, last) = (
        word.starts_with(char::is_uppercase),
        word.ends_with(char::is_uppercase),
    );
    (ty, (first == last).then_some(first))
}

pub const fn plain(ty: &'static str, weight: u32, template: &'static str) -> Production {
    Production {
        ty,
        weight,
        waits: false,
        is_leaf: false,
        template,
    }
}

pub const fn leaf(ty: &'static str, weight: u32, template: &'static str) -> Production {
    Production {
        is_leaf: true,
        ..plain(ty, weight, template)
    }
}

pub const fn waits(ty: &'static str, weight: u32, template: &'static str) -> Production {
    Production {
        waits: true,
        ..plain(ty, weight, template)
    }
}

pub const fn waiting_leaf(ty: &'static str, weight: u32, template: &'static str) -> Production {
    Production {
        is_leaf: true,
        ..waits(ty, weight, template)
    }
}
