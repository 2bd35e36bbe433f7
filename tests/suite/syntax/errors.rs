//! Messages for wrong programs, and what the parser still makes of them.

use super::{parse, programs, table};

fn errors(sources: &str) -> String {
    table(sources, |source| {
        let errors = parse("a.rml", source).errors;
        assert_ne!(errors, "", "{source}");
        errors
    })
}

/// The messages, and the tree that is left.
fn recovered(sources: &str) -> String {
    table(sources, |source| {
        let outcome = parse("a.rml", source);
        outcome.errors + &outcome.tree
    })
}

#[test]
fn characters() {
    insta::assert_snapshot!(errors(
        "let s = “hello” ^ \"!\"\n\nlet c = ‘a’\n\nlet\u{a0}x = 1\n\nlet x = 3 − 1\n\nlet f = fun x → x\n\nlet λ = 1"
    ));
}

#[test]
fn literals() {
    insta::assert_snapshot!(errors(
        r#"
let n = 4611686018427387905 + 2147483649l

let n = 12ab

let c = ['\q'; '\300'; '€']

let s = "\u{d800}"

let s = "one
let t = "two"

let s = {|open

let x = 1 (* a (* b *)

let x = 1 (* 5" tall *)

let times = (*)

let x = 1 [@@attribute
"#
    ));
}

#[test]
fn reactive_slips() {
    insta::assert_snapshot!(errors(
        r#"
let process p = loop pause done

let process p = do pause until s end

let process p s = await s(x); print_int x

let process p s = await immediate s(x) in ()

let process p s t = do await s when t done

let process p s = emit s f x

let process p s t = await s or t

let process p = await (f x)

let p = process let x = 1 in x

signal s default 0 in ()

signal s gather (+)

let process rec p = pause

let f s = last s

let f l = let last = 1 in l

let f run = 1

let b = List.fold_left (||) false l

let l = [a || b]
"#
    ));
}

#[test]
fn old_forms() {
    insta::assert_snapshot!(errors(
        r#"
let process p s = do run q when s

let process p s = do run q until s; pause

let process p s = control run q with s || pause

let process p = loop pause

let p = proc (pause; pause)

let process p s = let s(x) in x

let p : process = q
"#
    ));
}

#[test]
fn ml_slips() {
    insta::assert_snapshot!(errors(
        r#"
let f x = if x then a; else b

let f x =
  print_int x
  if x > 0 then a

let f x =
  print_int x;
let g = 2

let f x =
  print_int x
  let y = 2 in y

let f x = (x + 1
let g = 2

let f x = x + 1)

let f x = x <- 1

let f x = Some g x

let f = function x => x

type T = A

type t = Int list | B

val x : int

let x = 1
if x then y

#use "other.rml";;
"#
    ));
}

#[test]
fn features_left_out() {
    insta::assert_snapshot!(errors(
        r#"
class point = object method x = 1 end

let x = p#x

type t = < x : int >

type _ t = Int : int t

let x = `Red

type t = [ `A | `B ]

let m = (module M : S)

module M = (val m)

external sin : float -> float = "sin"

let x = [%name]

let%lwt x = 1

type 'a t = 'a list constraint 'a = int

let x = a.{0}
"#
    ));
}

#[test]
fn independent_errors_are_all_reported() {
    insta::assert_snapshot!(recovered(
        r#"
let a = 1 +
let b = [1; 2 3 ,]
type t = A of | B
let c x = x

let process main =
  emit s (1 + );
  print_int (2 * * 3);
  if then x;
  pause

let f x =
  let a = * 2 in
  let b = 3
  let c = , in
  match x with
  | A -> ->
  | B 1 2 -> 2
  | C -> a

module M = struct
  let a = then
  let b = 2
  let c =
end
let d = M.

let f x = g x `A
let h x - = 1
let k = 2

let process p =
  loop
    for i = 1 to 2 do
      pause
  end
let q = 1
"#
    ));
}

/// The parser sees half-written files all day long in an editor.
#[test]
fn a_program_cut_anywhere_or_missing_a_token_gets_located_errors() {
    let mut refused = 0;
    for (name, path) in programs()
        .iter()
        .filter(|(name, _)| name.contains("/modern/"))
        .step_by(4)
    {
        let text = rml::internals::decode(&std::fs::read(path).unwrap());
        let lexed = rml::internals::syntax::tokenize(
            &text,
            Default::default(),
            rml::internals::syntax::Dialect::Rml,
        );
        for token in lexed.tokens.iter().step_by(5) {
            let (before, after) = (&text[..token.start as usize], &text[token.end as usize..]);
            for broken in [before, &format!("{before}{after}")] {
                let outcome = parse(name, broken);
                assert_eq!(
                    outcome.errors.matches("┌─").count(),
                    outcome.codes.len(),
                    "{broken}"
                );
                assert!(
                    !outcome.codes.is_empty() || !outcome.tree.contains("<error>"),
                    "{broken}"
                );
                refused += usize::from(!outcome.codes.is_empty());
            }
        }
    }
    assert!(refused > 100);
}
