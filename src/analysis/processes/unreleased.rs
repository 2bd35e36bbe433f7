//! `unreleased`: a file that a preemption may leave open.
//!
//! Céu demands a finaliser for every resource. Here one is asked for only where it matters: a file
//! is at risk if its process waits between opening and closing it, unless that wait is inside a
//! `Process.protect` whose clean-up closes the file, or that was entered before the file was opened.

use std::collections::{BTreeMap, BTreeSet};

use super::blame::Blame;
use crate::analysis::behaviour::{
    Awaited, BehaviourGraph, BehaviourId, BehaviourKind, ShapeId, Solution,
};
use crate::source::{Code, Diagnostic, Span};

type OpenFiles = BTreeSet<ShapeId>;

#[derive(Clone, Default, PartialEq)]
struct FileSummary {
    /// The files that may be open at the end, with the nodes that open them.
    open: BTreeMap<ShapeId, BehaviourId>,
    closed: OpenFiles,
    /// If it may wait, the files that are closed or protected at every wait.
    safe_at_waits: Option<OpenFiles>,
    /// The nodes that open a file which is still open at a wait.
    at_risk: BTreeSet<BehaviourId>,
}

pub fn check(graph: &BehaviourGraph, blame: &mut Blame, found: &mut Vec<Diagnostic>) {
    let mut summaries = Solution::default();
    summaries.update(graph, 0, |id, known| summarise(graph, id, known));
    for preemption in graph
        .nodes_from(0)
        .map(|id| &graph[id])
        .filter(|node| node.kind == BehaviourKind::Preempt)
    {
        for &open in &summaries[preemption.children[0]].at_risk {
            if blame.is_new(graph, &[open], open) {
                found.push(report(
                    graph[open].span,
                    preemption.site.unwrap_or(preemption.span),
                ));
            }
        }
    }
}

fn report(open: Span, preemption: Span) -> Diagnostic {
    let start = if preemption.contains(open) {
        Span {
            end: preemption.start + 2,
            ..preemption
        }
    } else {
        preemption
    };
    Diagnostic::warning(Code::UNRELEASED, "this file may never be closed")
        .primary(open, "the process waits while this is open")
        .secondary(start, "this can preempt it")
        .help("close it in a clean-up: `run Process.protect (fun () -> close_… file) (process …)`")
}

fn summarise(
    graph: &BehaviourGraph,
    id: BehaviourId,
    known: &Solution<FileSummary>,
) -> FileSummary {
    let node = &graph[id];
    let file = node.subject.map(|subject| graph.identity(subject));
    let children = || node.children.iter().map(|child| &known[*child]);
    let mut summary = FileSummary::default();
    match node.kind {
        BehaviourKind::Open => summary.open.extend(file.map(|file| (file, id))),
        BehaviourKind::Close => summary.closed.extend(file),
        BehaviourKind::Wait(wait) if wait.on != Awaited::Present => {
            summary.safe_at_waits = Some(OpenFiles::new())
        }
        BehaviourKind::Row { of_function: false } if node.children.is_empty() => {
            summary.safe_at_waits = Some(OpenFiles::new())
        }
        BehaviourKind::Spawn => {}
        BehaviourKind::Seq => children().for_each(|step| summary.then(step)),
        BehaviourKind::Loop | BehaviourKind::Repeat { .. } => children()
            .chain(children())
            .for_each(|round| summary.then(round)),
        BehaviourKind::Protect => {
            let (body, clean_up) = (&known[node.children[0]], &known[node.children[1]]);
            summary.closed = &body.closed | &clean_up.closed;
            summary.safe_at_waits = body
                .safe_at_waits
                .as_ref()
                .map(|safe| safe | &clean_up.closed);
        }
        _ => children().for_each(|option| summary.or(option)),
    }
    summary
}

impl FileSummary {
    fn then(&mut self, next: &FileSummary) {
        if let Some(safe) = &next.safe_at_waits {
            let exposed = self.open.iter().filter(|(file, _)| !safe.contains(file));
            self.at_risk.extend(exposed.map(|(_, open)| *open));
            self.may_wait(&(safe | &self.closed));
        }
        self.open.retain(|file, _| !next.closed.contains(file));
        self.absorb(next);
    }

    fn or(&mut self, other: &FileSummary) {
        other
            .safe_at_waits
            .iter()
            .for_each(|safe| self.may_wait(safe));
        self.absorb(other);
    }

    fn absorb(&mut self, other: &FileSummary) {
        self.open.extend(&other.open);
        self.closed.extend(&other.closed);
        self.at_risk.extend(&other.at_risk);
    }

    fn may_wait(&mut self, safe: &OpenFiles) {
        self.safe_at_waits = Some(
            self.safe_at_waits
                .as_ref()
                .map_or_else(|| safe.clone(), |known| known & safe),
        );
    }
}
