//! `--save-input`, the lines that it writes, and `Keyboard` and `Mouse` without a window.

use crate::support::{Sandbox, execute, run_source};

const CLOCKED: &str = r#"signal button default 0 gather ( + );;
let say what = Printf.printf "%d %h %s\n" (Process.instant ()) (Time.now ()) what
let () =
  Random.self_init ();
  loop await button (n) in say (string_of_int n) end
  || run Time.every (1. /. 300.) (process (say (string_of_int (Random.bits ()))))
  || loop run Time.delay 0.01; pause; run Time.delay 0.; say "turn" end"#;

#[test]
fn a_run_on_any_clock_is_replayed_to_the_same_instants_and_times() {
    let sandbox = Sandbox::with(&[
        ("main.rml", CLOCKED),
        (
            "given",
            "button 1\n+0.02\nbutton 2; button 3 (* both *)\n\n+0.005\n\n",
        ),
    ]);
    for options in [
        "-n 40",
        "-n 40 --clock wall",
        "-n 40 --sampling 0.002",
        "--input given",
        "--input given --sampling 0.004",
    ] {
        let first = sandbox
            .rml(format!("main.rml --save-input saved {options}").split(' '))
            .exits(0);
        assert!(first.stdout.lines().count() > 6, "{options}");
        sandbox
            .rml("main.rml --input saved --save-input again".split(' '))
            .prints(&first.stdout);
        assert_eq!(sandbox.read("again"), sandbox.read("saved"), "{options}");
    }
}

#[test]
fn a_wrong_time_is_located() {
    let sandbox = Sandbox::with(&[("main.rml", CLOCKED)]);
    for (lines, message) in [
        (
            "@2\n@1.5 button 1",
            "line 2 of the input: this time is past",
        ),
        ("@soon", "this is not a time"),
        ("@-1", "this is not a time"),
        ("@seed many", "this is not a seed"),
        ("@1 button true", "stdin:1:11"),
    ] {
        execute(&mut sandbox.command(["main.rml", "--input", "-"]), lines)
            .exits(1)
            .says(message);
    }
}

#[test]
fn saving_overwrites_neither_a_source_nor_the_input() {
    let sandbox = Sandbox::with(&[("main.rml", CLOCKED), ("given", "button 1\n")]);
    for name in ["main.rml", "given"] {
        sandbox
            .rml(["main.rml", "--input", "given", "--save-input", name])
            .exits(64)
            .says(name);
    }
    assert_eq!(
        [sandbox.read("main.rml"), sandbox.read("given")],
        [CLOCKED, "button 1\n"]
    );
}

#[test]
fn the_held_state_follows_whoever_emits() {
    run_source(
        r#"let () =
          (run Keyboard.wait (F 2); print_string "F2 ")
          || (emit Keyboard.pressed Left; emit Keyboard.pressed (F 2); emit Mouse.moved (3, 4); emit Mouse.pressed Middle;
              pause; emit Keyboard.released Left;
              Printf.printf "%b %b %b" (Keyboard.held () = [F 2]) (Mouse.position () = (3, 4)) (Mouse.is_held Middle))"#,
    )
    .prints("F2 true true true");
}

#[test]
fn without_a_window_a_wait_for_a_key_ends_the_run() {
    run_source("let () = Graphics.open_graph \"\"; run Keyboard.wait Space")
        .exits(0)
        .says("drawn in memory")
        .says("main.rml:1");
}

#[test]
fn what_is_read_through_graphics_is_said_not_to_be_saved() {
    let sandbox = Sandbox::with(&[(
        "main.ml",
        "let _ = Graphics.open_graph \"\"; Graphics.key_pressed ()",
    )]);
    sandbox
        .rml(["main.ml", "--save-input", "saved"])
        .exits(0)
        .says("use `Keyboard` and `Mouse`");
}

#[test]
fn a_search_refuses_a_program_that_has_a_keyboard() {
    let sandbox = Sandbox::with(&[("main.rml", "let () = run Keyboard.wait Left")]);
    sandbox
        .rml(["explore", "main.rml"])
        .exits(2)
        .says("the evaluator has no `Keyboard`");
}
