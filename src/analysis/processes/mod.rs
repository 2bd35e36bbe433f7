//! The warnings that are read off the graph of behaviours, a file each.

mod blame;
mod conflict;
mod growth;
mod moment;
mod pace;
mod reactivity;
mod timing;
mod unreleased;

use rustc_hash::FxHashSet;

use super::LintContext;
use super::behaviour::{Depth, Inference};
use crate::abi::native::NativeTable;
use crate::source::{Code, Diagnostic};
use crate::types::Unit;
use crate::types::typed::{Id, TypedStructure};

/// An inference reads a unit only once a warning needs it, which may be at a later unit's attribute.
pub struct Processes {
    well_typed: FxHashSet<Id>,
    time: Inference,
    memory: Inference,
    reactivity: reactivity::Reactivity,
    growth: blame::Blame,
    timing: timing::Timing,
    conflict: blame::Blame,
    unreleased: blame::Blame,
}

impl Processes {
    pub fn new(natives: NativeTable) -> Processes {
        Processes {
            well_typed: FxHashSet::default(),
            time: Inference::new(Depth::Processes, natives),
            memory: Inference::new(Depth::Memory, natives),
            reactivity: Default::default(),
            growth: Default::default(),
            timing: Default::default(),
            conflict: Default::default(),
            unreleased: Default::default(),
        }
    }

    /// Reads a well-typed unit. `is_on` tells whether a code may be shown.
    pub fn unit<'a>(
        &mut self,
        context: LintContext<'_>,
        unit: &Unit,
        earlier: impl Iterator<Item = &'a Unit>,
        is_on: impl Fn(Code) -> bool,
    ) {
        self.well_typed.insert(unit.id);
        let is_ready = |other: &&Unit| other.is_library || self.well_typed.contains(&other.id);
        let units: Vec<&Unit> = earlier.filter(is_ready).collect();
        for inference in self.needed(is_on) {
            for other in units.iter().chain([&unit]) {
                inference.unit(context, other, &units);
            }
        }
    }

    pub fn phrase<'a>(
        &mut self,
        context: LintContext<'_>,
        phrase: &TypedStructure,
        earlier: impl Iterator<Item = &'a Unit>,
        is_on: impl Fn(Code) -> bool,
    ) {
        let library: Vec<&Unit> = earlier.filter(|unit| unit.is_library).collect();
        for inference in self.needed(is_on) {
            for unit in &library {
                inference.unit(context, unit, &library);
            }
            inference.phrase(context, phrase, &library);
        }
    }

    fn needed(&mut self, is_on: impl Fn(Code) -> bool) -> impl Iterator<Item = &mut Inference> {
        let time = [Code::REACTIVITY, Code::GROWTH, Code::TIMING]
            .into_iter()
            .any(&is_on);
        let memory = [Code::CONFLICT, Code::UNRELEASED].into_iter().any(&is_on);
        time.then_some(&mut self.time)
            .into_iter()
            .chain(memory.then_some(&mut self.memory))
    }

    /// The warnings about what has been read since the last call.
    pub fn check(
        &mut self,
        context: LintContext<'_>,
        is_on: impl Fn(Code) -> bool,
        found: &mut Vec<Diagnostic>,
    ) {
        let first = self.time.graph.settle();
        let graph = &self.time.graph;
        self.reactivity.check(graph, first, found);
        if is_on(Code::GROWTH) {
            growth::check(graph, first, &mut self.growth, found);
        }
        if is_on(Code::TIMING) {
            self.timing.check(graph, first, found);
        }
        let graph = &self.memory.graph;
        if is_on(Code::CONFLICT) {
            conflict::check(
                graph,
                context.lints.one_input_per_instant,
                &mut self.conflict,
                found,
            );
        }
        if is_on(Code::UNRELEASED) {
            unreleased::check(graph, &mut self.unreleased, found);
        }
    }
}
