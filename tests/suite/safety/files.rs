//! The files and the streams that rml writes, and what it takes from its surroundings.

use std::io::Read;
use std::os::unix::fs::{MetadataExt, chown};

use super::shell;
use crate::support::{Sandbox, finish, run_with, start};

const HELLO: (&str, &str) = ("main.rml", "let ()   = print_string \"hi\"");

#[test]
fn a_built_executable_follows_the_umask_and_nothing_else_of_its_surroundings() {
    let sandbox = Sandbox::with(&[HELLO, ("lib/stdlib.ml", "nonsense")]);
    shell(
        &sandbox,
        "umask 027; $RML build main.rml && stat -c %a main && ls -A && RML_LIB=lib ./main",
    )
    .exits(0)
    .prints("750\nlib\nmain\nmain.rml\nhi");
    shell(&sandbox, "truncate -s -1 main; ./main --version")
        .exits(1)
        .says("this executable is damaged");
}

#[test]
fn a_build_that_is_cut_short_leaves_nothing() {
    let sandbox = Sandbox::with(&[HELLO]);
    shell(
        &sandbox,
        "(ulimit -c 0; ulimit -f 1000; $RML build main.rml) || ls -A",
    )
    .prints("main.rml\n");
}

#[test]
fn formatting_keeps_the_owner_and_the_permissions() {
    let sandbox = Sandbox::with(&[HELLO]);
    // Only root can give a file away. For anyone else the owner is their own.
    chown(sandbox.path("main.rml"), Some(1234), Some(1234)).ok();
    let facts = || {
        sandbox
            .path("main.rml")
            .metadata()
            .map(|file| (file.uid(), file.gid(), file.mode()))
            .unwrap()
    };
    shell(&sandbox, "chmod 604 main.rml").exits(0);
    let before = facts();
    sandbox.rml(["fmt", "main.rml"]).exits(0);
    assert_eq!(
        (facts(), &*sandbox.read("main.rml")),
        (before, "let () = print_string \"hi\"\n")
    );
}

#[test]
fn output_that_is_lost_is_a_failure() {
    let sandbox = Sandbox::with(&[HELLO]);
    for line in [
        "echo '1;;' | $RML repl",
        "echo 'let () = print_int 1;;' | $RML repl",
        "$RML main.rml",
        "$RML check --types main.rml; $RML doc List",
    ] {
        let output = shell(&sandbox, &format!("exec > /dev/full; {line}"));
        assert!(
            matches!(output.status, Some(1 | 2)) && output.stderr.contains("error"),
            "{line}\n{}",
            output.transcript()
        );
    }
}

#[test]
fn closing_the_output_ends_it_for_the_reader() {
    let sandbox = Sandbox::with(&[(
        "main.rml",
        "let () = print_string \"all\"; close_out stdout; try ignore (read_line ()) with End_of_file -> exit 3",
    )]);
    let (mut child, mut text) = (start(&mut sandbox.command(["main.rml"])), String::new());
    child
        .stdout
        .take()
        .unwrap()
        .read_to_string(&mut text)
        .unwrap();
    assert_eq!((&*text, child.try_wait().unwrap()), ("all", None));
    drop(child.stdin.take());
    finish(child).exits(3);
}

#[test]
fn a_child_inherits_the_descriptors_that_are_not_closed_on_exec() {
    let source = r#"let show fd =
          print_int (Sys.command (Printf.sprintf "test -e /proc/self/fd/%d" (Obj.magic (fd : Unix.file_descr))))
        let () =
          List.iter (fun cloexec ->
              show (fst (Unix.pipe ~cloexec ()));
              show (Unix.socket ~cloexec Unix.PF_UNIX Unix.SOCK_STREAM 0);
              show (Unix.openfile "main.rml" (if cloexec then [Unix.O_CLOEXEC] else []) 0))
            [true; false]"#;
    run_with(source, "").exits(0).prints("111000");
}

#[test]
fn the_spellings_of_rmlc_are_understood() {
    let source = "let process main = loop print_float (Time.now ()); pause end let process spin = loop () end";
    let output = run_with(source, "-s main -n 2 -sampling 0.01 -no_reactivity_warning");
    assert_eq!(output.exits(0).prints("0.0.01").stderr, "");
    run_with(source, "-nostdlib")
        .exits(64)
        .says("`-nostdlib` has no counterpart");
}
