//! The evaluator gives the expected results of the conformance cases, and native code gives the
//! evaluator's on generated programs.

use std::fs;

use rml::eval::{Ending, Horizon, Stuck};
use rml::project::Project;
use rml::sys::on_large_stack;
use rml::verify::generate::{Profile, generate};

use super::rml;
use crate::support::{Sandbox, check_all, files_in, repository, same_text};

#[test]
fn the_evaluator_passes_the_reactive_cases() {
    let folders = [
        "run",
        "order",
        "corrected",
        "structured",
        "channels",
        "time",
    ];
    assert_eq!(cases_out_of_reach(&folders), [""; 0]);
}

#[test]
fn the_evaluator_passes_the_ml_cases_that_are_within_its_reach() {
    let skipped = cases_out_of_reach(&["core", "modern"]);
    assert!(skipped.len() <= 25, "{skipped:#?}");
}

/// Fails if a case gives a wrong result. Lists those that are too long or need a missing native.
fn cases_out_of_reach(folders: &[&str]) -> Vec<String> {
    let files = folders
        .iter()
        .flat_map(|folder| files_in(&repository("tests/cases").join(folder), &["rml", "ml"]));
    // The evaluator takes no options.
    let files = files.filter(|file| !file.with_extension("args").exists());
    let mut cases: Vec<_> = files
        .map(|file| (file.file_name().unwrap().display().to_string(), file))
        .collect();
    // The cases of scale are about the costs of native code.
    cases.retain(|(name, _)| !name.starts_with("scale_"));
    assert!(cases.len() > 20);
    let skipped = std::sync::Mutex::new(Vec::new());
    check_all(&cases, |file| {
        let name = file.file_name().unwrap().to_str().unwrap();
        let project = Project::of_text(name, &rml::source::decode(&fs::read(file).unwrap()));
        let behaviour = match on_large_stack(|| {
            project
                .compile(rml::natives::signature)
                .unwrap()
                .evaluate(Horizon::default(), 1_000_000)
        }) {
            Err(
                stuck @ (Stuck::Native(..) | Stuck::OutOfFuel | Stuck::TooDeep | Stuck::TooLarge),
            ) => {
                skipped.lock().unwrap().push(format!("{name}: {stuck:?}"));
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
    skipped.into_inner().unwrap()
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
        let compared: u32 = output
            .stdout
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap_or(0);
        if output.status == Some(0) && compared >= 45 {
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
                .compile(rml::natives::signature)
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
