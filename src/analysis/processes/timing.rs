//! `timing`: a timed recursion whose delay has no positive lower bound.
//!
//! This is the test of well-timed definitions in Posse's real-time pi-calculus, kept to the
//! cycles where it matters: those that go through a timer, and those that wait only on something
//! of their own. A server that waits for others is left alone, though the test would refuse it.

use super::blame::{Blame, first_run, keyword, show_cycle, warn_at};
use super::pace::PaceSolver;
use crate::analysis::behaviour::{
    Awaited, BehaviourGraph, BehaviourId, BehaviourKind, Blocking, cycles, path,
};
use crate::source::{Code, Diagnostic};

pub struct Timing {
    faults: [Fault; 2],
    blame: Blame,
}

/// A cycle that no wait holds up, and on which some wait is a `suspect`.
struct Fault {
    pace: PaceSolver,
    suspect: fn(Blocking) -> bool,
    label: &'static str,
    help: &'static str,
}

impl Default for Timing {
    fn default() -> Timing {
        let shrinking = Fault {
            pace: PaceSolver::new(|wait| {
                !matches!(
                    wait.on,
                    Awaited::Timer {
                        has_least_delay: true
                    } | Awaited::Forever
                )
            }),
            suspect: |wait| matches!(wait.on, Awaited::Timer { .. }),
            label: "this delay has no known positive lower bound",
            help: "add a constant to the delay, or write `max 0.001 d`",
        };
        let is_private = |wait: Blocking| wait.is_private;
        let unpaced = Fault {
            pace: PaceSolver::new(is_private),
            suspect: is_private,
            label: "this waits only for the process itself",
            help: "put a `Time.delay` of some least length on every path round the cycle",
        };
        Timing {
            faults: [shrinking, unpaced],
            blame: Blame::default(),
        }
    }
}

impl Timing {
    pub fn check(&mut self, graph: &BehaviourGraph, first: usize, found: &mut Vec<Diagnostic>) {
        for fault in &mut self.faults {
            fault.pace.update(graph, first);
            for id in graph
                .nodes_from(first)
                .filter(|id| fault.pace.spins(graph, *id))
            {
                if let Some(wait) = fault.suspect_in(graph, graph[id].children.to_vec())
                    && self.blame.is_new(graph, &[id], id)
                {
                    let warning = Diagnostic::warning(
                        Code::TIMING,
                        "this loop may go round for ever in a finite time",
                    );
                    let warning = warn_at(
                        warning,
                        &graph[id],
                        keyword(&graph[id]),
                        "a round may take no time",
                    );
                    found.push(
                        warning
                            .secondary(graph[wait].span, fault.label)
                            .help(fault.help),
                    );
                }
            }
            let started = |id| fault.pace.started(graph, id);
            for cycle in cycles(graph, first, started) {
                let run = first_run(graph, &cycle);
                if let Some(wait) =
                    fault.suspect_in(graph, steps_before_calls(graph, &cycle, &fault.pace))
                    && self.blame.is_new(graph, &cycle, run)
                {
                    let warning = Diagnostic::warning(
                        Code::TIMING,
                        "this recursion may go round for ever in a finite time",
                    );
                    let warning = warn_at(
                        warning,
                        &graph[run],
                        graph[run].span,
                        "a round may take no time",
                    );
                    let warning =
                        show_cycle(warning, graph, &path(&cycle, run, started, |id| id == run));
                    found.push(
                        warning
                            .secondary(graph[wait].span, fault.label)
                            .help(fault.help),
                    );
                }
            }
        }
    }
}

impl Fault {
    fn suspect_in(&self, graph: &BehaviourGraph, steps: Vec<BehaviourId>) -> Option<BehaviourId> {
        self.pace.find(
            graph,
            steps.into_iter(),
            |id| matches!(graph[id].kind, BehaviourKind::Wait(wait) if (self.suspect)(wait)),
        )
    }
}

/// What is run to its end on the way round a cycle.
fn steps_before_calls(
    graph: &BehaviourGraph,
    cycle: &[BehaviourId],
    pace: &PaceSolver,
) -> Vec<BehaviourId> {
    let sequences = cycle
        .iter()
        .filter(|id| graph[**id].kind == BehaviourKind::Seq);
    let before = sequences.flat_map(|id| {
        let steps = pace.started(graph, *id);
        &steps[..steps
            .iter()
            .rposition(|step| cycle.binary_search(step).is_ok())
            .unwrap_or(0)]
    });
    before.copied().collect()
}
