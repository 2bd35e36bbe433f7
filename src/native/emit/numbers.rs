//! Arithmetic on tagged integers and on floats, and the conversions of `heap::Value`.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::{F64, F64X2, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::{Emitter, UNCHANGING};
use crate::abi::prim::Comparison;
use crate::flow::graph::{Atom, Block, FloatOp, IntOp, Op, Repr, Test, Val};
use crate::heap::{FLOAT_BIAS, FLOAT_ROTATION};
use crate::native::glue::{Glue, TRUSTED};
use crate::runtime::Runtime;
use crate::sys::processor::SELECTS_FLOATS;

impl Emitter<'_, '_, '_> {
    pub(super) fn tag(&mut self, number: ir::Value) -> ir::Value {
        let doubled = self.b.ins().ishl_imm_u(number, 1);
        self.b.ins().iadd_imm_u(doubled, 1)
    }

    pub(super) fn untag(&mut self, word: ir::Value) -> ir::Value {
        self.b.ins().sshr_imm_u(word, 1)
    }

    pub(super) fn int_arithmetic(&mut self, op: IntOp, left: Atom, right: Atom) -> ir::Value {
        let commutes = matches!(op, IntOp::Add | IntOp::Mul | IntOp::Xor);
        let (left, right) = if commutes && matches!(left, Atom::Int(_)) {
            (right, left)
        } else {
            (left, right)
        };
        let (a, b) = (self.word(left), self.word(right));
        // Cranelift drops whichever of these the operation does not use.
        let (twice_a, twice_b) = (
            self.b.ins().iadd_imm_s(a, -1),
            self.b.ins().iadd_imm_s(b, -1),
        );
        let plain_b = self.untag(b);
        let ins = self.b.ins();
        let without_tag = match op {
            IntOp::Add => return ins.iadd(a, twice_b),
            IntOp::Sub => return ins.isub(a, twice_b),
            IntOp::And => return ins.band(a, b),
            IntOp::Or => return ins.bor(a, b),
            IntOp::Xor => return ins.bxor(a, twice_b),
            IntOp::Div | IntOp::Mod => {
                let plain_a = self.untag(a);
                let result = self.divide(op, [plain_a, plain_b], [left, right]);
                return self.tag(result);
            }
            IntOp::Mul => ins.imul(twice_a, plain_b),
            IntOp::ShiftLeft => ins.ishl(twice_a, plain_b),
            IntOp::ShiftRight => ins.ushr(a, plain_b),
            IntOp::ShiftRightSigned => ins.sshr(a, plain_b),
        };
        match op {
            IntOp::Mul | IntOp::ShiftLeft => self.b.ins().iadd_imm_u(without_tag, 1),
            _ => self.b.ins().bor_imm_u(without_tag, 1),
        }
    }

    pub(super) fn float_arithmetic(&mut self, op: FloatOp, args: &[Atom]) -> ir::Value {
        let mut x: Vec<ir::Value> = args.iter().map(|&arg| self.float(arg)).collect();
        // A constant on the right is read from memory, and one on the left built anew each time.
        if let (FloatOp::Add | FloatOp::Mul, Atom::Float(bits)) = (op, args[0])
            && !f64::from_bits(bits).is_nan()
        {
            x.swap(0, 1);
        }
        if let (FloatOp::Div, &[_, Atom::Float(bits)]) = (op, args)
            && let Some(inverse) = exact_inverse(f64::from_bits(bits))
        {
            let inverse = self.b.ins().f64const(inverse);
            return self.b.ins().fmul(x[0], inverse);
        }
        let ins = self.b.ins();
        match op {
            FloatOp::Add => ins.fadd(x[0], x[1]),
            FloatOp::Sub => ins.fsub(x[0], x[1]),
            FloatOp::Mul => ins.fmul(x[0], x[1]),
            FloatOp::Div => ins.fdiv(x[0], x[1]),
            FloatOp::Neg => ins.fneg(x[0]),
            FloatOp::Abs => ins.fabs(x[0]),
            FloatOp::Sqrt => ins.sqrt(x[0]),
        }
    }

    pub(super) fn pair(&mut self, first: Atom, second: Atom) -> ir::Value {
        let low = self.float(first);
        let twice = self.b.ins().splat(F64X2, low);
        if first == second {
            return twice;
        }
        let high = self.float(second);
        self.b.ins().insertlane(twice, high, 1)
    }

    pub(super) fn convert(&mut self, op: &Op, operand: Atom) -> ir::Value {
        if *op == Op::FloatOfInt {
            let word = self.word(operand);
            let number = self.untag(word);
            return self.b.ins().fcvt_from_sint(F64, number);
        }
        let float = self.float(operand);
        let number = self.b.ins().fcvt_to_sint_sat(I64, float);
        // Out of range, OCaml gives 0.
        let overflowed = self.b.ins().icmp_imm_s(IntCC::Equal, number, i64::MAX);
        let zero = self.b.ins().iconst(I64, 0);
        let number = self.b.ins().select(overflowed, zero, number);
        self.tag(number)
    }

    pub(super) fn test(&mut self, test: Test, args: &[Atom]) -> ir::Value {
        match test {
            Test::Word(comparison) => {
                let words = self.words(args);
                self.b
                    .ins()
                    .icmp(conditions(comparison).0, words[0], words[1])
            }
            Test::Below => {
                let words = self.words(args);
                self.b
                    .ins()
                    .icmp(IntCC::UnsignedLessThan, words[0], words[1])
            }
            Test::Float(comparison) => {
                let (left, right) = (self.float(args[0]), self.float(args[1]));
                self.b.ins().fcmp(conditions(comparison).1, left, right)
            }
            Test::Sized(comparison) => {
                let (left, right) = (self.bits(args[0]), self.bits(args[1]));
                self.b.ins().icmp(conditions(comparison).0, left, right)
            }
            Test::AreInts => {
                let doubtful: Vec<Atom> = args
                    .iter()
                    .copied()
                    .filter(|&a| self.repr(a) != Repr::Int)
                    .collect();
                let words = self.words(&doubtful);
                let one = self.b.ins().iconst(I64, 1);
                let bit = words
                    .into_iter()
                    .fold(one, |all, word| self.b.ins().band(word, all));
                self.b.ins().icmp_imm_u(IntCC::NotEqual, bit, 0)
            }
        }
    }

    pub(super) fn choose(&mut self, test: Test, result: Val, args: &[Atom]) -> ir::Value {
        let holds = self.test(test, &args[2..]);
        if !self.is_unboxed(result) {
            let words = self.words(&args[..2]);
            return self.b.ins().select(holds, words[0], words[1]);
        }
        let floats = [args[0], args[1]].map(|arg| self.float(arg));
        if SELECTS_FLOATS {
            return self.b.ins().select(holds, floats[0], floats[1]);
        }
        let [yes, no] = floats.map(|x| self.b.ins().bitcast(I64, MemFlagsData::new(), x));
        let bits = self.b.ins().select(holds, yes, no);
        self.b.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    pub(super) fn float(&mut self, atom: Atom) -> ir::Value {
        match atom {
            // Cranelift would build a constant anew in each turn, but keeps what it has read.
            Atom::Float(bits) if bits != 0 && self.nest.depth(self.current) > 0 => {
                self.unboxed_copy(atom)
            }
            Atom::Float(bits) => self.b.ins().f64const(Ieee64::with_bits(bits)),
            Atom::Bits(bits) => self.b.ins().f64const(Ieee64::with_bits(bits as u64)),
            Atom::Val(val) if self.is_unboxed(val) => self.plain[&val],
            Atom::Global(_) if self.repr(atom) == Repr::Float => self.unboxed_copy(atom),
            _ => {
                let word = self.word(atom);
                self.unbox_float(word)
            }
        }
    }

    fn unboxed_copy(&mut self, atom: Atom) -> ir::Value {
        let holder = self.float_holder(atom);
        self.b.ins().load(F64, UNCHANGING, holder, 8)
    }

    pub(super) fn unbox_float(&mut self, word: ir::Value) -> ir::Value {
        let rotated = self.b.ins().rotr_imm_u(word, i64::from(FLOAT_ROTATION));
        let bias = self.float_bias();
        let bits = self.b.ins().isub(rotated, bias);
        let low = self.b.ins().band_imm_u(word, 3);
        let is_boxed = self.b.ins().icmp_imm_u(IntCC::Equal, low, 0);
        let usual = self.rarely(is_boxed, &[bits]);
        let content = self.b.ins().load(I64, TRUSTED, word, 8);
        let bits = self.rejoin(usual, &[content])[0];
        self.b.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    pub(super) fn box_float(&mut self, float: ir::Value) -> ir::Value {
        self.box_float_then(float, |_, _| {})
    }

    /// `if_boxed` adds to the rare path, on which the word is a pointer.
    pub(super) fn box_float_then(
        &mut self,
        float: ir::Value,
        if_boxed: impl FnOnce(&mut Self, ir::Value),
    ) -> ir::Value {
        let (bits, bias) = (
            self.b.ins().bitcast(I64, MemFlagsData::new(), float),
            self.float_bias(),
        );
        let biased = self.b.ins().iadd(bits, bias);
        let word = self.b.ins().rotl_imm_u(biased, i64::from(FLOAT_ROTATION));
        let untagged = self.b.ins().iadd_imm_s(word, -2);
        let needs_box = self.b.ins().band_imm_u(untagged, 3);
        let usual = self.rarely(needs_box, &[word]);
        self.call_glue(Glue::BoxFloat, float);
        let boxed = self.runtime_field(offset_of!(Runtime, edge.boxed));
        if_boxed(self, boxed);
        self.rejoin(usual, &[boxed])[0]
    }

    /// A function with a loop over floats reads the bias once. As a constant, Cranelift would
    /// rebuild it at each use.
    pub(super) fn load_float_bias(&mut self) {
        let blocks = &self.function.blocks;
        let loops = blocks
            .iter()
            .zip(0..)
            .any(|(block, id)| block.successors().iter().any(|next| next.0 <= id));
        if loops
            && blocks
                .iter()
                .flat_map(Block::definitions)
                .any(|val| self.is_unboxed(val))
        {
            self.float_bias = Some(self.runtime_field(offset_of!(Runtime, edge.float_bias)));
        }
    }

    fn float_bias(&mut self) -> ir::Value {
        self.float_bias
            .unwrap_or_else(|| self.b.ins().iconst(I64, FLOAT_BIAS as i64))
    }
}

/// Only a power of two has one. Multiplying by it rounds as dividing does.
fn exact_inverse(x: f64) -> Option<f64> {
    let has_no_fraction = x.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    Some(1.0 / x).filter(|inverse| has_no_fraction && x.is_normal() && inverse.is_normal())
}

fn conditions(comparison: Comparison) -> (IntCC, FloatCC) {
    match comparison {
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::GreaterEqual => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
    }
}
