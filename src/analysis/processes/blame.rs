//! Reporting each fault once, at the place that is to blame.
//!
//! A definition that is wrong by itself is reported where it stands, and its copies are not. One
//! that only some argument makes wrong is reported at each use that gives it such an argument.

use rustc_hash::FxHashSet;

use crate::analysis::behaviour::{BehaviourGraph, BehaviourId, BehaviourKind, BehaviourNode};
use crate::source::{Diagnostic, Span};

/// A message shows at most this many steps of a cycle.
const MAX_STEPS: usize = 6;

#[derive(Default)]
pub struct Blame {
    nodes: FxHashSet<BehaviourId>,
    /// The places of the nodes that were reported, each with the use that was blamed.
    places: FxHashSet<(Span, Option<Span>)>,
}

impl Blame {
    /// Whether a fault made of these nodes, to be reported at `culprit`, is new. Templates must be
    /// offered before their copies.
    pub fn is_new(
        &mut self,
        graph: &BehaviourGraph,
        nodes: &[BehaviourId],
        culprit: BehaviourId,
    ) -> bool {
        let is_known = |id: &BehaviourId| self.nodes.contains(id);
        let was_seen = nodes
            .iter()
            .any(|id| is_known(id) || graph[*id].template.iter().any(is_known));
        self.nodes.extend(nodes);
        let BehaviourNode { span, site, .. } = graph[culprit];
        !was_seen && !self.places.contains(&(span, None)) && self.places.insert((span, site))
    }
}

/// The `run` of a cycle to report: the first in the source, but if there is a choice, neither a copy
/// nor a call on a part of an argument.
pub fn first_run(graph: &BehaviourGraph, cycle: &[BehaviourId]) -> BehaviourId {
    let rank = |id: &&BehaviourId| {
        let node = &graph[**id];
        (
            !is_run(node),
            node.site.is_some(),
            graph.descends(**id),
            node.site.unwrap_or(node.span),
        )
    };
    *cycle.iter().min_by_key(rank).expect("a cycle has nodes")
}

pub fn is_run(node: &BehaviourNode) -> bool {
    matches!(node.kind, BehaviourKind::Run(_) | BehaviourKind::Spawn)
}

/// A warning that says `label` of a node; for a copy, it points first at the use that made it.
pub fn warn_at(warning: Diagnostic, node: &BehaviourNode, span: Span, label: &str) -> Diagnostic {
    match node.site {
        None => warning.primary(span, label),
        Some(site) => warning
            .primary(site, "with what it is given here")
            .secondary(span, label),
    }
}

/// Adds the other `run`s on the way round a cycle, which ends with the one that is reported.
pub fn show_cycle(
    mut warning: Diagnostic,
    graph: &BehaviourGraph,
    way: &[BehaviourId],
) -> Diagnostic {
    let mut runs: Vec<&BehaviourNode> = way
        .iter()
        .map(|id| &graph[*id])
        .filter(|node| is_run(node))
        .collect();
    if runs.len() < 2 {
        return warning;
    }
    runs.rotate_right(1);
    for run in runs
        .iter()
        .skip(1)
        .take(MAX_STEPS)
        .filter(|run| run.span != runs[0].span)
    {
        warning = warning.secondary(run.span, "the cycle goes on here");
    }
    let names = runs.iter().filter_map(|run| match &run.kind {
        BehaviourKind::Run(name) if !name.is_empty() => Some(&**name),
        _ => None,
    });
    let mut names: Vec<&str> = names.collect();
    names.dedup();
    if names.len() > 1 && names.first() == names.last() {
        names.pop();
    }
    if names.len() < 2 {
        return warning;
    } else if names.len() > MAX_STEPS {
        names.splice(MAX_STEPS.., ["…"]);
    }
    warning.note(format!(
        "the cycle is {} -> {}",
        names.join(" -> "),
        names[0]
    ))
}

/// The keyword that starts a loop, so that a long body is not underlined.
pub fn keyword(node: &BehaviourNode) -> Span {
    Span {
        end: node.span.end.min(node.span.start + "loop".len() as u32),
        ..node.span
    }
}
