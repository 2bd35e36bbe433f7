//! The usual `pause`, and taking the next branch, without a call of the runtime.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};

use super::{Emitter, block_args};
use crate::flow::graph::{Atom, Val};
use crate::heap::Word;
use crate::native::glue::{self, TRUSTED};
use crate::natives::Native;
use crate::runtime::Runtime;
use crate::runtime::exposed::*;

const SCHEDULER: usize = offset_of!(Runtime, scheduler);

impl Emitter<'_, '_, '_> {
    /// The branch has the frame that it had, so there is no barrier, and is right of those that
    /// have paused. In any other case it calls the native.
    pub(super) fn pause(&mut self, result: Val, native: &Native, frame: Atom) {
        let (frame, runtime) = (self.word(frame), self.b.ins().get_pinned_reg(I64));
        let [unusual, done] = [(); 2].map(|()| self.b.create_block());
        let id = (self.b.ins()).uload32(TRUSTED, runtime, (SCHEDULER + CURRENT) as i32);
        let node = self.node(id);
        let held = self.b.ins().load(I64, TRUSTED, node, FRAME as i32);
        self.leave_if(IntCC::NotEqual, held, frame, unusual);
        let label = self.b.ins().load(I64, TRUSTED, node, LABEL as i32);
        let frontier = self.scheduler_field(FRONTIER);
        self.leave_if(IntCC::UnsignedLessThan, label, frontier, unusual);
        let [length, capacity] = [LENGTH, CAPACITY].map(|at| self.scheduler_field(PAUSED + at));
        self.leave_if(IntCC::Equal, length, capacity, unusual);

        let place = self.element(PAUSED, length);
        self.b.ins().istore32(TRUSTED, id, place, 0);
        let longer = self.b.ins().iadd_imm_u(length, 1);
        self.set_scheduler_field(PAUSED + LENGTH, longer);
        self.set_scheduler_field(FRONTIER, label);
        let unit = self.b.ins().iconst(I64, Word::UNIT.0 as i64);
        for offset in VALUES {
            self.b.ins().store(TRUSTED, unit, node, offset as i32);
        }
        let flags = self.b.ins().uload16(I64, TRUSTED, node, FLAGS as i32);
        let flags = self.b.ins().bor_imm_u(flags, i64::from(QUEUED));
        self.b.ins().istore16(TRUSTED, flags, node, FLAGS as i32);
        self.b.ins().jump(done, &[]);

        self.b.switch_to_block(unusual);
        self.b.set_cold_block(unusual);
        let code = self.b.ins().iconst(I64, (native.code)() as i64);
        glue::call_rust(self.b, code, &[frame], I64);
        self.rejoin(done, &[]);
        let unit = self.b.ins().iconst(I64, Word::UNIT.0 as i64);
        self.define(result, unit);
    }

    /// [`Op::Follow`](crate::flow::graph::Op::Follow).
    pub(super) fn follow(&mut self, code: Atom) -> ir::Value {
        let [none, done] = [(); 2].map(|()| self.b.create_block());
        self.b.append_block_param(done, I64);
        let zero = self.b.ins().iconst(I64, 0);
        let [woken, mixed] = WOKEN.map(|list| self.scheduler_field(list + LENGTH));
        let unordered = self.b.ins().bor(woken, mixed);
        self.leave_if(IntCC::NotEqual, unordered, zero, none);
        let length = self.scheduler_field(READY + LENGTH);
        self.leave_if(IntCC::Equal, length, zero, none);
        let shorter = self.b.ins().iadd_imm_s(length, -1);
        let place = self.element(READY, shorter);
        let id = self.b.ins().uload32(TRUSTED, place, 0);
        let node = self.node(id);
        let role = self.b.ins().uload8(I64, TRUSTED, node, ROLE as i32);
        let flags = self.b.ins().uload16(I64, TRUSTED, node, FLAGS as i32);
        let gated = self.b.ins().band_imm_u(flags, i64::from(GATED));
        let needs_more = self.b.ins().bor(role, gated);
        self.leave_if(IntCC::NotEqual, needs_more, zero, none);
        let frame = self.b.ins().load(I64, TRUSTED, node, FRAME as i32);
        let (own, wanted) = (self.b.ins().load(I64, TRUSTED, frame, 8), self.word(code));
        self.leave_if(IntCC::NotEqual, own, wanted, none);

        self.set_scheduler_field(READY + LENGTH, shorter);
        let flags = self.b.ins().band_imm_u(flags, i64::from(!QUEUED));
        self.b.ins().istore16(TRUSTED, flags, node, FLAGS as i32);
        let runtime = self.b.ins().get_pinned_reg(I64);
        (self.b.ins()).istore32(TRUSTED, id, runtime, (SCHEDULER + CURRENT) as i32);
        let steps = self.scheduler_field(STEPS);
        let steps = self.b.ins().iadd_imm_u(steps, 1);
        self.set_scheduler_field(STEPS, steps);
        self.b.ins().jump(done, &block_args(&[frame]));

        self.b.switch_to_block(none);
        let unit = self.b.ins().iconst(I64, Word::UNIT.0 as i64);
        self.rejoin(done, &[unit])[0]
    }

    fn leave_if(&mut self, condition: IntCC, left: ir::Value, right: ir::Value, to: ir::Block) {
        let (holds, next) = (
            self.b.ins().icmp(condition, left, right),
            self.b.create_block(),
        );
        self.b.ins().brif(holds, to, &[], next, &[]);
        self.b.switch_to_block(next);
    }

    fn scheduler_field(&mut self, offset: usize) -> ir::Value {
        self.runtime_field(SCHEDULER + offset)
    }

    fn set_scheduler_field(&mut self, offset: usize, value: ir::Value) {
        let runtime = self.b.ins().get_pinned_reg(I64);
        (self.b.ins()).store(TRUSTED, value, runtime, (SCHEDULER + offset) as i32);
    }

    fn node(&mut self, id: ir::Value) -> ir::Value {
        let first = self.scheduler_field(FIRST_NODE);
        let offset = self.b.ins().imul_imm_u(id, NODE_SIZE as i64);
        self.b.ins().iadd(first, offset)
    }

    /// The address of a number in a list.
    fn element(&mut self, list: usize, index: ir::Value) -> ir::Value {
        let start = self.scheduler_field(list + START);
        let offset = self.b.ins().ishl_imm_u(index, 2);
        self.b.ins().iadd(start, offset)
    }
}
