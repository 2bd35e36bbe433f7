//! Requests to stop, and the program's own handlers of signals.

use std::io::Write;
use std::process::Child;

use super::shell;
use crate::support::{Output, RML, Sandbox, finish, next_line, run_with, send_signal, start};

const READY: &str = "print_endline \"ready\"; flush stdout";
const BUSY: [&str; 4] = [
    "while true do () done",
    "loop pause end",
    "ignore (read_line ())",
    "Unix.sleep 1000",
];

/// Starts a program and waits for its first line.
fn started(sandbox: &Sandbox) -> Child {
    let mut child = start(&mut sandbox.command(["main.rml"]));
    next_line(&mut child);
    child
}

#[track_caller]
fn ends_by(child: Child, signal: i32) -> Output {
    send_signal(&child, signal);
    finish(child).says(&format!("[signal: {signal} "))
}

#[test]
fn ctrl_c_says_where_the_program_was_and_cleans_up() {
    for busy in BUSY {
        let source = format!(
            "let () = at_exit (fun () -> print_string \"bye\")\nlet () = print_endline \"ready\"; flush stdout; {busy}\n"
        );
        let sandbox = Sandbox::with(&[("main.rml", &source)]);
        let child = started(&sandbox);
        send_signal(&child, libc::SIGINT);
        let output = finish(child)
            .exits(130)
            .says("interrupted")
            .says("main.rml:2");
        assert_eq!(output.stdout, "bye");
    }
}

#[test]
fn a_second_ctrl_c_ends_a_clean_up_that_hangs() {
    let source = "let hang () = print_endline \"cleaning\"; flush stdout; while true do () done
let () = run Process.protect hang (process (print_endline \"ready\"; flush stdout; loop pause end))";
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let mut child = started(&sandbox);
    send_signal(&child, libc::SIGINT);
    assert_eq!(next_line(&mut child), "cleaning\n");
    for _ in 0..200 {
        if child.try_wait().unwrap().is_none() {
            send_signal(&child, libc::SIGINT);
            std::thread::sleep(std::time::Duration::from_millis(150));
        }
    }
    finish(child).exits(130);
}

#[test]
fn a_request_to_terminate_cleans_up_and_completes_the_files() {
    for (signal, busy) in [libc::SIGTERM, libc::SIGHUP].into_iter().cycle().zip(BUSY) {
        let source = format!(
            "signal s
             let () = at_exit (fun () -> print_endline \"at_exit\"); Graphics.open_graph \" 9x9\";
               run Process.protect (fun () -> print_endline \"clean-up\") (process (emit s; pause; {READY}; {busy}))"
        );
        let sandbox = Sandbox::with(&[("main.rml", &source)]);
        let mut child = start(
            &mut sandbox.command("run main.rml --headless --trace t.svg --record r.gif".split(' ')),
        );
        next_line(&mut child);
        assert_eq!(ends_by(child, signal).stdout, "clean-up\nat_exit\n");
        roxmltree::Document::parse(&sandbox.read("t.svg")).unwrap();
        assert_eq!(
            std::fs::read(sandbox.path("r.gif")).unwrap().last(),
            Some(&b';')
        );
    }
}

#[test]
fn a_killed_run_leaves_earlier_pictures_whole() {
    let source = format!(
        "let () = Graphics.open_graph \" 9x9\"; for x = 0 to 8 do Graphics.plot x 0; pause done; {READY}; loop pause end"
    );
    let sandbox = Sandbox::with(&[("main.rml", &source), ("t.svg", "old"), ("r.gif", "old")]);
    let mut child = start(
        &mut sandbox.command("run main.rml --headless --trace t.svg --record r.gif".split(' ')),
    );
    next_line(&mut child);
    ends_by(child, libc::SIGKILL);
    shell(&sandbox, "cat t.svg r.gif; ls -A").prints("oldoldmain.rml\nr.gif\nt.svg\n");
}

#[test]
fn the_toplevel_cleans_up_when_it_is_terminated() {
    for last in ["", "while true do () done"] {
        let sandbox = Sandbox::new();
        let mut child = start(&mut sandbox.command(["repl"]));
        let phrase =
            format!("let () = at_exit (fun () -> print_string \"bye\"); {READY}; {last};;");
        writeln!(child.stdin.as_mut().unwrap(), "{phrase}").unwrap();
        assert_eq!(next_line(&mut child), "ready\n");
        assert!(ends_by(child, libc::SIGTERM).stdout.ends_with("bye"));
    }
}

#[test]
fn what_the_parent_ignores_stays_ignored() {
    let sandbox = Sandbox::with(&[(
        "main.rml",
        &format!("let () = {READY}; Unix.sleepf 0.2; print_string \"on\""),
    )]);
    let mut child =
        start(
            sandbox
                .program("sh")
                .args(["-c", "trap '' INT HUP; exec \"$0\" main.rml", RML]),
        );
    next_line(&mut child);
    send_signal(&child, libc::SIGINT);
    send_signal(&child, libc::SIGHUP);
    finish(child).exits(0).prints("on");
}

#[test]
fn a_handler_runs_whatever_the_program_is_doing() {
    for (name, signal) in [
        ("sigusr1", libc::SIGUSR1),
        ("sigint", libc::SIGINT),
        ("sigterm", libc::SIGTERM),
    ] {
        for busy in BUSY.into_iter().chain([
            "let rec spin () = spin () in spin ()",
            "run Time.delay 1e9; halt",
        ]) {
            let source = format!(
                "let () = Sys.set_signal Sys.{name} (Sys.Signal_handle (fun n -> print_string (string_of_bool (n = Sys.{name})); exit 5))
                 let () = {READY}; {busy}"
            );
            let sandbox = Sandbox::with(&[("main.rml", &source)]);
            let mut child = start(&mut sandbox.command(["main.rml", "--sampling", "0.01"]));
            next_line(&mut child);
            send_signal(&child, signal);
            assert_eq!(finish(child).exits(5).stdout, "true");
        }
    }
}

#[test]
fn ctrl_c_can_be_an_exception() {
    let source = format!(
        "let () = Sys.catch_break true; try {READY}; while true do () done with Sys.Break -> print_string \"caught\""
    );
    let child = started(&Sandbox::with(&[("main.rml", &source)]));
    send_signal(&child, libc::SIGINT);
    finish(child).exits(0).prints("caught");
}

#[test]
fn a_signal_can_be_ignored_and_heeded_again() {
    let source = r#"let hit () = ignore (Sys.command "kill -TERM $PPID")
        let () =
          Sys.set_signal Sys.sigterm Sys.Signal_ignore; hit (); print_string "alive";
          Sys.set_signal Sys.sigterm Sys.Signal_default; hit (); Unix.sleep 100"#;
    assert_eq!(run_with(source, "").says("[signal: 15 ").stdout, "alive");
}

#[test]
fn tests_do_not_outlive_the_command_that_runs_them() {
    let test = r#"let () = let out = open_out "pipe" in output_string out "ready\n"; flush out; Unix.sleep 1000"#;
    let sandbox = Sandbox::with(&[("tests/long.rml", test)]);
    // The reader comes to the pipe's end only when the test's process is gone.
    let script = "mkfifo pipe; $RML test --timeout 1000 & { read line; kill -KILL $!; cat; echo $line; } < pipe";
    shell(&sandbox, script).exits(0).prints("ready\n");
}
