//! Arithmetic on the bits of `int32`, `int64` and `nativeint`.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self, InstBuilder, InstructionData, MemFlagsData, Opcode};

use super::Emitter;
use crate::flow::graph::{Atom, IntOp, SizedOp};

impl Emitter<'_, '_, '_> {
    pub(super) fn sized(&mut self, op: SizedOp, args: &[Atom]) -> ir::Value {
        let first = match op {
            SizedOp::OfInt => self.word(args[0]),
            _ => self.bits(args[0]),
        };
        let bits = match op {
            SizedOp::ToInt => return self.tag(first),
            SizedOp::ToFloat => return self.b.ins().fcvt_from_sint(F64, first),
            SizedOp::OfInt => self.untag(first),
            SizedOp::Narrow => {
                let low = self.b.ins().ireduce(I32, first);
                self.b.ins().sextend(I64, low)
            }
            SizedOp::Arithmetic(op) => {
                let second = self.bits(args[1]);
                self.sized_arithmetic(op, first, second)
            }
        };
        self.b.ins().bitcast(F64, MemFlagsData::new(), bits)
    }

    fn sized_arithmetic(&mut self, op: IntOp, a: ir::Value, b: ir::Value) -> ir::Value {
        let ins = self.b.ins();
        match op {
            IntOp::Add => ins.iadd(a, b),
            IntOp::Sub => ins.isub(a, b),
            IntOp::Mul => ins.imul(a, b),
            IntOp::Mod => ins.srem(a, b),
            IntOp::And => ins.band(a, b),
            IntOp::Or => ins.bor(a, b),
            IntOp::Xor => ins.bxor(a, b),
            IntOp::ShiftLeft => ins.ishl(a, b),
            IntOp::ShiftRight => ins.ushr(a, b),
            IntOp::ShiftRightSigned => ins.sshr(a, b),
            IntOp::Div => {
                // `min_int / -1` would trap, so both signs are turned round.
                let turn = ins.icmp_imm_s(IntCC::Equal, b, -1);
                let [a, b] = [a, b].map(|n| {
                    let opposite = self.b.ins().ineg(n);
                    self.b.ins().select(turn, opposite, n)
                });
                self.b.ins().sdiv(a, b)
            }
        }
    }

    /// The integer that a `Repr::Bits` carries. One that an operation has just given does
    /// not pass through a float register.
    pub(super) fn bits(&mut self, atom: Atom) -> ir::Value {
        if let Atom::Bits(bits) = atom {
            return self.b.ins().iconst(I64, bits);
        }
        let carrier = self.float(atom);
        let dfg = &self.b.func.dfg;
        match dfg.value_def(carrier).inst().map(|inst| dfg.insts[inst]) {
            Some(InstructionData::LoadNoOffset {
                opcode: Opcode::Bitcast,
                arg,
                ..
            }) => arg,
            _ => self.b.ins().bitcast(I64, MemFlagsData::new(), carrier),
        }
    }
}
