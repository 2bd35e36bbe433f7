//! What a search left untried, so that its answer can say so.

use super::StateGraph;
use crate::eval::port::PortRole;

#[derive(Default)]
pub struct InputCoverage {
    /// Whether runs were cut at the horizon.
    pub is_bounded: bool,
    /// The inputs of which the program could tell apart more than was tried.
    pub partial: Vec<TriedInput>,
    /// The signals that the program reads and that were no inputs, since it also emits them.
    pub internal: Vec<String>,
    /// In nanoseconds, the step by which time passed, if it matters.
    pub time_step: Option<u64>,
    /// The most phases that the pending timers had at once.
    pub phases: usize,
    /// Whether an input between two steps could make a difference.
    pub is_on_grid: bool,
    /// For how many nanoseconds a reading of the clock was followed, if one could last longer.
    pub patience: Option<u64>,
    /// Whether a function, a process or a local signal was seen, which cannot be compared.
    pub has_hidden: bool,
    pub has_written_errors: bool,
    /// Whether a timer was due between two nanoseconds.
    pub has_rounded: bool,
    /// The signals without data of which only the presence was seen, though one came twice at once.
    pub repeated: Vec<String>,
}

pub struct TriedInput {
    pub name: String,
    /// Unless they are all the values of its type.
    pub values: Option<Vec<String>>,
    /// The most emissions in an instant, if more could make a difference.
    pub emissions: Option<usize>,
}

impl StateGraph<'_, '_> {
    pub fn coverage(&self, phases: usize) -> InputCoverage {
        let ports = || {
            self.observer
                .ports
                .iter()
                .zip(&self.detail.ports)
                .filter(|(_, detail)| detail.is_tested)
        };
        let inputs = ports()
            .filter(|(_, detail)| detail.is_input())
            .map(|(port, detail)| TriedInput {
                name: port.name.clone(),
                values: (detail.is_read && !port.has_all_values || port.values.is_empty())
                    .then(|| port.values.iter().map(|(text, _)| text.clone()).collect()),
                emissions: (detail.is_counted && !port.values.is_empty())
                    .then_some(1 + usize::from(detail.tries_twice)),
            });
        let internal = ports().filter(|(_, detail)| detail.role == PortRole::Internal);
        let time_step = self.grid.step();
        let measures = self.detail.clock || self.detail.measures_time;
        InputCoverage {
            is_bounded: self.has_reached_horizon,
            partial: inputs
                .filter(|input| input.values.is_some() || input.emissions.is_some())
                .collect(),
            internal: internal.map(|(port, _)| port.name.clone()).collect(),
            time_step,
            phases,
            is_on_grid: time_step.is_some()
                && (measures || phases > 1 || !self.grid.has_steps_between()),
            patience: self.has_stale_states().then_some(self.grid.patience),
            has_hidden: self.has_hidden,
            has_written_errors: self.has_written_errors,
            has_rounded: self.has_rounded,
            repeated: self
                .repeated
                .iter()
                .map(|port| self.port_name(*port))
                .collect(),
        }
    }

    pub fn has_stale_states(&self) -> bool {
        self.grid.step().is_some()
            && self
                .moves
                .iter()
                .flatten()
                .any(|moves| moves.elapse.is_none())
    }
}
