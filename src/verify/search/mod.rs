//! Searches over the states of the evaluator: all schedules of a program, the equivalence of two
//! processes, and the automaton of one.

mod automaton;
mod classes;
mod diagram;
mod equiv;
mod explore;
mod graph;
mod moves;

pub use automaton::{Automaton, Guard, Presence, Transition, Trigger, automaton};
pub use equiv::{Counterexample, Equivalence, InputAction, Likeness, compare};
pub use explore::{Exploration, RunResult, explore};
pub use graph::{InputCoverage, ObservedPort, Observer, Reaction, TriedInput, ValuePrinter};

use crate::eval::Horizon;
use crate::eval::fingerprint::Fingerprinter;
use crate::eval::state::Stuck;

/// How far a search goes.
#[derive(Clone, Copy)]
pub struct SearchLimits<'a> {
    pub horizon: Horizon,
    pub max_states: usize,
    /// Whether orders of independent branches are all tried, which only a test of the search wants.
    pub tries_every_order: bool,
    /// Is told the number of states, often.
    pub progress: &'a dyn Fn(usize),
}

/// Counts the cost of a search. Large states and states with many transitions count for more
/// than one, so that `max_states` bounds time and memory too.
struct Meter<'a> {
    limits: SearchLimits<'a>,
    fingerprinter: Fingerprinter,
    states: usize,
    transitions: usize,
    reductions: usize,
}

impl<'a> Meter<'a> {
    fn new(limits: SearchLimits<'a>) -> Meter<'a> {
        Meter {
            limits,
            fingerprinter: Fingerprinter::default(),
            states: 0,
            transitions: 0,
            reductions: 0,
        }
    }

    fn add_state(&mut self) -> Result<(), Stuck> {
        if self.states >= self.limits.max_states {
            return Err(Stuck::TooManyStates);
        }
        self.states += 1;
        Ok(())
    }

    fn add_transition(&mut self, reductions: u64) -> Result<(), Stuck> {
        self.transitions += 1;
        self.reductions += reductions as usize;
        (self.limits.progress)(self.states);
        let cost = [
            self.transitions / 20,
            self.fingerprinter.work / 5000,
            self.reductions / 5000,
        ];
        if cost
            .iter()
            .any(|cost| *cost > self.limits.max_states.max(20_000))
        {
            return Err(Stuck::TooManyStates);
        }
        Ok(())
    }
}
