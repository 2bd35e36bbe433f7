//! `conflict`: parallel branches that may touch one variable in one instant, one of them writing.
//!
//! This is the check of shared memory in "A Deterministic and Terminating Semantics for the
//! Synchronous Programming Language Céu". Each behaviour is summed up by the moments at which it
//! ends and at which it touches each variable.

use std::collections::BTreeMap;

use super::blame::Blame;
use super::moment::{FAR, Moments};
use crate::analysis::behaviour::{
    Awaited, BehaviourGraph, BehaviourId, BehaviourKind, BehaviourNode, ShapeId, Solution,
};
use crate::source::{Code, Diagnostic};

/// A mutable value and one of its fields.
type MutableField = (ShapeId, u32);

#[derive(Clone, Default, PartialEq)]
struct Footprint {
    ends: Moments,
    /// For each variable, its reads and then its writes.
    touches: BTreeMap<(MutableField, bool), Touches>,
}

#[derive(Clone, PartialEq)]
struct Touches {
    when: Moments,
    /// The oldest of the nodes, to point at.
    example: BehaviourId,
}

pub fn check(
    graph: &BehaviourGraph,
    one_input_per_instant: bool,
    blame: &mut Blame,
    found: &mut Vec<Diagnostic>,
) {
    let mut summaries = Solution::default();
    summaries.update(graph, 0, |id, known| summarise(graph, id, known));
    let is_input = |signal| !graph.is_emitted(signal);
    let exclude = |a, b| one_input_per_instant && a != b && is_input(a) && is_input(b);
    for id in graph.nodes_from(0) {
        let node = &graph[id];
        let clashes = match node.kind {
            BehaviourKind::Par => clashes(
                node.children.iter().map(|child| &summaries[*child]),
                exclude,
            ),
            BehaviourKind::Replicate => {
                // Each copy usually has its own element of a collection, which no variable names.
                let mut all = clashes([&summaries[node.children[0]]; 2].into_iter(), exclude);
                all.retain(|(value, _), _| graph.name(*value).is_some());
                all
            }
            _ => continue,
        };
        if !clashes.is_empty() && blame.is_new(graph, &[id], id) {
            found.extend(
                clashes
                    .iter()
                    .map(|((value, _), pair)| report(graph, node, *value, *pair)),
            );
        }
    }
}

/// For each variable in dispute, a write and another access that can meet it.
fn clashes<'s>(
    branches: impl Iterator<Item = &'s Footprint>,
    exclude: impl Fn(ShapeId, ShapeId) -> bool,
) -> BTreeMap<MutableField, [BehaviourId; 2]> {
    let (mut before, mut clashes) = (Footprint::default(), BTreeMap::new());
    for branch in branches {
        for (&(variable, writes), own) in &branch.touches {
            for other_writes in [true, false].into_iter().filter(|other| writes || *other) {
                if let Some(other) = before.touches.get(&(variable, other_writes))
                    && own.when.meets(&other.when, &exclude)
                {
                    let pair = if writes {
                        [own.example, other.example]
                    } else {
                        [other.example, own.example]
                    };
                    if writes && other_writes || !clashes.contains_key(&variable) {
                        clashes.insert(variable, pair);
                    }
                }
            }
        }
        before.include(branch, &Moments::now());
    }
    clashes
}

fn report(
    graph: &BehaviourGraph,
    parallel: &BehaviourNode,
    value: ShapeId,
    [write, other]: [BehaviourId; 2],
) -> Diagnostic {
    let name = graph
        .name(value)
        .map_or("one variable".to_string(), |name| format!("`{name}`"));
    let warning = Diagnostic::warning(
        Code::CONFLICT,
        format!("parallel branches may touch {name} in the same instant"),
    );
    let (write, other) = (&graph[write], &graph[other]);
    let verb = if matches!(other.kind, BehaviourKind::Access { writes: true, .. }) {
        "writes"
    } else {
        "reads"
    };
    let whole = parallel.site.unwrap_or(parallel.span);
    let label = if write.span == other.span {
        "several branches write it here"
    } else {
        "one branch writes it here"
    };
    let mut warning = if whole.contains(write.span) {
        warning.primary(write.span, label)
    } else {
        warning
            .primary(whole, "these run in parallel")
            .secondary(write.span, label)
    };
    if write.span != other.span {
        warning = warning.secondary(other.span, format!("another {verb} it here"));
    }
    warning
        .note("the result depends on the order of the branches")
        .help("let one branch own the variable, or gather the values in a signal")
}

fn summarise(graph: &BehaviourGraph, id: BehaviourId, known: &Solution<Footprint>) -> Footprint {
    let node = &graph[id];
    let subject = node.subject.map(|subject| graph.identity(subject));
    let children = || node.children.iter().map(|child| &known[*child]);
    let mut summary = Footprint {
        ends: Moments::now(),
        ..Footprint::default()
    };
    match node.kind {
        BehaviourKind::Compute { ends: false, .. } => summary.ends = Moments::default(),
        BehaviourKind::Compute { .. } | BehaviourKind::Open | BehaviourKind::Close => {}
        BehaviourKind::Row { of_function: true } if node.children.is_empty() => {}
        BehaviourKind::Row { .. } if node.children.is_empty() => {
            summary.ends = Moments::between(1, FAR, None)
        }
        BehaviourKind::Wait(wait) => summary.ends = end_of_wait(wait.on, subject),
        BehaviourKind::Access { field, writes } => {
            let touches = Touches {
                when: Moments::now(),
                example: id,
            };
            summary
                .touches
                .extend(subject.map(|value| (((value, field), writes), touches)));
        }
        BehaviourKind::Seq => {
            for step in children() {
                let start = summary.ends.clone();
                summary.include(step, &start);
                summary.ends = start.then(&step.ends);
            }
        }
        BehaviourKind::Loop | BehaviourKind::Repeat { .. } => {
            let body = &known[node.children[0]];
            let starts = body.ends.rounds();
            summary.include(body, &starts);
            summary.ends = if node.kind == BehaviourKind::Loop {
                Moments::default()
            } else {
                starts.then(&body.ends)
            };
        }
        BehaviourKind::Par => children().for_each(|branch| {
            summary.include(branch, &Moments::now());
            summary.ends = summary.ends.last_of(&branch.ends);
        }),
        _ => return summarise_alternatives(graph, node, known),
    }
    summary
}

/// The nodes that do what one of their children does.
fn summarise_alternatives(
    graph: &BehaviourGraph,
    node: &BehaviourNode,
    known: &Solution<Footprint>,
) -> Footprint {
    let mut summary = Footprint::default();
    for (index, child) in node.children.iter().enumerate() {
        let body_ends = &known[node.children[0]].ends;
        let start = match node.kind {
            BehaviourKind::Try { .. } | BehaviourKind::Protect
                if index > 0 && *body_ends != Moments::now() =>
            {
                Moments::between(0, FAR, None)
            }
            _ => Moments::now(),
        };
        summary.include(&known[*child], &start);
        if node.kind != BehaviourKind::Protect || index == 0 {
            summary.ends.include(&start.then(&known[*child].ends));
        }
    }
    match node.kind {
        BehaviourKind::Scope(scope) => summary
            .touches
            .retain(|((value, _), _), _| graph.owner(*value) != Some(scope)),
        BehaviourKind::Spawn => summary.ends = Moments::now(),
        BehaviourKind::Group => summary.ends = summary.ends.then(&Moments::between(0, FAR, None)),
        BehaviourKind::Suspend => {
            summary.ends = summary.ends.delayed();
            summary
                .touches
                .values_mut()
                .for_each(|touches| touches.when = touches.when.delayed());
        }
        _ => {}
    }
    summary
}

fn end_of_wait(on: Awaited, signal: Option<ShapeId>) -> Moments {
    let after = |lag| signal.map(|signal| (signal, lag));
    match on {
        Awaited::NextInstant => Moments::between(1, 1, None),
        Awaited::AfterSignal => Moments::between(1, FAR, after(1)),
        Awaited::Signal => Moments::between(0, FAR, after(0)),
        Awaited::Present => Moments::between(0, 0, after(0)),
        Awaited::Partner | Awaited::Message | Awaited::Supplied => Moments::between(0, FAR, None),
        Awaited::Timer { .. } => Moments::between(1, FAR, None),
        Awaited::Forever => Moments::default(),
    }
}

impl Footprint {
    /// Adds the touches of a behaviour that starts at `start`.
    fn include(&mut self, other: &Footprint, start: &Moments) {
        for (key, touches) in other.touches.iter().filter(|_| !start.is_never()) {
            let own = self.touches.entry(*key).or_insert(Touches {
                when: Moments::default(),
                example: touches.example,
            });
            own.when.include(&start.then(&touches.when));
            own.example = own.example.min(touches.example);
        }
    }
}
