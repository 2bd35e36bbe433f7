//! What a machine does once none of its threads can run: it settles, decides, and pauses or rests.

use super::plan::{
    Enclosure, EnclosureKind, EndTrigger, MachinePlan, PlanPart, SignalTest, SiteKind,
    TriggerReading,
};
use super::state::{
    Mask, NameSupply, before, both, cell, compare, either, get, now, only_if, prim, put, sequence,
};
use crate::abi::layout::signal::OR;
use crate::core::build::{branch, field, int, scope};
use crate::core::{
    Comparison, CoreBinding, CoreExpr, Kind, Mutability, Prim, ProcessPrim, Reactive, Var,
};
use crate::source::Span;

pub struct Decider<'a, 'b> {
    pub plan: &'a MachinePlan,
    pub names: &'a mut NameSupply<'b>,
    /// The code that writes the sets to the block, and that which reads them back.
    pub save: CoreExpr,
    pub restore: CoreExpr,
    pub span: Span,
}

/// Two references: a configuration of outside signals or `()`, and whether to settle.
#[derive(Clone, Copy)]
struct Vigil {
    watched: Var,
    is_unsettled: Var,
}

impl Decider<'_, '_> {
    pub fn end_of_turn(&mut self, parts: &[PlanPart]) -> CoreExpr {
        let state = &self.plan.state;
        let runnable = self.is_runnable(parts);
        let pause = CoreExpr::Reactive(Box::new(Reactive::Pause), self.span);
        let decisions = [self.decisions(parts), state.release(self.plan.pauses)];
        let decide = before(decisions, self.rest_or(pause, runnable, parts));
        let vigil = self.vigil();
        let Some(doubts) = self.doubts(parts, vigil) else {
            return decide;
        };
        let woken = self.names.vars.fresh("woken", Kind::Int);
        let settle = self.primitive(ProcessPrim::Settle, vec![vigil.config()]);
        let settle = vec![
            CoreBinding::Effect(self.save.clone()),
            CoreBinding::Value(woken, settle),
            CoreBinding::Effect(self.restore.clone()),
        ];
        let settle = scope(settle, CoreExpr::Var(woken));
        let scans_again = self.names.like(woken);
        let mut out = vigil.declarations();
        out.push(CoreBinding::Effect(doubts));
        out.push(CoreBinding::Value(
            scans_again,
            both(get(vigil.is_unsettled), settle),
        ));
        let rest = branch(CoreExpr::Var(scans_again), CoreExpr::UNIT, decide);
        scope(out, rest)
    }

    pub fn primitive(&self, prim: ProcessPrim, args: Vec<CoreExpr>) -> CoreExpr {
        CoreExpr::Reactive(Box::new(Reactive::Primitive(prim, args)), self.span)
    }

    fn vigil(&mut self) -> Vigil {
        Vigil {
            watched: self.names.vars.fresh("watched", Kind::Any),
            is_unsettled: self.names.vars.fresh("unsettled", Kind::Any),
        }
    }

    /// Finds whether the rest of the instant may still matter, and which signals would have a thread
    /// run in it. It is `None` if that can never be.
    fn doubts(&self, parts: &[PlanPart], vigil: Vigil) -> Option<CoreExpr> {
        let state = &self.plan.state;
        let unsettle = || put(vigil.is_unsettled, int(1));
        let expect = |condition: &SignalTest| {
            let signals = condition.outside().into_iter().map(|signal| {
                let is_present = SignalTest::Outside(signal).holds(state);
                let watch = sequence([vigil.watch(signal), unsettle()]);
                branch(is_present, CoreExpr::UNIT, watch)
            });
            all_of(signals.map(Some))
        };
        let doubt = |trigger: &EndTrigger| {
            let holds = trigger.condition.holds(state);
            match (trigger.condition.outside().is_empty(), trigger.must_be_last) {
                (true, false) => None,
                (true, true) => Some(only_if(holds, unsettle())),
                (false, false) => Some(branch(holds, CoreExpr::UNIT, unsettle())),
                (false, true) => Some(unsettle()),
            }
        };
        all_of(parts.iter().map(|part| match part {
            PlanPart::Thread(thread) => self.doubts(&thread.parts, vigil),
            PlanPart::Site(site, kind) => {
                let code = match kind {
                    SiteKind::Plain(_) => None,
                    SiteKind::Poll(condition, _) => expect(condition),
                    SiteKind::Await(trigger, _) => doubt(trigger),
                    SiteKind::Sample { signal, .. } => {
                        (!signal.outside().is_empty()).then(unsettle)
                    }
                };
                Some(only_if(state.waiting.any(*site), code?))
            }
            PlanPart::Scope(Enclosure { sites, parts, kind }) => {
                let inside = self.doubts(parts, vigil);
                let code = match kind {
                    EnclosureKind::Until(trigger, _) => all_of([doubt(trigger), inside]),
                    EnclosureKind::When(gate) => one_of(gate.holds(state), inside, expect(gate)),
                    EnclosureKind::Control(trigger, flag) => {
                        all_of([doubt(trigger), one_of(state.flags.any(*flag), None, inside)])
                    }
                };
                Some(only_if(state.is_at(*sites), code?))
            }
        }))
    }

    fn decisions(&mut self, parts: &[PlanPart]) -> CoreExpr {
        let each: Vec<CoreExpr> = parts.iter().map(|part| self.decision(part)).collect();
        sequence(each)
    }

    fn decision(&mut self, part: &PlanPart) -> CoreExpr {
        let state = &self.plan.state;
        let Enclosure { sites, parts, kind } = match part {
            PlanPart::Scope(scope) => scope,
            PlanPart::Thread(thread) => return self.decisions(&thread.parts),
            PlanPart::Site(_, SiteKind::Plain(_) | SiteKind::Poll(..)) => return CoreExpr::UNIT,
            PlanPart::Site(site, SiteKind::Await(trigger, _)) => {
                let fires = both(state.waiting.any(*site), self.fires(trigger));
                let moves = [state.waiting.clear(*site), state.ready.set(*site)];
                return only_if(fires, sequence(moves));
            }
            PlanPart::Site(site, SiteKind::Sample { value, .. }) => {
                let keep = state.store(value.0, value.1.clone());
                return only_if(state.waiting.any(*site), keep);
            }
        };
        let inside = self.decisions(parts);
        let code = match kind {
            EnclosureKind::Until(trigger, handler) => {
                let (ready, waiting) = (state.ready, state.waiting);
                let preempt = [
                    ready.clear(*sites),
                    waiting.clear(*sites),
                    ready.set(*handler),
                ];
                branch(self.fires(trigger), sequence(preempt), inside)
            }
            EnclosureKind::When(gate) => only_if(gate.holds(state), inside),
            EnclosureKind::Control(trigger, flag) => {
                let was_suspended = self.names.vars.fresh("suspended", Kind::Int);
                let toggle = only_if(self.fires(trigger), state.flags.toggle(*flag));
                let out = vec![
                    CoreBinding::Value(was_suspended, state.flags.any(*flag)),
                    CoreBinding::Effect(toggle),
                ];
                let rest = branch(CoreExpr::Var(was_suspended), CoreExpr::UNIT, inside);
                scope(out, rest)
            }
        };
        only_if(state.is_at(*sites), code)
    }

    fn fires(&mut self, trigger: &EndTrigger) -> CoreExpr {
        let state = &self.plan.state;
        let accepts = match &trigger.reading {
            TriggerReading::Nothing => int(1),
            TriggerReading::Value(slot, code) => before([state.store(*slot, code.clone())], int(1)),
            TriggerReading::Selection(slot, code) => {
                let answer = self.names.vars.fresh("answer", Kind::Any);
                let keep = state.store(*slot, field(answer, 0, Kind::Any, self.span));
                let is_none = prim(Prim::IsInt, [CoreExpr::Var(answer)]);
                let rest = branch(is_none, int(0), before([keep], int(1)));
                scope(vec![CoreBinding::Value(answer, code.clone())], rest)
            }
        };
        both(trigger.condition.holds(state), accepts)
    }

    /// Whether a thread will run in the next instant even if no signal comes.
    fn is_runnable(&self, parts: &[PlanPart]) -> CoreExpr {
        let (mut free, mut controlled) = (Mask::default(), Vec::new());
        let mut pending = vec![parts];
        while let Some(parts) = pending.pop() {
            for part in parts {
                match part {
                    PlanPart::Site(site, _) => free = free | *site,
                    PlanPart::Thread(thread) => pending.push(&thread.parts),
                    PlanPart::Scope(Enclosure { parts, kind, .. }) => match kind {
                        EnclosureKind::Until(..) => pending.push(parts),
                        EnclosureKind::When(_) => {}
                        EnclosureKind::Control(_, flag) => {
                            let is_suspended = self.plan.state.flags.any(*flag);
                            controlled.push(branch(is_suspended, int(0), self.is_runnable(parts)));
                        }
                    },
                }
            }
        }
        (controlled.into_iter()).fold(self.plan.state.ready.any(free), either)
    }

    fn rest_or(&mut self, pause: CoreExpr, is_runnable: CoreExpr, parts: &[PlanPart]) -> CoreExpr {
        let vigil = self.vigil();
        let absent = self.plan.state.flags.clear(self.plan.presences);
        let close = sequence([absent, self.save.clone()]);
        let rest = match self.alarms(parts, vigil) {
            None => before(
                [close.clone()],
                self.primitive(ProcessPrim::Rest, vec![int(0)]),
            ),
            Some(alarms) => {
                // What comes in the rest of this instant has been allowed for already.
                let decided = self.names.vars.fresh("decided", Kind::Int);
                let is_same = compare(Comparison::Equal, now(), CoreExpr::Var(decided));
                let rest = self.primitive(ProcessPrim::Rest, vec![vigil.config()]);
                let rest = CoreExpr::While(Box::new(is_same), Box::new(rest), self.span);
                let mut out = vigil.declarations();
                out.extend([alarms, close.clone()].map(CoreBinding::Effect));
                out.push(CoreBinding::Value(decided, now()));
                scope(out, rest)
            }
        };
        branch(is_runnable, before([close], pause), rest)
    }

    /// Gathers outside signals, without one of which nothing can happen. Inside a `when`, either its
    /// own signals or those of its contents would do. It takes the contents' if it was open and they
    /// all wait, so that neither kind wakes the machine in vain at each instant.
    fn alarms(&self, parts: &[PlanPart], vigil: Vigil) -> Option<CoreExpr> {
        let state = &self.plan.state;
        let watch = |condition: &SignalTest| {
            all_of((condition.outside().into_iter()).map(|signal| Some(vigil.watch(signal))))
        };
        all_of(parts.iter().map(|part| match part {
            PlanPart::Thread(thread) => self.alarms(&thread.parts, vigil),
            PlanPart::Site(
                site,
                SiteKind::Poll(condition, _) | SiteKind::Await(EndTrigger { condition, .. }, _),
            ) => Some(only_if(state.waiting.any(*site), watch(condition)?)),
            PlanPart::Site(..) => None,
            PlanPart::Scope(Enclosure { sites, parts, kind }) => {
                let inside = self.alarms(parts, vigil);
                let code = match kind {
                    EnclosureKind::Until(trigger, _) => all_of([watch(&trigger.condition), inside]),
                    EnclosureKind::When(gate) => {
                        let all_wait = branch(state.ready.any(*sites), int(0), gate.holds(state));
                        one_of(all_wait, inside, watch(gate))
                    }
                    EnclosureKind::Control(trigger, flag) => {
                        let inside = one_of(state.flags.any(*flag), None, inside);
                        all_of([watch(&trigger.condition), inside])
                    }
                };
                Some(only_if(state.is_at(*sites), code?))
            }
        }))
    }
}

impl Vigil {
    fn declarations(self) -> Vec<CoreBinding> {
        vec![cell(self.watched, int(0)), cell(self.is_unsettled, int(0))]
    }

    fn config(self) -> CoreExpr {
        field(self.watched, 0, Kind::Any, Span::default())
    }

    fn watch(self, signal: Var) -> CoreExpr {
        let signal = CoreExpr::Var(signal);
        let is_first = either(
            prim(Prim::IsInt, [self.config()]),
            compare(Comparison::Equal, self.config(), signal.clone()),
        );
        let sides = [self.config(), signal.clone()];
        let more = prim(Prim::Block(OR, Mutability::Immutable), sides);
        let operands = [CoreExpr::Var(self.watched), branch(is_first, signal, more)];
        prim(Prim::SetField(0, Kind::Any), operands)
    }
}

/// The sequence of those that there are, if there is one.
fn all_of(effects: impl IntoIterator<Item = Option<CoreExpr>>) -> Option<CoreExpr> {
    let effects: Vec<CoreExpr> = effects.into_iter().flatten().collect();
    (!effects.is_empty()).then(|| sequence(effects))
}

fn one_of(test: CoreExpr, yes: Option<CoreExpr>, no: Option<CoreExpr>) -> Option<CoreExpr> {
    let or_nothing = |effect: Option<CoreExpr>| effect.unwrap_or(CoreExpr::UNIT);
    (yes.is_some() || no.is_some()).then(|| branch(test, or_nothing(yes), or_nothing(no)))
}
