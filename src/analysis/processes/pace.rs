//! What a behaviour can do before it meets a wait that holds it up.
//!
//! Which waits do is the caller's choice: for `reactivity` those that end the instant, for
//! `timing` those that move the clock.

use crate::analysis::behaviour::Raised;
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
    raises: Raised,
    /// Whether all that it spawns can end too.
    leaves_nothing: bool,
}

impl WaysOut {
    fn reaches_handlers(self, catches_refusals: bool) -> bool {
        self.raises.split(catches_refusals).0 != Raised::NOTHING
    }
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
            BehaviourKind::Try { catches_refusals }
                if !self.outcomes[children[0]].reaches_handlers(catches_refusals) =>
            {
                Some(1)
            }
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
        children().fold(Raised::NOTHING, |all, child| all | child.raises),
    );
    let (ends, raises) = match node.kind {
        BehaviourKind::Compute { ends, raises } => (ends, raises),
        BehaviourKind::Wait(wait) => (passes(wait), Raised::NOTHING),
        BehaviourKind::Row { of_function: true } if node.children.is_empty() => {
            (true, Raised::OTHER)
        }
        BehaviourKind::Access { .. }
        | BehaviourKind::Open
        | BehaviourKind::Close
        | BehaviourKind::Spawn => (true, Raised::NOTHING),
        BehaviourKind::Seq => children().fold((true, Raised::NOTHING), |(ends, raises), step| {
            if ends {
                (step.ends, raises | step.raises)
            } else {
                (false, raises)
            }
        }),
        BehaviourKind::Par => (children().all(|child| child.ends), any_raises),
        BehaviourKind::Loop => (false, any_raises),
        BehaviourKind::Group => (
            any_ends && children().all(|child| child.leaves_nothing),
            any_raises,
        ),
        BehaviourKind::Protect => return known[node.children[0]],
        BehaviourKind::Try { catches_refusals } => {
            let (body, handlers) = (known[node.children[0]], known[node.children[1]]);
            let (_, passing) = body.raises.split(catches_refusals);
            if body.reaches_handlers(catches_refusals) {
                (body.ends || handlers.ends, passing | handlers.raises)
            } else {
                (body.ends, passing)
            }
        }
        _ => (any_ends, any_raises),
    };
    let is_left =
        |child: WaysOut| !child.leaves_nothing || node.kind == BehaviourKind::Spawn && !child.ends;
    WaysOut {
        ends,
        raises,
        leaves_nothing: !children().any(is_left),
    }
}
