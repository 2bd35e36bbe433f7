//! Finding, ordering and constraining the modules of a program.

use std::path::Path;
use std::sync::Arc;

use rml::internals::{Disk, Library, MemoryFiles, Overlay, Project, on_large_stack};

use crate::support::{RML, Sandbox, snapshot_refusal};

fn run(files: &[(&str, &str)], expected: &str) {
    Sandbox::with(files)
        .rml(["run", files[0].0])
        .prints(expected);
}

#[test]
fn used_modules_start_once_and_in_dependency_order() {
    let files = [
        ("main.rml", "let () = print_int (Left.x + Right.x)"),
        ("left.rml", "let x = print_string \"left \"; Base.x"),
        (
            "Right.ml",
            "let x = print_string \"right \"; if false || true then Base.x else 0",
        ),
        ("base.rml", "let x = print_string \"base \"; 21"),
        ("unused.rml", "this is ( not a program"),
    ];
    run(&files, "base left right 42");
}

#[test]
fn a_plain_module_may_use_a_reactive_one() {
    let files = [
        ("main.rml", "let () = run Choice.chosen"),
        (
            "choice.ml",
            "let chosen = let run = List.hd Jobs.all in run",
        ),
        (
            "jobs.rml",
            "let all = [process (pause; print_string \"done\")]",
        ),
    ];
    run(&files, "done");
}

#[test]
fn the_reactive_file_wins_over_one_generated_from_it() {
    let files = [
        ("main.rml", "let () = print_int Util.x"),
        ("main.ml", "open Implem"),
        ("util.rml", "let x = 1"),
        ("util.ml", "open Implem"),
    ];
    run(&files, "1");
}

#[test]
fn a_users_module_hides_the_librarys_from_users_only() {
    let files = [
        (
            "main.rml",
            "let () = print_string (List.own ^ String.concat \"\" [\"b\"; \"c\"])",
        ),
        ("list.ml", "let own = List.hd [\"a\"]"),
    ];
    run(&files, "abc");
}

#[test]
fn the_library_is_reached_through_stdlib_too() {
    run(
        &[(
            "main.rml",
            "let () = Pervasives.print_int (Stdlib.List.length [1; 2])",
        )],
        "2",
    );
    let files = [
        (
            "main.rml",
            "let () = print_int (Stdlib.List.length List.own)",
        ),
        ("list.ml", "let own = [1]"),
    ];
    run(&files, "1");
}

#[test]
fn a_nested_module_is_not_mistaken_for_a_file() {
    let files = [
        ("main.rml", "open Shapes\nlet () = print_int Square.sides"),
        ("shapes.rml", "module Square = struct let sides = 4 end"),
        ("square.rml", "let () = print_string \"another program\""),
    ];
    run(&files, "4");
}

#[test]
fn an_interface_alone_gives_types() {
    let files = [
        (
            "main.rml",
            "let () = match Ast.Leaf 3 with Ast.Leaf n -> print_int n",
        ),
        ("ast.mli", "type t = Leaf of int"),
    ];
    run(&files, "3");
}

#[test]
fn folders_are_searched_in_order_after_the_files_own() {
    let sandbox = Sandbox::with(&[
        (
            "mes modèles/ma scène.rml",
            "let () = print_string (A.x ^ B.x)",
        ),
        ("mes modèles/a.rml", "let x = \"own \""),
        ("one/a.rml", "let x = \"hidden \""),
        ("one/b.rml", "let x = \"one\""),
        ("two/b.rml", "let x = \"two\""),
    ]);
    sandbox
        .rml(["mes modèles/ma scène.rml", "-I", "one", "-Itwo"])
        .prints("own one");
    sandbox
        .rml(["mes modèles/ma scène.rml", "-I", "three"])
        .exits(64)
        .says("no such folder");
}

#[test]
fn files_are_read_as_editors_save_them() {
    let text = "#!/usr/bin/env rml\n(* déjà *)\nlet () = print_string \"café €\n\"\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let saved: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for bytes in saved {
        let sandbox = Sandbox::new();
        sandbox.write("script", bytes);
        sandbox.rml(["./script"]).prints("café €\n");
    }
}

#[test]
fn a_cycle_shows_every_link() {
    snapshot_refusal!(&[
        ("main.rml", "let () = print_int Hen.age\n"),
        ("hen.rml", "let age = Egg.age + 1\n"),
        ("egg.rml", "let size = 2\nlet age = Hen.age - 1\n"),
    ]);
}

#[test]
fn a_missing_module_says_where_it_was_looked_for() {
    snapshot_refusal!(&[
        (
            "main.rml",
            "let a = Netwrk.size\nlet b = Lisst.length []\nlet c = Elsewhere.x\n"
        ),
        ("network.rml", "let size = 3\n"),
    ]);
}

#[test]
fn internal_modules_are_hidden() {
    snapshot_refusal!(&[(
        "main.rml",
        "let () = Printf.printf \"\"\nopen Internal_printf\n"
    )]);
}

#[test]
fn an_interface_hides_and_constrains() {
    snapshot_refusal!(&[
        (
            "main.rml",
            "let a = Counter.secret\nlet b : int = Counter.zero\n"
        ),
        (
            "counter.rml",
            "type t = int\nlet zero = 0\nlet secret = 1\nlet next n = n +. 1.\n"
        ),
        (
            "counter.rmli",
            "type t\nval zero : t\nval next : t -> t\nval reset : t -> t\n"
        ),
    ]);
}

#[test]
fn all_independent_errors_come_in_one_run() {
    snapshot_refusal!(&[
        (
            "main.rml",
            "let a = Broken.f Wrong.x + Broken.g\nlet b = 1 + \"two\"\n"
        ),
        ("broken.rml", "let f x = (x +\nlet g = 2\n"),
        ("wrong.rml", "let x = if true then 1 else 'c'\n"),
    ]);
}

#[test]
fn a_syntax_error_brings_no_type_error_in_its_definition() {
    snapshot_refusal!(&[(
        "main.rml",
        "let process pair a b = (a, b)\nlet process p = run pair 1 last\n"
    )]);
}

#[test]
fn a_missing_file_suggests_a_near_one() {
    let sandbox = Sandbox::with(&[("blink.rml", "")]);
    sandbox
        .rml(["run", "blnk.rml"])
        .exits(1)
        .says("did you mean `blink.rml`?");
    sandbox
        .rml(["run", "blink"])
        .exits(1)
        .says("did you mean `blink.rml`?");
}

#[test]
fn a_file_that_is_not_text_is_named_as_such() {
    Sandbox::new()
        .rml(["check".into(), std::path::absolute(RML).unwrap()])
        .exits(1)
        .says("not a text file");
}

#[test]
fn unsaved_text_stands_in_for_the_disk() {
    let sandbox = Sandbox::with(&[
        ("main.rml", "let x : int = Util.x"),
        ("util.rml", "let x = 1"),
    ]);
    let unsaved = [
        (sandbox.path("util.rml"), "let x = Fresh.x"),
        (sandbox.path("fresh.rml"), "let x = 'c'"),
    ];
    let files = Overlay {
        above: MemoryFiles::new(unsaved, Library::default()),
        below: Arc::new(Disk),
    };
    let project = Project::of_file(Arc::new(files), &sandbox.path("main.rml")).unwrap();
    on_large_stack(|| {
        let compilation = project.check(rml::internals::native_signature);
        let names = compilation
            .modules
            .iter()
            .map(|module| module.name.as_str());
        assert_eq!(
            names.collect::<Vec<_>>(),
            ["Stdlib", "Fresh", "Util", "Main"]
        );
        let [error] = &compilation.diagnostics[..] else {
            panic!("{:?}", compilation.diagnostics)
        };
        assert!(
            Path::new(compilation.sources.name(error.span().unwrap().file)).ends_with("main.rml")
        );
    });
}

#[test]
fn every_library_module_checks_and_lowers() {
    let modules = Library::default().modules();
    let text: String = modules
        .iter()
        .map(|name| format!("module M_{name} = {name}\n"))
        .collect();
    assert!(modules.len() > 30);
    on_large_stack(|| {
        let program = Project::of_text("all.rml", &text)
            .compile(rml::internals::native_signature)
            .unwrap_or_else(|refusal| panic!("{refusal}"));
        assert_eq!(program.compilation.diagnostics, []);
    });
}
