//! Allocation, loads, and stores with the write barrier.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self, InstBuilder};

use super::Emitter;
use crate::flow::graph::{ArrayLayout, Atom, GlobalId, Inst, Object, Op, Repr};
use crate::heap::{Header, Heap};
use crate::native::constants::shape_and_tag;
use crate::native::glue::{self, Glue, TRUSTED};

/// The heap is the runtime's first field.
const TOP: usize = offset_of!(Heap, top);
const LIMIT: usize = offset_of!(Heap, limit);
/// Allocations share one check of the nursery's limit, up to this many bytes.
const MOST_RESERVED: usize = 4096;

impl Emitter<'_, '_, '_> {
    pub(super) fn memory(&mut self, inst: &Inst) {
        match inst.op {
            Op::Alloc(object) => {
                let address = self.allocate(object, &inst.args);
                return self.define(inst.result, address);
            }
            Op::Store(_) | Op::StoreElement(ArrayLayout::Words) => {
                self.prepare_to_box(&inst.args);
                return self.store(&inst.op, &inst.args);
            }
            Op::LoadFloat(_) | Op::LoadElement(ArrayLayout::Floats) => {
                return self.load_float(inst);
            }
            Op::StoreFloat(_) | Op::StoreElement(ArrayLayout::Floats) => {
                return self.store_float(inst);
            }
            Op::LoadElement(ArrayLayout::Either) => return self.load_either(inst),
            Op::StoreElement(ArrayLayout::Either) => return self.store_either(inst),
            _ => {}
        }
        let words = self.words(&inst.args);
        let object = words[0];
        let word = match inst.op {
            Op::Load(_) | Op::LoadElement(_) => {
                let (base, offset) = self.place(&inst.op, object, &inst.args);
                self.b.ins().load(I64, TRUSTED, base, offset)
            }
            Op::SetGlobal(id) => {
                let address = self.global_address(id);
                self.b.ins().store(TRUSTED, object, address, 0);
                self.prepare_divisor(id, object);
                if self.repr(Atom::Global(id)) == Repr::Float {
                    let (number, copy) = (
                        self.float(inst.args[0]),
                        self.float_holder(Atom::Global(id)),
                    );
                    self.b.ins().store(TRUSTED, number, copy, offset(0));
                }
                return;
            }
            Op::StoreByte => {
                let (address, byte) = (self.byte(object, words[1]), self.untag(words[2]));
                self.b.ins().istore8(TRUSTED, byte, address, 8);
                return;
            }
            _ => self.measure(&inst.op, &words),
        };
        self.define_from_word(inst.result, word);
    }

    /// The operations that read an integer from an object.
    pub(super) fn measure(&mut self, op: &Op, words: &[ir::Value]) -> ir::Value {
        let object = words[0];
        let number = match op {
            Op::Size => return self.b.ins().uload32(TRUSTED, object, 4),
            Op::Tag => {
                let low = self.b.ins().uload32(TRUSTED, object, 0);
                self.b.ins().ushr_imm_u(low, 8)
            }
            Op::StringLength => {
                let (size, padding) = (
                    self.measure(&Op::Size, words),
                    self.b.ins().uload8(I64, TRUSTED, object, 1),
                );
                // The size is 2w + 1 and the answer 2(8w - padding) + 1.
                let (bytes, padding) = (
                    self.b.ins().ishl_imm_u(size, 3),
                    self.b.ins().ishl_imm_u(padding, 1),
                );
                let length = self.b.ins().isub(bytes, padding);
                return self.b.ins().iadd_imm_s(length, -7);
            }
            Op::LoadByte => {
                let address = self.byte(object, words[1]);
                self.b.ins().uload8(I64, TRUSTED, address, 8)
            }
            _ => unreachable!("{op:?} does not read memory"),
        };
        self.tag(number)
    }

    /// The address of the field or the element that the operation names, as a base and an offset.
    pub(super) fn place(&mut self, op: &Op, object: ir::Value, args: &[Atom]) -> (ir::Value, i32) {
        if let Op::Load(field) | Op::Store(field) | Op::LoadFloat(field) | Op::StoreFloat(field) =
            *op
        {
            return (object, offset(field));
        }
        // The index is doubled and has its tag, which accounts for half the header.
        let index = self.word(args[1]);
        let scaled = self.b.ins().ishl_imm_u(index, 2);
        (self.b.ins().iadd(object, scaled), 4)
    }

    fn byte(&mut self, string: ir::Value, index: ir::Value) -> ir::Value {
        let index = self.untag(index);
        self.b.ins().iadd(string, index)
    }

    pub(super) fn global_address(&mut self, id: GlobalId) -> ir::Value {
        self.b
            .ins()
            .iconst(I64, (self.around.globals + 8 * id.0 as usize) as i64)
    }

    pub(super) fn float_holder(&mut self, atom: Atom) -> ir::Value {
        let object = self.around.constants.float_holder(atom);
        self.b.ins().iconst(I64, object.0 as i64)
    }

    pub(super) fn store(&mut self, op: &Op, args: &[Atom]) {
        let (object, value) = (self.word(args[0]), args[args.len() - 1]);
        let field = self.place(op, object, args);
        let word = match (value, self.repr(value)) {
            (Atom::Val(val), Repr::Float | Repr::Bits) => self
                .box_float_then(self.plain[&val], |this, boxed| {
                    this.barrier(object, field, boxed)
                }),
            (Atom::Val(_) | Atom::Global(_), Repr::Any | Repr::Float) => {
                let word = self.word(value);
                self.barrier(object, field, word);
                word
            }
            _ => self.word(value),
        };
        self.b.ins().store(TRUSTED, word, field.0, field.1);
    }

    /// Remembers the field if the object is old and the word about to go there is young.
    fn barrier(&mut self, object: ir::Value, (base, offset): (ir::Value, i32), word: ir::Value) {
        let [young_value, old_object, done] = [(); 3].map(|()| self.b.create_block());
        if self
            .b
            .current_block()
            .is_some_and(|block| self.b.func.layout.is_cold(block))
        {
            self.b.set_cold_block(young_value);
            self.b.set_cold_block(done);
        }
        let is_young = glue::is_young(self.b, word, self.around.nursery);
        self.b.ins().brif(is_young, young_value, &[], done, &[]);
        self.b.switch_to_block(young_value);
        let is_young = glue::is_young(self.b, object, self.around.nursery);
        self.b.ins().brif(is_young, done, &[], old_object, &[]);
        self.b.switch_to_block(old_object);
        self.b.set_cold_block(old_object);
        let slot = self.b.ins().iadd_imm_s(base, i64::from(offset));
        self.call_glue(Glue::Remember, slot);
        self.rejoin(done, &[]);
    }

    fn allocate(&mut self, object: Object, fields: &[Atom]) -> ir::Value {
        let bytes = size_in_bytes(fields);
        let (address, room) = self.reserved.take().unwrap_or_else(|| {
            let room = self.bytes_to_reserve();
            (self.reserve(room), room)
        });
        if room > bytes {
            self.reserved = Some((self.b.ins().iadd_imm_u(address, bytes as i64), room - bytes));
        }
        let (shape, tag) = shape_and_tag(object);
        let header = self
            .b
            .ins()
            .iconst(I64, Header::new(shape, tag, fields.len()).0 as i64);
        self.b.ins().store(TRUSTED, header, address, 0);
        for (index, &field) in fields.iter().enumerate() {
            let word = if object.is_flat() {
                self.float(field)
            } else {
                self.word(field)
            };
            self.b.ins().store(TRUSTED, word, address, offset(index));
        }
        address
    }

    /// The size of this allocation and of those that follow it with no collection in between.
    fn bytes_to_reserve(&self) -> usize {
        let ahead = &self.function.blocks[self.current.index()].insts[self.roots.position..];
        let mut total = 0;
        for inst in ahead
            .iter()
            .take(MOST_RESERVED)
            .take_while(|inst| !self.may_collect(&inst.op))
        {
            if matches!(inst.op, Op::Alloc(_)) {
                if total > 0 && total + size_in_bytes(&inst.args) > MOST_RESERVED {
                    break;
                }
                total += size_in_bytes(&inst.args);
            }
        }
        total
    }

    /// Takes that much of the nursery, collecting first if need be, and gives its start.
    fn reserve(&mut self, bytes: usize) -> ir::Value {
        let bump = |this: &mut Self| {
            let top = this.runtime_field(TOP);
            vec![top, this.b.ins().iadd_imm_u(top, bytes as i64)]
        };
        let range = bump(self);
        let range = self.collect_if_past_limit(range[1], bytes, &range, bump);
        let heap = self.b.ins().get_pinned_reg(I64);
        self.b.ins().store(TRUSTED, range[1], heap, TOP as i32);
        range[0]
    }

    /// Collects if Rust code has asked for it.
    pub(super) fn poll(&mut self) {
        let top = self.runtime_field(TOP);
        self.collect_if_past_limit(top, 0, &[], |_| Vec::new());
    }

    /// The same on a path where the live values are already saved. Gives the call.
    pub(super) fn poll_when_saved(&mut self) -> ir::Inst {
        let (top, limit) = (self.runtime_field(TOP), self.runtime_field(LIMIT));
        let past = self.b.ins().icmp(IntCC::UnsignedGreaterThan, top, limit);
        let usual = self.rarely(past, &[]);
        let nothing = self.b.ins().iconst(I64, 0);
        let call = self.call_glue(Glue::Collect, nothing);
        self.rejoin(usual, &[]);
        call
    }

    fn collect_if_past_limit(
        &mut self,
        end: ir::Value,
        bytes: usize,
        usual: &[ir::Value],
        afresh: impl FnOnce(&mut Self) -> Vec<ir::Value>,
    ) -> Vec<ir::Value> {
        let limit = self.runtime_field(LIMIT);
        let past = self.b.ins().icmp(IntCC::UnsignedGreaterThan, end, limit);
        self.polled = true;
        self.rare_safepoint(past, usual, |this| {
            let bytes = this.b.ins().iconst(I64, bytes as i64);
            (this.call_glue(Glue::Collect, bytes), afresh(this))
        })
    }
}

fn offset(field: usize) -> i32 {
    8 * (field as i32 + 1)
}

fn size_in_bytes(fields: &[Atom]) -> usize {
    8 * (fields.len() + 1)
}
