//! Abortion composes with everything: seeded random nestings, each way for a run to end, and memory.

use std::io::{BufRead, BufReader};
use std::process::Command;

use rml::{Builder, Machine};

use crate::support::{Output, Sandbox, check_all, execute, finish, run_source, start};

const NESTINGS: &str = include_str!("nestings.rml");

/// One round for each input.
const ROUNDS: &str = "
signal go default 0 gather max
signal totals default (0, 0, 0) gather (fun x _ -> x)
let () = loop await go(seed) in run round seed; emit totals (!cleanups, !sent, !serial) end";

/// Rounds without end, until the way out that the arguments name.
const ENDINGS: &str = r#"
let seed = int_of_string Sys.argv.(2)
let () =
  last_step := 50 + 37 * seed;
  last_action := (fun () ->
    match Sys.argv.(1) with
    | "exit" -> exit 7
    | "raise" -> Process.spawn (process (failwith "uncaught"))
    | _ -> print_endline "running");
  at_exit (fun () -> check_regions (); Printf.printf "%d\n" !cleanups)
let () = for n = 0 to max_int do run round (1000 * seed + n) done"#;

#[test]
fn random_nestings_keep_every_rule_and_leave_nothing_behind() {
    check_rounds(Machine::builder(), 1..=300);
}

#[test]
fn so_they_do_in_any_order_of_branches() {
    check_rounds(Machine::builder().shuffle(1), 301..=500);
}

fn check_rounds(builder: Builder, seeds: std::ops::RangeInclusive<i64>) {
    let mut machine = builder
        .capture_output()
        .compile(&format!("{NESTINGS}{ROUNDS}"))
        .unwrap();
    machine.run().unwrap();
    let idle = machine.usage();
    for seed in seeds {
        machine.emit("go", seed).unwrap();
        machine
            .run()
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert_eq!(machine.take_output(), "", "seed {seed}");
        assert_eq!(
            (machine.usage().nodes, machine.usage().timers),
            (idle.nodes, 0),
            "seed {seed}"
        );
    }
    let (cleanups, exchanges, messages): (i64, i64, i64) = machine.get("totals").unwrap().unwrap();
    assert!(
        cleanups.min(exchanges).min(messages) > 300,
        "{cleanups} {exchanges} {messages}"
    );
}

#[test]
fn so_they_do_under_collector_stress_and_unoptimised() {
    let source = format!(
        "{NESTINGS}let () = for seed = 1 to 15 do run round seed done; print_int !cleanups"
    );
    let sandbox = Sandbox::with(&[("main.rml", &source)]);
    let plain = sandbox.rml(["main.rml"]).exits(0).stdout;
    assert!(
        plain.parse::<u32>().is_ok_and(|cleanups| cleanups > 100),
        "{plain}"
    );
    for switch in ["RML_GC_STRESS", "RML_NO_OPTIMISE"] {
        execute(sandbox.command(["main.rml"]).env(switch, "1"), "").prints(&plain);
    }
}

#[test]
fn cleanups_run_once_on_exit() {
    check_endings(7, |sandbox, seed| {
        sandbox.rml(["main.rml", "--", "exit", &seed.to_string()])
    });
}

#[test]
fn cleanups_run_once_on_an_uncaught_exception() {
    check_endings(2, |sandbox, seed| {
        sandbox.rml(["main.rml", "--", "raise", &seed.to_string()])
    });
}

#[test]
fn cleanups_run_once_at_the_limit_of_instants() {
    check_endings(0, |sandbox, seed| {
        sandbox.rml([
            "main.rml",
            "-n",
            &(5 + 3 * seed).to_string(),
            "--",
            "limit",
            &seed.to_string(),
        ])
    });
}

#[test]
#[cfg_attr(windows, ignore = "it needs a Unix shell")]
fn cleanups_run_once_on_ctrl_c() {
    check_endings(130, |sandbox, seed| {
        let mut child = start(&mut sandbox.command(["main.rml", "--", "wait", &seed.to_string()]));
        let mut line = String::new();
        BufReader::with_capacity(1, child.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        assert_eq!(line, "running\n");
        let press = Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status();
        assert!(press.unwrap().success());
        finish(child)
    });
}

/// Each run must end with this status, having checked its clean-ups and found some.
fn check_endings(status: i32, run: impl Fn(&Sandbox, u32) -> Output + Sync) {
    let sandbox = Sandbox::with(&[("main.rml", &format!("{NESTINGS}{ENDINGS}"))]);
    let seeds: Vec<(String, u32)> = (1..=4).map(|seed| (format!("seed {seed}"), seed)).collect();
    check_all(&seeds, |&seed| {
        let output = run(&sandbox, seed);
        let cleanups = output
            .stdout
            .trim_start_matches("running\n")
            .trim()
            .parse::<u64>();
        // A last clean-up that raises is reported, like any uncaught exception.
        let threw =
            output.status == Some(2) && output.stderr.contains("uncaught exception Main.Thrown");
        let is_right =
            (threw || output.status == Some(status)) && cleanups.is_ok_and(|count| count > 0);
        if is_right {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

#[test]
fn memory_stays_flat_over_a_million_aborted_waits() {
    let mut machine = Machine::compile(include_str!("aborted_waits.rml")).unwrap();
    let mut abort = |count: i64| {
        machine.emit("go", count).unwrap();
        machine.run().unwrap();
        (
            machine.get::<i64>("live").unwrap().unwrap(),
            machine.usage(),
        )
    };
    let ((few_words, few), (many_words, many)) = (abort(60_000), abort(1_020_000));
    assert_eq!((many.nodes, many.timers), (few.nodes, 0));
    assert!(
        few_words > 0 && many_words <= few_words + 100,
        "{few_words} words, then {many_words}"
    );
    assert!(
        many.peak_heap < few.peak_heap + (4 << 20),
        "{few:?}, then {many:?}"
    );
    assert_eq!(machine.clock(), 0.0);
}

/// How many nodes there are after the first instant.
fn nodes_left(source: &str) -> usize {
    let mut machine = Machine::compile(source).unwrap();
    machine.react().unwrap();
    machine.usage().nodes
}

#[test]
fn branches_aborted_before_their_turn_do_not_pile_up_within_an_instant() {
    let source = "
        signal s
        let () =
          for _ = 1 to 20_000 do
            run Process.race [process pause; process (do halt when s done); process (); process ()];
            try pause || raise Exit || await s with Exit -> ()
          done;
          halt";
    let nodes = nodes_left(source);
    assert!(nodes < 500, "{nodes} nodes");
}

const STRANDING: &str = "
let rec process strand n =
  if n = 0 then Gc.full_major ()
  else signal s, t in await s || await immediate t || run strand (n - 1)
";

#[test]
fn the_waiters_of_dead_signals_are_freed_and_still_counted() {
    let source = format!("{STRANDING} let () = run strand 5000");
    let nodes = nodes_left(&source);
    assert!(nodes < 10, "{nodes} nodes");
    run_source(&source)
        .says("10000 branches wait")
        .says("await immediate t (5000 branches)");
}
