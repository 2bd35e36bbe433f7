//! The operations of a flow graph. Each gives one value, and has its operands beside it.

use std::sync::Arc;

use super::{FunId, GlobalId, Object};
use crate::core::Comparison;

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// The operand, in the result's representation. Between `Float` and `Bits` it keeps the bits.
    Copy,
    Int(IntOp),
    Float(FloatOp),
    /// Makes a [pair](super::Repr::Pair), and takes one apart. `Op::Float` works on both its lanes.
    Pair,
    Lane(u8),
    Sized(SizedOp),
    FloatOfInt,
    IntOfFloat,
    Test(Test),
    /// The first operand if the test holds of those after the second, else the second. Both are
    /// words, or both are held as the result is.
    Choose(Test),
    Tag,
    Size,
    StringLength,
    Alloc(Object),
    /// Becomes an `Alloc` once the function's free values are known.
    Closure(FunId),
    Load(usize),
    Store(usize),
    /// The same, in an object that [is flat](Object::is_flat).
    LoadFloat(usize),
    StoreFloat(usize),
    LoadElement(ArrayLayout),
    StoreElement(ArrayLayout),
    LoadByte,
    StoreByte,
    /// Operands: an array or a string, and an index.
    CheckElement,
    CheckByte,
    CheckDivisor,
    SetGlobal(GlobalId),
    /// The number of this instant.
    Now,
    /// Its opening stamp, or one that no signal reaches while emissions are put off.
    Emitting,
    /// Whether a branch may have been woken since the running one was chosen.
    Stirred,
    /// Once the running branch has been handed over: if the next to run has only to be resumed at
    /// this code, makes it the running one and gives its frame. Otherwise gives `()`.
    Follow,
    Native(Arc<str>),
    Call(Callee),
    /// An `Unknown` call with too few arguments, which therefore has no effect.
    Partial,
}

/// What an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArrayLayout {
    Words,
    Floats,
    /// Its header tells which.
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightSigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
    Neg,
    Abs,
    Sqrt,
}

/// On [the bits](super::Repr::Bits) of sized integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SizedOp {
    Arithmetic(IntOp),
    /// Keeps the low 32 bits.
    Narrow,
    OfInt,
    ToInt,
    ToFloat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Word(Comparison),
    Float(Comparison),
    Sized(Comparison),
    /// Whether all the operands are integers.
    AreInts,
    /// Whether an index is at least 0 and less than a length.
    Below,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    Known(FunId),
    /// The first operand is a closure of any arity, or a frame. Gone after closure conversion.
    Unknown,
    /// The last operand is the address of the code.
    Indirect,
}

impl Op {
    /// Whether it must be kept when its result is not used.
    pub fn has_effect(&self) -> bool {
        matches!(
            self,
            Op::Store(_)
                | Op::StoreFloat(_)
                | Op::StoreElement(_)
                | Op::StoreByte
                | Op::CheckElement
                | Op::CheckByte
                | Op::CheckDivisor
                | Op::SetGlobal(_)
                | Op::Follow
                | Op::Native(_)
                | Op::Call(_)
        )
    }

    pub fn may_raise(&self) -> bool {
        matches!(
            self,
            Op::CheckElement | Op::CheckByte | Op::CheckDivisor | Op::Native(_) | Op::Call(_)
        )
    }

    /// Whether its result may be used. That of a store or a check only names the instruction.
    pub fn gives_value(&self) -> bool {
        !self.has_effect() || matches!(self, Op::Follow | Op::Native(_) | Op::Call(_))
    }

    /// Whether this store may change what `read` gives. Objects have no inner pointers, and code
    /// that has read an object as an array does not then write it as a record, or the reverse.
    pub fn may_change(&self, read: &Op) -> bool {
        match (self, read) {
            (Op::Store(a), Op::Load(b)) | (Op::StoreFloat(a), Op::LoadFloat(b)) => a == b,
            (Op::StoreElement(a), Op::LoadElement(b)) => {
                a == b || [a, b].contains(&&ArrayLayout::Either)
            }
            (Op::StoreByte, Op::LoadByte) => true,
            _ => false,
        }
    }
}
