//! The runs that `workloads.txt` and `rivals.txt` list.

use std::process::Command;

use crate::baseline::Trial;
use crate::measure::{Contender, mean_of_programs, row, times};
use crate::{Bench, Result};

/// Each list, by the name that asks for all of it.
const LISTS: [(&str, &str); 2] = [
    ("workloads", include_str!("../workloads.txt")),
    ("rivals", include_str!("../rivals.txt")),
];

pub struct Workload {
    list: &'static str,
    pub group: &'static str,
    pub program: &'static str,
    pub args: &'static str,
    output: &'static str,
}

impl Workload {
    /// The names by which the command line can ask for it.
    pub fn names(&self) -> [&'static str; 3] {
        [self.list, self.group, self.program]
    }

    pub fn title(&self) -> String {
        format!("{} {}", self.program, self.args)
    }

    /// A command that must print the expected output.
    pub fn contender(&self, command: Command) -> Contender {
        Contender {
            command,
            expected: Some(self.output),
        }
    }

    pub fn ours(&self, bench: &Bench) -> Contender {
        self.contender(bench.rml_run(self.program, self.args))
    }

    pub fn trial(&self) -> Trial {
        Trial::run(&self.names(), self.program, self.args, self.output)
    }
}

pub fn all() -> Vec<Workload> {
    let mut workloads = Vec::new();
    for (list, text) in LISTS {
        let lines = text
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'));
        workloads.extend(
            lines.map(|line| parse(list, line).unwrap_or_else(|| panic!("{list}.txt: {line}"))),
        );
    }
    workloads
}

fn parse(list: &'static str, line: &'static str) -> Option<Workload> {
    let (run, output) = line.split_once(" = ")?;
    let (group, run) = run.split_once(' ')?;
    let (program, args) = run.split_once(' ').unwrap_or((run, ""));
    Some(Workload {
        list,
        group,
        program,
        args,
        output,
    })
}

/// The workloads of these groups that the command line asks for.
pub fn chosen<'a>(bench: &Bench, workloads: &'a [Workload], groups: &[&str]) -> Vec<&'a Workload> {
    let is_chosen = |w: &&Workload| groups.contains(&w.group) && bench.wants(&w.names());
    workloads.iter().filter(is_chosen).collect()
}

/// Has `compare` measure each workload and give its ratios, and then gives those column by column, each
/// with its program. After a failure, which joins `errors`, there are none: their mean would mislead.
pub fn ratios(
    workloads: &[&Workload],
    errors: &mut Vec<String>,
    compare: impl Fn(&Workload) -> Result<Vec<f64>>,
) -> Vec<Vec<(&'static str, f64)>> {
    let (mut columns, earlier_errors) = (Vec::<Vec<_>>::new(), errors.len());
    for workload in workloads {
        match compare(workload) {
            Ok(ratios) => {
                columns.resize(ratios.len(), Vec::new());
                for (column, ratio) in columns.iter_mut().zip(ratios) {
                    column.push((workload.program, ratio));
                }
            }
            Err(error) => errors.push(error),
        }
    }
    if errors.len() > earlier_errors {
        columns.clear();
    }
    columns
}

/// The last row of a table whose ratios are in its sixth column and in every second one after it.
pub fn print_means(columns: &[Vec<(&str, f64)>]) {
    let Some(first) = columns.first() else { return };
    let (programs, _) = mean_of_programs(first);
    let plural = if programs == 1 { "" } else { "s" };
    let mut cells = vec![format!("geometric mean of {programs} program{plural}")];
    cells.resize(4, String::new());
    for column in columns {
        cells.extend([String::new(), times(mean_of_programs(column).1)]);
    }
    row(&cells);
}
