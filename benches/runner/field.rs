//! rml beside the fastest tools for the same models, and beside their floors in plain Rust.
//!
//! A rival that cannot be built is left out with a notice. One that runs must succeed.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::builds::Recipe;
use crate::measure::{Contender, megabytes, notice, row, seconds, table, times};
use crate::workloads::{Workload, chosen};
use crate::{Bench, Result, run_with};

/// The word on the command line that asks for the reactive workloads beside their floors.
pub const FLOORS: &str = "floors";

/// The reactive programs that have a floor.
const WITH_FLOOR: [&str; 6] = [
    "controllers",
    "fredkin",
    "network",
    "ring",
    "sieve",
    "tickers",
];
const FLOOR: Recipe = Recipe::Cargo("floor");

struct Rival {
    group: &'static str,
    name: &'static str,
    recipe: Recipe,
    /// What comes before the name of the model.
    mode: Option<&'static str>,
    /// Whether it computes exactly what rml does.
    is_exact: bool,
    /// The start of the title of a workload that it cannot run.
    cannot_run: Option<&'static str>,
}

const RIVALS: [Rival; 6] = [
    // It has its own order of agents.
    Rival {
        is_exact: false,
        ..Rival::new("agents", "krABMaga", Recipe::Cargo("krabmaga"))
    },
    Rival::new("messages", "tokio", Recipe::Cargo("tokio")),
    Rival::new("messages", "Go", Recipe::Go),
    Rival {
        mode: Some("method"),
        ..Rival::new("events", "SystemC methods", Recipe::SystemC)
    },
    // Each thread has a stack and a guard page, and a million are more than Linux maps.
    Rival {
        mode: Some("thread"),
        cannot_run: Some("phold_mailbox 1000000 "),
        ..Rival::new("events", "SystemC threads", Recipe::SystemC)
    },
    Rival::new("events", "NeXosim", Recipe::Cargo("nexosim")),
];

/// Gives the failures.
pub fn run(bench: &Bench, workloads: &[Workload]) -> Vec<String> {
    let mut errors = Vec::new();
    let modelled = chosen(bench, workloads, &["agents", "messages", "events"]);
    for group in modelled.chunk_by(|a, b| a.group == b.group) {
        errors.extend(against_rivals(bench, group));
    }
    errors.extend(against_baseline(
        bench,
        &chosen(bench, workloads, &["rendezvous"]),
    ));
    let is_chosen =
        |w: &&Workload| WITH_FLOOR.contains(&w.program) && bench.wants(&[FLOORS, w.program]);
    errors.extend(against_floors(
        bench,
        &workloads.iter().filter(is_chosen).collect::<Vec<_>>(),
    ));
    errors
}

fn against_rivals(bench: &Bench, group: &[&Workload]) -> Vec<String> {
    let rivals: Vec<(&Rival, PathBuf)> = RIVALS
        .iter()
        .filter(|rival| rival.group == group[0].group)
        .filter_map(|rival| Some((rival, built(rival.name, rival.recipe)?)))
        .collect();
    let floor = built("the floor", FLOOR);
    let mut columns = ["workload", "rml, s", "rml, MB"].map(String::from).to_vec();
    columns.extend(rivals.iter().map(|(rival, _)| format!("{}, s", rival.name)));
    if !rivals.is_empty() {
        columns.extend(["fastest rival", "its MB", "speed-up"].map(String::from));
    }
    columns.extend(floor.iter().map(|_| "floor, s".to_string()));
    let columns: Vec<&str> = columns.iter().map(String::as_str).collect();
    table(&format!("Rivals: {}", group[0].group), &columns);
    let rows = group
        .iter()
        .map(|workload| race(bench, workload, &rivals, floor.as_deref()));
    rows.filter_map(Result::err).collect()
}

/// Prints a row of `against_rivals`.
fn race(
    bench: &Bench,
    workload: &Workload,
    rivals: &[(&Rival, PathBuf)],
    floor: Option<&Path>,
) -> Result<()> {
    let entered: Vec<_> = rivals
        .iter()
        .filter(|(rival, _)| rival.can_run(workload))
        .collect();
    let mut contenders = vec![workload.ours(bench)];
    contenders.extend(
        entered
            .iter()
            .map(|(rival, path)| rival.contender(path, workload)),
    );
    contenders.extend(floor.map(|floor| model(floor, None, workload)));
    let runs = bench.all_in_turns(contenders)?;
    let ours = &runs[0];
    let theirs: Vec<_> = entered
        .iter()
        .map(|(rival, _)| rival.name)
        .zip(&runs[1..])
        .collect();
    let mut cells = vec![workload.title(), seconds(ours.seconds), megabytes(ours)];
    cells.extend(rivals.iter().map(|(rival, _)| {
        let run = theirs.iter().find(|(name, _)| *name == rival.name);
        run.map_or("cannot run".to_string(), |(_, run)| seconds(run.seconds))
    }));
    if !rivals.is_empty() {
        let fastest = theirs
            .iter()
            .min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        cells.extend(fastest.map_or_else(Default::default, |(name, run)| {
            [
                name.to_string(),
                megabytes(run),
                times(run.seconds / ours.seconds),
            ]
        }));
    }
    cells.extend(
        runs.get(1 + entered.len())
            .map(|floor| seconds(floor.seconds)),
    );
    row(&cells);
    Ok(())
}

/// The models of `messages` on channels, beside an earlier rml.
fn against_baseline(bench: &Bench, group: &[&Workload]) -> Vec<String> {
    if group.is_empty() {
        return Vec::new();
    }
    let mut columns = vec!["workload", "rml, s", "rml, MB"];
    match bench.baseline {
        Some(_) => columns.extend(["baseline, s", "baseline, MB", "speed-up"]),
        None => notice("the baseline is left out, since RML_BASELINE is not set"),
    }
    table("Rivals: rendezvous", &columns);
    let rows = group.iter().map(|workload| {
        let old = bench
            .baseline
            .as_ref()
            .map(|rml| run_with(rml, workload.program, workload.args));
        let old = old.map(|command| workload.contender(command));
        duel(bench, workload, old, |ours, theirs| theirs / ours)
    });
    rows.filter_map(Result::err).collect()
}

fn against_floors(bench: &Bench, group: &[&Workload]) -> Vec<String> {
    if group.is_empty() {
        return Vec::new();
    }
    let Some(floor) = built("the floor", FLOOR) else {
        return Vec::new();
    };
    table(
        "Reactive workloads beside plain Rust",
        &[
            "workload",
            "rml, s",
            "rml, MB",
            "floor, s",
            "floor, MB",
            "rml ÷ it",
        ],
    );
    let rows = group.iter().map(|workload| {
        duel(
            bench,
            workload,
            Some(model(&floor, None, workload)),
            |ours, theirs| ours / theirs,
        )
    });
    rows.filter_map(Result::err).collect()
}

/// Prints a row for rml and at most one other, with a `ratio` of their times.
fn duel(
    bench: &Bench,
    workload: &Workload,
    other: Option<Contender>,
    ratio: fn(f64, f64) -> f64,
) -> Result<()> {
    let runs = bench.all_in_turns([workload.ours(bench)].into_iter().chain(other).collect())?;
    let mut cells = vec![workload.title()];
    cells.extend(
        runs.iter()
            .flat_map(|run| [seconds(run.seconds), megabytes(run)]),
    );
    cells.extend(
        runs.get(1)
            .map(|theirs| times(ratio(runs[0].seconds, theirs.seconds))),
    );
    row(&cells);
    Ok(())
}

fn built(name: &str, recipe: Recipe) -> Option<PathBuf> {
    let tell = |why: &String| notice(&format!("{name} is left out: {why}"));
    recipe.executable().inspect_err(tell).ok()
}

/// An executable of `benches/rivals` on the model of a workload, on one thread.
fn model(executable: &Path, mode: Option<&str>, workload: &Workload) -> Contender {
    let mut command = Command::new(executable);
    command
        .args(mode)
        .args(workload.program.split('_').next())
        .args(workload.args.split_whitespace())
        .env("GOMAXPROCS", "1")
        .env("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1");
    workload.contender(command)
}

impl Rival {
    const fn new(group: &'static str, name: &'static str, recipe: Recipe) -> Rival {
        Rival {
            group,
            name,
            recipe,
            mode: None,
            is_exact: true,
            cannot_run: None,
        }
    }

    fn can_run(&self, workload: &Workload) -> bool {
        !self
            .cannot_run
            .is_some_and(|title| workload.title().starts_with(title))
    }

    fn contender(&self, executable: &Path, workload: &Workload) -> Contender {
        let mut contender = model(executable, self.mode, workload);
        contender.expected = contender.expected.filter(|_| self.is_exact);
        contender
    }
}
