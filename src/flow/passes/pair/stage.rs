//! When each step of a trace runs, once two turns are interleaved.

use rustc_hash::{FxHashMap, FxHashSet};

use super::trace::{LoopTrace, TraceStep};
use crate::flow::graph::{Atom, FloatOp, Inst, Op, Test};

/// A step comes no earlier than its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Finds where the second turn starts, and whether both turns keep to the trace.
    Early,
    /// Needs nothing from the other turn.
    Middle,
    /// Accumulates, allocates, writes, or reads what may have been written: in the original order.
    Late,
}

pub struct Stages {
    /// Each is `Early` or `Late`.
    pub params: Vec<Stage>,
    pub steps: Vec<Stage>,
}

pub fn is_slow(inst: &Inst) -> bool {
    matches!(inst.op, Op::Float(FloatOp::Div | FloatOp::Sqrt))
}

/// `None` if no slow operation can be shared, or if a guard would have to follow a write.
pub fn assign(trace: &LoopTrace) -> Option<Stages> {
    let mut stages = earliest(trace);
    let all = || trace.steps.iter().zip(&stages.steps);
    let shares = all().any(|(step, &stage)| {
        stage == Stage::Middle && matches!(step, TraceStep::Do(inst) if is_slow(inst))
    });
    let doubts_late =
        all().any(|(step, &stage)| stage == Stage::Late && matches!(step, TraceStep::Guard(..)));
    if !shares || doubts_late && writes(trace).next().is_some() {
        return None;
    }
    postpone(trace, &mut stages);
    Some(stages)
}

fn writes(trace: &LoopTrace) -> impl Iterator<Item = &Op> {
    trace.steps.iter().filter_map(|step| match step {
        TraceStep::Do(inst) if inst.op.has_effect() => Some(&inst.op),
        _ => None,
    })
}

/// The least stages that data and memory allow.
fn earliest(trace: &LoopTrace) -> Stages {
    let mut params = vec![Stage::Early; trace.params.len()];
    loop {
        let mut known: FxHashMap<Atom, Stage> = trace
            .params
            .iter()
            .copied()
            .map(Atom::Val)
            .zip(params.clone())
            .collect();
        let mut steps = Vec::new();
        for step in &trace.steps {
            let operands = step
                .operands()
                .iter()
                .filter_map(|atom| known.get(atom).copied());
            let mut stage = operands.max().unwrap_or(Stage::Early);
            if let TraceStep::Do(inst) = step {
                let is_ordered = inst.op.has_effect() || matches!(inst.op, Op::Alloc(_));
                if is_ordered || writes(trace).any(|write| write.may_change(&inst.op)) {
                    stage = Stage::Late;
                } else if is_slow(inst) {
                    stage = stage.max(Stage::Middle);
                }
                known.insert(Atom::Val(inst.result), stage);
            }
            steps.push(stage);
        }
        let carried = |(next, &before): (&Atom, &Stage)| match known.get(next) {
            Some(Stage::Middle | Stage::Late) => Stage::Late,
            _ => before,
        };
        let settled: Vec<Stage> = trace.exit.args.iter().zip(&params).map(carried).collect();
        if settled == params {
            return Stages { params, steps };
        }
        params = settled;
    }
}

/// Moves to the middle whatever neither the next turn nor a guard on words needs early.
fn postpone(trace: &LoopTrace, stages: &mut Stages) {
    let carried = trace.exit.args.iter().zip(&stages.params);
    let mut needed: FxHashSet<Atom> = carried
        .filter(|entry| *entry.1 == Stage::Early)
        .map(|entry| *entry.0)
        .collect();
    for (step, stage) in trace.steps.iter().zip(&mut stages.steps).rev() {
        let is_needed = match step {
            TraceStep::Do(inst) => needed.contains(&Atom::Val(inst.result)),
            TraceStep::Guard(test, ..) => !matches!(test, Test::Float(_)),
        };
        if *stage == Stage::Early && is_needed {
            needed.extend(step.operands());
        } else {
            *stage = Stage::Middle.max(*stage);
        }
    }
}
