//! The searches claim no more than they checked: `rml equiv` against native runs, and `rml explore`
//! against itself without its reduction, both on generated programs.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;

use super::rml;
use crate::support::{Sandbox, check_all};

/// `RML_TEST_SEEDS` asks for more than the usual number.
fn seeds(usual: u64) -> Vec<(String, u64)> {
    let count = std::env::var("RML_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap());
    (0..count)
        .map(|seed| (format!("seed {seed}"), seed))
        .collect()
}

/// Expands a grammar, in whose rules each `$` is a smaller piece of the same kind.
fn expand(random: &mut Rng, leaves: &[&str], rules: &[&str], depth: u32) -> Vec<String> {
    if depth == 0 || random.u32(..5) == 0 {
        return vec![random.choice(leaves).unwrap().to_string()];
    }
    let mut words = vec!["(".to_string()];
    for (index, text) in random.choice(rules).unwrap().split('$').enumerate() {
        if index > 0 {
            words.extend(expand(random, leaves, rules, depth - 1));
        }
        words.push(text.to_string());
    }
    words.push(")".into());
    words
}

const ACTS: [&str; 12] = [
    "emit o",
    "emit o",
    "emit w 1",
    "emit w 2",
    "pause",
    "()",
    "await a",
    "await immediate b",
    "await a /\\ b",
    "run Time.delay 1.",
    "run Time.delay 0.5",
    "print_string \"x\"",
];
const FORMS: [&str; 14] = [
    "$; $",
    "$; $",
    "$ || $",
    "present a then $ else $",
    "do $ until b done",
    "do $ when a done",
    "loop $; pause end",
    "await v(n) in if n > 3 then $ else $",
    "await v(n) in if n * n = 49 then $ else $",
    "await f(l) in if List.hd l then $ else $",
    "await f(l) in if List.length l > 2 then $ else $",
    "let t = Time.now () in await a; if Time.now () -. t > 0.7 then $ else $",
    "await b; if Time.now () > 2.2 then $ else $",
    "if pre b then $ else $",
];
const LINES: [&str; 16] = [
    "",
    "",
    "a",
    "a",
    "b",
    "a; b",
    "v 7",
    "v -2; v 4",
    "v 100; a",
    "f true",
    "f false; b",
    "f true; f true; f false",
    "+0.1",
    "+0.35",
    "+1",
    "+3",
];

#[test]
fn no_native_run_tells_apart_what_is_exactly_alike() {
    let (exact, differing) = (AtomicUsize::new(0), AtomicUsize::new(0));
    check_all(&seeds(80), |seed| {
        let mut random = Rng::with_seed(*seed);
        let p = expand(&mut random, &ACTS, &FORMS, 3);
        let mut q = p.clone();
        let acts = (0..p.len()).filter(|index| ACTS.contains(&&*p[*index]));
        q[random.choice(acts.collect::<Vec<_>>()).unwrap()] = random.choice(ACTS).unwrap().into();
        let source = format!(
            "signal a, b, o\nsignal f : (bool, bool list) event\nsignal v default 0 gather (+)\nsignal w default 0 gather (+)\n\
             let process p = {}; halt\nlet process q = {}; halt\n",
            p.concat(),
            q.concat()
        );
        let sandbox = Sandbox::with(&[("main.rml", &source)]);
        let verdict = sandbox
            .rml("equiv main.rml p q --inputs a,b,v,f --max-states 3000 -o in.txt".split(' '));
        let are_told_apart = || {
            let run = |name| {
                sandbox
                    .rml(format!("run main.rml -s {name} --input in.txt --watch o,w").split(' '))
                    .exits(0)
                    .stdout
            };
            run("p") != run("q")
        };
        let fault = |what: &str| {
            Err(format!(
                "{what}\n{source}{}{}",
                sandbox.read("in.txt"),
                verdict.transcript()
            ))
        };
        if verdict.stdout.starts_with("p and q differ") {
            differing.fetch_add(1, Relaxed);
            return if are_told_apart() {
                Ok(())
            } else {
                fault("the input shows no difference")
            };
        }
        if verdict.stdout.contains("alike (exact") {
            exact.fetch_add(1, Relaxed);
            for _ in 0..6 {
                let lines = (0..25).map(|_| random.choice(LINES).unwrap().to_string() + "\n");
                sandbox.write("in.txt", lines.collect::<String>());
                if are_told_apart() {
                    return fault("a native run tells them apart");
                }
            }
        }
        Ok(())
    });
    assert!(exact.into_inner() >= 5 && differing.into_inner() >= 20);
}

const STEPS: [&str; 24] = [
    "x := 1",
    "x := !x * 2 + 1",
    "y := !x",
    "incr y",
    "cells.(0) <- !y",
    "cells.(1) <- 5",
    "print_int !x",
    "()",
    "pause",
    "emit s",
    "emit v !x",
    "await immediate s",
    "await v(n) in y := n",
    "Mailbox.post box !y",
    "let n = run Event.sync (Mailbox.take box) in x := n",
    "run Event.sync (Event.send channel !x)",
    "let n = run Event.select [Event.receive channel; Mailbox.take box] in y := n",
    "run Hook.fire hook ()",
    "run Hook.next hook",
    "Mailbox.post_after 1. box !x",
    "y := Mailbox.length box",
    "if !x = 1 then raise Exit",
    "Process.spawn (process (incr x))",
    "run Time.delay 1.",
];
const SHAPES: [&str; 13] = [
    "$ || $",
    "$ || $",
    "$ || $",
    "$ || $ || $",
    "$; $",
    "$; (nothing || nothing); $",
    "if !y > 0 then $ else $",
    "present s then $ else $",
    "do $ until s done",
    "run Task.group (proc g -> let t = Task.start g (process ($)) in $; if !y = 0 then run Task.cancel t)",
    "do $ when s done",
    "try $ with Exit -> $",
    "let x = ref !x in $",
];

#[test]
fn leaving_out_independent_orders_loses_no_outcome() {
    let (compared, reduced) = (AtomicUsize::new(0), AtomicUsize::new(0));
    check_all(&seeds(150), |seed| {
        let mut random = Rng::with_seed(*seed);
        let steps = STEPS.map(|step| format!("({step})"));
        let mut branch = || {
            expand(
                &mut random,
                &steps.each_ref().map(String::as_str),
                &SHAPES,
                2,
            )
            .concat()
        };
        let source = format!(
            "let x = ref 0 and y = ref 0 and cells = [|0; 0|]\nsignal s\nsignal v default 0 gather (-)\n\
             let box = Mailbox.create () and channel = Event.new_channel () and hook = Hook.create ()\n\
             let () = at_exit (fun () -> Printf.printf \" %d %d %d\" !x !y cells.(0))\nlet () = {} || {} || {}\n",
            branch(),
            branch(),
            branch()
        );
        let search = |options| {
            rml(
                &source,
                &format!("explore main.rml --max-states 10000{options}"),
            )
        };
        let (all, some) = (search(" --every-order"), search(""));
        if all.stderr.contains("error[") && !all.stderr.contains("[search-limit]") {
            return Err(source + &all.transcript());
        }
        let heading = all.stdout.lines().next().unwrap_or_default();
        if !heading.contains("(exact") || heading.contains("over") {
            return Ok(());
        }
        compared.fetch_add(1, Relaxed);
        reduced.fetch_add(usize::from(!some.stdout.starts_with(heading)), Relaxed);
        if outcomes(&all.stdout) == outcomes(&some.stdout) {
            Ok(())
        } else {
            Err(format!("{source}{}{}", all.stdout, some.transcript()))
        }
    });
    assert!(compared.into_inner() >= 100 && reduced.into_inner() >= 50);
}

/// How each ends, and its output.
fn outcomes(report: &str) -> BTreeSet<(&str, Option<&str>)> {
    let entries = report
        .split("\n\n")
        .skip(1)
        .filter_map(|entry| entry.split_once(". "));
    entries
        .map(|(_, entry)| {
            let output = entry.lines().find(|line| line.starts_with("   output"));
            (entry.split([',', '\n']).next().unwrap(), output)
        })
        .collect()
}

#[test]
fn inputs_that_carry_data_are_tried() {
    let source = "signal temp default 0 gather (+)
        signal switch default false gather (fun a _ -> a)
        signal heat
        let process low = loop await temp(t) in if t < 18 then emit heat end
        let process below = loop await temp(t) in if t <= 17 then emit heat end
        let process high = loop await temp(t) in if t > 25 then emit heat end
        let process odd = loop await temp(t) in if t < 18 or t * t = 1369 then emit heat end
        let process lamp = loop await switch(on) in if on then emit heat end";
    let heading = |words: &str| {
        rml(source, words)
            .stdout
            .lines()
            .next()
            .unwrap()
            .to_string()
    };
    assert_eq!(
        heading("equiv main.rml low high"),
        "low and high differ (exact)"
    );
    let alike = heading("equiv main.rml low below");
    assert!(
        alike.contains("alike (with `temp` among") && alike.contains("17, 18"),
        "{alike}"
    );
    assert!(heading("equiv main.rml low odd --values temp=0,37").contains("differ"));
    assert!(heading("automaton main.rml lamp").starts_with("// 2 states"));
}

#[test]
fn a_repeated_emission_is_not_passed_over_in_silence() {
    let source = "signal o let process once = emit o let process twice = emit o; emit o";
    let report = rml(source, "equiv main.rml once twice").exits(0).stdout;
    assert!(
        report.contains("alike (apart from how often `o` comes in an instant"),
        "{report}"
    );
}

#[test]
fn differences_in_time_are_found() {
    let source = "signal a, b, c, o
        let process quiet = halt
        let process slow = await a; let start = Time.now () in await a; if Time.now () -. start > 0.5 then emit o; halt
        let process watch is_loud =
          let started = ref 0 in
          signal expired default 0 gather (+) in
          let process timer s = await immediate s; incr started; run Time.delay 1.; if !started = 3 then emit expired 1 in
          run timer a || run timer b || run timer c
          || (for _ = 1 to 3 do await expired(1) in () done; if is_loud then emit o; halt)
        let process calm = run watch false
        let process loud = run watch true";
    for pair in ["quiet slow", "calm loud"] {
        let report = rml(source, &format!("equiv main.rml {pair} --inputs a,b,c"))
            .exits(1)
            .stdout;
        assert!(report.contains("emits o"), "{report}");
    }
}
