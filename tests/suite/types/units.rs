//! Whole units: their printed signature, the dump of their tree, and phrases added to them.

use rml::internals::syntax::{Dialect, parse_implementation};

use super::check;
use crate::support::{Sandbox, with_source};

fn output_of(args: &[&str], source: &str) -> String {
    let files = [("main.rml", source)];
    let output = Sandbox::with(&files)
        .rml(args.iter().chain(&["main.rml"]))
        .exits(0);
    with_source(&files, &output)
}

#[test]
fn a_signature_shows_every_kind_of_declaration() {
    let source = "\
type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree | Wrapped of (int * int)
and 'a forest = 'a tree list
type cell = { mutable value : int; apply : 'a. 'a -> 'a }
type shape = Circle of { radius : float }
type message = ..
type message += Text of string
exception Stop of int * string
let x = 1
let x = \"hides the other\"
let ( +! ) a b = a + b
let ( * ) ?(by = 2) ~n () = by * n
let cache = ref []
signal tick default 0 gather (+)
module type COUNTER = sig type +'a t val zero : 'a t end
module Counter : COUNTER with type 'a t = 'a list = struct type 'a t = 'a list let zero = [] end
module Pair (C : COUNTER) = struct type 'a t = 'a C.t * int let zero = (C.zero, 0) end
module P = Pair (Counter)
module L = List
";
    insta::assert_snapshot!(output_of(&["check", "--types"], source));
}

const DUMPED: &str = "\
type point = { x : int; mutable y : int }
let shift ?(by = 1) ~scale p = p.y <- p.y + by; { p with x = scale }
let moved = shift { x = 0; y = 0 }
let first = function [] -> None | (0 | 1) as n :: _ -> Some n | _ -> raise Exit
module Lamp (P : sig val period : int end) = struct
  let process blink s =
    signal off default false gather (or) in
    do
      loop for _ = 1 to P.period do pause done; emit s; pause end
      || await one s(()) in emit off true
    until off(b) when b -> () done
end
";

#[test]
fn the_dump_shows_each_node_with_its_type() {
    insta::assert_snapshot!(output_of(&["dump", "typed"], DUMPED));
}

#[test]
fn a_new_definition_leaves_the_dump_of_the_others_alone() {
    let dump = |source: &str| {
        let compilation = check("main.rml", source);
        compilation
            .checker
            .dump_unit(&compilation.modules.last().unwrap().unit)
    };
    let later = format!("let weak = ref []\n{DUMPED}");
    let (before, after) = (
        dump(&later),
        dump(&format!(
            "let added f x = (f x, ref None) let other = ref []\n{later}"
        )),
    );
    assert!(
        after.len() > before.len() && after.ends_with(&before),
        "{after}"
    );
}

#[test]
fn a_refused_phrase_changes_nothing() {
    let mut compilation = check("main.rml", "let cell = ref []");
    let mut scope = compilation.modules.last().unwrap().unit.scope.clone();
    let mut phrase = |text: &str| {
        let file = compilation.sources.add("phrase", text);
        let items = parse_implementation(&compilation.sources, file, Dialect::Rml).tree;
        let checker = &mut compilation.checker;
        match checker.check_phrase(&mut scope, &items) {
            Ok(phrase) => phrase
                .entries
                .iter()
                .map(|entry| checker.show_entry(&scope, entry))
                .collect(),
            Err(errors) => errors[0].message.clone(),
        }
    };
    assert_eq!(
        phrase("type t = A let x = cell := [A] let y = 1 + ()"),
        "expected `int`, found `unit`"
    );
    assert_eq!(phrase("let z = x"), "unknown value `x`");
    assert_eq!(phrase("let same = cell"), "val same : '_weak1 list ref");
    assert_eq!(phrase("let l = cell := [1]; !same"), "val l : int list");
}
