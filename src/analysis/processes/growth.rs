//! `growth`: a recursion that piles up frames without bound.
//!
//! This is the analysis of bounded contexts in Amadio's "The SL synchronous language, revisited":
//! no cycle of calls may pass through a context that has to be remembered. A spawned process starts
//! with none.

use super::blame::{Blame, is_run, show_cycle, warn_at};
use crate::analysis::behaviour::{BehaviourGraph, BehaviourId, BehaviourKind, cycles, path};
use crate::source::{Code, Diagnostic};

pub fn check(graph: &BehaviourGraph, first: usize, blame: &mut Blame, found: &mut Vec<Diagnostic>) {
    let nested = |id: BehaviourId| {
        if graph[id].kind == BehaviourKind::Spawn {
            &[]
        } else {
            &graph[id].children[..]
        }
    };
    for cycle in cycles(graph, first, nested) {
        let is_on_cycle = |child: &&BehaviourId| cycle.binary_search(child).is_ok();
        let mut frames = cycle
            .iter()
            .filter_map(|id| Some((*id, *framed(graph, *id).iter().find(is_on_cycle)?)));
        let Some((frame, inside)) = frames.next() else {
            continue;
        };
        let is_call = |id| is_run(&graph[id]);
        let run = if is_call(inside) {
            inside
        } else {
            path(&cycle, inside, nested, is_call)
                .pop()
                .unwrap_or(inside)
        };
        if blame.is_new(graph, &cycle, run) {
            let (label, help) = describe(&graph[frame].kind);
            let warning = Diagnostic::warning(
                Code::GROWTH,
                "this recursion takes more memory at each round",
            );
            let warning = warn_at(warning, &graph[run], graph[run].span, label);
            found.push(
                show_cycle(warning, graph, &path(&cycle, run, nested, |id| id == run)).help(help),
            );
        }
    }
}

/// The children that run while the node keeps a frame.
fn framed(graph: &BehaviourGraph, id: BehaviourId) -> &[BehaviourId] {
    let children = &graph[id].children;
    match graph[id].kind {
        BehaviourKind::Seq | BehaviourKind::Par => &children[..children.len() - 1],
        BehaviourKind::Preempt
        | BehaviourKind::Suspend
        | BehaviourKind::Try { .. }
        | BehaviourKind::Protect
        | BehaviourKind::Group
        | BehaviourKind::Loop
        | BehaviourKind::Repeat { .. }
        | BehaviourKind::Replicate => &children[..1],
        _ => &[],
    }
}

fn describe(frame: &BehaviourKind) -> (&'static str, &'static str) {
    let move_out = "put the recursion inside that construct, or make the call after it";
    match frame {
        BehaviourKind::Par => (
            "each call leaves a parallel composition open",
            "make the call in the last branch of the `||`",
        ),
        BehaviourKind::Preempt => ("each call is inside one more preemption", move_out),
        BehaviourKind::Suspend => ("each call is inside one more suspension", move_out),
        BehaviourKind::Try { .. } => ("each call is inside one more `try`", move_out),
        BehaviourKind::Group => ("each call is inside one more group of tasks", move_out),
        BehaviourKind::Protect => ("each call leaves one more clean-up pending", move_out),
        _ => (
            "each call leaves work to do after it",
            "make the call the last thing that the process does",
        ),
    }
}
