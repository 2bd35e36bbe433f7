//! The runs of `workloads.txt`, a table per group.

use crate::baseline::Trial;
use crate::measure::{geometric_mean, row, seconds, table, times};
use crate::{Bench, Result};

/// The groups whose programs rmlc can compile.
const COMPARED: [&str; 3] = ["reactive", "synchronous", "ml"];

pub struct Workload {
    group: &'static str,
    program: &'static str,
    args: &'static str,
    output: &'static str,
}

impl Workload {
    /// The names by which the command line can ask for it.
    pub fn names(&self) -> [&'static str; 3] {
        ["workloads", self.group, self.program]
    }

    pub fn trial(&self) -> Trial {
        Trial::run(&self.names(), self.program, self.args, self.output)
    }
}

pub fn all() -> Vec<Workload> {
    let parse = |line: &'static str| {
        let (run, output) = line.split_once(" = ")?;
        let (group, run) = run.split_once(' ')?;
        let (program, args) = run.split_once(' ').unwrap_or((run, ""));
        Some(Workload {
            group,
            program,
            args,
            output,
        })
    };
    let lines = include_str!("../workloads.txt").lines();
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines
        .map(|line| parse(line).unwrap_or_else(|| panic!("workloads.txt: {line}")))
        .collect()
}

/// Gives the failures. A group with one has no mean.
pub fn run(bench: &Bench, workloads: &[Workload]) -> Vec<String> {
    let chosen: Vec<&Workload> = workloads
        .iter()
        .filter(|w| bench.wants(&w.names()))
        .collect();
    let mut errors = Vec::new();
    for group in chosen.chunk_by(|a, b| a.group == b.group) {
        let mut columns = vec!["workload", "rml, s", "rml, MB"];
        if bench.peer.is_some() && COMPARED.contains(&group[0].group) {
            columns.extend(["rmlc, s", "rmlc, MB", "speed-up"]);
            columns.extend(
                ["tuned, s", "speed-up"]
                    .iter()
                    .filter(|_| !bench.options.untuned),
            );
        }
        table(&format!("Workloads: {}", group[0].group), &columns);
        let results = group.iter().map(|workload| compare(bench, workload));
        let ratios: Vec<Vec<f64>> = results
            .filter_map(|r| r.map_err(|e| errors.push(e)).ok())
            .collect();
        if ratios.len() == group.len() && !ratios[0].is_empty() {
            print_means(&ratios);
        }
    }
    errors
}

/// Prints a row, and gives rml's speed-ups over rmlc as it comes and tuned.
fn compare(bench: &Bench, workload: &Workload) -> Result<Vec<f64>> {
    let Workload {
        group,
        program,
        args,
        output,
    } = workload;
    let ours = bench.measure(&mut bench.rml_run(program, args), output)?;
    let mut cells = vec![
        format!("{program} {args}"),
        seconds(ours.seconds),
        format!("{:.0}", ours.megabytes()),
    ];
    let mut ratios = Vec::new();
    if let Some(peer) = bench.peer.as_ref().filter(|_| COMPARED.contains(group)) {
        let plain = peer.measure(bench, program, args, output)?;
        ratios.push(plain.seconds / ours.seconds);
        cells.extend([
            seconds(plain.seconds),
            format!("{:.0}", plain.megabytes()),
            times(ratios[0]),
        ]);
        if !bench.options.untuned {
            let tuned = peer.tune(bench, program, args, &plain)?;
            ratios.push(tuned.seconds / ours.seconds);
            cells.extend([seconds(tuned.seconds), times(ratios[1])]);
        }
    }
    row(&cells);
    Ok(ratios)
}

fn print_means(rows: &[Vec<f64>]) {
    let mean = |column: usize| {
        let ratios: Vec<f64> = rows.iter().map(|ratios| ratios[column]).collect();
        times(geometric_mean(&ratios))
    };
    let mut cells = vec![format!("geometric mean of {}", rows.len())];
    cells.resize(4, String::new());
    cells.extend((0..rows[0].len()).flat_map(|column| [String::new(), mean(column)]));
    row(&cells);
}
