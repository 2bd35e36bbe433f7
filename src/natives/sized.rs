//! `int32`, `int64` and `nativeint`, the last two being the same. One native serves all three: its
//! result is as wide as its first operand. That is a constant in the library, which lets
//! `ir::translate::sized` do most of these in line.

use super::numbers::parse_int;
use crate::abi::prim::Predefined;
use crate::heap::{Shape, Word};
use crate::runtime::{Raise, Runtime};

natives! {
    [Arguments]
    fn sized_add(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, i64::wrapping_add)
    }
    [Arguments]
    fn sized_sub(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, i64::wrapping_sub)
    }
    [Arguments]
    fn sized_mul(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, i64::wrapping_mul)
    }
    [Arguments]
    fn sized_and(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, |a, b| a & b)
    }
    [Arguments]
    fn sized_or(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, |a, b| a | b)
    }
    [Arguments]
    fn sized_xor(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Word {
        apply(rt, like, a, b, |a, b| a ^ b)
    }
    [Arguments, accidents]
    fn sized_div(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Result<Word, Raise> {
        Ok(apply(rt, like, a, divisor(b)?, i64::wrapping_div))
    }
    [Arguments, accidents]
    fn sized_rem(rt: &mut Runtime, like: Word, a: Word, b: Word) -> Result<Word, Raise> {
        Ok(apply(rt, like, a, divisor(b)?, i64::wrapping_rem))
    }
    [Arguments, accidents]
    fn sized_unsigned_div(rt: &mut Runtime, a: Word, b: Word) -> Result<Word, Raise> {
        Ok(sized_of_int(rt, a, (unsigned(a) / unsigned(divisor(b)?)) as i64))
    }
    [Arguments]
    fn sized_shift_left(rt: &mut Runtime, like: Word, a: Word, by: i64) -> Word {
        sized_of_int(rt, like, a.as_sized_int().wrapping_shl(by as u32))
    }
    [Arguments]
    fn sized_shift_right(rt: &mut Runtime, like: Word, a: Word, by: i64) -> Word {
        sized_of_int(rt, like, a.as_sized_int().wrapping_shr(by as u32))
    }
    [Arguments]
    fn sized_shift_right_logical(rt: &mut Runtime, like: Word, a: Word, by: i64) -> Word {
        sized_of_int(rt, like, unsigned(a).wrapping_shr(by as u32) as i64)
    }
    [Arguments]
    fn sized_compare(_: &mut Runtime, a: Word, b: Word) -> i64 {
        a.as_sized_int().cmp(&b.as_sized_int()) as i64
    }
    [Arguments]
    fn sized_to_int(_: &mut Runtime, a: Word) -> i64 { a.as_sized_int() }
    [Arguments]
    fn sized_to_float(_: &mut Runtime, a: Word) -> f64 { a.as_sized_int() as f64 }
    [Arguments]
    fn sized_of_int(rt: &mut Runtime, like: Word, n: i64) -> Word {
        if width(like) == 32 { rt.heap.int32(n as i32) } else { rt.heap.int64(n) }
    }
    [Arguments]
    fn sized_of_float(rt: &mut Runtime, like: Word, x: f64) -> Word { sized_of_int(rt, like, x as i64) }
    [Arguments]
    fn sized_of_string(rt: &mut Runtime, like: Word, module: &[u8], text: &[u8])
        -> Result<Word, Raise> {
        let n = parse_int(text, width(like));
        Ok(sized_of_int(rt, like, n.ok_or_else(|| Raise::failure([module, b".of_string"].concat()))?))
    }
    [Arguments]
    fn int32_float_of_bits(_: &mut Runtime, a: Word) -> f64 { f32::from_bits(unsigned(a) as u32).into() }
    [Arguments]
    fn int64_float_of_bits(_: &mut Runtime, a: Word) -> f64 { f64::from_bits(unsigned(a)) }
    [Arguments]
    fn int32_bits_of_float(rt: &mut Runtime, x: f64) -> Word { rt.heap.int32((x as f32).to_bits() as i32) }
    [Arguments]
    fn int64_bits_of_float(rt: &mut Runtime, x: f64) -> Word { rt.heap.int64(x.to_bits() as i64) }
    [Arguments]
    fn int32_of_int64(rt: &mut Runtime, a: Word) -> Word { rt.heap.int32(a.as_sized_int() as i32) }
    [Arguments]
    fn int64_of_int32(rt: &mut Runtime, a: Word) -> Word { rt.heap.int64(a.as_sized_int()) }
}

/// The number of bits.
#[inline]
pub(super) fn width(n: Word) -> u32 {
    if n.header().shape() == Shape::Int32 {
        32
    } else {
        64
    }
}

fn unsigned(n: Word) -> u64 {
    n.as_sized_int() as u64 & u64::MAX >> (64 - width(n))
}

fn divisor(n: Word) -> Result<Word, Raise> {
    if n.as_sized_int() == 0 {
        Err(Raise::plain(Predefined::DivisionByZero))
    } else {
        Ok(n)
    }
}

#[inline]
fn apply(
    rt: &mut Runtime,
    like: Word,
    a: Word,
    b: Word,
    operation: impl Fn(i64, i64) -> i64,
) -> Word {
    sized_of_int(rt, like, operation(a.as_sized_int(), b.as_sized_int()))
}
