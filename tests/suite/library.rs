//! The folder `lib/`, and `RML_LIB`, which names a stand-in for it.

use crate::support::{Output, Sandbox, execute, files_in, repository};

const FOLDERS: [&str; 4] = ["std", "reactive", "system", "internal"];

/// Needs a module of each folder.
const PROGRAM: &str = r#"
let () = Printf.printf "%d %s" Unit.marker (Filename.basename "a/b"); Process.spawn (process ())"#;

/// Gives the library in `lib` a value that the embedded one lacks, and runs a program that uses it.
fn run_with_marker(sandbox: &Sandbox, folder: &str) -> Output {
    sandbox.write(format!("{folder}/unit.ml"), "let marker = 7");
    sandbox.write(format!("{folder}/unit.mli"), "val marker : int");
    sandbox.write("main.rml", PROGRAM);
    execute(
        sandbox.command(["run", "main.rml"]).env("RML_LIB", "lib"),
        "",
    )
}

#[test]
fn rml_lib_may_name_a_copy_of_the_folder() {
    let sandbox = Sandbox::new();
    sandbox.copy(&repository("lib"), "lib");
    run_with_marker(&sandbox, "lib/std").prints("7 b");
}

#[test]
fn rml_lib_may_name_a_flat_folder() {
    let sandbox = Sandbox::with(&[("lib/old/filename.ml", "not a program")]);
    for folder in FOLDERS {
        sandbox.copy(&repository("lib").join(folder), "lib");
    }
    run_with_marker(&sandbox, "lib").prints("7 b");
}

#[test]
fn a_file_at_the_top_wins() {
    let sandbox = Sandbox::new();
    sandbox.copy(&repository("lib"), "lib");
    run_with_marker(&sandbox, "lib").prints("7 b");
}

#[test]
fn the_folders_are_those_that_rml_lib_reads() {
    let entries = repository("lib").read_dir().unwrap();
    for path in entries
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
    {
        assert!(FOLDERS.iter().any(|name| path.ends_with(name)), "{path:?}");
        for file in files_in(&path, &["ml", "mli", "rml", "rmli"]) {
            let is_internal = file
                .file_name()
                .unwrap()
                .to_str()
                .unwrap()
                .starts_with("internal_");
            assert_eq!(is_internal, path.ends_with("internal"), "{file:?}");
        }
    }
}
