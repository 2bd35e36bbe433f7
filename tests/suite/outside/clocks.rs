//! The model's clock under every way to drive it, and the wall clock.

use std::io::Write;

use rml::Machine;

use crate::support::{Sandbox, finish, next_line, run_with, start};

/// Counts periods of 0.1 s and of a sum that is 0.3 s but for rounding.
const TICKS: &str = "let fast = ref 0 and slow = ref 0
    let () = at_exit (fun () -> Printf.printf \"%d %d %g\" !fast !slow (Time.now ()))
    let () = run Time.every 0.1 (process (incr fast)) || run Time.every (0.1 +. 0.2) (process (incr slow))";

#[test]
fn every_way_to_pass_time_agrees() {
    let sandbox = Sandbox::with(&[
        ("main.rml", TICKS),
        ("once", "+0.6\n"),
        ("steps", "+0.25\n+100ms\n+0.25\n"),
        ("long", "+5\n"),
    ]);
    for options in [
        "--until-time 0.6",
        "--input once",
        "--input steps",
        "--input long --until-time 0.6",
        "--sampling 0.02 --until-time 0.6",
        "--sampling 0.07 --until-time 0.6",
    ] {
        sandbox
            .rml(format!("run main.rml {options}").split(' '))
            .prints("6 2 0.6");
    }
    sandbox
        .rml("run main.rml --until-time 0.65".split(' '))
        .prints("6 2 0.65");
    sandbox
        .rml("run main.rml --until-time 0.599999999".split(' '))
        .prints("5 1 0.6");
    sandbox
        .rml("explore main.rml --until-time 0.65 --schedule 0".split(' '))
        .prints("6 2 0.65");
    let mut machine = Machine::builder().capture_output().compile(TICKS).unwrap();
    machine.react().unwrap();
    for tenths in 1..=6 {
        machine.advance_clock(f64::from(tenths) / 10.0);
        machine.react().unwrap();
    }
    machine.finish().unwrap();
    assert_eq!(machine.take_output(), "6 2 0.6");
}

#[test]
fn a_host_reaches_a_deadline_that_no_float_is() {
    let source =
        "let () = for _ = 1 to 50 do run Time.delay (1. /. 7.) done; print_string \"done\"";
    let mut machine = Machine::builder().capture_output().compile(source).unwrap();
    machine.react().unwrap();
    for _ in 0..50 {
        let deadline = machine.next_deadline().unwrap();
        machine.advance_clock(deadline);
        machine.react().unwrap();
    }
    assert_eq!(machine.take_output(), "done");
}

#[test]
fn a_timeout_around_a_job_is_real_under_the_wall_clock_and_explained_under_the_models() {
    let source = "let process once = let r = run Time.within 3600. (Rml_async.proc_of_fun Unix.sleepf 0.05) in print_string (if r = None then \"late \" else \"done \")
        let () = run once; run once; print_string (string_of_bool (Time.now () >= 0.1 && Time.now () < 3600.))";
    assert_eq!(
        run_with(source, "--clock wall")
            .prints("done done true")
            .stderr,
        ""
    );
    let jumped = run_with(source, "").prints("late late false");
    assert_eq!(jumped.stderr.matches("--clock wall").count(), 1);
    run_with(source, "--clock sundial")
        .exits(64)
        .says("`model` or `wall`");
}

#[test]
fn the_wall_clock_runs_an_instant_only_when_one_is_due() {
    let source = "let started = Unix.gettimeofday ()
        let () = at_exit (fun () -> Printf.printf \"%d %g %b\" (Process.instant ()) (Time.now ()) (Unix.gettimeofday () -. started > 0.29))
        let () = run Time.delay 0.1; run Time.delay 100.";
    let sandbox = Sandbox::with(&[
        ("main.rml", source),
        ("rml.toml", "[run]\nclock = \"wall\""),
        ("pass", "+0.3\n"),
    ]);
    sandbox
        .rml("run --until-time 0.3".split(' '))
        .prints("2 0.3 true");
    sandbox
        .rml("run --input pass".split(' '))
        .prints("2 0.3 true");
    assert!(
        sandbox
            .rml("run --until-time 0.3 --clock model".split(' '))
            .exits(0)
            .stdout
            .starts_with("2 0.3")
    );
}

#[test]
fn timers_go_on_while_the_next_input_is_awaited() {
    let source = "signal go let () = run Time.delay 0.05; print_endline \"timer\"; await immediate go; print_endline \"go\"";
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let mut child = start(&mut sandbox.command("run main.rml --clock wall --input -".split(' ')));
    writeln!(child.stdin.as_mut().unwrap()).unwrap();
    assert_eq!(next_line(&mut child), "timer\n");
    writeln!(child.stdin.take().unwrap(), "go").unwrap();
    finish(child).prints("go\n");
}
