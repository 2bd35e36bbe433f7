//! `rml run`: its options, and each way in which a run can end.

use std::process::Child;

use crate::support::{Output, Sandbox, execute, finish, next_line, run_source, start, with_source};

fn run(source: &str, options: &str) -> Output {
    let args = ["run", "main.rml"]
        .into_iter()
        .chain(options.split_whitespace());
    Sandbox::with(&[("main.rml", source)]).rml(args)
}

macro_rules! snapshot_run {
    ($source:expr, $options:expr) => {
        insta::assert_snapshot!(with_source(
            &[("main.rml", $source)],
            &run($source, $options)
        ))
    };
}

const TICK: &str = "let process tick = loop print_string \".\"; pause end\n";

#[test]
fn the_main_process_follows_the_phrases_and_shares_their_instants() {
    let source = format!("{TICK}let () = print_string \"a\"; pause; print_string \"b\"");
    run(&source, "--main tick --instants 4").prints("ab...");
    run(&source, "-s tick -n 1").prints("a");
    run(&source, "-s tick -n 0").prints("");
}

#[test]
fn a_wrong_main_process_is_explained() {
    run(TICK, "--main tock")
        .exits(1)
        .says("did you mean `tick`?");
    snapshot_run!("let process count n = print_int n\n", "--main count");
}

#[test]
fn arguments_reach_the_program() {
    let source = "let () = print_string (String.concat \"|\" (Array.to_list Sys.argv))";
    run(source, "-- a --stats").prints("main.rml|a|--stats");
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    sandbox
        .rml(["main.rml", "a", "b c", "--", "-d"])
        .prints("main.rml|a|b c|-d");
    sandbox.rml(["-n", "1", "main.rml"]).prints("main.rml");
}

#[test]
fn a_program_may_come_on_standard_input() {
    let sandbox = Sandbox::with(&[("util.ml", "let x = 4")]);
    execute(
        &mut sandbox.command(["run", "-"]),
        "let () = print_int Util.x",
    )
    .prints("4");
    execute(&mut sandbox.command(["check", "-"]), "let x = y")
        .exits(1)
        .says("<stdin>:1:9");
}

#[cfg(unix)]
#[test]
fn an_argument_may_be_any_bytes() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let sandbox = Sandbox::with(&[("main.rml", "let () = print_string Sys.argv.(1)")]);
    let output = sandbox.rml([b"main.rml", &b"caf\xe9"[..]].map(OsStr::from_bytes));
    assert_eq!(output.exits(0).stdout_bytes, b"caf\xe9");
}

#[test]
fn a_seed_makes_random_numbers_repeatable() {
    let source = "let () = Random.self_init (); print_int (Random.bits ())";
    let draw = |options| run(source, options).exits(0).stdout;
    assert_eq!(draw("--seed 7"), draw("--seed 7"));
    assert_ne!(draw("--seed 7"), draw("--seed -7"));
}

#[test]
fn shuffling_changes_only_the_order() {
    let source = "let () = for i = 0 to 9 dopar print_int i done";
    let shuffled = run(source, "--shuffle 1").exits(0).stdout;
    run(source, "--shuffle 1").prints(&shuffled);
    assert_ne!(shuffled, "0123456789");
    let mut digits: Vec<char> = shuffled.chars().collect();
    digits.sort_unstable();
    assert_eq!(String::from_iter(digits), "0123456789");
}

#[test]
fn sampling_moves_the_clock() {
    let source = "let () = loop Printf.printf \"%.2f \" (Time.now ()); pause end";
    run(source, "--sampling 10ms --instants 3").prints("0.00 0.01 0.02 ");
}

#[test]
fn the_clock_can_end_a_run() {
    run(
        "let () = loop print_string \".\"; run Time.delay 1. end",
        "--until-time 2.5",
    )
    .prints("...");
}

#[test]
fn statistics_go_to_stderr() {
    let output = run(TICK, "-s tick -n 3 --stats").prints("...");
    let line = output
        .stderr
        .lines()
        .find(|line| line.starts_with("instants"));
    assert_eq!(
        line.and_then(|line| line.split_whitespace().nth(1)),
        Some("3")
    );
    output
        .says("steps")
        .says("branches")
        .says("collections")
        .says("compiling");
}

#[test]
fn bursts_of_branches_after_the_first_die_young() {
    let source = "
        let rec process tree n =
          if n < 2 then (pause; 1) else let a = run tree (n - 1) and b = run tree (n - 2) in a + b
        let promoted () = let _, words, _ = Gc.counters () in words
        let process main =
          let first = run tree 25 in
          pause;
          let before = promoted () in
          for _round = 1 to 8 do let leaves = run tree 25 in assert (leaves = first) done;
          Printf.printf \"%d %b\" first (promoted () -. before < before /. 4.)";
    run(source, "--main main").prints("121393 true");
}

#[test]
fn wrong_usage_has_its_own_status() {
    for options in [
        "--instants many",
        "--sampling 0",
        "--max-memory 1x",
        "--record a.bmp",
        "--fast",
    ] {
        assert_eq!(run("", options).exits(64).stdout, "");
    }
    Sandbox::new().rml(["chekc"]).exits(64).says("check");
    Sandbox::new().rml([""; 0]).exits(64).says("Usage");
}

#[test]
fn an_uncaught_exception_shows_its_value_and_place() {
    let source = "\
exception Jam of string * int
let process feed = print_string \"feeding\\n\"; pause; raise (Jam (\"tray\", 2))
let () = run feed
";
    snapshot_run!(source, "");
}

#[test]
fn an_exception_from_the_library_is_traced_to_the_users_code() {
    snapshot_run!(
        "let first l = 1 + List.hd l\nlet () = print_int (first [])\n",
        ""
    );
}

#[test]
fn run_time_errors_can_be_json() {
    let output = run("\nlet () = failwith \"no\"", "--message-format json").exits(2);
    let error: serde_json::Value = serde_json::from_str(&output.stderr).unwrap();
    assert_eq!(
        (&error["code"], &error["line"]),
        (&"uncaught-exception".into(), &2.into())
    );
}

#[test]
fn a_run_that_can_go_no_further_names_who_waits() {
    let source = "\
signal never
let process sleeper = await never
let () =
  for _i = 1 to 3 dopar run sleeper done
  || (print_string \"started\\n\"; await immediate never)
";
    snapshot_run!(source, "");
}

#[test]
fn deep_recursion_works_and_endless_recursion_raises() {
    let depth = "let rec depth n = if n = 0 then 0 else 1 + depth (n - 1)\n";
    run_source(&format!("{depth}let () = print_int (depth 1_000_000)")).prints("1000000");
    run_source(&format!("{depth}let () = print_int (depth (-1))"))
        .exits(2)
        .says("Stack_overflow");
}

#[test]
fn a_runaway_heap_is_stopped_at_its_place() {
    let source = "let all = ref [] let rec grow () = all := 0 :: !all; grow ()\nlet () = at_exit (fun () -> ignore (Sys.opaque_identity !all)); print_string \"kept\"; grow ()\n";
    let output = run(source, "--max-memory 50M")
        .exits(2)
        .says("memory-limit")
        .says("main.rml:1");
    assert_eq!(output.stdout, "kept");
    run("let big = Array.make 100_000_000 0", "--max-memory 50M")
        .exits(2)
        .says("Out_of_memory");
}

#[test]
fn an_endless_instant_is_stopped_at_its_place() {
    for spin in [
        "while true do () done",
        "let rec spin () = spin () in spin ()",
        "loop () end",
    ] {
        let source = format!("let () = pause;\n  {spin}");
        let options = "--instant-timeout 0.2 --allow reactivity";
        run(&source, options)
            .exits(2)
            .says("instant-timeout")
            .says("main.rml:2");
    }
}

/// Starts a program and waits for its first line.
fn started(sandbox: &Sandbox) -> Child {
    let mut child = start(&mut sandbox.command(["main.rml"]));
    next_line(&mut child);
    child
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::with(&[("main.rml", "let () = loop print_endline \"y\"; pause end")]);
    let mut child = started(&sandbox);
    drop(child.stdout.take());
    assert_eq!(finish(child).exits(0).stderr, "");
}
