//! How far an answer of `equiv` or `automaton` holds, in words.

use super::{BoundOptions, counted, seconds};
use crate::verify::search::{InputCoverage, TriedInput};

/// Of more values than this, the first few are named.
const MOST_NAMED: usize = 12;

/// Each way in which the search fell short of every input. The answer is exact if there is none.
pub fn restrictions(coverage: &InputCoverage, bounds: &BoundOptions) -> Vec<String> {
    let step = coverage.time_step.filter(|_| coverage.is_on_grid);
    let general = [
        step.map(|step| format!("with inputs at multiples of {} s", seconds(step))),
        coverage
            .patience
            .map(|time| format!("for {} s after a reading of the clock", seconds(time))),
        coverage
            .has_hidden
            .then(|| "without looking into functions, processes and local signals".into()),
        coverage
            .has_written_errors
            .then(|| "apart from stderr".into()),
        coverage
            .has_rounded
            .then(|| "with times rounded to the nanosecond".into()),
    ];
    let bounded = coverage.is_bounded.then(|| bounds.up_to());
    let inputs = coverage.partial.iter().flat_map(tried);
    bounded
        .into_iter()
        .chain(inputs)
        .chain(general.into_iter().flatten())
        .collect()
}

pub fn extent(restrictions: &[String]) -> String {
    if restrictions.is_empty() {
        "exact".into()
    } else {
        restrictions.join("; ")
    }
}

/// A remark for each signal that one might have taken for an input.
pub fn left_out(coverage: &InputCoverage) -> impl Iterator<Item = String> {
    let remark = |name| {
        format!(
            "`{name}` is no input, since the program emits it; --inputs or --values makes it one"
        )
    };
    coverage.internal.iter().map(remark)
}

fn tried(input: &TriedInput) -> impl Iterator<Item = String> {
    let name = &input.name;
    let values = input.values.as_ref().map(|values| match values.len() {
        0 => format!("without `{name}`, whose type has no literals"),
        1..=MOST_NAMED => format!("with `{name}` among {}", values.join(", ")),
        count => format!(
            "with `{name}` among {} and {} more",
            values[..MOST_NAMED / 2].join(", "),
            count - MOST_NAMED / 2
        ),
    });
    let emissions = input.emissions.map(|most| {
        format!(
            "with at most {} of `{name}` in an instant",
            counted(most, "emission")
        )
    });
    values.into_iter().chain(emissions)
}
