//! `rml equiv`, with results of the papers on SL, Concurrent ML and the timed pi-calculus.

use super::rml;
use crate::support::{Output, Sandbox, check_all};

const PRELUDE: &str = "signal a, b, c\nsignal v default 0 gather (+)\n";

fn source(p: &str, q: &str) -> String {
    format!("{PRELUDE}let process p = {p}\nlet process q = {q}\n")
}

fn equiv(p: &str, q: &str, options: &str) -> Output {
    rml(
        &source(p, q),
        format!("equiv main.rml p q {options}").trim_end(),
    )
}

#[track_caller]
fn alike(p: &str, q: &str) {
    let output = equiv(p, q, "").exits(0);
    assert!(
        output.stdout.starts_with("p and q behave alike (exact"),
        "{}",
        output.stdout
    );
}

/// They differ on this shortest input, and native runs on it differ too.
#[track_caller]
fn differ_on(p: &str, q: &str, input: &str) {
    let replayed =
        |name| format!("let process {name}_ends = let _ = run {name} in print_string \"end\"\n");
    let sandbox = Sandbox::with(&[(
        "main.rml",
        &(source(p, q) + &replayed("p") + &replayed("q")),
    )]);
    sandbox
        .rml("equiv main.rml p q -o in.txt".split(' '))
        .exits(1);
    assert_eq!(sandbox.read("in.txt"), input);
    let replay = |name| {
        let watching = format!("run main.rml -s {name} --input in.txt --watch a,b,c,v");
        let output = sandbox.rml(watching.split(' '));
        assert!(!output.stderr.contains("error:"), "{}", output.stderr);
        (output.stdout, output.status)
    };
    assert_ne!(replay("p_ends"), replay("q_ends"));
}

#[test]
fn derived_forms_are_what_they_abbreviate() {
    alike("await immediate a; emit b", "do () when a done; emit b");
    alike("await a; emit b", "await immediate a; pause; emit b");
    alike("pause; emit b", "signal s in present s then () else emit b");
    alike(
        "loop emit a; pause end",
        "let rec process again = emit a; pause; run again in run again",
    );
    alike("emit a || (await b; emit c)", "(await b; emit c) || emit a");
    alike("present a then emit a else ()", "present a then () else ()");
}

#[test]
fn the_programs_of_remark_27_differ() {
    // In SL a `present` waits for its signal, and `ite` tests the instant that has just ended.
    differ_on(
        "Process.spawn (process (present a then () else if pre b then emit c))",
        "Process.spawn (process (present b then () else ()))",
        "b\n\n",
    );
}

#[test]
fn each_kind_of_observation_counts() {
    differ_on("await a; emit b", "await immediate a; emit b", "a\n");
    differ_on(
        "await immediate a; emit v 1; halt",
        "await immediate a; emit v 2; halt",
        "a\n",
    );
    differ_on(
        "pause; print_string \"x\"",
        "pause; print_string \"y\"",
        "\n\n",
    );
    differ_on("pause; pause", "pause; pause; pause", "\n\n\n");
    differ_on("await a /\\ b; await c; exit 3", "halt", "a; b\nc\n\n");
    differ_on(
        "run Process.protect (fun () -> print_int 1) (process halt)",
        "halt",
        "\n",
    );
    equiv("1", "2", "").exits(1);
    equiv("raise Exit", "raise Not_found", "").exits(1);
    alike(
        "print_string \"x\"; print_string \"y\"",
        "print_string \"xy\"",
    );
}

#[test]
fn a_late_difference_is_found_in_an_infinite_process() {
    let count = |limit| {
        format!(
            "let n = ref 0 in loop await immediate a; incr n; if !n = {limit} then emit b; pause end"
        )
    };
    differ_on(&count(40), &count(41), &"a\n".repeat(40));
}

#[test]
fn inputs_can_be_named() {
    let (p, q) = ("await a; emit c", "await a \\/ b; emit c");
    equiv(p, q, "").exits(1);
    equiv(p, q, "--inputs a").exits(0);
    equiv(p, q, "--inputs aa")
        .exits(64)
        .says("not a top-level signal");
    equiv(p, q, "--inputs v").exits(0);
}

#[test]
fn an_answer_says_what_bounds_it() {
    let count = |step| format!("let n = ref 0 in loop n := !n + {step}; pause end");
    let cut = equiv(&count(1), &count(2), "--instants 20").exits(0).stdout;
    assert!(
        cut.starts_with("p and q behave alike (up to 20 instants"),
        "{cut}"
    );
    let stopped = equiv(&count(1), &count(2), "--max-states 50")
        .exits(2)
        .stdout;
    assert!(stopped.starts_with("undecided"), "{stopped}");
}

#[test]
fn timeouts_of_3_and_5_are_alike_before_time_3() {
    let timeout = |limit| {
        format!(
            "let r = run Time.within {limit} (process (await immediate a)) in if r = None then emit c else emit b"
        )
    };
    let before = equiv(&timeout("3."), &timeout("5."), "--until-time 2.9")
        .exits(0)
        .stdout;
    assert!(before.contains("up to time 2.9"), "{before}");
    equiv(&timeout("3."), &timeout("5."), "--until-time 3").exits(1);
    differ_on(&timeout("3."), &timeout("5."), "\n+3\n");
    alike(&timeout("3."), &timeout("(1. +. 2.)"));
}

#[test]
fn inputs_also_come_between_timers() {
    differ_on(
        "run Time.delay 2. || (await immediate a; if Time.now () > 0. && Time.now () < 2. then emit b)",
        "run Time.delay 2. || await immediate a",
        "\n+1\na\n",
    );
}

const EVENTS: &str = "open Event
signal left, right, go
let k : int channel = new_channel ()
let j : int channel = new_channel ()
let x = receive k and y = wrap (receive j) succ and z = wrap (send k 7) (fun () -> 9)
let double n = 2 * n
let silent e = wrap_run (always e) sync
let process partners =
  loop await immediate left; run sync (send k 1); pause end
  || loop await immediate right; run sync (send j 2); pause end
";

const CONTEXTS: [&str; 5] = [
    "run sync e",
    "run select [e; wrap (receive j) (fun _ -> 50)]",
    "run sync (wrap e (fun n -> print_int n; n))",
    "await go; let r = run poll e in (match r with Some n -> n | None -> -1)",
    "loop (let n = run sync e in print_int n); pause end || loop await go; let n = run sync x in print_int (- n) end",
];

/// The status of `rml equiv` on two events in a context.
fn compare_events(context: &str, first: &str, second: &str) -> Output {
    let process = |name, event| {
        format!(
            "let process {name} = let e = {event} in Process.spawn partners; pause; {context}\n"
        )
    };
    let source = [EVENTS, &process("p", first), &process("q", second)].concat();
    rml(&source, "equiv main.rml p q")
}

#[test]
fn the_laws_of_events_hold_in_each_context() {
    let laws = [
        ("choose [x; y]", "choose [y; x]"),
        ("choose [x; choose [y; z]]", "choose [choose [x; y]; z]"),
        ("choose [x; never]", "x"),
        ("choose [y; y]", "y"),
        ("wrap never double", "never"),
        ("wrap x (fun n -> n)", "x"),
        (
            "wrap (wrap x succ) double",
            "wrap x (fun n -> double (succ n))",
        ),
        (
            "wrap (choose [x; y]) double",
            "choose [wrap x double; wrap y double]",
        ),
    ];
    let cases = laws
        .iter()
        .flat_map(|law| CONTEXTS.map(|context| (format!("{law:?} in {context}"), (*law, context))));
    check_all(&cases.collect::<Vec<_>>(), |((first, second), context)| {
        let output = compare_events(context, first, second);
        // `rml run` prefers the first of two enabled events, and so tells their orders apart.
        let extent = if *second == "choose [y; x]" {
            "if any enabled event may be chosen"
        } else {
            "exact"
        };
        if output.stdout.contains(&format!("alike ({extent}")) {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
    CONTEXTS
        .iter()
        .for_each(|context| _ = compare_events(context, "choose [x; y]", "x").exits(1));
}

#[test]
fn a_silent_step_to_never_shows_under_choose() {
    compare_events(CONTEXTS[0], "never", "silent never").exits(0);
    compare_events(CONTEXTS[1], "never", "silent never").exits(1);
}

#[test]
fn the_moment_of_a_choice_counts() {
    let pick = "run Event.select [Event.always 1; Event.always 2]";
    let early = format!("let n = {pick} in pause; print_string \"go\"; print_int n");
    let late = format!("pause; print_string \"go\"; let n = {pick} in print_int n");
    let output = equiv(&early, &late, "").exits(1);
    assert!(
        output
            .stdout
            .contains("commit to their choices at different points"),
        "{}",
        output.stdout
    );
    alike(&late, &format!("let _ = {pick} in {late}"));
}
