//! Making, emitting and reading signals, in generated code.

use super::{Known, Source, Stub, Translator};
use crate::abi::layout::signal::*;
use crate::core::{Comparison, CoreExpr, Mutability, Prim};
use crate::flow::graph::{Atom, Callee, IntOp, Object, Op, Repr, Test};

impl Translator<'_> {
    pub(super) fn signal_primitive(&mut self, prim: &Prim, args: &[Atom]) -> Atom {
        match *prim {
            Prim::PlainSignal => self.new_signal(PLAIN, Atom::UNIT, Atom::Int(GATHER_LIST)),
            Prim::Signal { memory } => {
                let gather = self.common_gather(args[1]).map_or(args[1], Atom::Int);
                self.new_signal(if memory { MEMORY } else { 0 }, args[0], gather)
            }
            Prim::Emit => self.emission(args[0], args[1]),
            Prim::IsPresent => self.is_present(args[0]),
            Prim::SignalValue => self.load(args[0], VALUE, Repr::Any),
            Prim::Pre => self.was_present(args[0]),
            Prim::PreValue => {
                let (signal, was_present) = (args[0], self.was_present(args[0]));
                self.if_else(
                    was_present,
                    |this| this.last(signal),
                    |this| this.load(signal, DEFAULT, Repr::Any),
                )
            }
            Prim::Last => self.last(args[0]),
            Prim::Default => self.load(args[0], DEFAULT, Repr::Any),
            _ => unreachable!("{prim:?} is not about signals"),
        }
    }

    fn new_signal(&mut self, tag: u32, default: Atom, gather: Atom) -> Atom {
        let mut fields = [default; DEFAULT + 1];
        (fields[STAMP], fields[PREVIOUS_STAMP]) = (Atom::Int(NEVER), Atom::Int(NEVER));
        (fields[GATHER], fields[WATCHERS]) = (gather, Atom::Int(0));
        let signal = self.emit(Op::Alloc(Object::Signal(tag)), &fields, Repr::Any);
        self.learn(signal, Known::Signal(gather))
    }

    /// Recognises `(+)`, `fun x l -> x :: l` and `fun x _ -> x`, which `emit` applies without a call.
    fn common_gather(&self, gather: Atom) -> Option<i64> {
        let Known::Function(id) = self.known(gather)? else {
            return None;
        };
        let Source::Core(lambda) = self.world.sources.get(id)? else {
            return None;
        };
        let params = Some(&lambda.code.params[..])
            .filter(|params| params.len() == 2 && !lambda.code.is_process)?;
        let position = |expr: &CoreExpr| {
            params
                .iter()
                .position(|param| matches!(expr, CoreExpr::Var(var) if var == param))
        };
        let CoreExpr::Prim(prim, args, _) = &lambda.code.body else {
            return (position(&lambda.code.body) == Some(0)).then_some(GATHER_LATEST);
        };
        match (
            prim,
            &args.iter().map(position).collect::<Option<Vec<usize>>>()?[..],
        ) {
            (Prim::Add, [0, 1] | [1, 0]) => Some(GATHER_SUM),
            (Prim::Block(0, Mutability::Immutable), [0, 1]) => Some(GATHER_LIST),
            _ => None,
        }
    }

    fn emission(&mut self, signal: Atom, value: Atom) -> Atom {
        let shared = Callee::Known(self.world.stub(Stub::Emit));
        match self.known(signal) {
            Some(&Known::Signal(gather)) => self.emit_with(signal, value, Some(gather)),
            _ if self.world.simplifies() && self.fuel >= 20 => {
                self.fuel -= 20;
                self.emit_with(signal, value, None)
            }
            _ => self.effect(Op::Call(shared), &[Atom::UNIT, signal, value]),
        }
    }

    /// All of `emit`. Only the first emission of an instant calls the runtime.
    pub(super) fn emit_with(&mut self, signal: Atom, value: Atom, gather: Option<Atom>) -> Atom {
        let (first, gathering, done) = (self.label(), self.label(), self.label());
        let (stamp, now) = (
            self.load(signal, STAMP, Repr::Int),
            self.emit(Op::Emitting, &[], Repr::Int),
        );
        self.branch(
            Test::Word(Comparison::Equal),
            &[stamp, now],
            gathering,
            first,
        );
        self.place(first, 0);
        let begun = self.native("step_begin_emission", &[signal, value]);
        self.finish(begun, super::Dest::Test(gathering, done));

        self.place(gathering, 0);
        let gather = gather.unwrap_or_else(|| self.load(signal, GATHER, Repr::Any));
        let is_closure = matches!(self.known(gather), Some(Known::Function(_)));
        for common in [GATHER_SUM, GATHER_LIST, GATHER_LATEST] {
            if is_closure || common == GATHER_SUM && !self.may_be_int(value) {
                continue;
            }
            let (matched, other) = (self.label(), self.label());
            self.branch(
                Test::Word(Comparison::Equal),
                &[gather, Atom::Int(common)],
                matched,
                other,
            );
            self.place(matched, 0);
            let gathered = if common == GATHER_SUM {
                let so_far = self.load(signal, VALUE, Repr::Int);
                self.arithmetic(IntOp::Add, value, so_far)
            } else if common == GATHER_LATEST {
                value
            } else {
                let so_far = self.load(signal, VALUE, Repr::Any);
                self.new_block(0, Mutability::Immutable, &[value, so_far])
            };
            self.effect(Op::Store(VALUE), &[signal, gathered]);
            self.jump(done, &[]);
            self.place(other, 0);
        }
        let so_far = self.load(signal, VALUE, Repr::Any);
        let gathered = self.joined(|this, dest| this.apply(gather, &[value, so_far], false, dest));
        self.effect(Op::Store(VALUE), &[signal, gathered]);
        self.jump(done, &[]);
        self.place(done, 0);
        Atom::UNIT
    }

    fn may_be_int(&self, value: Atom) -> bool {
        self.repr(value) != Repr::Float && self.decide(Test::AreInts, &[value]) != Some(false)
    }

    pub(super) fn is_present(&mut self, signal: Atom) -> Atom {
        let (stamp, now) = (
            self.load(signal, STAMP, Repr::Int),
            self.emit(Op::Now, &[], Repr::Int),
        );
        self.same(stamp, now)
    }

    /// The field as it was when the instant began.
    fn settled(&mut self, signal: Atom, latest: usize, previous: usize, repr: Repr) -> Atom {
        let present = self.is_present(signal);
        self.if_else(
            present,
            |this| this.load(signal, previous, repr),
            |this| this.load(signal, latest, repr),
        )
    }

    fn last(&mut self, signal: Atom) -> Atom {
        self.settled(signal, VALUE, PREVIOUS_VALUE, Repr::Any)
    }

    fn was_present(&mut self, signal: Atom) -> Atom {
        let stamp = self.settled(signal, STAMP, PREVIOUS_STAMP, Repr::Int);
        let now = self.emit(Op::Now, &[], Repr::Int);
        let before = self.arithmetic(IntOp::Sub, now, Atom::Int(1));
        self.same(stamp, before)
    }
}
