//! Numbers to text and back.
//!
//! Decimal floats go through the C library, in the "C" locale, so that
//! rounding and the forms accepted are OCaml's.

use crate::heap::Word;
use crate::runtime::Raise;
use crate::sys::floats::{self, Notation};

natives! {
    [Arguments]
    fn string_of_int(rt: &mut Runtime, n: i64) -> Word { rt.heap.string(decimal(n, &mut [0; 20])) }
    [Arguments]
    fn int_of_string(_: &mut Runtime, text: &[u8]) -> Result<i64, Raise> {
        parse_int(text, 63).ok_or_else(|| Raise::failure("int_of_string"))
    }
    [Arguments]
    fn string_of_float(_: &mut Runtime, x: f64) -> Vec<u8> { show_float(x) }
    [Arguments]
    fn float_of_string(_: &mut Runtime, text: &[u8]) -> Result<f64, Raise> {
        parse_float(text).ok_or_else(|| Raise::failure("float_of_string"))
    }
    [Arguments]
    fn float_lexeme(_: &mut Runtime, text: &[u8]) -> Vec<u8> { with_dot(text.to_vec()) }
}

/// Writes the number at the end of the room, and gives that part.
#[inline]
pub fn decimal(n: i64, room: &mut [u8; 20]) -> &[u8] {
    let (mut rest, mut start) = (n.unsigned_abs(), room.len());
    while rest > 0 || start == room.len() {
        start -= 1;
        room[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if n < 0 {
        start -= 1;
        room[start] = b'-';
    }
    &room[start..]
}

/// An integer of that many bits. With a prefix such as `0x` it may use the sign's bit too, and wraps.
pub fn parse_int(text: &[u8], bits: u32) -> Option<i64> {
    let (negative, text) = match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    };
    let unsigned = u64::MAX >> (64 - bits);
    let (radix, digits, most) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest, unsigned),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest, unsigned),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest, unsigned),
        [b'0', b'u' | b'U', rest @ ..] => (10, rest, unsigned),
        _ => (10, text, unsigned / 2 + u64::from(negative)),
    };
    digits.first().filter(|&&first| first != b'_')?;
    let size = digits
        .iter()
        .filter(|&&byte| byte != b'_')
        .try_fold(0u64, |n, &byte| {
            n.checked_mul(radix.into())?
                .checked_add(char::from(byte).to_digit(radix)?.into())
        })?;
    let n = if negative { size.wrapping_neg() } else { size } as i64;
    (size <= most).then_some(n << (64 - bits) >> (64 - bits))
}

pub fn parse_float(text: &[u8]) -> Option<f64> {
    let text: Vec<u8> = text.iter().copied().filter(|&byte| byte != b'_').collect();
    floats::parse(&text)
}

/// `string_of_float`.
pub fn show_float(x: f64) -> Vec<u8> {
    with_dot(floats::format(x, Notation::Shorter, 12))
}

fn with_dot(mut text: Vec<u8>) -> Vec<u8> {
    if text
        .iter()
        .all(|&byte| byte.is_ascii_digit() || byte == b'-')
    {
        text.push(b'.');
    }
    text
}

/// `%h`. Without a precision it has just the digits needed.
pub fn hexadecimal_float(x: f64, precision: Option<usize>) -> Vec<u8> {
    let sign = if x.is_sign_negative() { "-" } else { "" };
    if !x.is_finite() {
        return format!("{sign}{}", if x.is_nan() { "nan" } else { "infinity" }).into_bytes();
    }
    let (biased, fraction) = (
        (x.to_bits() >> 52 & 0x7ff) as i64,
        x.to_bits() & ((1 << 52) - 1),
    );
    let exponent = if x == 0.0 { 0 } else { biased.max(1) - 1023 };
    let mut mantissa = fraction | u64::from(biased != 0) << 52;
    if let Some(kept @ ..13) = precision {
        // Rounds to the nearest, and a half to the even digit.
        let unit = 1u64 << (4 * (13 - kept));
        mantissa = (mantissa + unit / 2 - u64::from(mantissa & unit == 0)) & !(unit - 1);
    }
    let digits = format!("{mantissa:014x}");
    let (whole, fraction) = (&digits[..1], digits[1..].trim_end_matches('0'));
    let zeros = "0".repeat(precision.map_or(0, |wanted| wanted - fraction.len()));
    let point = if fraction.is_empty() && zeros.is_empty() {
        ""
    } else {
        "."
    };
    format!("{sign}0x{whole}{point}{fraction}{zeros}p{exponent:+}").into_bytes()
}
