//! The evaluator gives the expected results of the conformance cases, and native code gives the
//! evaluator's on generated programs.

use std::fs;

use rml::internals::{Ending, Horizon, Profile, Project, Stuck, generate, on_large_stack};

use super::rml;
use crate::support::{Sandbox, cases_in, check_all, same_text};

/// The cases that the evaluator gives up on, each with the reason that it gives.
const OUT_OF_REACH: &[(&str, &str)] = &[
    ("core/exn_state_at_raise", "OutOfFuel"),
    ("core/float_flat_layouts", "needs marshal"),
    ("core/gc_inside_library_callbacks", "OutOfFuel"),
    ("core/gc_large_arrays", "OutOfFuel"),
    ("core/gc_old_to_young_pointers", "OutOfFuel"),
    ("core/gc_trees_and_sharing", "OutOfFuel"),
    ("core/lib_hashtbl_shadowing", "OutOfFuel"),
    ("core/program_dijkstra_heap", "OutOfFuel"),
    ("core/program_huffman", "OutOfFuel"),
    ("core/program_interpreter", "OutOfFuel"),
    ("core/program_red_black_tree", "OutOfFuel"),
    ("core/program_sudoku", "OutOfFuel"),
    ("core/program_union_find", "OutOfFuel"),
    ("core/stack_overflow_caught", "OutOfFuel"),
    ("core/tail_many_arguments", "OutOfFuel"),
    ("core/tail_self_and_mutual", "OutOfFuel"),
    ("core/tail_through_closures", "OutOfFuel"),
    ("modern/functor_map", "OutOfFuel"),
    ("modern/lazy_streams", "OutOfFuel"),
    ("modern/lib_seq", "OutOfFuel"),
    ("modern/match_with_exception", "OutOfFuel"),
    ("modern/operator_pipe_and_apply", "OutOfFuel"),
];

#[test]
fn the_evaluator_passes_the_reactive_cases() {
    let folders = [
        "run",
        "order",
        "corrected",
        "structured",
        "channels",
        "time",
        "clock",
        "tasks",
    ];
    assert_eq!(cases_out_of_reach(&folders), []);
}

#[test]
fn the_evaluator_passes_the_ml_cases_that_are_within_its_reach() {
    let skipped = cases_out_of_reach(&["core", "modern"]);
    let skipped: Vec<(&str, &str)> = skipped
        .iter()
        .map(|(name, why)| (&**name, &**why))
        .collect();
    assert_eq!(skipped, OUT_OF_REACH);
}

/// Fails if a case gives a wrong result. Lists those that are too long or need a missing native.
fn cases_out_of_reach(folders: &[&str]) -> Vec<(String, String)> {
    let mut cases: Vec<_> = folders.iter().flat_map(|folder| cases_in(folder)).collect();
    // The evaluator takes no options, and the cases of scale are about the costs of native code.
    cases.retain(|(name, file)| !file.with_extension("args").exists() && !name.contains("/scale_"));
    assert!(cases.len() > 20);
    let cases: Vec<_> = cases
        .into_iter()
        .map(|case| (case.0.clone(), case))
        .collect();
    let skipped = std::sync::Mutex::new(Vec::new());
    check_all(&cases, |(case, file)| {
        let name = file.file_name().unwrap().to_str().unwrap();
        let project = Project::of_text(name, &rml::internals::decode(&fs::read(file).unwrap()));
        let behaviour = match on_large_stack(|| {
            project
                .compile(rml::internals::native_signature)
                .unwrap()
                .evaluate(Horizon::default(), 1_000_000)
        }) {
            Err(
                stuck @ (Stuck::Native(..) | Stuck::OutOfFuel | Stuck::TooDeep | Stuck::TooLarge),
            ) => {
                let reason = match stuck {
                    Stuck::Native(native, ..) => format!("needs {native}"),
                    other => format!("{other:?}"),
                };
                skipped.lock().unwrap().push((case.clone(), reason));
                return Ok(());
            }
            other => other.map_err(|stuck| format!("{stuck:?}"))?,
        };
        let status = match behaviour.ending? {
            Ending::Exit(status) => status,
            Ending::Uncaught(_) => 2,
            _ => 0,
        };
        let expected = fs::read_to_string(file.with_extension("exit")).unwrap_or("0".into());
        same_text(expected.trim(), &status.to_string())?;
        let expected = fs::read(file.with_extension("out")).unwrap();
        same_text(
            &String::from_utf8_lossy(&expected),
            &String::from_utf8_lossy(&behaviour.output),
        )
    });
    let mut skipped = skipped.into_inner().unwrap();
    skipped.sort();
    skipped
}

#[test]
fn native_code_agrees_on_generated_programs() {
    let batches: Vec<(String, u64)> = (0..6)
        .map(|batch| (format!("seeds from {}", batch * 50), batch * 50))
        .collect();
    check_all(&batches, |from| {
        let output = Sandbox::new().rml([
            "selftest",
            "--one-mode",
            "--count",
            "50",
            "--from",
            &from.to_string(),
        ]);
        let expected = "50 programs compared, 0 skipped as too long, 0 differences\n";
        if output.status == Some(0) && output.stdout == expected {
            Ok(())
        } else {
            Err(output.transcript())
        }
    });
}

#[test]
fn a_program_of_ones_own_can_be_compared() {
    rml(
        "let () = loop print_int 1; pause end",
        "selftest main.rml -n 5",
    )
    .exits(0)
    .prints("native code agrees with the evaluator in all four modes\n");
}

#[test]
fn a_seed_always_gives_the_same_program() {
    let text = |seed| generate(seed, Profile::Full).to_string();
    assert_eq!(text(7), text(7));
    assert_ne!(text(7), text(8));
}

#[test]
fn a_failure_shrinks_to_a_small_program() {
    let fails = |text: &str| {
        text.contains(" dopar ")
            && Project::of_text("main.rml", text)
                .compile(rml::internals::native_signature)
                .is_ok()
    };
    let is_large = |text: &str| text.contains(" dopar ") && text.len() > 2500;
    let large = (0..)
        .map(|seed| generate(seed, Profile::Full))
        .find(|program| is_large(&program.to_string()));
    let small = on_large_stack(|| large.unwrap().shrink(fails)).to_string();
    assert!(fails(&small) && small.len() < 1000, "{small}");
}

#[test]
fn stress_collects_from_the_first_allocation() {
    let source = "let kept = ref []\nlet () = for i = 1 to 20 do kept := i :: !kept; pause done";
    let sandbox = Sandbox::with(&[("main.rml", source)]);
    let mut command = sandbox.command(["run", "main.rml", "--stats"]);
    let statistics = crate::support::execute(command.env("RML_GC_STRESS", "1"), "")
        .exits(0)
        .stderr;
    let line = statistics
        .lines()
        .find(|line| line.starts_with("collections"))
        .unwrap();
    let minor: u32 = line.split_whitespace().nth(1).unwrap().parse().unwrap();
    assert!(minor >= 10, "{line}");
}
