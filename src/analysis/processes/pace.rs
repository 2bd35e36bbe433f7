//! What a behaviour can do before it meets a wait that holds it up.
//!
//! Which waits do is the caller's choice: for `reactivity` those that end the instant, for
//! `timing` those that move the clock.

use rustc_hash::FxHashSet;

use crate::analysis::behaviour::{BehaviourGraph, BehaviourId, BehaviourKind, Blocking, Solution};

pub struct PaceSolver {
    passes: fn(Blocking) -> bool,
    outcomes: Solution<WaysOut>,
}

/// The ways in which a behaviour can be left without being held up.
#[derive(Clone, Copy, Default, PartialEq)]
struct WaysOut {
    ends: bool,
    raises: bool,
}

impl PaceSolver {
    pub fn new(passes: fn(Blocking) -> bool) -> PaceSolver {
        PaceSolver {
            passes,
            outcomes: Solution::default(),
        }
    }

    pub fn update(&mut self, graph: &BehaviourGraph, first: usize) {
        let passes = self.passes;
        self.outcomes
            .update(graph, first, |id, known| outcome(graph, id, known, passes));
    }

    /// Whether the node is a loop whose body can end without being held up.
    pub fn spins(&self, graph: &BehaviourGraph, id: BehaviourId) -> bool {
        matches!(
            graph[id].kind,
            BehaviourKind::Loop | BehaviourKind::Repeat { checked: true }
        ) && self.outcomes[graph[id].children[0]].ends
    }

    /// The children that can start without the node being held up.
    pub fn started<'g>(&self, graph: &'g BehaviourGraph, id: BehaviourId) -> &'g [BehaviourId] {
        let children = &graph[id].children;
        let count = match graph[id].kind {
            BehaviourKind::Seq => children
                .iter()
                .position(|child| !self.outcomes[*child].ends)
                .map(|held| held + 1),
            BehaviourKind::Try if !self.outcomes[children[0]].raises => Some(1),
            _ => None,
        };
        &children[..count.unwrap_or(children.len())]
    }

    /// The first `wanted` node on a way through one of `steps` that is not held up.
    pub fn find(
        &self,
        graph: &BehaviourGraph,
        steps: impl DoubleEndedIterator<Item = BehaviourId>,
        wanted: impl Fn(BehaviourId) -> bool,
    ) -> Option<BehaviourId> {
        let mut pending: Vec<BehaviourId> = steps.rev().collect();
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if self.outcomes[id].ends && seen.insert(id) {
                match &graph[id].kind {
                    _ if wanted(id) => return Some(id),
                    BehaviourKind::Spawn => {}
                    _ => pending.extend(graph[id].children.iter().rev()),
                }
            }
        }
        None
    }
}

fn outcome(
    graph: &BehaviourGraph,
    id: BehaviourId,
    known: &Solution<WaysOut>,
    passes: fn(Blocking) -> bool,
) -> WaysOut {
    let node = &graph[id];
    let children = || node.children.iter().map(|child| known[*child]);
    let (any_ends, any_raises) = (
        children().any(|child| child.ends),
        children().any(|child| child.raises),
    );
    let (ends, raises) = match node.kind {
        BehaviourKind::Compute { ends, raises } => (ends, raises),
        BehaviourKind::Wait(wait) => (passes(wait), false),
        BehaviourKind::Row { of_function } if node.children.is_empty() => {
            (of_function, of_function)
        }
        BehaviourKind::Access { .. }
        | BehaviourKind::Open
        | BehaviourKind::Close
        | BehaviourKind::Spawn => (true, false),
        BehaviourKind::Seq => children().fold((true, false), |(ends, raises), step| {
            (ends && step.ends, raises || ends && step.raises)
        }),
        BehaviourKind::Par => (children().all(|child| child.ends), any_raises),
        BehaviourKind::Loop => (false, any_raises),
        BehaviourKind::Protect => return known[node.children[0]],
        BehaviourKind::Try => {
            let (body, handlers) = (known[node.children[0]], known[node.children[1]]);
            (
                body.ends || body.raises && handlers.ends,
                body.raises && handlers.raises,
            )
        }
        _ => (any_ends, any_raises),
    };
    WaysOut { ends, raises }
}
