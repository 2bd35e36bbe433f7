//! The reactive workloads beside rmlc, in a table for each group.

use crate::measure::{fastest, megabytes, notice, row, seconds, table, times};
use crate::workloads::{Workload, chosen, print_means, ratios};
use crate::{Bench, Result};

const GROUPS: [&str; 2] = ["reactive", "synchronous"];

/// Gives the failures.
pub fn run(bench: &Bench, workloads: &[Workload]) -> Vec<String> {
    let (workloads, mut errors) = (chosen(bench, workloads, &GROUPS), Vec::new());
    let mut columns = vec!["workload", "rml, s", "rml, MB"];
    if bench.peer.is_some() {
        columns.extend(["rmlc, s", "rmlc, MB", "speed-up"]);
        if !bench.options.untuned {
            columns.extend(["tuned, s", "speed-up"]);
        }
    } else if !workloads.is_empty() {
        notice("rmlc is left out, since RMLC is not set");
    }
    for group in workloads.chunk_by(|a, b| a.group == b.group) {
        table(&format!("Workloads: {}", group[0].group), &columns);
        print_means(&ratios(group, &mut errors, |workload| {
            compare(bench, workload)
        }));
    }
    errors
}

/// Prints a row, and gives rml's speed-ups over rmlc as it comes and tuned.
fn compare(bench: &Bench, workload: &Workload) -> Result<Vec<f64>> {
    let mut commands = vec![bench.rml_run(workload.program, workload.args)];
    if let Some(peer) = &bench.peer {
        commands.push(peer.plain(workload.program, workload.args)?);
        if !bench.options.untuned {
            commands.extend(peer.variants(workload.program, workload.args)?);
        }
    }
    let mut contenders: Vec<_> = commands
        .into_iter()
        .map(|c| workload.contender(c))
        .collect();
    let runs = bench.in_turns(&mut contenders);
    let ours = runs[0].clone()?;
    let mut cells = vec![workload.title(), seconds(ours.seconds), megabytes(&ours)];
    let mut ratios = Vec::new();
    if let Some(plain) = runs.get(1).cloned().transpose()? {
        ratios.push(plain.seconds / ours.seconds);
        cells.extend([seconds(plain.seconds), megabytes(&plain), times(ratios[0])]);
    }
    if runs.len() > 2 {
        let note = |error: &String| eprintln!("note: a tuned variant is left out: {error}");
        let tuned = fastest(
            runs.into_iter()
                .skip(1)
                .filter_map(|run| run.inspect_err(note).ok()),
        )?;
        ratios.push(tuned.seconds / ours.seconds);
        cells.extend([seconds(tuned.seconds), times(ratios[1])]);
    }
    row(&cells);
    Ok(ratios)
}
