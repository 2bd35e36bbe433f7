//! The trees of correct programs.

use super::{parse, table};

fn trees(name: &str, sources: &str) -> String {
    table(sources, |source| {
        let outcome = parse(name, source);
        assert_eq!(outcome.errors, "");
        super::format::assert_stable(name, source);
        outcome.tree
    })
}

#[test]
fn literals() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
[0; 1_000; 0xFF; 0o17; 0b101; -4611686018427387904; 0x7fffffffffffffff]

(1l, -2147483648l, 0xffffffffl, 9223372036854775807L, 3n)

[1.; 1.5e-3; 1e10; 0x1.8p1; 0x1p-1074; 0x1.fffffffffffffp1023; -. 2.; - 2.; 1_0.0_1]

['a'; '\n'; '\''; '"'; '\065'; '\x41'; '\o101'; '\ '; 'é']

["a\tb\\"; "\u{e9}é"; "\q"; "one \
    line"; {|\n"|}; {x|a|}b|x}]

(* "*)" '"' (* nested *) {| *) |} *) for i = 1to 2do () done

(* a stray {| in a comment *) let été = ()
"#
    ));
}

#[test]
fn operators() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
a := b, c or d && e = f @ g :: h + i * j ** k

a - b - c, a ** b ** c, a ^ b ^ c, a mod b lsl c

- f x ** 2, f -1, f (-1), !r.x, ~- a, a.(i).[j]

a + if b then c else d + e

if a then b.x <- 1, 2 else c := 3; d

x |> f |> g @@ fun y -> y; z

(+), ( * ), (mod), (or), M.( +. ), (::) (a, b), ( let* )

Some x :: l, M.C (a, b), assert a = b, lazy x
"#
    ));
}

#[test]
fn parallel_composition() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
a; b || c; d; || e

(a || b) || c

a || let x = b in c || d

signal s in await s(x) in a || b

match x with A -> a || b | B -> c

if a then b else c || present s then d else e || f

let x = run p and y = run q in x
"#
    ));
}

#[test]
fn processes_and_signals() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
let rec process p x : int process = run q x ~l:1 and process q = loop pause end

process (halt), (proc x (y, z) -> nothing), run r.p

for i = 9 downto 0 dopar emit s; emit t.(i) (i + 1) done

signal a, b : (int, int) event default 0 gather (+)
signal c memory [] gather fun x l -> x :: l

pre s, pre ?s + 1, last ?r.s, default ?s, last ?s::l

let s<x, y> in let M.t<_> in x

present s else a; present a /\ b \/ c then d

f ~default:1 ?last r.last M.run { one = 1 }

let s : 'one list process -> default:int -> unit process + = f
"#
    ));
}

#[test]
fn event_configurations() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
await s; await immediate (s); await !r; await a \/ (b \/ c) /\ d

await a.(i)(x) in await f.x(Some p) when p > 0 in await M.s (a, b) in ()

await one s(x) in await immediate one s(y) in await s in ()

do a until s done; do b until | s(x) when x -> c | t -> d; e done

do a || b when s /\ t done; control c with s(x) when x done
"#
    ));
}

#[test]
fn functions_and_bindings() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
let f ~a ~b:(c, d) ~(e : int) ?g ?(h = 1) ?i:(j : int = 2) (type t u) () : t = a

f ~a ~b:1 ?c ?d:None ~(e : int)

let id : 'a. 'a -> 'a = fun x -> x and len : type a. a list -> int = g

let a, b = p and (x : t) = y and z :> u = w and (+!) a b = (a : t :> u)

fun x : int -> x

fun a b when a -> b

let* x = a and* y in let open M in let exception E of int in N.(x + M.[y])

{ a; M.b = 1; c : int = 2 }, { (f x) with d }, { r.s with e = 1; }

let[@inline] f x = (x [@hot]) [@@allow reactivity "unused"]
[@@@warning "-3"]
"#
    ));
}

#[test]
fn patterns() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
function A | B, C :: d as e -> 1 | 'a' .. 'z' | -1 -> 2 | _ -> .

function Some Some x :: [a; b;] -> 1 | [| |] | M.(C { a; b = _; _ }) -> 2

match x with lazy (y : t) -> 1 | exception (A | B _) when g -> 2
"#
    ));
}

#[test]
fn declarations() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
type ('a, +'b, _) t = A | B of int * int | C of (int * int) | D of { mutable x : int }
and u = { f : 'a. 'a -> 'a; } and v = private int and w = M.t = A and x

type nonrec t = ?l:int -> Set.Make(String).t * (int, 'a) event list as 'b

type t = F of int -> int

type t = .. type 'a M.u += A | B = M.C

exception E exception F of string * int exception G = M.E
"#
    ));
}

#[test]
fn modules() {
    insta::assert_snapshot!(trees(
        "a.rml",
        r#"
module F (X : S) () : T with type 'a t = int and module M := N = struct include X end

module M = F (struct let x = 1;; x end) () open! M.N

module G = functor (X : sig end) -> (X : module type of Y)

module type S = functor (_ : A) -> B -> C
module rec A : S with type t = u = B and B : S = A

let module M = N in M.x
"#
    ));
}

#[test]
fn interfaces() {
    insta::assert_snapshot!(trees(
        "a.rmli",
        r#"
val run : int -> unit process;; val ( + ) : l:int -> int
external f : int = "a" "b" [@@noalloc]

open M type t := int include S module A = B.C module F (X : S) : sig exception E end
"#
    ));
}

#[test]
fn plain_ocaml() {
    insta::assert_snapshot!(trees(
        "a.ml",
        "let run pause = pause || signal && emit; (||)\n\n#!/usr/bin/env rml\nlet x =\n# 12 \"lexer.mll\"\n  1"
    ));
}

#[test]
fn tokens() {
    insta::assert_snapshot!(table(
        "let process p = (* why *)\n  emit M.run \"a\" 1. 'c' || x",
        |text| {
            let (sources, file) = super::load("a.rml", text);
            rml::internals::syntax::dump_tokens(
                &sources,
                file,
                rml::internals::syntax::Dialect::Rml,
            )
        }
    ));
}

#[test]
fn an_edit_changes_only_the_lines_of_its_definition() {
    let dump = |first: &str| parse("a.rml", &format!("let a = {first}\nlet b x = x + 1")).tree;
    let (short, long) = (dump("1"), dump("\n\n  fun y -> (* more *) y"));
    assert_ne!(short.lines().next(), long.lines().next());
    assert!(short.lines().skip(1).eq(long.lines().skip(1)));
}
