//! The workloads in plain OCaml beside ocamlopt, in one table with one mean.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::measure::{megabytes, notice, once, row, seconds, table, times};
use crate::peer::{TUNED_COLLECTOR, compiled};
use crate::workloads::{Workload, chosen, print_means, ratios};
use crate::{Bench, Result, source};

const GROUPS: [&str; 2] = ["ml", "kernels"];

/// Gives the failures.
pub fn run(bench: &Bench, workloads: &[Workload]) -> Vec<String> {
    let (workloads, mut errors) = (chosen(bench, workloads, &GROUPS), Vec::new());
    if workloads.is_empty() {
        return errors;
    }
    let is_installed = once(Command::new("ocamlopt").arg("-version")).is_ok();
    let mut columns = vec!["workload", "rml, s", "rml, MB"];
    if is_installed {
        columns.extend(["ocamlopt, s", "ocamlopt, MB", "rml ÷ it"]);
        if !bench.options.untuned {
            columns.extend(["tuned, s", "rml ÷ it"]);
        }
    } else {
        notice("ocamlopt is left out, since it is not installed");
    }
    table("Workloads: ml and kernels", &columns);
    let compare = |workload: &Workload| compare(bench, workload, is_installed);
    print_means(&ratios(&workloads, &mut errors, compare));
    errors
}

/// Prints a row, and gives rml's time over that of ocamlopt as it comes and tuned.
fn compare(bench: &Bench, workload: &Workload, has_ocamlopt: bool) -> Result<Vec<f64>> {
    let mut contenders = vec![workload.ours(bench)];
    if has_ocamlopt {
        let executable = build(bench, workload.program)?;
        let theirs =
            |collector| workload.contender(compiled(&executable, workload.args, collector));
        contenders.push(theirs(""));
        if !bench.options.untuned {
            contenders.push(theirs(TUNED_COLLECTOR));
        }
    }
    let runs = bench.all_in_turns(contenders)?;
    let ours = &runs[0];
    let mut cells = vec![workload.title(), seconds(ours.seconds), megabytes(ours)];
    let mut ratios = Vec::new();
    if let Some(plain) = runs.get(1) {
        ratios.push(ours.seconds / plain.seconds);
        cells.extend([seconds(plain.seconds), megabytes(plain), times(ratios[0])]);
        if let Some(tuned) = runs.get(2) {
            let best = tuned.seconds.min(plain.seconds);
            ratios.push(ours.seconds / best);
            cells.extend([seconds(best), times(ratios[1])]);
        }
    }
    row(&cells);
    Ok(ratios)
}

fn build(bench: &Bench, program: &str) -> Result<PathBuf> {
    let (folder, file) = (
        bench.scratch.path().join("ocamlopt"),
        format!("{program}.ml"),
    );
    let copy =
        fs::create_dir_all(&folder).and_then(|()| fs::copy(source(program), folder.join(&file)));
    copy.map_err(|error| format!("{file}: {error}"))?;
    let words = ["-I", "+str", "str.cmxa", &file, "-o", program];
    once(Command::new("ocamlopt").current_dir(&folder).args(words))?;
    Ok(folder.join(program))
}
