//! Keeps in the machine's block the variables that must outlast the segment that binds them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{MachinePlan, SegmentId};
use super::state::{NameSupply, Slot, prim, put};
use crate::core::build::{int, scope};
use crate::core::{CatchLabel, CoreBinding, CoreExpr, Kind, Prim, Var};

pub struct Spiller<'a, 'b> {
    plan: &'a MachinePlan,
    names: &'a mut NameSupply<'b>,
    slots: FxHashMap<Var, Slot>,
}

impl<'a, 'b> Spiller<'a, 'b> {
    /// `rest` runs after the segments, and the parameters of the `entries` cannot come by a jump.
    /// Some variables have their `slots` already.
    pub fn new(
        plan: &'a mut MachinePlan,
        names: &'a mut NameSupply<'b>,
        segments: &[(SegmentId, CoreExpr)],
        rest: &CoreExpr,
        entries: &[SegmentId],
        mut slots: FxHashMap<Var, Slot>,
    ) -> Spiller<'a, 'b> {
        let (mut bound, mut unbound) = (FxHashSet::default(), Vec::new());
        for (id, code) in segments {
            let mut in_scope: FxHashSet<Var> = plan.segments[id.0].params.iter().copied().collect();
            bound.extend(&in_scope);
            find_unbound(code, &mut in_scope, &mut bound, &mut unbound);
        }
        // What is left in the plan is never reached, but the scan still leads to the waits after it.
        for segment in &plan.segments {
            bound.extend(&segment.params);
            find_unbound(
                &segment.code,
                &mut FxHashSet::default(),
                &mut bound,
                &mut Vec::new(),
            );
        }
        rest.for_each_use(&mut |var| unbound.push(var));
        let params = entries.iter().flat_map(|id| &plan.segments[id.0].params);
        let shared = unbound.into_iter().filter(|var| bound.contains(var));
        let shared: Vec<Var> = params.copied().chain(shared).collect();
        for var in shared {
            let kind = names.vars.kind(var);
            slots.entry(var).or_insert_with(|| plan.state.slot(kind));
        }
        Spiller { plan, names, slots }
    }

    /// Stores each shared variable where it is bound, and reads it where it is used.
    pub fn rewrite(&mut self, code: &mut CoreExpr) {
        match code {
            CoreExpr::Var(var) => {
                if let Some(slot) = self.slots.get(var) {
                    *code = self.plan.state.load(*slot);
                }
            }
            // A closure must keep the value of the moment, and a loop need read it only once.
            CoreExpr::Function(_) | CoreExpr::While(..) | CoreExpr::For(_) => {
                let mut alone = std::mem::replace(code, CoreExpr::UNIT);
                *code = scope(self.read_first(&mut alone, &[]), alone);
            }
            CoreExpr::Let(bindings, body) => {
                for binding in std::mem::take(bindings) {
                    self.binding(binding, bindings);
                }
                self.rewrite(body);
            }
            _ => code.for_each_child_mut(&mut |child, _| self.rewrite(child)),
        }
    }

    fn binding(&mut self, mut binding: CoreBinding, out: &mut Vec<CoreBinding>) {
        let bound: Vec<Var> = binding.variables().collect();
        match &mut binding {
            CoreBinding::Value(_, CoreExpr::Function(_)) | CoreBinding::Rec(_) => {
                let mut alone = scope(vec![binding], CoreExpr::UNIT);
                out.extend(self.read_first(&mut alone, &bound));
                if let CoreExpr::Let(bindings, _) = alone {
                    out.extend(bindings);
                }
            }
            CoreBinding::Value(_, code) | CoreBinding::Effect(code) => {
                self.rewrite(code);
                out.push(binding);
            }
        }
        for var in bound {
            let store = |slot: &Slot| self.plan.state.store(*slot, CoreExpr::Var(var));
            out.extend(self.slots.get(&var).map(store).map(CoreBinding::Effect));
        }
    }

    /// Has the code use copies of the shared variables, but for its `own`, and gives their bindings.
    fn read_first(&mut self, code: &mut CoreExpr, own: &[Var]) -> Vec<CoreBinding> {
        let (mut copies, mut out) = (FxHashMap::default(), Vec::new());
        code.rename_uses(&mut |var| match self.slots.get(&var) {
            Some(slot) if !own.contains(&var) => *copies.entry(var).or_insert_with(|| {
                let copy = self.names.like(var);
                out.push(CoreBinding::Value(copy, self.plan.state.load(*slot)));
                copy
            }),
            _ => var,
        });
        out
    }

    /// Has the exits store the arguments that are shared, and set `go` unless their target is later.
    pub fn lower_exits(
        &mut self,
        code: &mut CoreExpr,
        is_later: &dyn Fn(SegmentId) -> bool,
        go: Var,
    ) {
        let CoreExpr::Exit(label, args) = code else {
            return code.for_each_child_mut(&mut |child, is_in_function| {
                if !is_in_function {
                    self.lower_exits(child, is_later, go)
                }
            });
        };
        let Some(&target) = self.plan.by_label.get(label) else {
            return;
        };
        let (mut out, mut stores, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        let params = self.plan.segments[target.0].params.iter();
        for (param, arg) in params.zip(std::mem::take(args)).rev() {
            let slot = self.slots.get(param);
            if slot.is_some_and(|slot| self.plan.state.is_load(&arg, *slot)) {
                continue;
            }
            let value = self.names.like(*param);
            out.push(CoreBinding::Value(value, arg));
            match slot {
                Some(slot) => stores.push(self.plan.state.store(*slot, CoreExpr::Var(value))),
                // A polymorphic process may be given a float on one path and a pointer on another.
                None if self.names.vars.kind(value) == Kind::Any => {
                    passed.insert(0, prim(Prim::Identity, [CoreExpr::Var(value)]))
                }
                None => passed.insert(0, CoreExpr::Var(value)),
            }
        }
        out.extend(stores.into_iter().map(CoreBinding::Effect));
        *code = match is_later(target) {
            true => scope(out, self.plan.jump(target, passed)),
            false => scope(out, put(go, int(target.0 as i64))),
        };
    }

    pub fn handler(&self, id: SegmentId, code: CoreExpr) -> (CatchLabel, Vec<Var>, CoreExpr) {
        let segment = &self.plan.segments[id.0];
        let params = segment.params.iter().copied();
        let passed = params.filter(|param| !self.slots.contains_key(param));
        (segment.label, passed.collect(), code)
    }
}

/// Notes what the code's sequences bind, and the variables that it uses out of their scope. Nothing
/// else that binds can enclose an exit.
fn find_unbound(
    code: &CoreExpr,
    in_scope: &mut FxHashSet<Var>,
    bound: &mut FxHashSet<Var>,
    unbound: &mut Vec<Var>,
) {
    match code {
        CoreExpr::Var(var) if !in_scope.contains(var) => unbound.push(*var),
        CoreExpr::Reactive(reactive, _) => reactive.for_each_signal(&mut |signal| {
            unbound.extend((!in_scope.contains(&signal)).then_some(signal))
        }),
        _ => {}
    }
    let own: Vec<Var> = match code {
        CoreExpr::Let(bindings, _) => bindings.iter().flat_map(CoreBinding::variables).collect(),
        _ => Vec::new(),
    };
    in_scope.extend(&own);
    bound.extend(&own);
    code.for_each_child(&mut |child| find_unbound(child, in_scope, bound, unbound));
    own.iter().for_each(|var| _ = in_scope.remove(var));
}
