//! Two rml binaries side by side, to tell whether a change has made anything slower.
//!
//! They take turns on each workload, and swap who goes first, so that a slow spell of the machine
//! falls on both. Each run must print what is expected, so the two also agree with each other.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::measure::{Measure, fastest, geometric_mean, once, row, table};
use crate::workloads::Workload;
use crate::{Bench, Result, checking, rivals, scaling, source};

/// The word on the command line that asks for this comparison.
pub const NAME: &str = "baseline";

/// One command line, to give to both binaries.
pub struct Trial {
    title: String,
    /// The names by which the command line can ask for it.
    names: Vec<&'static str>,
    args: Vec<OsString>,
    output: String,
    /// Whether the program prints a time of its own after `output`.
    prints_time: bool,
    /// Runs for each repeat: more than one for a run too short to be timed once.
    rounds: u32,
}

/// Prints the table, and gives the failures. With one there is no mean.
pub fn run(bench: &Bench, workloads: &[Workload]) -> Vec<String> {
    let Some(baseline) = &bench.baseline else {
        return vec![format!(
            "`{NAME}` needs RML_BASELINE, the path of the rml to compare with"
        )];
    };
    let trials = match trials(bench, workloads) {
        Ok(trials) => trials,
        Err(error) => return vec![error],
    };
    table(
        &format!("{} against {}", bench.rml.display(), baseline.display()),
        &[
            "workload",
            "baseline, ms",
            "rml, ms",
            "ratio",
            "baseline, MB",
            "rml, MB",
        ],
    );
    let (mut ratios, mut errors) = (Vec::new(), Vec::new());
    for trial in &trials {
        match trial.in_turns([baseline, &bench.rml], bench.options.repeat) {
            Ok([old, new]) => ratios.push(print_row(&trial.title, &old, &new)),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() {
        let title = format!("geometric mean of {}", ratios.len());
        row(&[
            &title,
            "",
            "",
            &format!("{:.3}", geometric_mean(&ratios)),
            "",
            "",
        ]);
        println!("\nA ratio above 1 means that rml is slower than the baseline.");
    }
    errors
}

/// The runs of the other sections that the command line asks for. There is at least one.
fn trials(bench: &Bench, workloads: &[Workload]) -> Result<Vec<Trial>> {
    let mut trials: Vec<Trial> = workloads.iter().map(Workload::trial).collect();
    trials.extend(scaling::trials());
    trials.extend(rivals::trials());
    trials.extend(checking::trials(bench)?);
    trials.retain(|trial| bench.wants(&trial.names));
    if trials.is_empty() {
        return Err(format!("`{NAME}` has no workload by those names"));
    }
    Ok(trials)
}

/// Gives the ratio of the times.
fn print_row(title: &str, old: &Measure, new: &Measure) -> f64 {
    let ratio = new.seconds / old.seconds;
    row(&[
        title.to_string(),
        format!("{:.1}", old.seconds * 1e3),
        format!("{:.1}", new.seconds * 1e3),
        format!("{ratio:.3}"),
        format!("{:.0}", old.megabytes()),
        format!("{:.0}", new.megabytes()),
    ]);
    ratio
}

impl Trial {
    /// `rml` with these arguments, which must print `output`.
    pub fn new(names: &[&'static str], title: String, args: Vec<OsString>, output: &str) -> Trial {
        Trial {
            title,
            names: names.to_vec(),
            args,
            output: output.to_string(),
            prints_time: false,
            rounds: 1,
        }
    }

    /// `rml run` on a program of `benches/programs`.
    pub fn run(names: &[&'static str], program: &str, args: &str, output: &str) -> Trial {
        let mut words = vec!["run".into(), source(program).into(), "--".into()];
        words.extend(args.split_whitespace().map(OsString::from));
        Trial::new(names, format!("{program} {args}"), words, output)
    }

    pub fn printing_its_time(self) -> Trial {
        Trial {
            prints_time: true,
            ..self
        }
    }

    pub fn in_rounds(self, rounds: u32) -> Trial {
        Trial { rounds, ..self }
    }

    /// The fastest run of each binary.
    fn in_turns(&self, binaries: [&Path; 2], repeat: u32) -> Result<[Measure; 2]> {
        let mut runs = [Vec::new(), Vec::new()];
        for round in 0..repeat.saturating_mul(self.rounds) {
            for side in if round % 2 == 0 { [0, 1] } else { [1, 0] } {
                runs[side].push(self.measure(binaries[side])?);
            }
        }
        let [old, new] = runs;
        Ok([fastest(old)?, fastest(new)?])
    }

    fn measure(&self, rml: &Path) -> Result<Measure> {
        let mut command = Command::new(rml);
        let run = once(command.args(&self.args))?;
        let output = match run.output.rsplit_once(' ') {
            Some((before, _time)) if self.prints_time => before,
            _ => &run.output,
        };
        if output != self.output {
            return Err(format!(
                "{command:?} printed `{output}`, not `{}`",
                self.output
            ));
        }
        Ok(run)
    }
}
