//! The directives of `Printf` and `Format`: `%`, flags, a width, a precision and a letter.
//!
//! `Internal_printf` and `Internal_scan_format` walk a format and ask here about one conversion at
//! a time, by the offset of its `%`.

use super::arrays::ensure_room;
use super::numbers::{decimal, hexadecimal_float};
use super::strings::{escape, longest_escaped};
use crate::abi::format::{self, Conversion, FormatNeed, next_conversion};
use crate::heap::{Shape, Word};
use crate::runtime::Raise;
use crate::sys::floats::{self, Notation};

natives! {
    [Arguments]
    fn format_next_conversion(_: &mut Runtime, format: &[u8], from: i64) -> i64 {
        next_conversion(format, from as usize) as i64
    }
    // The letter, unless a star or else a `_` comes before it.
    [Arguments]
    fn format_decisive_byte(_: &mut Runtime, format: &[u8], start: i64) -> i64 {
        let conversion = Conversion::at(format, start as usize);
        let at = match conversion.letter {
            _ if conversion.stars > 0 => conversion.star_at,
            b'%' | b'@' | b'!' | b',' => conversion.letter_at,
            _ if conversion.skips => (start as usize..).find(|at| format[*at] == b'_').unwrap_or(0),
            _ => conversion.letter_at,
        };
        at as i64
    }
    // The offsets of the letter and of the end.
    [Arguments]
    fn format_extent(rt: &mut Runtime, format: &[u8], start: i64) -> Result<Word, Raise> {
        let extent = format::extent(format, start as usize).map_err(|_| invalid(format))?;
        Ok(rt.heap.block(0, &[extent.start, extent.end].map(|at| Word::int(at as i64))))
    }
    [Arguments]
    fn format_fill_star(_: &mut Runtime, format: &[u8], start: i64, n: i64) -> Vec<u8> {
        fill_star(format, start as usize, n)
    }
    [Arguments]
    fn formats_agree(_: &mut Runtime, one: &[u8], other: &[u8]) -> Result<bool, Raise> {
        let needs = |format| format::needs(format).map_err(|_| invalid(format));
        Ok(needs(one)? == needs(other)?)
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
        let directive = Conversion::at(format, start as usize);
        let text = if let FormatArgument::Text(text) = argument && directive.letter == b'S' { longest_escaped(text) } else { 0 };
        ensure_room(&rt.heap, directive.width.max(directive.precision.unwrap_or(0)).max(text))?;
        let text = directive.convert(argument);
        Ok(rt.heap.string(&text))
    }
}

enum FormatArgument<'a> {
    /// Also a character or a boolean.
    Integer {
        n: i64,
        bits: u32,
    },
    Float(f64),
    Text(&'a [u8]),
}

impl Conversion {
    fn convert(&self, argument: FormatArgument) -> Vec<u8> {
        let text = match (self.letter, argument) {
            (b'c', FormatArgument::Integer { n, .. }) => return vec![n as u8],
            (b'C', FormatArgument::Integer { n, .. }) => return quoted(&[n as u8], b'\''),
            (b'{', FormatArgument::Text(format)) => {
                return summary(&format::needs(format).unwrap_or_default()).into_bytes();
            }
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
                Conversion { left, ..*self }.pad(text, width, false)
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

/// The format from this conversion on, with the number in place of its first star.
fn fill_star(format: &[u8], start: usize, n: i64) -> Vec<u8> {
    let star = Conversion::at(format, start).star_at;
    // A precision has one sign at most.
    let before = match &format[start..star] {
        [head @ .., b'+' | b'-'] if head.ends_with(b".") => head,
        head => head,
    };
    [before, decimal(n, &mut [0; 20]), &format[star + 1..]].concat()
}

/// What `%{…%}` prints: one plain conversion for each argument of the format.
fn summary(needs: &[FormatNeed]) -> String {
    let each = needs.iter().map(|need| match need {
        FormatNeed::Int => "%i".into(),
        FormatNeed::Int32 => "%li".into(),
        FormatNeed::Int64 => "%Li".into(),
        FormatNeed::NativeInt => "%ni".into(),
        FormatNeed::Float => "%f".into(),
        FormatNeed::Char => "%c".into(),
        FormatNeed::String => "%s".into(),
        FormatNeed::Bool => "%B".into(),
        FormatNeed::PrinterAndValue => "%a".into(),
        FormatNeed::Printer => "%t".into(),
        FormatNeed::Reader(true) => "%r".into(),
        FormatNeed::Reader(false) => "%_r".into(),
        FormatNeed::Format(inner) => format!("%{{{}%}}", summary(inner)),
        FormatNeed::Substitution(inner) => format!("%({}%)", summary(inner)),
    });
    each.collect()
}

fn invalid(format: &[u8]) -> Raise {
    Raise::failure([b"invalid format ", &quoted(format, b'"')[..]].concat())
}

fn quoted(text: &[u8], quote: u8) -> Vec<u8> {
    [&[quote][..], &escape(text, quote), &[quote]].concat()
}
