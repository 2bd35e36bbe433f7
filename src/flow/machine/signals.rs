//! Local signals as flags and fields, and how an emission sends the scan back to whoever it wakes.

use std::sync::Arc;

use super::copy::Licence;
use super::expand::{CopyId, Expander, Standin};
use super::plan::{SegmentId, SignalTest};
use super::state::{Mask, Slot, both, compare, get, now, only_if, prim, put, sequence};
use crate::abi::layout::signal::NEVER;
use crate::core::build::{branch, call, int, scope};
use crate::core::{
    Comparison, CoreBinding, CoreConfig, CoreExpr, CoreFunction, Kind, Mutability, Prim, Var,
};
use crate::source::Span;

#[derive(Clone)]
pub struct LocalSignal {
    /// Its variable in the source.
    pub origin: Var,
    flag: Mask,
    default: CoreExpr,
    has_memory: bool,
    gathering: Gathering,
    /// What it gathered when it was last present, unless nothing can tell.
    value: Option<Slot>,
    past: Option<SignalPast>,
}

#[derive(Clone)]
enum Gathering {
    List,
    /// A function that is copied to each emission, with the copy in which it stands.
    Written(Arc<CoreFunction>, CopyId),
    Held(CoreExpr),
}

/// As in a signal of the heap.
#[derive(Clone, Copy)]
struct SignalPast {
    stamp: Slot,
    previous_stamp: Slot,
    previous_value: Slot,
}

/// Sites that can go on in the instant in which a signal comes.
pub struct Interest {
    /// The flags of the local signals, and whether there is an outside one too.
    locals: Mask,
    is_outside: bool,
    sites: Mask,
    rescan: SegmentId,
}

impl Expander<'_, '_> {
    /// `made` is the primitive that would make the signal from `args`.
    pub fn declare_signal(
        &mut self,
        origin: Var,
        made: &Prim,
        args: &[CoreExpr],
        out: &mut Vec<CoreBinding>,
    ) {
        let Ok(flag) = self.flag() else {
            return self.room = -1;
        };
        let (mut kind, mut gathering, mut default) = (Kind::Any, Gathering::List, CoreExpr::UNIT);
        if let [initial, gather] = args {
            gathering = match gather {
                CoreExpr::Function(function)
                    if !function.is_process && function.params.len() == 2 =>
                {
                    kind = self.names.vars.kind(function.params[1]);
                    Gathering::Written(function.clone(), self.at.copy)
                }
                _ => Gathering::Held(self.hold(gather, Kind::Any, out)),
            };
            default = self.hold(initial, kind, out);
        }
        let state = &mut self.plan.state;
        let is_valued = !args.is_empty() || self.findings.valued.contains(&origin);
        let value = is_valued.then(|| state.slot(kind));
        let past = self
            .findings
            .remembered
            .contains(&origin)
            .then(|| SignalPast {
                stamp: state.slot(Kind::Int),
                previous_stamp: state.slot(Kind::Int),
                previous_value: state.slot(kind),
            });
        let mut resets = vec![state.flags.clear(flag)];
        resets.extend(value.map(|slot| state.store(slot, default.clone())));
        resets.extend(past.map(|past| state.store(past.stamp, int(NEVER))));
        out.push(CoreBinding::Effect(sequence(resets)));
        self.plan.presences = self.plan.presences | flag;
        (self.meanings).insert((self.at.copy, origin), Standin::Signal(self.signals.len()));
        self.signals.push(LocalSignal {
            origin,
            flag,
            default,
            has_memory: *made == Prim::Signal { memory: true },
            gathering,
            value,
            past,
        });
    }

    pub fn condition(&mut self, config: &CoreConfig) -> SignalTest {
        let mut side = |config| Box::new(self.condition(config));
        match config {
            CoreConfig::And(left, right) => SignalTest::And(side(left), side(right)),
            CoreConfig::Or(left, right) => SignalTest::Or(side(left), side(right)),
            CoreConfig::Signal(signal) => match self.meaning(*signal) {
                Standin::Signal(index) => SignalTest::Local(self.signals[index].flag),
                _ => {
                    let signal = self.outside(*signal);
                    if !self.summary.outside.contains(&signal) {
                        self.summary.outside.push(signal);
                    }
                    self.plan.watched.insert(signal);
                    SignalTest::Outside(signal)
                }
            },
        }
    }

    /// What a present signal has gathered so far.
    pub fn gathered(&mut self, signal: Var) -> CoreExpr {
        self.plain(&prim(Prim::SignalValue, [CoreExpr::Var(signal)]))
    }

    pub fn default_of(&mut self, signal: Var) -> CoreExpr {
        let code = self.plain(&prim(Prim::Default, [CoreExpr::Var(signal)]));
        code.for_each_use(&mut |var| _ = self.plan.watched.insert(var));
        code
    }

    pub fn note_interest(&mut self, condition: &SignalTest, sites: Mask) {
        let is_outside = !condition.outside().is_empty();
        self.summary.polls_outside |= is_outside;
        self.interests.push(Interest {
            locals: condition.locals(),
            is_outside,
            sites,
            rescan: self.at.rescan,
        });
    }

    /// Sends the scan back, if a thread to the left of this one waits for the local signal. Without
    /// a flag, for any outside signal. The scan comes to the threads on the right anyway.
    pub fn rouse(&mut self, flag: Mask) -> Option<CoreExpr> {
        let left = Mask::range(0..self.at.first_site);
        let woken = self.interests.iter().filter(|interest| {
            let is_concerned = match flag.is_empty() {
                true => interest.is_outside,
                false => !(interest.locals & flag).is_empty(),
            };
            is_concerned && !(interest.sites & left).is_empty()
        });
        let woken = woken.map(|interest| (interest.sites, interest.rescan));
        let (sites, rescan) = woken.reduce(|a, b| (a.0 | b.0, a.1.min(b.1)))?;
        self.plan.rescans.push(rescan);
        let (state, number) = (&self.plan.state, int(rescan.0 as i64));
        let is_further = compare(Comparison::Less, number.clone(), get(state.back));
        Some(only_if(
            both(state.is_at(sites), is_further),
            put(state.back, number),
        ))
    }

    /// The code of a primitive on a local signal, if it may stand here.
    pub fn local_operation(&mut self, expr: &CoreExpr, licence: Licence) -> Option<CoreExpr> {
        let CoreExpr::Prim(operation, args, span) = expr else {
            return None;
        };
        let (CoreExpr::Var(var), true) = (args.first()?, licence != Licence::Nothing) else {
            return None;
        };
        let Standin::Signal(index) = self.meaning(*var) else {
            return None;
        };
        let signal = self.signals[index].clone();
        Some(match operation {
            Prim::Emit if licence == Licence::Everything => self.emit(&signal, &args[1], *span),
            Prim::IsPresent => self.plan.state.flags.any(signal.flag),
            Prim::SignalValue => self.value(&signal),
            Prim::Default => signal.default,
            Prim::Pre => self.was_present(&signal),
            Prim::Last => self.last(&signal),
            Prim::PreValue => branch(
                self.was_present(&signal),
                self.last(&signal),
                signal.default,
            ),
            _ => return None,
        })
    }

    /// The value of an expression, as a variable or a constant.
    fn hold(&mut self, expr: &CoreExpr, kind: Kind, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let code = self.plain(expr);
        if matches!(code, CoreExpr::Var(_) | CoreExpr::Const(_)) {
            return code;
        }
        let var = self.names.vars.fresh("held", kind);
        out.push(CoreBinding::Value(var, code));
        CoreExpr::Var(var)
    }

    fn emit(&mut self, signal: &LocalSignal, value: &CoreExpr, span: Span) -> CoreExpr {
        let [emitted, so_far] = ["emitted", "so_far"].map(|n| self.names.vars.fresh(n, Kind::Any));
        let mut out = vec![CoreBinding::Value(emitted, self.plain(value))];
        let state = &self.plan.state;
        let mut first = vec![state.flags.set(signal.flag)];
        if let Some(past) = signal.past {
            first.push(state.store(past.previous_stamp, state.load(past.stamp)));
            first.push(state.store(past.stamp, now()));
            let kept = |slot| state.store(past.previous_value, state.load(slot));
            first.extend(signal.value.map(kept));
        }
        let restarted = signal.value.filter(|_| !signal.has_memory);
        first.extend(restarted.map(|slot| state.store(slot, signal.default.clone())));
        out.push(CoreBinding::Effect(match &first[..] {
            [only] => only.clone(),
            _ => branch(
                state.flags.any(signal.flag),
                CoreExpr::UNIT,
                sequence(first),
            ),
        }));
        out.extend(self.rouse(signal.flag).map(CoreBinding::Effect));
        let Some(slot) = signal.value else {
            return scope(out, CoreExpr::UNIT);
        };
        out.push(CoreBinding::Value(so_far, self.plan.state.load(slot)));
        let operands = [emitted, so_far].map(CoreExpr::Var);
        let gathered = match &signal.gathering {
            Gathering::List => prim(Prim::Block(0, Mutability::Immutable), operands),
            Gathering::Held(function) => call(function.clone(), operands.into(), span),
            Gathering::Written(function, around) => {
                let given = [emitted, so_far].map(Standin::Variable).into();
                self.inline(function, *around, given, Licence::Nothing)
            }
        };
        scope(out, self.plan.state.store(slot, gathered))
    }

    fn value(&mut self, signal: &LocalSignal) -> CoreExpr {
        self.findings.valued.insert(signal.origin);
        (signal.value).map_or(CoreExpr::UNIT, |slot| self.plan.state.load(slot))
    }

    /// One of two fields: that which held, when the instant began, what `latest` holds.
    fn settled(
        &mut self,
        signal: &LocalSignal,
        latest: CoreExpr,
        previous: fn(SignalPast) -> Slot,
    ) -> CoreExpr {
        self.findings.remembered.insert(signal.origin);
        let state = &self.plan.state;
        let previous = signal.past.map(|past| state.load(previous(past)));
        let is_present = state.flags.any(signal.flag);
        branch(is_present, previous.unwrap_or(CoreExpr::UNIT), latest)
    }

    fn last(&mut self, signal: &LocalSignal) -> CoreExpr {
        let latest = self.value(signal);
        self.settled(signal, latest, |past| past.previous_value)
    }

    fn was_present(&mut self, signal: &LocalSignal) -> CoreExpr {
        let latest = signal.past.map(|past| self.plan.state.load(past.stamp));
        let latest = latest.unwrap_or(CoreExpr::UNIT);
        let stamp = self.settled(signal, latest, |past| past.previous_stamp);
        compare(Comparison::Equal, stamp, prim(Prim::Sub, [now(), int(1)]))
    }
}
