//! Primitives on numbers, blocks, arrays and strings, folded when their operands are known.

use super::{Known, Translator};
use crate::core::{Comparison, CoreExpr, Element, FLOATS_TAG, Mutability, Prim};
use crate::flow::graph::{
    ArrayLayout, Atom, ExitKind, FloatOp, IntOp, Object, Op, Repr, Static, Test,
};
use crate::source::Span;

const LONG_ARRAY: usize = 64;

impl Translator<'_> {
    pub(super) fn primitive(&mut self, prim: &Prim, args: &[CoreExpr], span: Span) -> Atom {
        if let Some(cell) = args.first().and_then(|first| self.cell(first)) {
            return self.access_cell(prim, cell, &args[1..]);
        }
        if let Prim::Block(tag, Mutability::Mutable) = *prim
            && args.len() > LONG_ARRAY
        {
            return self.long_array(tag, args);
        }
        let args = self.operands(args);
        self.at(span);
        if self.current.is_none() {
            return Atom::UNIT;
        }
        if let Some(op) = int_op(prim) {
            return self.arithmetic(op, args[0], args[1]);
        }
        if let Some(op) = float_op(prim) {
            return self.float_arithmetic(op, &args);
        }
        match *prim {
            Prim::Identity if self.repr(args[0]) == Repr::Int => args[0],
            Prim::Identity => self.emit(Op::Copy, &args, Repr::Any),
            Prim::Not => self.test(Test::Word(Comparison::Equal), &[args[0], Atom::UNIT]),
            Prim::Neg => self.arithmetic(IntOp::Sub, Atom::Int(0), args[0]),
            Prim::FloatOfInt => match args[0] {
                Atom::Int(n) => Atom::Float((n as f64).to_bits()),
                _ => self.emit(Op::FloatOfInt, &args, Repr::Float),
            },
            Prim::IntOfFloat => self.emit(Op::IntOfFloat, &args, Repr::Int),
            Prim::Compare(comparison, at) => self.compare(comparison, at, args[0], args[1]),
            Prim::Order(at) => self.order(at, args[0], args[1]),
            Prim::IsInt => self.test(Test::AreInts, &args),
            Prim::Raise | Prim::Reraise => {
                self.terminate(
                    ExitKind::Raise {
                        again: *prim == Prim::Reraise,
                    },
                    &args,
                );
                Atom::UNIT
            }
            Prim::FreshException => self.native("step_fresh_exception", &[]),
            Prim::Native(ref name) if &**name == "instant" => self.emit(Op::Now, &[], Repr::Int),
            Prim::Native(ref name) if &**name == "step_is_stirred" => {
                self.emit(Op::Stirred, &[], Repr::Int)
            }
            Prim::Native(ref name) if let Some(answer) = self.world.facts.waits.answer(name) => {
                Atom::Int(answer.into())
            }
            Prim::Native(ref name) => {
                (self.sized_native(name, &args)).unwrap_or_else(|| self.native(name, &args))
            }
            _ => self
                .data(prim, &args)
                .unwrap_or_else(|| self.signal_primitive(prim, &args)),
        }
    }

    /// Stores each element as soon as it is known, or all would be live at every call among them.
    fn long_array(&mut self, tag: u32, elements: &[CoreExpr]) -> Atom {
        let (blank, store): (Atom, fn(usize) -> Op) = match tag {
            FLOATS_TAG => (Atom::Float(0), Op::StoreFloat),
            _ => (Atom::UNIT, Op::Store),
        };
        let initial = |element| {
            if matches!(element, &CoreExpr::Const(_)) {
                self.value(element)
            } else {
                blank
            }
        };
        let initial: Vec<Atom> = elements.iter().map(initial).collect();
        let array = self.new_block(tag, Mutability::Mutable, &initial);
        for (index, element) in elements.iter().enumerate().rev() {
            if !matches!(element, CoreExpr::Const(_)) {
                let value = self.value(element);
                self.effect(store(index), &[array, value]);
            }
        }
        array
    }

    fn access_cell(&mut self, prim: &Prim, cell: usize, rest: &[CoreExpr]) -> Atom {
        self.cells[cell] = match *prim {
            Prim::SetField(..) => self.value(&rest[0]),
            Prim::Offset(amount) => {
                self.arithmetic(IntOp::Add, self.cells[cell], Atom::Int(amount))
            }
            _ => return self.cells[cell],
        };
        Atom::UNIT
    }

    fn data(&mut self, prim: &Prim, args: &[Atom]) -> Option<Atom> {
        Some(match *prim {
            Prim::Block(tag, mutability) => self.new_block(tag, mutability, args),
            Prim::Tag => match self.known(args[0]) {
                Some(&Known::Block(tag, _)) => Atom::Int(tag.into()),
                _ => self.emit(Op::Tag, args, Repr::Int),
            },
            Prim::Field(index, kind) => (self.known_field(args[0], index))
                .unwrap_or_else(|| self.load(args[0], index as usize, kind.into())),
            Prim::FloatField(index) => (self.known_field(args[0], index))
                .unwrap_or_else(|| self.emit(Op::LoadFloat(index as usize), args, Repr::Float)),
            Prim::SetFloatField(index) => self.effect(Op::StoreFloat(index as usize), args),
            Prim::SetField(index, kind) => {
                let value = self.stored(args[1], kind.into());
                self.effect(Op::Store(index as usize), &[args[0], value])
            }
            Prim::Offset(amount) => {
                let before = self.load(args[0], 0, Repr::Int);
                let after = self.arithmetic(IntOp::Add, before, Atom::Int(amount));
                self.effect(Op::Store(0), &[args[0], after])
            }
            Prim::ArrayLength => self.emit(Op::Size, args, Repr::Int),
            Prim::ArrayGet { checked, element } => {
                self.check_index(checked, Op::CheckElement, args);
                self.emit(
                    Op::LoadElement(layout(element)),
                    args,
                    element.kind().into(),
                )
            }
            Prim::ArraySet { checked, element } => {
                self.check_index(checked, Op::CheckElement, args);
                let value = self.stored(args[2], element.kind().into());
                let is_int = self.repr(value) == Repr::Int;
                let layout = if is_int && element == Element::Unknown {
                    ArrayLayout::Words
                } else {
                    layout(element)
                };
                self.effect(Op::StoreElement(layout), &[args[0], args[1], value])
            }
            Prim::StringLength => self.emit(Op::StringLength, args, Repr::Int),
            Prim::StringGet { checked } => {
                self.check_index(checked, Op::CheckByte, args);
                self.emit(Op::LoadByte, args, Repr::Int)
            }
            Prim::StringSet { checked } => {
                self.check_index(checked, Op::CheckByte, args);
                self.effect(Op::StoreByte, args)
            }
            _ => return None,
        })
    }

    /// In a branch that is never taken, inlined code may read a sized integer as a record.
    fn known_field(&self, block: Atom, index: u32) -> Option<Atom> {
        (self.known_content(block, index)).filter(|&field| self.repr(field) != Repr::Bits)
    }

    pub(super) fn known_content(&self, block: Atom, index: u32) -> Option<Atom> {
        match self.known(block)? {
            Known::Block(_, fields) => fields.get(index as usize).copied(),
            _ => None,
        }
    }

    /// Storing an integer needs no write barrier.
    fn stored(&mut self, value: Atom, repr: Repr) -> Atom {
        if repr == Repr::Int {
            self.coerce(value, repr)
        } else {
            value
        }
    }

    fn check_index(&mut self, checked: bool, check: Op, args: &[Atom]) {
        if checked {
            self.effect(check, &args[..2]);
        }
    }

    pub(super) fn new_block(&mut self, tag: u32, mutability: Mutability, fields: &[Atom]) -> Atom {
        let object = if tag == FLOATS_TAG {
            Object::Floats
        } else {
            Object::Block(tag)
        };
        if mutability == Mutability::Mutable && !fields.is_empty() {
            return self.emit(Op::Alloc(object), fields, Repr::Any);
        }
        let constant =
            |field: &Atom| matches!(field, Atom::Int(_) | Atom::Float(_) | Atom::Static(_));
        let block = if fields.iter().all(constant) {
            Atom::Static(
                self.world
                    .tables
                    .add_static(Static::Object(object, fields.to_vec())),
            )
        } else {
            self.emit(Op::Alloc(object), fields, Repr::Any)
        };
        self.learn(block, Known::Block(tag, fields.into()))
    }

    pub(super) fn arithmetic(&mut self, op: IntOp, left: Atom, right: Atom) -> Atom {
        if let (Atom::Int(a), Atom::Int(b), true) = (left, right, self.world.simplifies())
            && let Some(result) = fold(op, a, b)
        {
            return Atom::Int(result << 1 >> 1);
        }
        if matches!(op, IntOp::Div | IntOp::Mod) && !matches!(right, Atom::Int(n) if n != 0) {
            self.effect(Op::CheckDivisor, &[right]);
        }
        self.emit(Op::Int(op), &[left, right], Repr::Int)
    }

    fn float_arithmetic(&mut self, op: FloatOp, args: &[Atom]) -> Atom {
        match (op, args) {
            (FloatOp::Neg, &[Atom::Float(bits)]) => Atom::Float((-f64::from_bits(bits)).to_bits()),
            _ => (fold_floats(op, args).filter(|_| self.world.simplifies()))
                .unwrap_or_else(|| self.emit(Op::Float(op), args, Repr::Float)),
        }
    }
}

fn layout(element: Element) -> ArrayLayout {
    match element {
        Element::Int | Element::Other => ArrayLayout::Words,
        Element::Float => ArrayLayout::Floats,
        Element::Unknown => ArrayLayout::Either,
    }
}

fn fold(op: IntOp, a: i64, b: i64) -> Option<i64> {
    let shift = u32::try_from(b).ok().filter(|&shift| shift < 63);
    match op {
        IntOp::Add => Some(a.wrapping_add(b)),
        IntOp::Sub => Some(a.wrapping_sub(b)),
        IntOp::Mul => Some(a.wrapping_mul(b)),
        IntOp::Div => a.checked_div(b),
        IntOp::Mod => a.checked_rem(b),
        IntOp::And => Some(a & b),
        IntOp::Or => Some(a | b),
        IntOp::Xor => Some(a ^ b),
        IntOp::ShiftLeft => Some(a << shift?),
        IntOp::ShiftRight => Some(((a << 1) as u64 >> shift?) as i64 >> 1),
        IntOp::ShiftRightSigned => Some(a >> shift?),
    }
}

/// A nan is left for the processor to make, since its bits are the processor's choice.
fn fold_floats(op: FloatOp, args: &[Atom]) -> Option<Atom> {
    let &[Atom::Float(a), Atom::Float(b)] = args else {
        return None;
    };
    let (a, b) = (f64::from_bits(a), f64::from_bits(b));
    let result = match op {
        FloatOp::Add => a + b,
        FloatOp::Sub => a - b,
        FloatOp::Mul => a * b,
        FloatOp::Div => a / b,
        FloatOp::Neg | FloatOp::Abs | FloatOp::Sqrt => return None,
    };
    (!result.is_nan()).then(|| Atom::Float(result.to_bits()))
}

fn int_op(prim: &Prim) -> Option<IntOp> {
    Some(match prim {
        Prim::Add => IntOp::Add,
        Prim::Sub => IntOp::Sub,
        Prim::Mul => IntOp::Mul,
        Prim::Div => IntOp::Div,
        Prim::Mod => IntOp::Mod,
        Prim::And => IntOp::And,
        Prim::Or => IntOp::Or,
        Prim::Xor => IntOp::Xor,
        Prim::ShiftLeft => IntOp::ShiftLeft,
        Prim::ShiftRight => IntOp::ShiftRight,
        Prim::ShiftRightSigned => IntOp::ShiftRightSigned,
        _ => return None,
    })
}

fn float_op(prim: &Prim) -> Option<FloatOp> {
    Some(match prim {
        Prim::FloatAdd => FloatOp::Add,
        Prim::FloatSub => FloatOp::Sub,
        Prim::FloatMul => FloatOp::Mul,
        Prim::FloatDiv => FloatOp::Div,
        Prim::FloatNeg => FloatOp::Neg,
        Prim::FloatAbs => FloatOp::Abs,
        Prim::FloatSqrt => FloatOp::Sqrt,
        _ => return None,
    })
}
