//! Records and arrays that hold floats as plain numbers, and arrays that may.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData};

use super::Emitter;
use crate::flow::graph::{Inst, Repr};
use crate::heap::Shape;
use crate::native::glue::TRUSTED;

impl Emitter<'_, '_, '_> {
    pub(super) fn load_float(&mut self, inst: &Inst) {
        let object = self.word(inst.args[0]);
        let (base, offset) = self.place(&inst.op, object, &inst.args);
        let number = self.b.ins().load(F64, TRUSTED, base, offset);
        self.define(inst.result, number);
    }

    pub(super) fn store_float(&mut self, inst: &Inst) {
        let (object, number) = (
            self.word(inst.args[0]),
            self.float(inst.args[inst.args.len() - 1]),
        );
        let (base, offset) = self.place(&inst.op, object, &inst.args);
        self.b.ins().store(TRUSTED, number, base, offset);
    }

    /// The usual path is the one that suits the representation of the result.
    pub(super) fn load_either(&mut self, inst: &Inst) {
        let array = self.word(inst.args[0]);
        let (base, offset) = self.place(&inst.op, array, &inst.args);
        let value = if self.is_unboxed(inst.result) {
            let number = self.b.ins().load(F64, TRUSTED, base, offset);
            let holds_words = self.compare_to_flat(IntCC::NotEqual, array);
            let usual = self.rarely(holds_words, &[number]);
            let word = self.b.ins().load(I64, TRUSTED, base, offset);
            let number = self.unbox_float(word);
            self.rejoin(usual, &[number])[0]
        } else {
            let word = self.b.ins().load(I64, TRUSTED, base, offset);
            let is_flat = self.compare_to_flat(IntCC::Equal, array);
            self.rare_safepoint(is_flat, &[word], |this| {
                let call = this.poll_when_saved();
                let number = this.b.ins().bitcast(F64, MemFlagsData::new(), word);
                (call, vec![this.box_float(number)])
            })[0]
        };
        self.define(inst.result, value);
    }

    pub(super) fn store_either(&mut self, inst: &Inst) {
        let is_float = self.repr(inst.args[2]) == Repr::Float;
        self.prepare_to_box(&inst.args);
        let array = self.word(inst.args[0]);
        if is_float {
            let holds_words = self.compare_to_flat(IntCC::NotEqual, array);
            let usual = self.rarely(holds_words, &[]);
            self.aside(|this| this.store(&inst.op, &inst.args));
            self.leave_for(usual, |this| this.store_float(inst));
        } else {
            self.word(inst.args[2]);
            let is_flat = self.compare_to_flat(IntCC::Equal, array);
            let usual = self.rarely(is_flat, &[]);
            self.aside(|this| this.store_float(inst));
            self.leave_for(usual, |this| this.store(&inst.op, &inst.args));
        }
    }

    /// Ends a rare path, gives the usual one its own work, and joins the two after that.
    fn leave_for(&mut self, usual: ir::Block, work: impl FnOnce(&mut Self)) {
        let done = self.b.create_block();
        self.b.ins().jump(done, &[]);
        self.b.switch_to_block(usual);
        self.aside(work);
        self.rejoin(done, &[]);
    }

    fn compare_to_flat(&mut self, comparison: IntCC, array: ir::Value) -> ir::Value {
        let shape = self.b.ins().load(I8, TRUSTED, array, 0);
        self.b
            .ins()
            .icmp_imm_u(comparison, shape, Shape::Floats as i64)
    }
}
