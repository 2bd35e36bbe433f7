//! The directives of `Printf` and `Format`: `%`, flags, a width, a precision and a letter.
//!
//! `Internal_printf` walks the format and asks here about one directive at a time, by the
//! offset of its `%`. A malformed directive, which only `Obj.magic` can bring, has the letter 0.

use super::arrays::ensure_room;
use super::numbers::{decimal, hexadecimal_float};
use super::strings::escape;
use crate::heap::{Shape, Word};
use crate::runtime::Raise;
use crate::sys::floats::{self, Notation};

natives! {
    [Arguments]
    fn format_next_directive(_: &mut Runtime, format: &[u8], from: i64) -> i64 {
        next_directive(format, from as usize) as i64
    }
    [Arguments]
    fn format_conversion(_: &mut Runtime, format: &[u8], start: i64) -> i64 {
        Directive::parse(format, start as usize).letter_at as i64
    }
    [Arguments]
    fn format_fill_star(_: &mut Runtime, format: &[u8], start: i64, n: i64) -> Vec<u8> {
        fill_star(format, start as usize, n)
    }
    [Arguments]
    fn format_after_group(rt: &mut Runtime, format: &[u8], start: i64) -> Word {
        rt.heap.string(&format[group(format, start as usize).1..])
    }
    [Arguments, accidents]
    fn format_convert(rt: &mut Runtime, format: &[u8], start: i64, value: Word) -> Result<Word, Raise> {
        let argument = match (format.get(start as usize + 1), value.shape()) {
            (Some(b's'), Some(Shape::String)) => return Ok(value),
            (Some(b'd'), None) => return Ok(rt.heap.string(decimal(value.as_int(), &mut [0; 20]))),
            (_, None) => FormatArgument::Integer { n: value.as_int(), bits: 63 },
            (_, Some(Shape::Float)) => FormatArgument::Float(value.as_float()),
            (_, Some(Shape::String)) => FormatArgument::Text(rt.heap.bytes(value)),
            (_, Some(Shape::Int32 | Shape::Int64)) => {
                FormatArgument::Integer { n: value.as_sized_int(), bits: super::sized::width(value) }
            }
            _ => return Err(Raise::invalid_argument("Printf: bad argument")),
        };
        let directive = Directive::parse(format, start as usize);
        ensure_room(&rt.heap, directive.width.max(directive.precision.unwrap_or(0)))?;
        let text = directive.convert(argument);
        Ok(rt.heap.string(&text))
    }
}

pub enum FormatArgument<'a> {
    /// Also a character or a boolean.
    Integer {
        n: i64,
        bits: u32,
    },
    Float(f64),
    Text(&'a [u8]),
}

#[derive(Default)]
pub struct Directive {
    left: bool,
    zeros: bool,
    alternate: bool,
    /// `+` or a space, to put where there is no minus.
    sign: Option<u8>,
    width: usize,
    precision: Option<usize>,
    negative_precision: bool,
    /// A star if the directive has one, for parsing stops there.
    pub letter: u8,
    pub letter_at: usize,
}

impl Directive {
    pub fn parse(format: &[u8], start: usize) -> Directive {
        let mut directive = Directive::default();
        let mut at = start + 1;
        while let Some(&flag @ (b'-' | b'0' | b'#' | b'+' | b' ')) = format.get(at) {
            match flag {
                b'-' => directive.left = true,
                b'0' => directive.zeros = true,
                b'#' => directive.alternate = true,
                _ => directive.sign = directive.sign.max(Some(flag)),
            }
            at += 1;
        }
        directive.width = number(format, &mut at);
        if format.get(at) == Some(&b'.') {
            directive.negative_precision = format.get(at + 1) == Some(&b'-');
            at += 1 + usize::from(matches!(format.get(at + 1), Some(b'+' | b'-')));
            directive.precision = Some(number(format, &mut at));
        }
        if let Some(
            [
                b'l' | b'L' | b'n',
                b'd' | b'i' | b'u' | b'x' | b'X' | b'o',
                ..,
            ],
        ) = format.get(at..)
        {
            at += 1;
        }
        Directive {
            letter: format.get(at).copied().unwrap_or(0),
            letter_at: at,
            ..directive
        }
    }

    pub fn convert(&self, argument: FormatArgument) -> Vec<u8> {
        let text = match (self.letter, argument) {
            (b'c', FormatArgument::Integer { n, .. }) => return vec![n as u8],
            (b'C', FormatArgument::Integer { n, .. }) => return quoted(&[n as u8], b'\''),
            (b'{', FormatArgument::Text(format)) => return summary(format),
            (b'b' | b'B', FormatArgument::Integer { n, .. }) => (n != 0).to_string().into_bytes(),
            (b'S', FormatArgument::Text(text)) => quoted(text, b'"'),
            (_, FormatArgument::Text(text)) => text.to_vec(),
            (_, FormatArgument::Float(x)) => {
                return self.pad(self.float(x), self.width, self.zeros);
            }
            (_, FormatArgument::Integer { n, bits }) => {
                return self.pad(
                    self.integer(n, bits),
                    self.width,
                    self.zeros && self.precision.is_none(),
                );
            }
        };
        // On text, a precision with no width stands for one.
        match self.precision {
            Some(width) if self.width == 0 => {
                let left = self.left || self.negative_precision;
                Directive { left, ..*self }.pad(text, width, false)
            }
            _ => self.pad(text, self.width, false),
        }
    }

    fn integer(&self, n: i64, bits: u32) -> Vec<u8> {
        let unsigned = n as u64 & u64::MAX >> (64 - bits);
        let marked = |mark: &'static str| if self.alternate && n != 0 { mark } else { "" };
        let (prefix, digits) = match self.letter {
            b'd' | b'i' => (if n < 0 { "-" } else { "" }, n.unsigned_abs().to_string()),
            b'x' => (marked("0x"), format!("{unsigned:x}")),
            b'X' => (marked("0X"), format!("{unsigned:X}")),
            b'o' => ("", format!("{}{unsigned:o}", marked("0"))),
            _ => ("", unsigned.to_string()),
        };
        let grouped = self.alternate && matches!(self.letter, b'd' | b'i' | b'u');
        let mut text = prefix.as_bytes().to_vec();
        let mut body = Vec::new();
        for (index, digit) in digits.bytes().enumerate() {
            if grouped && index > 0 && (digits.len() - index) % 3 == 0 {
                body.push(b'_');
            }
            body.push(digit);
        }
        text.resize(
            text.len() + self.precision.unwrap_or(0).saturating_sub(body.len()),
            b'0',
        );
        text.extend(body);
        if matches!(self.letter, b'd' | b'i') {
            self.signed(text)
        } else {
            text
        }
    }

    fn float(&self, x: f64) -> Vec<u8> {
        let precision = self.precision.unwrap_or(6);
        let mut text = match self.letter {
            b'F' if x.is_nan() => return b"nan".to_vec(),
            b'F' if x == f64::INFINITY => return b"infinity".to_vec(),
            b'F' if x == f64::NEG_INFINITY => return b"neg_infinity".to_vec(),
            b'F' if self.alternate => hexadecimal_float(x, self.precision),
            b'F' => {
                let mut text = floats::format(x, Notation::Shorter, self.precision.unwrap_or(12));
                if !text.iter().any(|byte| b".e".contains(byte)) {
                    text.push(b'.');
                }
                text
            }
            b'h' | b'H' => hexadecimal_float(x, self.precision),
            b'e' | b'E' => floats::format(x, Notation::Exponent, precision),
            b'g' | b'G' => floats::format(x, Notation::Shorter, precision),
            _ => floats::format(x, Notation::Fixed, precision),
        };
        if matches!(self.letter, b'E' | b'G' | b'H') {
            text.make_ascii_uppercase();
        }
        self.signed(text)
    }

    fn signed(&self, mut text: Vec<u8>) -> Vec<u8> {
        if let Some(sign) = self.sign.filter(|_| !text.starts_with(b"-")) {
            text.insert(0, sign);
        }
        text
    }

    /// Zeros go after a sign or a `0x`.
    fn pad(&self, mut text: Vec<u8>, width: usize, zeros: bool) -> Vec<u8> {
        let (at, filler) = match text[..] {
            _ if self.left => (text.len(), b' '),
            _ if !zeros => (0, b' '),
            [b'-' | b'+' | b' ', ..] => (1, b'0'),
            [b'0', b'x' | b'X', ..] => (2, b'0'),
            _ => (0, b'0'),
        };
        text.splice(
            at..at,
            std::iter::repeat_n(filler, width.saturating_sub(text.len())),
        );
        text
    }
}

pub fn next_directive(format: &[u8], from: usize) -> usize {
    format[from..]
        .iter()
        .position(|&byte| byte == b'%')
        .map_or(format.len(), |offset| from + offset)
}

/// The format from this directive on, with the number in place of its first star.
pub fn fill_star(format: &[u8], start: usize, n: i64) -> Vec<u8> {
    let star = Directive::parse(format, start).letter_at;
    [
        &format[start..star],
        decimal(n, &mut [0; 20]),
        &format[star + 1..],
    ]
    .concat()
}

/// The inside of the `%(…%)` or `%{…%}` that starts here, and the offset after its end.
pub fn group(format: &[u8], start: usize) -> (&[u8], usize) {
    let inside = Directive::parse(format, start).letter_at + 1;
    let (mut at, mut depth) = (start, 0);
    while at < format.len() {
        let directive = Directive::parse(format, at);
        match directive.letter {
            b'(' | b'{' => depth += 1,
            b')' | b'}' if depth == 1 => return (&format[inside..at], directive.letter_at + 1),
            b')' | b'}' => depth -= 1,
            _ => {}
        }
        at = next_directive(format, format.len().min(directive.letter_at + 1));
    }
    (&[], format.len())
}

/// What `%{…%}` prints: one plain directive for each argument of the format.
fn summary(format: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut at = next_directive(format, 0);
    while at < format.len() {
        let Directive {
            letter, letter_at, ..
        } = Directive::parse(format, at);
        match letter {
            b'*' => return [text, b"%i".to_vec(), summary(&fill_star(format, at, 1))].concat(),
            b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'l' | b'L' | b'n' | b'N' => {
                let size = Some(format[letter_at - 1]).filter(u8::is_ascii_alphabetic);
                text.extend([b'%'].into_iter().chain(size).chain([b'i']));
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => text.extend(b"%f"),
            b'b' | b'B' => text.extend(b"%B"),
            b's' | b'S' | b'c' | b'C' => text.extend([b'%', letter.to_ascii_lowercase()]),
            b'a' | b't' | b'r' | b'(' | b')' | b'{' | b'}' => text.extend([b'%', letter]),
            _ => {}
        }
        at = next_directive(format, format.len().min(letter_at + 1));
    }
    text
}

fn number(format: &[u8], at: &mut usize) -> usize {
    let mut n = 0usize;
    while let Some(digit @ b'0'..=b'9') = format.get(*at) {
        n = n
            .saturating_mul(10)
            .saturating_add(usize::from(digit - b'0'));
        *at += 1;
    }
    n
}

fn quoted(text: &[u8], quote: u8) -> Vec<u8> {
    [&[quote][..], &escape(text, quote), &[quote]].concat()
}
