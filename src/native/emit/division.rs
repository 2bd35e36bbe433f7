//! Integer division, which is by multiplication where the divisor is a constant or a global.
//!
//! A global never changes once it is set. The code that sets it also fills in a static object with
//! its *reciprocal*, 2^64 / d rounded up, and the *limit* below which a dividend times that has the
//! quotient as its high word. The limit is 2^32 for a divisor from 2 to 2^32 - 1 (Lemire, Kaser and
//! Kurz, "Faster Remainder by Direct Computation"). Otherwise, or if nothing fills it in, it is 0.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};
use rustc_hash::FxHashSet;

use super::{Emitter, UNCHANGING};
use crate::flow::graph::{Atom, Function, GlobalId, IntOp, Op};
use crate::native::glue::TRUSTED;

/// Their offsets in the static object.
const RECIPROCAL: i32 = 8;
const LIMIT: i32 = 16;

/// The globals that these functions divide by.
pub(in crate::native) fn find_divisors(functions: &[Function]) -> FxHashSet<GlobalId> {
    let blocks = functions.iter().flat_map(|function| &function.blocks);
    (blocks.flat_map(|block| &block.insts))
        .filter_map(|inst| match (&inst.op, &inst.args[..]) {
            (Op::Int(IntOp::Div | IntOp::Mod), &[_, Atom::Global(id)]) => Some(id),
            _ => None,
        })
        .collect()
}

impl Emitter<'_, '_, '_> {
    /// Takes and gives plain numbers. With 63 bits a division cannot overflow.
    pub(super) fn divide(
        &mut self,
        op: IntOp,
        [dividend, divisor]: [ir::Value; 2],
        operands: [Atom; 2],
    ) -> ir::Value {
        let divisor = match operands[1] {
            Atom::Int(n) => self.b.ins().iconst(I64, n),
            _ => divisor,
        };
        let quotient = match operands[1] {
            Atom::Global(id) => self.divide_by_global(id, dividend, divisor),
            _ if op == IntOp::Mod && !self.divided.contains(&operands[..]) => {
                return self.b.ins().srem(dividend, divisor);
            }
            // Cranelift finds that one division serves for both the quotient and the remainder.
            _ => self.b.ins().sdiv(dividend, divisor),
        };
        if op == IntOp::Div {
            return quotient;
        }
        let whole = self.b.ins().imul(quotient, divisor);
        self.b.ins().isub(dividend, whole)
    }

    /// Comes with the setting of the global to this word.
    pub(super) fn prepare_divisor(&mut self, id: GlobalId, word: ir::Value) {
        if !self.around.divisors.contains(&id) {
            return;
        }
        let divisor = self.untag(word);
        let [zero, two, limit, most] = [0, 2, 1 << 32, -1].map(|n| self.b.ins().iconst(I64, n));
        let above_two = self.b.ins().isub(divisor, two);
        let suits = (self.b.ins()).icmp_imm_u(IntCC::UnsignedLessThan, above_two, (1 << 32) - 2);
        let divisor = self.b.ins().select(suits, divisor, two);
        let rounded_down = self.b.ins().udiv(most, divisor);
        let reciprocal = self.b.ins().iadd_imm_u(rounded_down, 1);
        let limit = self.b.ins().select(suits, limit, zero);
        let holder = self.reciprocal_holder(id);
        self.b.ins().store(TRUSTED, reciprocal, holder, RECIPROCAL);
        self.b.ins().store(TRUSTED, limit, holder, LIMIT);
    }

    fn divide_by_global(
        &mut self,
        id: GlobalId,
        dividend: ir::Value,
        divisor: ir::Value,
    ) -> ir::Value {
        let holder = self.reciprocal_holder(id);
        let [reciprocal, limit] =
            [RECIPROCAL, LIMIT].map(|offset| self.b.ins().load(I64, UNCHANGING, holder, offset));
        let quotient = self.b.ins().umulhi(dividend, reciprocal);
        let is_beyond = (self.b.ins()).icmp(IntCC::UnsignedGreaterThanOrEqual, dividend, limit);
        let usual = self.rarely(is_beyond, &[quotient]);
        let quotient = self.b.ins().sdiv(dividend, divisor);
        self.rejoin(usual, &[quotient])[0]
    }

    fn reciprocal_holder(&mut self, id: GlobalId) -> ir::Value {
        let object = self.around.constants.reciprocal_holder(id);
        self.b.ins().iconst(I64, object.0 as i64)
    }
}
