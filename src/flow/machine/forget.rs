//! Clears the fields of a machine that a thread has done with, so that they keep nothing alive.
//!
//! It does so for the pointers that only one thread uses, after a wait. Those that
//! several threads or a scope share stay until they are bound again, or the machine ends.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{MachinePlan, SegmentId};
use super::state::{Slot, before};
use crate::core::{CoreBinding, CoreExpr, Kind, Var, Vars};

/// It comes before the scan is written. Gives the fields of the variables that it clears.
pub fn forget(plan: &mut MachinePlan, vars: &Vars, captured: &[Var]) -> FxHashMap<Var, Slot> {
    let count = plan.segments.len();
    let (mut after, mut earlier) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let mut users = FxHashMap::<Var, Vec<usize>>::default();
    let mut bound: Vec<(Var, Option<usize>)> = captured.iter().map(|var| (*var, None)).collect();
    for (id, segment) in plan.segments.iter().enumerate() {
        bound.extend(segment.params.iter().map(|param| (*param, Some(id))));
        after[id].extend(segment.sequels.iter().map(|sequel| sequel.0));
        segment.code.walk(&mut |inner| match inner {
            CoreExpr::Exit(label, _) => {
                // What follows a thread's `blocked` is other threads.
                let goes_on = |to: &&SegmentId| plan.segments[to.0].thread != **to;
                after[id].extend(plan.by_label.get(label).filter(goes_on).map(|to| to.0));
            }
            CoreExpr::Let(bindings, _) => bound.extend(
                (bindings.iter().flat_map(CoreBinding::variables)).map(|var| (var, Some(id))),
            ),
            _ => {}
        });
        (segment.code).for_each_use(&mut |var| users.entry(var).or_default().push(id));
        after[id].iter().for_each(|to| earlier[*to].push(id));
    }

    let mut slots = FxHashMap::default();
    for (var, binder) in bound {
        let mut pending = users.remove(&var).unwrap_or_default();
        let thread = pending.first().map(|user| plan.segments[*user].thread);
        let is_own = |id: &usize| Some(plan.segments[*id].thread) == thread;
        if vars.kind(var) != Kind::Any || plan.watched.contains(&var) || !pending.iter().all(is_own)
        {
            continue;
        }
        let mut live = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if Some(id) != binder && live.insert(id) {
                pending.extend(&earlier[id]);
            }
        }
        if live.iter().all(|id| plan.segments[*id].sequels.is_empty()) {
            continue;
        }
        // Another thread may go on beside the one that uses it, unless that one has forked it.
        let may_clear = |id: &&usize| is_own(id) || binder.as_ref().is_some_and(is_own);
        let reached = live.iter().chain(&binder).flat_map(|id| &after[*id]);
        let is_dead = |id: &&usize| Some(**id) != binder && !live.contains(id);
        let deaths: FxHashSet<&usize> = reached.filter(is_dead).filter(may_clear).collect();
        let slot = plan.state.slot(Kind::Any);
        for &id in deaths {
            let code = std::mem::replace(&mut plan.segments[id].code, CoreExpr::UNIT);
            plan.segments[id].code = before([plan.state.store(slot, CoreExpr::UNIT)], code);
        }
        slots.insert(var, slot);
    }
    slots
}
