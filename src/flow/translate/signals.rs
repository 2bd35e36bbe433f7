//! Making, emitting and reading signals, in generated code. [`crate::abi::layout::signal`] says
//! what the fields and the stamps mean.
//!
//! An emission calls the runtime only to wake watchers, or to be put off at the end of an instant.
//! A reading has no branch: whether a signal was present is seldom predictable.

use super::builder::LabelId;
use super::{Known, Source, Stub, Translator};
use crate::abi::layout::signal::*;
use crate::core::{Comparison, Mutability, Prim};
use crate::flow::graph::{Atom, Callee, IntOp, Object, Op, Repr, Test};
use crate::flow::passes::census::{self, SignalKinds};

/// The fuel that an emission takes for each way in which it may have to gather.
const FUEL_PER_GATHER: usize = 10;

const EQUAL: Test = Test::Word(Comparison::Equal);
const AT_LEAST: Test = Test::Word(Comparison::GreaterEqual);

/// What is known of a signal from its declaration.
#[derive(Clone, Copy, Debug)]
pub(super) struct DeclaredSignal {
    kinds: SignalKinds,
    /// Its `GATHER` field, if it has one that is at hand.
    gather: Option<Atom>,
}

impl DeclaredSignal {
    /// What still holds outside the phrase that made the signal.
    pub(super) fn published(self) -> DeclaredSignal {
        let gather = self.gather.filter(|gather| gather.val().is_none());
        DeclaredSignal { gather, ..self }
    }
}

impl Translator<'_> {
    pub(super) fn signal_primitive(&mut self, prim: &Prim, args: &[Atom]) -> Atom {
        match *prim {
            Prim::PlainSignal => self.new_signal(PLAIN | GATHER_LIST, Atom::UNIT, Atom::UNIT),
            Prim::Signal { memory } => {
                let tag = self.way_to_gather(args[1]) | if memory { MEMORY } else { 0 };
                self.new_signal(tag, args[0], args[1])
            }
            Prim::Emit => self.emission(args[0], args[1]),
            Prim::IsPresent => self.is_present(args[0]),
            Prim::SignalValue => self.load(args[0], VALUE, Repr::Any),
            Prim::Pre => {
                let age = self.stamp_from_last_instant(args[0]);
                self.test(Test::Below, &[age, Atom::Int(3)])
            }
            Prim::PreValue => self.previous_value(args[0]),
            Prim::Last => {
                let stamps = self.stamp_and_opening(args[0]);
                let [previous, value] =
                    [PREVIOUS_VALUE, VALUE].map(|field| self.load(args[0], field, Repr::Any));
                self.choose(AT_LEAST, stamps, previous, value)
            }
            Prim::Default => self.load(args[0], DEFAULT, Repr::Any),
            _ => unreachable!("{prim:?} is not about signals"),
        }
    }

    fn new_signal(&mut self, tag: u32, default: Atom, gather: Atom) -> Atom {
        let mut fields = [default; GATHER + 1];
        (fields[STAMP], fields[WATCHERS]) = (Atom::Int(NEVER), Atom::Int(0));
        fields[GATHER] = gather;
        let fields = &fields[..size(tag)];
        let signal = self.emit(Op::Alloc(Object::Signal(tag)), fields, Repr::Any);
        let declared = DeclaredSignal {
            kinds: SignalKinds::only(tag & GATHER_BITS, tag & MEMORY != 0),
            gather: fields.get(GATHER).copied(),
        };
        self.learn(signal, Known::Signal(declared))
    }

    fn way_to_gather(&self, gather: Atom) -> u32 {
        if let Some(Known::Function(id)) = self.known(gather)
            && let Some(Source::Core(lambda)) = self.world.sources.get(id)
        {
            return census::gather_of(&lambda.code);
        }
        GATHER_CALL
    }

    fn emission(&mut self, signal: Atom, value: Atom) -> Atom {
        if let Some(&Known::Signal(declared)) = self.known(signal) {
            return self.emit_with(signal, value, Some(declared));
        }
        let cost = FUEL_PER_GATHER * self.kinds_that_take(value).gathers().len();
        if self.world.simplifies() && self.fuel >= cost {
            self.fuel -= cost;
            return self.emit_with(signal, value, None);
        }
        let shared = Callee::Known(self.world.stub(Stub::Emit));
        self.effect(Op::Call(shared), &[Atom::UNIT, signal, value])
    }

    /// The signals of the program on which this value could be emitted.
    fn kinds_that_take(&self, value: Atom) -> SignalKinds {
        let kinds = self.world.facts.signals;
        if !self.world.simplifies() {
            SignalKinds::ALL
        } else if self.repr(value) == Repr::Float
            || self.decide(Test::AreInts, &[value]) == Some(false)
        {
            kinds.without_gather(GATHER_SUM)
        } else {
            kinds
        }
    }

    /// All of `emit`.
    pub(super) fn emit_with(
        &mut self,
        signal: Atom,
        value: Atom,
        declared: Option<DeclaredSignal>,
    ) -> Atom {
        let kinds = declared.map_or_else(|| self.kinds_that_take(value), |known| known.kinds);
        let gathers = kinds.gathers();
        let Some((&last, others)) = gathers.split_last() else {
            return Atom::UNIT;
        };
        let done = self.label();
        let so_far = self.make_present(signal, value, kinds, done);
        let closure = declared.and_then(|known| known.gather);
        let way = self.tag_bits(signal, GATHER_BITS);
        for &gather in others {
            let (matched, other) = (self.label(), self.label());
            self.branch(EQUAL, &[way, Atom::Int(gather.into())], matched, other);
            self.place(matched, 0);
            self.gather(gather, closure, [signal, value, so_far], done);
            self.place(other, 0);
        }
        self.gather(last, closure, [signal, value, so_far], done);
        self.place(done, 0);
        Atom::UNIT
    }

    /// Gives what to gather from. At the end of an instant, has the emission kept for the next one
    /// instead, and goes to `deferred`.
    fn make_present(
        &mut self,
        signal: Atom,
        value: Atom,
        kinds: SignalKinds,
        deferred: LabelId,
    ) -> Atom {
        let [again, first, ending, open, watched, alone, ready] = [(); 7].map(|()| self.label());
        let is_sum = kinds.gathers() == [GATHER_SUM];
        let repr = if is_sum { Repr::Int } else { Repr::Any };
        let stamp = self.load(signal, STAMP, Repr::Int);
        let opening = self.emit(Op::Emitting, &[], Repr::Int);
        let held = self.load(signal, VALUE, repr);
        self.branch(AT_LEAST, &[stamp, opening], again, first);
        self.place(again, 0);
        self.jump(ready, &[held]);

        self.place(first, 0);
        self.branch(EQUAL, &[opening, Atom::Int(CLOSED)], ending, open);
        self.place(ending, 0);
        self.native("step_defer_emission", &[signal, value]);
        self.jump(deferred, &[]);

        self.place(open, 0);
        let last_opening = self.arithmetic(IntOp::Sub, opening, Atom::Int(2));
        let was_absent = self.test(Test::Word(Comparison::Less), &[stamp, last_opening]);
        let stamp = self.arithmetic(IntOp::Add, opening, was_absent);
        self.effect(Op::Store(STAMP), &[signal, stamp]);
        self.effect(Op::Store(PREVIOUS_VALUE), &[signal, held]);
        let watchers = self.load(signal, WATCHERS, Repr::Int);
        self.branch(EQUAL, &[watchers, Atom::Int(0)], alone, watched);
        self.place(watched, 0);
        self.native("step_wake_watchers", &[signal]);
        self.jump(alone, &[]);

        self.place(alone, 0);
        let [held, default] = [VALUE, DEFAULT].map(|field| self.load(signal, field, repr));
        let start = match kinds.memory() {
            Some(true) => held,
            Some(false) => default,
            None => {
                let memory = self.tag_bits(signal, MEMORY);
                self.choose(EQUAL, [memory, Atom::Int(0)], default, held)
            }
        };
        self.jump(ready, &[start]);
        self.place(ready, 1)[0]
    }

    fn gather(&mut self, way: u32, closure: Option<Atom>, operands: [Atom; 3], done: LabelId) {
        let [signal, value, so_far] = operands;
        let gathered = match way {
            GATHER_SUM => self.arithmetic(IntOp::Add, value, so_far),
            GATHER_LATEST => value,
            GATHER_LIST => {
                if matches!(value, Atom::Int(_) | Atom::Float(_) | Atom::Static(_)) {
                    // So the usual `emit s ()` leaves the collector nothing to do.
                    let (empty, longer) = (self.label(), self.label());
                    self.branch(Test::AreInts, &[so_far], empty, longer);
                    self.place(empty, 0);
                    let single = self.new_block(0, Mutability::Immutable, &[value, Atom::UNIT]);
                    self.effect(Op::Store(VALUE), &[signal, single]);
                    self.jump(done, &[]);
                    self.place(longer, 0);
                }
                self.new_block(0, Mutability::Immutable, &[value, so_far])
            }
            _ => {
                // The function may raise, or emit this very signal.
                self.effect(Op::Store(VALUE), &[signal, so_far]);
                let closure = closure.unwrap_or_else(|| self.load(signal, GATHER, Repr::Any));
                self.joined(|this, dest| this.apply(closure, &[value, so_far], false, dest))
            }
        };
        self.effect(Op::Store(VALUE), &[signal, gathered]);
        self.jump(done, &[]);
    }

    fn tag_bits(&mut self, signal: Atom, bits: u32) -> Atom {
        let tag = self.emit(Op::Tag, &[signal], Repr::Int);
        self.arithmetic(IntOp::And, tag, Atom::Int(bits.into()))
    }

    pub(super) fn is_present(&mut self, signal: Atom) -> Atom {
        let stamps = self.stamp_and_opening(signal);
        self.test(AT_LEAST, &stamps)
    }

    fn previous_value(&mut self, signal: Atom) -> Atom {
        let age = self.stamp_from_last_instant(signal);
        let [value, previous, default] =
            [VALUE, PREVIOUS_VALUE, DEFAULT].map(|field| self.load(signal, field, Repr::Any));
        let otherwise = self.choose(EQUAL, [age, Atom::Int(2)], previous, default);
        self.choose(Test::Below, [age, Atom::Int(2)], value, otherwise)
    }

    /// The signal's stamp, and the opening stamp of this instant.
    fn stamp_and_opening(&mut self, signal: Atom) -> [Atom; 2] {
        let now = self.emit(Op::Now, &[], Repr::Int);
        let opening = self.arithmetic(IntOp::ShiftLeft, now, Atom::Int(1));
        [self.load(signal, STAMP, Repr::Int), opening]
    }

    /// 0 or 1 if the signal was last emitted in the instant before this one, 2 if it was in both,
    /// and 3 if only in this one. Otherwise negative.
    fn stamp_from_last_instant(&mut self, signal: Atom) -> Atom {
        let [stamp, opening] = self.stamp_and_opening(signal);
        let last_opening = self.arithmetic(IntOp::Sub, opening, Atom::Int(2));
        self.arithmetic(IntOp::Sub, stamp, last_opening)
    }

    fn choose(&mut self, test: Test, [left, right]: [Atom; 2], yes: Atom, no: Atom) -> Atom {
        self.emit(Op::Choose(test), &[yes, no, left, right], Repr::Any)
    }
}
