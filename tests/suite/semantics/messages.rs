//! The runtime's lines and backlogs, which must do just what the library's offers do.

use crate::support::{Sandbox, check_all, run_with};

/// The evaluator has no lines, and makes an offer for every wait.
#[test]
fn random_traffic_goes_as_in_the_evaluator() {
    let left_out: [&[&str]; 4] = [&[], &["gate"], &["choice"], &["gate", "choice"]];
    let cases = left_out.map(|marks| (format!("without {marks:?}"), marks));
    check_all(&cases, |marks| {
        let is_kept = |line: &&str| {
            let has = |mark| line.ends_with(&format!("(* {mark} *)"));
            !marks.iter().any(has)
        };
        let lines: Vec<&str> = include_str!("traffic.rml")
            .lines()
            .filter(is_kept)
            .collect();
        let sandbox = Sandbox::with(&[("main.rml", &lines.join("\n"))]);
        let output = sandbox.rml(["selftest", "main.rml"]);
        if output.status == Some(0) && output.stdout.contains("agree") {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

const EXCHANGES: &str = "
    let channel = Event.new_channel () and box = Mailbox.create ()
    let process sender =
      for i = 1 to 100_000 do
        run Event.sync (Event.send channel i);
        run Event.sync (Time.after 1.);
        Mailbox.post box i
      done
    let process receiver =
      for _ = 1 to 100_000 do
        let a = run Event.sync (Event.receive channel) in
        let b = run Event.sync (Mailbox.take box) in
        assert (a + b > 1)
      done
    let () = run sender || run sender || run receiver || run receiver";

#[test]
fn a_wait_on_one_thing_allocates_nothing() {
    run_with(EXCHANGES, "--stats")
        .exits(0)
        .says("collections  0 minor");
}

#[test]
fn only_choices_and_gates_bring_in_the_code_for_offers() {
    let blocks = |more: &str| {
        let sandbox = Sandbox::with(&[("main.rml", &format!("{EXCHANGES}\n{more}"))]);
        let dump = sandbox.rml(["dump", "optimised", "main.rml"]).exits(0);
        dump.stdout.contains("step_block")
    };
    assert!(!blocks(""));
    assert!(blocks("let _ = run Event.select [Mailbox.take box]"));
    assert!(blocks("let () = signal s in do pause when s done"));
}

#[test]
fn a_line_that_only_a_waiter_reaches_is_not_reclaimed() {
    let source = "
        let rec process relay depth inbox =
          let channel = Event.new_channel () and box = Mailbox.create () in
          let process echo = let n = run Event.sync (Event.receive channel) in Mailbox.post box n in
          if depth > 0 then (
            run echo || run echo || run relay (depth - 1) box
            || let n = run Event.sync (Mailbox.take inbox) in
               print_int n;
               for _ = 1 to 2 do run Event.sync (Event.send channel (n + 1)) done)
        [@@allow reactivity]
        let first = Mailbox.create ()
        let () = run relay 5 first || (pause; Gc.full_major (); Mailbox.post first 1)";
    run_with(source, "").exits(0).prints("12345");
}

#[test]
fn stored_messages_count_against_the_memory_limit() {
    let source = "let box = Mailbox.create ()\nlet () = while true do Mailbox.post box 1 done";
    let output = run_with(source, "--max-memory 20M").says("memory");
    assert!(!output.transcript().contains("panicked"));
}

#[test]
fn a_copy_has_the_messages_and_none_of_the_waiters() {
    let source = "
        let copy (x : 'a) : 'a = Marshal.from_string (Marshal.to_string x []) 0
        let full = Mailbox.create () and box = Mailbox.create () and channel = Event.new_channel ()
        let process show box = let n = run Event.sync (Mailbox.take box) in print_int n
        let () =
          run show box || run Event.sync (Event.send channel 0)
          || (for i = 1 to 5 do Mailbox.post full i done;
              let full = copy full and other = copy box in
              Mailbox.post other 6;
              for _ = 1 to 5 do run show full done;
              run show other;
              (try let n = run Event.sync (Event.receive (copy channel)) in print_int n
               with Invalid_argument _ -> print_string \" refused \");
              let n = run Event.sync (Event.receive channel) in
              Mailbox.post box n)";
    run_with(source, "").exits(0).prints("123456 refused 0");
}

#[test]
fn events_without_functions_can_be_compared() {
    let source = "
        let box : int Mailbox.t = Mailbox.create ()
        let () = List.iter (fun event -> print_int (Bool.to_int (event = Event.never)))
          [Mailbox.take box; Event.never; Event.always 1]";
    run_with(source, "").exits(0).prints("010");
}

#[test]
fn the_leftmost_of_the_branches_that_stop_the_clock_raises() {
    let source = "
        let () =
          for i = 1 to 40 dopar
            try loop (if i = 1 then pause); run Time.delay 0. end
            with Time.Zeno -> print_int i; exit 0
          done";
    run_with(source, "").exits(0).prints("1");
}
