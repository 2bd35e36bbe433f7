//! Branches that wait cost nothing: no work while they are suspended, and no memory once nothing
//! can wake them. `benches` has the times.

use crate::support::{Sandbox, check_all, run_with};

/// How a branch waits on what `tick ()` fires.
const WAITS: [&str; 7] = [
    "await s",
    "await s \\/ t",
    "await s(_) in ()",
    "do halt until s done",
    "run Event.sync (Event.receive channel)",
    "run Event.sync (Mailbox.take box)",
    "run Hook.next hook",
];

/// At a step for each waiter and each instant this would take ten billion, and so time out.
#[test]
fn suspended_waiters_are_not_looked_at_and_miss_nothing_later() {
    let gates = [
        "control WAITERS with gate done",
        "do WAITERS when gate done",
    ];
    let cases = WAITS
        .iter()
        .flat_map(|wait| gates.map(|gate| (format!("{wait} in {gate}"), (*wait, gate))));
    check_all(&cases.collect::<Vec<_>>(), |(wait, gate)| {
        let body = gate.replace(
            "WAITERS",
            &format!("for _ = 1 to n dopar ({wait}); incr woken done"),
        );
        let source = format!(
            "signal s, t, gate
             let n = 100_000 and woken = ref 0
             let channel = Event.new_channel () and box = Mailbox.create () and hook = Hook.create ()
             let process tick = emit s; Mailbox.post box (); run Hook.fire hook (); let _ = run Event.poll (Event.send channel ()) in ()
             let () =
               emit gate;
               ({body}
                || (pause; for _ = 1 to n do run tick; pause done;
                    Printf.printf \"%d \" !woken;
                    emit gate; pause;
                    if {is_when} then emit gate;
                    (nothing || for _ = 1 to n do run tick done); pause;
                    if {is_when} then emit gate));
               print_int !woken",
            is_when = gate.contains("when"),
        );
        let output = run_with(&source, "");
        if output.stdout == "0 100000" {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

const FORGOTTEN: [&str; 11] = [
    "signal a in await a",
    "signal a, b in await a \\/ b",
    "signal a, b in await immediate a /\\ b",
    "signal a, b in do await a until b done",
    "signal a in do pause when a done",
    "signal a, b in control await b with a done",
    "run Event.sync (Event.receive (Event.new_channel ()))",
    "run Event.sync (Mailbox.take (Mailbox.create ()))",
    "run Event.select [Event.send (Event.new_channel ()) (); Mailbox.take (Mailbox.create ())]",
    "run Hook.next (Hook.create ())",
    "run Event.sync (Time.after infinity)",
];

#[test]
fn a_branch_that_nothing_can_wake_is_reclaimed() {
    check_all(&FORGOTTEN.map(|wait| (wait.to_string(), wait)), |wait| {
        let source = format!(
            "let rec process go i = if i = 1_500_000 then exit 7 else (({wait}) || (pause; run go (i + 1)))
             let () = run go 0"
        );
        let output = run_with(&source, "--max-memory 100M");
        if output.status == Some(7) {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

#[test]
fn a_reclaimed_branch_still_cleans_up_and_is_still_counted() {
    let source = "signal stop
        let cleaned = ref 0
        let () =
          do
            for _ = 1 to 1000 dopar
              run Process.protect (fun () -> incr cleaned) (process (signal a, b in await a \\/ b))
            done || (pause; Gc.full_major (); emit stop)
          until stop done;
          print_int !cleaned;
          for _ = 1 to 1000 dopar signal a, b in do await a until b done done || (pause; Gc.full_major ())";
    run_with(source, "")
        .exits(0)
        .prints("1000")
        .says("1000 branches wait");
}

#[test]
fn a_test_that_ends_while_it_waits_is_pointed_out() {
    let stuck = "let () = signal reply in await reply(l) in assert (l = [42])";
    let meant = format!("(* test: run --allow waiting *)\n{stuck}");
    let sandbox = Sandbox::with(&[
        ("tests/stuck.rml", stuck),
        ("tests/stuck.out", ""),
        ("tests/meant.rml", &meant),
        ("tests/meant.out", ""),
    ]);
    let report = sandbox.rml(["test"]).exits(0).stdout;
    assert!(
        report.starts_with("ok       meant\nok       stuck\n    note: the run has ended"),
        "{report}"
    );
    assert!(
        report.contains("tests/stuck.rml:1:26") && report.contains("1 ended while still waiting"),
        "{report}"
    );
    let report = sandbox
        .rml(["test", "--deny", "waiting", "--update"])
        .exits(1)
        .stdout;
    assert!(
        report.starts_with("ok       meant\nFAILED   stuck\n    error[waiting]"),
        "{report}"
    );
    assert_eq!(sandbox.read("tests/stuck.out"), "");
    sandbox
        .rml(["run", "tests/stuck.rml", "--deny-warnings"])
        .exits(0);
}
