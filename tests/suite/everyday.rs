//! `rml new`, `rml test`, `rml build` and `rml completions`.

use crate::support::{Sandbox, execute};

#[test]
fn a_new_project_runs_checks_and_passes_its_test() {
    let sandbox = Sandbox::new();
    // No name of a file has a quote on Windows.
    let name = if cfg!(windows) {
        "ma lampe à moi"
    } else {
        "ma \"lampe\" à moi"
    };
    sandbox.rml(["new", name]).exits(0);
    let rml = |args: &[&str]| execute(sandbox.command(args).current_dir(sandbox.path(name)), "");
    assert!(
        rml(&["run"])
            .exits(0)
            .stdout
            .contains("instant 1: off\ninstant 2: on\n")
    );
    assert_eq!(rml(&["check", "--deny-warnings"]).prints("").stderr, "");
    rml(&["test"]).prints("ok       presses\n\n1 passed, 0 failed\n");
    rml(&["fmt", "--check"]).exits(0);
}

#[test]
fn a_new_project_overwrites_nothing() {
    let sandbox = Sandbox::with(&[("old/src/main.rml", "mine")]);
    sandbox
        .rml(["new", "old"])
        .exits(1)
        .says("`old/src/main.rml` exists already");
    assert_eq!(sandbox.read("old/src/main.rml"), "mine");
    assert!(!sandbox.path("old/rml.toml").exists());
}

#[test]
fn a_report_shows_each_kind_of_failure() {
    let sandbox = Sandbox::with(&[
        ("tests/differs.rml", "let () = print_string \"one\\n2\\n\""),
        ("tests/differs.out", "one\ntwo\n"),
        ("tests/missing.rml", "let () = print_endline \"new\""),
        ("tests/passes.rml", "let () = print_endline (read_line ())"),
        ("tests/passes.in", "echo\n"),
        ("tests/passes.out", "\u{feff}echo\r\n"),
        ("tests/raises.rml", "let () = assert (1 > 2)"),
        ("tests/raises.out", ""),
        ("tests/refused.rml", "let () = nonsense"),
        ("tests/refused.out", ""),
    ]);
    insta::assert_snapshot!(sandbox.rml(["test", "--timeout", "100"]).exits(1).stdout);
    sandbox
        .rml(["test", "pass"])
        .prints("ok       passes\n\n1 passed, 0 failed\n");
    sandbox
        .rml(["test", "tests/passes.rml"])
        .prints("ok       passes\n\n1 passed, 0 failed\n");
    sandbox
        .rml(["test", "nothing"])
        .exits(1)
        .says("matches the filter");
}

#[test]
fn updating_records_outputs_diagnostics_types_and_dumps() {
    let sandbox = Sandbox::with(&[
        (
            "tests/a.rml",
            "(* test: run --main p -n 2 *)\nlet process p = loop print_int 1; pause end",
        ),
        ("tests/b.rml", "(* test: check *)\nlet x = nonsense"),
        ("tests/c.rml", "(* test: check --types *)\nlet id x = x"),
        ("tests/d.rml", "(* test: dump core *)\nlet twice x = x + x"),
        ("tests/e.rml", "let () = print_string \"bye\"; exit 1"),
        ("tests/e.out", "stale"),
    ]);
    assert!(
        sandbox
            .rml(["test", "--update"])
            .exits(0)
            .stdout
            .ends_with("0 failed, 5 updated\n")
    );
    assert_eq!(sandbox.read("tests/a.out"), "11");
    assert!(sandbox.read("tests/b.out").contains("tests/b.rml:2:9"));
    assert_eq!(sandbox.read("tests/c.out"), "val id : 'a -> 'a\n");
    assert!(sandbox.read("tests/d.out").contains("twice"));
    assert_eq!(sandbox.read("tests/e.out"), "bye\n[exit status 1]\n");
    let from_outside = Sandbox::new().rml(["test".as_ref(), sandbox.root()]);
    assert!(
        from_outside
            .exits(0)
            .stdout
            .ends_with("5 passed, 0 failed\n")
    );
}

#[test]
fn a_hung_or_refused_test_keeps_its_snapshot() {
    let sandbox = Sandbox::with(&[
        ("tests/hangs.rml", "let () = loop pause end"),
        ("tests/hangs.out", "kept"),
        ("tests/refused.rml", "let () = nonsense"),
        ("tests/refused.out", "kept"),
    ]);
    let output = sandbox
        .rml(["test", "hangs", "--update", "--timeout", "0.5"])
        .exits(1);
    assert!(output.stdout.contains("stopped after 0.5 s"));
    sandbox.rml(["test", "refused", "--update"]).exits(1);
    assert_eq!(
        sandbox.read("tests/hangs.out") + &sandbox.read("tests/refused.out"),
        "keptkept"
    );
}

#[test]
fn a_tests_name_hides_no_module() {
    let sandbox = Sandbox::with(&[
        ("rml.toml", "sources = [\"src\"]"),
        ("src/lamp.rml", "let watts = List.length [1; 2]"),
        ("tests/lamp.rml", "let () = Helper.show Lamp.watts"),
        (
            "tests/list.rml",
            "let () = Helper.show (List.hd [Lamp.watts])",
        ),
        ("tests/helper.ml", "let show = print_int"),
        ("tests/lamp.out", "2"),
        ("tests/list.out", "2"),
    ]);
    sandbox
        .rml(["test"])
        .prints("ok       lamp\nok       list\n\n2 passed, 0 failed\n");
}

#[test]
fn a_helper_keeps_a_name_that_the_library_has_since_taken() {
    let sandbox = Sandbox::with(&[
        ("rml.toml", ""),
        ("tests/io.ml", "let greeting = \"mine\""),
        (
            "tests/task.rml",
            "let () = run Task.group (proc _ -> print_string Io.greeting)",
        ),
        ("tests/task.out", "mine"),
    ]);
    sandbox.rml(["test"]).exits(0);
}

#[test]
fn a_built_program_needs_nothing_else() {
    let main = "let process main = loop print_string (Words.hello ^ Sys.argv.(1)); pause end";
    let project = Sandbox::with(&[
        ("rml.toml", "name = \"greet\"\nprocess = \"main\""),
        ("src/main.rml", main),
        ("src/words.ml", "let hello = \"hello \""),
    ]);
    let elsewhere = Sandbox::new();
    let mut build = project.command(["build", "--instants", "2", "-o"]);
    execute(build.arg(elsewhere.path("greet")), "").exits(0);
    drop(project);
    elsewhere.write("src/words.ml", "a file that must not be read");
    let greet = || elsewhere.program(elsewhere.path("greet"));
    execute(greet().env_clear().arg("--help"), "").prints("hello --helphello --help");
    execute(&mut greet(), "")
        .exits(2)
        .says("src/main.rml:1")
        .says("index out of bounds");
}

#[test]
fn building_spares_sources_and_refuses_errors() {
    let sandbox = Sandbox::with(&[("good.rml", "let x = 1"), ("bad.rml", "let x = y")]);
    sandbox
        .rml(["build", "good.rml", "-o", "good.rml"])
        .exits(64);
    assert_eq!(sandbox.read("good.rml"), "let x = 1");
    sandbox.rml(["build", "bad.rml"]).exits(1);
    assert!(!sandbox.path("bad").exists());
}

#[test]
fn building_replaces_an_executable_but_no_data() {
    let sandbox = Sandbox::with(&[("good.rml", "let x = 1"), ("notes", "keep"), ("out", "")]);
    sandbox
        .rml(["build", "good.rml", "-o", "notes"])
        .exits(64)
        .says("not an executable");
    assert_eq!(sandbox.read("notes"), "keep");
    for _ in 0..2 {
        sandbox.rml(["build", "good.rml", "-o", "out"]).exits(0);
    }
}

#[test]
fn a_diff_shows_only_the_start_of_a_huge_line() {
    let sandbox = Sandbox::with(&[
        ("rml.toml", ""),
        ("tests/wide.rml", "print_string (String.make 100_000 'x')"),
        ("tests/wide.out", "narrow\n"),
    ]);
    let report = sandbox.rml(["test"]).exits(1).stdout;
    assert!(report.contains("-narrow") && report.contains("xxx…\n") && report.len() < 2000);
}

#[test]
fn a_process_that_nothing_runs_gets_a_note() {
    let notes = |source: &str, args: &[&str]| {
        let output = Sandbox::with(&[("a.rml", source)]).rml(args).exits(0);
        output.stderr.contains("nothing runs it")
    };
    let watched = ["a.rml", "--watch", "s"];
    assert!(notes("signal s let process p = emit s ()", &watched));
    for command in ["run", "explore"] {
        let args = [command, "a.rml"];
        assert!(notes("let process blink = pause", &args));
        assert!(notes("let () = ()\nlet process main = pause", &args));
        assert!(!notes("let () = ()\nlet process spare = pause", &args));
        assert!(!notes("let process main = pause\nlet () = run main", &args));
        assert!(!notes(
            "let process main = pause",
            &[command, "a.rml", "-s", "main"]
        ));
    }
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn completions_work_in_bash() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "complete",
        sandbox.rml(["completions", "bash"]).exits(0).stdout,
    );
    let script = ". ./complete; COMP_WORDS=(rml run --sam); COMP_CWORD=2; _rml rml --sam run; echo $COMPREPLY";
    execute(sandbox.program("bash").args(["-c", script]), "").prints("--sampling\n");
}
