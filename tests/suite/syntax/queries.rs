//! What other stages ask of the parser: dependencies, doc comments and REPL phrases.

use rml::internals::syntax::ast::{Doc, ItemKind, SigItemKind, TypeDeclKind};
use rml::internals::syntax::{self, Dialect, Phrase};

use super::{load, table};

#[test]
fn dependencies() {
    let sources = "
open A let f (x : B.t) = C.g { D.l = E.X } (function F.(Y) -> Some Stdlib.List.map)

let a = M.x module M = struct end let b = M.y module N = N

module F (X : S.T) = struct let y = X.y module Y = Z end let z = X.z, Y.z

let a = let module L = K in L.x let b = await G.s(H.C x) in L.y

module M = struct module Inner = struct end end open M let x = Inner.x

module rec A : S = B and B : S = A type t = Set.Make(Key).t";
    insta::assert_snapshot!(table(sources, |text| {
        let (sources, file) = load("a.rml", text);
        let tree = syntax::parse_implementation(&sources, file, Dialect::Rml).tree;
        let names = syntax::structure_dependencies(&tree);
        names
            .iter()
            .map(|name| sources.snippet(name.span))
            .collect::<Vec<_>>()
            .join(" ")
    }));
}

fn texts<'a>(docs: impl IntoIterator<Item = &'a Doc>) -> Vec<&'a str> {
    docs.into_iter()
        .map(|doc| doc.as_deref().unwrap_or("-"))
        .collect()
}

#[test]
fn doc_comments_of_an_interface() {
    let text = "(** file *)\n
(** a *)
val a : t
(** b *)
val b : t
val c : t
(** c *)
val d : t\n
(** a heading *)\n
(*****)
val e : t (** e *)
type t =
  | A (** A *)
  (** B *)
  | B
  | C
      (** C *)
(** t *)";
    let (sources, file) = load("a.rmli", text);
    let parsed = syntax::parse_interface(&sources, file, Dialect::Rml);
    assert_eq!(parsed.doc.as_deref(), Some("file"));
    assert_eq!(
        texts(parsed.tree.iter().map(|item| &item.doc)),
        ["a", "b", "c", "-", "e", "t"]
    );
    let SigItemKind::Type(group) = &parsed.tree[5].kind else {
        panic!("a type")
    };
    let TypeDeclKind::Variant(constructors) = &group.decls[0].kind else {
        panic!("a variant")
    };
    assert_eq!(
        texts(constructors.iter().map(|each| &each.doc)),
        ["A", "B", "C"]
    );
}

#[test]
fn doc_comments_of_an_implementation() {
    let text = "let a = 1\n(** b *)\nlet rec b = 2\n(** c *)\nand c = 3\nsignal s\n(** s *)\n";
    let (sources, file) = load("a.rml", text);
    let parsed = syntax::parse_implementation(&sources, file, Dialect::Rml);
    assert_eq!(
        texts(parsed.tree.iter().map(|item| &item.doc)),
        ["-", "b", "s"]
    );
    let ItemKind::Let { bindings, .. } = &parsed.tree[1].kind else {
        panic!("a let")
    };
    assert_eq!(
        texts(bindings.iter().map(|binding| &binding.doc)),
        ["b", "c"]
    );
}

#[test]
fn a_phrase_is_complete_at_its_terminator() {
    for text in [
        "",
        "(* c *)",
        "1;;",
        "1 + ;; (* wrong *)",
        "(1;;",
        "module M = struct end;;",
    ] {
        assert!(syntax::is_complete_phrase(text), "{text}");
    }
    for text in [
        "1",
        "1;; 2",
        "\";;",
        "(* ;;",
        "1;; (*",
        "module M = struct let x = 1;;",
    ] {
        assert!(!syntax::is_complete_phrase(text), "{text}");
    }
}

#[test]
fn phrases() {
    let sources =
        "let x = 1 let y = 2;; x + y;;\n\n#run p 1;; #suspend;; #use \"a.rml\"\n\n1 + ;; 2;;";
    insta::assert_snapshot!(table(sources, |text| {
        let (sources, file) = load("repl", text);
        let parsed = syntax::parse_phrases(&sources, file);
        let phrases = parsed.tree.iter().map(|phrase| match phrase {
            Phrase::Items(items) => syntax::dump_structure(items) + ";;\n",
            Phrase::Directive { name, argument } => {
                let argument = argument
                    .as_ref()
                    .map_or("", |value| sources.snippet(value.span));
                format!("directive {} [{argument}]\n", name.text)
            }
        });
        phrases
            .chain(
                parsed
                    .diagnostics
                    .iter()
                    .map(|error| error.render(&sources, false)),
            )
            .collect()
    }));
}
