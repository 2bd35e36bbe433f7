//! `reactivity`: a loop or a recursion that may never let the instant end.

use super::blame::{Blame, first_run, keyword, show_cycle, warn_at};
use super::pace::PaceSolver;
use crate::analysis::behaviour::{
    Awaited, BehaviourGraph, BehaviourId, BehaviourKind, cycles, path,
};
use crate::source::{Code, Diagnostic, Span};

pub struct Reactivity {
    pace: PaceSolver,
    blame: Blame,
}

impl Default for Reactivity {
    fn default() -> Reactivity {
        Reactivity {
            pace: PaceSolver::new(|wait| {
                matches!(
                    wait.on,
                    Awaited::Signal | Awaited::Present | Awaited::Supplied
                )
            }),
            blame: Blame::default(),
        }
    }
}

impl Reactivity {
    pub fn check(&mut self, graph: &BehaviourGraph, first: usize, found: &mut Vec<Diagnostic>) {
        self.pace.update(graph, first);
        for id in graph.nodes_from(first) {
            if self.pace.spins(graph, id) && self.blame.is_new(graph, &[id], id) {
                found.push(self.instantaneous_loop(graph, id));
            }
        }
        let started = |id| self.pace.started(graph, id);
        for cycle in cycles(graph, first, started) {
            let run = first_run(graph, &cycle);
            if self.blame.is_new(graph, &cycle, run) {
                let warning = Diagnostic::warning(
                    Code::REACTIVITY,
                    "this recursion may be instantaneous, and never let the instant end",
                );
                let warning = warn_at(
                    warning,
                    &graph[run],
                    graph[run].span,
                    "this can be reached again without waiting",
                );
                let way = path(&cycle, run, started, |id| id == run);
                let help =
                    "if it is sure to end, write `[@@allow reactivity]` after the definition";
                let warning = show_cycle(warning, graph, &way)
                    .help("put a `pause` or an `await` before the call");
                found.push(warning.help(help));
            }
        }
    }

    fn instantaneous_loop(&self, graph: &BehaviourGraph, id: BehaviourId) -> Diagnostic {
        let node = &graph[id];
        let warning = Diagnostic::warning(
            Code::REACTIVITY,
            "this loop may be instantaneous, and never let the instant end",
        );
        let mut warning = warn_at(
            warning,
            node,
            keyword(node),
            "its body can finish without waiting",
        );
        let looks_slow = |step| explain(graph, step).is_some();
        let step = self
            .pace
            .find(graph, node.children.iter().copied(), looks_slow);
        if let Some((span, label)) = step.and_then(|step| explain(graph, step)) {
            warning = warning.secondary(span, label);
        }
        warning.help("put a `pause` or an `await` on every path through the body")
    }
}

/// Why a step that seems to take time may not.
fn explain(graph: &BehaviourGraph, id: BehaviourId) -> Option<(Span, &'static str)> {
    let node = &graph[id];
    match (&node.kind, &node.children[..]) {
        (BehaviourKind::Wait(wait), _) if wait.on == Awaited::Supplied => Some((
            node.span,
            "no time passes, since each round posts a message here",
        )),
        (BehaviourKind::Wait(_), _) => Some((node.span, "no time passes if this is present")),
        (BehaviourKind::Run(_), _) => {
            Some((node.span, "this can end in the instant in which it starts"))
        }
        (BehaviourKind::Choice, &[rounds, BehaviourId::SKIP])
            if matches!(
                graph[rounds].kind,
                BehaviourKind::Repeat { .. } | BehaviourKind::Replicate
            ) =>
        {
            Some((graph[rounds].span, "this may have no round at all"))
        }
        _ => None,
    }
}
