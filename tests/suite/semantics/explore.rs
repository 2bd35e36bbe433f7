//! `rml explore`

use super::rml;
use crate::support::{Output, Sandbox, with_source};

fn explore(source: &str) -> Output {
    rml(source, "explore main.rml")
}

fn headline(output: &Output) -> &str {
    output.stdout.split(", ").next().unwrap()
}

/// Runs each of the replay commands of a report.
fn replays(source: &str, report: &Output) -> Vec<Output> {
    let commands = report
        .stdout
        .lines()
        .filter_map(|line| line.strip_prefix("   replay: rml "));
    commands.map(|words| rml(source, words)).collect()
}

fn philosophers(is_repaired: bool, meals: &str) -> String {
    let third = if is_repaired {
        "run dine f0 f2"
    } else {
        "run dine f2 f0"
    };
    format!(
        "let fork () = let f = Mailbox.create () in Mailbox.post f (); f
         let f0 = fork () and f1 = fork () and f2 = fork ()
         let process grab f = run Event.sync (Mailbox.take f); (nothing || nothing)
         let process meal first second = run grab first; run grab second; Mailbox.post first (); Mailbox.post second ()
         let process dine first second = {meals}
         let () = run dine f0 f1 || run dine f1 f2 || {third}"
    )
}

#[test]
fn three_philosophers_deadlock_and_their_repair_does_not() {
    for meals in [
        "run meal first second",
        "loop run meal first second; pause end",
    ] {
        let source = philosophers(false, meals);
        let report = explore(&source).exits(1);
        assert!(
            report
                .stdout
                .contains("1. deadlock\n   3 branches wait at main.rml:3:"),
            "{}",
            report.stdout
        );
        replays(&source, &report)
            .remove(0)
            .exits(1)
            .says("deadlock");
        let repaired = explore(&philosophers(true, meals)).exits(0);
        assert_eq!(
            headline(&repaired),
            "every schedule gives one outcome (exact"
        );
        assert!(!repaired.stdout.contains("deadlock"));
    }
}

#[test]
fn a_report_lists_each_kind_of_outcome() {
    let files = [(
        "main.rml",
        "\
let x = ref 0
signal s
let () = x := 1 || x := 2 || x := 3 || x := 4
let () =
  assert (!x <> 1);
  if !x = 2 then failwith \"two\";
  if !x = 3 then await s;
  print_int !x
",
    )];
    insta::assert_snapshot!(with_source(
        &files,
        &Sandbox::with(&files).rml(["explore", "main.rml"]).exits(1)
    ));
}

#[test]
fn each_output_has_a_schedule_that_replays_it() {
    let source = "let () = for i = 1 to 3 dopar pause; print_int i done";
    let mut outputs: Vec<String> = replays(source, &explore(source).exits(1))
        .into_iter()
        .map(|run| run.exits(0).stdout)
        .collect();
    outputs.sort();
    assert_eq!(outputs, ["123", "132", "213", "231", "312", "321"]);
}

#[test]
fn enabled_choices_are_tried() {
    let source = "let () = let n = run Event.select [Event.never; Event.always 1; Event.always 2] in print_int n";
    assert_eq!(
        headline(&explore(source).exits(1)),
        "schedules differ: 2 outcomes (exact"
    );
}

#[test]
fn a_commutative_gather_has_one_outcome_and_another_has_two() {
    let source = |gather| {
        format!(
            "signal s default 1 gather {gather}\nlet () = emit s 2 || emit s 5 || await s(n) in print_int n"
        )
    };
    explore(&source("( * )")).exits(0);
    explore(&source("(-)")).exits(1);
}

#[test]
fn programs_that_print_for_ever_are_decided() {
    let same =
        explore("let () = loop print_int 1; pause end || loop print_int 1; pause; pause end")
            .exits(0);
    assert_eq!(headline(&same), "every schedule gives one outcome (exact");
    let differing =
        explore("let () = loop print_int 1; pause end || loop print_int 2; pause end").exits(1);
    assert_eq!(
        headline(&differing),
        "schedules differ: over 24 outcomes (exact"
    );
}

#[test]
fn differing_outputs_are_reported_though_the_search_cannot_end() {
    let source = "let n = ref 0\nlet () = print_int 1 || print_int 2 || loop incr n; pause end";
    let report = rml(source, "explore main.rml --max-states 100").exits(1);
    assert_eq!(
        headline(&report),
        "schedules differ: 2 outcomes (incomplete"
    );
}

#[test]
fn an_instant_that_need_not_end_is_reported() {
    let report =
        explore("let stop = ref false\nlet () = while not !stop do () || () done || stop := true")
            .exits(1);
    assert!(
        report.stdout.contains("can stay in instant 0 for ever"),
        "{}",
        report.stdout
    );
}

#[test]
fn an_answer_says_what_bounds_it() {
    let source = "let n = ref 0\nlet process p = loop incr n; run Time.delay 1. end";
    let run = |options| rml(source, &format!("explore main.rml --main p {options}"));
    assert_eq!(
        headline(&run("--instants 5").exits(0)),
        "every schedule gives one outcome (up to 5 instants"
    );
    assert_eq!(
        headline(&run("--until-time 2.5").exits(0)),
        "every schedule gives one outcome (up to time 2.5"
    );
    assert_eq!(
        headline(&run("--max-states 30").exits(2).says("--max-states")),
        "no run has ended (incomplete"
    );
}

#[test]
fn a_missing_native_is_named() {
    explore("let () = ignore (open_in \"data\")")
        .exits(2)
        .says("lacks the native `channel_open_in`");
    explore("let () = () || () || ignore (open_in \"data\")")
        .exits(2)
        .says("lacks the native");
}

#[test]
fn bad_requests_are_refused() {
    rml("let p = 1", "explore main.rml --main p")
        .exits(1)
        .says("not a process");
    rml("let p = 1", "explore main.rml --schedule 1,x").exits(64);
    explore("let rec down n = 1 + down (n + 1)\nlet _ = down 0")
        .exits(2)
        .says("too deep");
}

const TABLE: &str = "
let process dine a b =
  run Event.sync (Mailbox.take a); (nothing || nothing); run Event.sync (Mailbox.take b);
  Mailbox.post a (); Mailbox.post b ()
let () =
  let n = int_of_string Sys.argv.(1) in
  let fork = Array.init n (fun _ -> let f = Mailbox.create () in Mailbox.post f (); f) in
  for i = 0 to n - 1 dopar
    let j = (i + 1) mod n in
    if Sys.argv.(2) = \"careful\" then run dine fork.(min i j) fork.(max i j) else run dine fork.(i) fork.(j)
  done";

#[test]
fn twelve_philosophers_deadlock_and_nine_careful_ones_do_not() {
    let report = rml(TABLE, "explore main.rml -- 12 careless")
        .exits(1)
        .says("stopped early");
    assert!(
        report.stdout.contains("1. deadlock\n   12 branches wait"),
        "{}",
        report.stdout
    );
    replays(TABLE, &report).remove(0).exits(1).says("deadlock");
    let report = rml(TABLE, "explore main.rml -- 9 careful").exits(0);
    assert_eq!(headline(&report), "every schedule gives one outcome (exact");
}

#[test]
fn branches_that_share_nothing_are_run_in_one_order() {
    let source = "let () = for _ = 1 to 40 dopar let x = ref 0 in (x := 1 || x := 2); x := 0 done";
    let report = rml(source, "explore main.rml --max-states 2000").exits(0);
    assert_eq!(headline(&report), "every schedule gives one outcome (exact");
}

#[test]
fn only_a_native_that_is_used_is_missed() {
    let report = explore("let () = print_string (Filename.basename \"a/b\")").exits(0);
    assert!(report.stdout.contains("output: \"b\""), "{}", report.stdout);
    explore("let () = print_string (Filename.get_temp_dir_name ())")
        .exits(2)
        .says("lacks the native");
}
