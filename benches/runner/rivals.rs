//! Channels and dense time, beside the tools that people use for them: SimPy and OCaml's threads.
//!
//! A rival that is not installed is left out. One that runs must print what rml prints.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::baseline::Trial;
use crate::measure::{Contender, once, row, seconds, table, times};
use crate::{Bench, Result};

/// A program, its argument and its output.
type Model = (&'static str, &'static str, &'static str);

const QUEUE: Model = ("mm1", "1000000", "8.961496");
const PING_PONG: Model = ("ping_pong", "500000", "1000000");

/// The number of timers in a run, and how many of them are pending at a time.
const TOTAL: u32 = 4_000_000;
const PENDING: [u32; 4] = [1_000, 10_000, 100_000, 1_000_000];

pub fn simulation(bench: &Bench) -> Result<()> {
    let python = || Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    let mut simpy = python();
    simpy.arg(rival("mm1.py"));
    let is_installed = once(python().args(["-c", "import simpy"])).is_ok();
    table(
        "An M/M/1 queue",
        &["customers", "rml, s", "SimPy, s", "speed-up"],
    );
    compare(bench, QUEUE, is_installed.then_some(simpy))
}

pub fn rendezvous(bench: &Bench) -> Result<()> {
    let folder = bench.scratch.path();
    std::fs::copy(rival("ping_pong.ml"), folder.join("threaded.ml"))
        .map_err(|error| error.to_string())?;
    let is_installed = once(Command::new("ocamlopt").arg("-version")).is_ok();
    if is_installed {
        let words = "-I +unix -I +threads unix.cmxa threads.cmxa threaded.ml -o threaded";
        once(
            Command::new("ocamlopt")
                .current_dir(folder)
                .args(words.split(' ')),
        )?;
    }
    table(
        "Ping-pong over two channels",
        &["round trips", "rml, s", "OCaml, s", "speed-up"],
    );
    compare(
        bench,
        PING_PONG,
        is_installed.then(|| Command::new(folder.join("threaded"))),
    )
}

/// The same number of timers each time, so that only the size of the heap differs.
pub fn timers(bench: &Bench) -> Result<()> {
    table(
        "Four million timers, some pending at a time",
        &["pending", "s", "ns each", "ns / log2 n", "peak, MB"],
    );
    for pending in PENDING {
        let run = bench.measure(
            &mut bench.rml_run("timers", &format!("{pending} {TOTAL}")),
            &format!("{TOTAL} 0"),
        )?;
        let each = run.seconds * 1e9 / f64::from(TOTAL);
        let figures = [each, each / f64::from(pending).log2(), run.megabytes()]
            .map(|figure| format!("{figure:.0}"));
        row(&[
            [pending.to_string(), seconds(run.seconds)].as_slice(),
            &figures,
        ]
        .concat());
    }
    Ok(())
}

/// What these sections run, for a comparison with a baseline.
pub fn trials() -> Vec<Trial> {
    let models = [("simulation", QUEUE), ("rendezvous", PING_PONG)];
    let models =
        models.map(|(name, (program, size, output))| Trial::run(&[name], program, size, output));
    let timers = PENDING.map(|pending| {
        Trial::run(
            &["timers"],
            "timers",
            &format!("{pending} {TOTAL}"),
            &format!("{TOTAL} 0"),
        )
    });
    models.into_iter().chain(timers).collect()
}

fn compare(bench: &Bench, (program, size, output): Model, rival: Option<Command>) -> Result<()> {
    let mut commands = vec![bench.rml_run(program, size)];
    if let Some(mut command) = rival {
        command.arg(size);
        commands.push(command);
    }
    let contender = |command| Contender {
        command,
        expected: Some(output),
    };
    let contenders = commands.into_iter().map(contender).collect();
    let runs = bench.all_in_turns(contenders)?;
    let ours = runs[0].seconds;
    let mut cells = vec![size.to_string(), seconds(ours)];
    cells.extend(match runs.get(1) {
        Some(theirs) => [seconds(theirs.seconds), times(theirs.seconds / ours)],
        None => ["not installed".to_string(), String::new()],
    });
    row(&cells);
    Ok(())
}

pub fn rival(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("benches/rivals")
        .join(file)
}
