//! `rml repl`, on a pipe and on a pseudo-terminal.

use crate::support::{Output, Sandbox, execute};

fn piped(sandbox: &Sandbox, input: &str) -> Output {
    execute(&mut sandbox.command(["repl"]), input)
}

fn session(input: &str) -> Output {
    piped(&Sandbox::new(), input)
}

#[test]
fn prints_types_and_values() {
    session(
        "type t = A | B of int * string;;\nlet x = B (1, \"a;;\")\n  and f y = y;; f 2.5;;\n\
         exception E;;\nlet g = Hashtbl.create 1;;\nHashtbl.add g 1 x; Hashtbl.find g 1",
    )
    .prints(
        "type t = A | B of int * string\nval x : t = B (1, \"a;;\")\nval f : 'a -> 'a = <fun>\n\
         - : float = 2.5\nexception E\nval g : ('_weak1, '_weak2) Hashtbl.t = <abstr>\n\
         - : t = B (1, \"a;;\")\n",
    );
}

#[test]
fn errors_lose_no_definition() {
    session(
        "let x = 1;;\nlet x = 1 +;;\nlet x = \"a\" + 1;;\nlet x = failwith \"no\";;\n\
         let rec f n = 1 + f n in f 0;;\n#rnu x;;\n#step x;;\n#use \"absent.rml\";;\nx;;\n",
    )
    .exits(0)
    .prints("val x : int = 1\n- : int = 1\n")
    .says("Failure(\"no\")")
    .says("Stack_overflow")
    .says("did you mean `run`?")
    .says("`#step n;;` runs n instants")
    .says("absent.rml");
}

#[test]
fn a_failure_aborts_only_its_own_task() {
    session(
        "#suspend;;\n#exec for i = 1 to 3 do print_int i; pause done;;\n\
         #run Process.protect (fun () -> print_string \"c\") (process (pause; failwith \"late\"));;\n\
         #step 2;;\nraise Exit;;\n#step 3;;\n",
    )
    .prints("12c3")
    .says("Failure(\"late\")");
}

#[test]
fn emissions_wait_for_a_step_while_suspended() {
    session(
        "signal s;;\n#suspend;;\n#exec await immediate s; print_endline \"seen\";;\n#step;;\n\
         emit s ();;\n1;;\n#step;;\n",
    )
    .prints("val s : ('_weak1, '_weak1 list) event = <signal>\n- : unit = ()\n- : int = 1\nseen\n");
}

#[test]
fn a_phrase_may_take_time_but_not_wait_for_ever() {
    session(
        "let x = run Time.delay 100.; pause; 7;;\nlet y = signal s in await s; 1;;\nx;;\ny;;\n",
    )
    .prints("val x : int = 7\n- : int = 7\n")
    .says("cannot happen")
    .says("`y`");
}

#[test]
fn background_processes_finish_or_are_cut_short_when_a_pipe_ends() {
    session("#exec loop pause end;;\n#exec pause; pause; pause; print_string \"done\";;\n")
        .exits(0)
        .prints("done");
    let exited = session("at_exit (fun () -> print_string \"bye\"); exit 3;;\n1;;\n");
    assert_eq!(exited.exits(3).stdout, "bye");
}

#[test]
fn files_and_modules_are_at_hand() {
    let sandbox = Sandbox::with(&[
        ("lamp.ml", "let on = true || false"),
        ("broken.rml", "let x = 1 + true"),
        (
            "script.rml",
            "let a = Lamp.on;;\n#exec print_endline \"ran\";;",
        ),
        ("again.rml", "#use \"again.rml\";;"),
    ]);
    piped(
        &sandbox,
        "Broken.x;;\n#use \"script.rml\";;\n#use \"again.rml\";;\nBroken.x;;\na;;\n",
    )
    .prints("val a : bool = true\nran\n- : bool = true\n")
    .says("broken.rml:1")
    .says("without end");
}

#[cfg(unix)]
mod terminal {
    use std::time::Duration;

    use rexpect::session::{PtySession, spawn_command};

    use crate::support::Sandbox;

    fn on_terminal(sandbox: &Sandbox) -> PtySession {
        let mut command = sandbox.command(["repl"]);
        command
            .env("TERM", "xterm")
            .env("XDG_STATE_HOME", sandbox.root());
        let mut terminal =
            spawn_command(command, Some(Duration::from_secs(120).as_millis() as u64)).unwrap();
        terminal.exp_string("for the directives").unwrap();
        terminal
    }

    /// Waits for a prompt, types the keys, and waits for the answer.
    fn answer(terminal: &mut PtySession, keys: &str, expected: &str) {
        // The editor switches bracketed paste on when it is ready for a line.
        terminal.exp_string("\x1b[?2004h").unwrap();
        terminal.send(keys).unwrap();
        terminal.flush().unwrap();
        terminal.exp_string(expected).unwrap();
    }

    #[test]
    fn a_terminal_has_editing_completion_history_and_ctrl_c() {
        let sandbox = Sandbox::new();
        let mut terminal = on_terminal(&sandbox);
        answer(&mut terminal, "et answer = 6 *\x01l\r", "\n");
        answer(&mut terminal, "7;;\r", "val answer : int = 42");
        // The history holds whole phrases.
        answer(&mut terminal, "\x1b[A\r", "val answer : int = 42");
        // Output without a line end is moved out of the way of the prompt.
        answer(
            &mut terminal,
            "#exec print_int (6 * 9);;\r",
            &format!("54{:80}\r", ""),
        );
        answer(
            &mut terminal,
            "List.rev_app\t [answ\t] [];;\r",
            "- : int list = [42]",
        );
        answer(&mut terminal, "\x1b[A\r", "- : int list = [42]");
        answer(
            &mut terminal,
            "print_endline (\"bu\" ^ \"sy\"); while true do () done;;\r",
            "busy",
        );
        terminal.send_control('c').unwrap();
        terminal.exp_string("interrupted").unwrap();
        answer(&mut terminal, "let half = (\x03", "\n");
        answer(
            &mut terminal,
            "#exec pause; pause; print_int (answer * 1001); flush stdout; loop () end;;\r",
            "instantaneous",
        );
        // Ctrl-C is for the instant that is stuck, so it must not come before that has begun.
        terminal.exp_string("42042").unwrap();
        terminal.send_control('c').unwrap();
        terminal.exp_string("interrupted").unwrap();
        answer(&mut terminal, "answer + 2;;\r", "- : int = 44");
        answer(&mut terminal, "\x04", "\n");
        terminal.exp_eof().unwrap();

        let mut terminal = on_terminal(&sandbox);
        answer(&mut terminal, "\x1b[A", "answer + 2;;");
    }
}
