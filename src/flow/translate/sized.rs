//! `int32`, `int64` and `nativeint` in registers, in place of the natives of `natives::sized`.
//!
//! A box is an immutable object of one flat field, so it goes the way of a record of one float: it
//! is built only if something needs it whole.

use super::{Known, Translator};
use crate::core::Comparison;
use crate::flow::graph::{Atom, IntOp, Object, Op, Repr, SizedOp, Static, Test};

impl Translator<'_> {
    /// `None` if the native is to be called.
    pub(super) fn sized_native(&mut self, name: &str, args: &[Atom]) -> Option<Atom> {
        if !self.world.simplifies() {
            return None;
        }
        Some(match (name, args) {
            ("sized_to_int", &[n]) => self.convert_sized(SizedOp::ToInt, n, Repr::Int),
            ("sized_to_float", &[n]) => self.convert_sized(SizedOp::ToFloat, n, Repr::Float),
            ("sized_compare", &[a, b]) => self.order_sized(a, b),
            ("int64_float_of_bits", &[n]) => match self.bits(n) {
                Atom::Bits(bits) => Atom::Float(bits as u64),
                bits => self.emit(Op::Copy, &[bits], Repr::Float),
            },
            ("int64_bits_of_float", &[x]) => {
                let bits = self.emit(Op::Copy, &[x], Repr::Bits);
                self.new_sized(Object::Int64, bits)
            }
            ("int64_of_int32", &[n]) => self.resize(Object::Int64, n),
            ("int32_of_int64", &[n]) => self.resize(Object::Int32, n),
            ("sized_of_int", &[like, n]) => {
                let (object, bits) = (self.sized_constant(like)?.0, self.bits_of_int(n));
                self.new_sized(object, bits)
            }
            (_, &[like, a, b]) => {
                let (op, object) = (sized_op(name)?, self.sized_constant(like)?.0);
                let bits = self.sized_arithmetic(object, op, a, b);
                self.new_sized(object, bits)
            }
            _ => return None,
        })
    }

    pub(super) fn compare_sized(&mut self, how: Comparison, left: Atom, right: Atom) -> Atom {
        let bits = [left, right].map(|n| self.bits(n));
        self.test(Test::Sized(how), &bits)
    }

    pub(super) fn order_sized(&mut self, left: Atom, right: Atom) -> Atom {
        let [left, right] = [left, right].map(|n| self.bits(n));
        self.sign(Test::Sized, left, right)
    }

    fn sized_arithmetic(&mut self, object: Object, op: IntOp, left: Atom, right: Atom) -> Atom {
        let mut left = self.bits(left);
        let right = match op {
            IntOp::ShiftLeft | IntOp::ShiftRight | IntOp::ShiftRightSigned => {
                self.bits_of_int(right)
            }
            _ => self.bits(right),
        };
        match (op, right) {
            (IntOp::Div | IntOp::Mod, Atom::Bits(divisor)) if divisor != 0 => {}
            (IntOp::Div | IntOp::Mod, _) => {
                let is_set = self.test(Test::Sized(Comparison::NotEqual), &[right, Atom::Bits(0)]);
                self.effect(Op::CheckDivisor, &[is_set]);
            }
            (IntOp::ShiftRight, _) if object == Object::Int32 => {
                let low_half = Atom::Bits(u32::MAX.into());
                left = self.on_bits(SizedOp::Arithmetic(IntOp::And), &[left, low_half]);
            }
            _ => {}
        }
        self.on_bits(SizedOp::Arithmetic(op), &[left, right])
    }

    fn convert_sized(&mut self, op: SizedOp, boxed: Atom, repr: Repr) -> Atom {
        let bits = self.bits(boxed);
        self.emit(Op::Sized(op), &[bits], repr)
    }

    fn resize(&mut self, object: Object, boxed: Atom) -> Atom {
        let bits = self.bits(boxed);
        self.new_sized(object, bits)
    }

    fn on_bits(&mut self, op: SizedOp, args: &[Atom]) -> Atom {
        self.emit(Op::Sized(op), args, Repr::Bits)
    }

    fn bits_of_int(&mut self, n: Atom) -> Atom {
        match n {
            Atom::Int(n) => Atom::Bits(n),
            _ => self.on_bits(SizedOp::OfInt, &[n]),
        }
    }

    fn bits(&mut self, boxed: Atom) -> Atom {
        let constant = self.sized_constant(boxed);
        (constant.map(|(_, n)| Atom::Bits(n)))
            .or_else(|| {
                self.known_content(boxed, 0)
                    .filter(|&field| self.repr(field) == Repr::Bits)
            })
            .unwrap_or_else(|| self.emit(Op::LoadFloat(0), &[boxed], Repr::Bits))
    }

    fn sized_constant(&self, atom: Atom) -> Option<(Object, i64)> {
        let Atom::Static(id) = atom else { return None };
        match self.world.tables.statics[id.0 as usize] {
            Static::Int32(n) => Some((Object::Int32, n.into())),
            Static::Int64(n) => Some((Object::Int64, n)),
            _ => None,
        }
    }

    fn new_sized(&mut self, object: Object, bits: Atom) -> Atom {
        let constant = match (object, bits) {
            (Object::Int32, Atom::Bits(n)) => Static::Int32(n as i32),
            (_, Atom::Bits(n)) => Static::Int64(n),
            _ => {
                let bits = match object {
                    Object::Int32 => self.on_bits(SizedOp::Narrow, &[bits]),
                    _ => bits,
                };
                let boxed = self.emit(Op::Alloc(object), &[bits], Repr::Any);
                return self.learn(boxed, Known::Block(0, [bits][..].into()));
            }
        };
        Atom::Static(self.world.tables.add_static(constant))
    }
}

fn sized_op(native: &str) -> Option<IntOp> {
    Some(match native.strip_prefix("sized_")? {
        "add" => IntOp::Add,
        "sub" => IntOp::Sub,
        "mul" => IntOp::Mul,
        "div" => IntOp::Div,
        "rem" => IntOp::Mod,
        "and" => IntOp::And,
        "or" => IntOp::Or,
        "xor" => IntOp::Xor,
        "shift_left" => IntOp::ShiftLeft,
        "shift_right" => IntOp::ShiftRightSigned,
        "shift_right_logical" => IntOp::ShiftRight,
        _ => return None,
    })
}
