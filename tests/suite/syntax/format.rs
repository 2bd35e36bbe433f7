//! The formatter and `rml fmt`.

use std::fs;

use rml::internals::syntax::{self, Dialect, TokenKind};
use rml::internals::{FileId, decode};

use super::{load, parse, programs, table};
use crate::support::{Sandbox, check_all, execute, repository, same_text};

fn format(name: &str, text: &str) -> Result<String, String> {
    let (sources, file) = load(name, text);
    rml::internals::format_source(
        &sources,
        file,
        Dialect::of_path(name),
        syntax::is_interface_path(name),
    )
    .map_err(|errors| {
        errors
            .iter()
            .map(|error| error.render(&sources, false))
            .collect()
    })
}

/// Every token and comment, in order, but for the `|` that the formatter adds and removes.
fn words(name: &str, text: &str) -> String {
    let lexed = syntax::tokenize(text, FileId::default(), Dialect::of_path(name));
    let mut tokens = [lexed.tokens, lexed.trivia].concat();
    tokens.retain(|token| !matches!(token.kind, TokenKind::Bar | TokenKind::Eof));
    tokens.sort_by_key(|token| token.start);
    tokens
        .iter()
        .flat_map(|token| [token.text(text), "\n"])
        .collect()
}

/// Formats `text`, and checks that it keeps its tree and its comments and is then left alone.
fn stable(name: &str, text: &str) -> Result<String, String> {
    let once = format(name, text)?;
    same_text(&parse(name, text).tree, &parse(name, &once).tree)?;
    same_text(&words(name, text), &words(name, &once))?;
    same_text(&once, &format(name, &once)?)?;
    Ok(once)
}

pub fn assert_stable(name: &str, text: &str) -> String {
    stable(name, text).unwrap_or_else(|reason| panic!("{text:.500}\n{reason:.2000}"))
}

fn layouts(name: &str, sources: &str) -> String {
    table(sources, |source| assert_stable(name, source))
}

#[test]
fn every_program_of_the_repository() {
    let mut programs = programs();
    programs.retain(|(name, _)| !name.contains("reject/syntax_"));
    assert!(programs.len() > 300);
    check_all(&programs, |path| {
        let name = format!("lib/{}", path.display());
        stable(&name, &decode(&fs::read(path).unwrap())).map(drop)
    });
}

#[test]
fn a_comment_may_stand_between_any_two_tokens() {
    let sample = |(name, _): &&(String, _)| name.contains("/modern/") || name.contains("/run/");
    let programs = programs();
    assert!(programs.iter().filter(sample).count() > 30);
    for (name, path) in programs.iter().filter(sample).step_by(3) {
        let text = decode(&fs::read(path).unwrap());
        let tokens = syntax::tokenize(&text, FileId::default(), Dialect::Rml).tokens;
        for comment in [" (* c *) ", " (* c *)\n", "\n(* c\n *)\n\n"] {
            let mut commented = text.clone();
            // A label and its colon must touch.
            let apart = tokens.windows(2).filter(|pair| pair[0].end < pair[1].start);
            apart
                .rev()
                .for_each(|pair| commented.insert_str(pair[0].end as usize, comment));
            assert_stable(name, &commented);
        }
    }
}

#[test]
fn parallel_branches() {
    insta::assert_snapshot!(layouts(
        "a.rml",
        r#"
let process p = run a||run b

let process p = signal s in await s; print_string "seen" || emit s

let process p = loop (await a; emit b || await c); pause end

let process p = run a || signal s in emit s; pause || await s

let process p = do run first_of_the_branches x y || run second_of_the_branches y z until a(x) when x>0 -> () | b -> pause done

let process p = control for i=1 to n dopar present s then emit t (pre ?s) else pause done with a/\b done
"#
    ));
}

#[test]
fn ml() {
    insta::assert_snapshot!(layouts(
        "a.rml",
        r#"
let rec f=function []->0|x::l when x>0->let y=f l in x+y|_::l->(match l with []->1|_->2)

let f x = if x=0 then begin print_string "nothing at all to be done here"; print_newline () end else if x=1 then g x else raise (Invalid_argument "f")

let () = Array.iteri report (fun index value -> Printf.printf "%d: %d\n" index value; flush stdout)

let r = {name="a rather long name for a planet";position=(1.,2.,3.);speed= -. 1.;mass=1e3}

let x = try List.assoc key (bindings_of_the_table table) with | Not_found -> the_default_value

let f ~a ?(b=1) ~c:(d,e) (g:l:int->'a) = g ~l:(- !a) + M.(x).y.(0)

type colour=Red|Green type shape=Circle of float|Rectangle of float*float|Polygon of (float*float) list and r={mutable first_field:int;second_field:'a.'a->'a;third_field:string list}

module F(X:sig type t val x:t end):S with type t=X.t=struct include X;; let y=x end
"#
    ));
}

#[test]
fn comments() {
    insta::assert_snapshot!(layouts(
        "a.rml",
        r#"
(* head *) let a = (* inline *) 1 (* tail *)

let process p = (* why *)
loop
      (* first *)
pause; (* a long comment at the end of a line does not break the code that comes before it *)
emit s
(* last *)
end

let f = function
(* empty *)
[] -> 0 (* zero *)
(* other *)
| _ -> 1
"#
    ));
}

#[test]
fn an_operator_in_brackets_keeps_the_spaces_that_it_has() {
    let tidy = "let ( +! ) = f ( mod ) (+) ( * )\ntype t = [] | ( :: ) of t\n";
    assert_eq!(assert_stable("a.ml", tidy), tidy);
    assert_eq!(assert_stable("a.mli", "val (  =) : t"), "val ( = ) : t\n");
}

#[test]
fn the_library_and_the_examples_are_formatted() {
    let sandbox = Sandbox::new();
    for folder in ["lib", "examples"] {
        sandbox.copy(&repository(folder), folder);
        sandbox.rml(["fmt", "--check", folder]).prints("");
    }
    // The command does reach the files in the inner folders.
    sandbox.write("lib/std/list.ml", UNTIDY);
    sandbox.rml(["fmt", "--check", "lib"]).exits(1);
}

const UNTIDY: &str = "let   x=1\n";
const TIDY: &str = "let x = 1\n";

#[test]
fn fmt_formats_the_whole_project_and_leaves_a_broken_file_alone() {
    let broken = "let   x = (\n";
    let sandbox = Sandbox::with(&[
        ("rml.toml", "name = \"p\"\n"),
        ("src/broken.rml", broken),
        ("src/main.rml", UNTIDY),
        ("tests/deep/é a.ml", UNTIDY),
        (".hidden/a.rml", UNTIDY),
    ]);
    sandbox.rml(["fmt"]).exits(1).says("src/broken.rml:1");
    let names = [
        "src/broken.rml",
        "src/main.rml",
        "tests/deep/é a.ml",
        ".hidden/a.rml",
    ];
    assert_eq!(
        names.map(|name| sandbox.read(name)),
        [broken, TIDY, TIDY, UNTIDY]
    );
}

#[test]
fn check_shows_the_difference_and_changes_nothing() {
    let sandbox = Sandbox::with(&[("a.rml", UNTIDY), ("b.rml", TIDY)]);
    sandbox.rml(["fmt", "--check", "b.rml"]).prints("");
    insta::assert_snapshot!(sandbox.rml(["fmt", "--check", "."]).exits(1).transcript());
    assert_eq!(sandbox.read("a.rml"), UNTIDY);
}

#[test]
fn fmt_filters_stdin() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(["fmt", "-", "--stdin-name", "a.mli"]);
    execute(&mut command, "val  x:int").prints("val x : int\n");
}

#[cfg(unix)]
#[test]
fn a_file_is_replaced_whole_and_keeps_its_encoding_mode_and_links() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

    let sandbox = Sandbox::new();
    let real = sandbox.path("real.rml");
    sandbox.write("real.rml", b"let   s=\"\xe9\"\r\n");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o751)).unwrap();
    symlink("real.rml", sandbox.path("link.rml")).unwrap();
    let before = fs::metadata(&real).unwrap();
    sandbox.rml(["fmt", "link.rml"]).prints("");
    let after = fs::metadata(&real).unwrap();
    assert_eq!(fs::read(&real).unwrap(), b"let s = \"\xe9\"\r\n");
    assert_ne!(before.ino(), after.ino());
    assert_eq!(before.mode(), after.mode());
    assert!(sandbox.path("link.rml").is_symlink());
    assert_eq!(fs::read_dir(sandbox.root()).unwrap().count(), 2);
}

#[test]
fn a_missing_or_read_only_file_is_an_error() {
    let sandbox = Sandbox::with(&[("a.rml", UNTIDY)]);
    let mut permissions = fs::metadata(sandbox.path("a.rml")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(sandbox.path("a.rml"), permissions).unwrap();
    sandbox
        .rml(["fmt", "a.rml", "b.rml"])
        .exits(1)
        .says("read-only")
        .says("cannot read `b.rml`");
    assert_eq!(sandbox.read("a.rml"), UNTIDY);
}
