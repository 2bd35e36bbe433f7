//! Floats. They are read and written here as C's `strtod` and `printf` do it, and alike on every
//! system. Their functions are the C library's, as OCaml's are, so the last digits agree.

pub use super::system::mathematics::{
    acosh, asinh, atanh, erf, erfc, fma, frexp, ldexp, modf, nextafter, round,
};

/// No float has more digits than this that are not zeros.
const MOST_DIGITS: usize = 1100;

/// C's `%f`, `%e` and `%g`.
#[derive(Clone, Copy)]
pub enum Notation {
    Fixed,
    Exponent,
    Shorter,
}

pub fn format(x: f64, notation: Notation, precision: usize) -> Vec<u8> {
    let precision = precision.min(1 << 30);
    let text = match notation {
        _ if x.is_nan() && x.is_sign_negative() => "-nan".to_owned(),
        _ if x.is_nan() => "nan".to_owned(),
        _ if x.is_infinite() => x.to_string(),
        Notation::Fixed => {
            let digits = precision.min(MOST_DIGITS);
            format!("{x:.digits$}") + &"0".repeat(precision - digits)
        }
        Notation::Exponent => {
            let digits = precision.min(MOST_DIGITS);
            let (significand, exponent) = scientific(x, digits);
            with_exponent(significand + &"0".repeat(precision - digits), exponent)
        }
        Notation::Shorter => shorter(x, precision.clamp(1, MOST_DIGITS)),
    };
    text.into_bytes()
}

fn scientific(x: f64, decimals: usize) -> (String, i32) {
    let mut text = format!("{x:.decimals$e}");
    let mark = text.rfind('e').expect("this notation has an exponent");
    let exponent = text[mark + 1..].parse().expect("it is a small integer");
    text.truncate(mark);
    (text, exponent)
}

fn with_exponent(significand: String, exponent: i32) -> String {
    format!("{significand}e{exponent:+03}")
}

fn shorter(x: f64, digits: usize) -> String {
    let without_zeros = |mut text: String| {
        if text.contains('.') {
            text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
        }
        text
    };
    let (mut text, exponent) = scientific(x, digits - 1);
    if !(-4..digits as i32).contains(&exponent) {
        return with_exponent(without_zeros(text), exponent);
    }
    text.retain(|character| character != '.');
    let first = usize::from(x.is_sign_negative());
    match usize::try_from(exponent) {
        Ok(places) => text.insert(first + places + 1, '.'),
        Err(_) => text.insert_str(first, &"0.000"[..(1 - exponent) as usize]),
    }
    without_zeros(text)
}

/// The number, if the whole text is one, after any white space.
pub fn parse(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?.to_ascii_lowercase();
    let text = text.trim_start_matches([' ', '\t', '\n', '\x0b', '\x0c', '\r']);
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let size = if let Some(digits) = unsigned.strip_prefix("0x") {
        parse_hexadecimal(digits)?
    } else if let Some(label) = unsigned.strip_prefix("nan(") {
        let mut label = label.strip_suffix(')')?.chars();
        label
            .all(|c| c.is_ascii_alphanumeric())
            .then_some(f64::NAN)?
    } else {
        return text.parse().ok();
    };
    Some(if text.starts_with('-') { -size } else { size })
}

fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, power) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    if whole.len() + fraction.len() == 0
        || !is_number(power.strip_prefix(['+', '-']).unwrap_or(power))
    {
        return None;
    }
    let mut exponent = power.parse::<f64>().ok()?.clamp(-1e15, 1e15) as i64;
    exponent -= 4 * fraction.len() as i64;
    // Digits beyond the first 61 bits count only for whether they are all zeros.
    let mut bits = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        if bits >> 60 == 0 {
            bits = bits << 4 | digit;
        } else {
            (bits, exponent) = (bits | u64::from(digit != 0), exponent + 4);
        }
    }
    // It is rounded once, to the bits that a float of its size has.
    let extra = (11 - i64::from(bits.leading_zeros()))
        .max(-1074 - exponent)
        .clamp(0, 100);
    let (kept, lost) = (
        u128::from(bits) >> extra,
        u128::from(bits) & ((1 << extra) - 1),
    );
    let rounds_up = 2 * lost + (kept & 1) > 1 << extra;
    let power = (exponent + extra).clamp(-5000, 5000) as i32;
    Some(ldexp((kept + u128::from(rounds_up)) as f64, power))
}

#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use std::ffi::CString;

    use super::*;

    fn samples() -> impl Iterator<Item = f64> {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = [
            0.0,
            0.5,
            2.5,
            0.125,
            9.9999e-5,
            1e-4,
            999_999.5,
            1e22,
            5e-324,
            f64::MAX,
            f64::INFINITY,
            f64::NAN,
        ];
        let drawn = (0..6000).map(move |index| match index % 3 {
            0 => f64::from_bits(random.u64(..)),
            1 => f64::from(random.i32(..)) / 1024.0,
            _ => random.f64() * 10_f64.powi(random.i32(-8..16)),
        });
        edges.into_iter().flat_map(|x| [x, -x]).chain(drawn)
    }

    #[test]
    fn floats_are_written_as_by_printf() {
        let notations = [
            (Notation::Fixed, c"%.*f"),
            (Notation::Exponent, c"%.*e"),
            (Notation::Shorter, c"%.*g"),
        ];
        for (index, x) in samples().enumerate() {
            for (notation, spelling) in notations {
                for precision in [0, 1, 6, 12, 17, index % 40, index % 3 * 700] {
                    let mut text = vec![0_u8; 2000];
                    // SAFETY: at most that many bytes are written, from an int and a double.
                    let length = unsafe {
                        libc::snprintf(
                            text.as_mut_ptr().cast(),
                            text.len(),
                            spelling.as_ptr(),
                            precision as i32,
                            x,
                        )
                    };
                    text.truncate(length as usize);
                    assert_eq!(
                        String::from_utf8(format(x, notation, precision)),
                        String::from_utf8(text)
                    );
                }
            }
        }
    }

    #[test]
    fn floats_are_read_as_by_strtod() {
        let mut random = fastrand::Rng::with_seed(2);
        let pieces = [
            "0x",
            "0x",
            "0X1",
            "-",
            "+",
            " ",
            ".",
            "0",
            "1",
            "8",
            "f",
            "e",
            "p",
            "p-1074",
            "p-1050",
            "p1023",
            "00000000000008",
            "fffffffffffff",
            "99999999999999999999",
            "inf",
            "inity",
            "NaN",
            "()",
        ];
        let drawn = (0..200_000).map(|_| {
            (0..random.usize(1..7))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect()
        });
        for text in samples().map(|x| format!("{x:e}")).chain(drawn) {
            let (whole, mut end) = (CString::new(text.clone()).unwrap(), std::ptr::null_mut());
            // SAFETY: the text ends with a zero byte, and `end` is a place for a pointer.
            let x = unsafe { libc::strtod(whole.as_ptr(), &mut end) };
            let expected = (end.addr() - whole.as_ptr().addr() == text.len()).then_some(x);
            assert_eq!(
                parse(text.as_bytes()).map(f64::to_bits),
                expected.map(f64::to_bits),
                "{text}"
            );
        }
    }
}
