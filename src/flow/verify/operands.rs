//! What each operation and each exit takes and gives.
//!
//! Words and floats stand in for one another, and not only because back ends convert them: inlining
//! may put a float where an integer is wanted, in a branch that is never taken. Sized integers and
//! pairs of floats never stand in for anything.

use super::{Examined, GraphRule, Violation};
use crate::abi::layout::{closure, frame, signal};
use crate::flow::Pass;
use crate::flow::graph::{
    ArrayLayout, Atom, BlockExit, BlockId, Callee, ExitKind, FloatOp, FunId, Inst, Object, Op,
    Repr, SizedOp, Test, Val,
};

/// The representations that are right in some place.
type Allowed = &'static [Repr];

const ANY: Allowed = &[Repr::Any];
const INT: Allowed = &[Repr::Int];
const FLOAT: Allowed = &[Repr::Float];
const BITS: Allowed = &[Repr::Bits];
const PAIR: Allowed = &[Repr::Pair];
const WORD: Allowed = &[Repr::Any, Repr::Int];
/// A value of the program.
const VALUE: Allowed = &[Repr::Any, Repr::Int, Repr::Float];
/// What a frame or a closure can keep.
const SINGLE: Allowed = &[Repr::Any, Repr::Int, Repr::Float, Repr::Bits];

impl Examined<'_> {
    pub(super) fn check_operands(&self) -> Result<(), Violation> {
        (self.check_entry()).map_err(|rule| rule.in_block(BlockId::ENTRY))?;
        for (id, block) in self.blocks() {
            if block
                .params
                .iter()
                .any(|&param| self.repr(Atom::Val(param)) == Repr::Pair)
            {
                return Err(GraphRule::NoPairParameter.in_block(id));
            }
        }
        for (id, block) in self.blocks() {
            for (line, inst) in block.insts.iter().enumerate() {
                self.check_inst(inst).map_err(|rule| rule.at(id, line))?;
            }
            (self.check_exit(&block.exit)).map_err(|rule| rule.at(id, block.insts.len()))?;
        }
        Ok(())
    }

    fn check_entry(&self) -> Result<(), GraphRule> {
        let (id, params) = (self.function.id, &self.function.blocks[0].params);
        GraphRule::IdsExist.require(self.exists(Atom::Code(id)))?;
        let has_closure = params
            .first()
            .is_some_and(|&own| self.repr(Atom::Val(own)) == Repr::Any);
        let is_as_expected = self.parameters(id) == Some(params.len());
        let suits_scheduler = !self.function.is_step || params.len() == 2;
        GraphRule::Parameters.require(has_closure && is_as_expected && suits_scheduler)
    }

    fn check_inst(&self, inst: &Inst) -> Result<(), GraphRule> {
        let (args, result) = (&inst.args[..], self.repr(Atom::Val(inst.result)));
        let gives = match inst.op {
            Op::Float(op) => {
                let count = match op {
                    FloatOp::Add | FloatOp::Sub | FloatOp::Mul | FloatOp::Div => 2,
                    FloatOp::Neg | FloatOp::Abs | FloatOp::Sqrt => 1,
                };
                let (takes, gives) = if result == Repr::Pair {
                    (PAIR, PAIR)
                } else {
                    (VALUE, FLOAT)
                };
                self.take(args, &[takes; 2][..count]).map(|()| gives)?
            }
            Op::Test(test) => self.check_test(test, args).map(|()| INT)?,
            Op::Choose(test) => {
                let (values, tested) = args.split_at(args.len().min(2));
                let held = match result {
                    Repr::Float => FLOAT,
                    Repr::Bits => BITS,
                    _ => WORD,
                };
                self.check_test(test, tested)?;
                self.take(values, &[held; 2]).map(|()| held)?
            }
            Op::Alloc(object) => self.check_fields(object, args).map(|()| ANY)?,
            Op::Call(callee) => self.check_call(callee, args).map(|()| WORD)?,
            Op::Partial => self.check_call(Callee::Unknown, args).map(|()| ANY)?,
            Op::Native(ref name) => {
                self.take_many(args, 0, VALUE)?;
                &[(self.outside.native_result)(name).into()][..]
            }
            ref op => {
                self.check_names(op)?;
                let (takes, gives) = fixed_signature(op);
                self.take(args, takes).map(|()| gives)?
            }
        };
        GraphRule::ResultRepr.require(gives.contains(&result))
    }

    /// What an operation names other than through its operands.
    fn check_names(&self, op: &Op) -> Result<(), GraphRule> {
        match *op {
            Op::Closure(_) if self.pass >= Pass::Close => Err(GraphRule::NoClosureRemains),
            Op::Closure(id) => GraphRule::IdsExist.require(self.exists(Atom::Code(id))),
            Op::SetGlobal(id) => GraphRule::IdsExist.require(self.exists(Atom::Global(id))),
            Op::Lane(lane) => GraphRule::IdsExist.require(lane < 2),
            _ => Ok(()),
        }
    }

    fn check_exit(&self, exit: &BlockExit) -> Result<(), GraphRule> {
        let args = &exit.args[..];
        match exit.kind {
            ExitKind::Jump(target) => {
                let params = &self.function.blocks[target.index()].params;
                GraphRule::JumpArguments.require(self.suit(args, params))
            }
            ExitKind::Branch(test, _) => self.check_test(test, args),
            ExitKind::TailCall(callee) => self.check_call(callee, args),
            ExitKind::Switch(..) | ExitKind::Return | ExitKind::Raise { .. } => {
                self.take(args, &[VALUE])
            }
            ExitKind::Cut { .. } | ExitKind::Unreachable => self.take(args, &[]),
        }
    }

    fn check_test(&self, test: Test, args: &[Atom]) -> Result<(), GraphRule> {
        match test {
            Test::Word(_) | Test::Float(_) | Test::Below => self.take(args, &[VALUE, VALUE]),
            Test::Sized(_) => self.take(args, &[BITS, BITS]),
            Test::AreInts => self.take_many(args, 1, VALUE),
        }
    }

    fn check_fields(&self, object: Object, fields: &[Atom]) -> Result<(), GraphRule> {
        match object {
            Object::Block(_) | Object::Floats => self.take_many(fields, 1, VALUE),
            Object::Int32 | Object::Int64 => self.take(fields, &[BITS]),
            Object::Closure => self.take_many(fields, closure::ARITY + 1, SINGLE),
            Object::Frame => self.take_many(fields, frame::PARENT + 1, SINGLE),
            Object::Signal(tag) => {
                self.take(fields, &[VALUE; signal::GATHER + 1][..signal::size(tag)])
            }
        }
    }

    fn check_call(&self, callee: Callee, args: &[Atom]) -> Result<(), GraphRule> {
        match callee {
            Callee::Known(id) => self.check_known_call(id, args),
            Callee::Unknown if self.pass >= Pass::Close => Err(GraphRule::NoClosureRemains),
            Callee::Unknown => self.take_many(args, 2, VALUE),
            Callee::Indirect => {
                self.take_many(args, 3, VALUE)?;
                self.take(&args[args.len() - 1..], &[INT])
            }
        }
    }

    /// Only a step takes sized integers, and only the steps of its own process call it.
    fn check_known_call(&self, id: FunId, args: &[Atom]) -> Result<(), GraphRule> {
        GraphRule::IdsExist.require(self.exists(Atom::Code(id)))?;
        let entry = self
            .siblings
            .get(&id)
            .and_then(|callee| callee.blocks.first());
        GraphRule::CallArguments.require(match entry {
            Some(entry) => self.suit(args, &entry.params),
            None => {
                self.parameters(id) == Some(args.len()) && self.take_many(args, 0, VALUE).is_ok()
            }
        })
    }

    fn suit(&self, args: &[Atom], params: &[Val]) -> bool {
        let suits = |(&arg, param): (&Atom, &Val)| {
            // The parameters of a function that is yet to be checked may not exist.
            let wants_bits = self.outside.tables.reprs.get(param.0 as usize) == Some(&Repr::Bits);
            (if wants_bits { BITS } else { VALUE }).contains(&self.repr(arg))
        };
        args.len() == params.len() && args.iter().zip(params).all(suits)
    }

    fn take(&self, args: &[Atom], takes: &[Allowed]) -> Result<(), GraphRule> {
        GraphRule::OperandCount.require(args.len() == takes.len())?;
        let is_allowed = |(&arg, allowed): (&Atom, &Allowed)| allowed.contains(&self.repr(arg));
        GraphRule::OperandRepr.require(args.iter().zip(takes).all(is_allowed))
    }

    fn take_many(&self, args: &[Atom], least: usize, each: Allowed) -> Result<(), GraphRule> {
        GraphRule::OperandCount.require(args.len() >= least)?;
        GraphRule::OperandRepr.require(args.iter().all(|&arg| each.contains(&self.repr(arg))))
    }

    fn repr(&self, atom: Atom) -> Repr {
        self.outside.tables.repr(atom)
    }
}

/// The operands and the result of an operation for which they never vary.
fn fixed_signature(op: &Op) -> (&'static [Allowed], Allowed) {
    match op {
        Op::Copy => (&[SINGLE], SINGLE),
        Op::Pair => (&[VALUE, VALUE], PAIR),
        Op::Lane(_) => (&[PAIR], FLOAT),
        Op::Sized(SizedOp::Arithmetic(_)) => (&[BITS, BITS], BITS),
        Op::Sized(SizedOp::Narrow) => (&[BITS], BITS),
        Op::Sized(SizedOp::OfInt) => (&[VALUE], BITS),
        Op::Sized(SizedOp::ToInt) => (&[BITS], INT),
        Op::Sized(SizedOp::ToFloat) => (&[BITS], FLOAT),
        Op::FloatOfInt => (&[VALUE], FLOAT),
        Op::Closure(_) => (&[], ANY),
        Op::Follow => (&[INT], ANY),
        Op::Now | Op::Emitting | Op::Stirred => (&[], INT),
        Op::Load(_) => (&[VALUE], SINGLE),
        Op::Store(_) => (&[VALUE, SINGLE], INT),
        Op::LoadFloat(_) => (&[VALUE], &[Repr::Float, Repr::Bits]),
        Op::LoadElement(ArrayLayout::Floats) => (&[VALUE, VALUE], FLOAT),
        Op::LoadElement(ArrayLayout::Words | ArrayLayout::Either) => (&[VALUE, VALUE], VALUE),
        Op::IntOfFloat
        | Op::Tag
        | Op::Size
        | Op::StringLength
        | Op::CheckDivisor
        | Op::SetGlobal(_) => (&[VALUE], INT),
        Op::Int(_) | Op::StoreFloat(_) | Op::LoadByte | Op::CheckElement | Op::CheckByte => {
            (&[VALUE, VALUE], INT)
        }
        Op::StoreElement(_) | Op::StoreByte => (&[VALUE; 3], INT),
        Op::Float(_)
        | Op::Test(_)
        | Op::Choose(_)
        | Op::Alloc(_)
        | Op::Call(_)
        | Op::Partial
        | Op::Native(_) => {
            unreachable!("the operands of {op:?} vary")
        }
    }
}
