//! The grammar of format strings.
//!
//! A format is its plain text at run time, and its arguments are passed without their types. So
//! the checker, `Printf`, `Format` and `Scanf` must cut it in the same way, and all do so here.

use std::ops::Range;

/// Formats within formats may nest this deep.
const MAX_NESTING: usize = 20;

/// A `%`, flags, a width, a precision and a letter.
#[derive(Clone, Copy, Default)]
pub struct Conversion {
    pub left: bool,
    pub zeros: bool,
    pub alternate: bool,
    /// `_`: a scan reads the value and drops it.
    pub skips: bool,
    /// `+` or a space, to put where there is no minus.
    pub sign: Option<u8>,
    pub width: usize,
    pub precision: Option<usize>,
    pub negative_precision: bool,
    /// How many of the width and the precision are `*`, and so arguments, and where the first is.
    pub stars: usize,
    pub star_at: usize,
    /// The `l`, `L` or `n` before the letter of an integer.
    pub size: Option<u8>,
    /// 0 where the text ends first.
    pub letter: u8,
    pub letter_at: usize,
}

/// What a conversion, or a part of one, takes. Formats with equal needs have the same type.
#[derive(Clone, Debug, PartialEq)]
pub enum FormatNeed {
    Int,
    Int32,
    Int64,
    NativeInt,
    Float,
    Char,
    String,
    Bool,
    /// `%a`
    PrinterAndValue,
    /// `%t`
    Printer,
    /// `%r`, and whether its value is kept.
    Reader(bool),
    /// `%{ … %}`: a format like the enclosed one.
    Format(Vec<FormatNeed>),
    /// `%( … %)`: such a format, and then its values.
    Substitution(Vec<FormatNeed>),
}

impl Conversion {
    /// Reads the one whose `%` is at `start`.
    #[inline]
    pub fn at(format: &[u8], start: usize) -> Conversion {
        let mut conversion = Conversion::default();
        let mut at = start + 1;
        while let Some(&flag @ (b'-' | b'0' | b'#' | b'+' | b' ' | b'_')) = format.get(at) {
            match flag {
                b'-' => conversion.left = true,
                b'0' => conversion.zeros = true,
                b'#' => conversion.alternate = true,
                b'_' => conversion.skips = true,
                _ => conversion.sign = conversion.sign.max(Some(flag)),
            }
            at += 1;
        }
        conversion.width = conversion.amount(format, &mut at);
        if format.get(at) == Some(&b'.') {
            conversion.negative_precision = format.get(at + 1) == Some(&b'-');
            at += 1 + usize::from(matches!(format.get(at + 1), Some(b'+' | b'-')));
            conversion.precision = Some(conversion.amount(format, &mut at));
        }
        if let Some(
            &[
                size @ (b'l' | b'L' | b'n'),
                b'd' | b'i' | b'u' | b'x' | b'X' | b'o',
                ..,
            ],
        ) = format.get(at..)
        {
            conversion.size = Some(size);
            at += 1;
        }
        (conversion.letter, conversion.letter_at) = (format.get(at).copied().unwrap_or(0), at);
        conversion
    }

    #[inline]
    fn amount(&mut self, format: &[u8], at: &mut usize) -> usize {
        if format.get(*at) == Some(&b'*') {
            self.star_at = if self.stars == 0 { *at } else { self.star_at };
            self.stars += 1;
            *at += 1;
            return 0;
        }
        let mut n = 0usize;
        while let Some(digit @ b'0'..=b'9') = format.get(*at) {
            n = n
                .saturating_mul(10)
                .saturating_add(usize::from(digit - b'0'));
            *at += 1;
        }
        n
    }
}

/// What a format takes, or what is wrong with it.
pub fn needs(format: &[u8]) -> Result<Vec<FormatNeed>, String> {
    Scanner {
        text: format,
        at: 0,
    }
    .needs(None, 0)
}

/// The offset of the next `%`, or of the end.
#[inline]
pub fn next_conversion(format: &[u8], from: usize) -> usize {
    let found = format.iter().skip(from).position(|&byte| byte == b'%');
    found.map_or(format.len(), |offset| from + offset)
}

/// From the letter of the conversion at `start` to its end, with the set or the format that it encloses.
pub fn extent(format: &[u8], start: usize) -> Result<Range<usize>, String> {
    let mut scanner = Scanner {
        text: format,
        at: start,
    };
    scanner.conversion(&mut Vec::new(), 0)?;
    Ok(Conversion::at(format, start).letter_at..scanner.at)
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl Scanner<'_> {
    /// Reads up to `%` and `closer`, or else to the end.
    fn needs(&mut self, closer: Option<u8>, depth: usize) -> Result<Vec<FormatNeed>, String> {
        let mut needs = Vec::new();
        loop {
            self.at = next_conversion(self.text, self.at);
            match (self.at == self.text.len(), closer) {
                (true, None) => return Ok(needs),
                (true, Some(closer)) => return Err(format!("`%{}` is missing", closer as char)),
                (false, Some(closer)) if self.text.get(self.at + 1) == Some(&closer) => {
                    self.at += 2;
                    return Ok(needs);
                }
                _ => self.conversion(&mut needs, depth)?,
            }
        }
    }

    fn conversion(&mut self, needs: &mut Vec<FormatNeed>, depth: usize) -> Result<(), String> {
        let start = self.at;
        let Conversion {
            skips,
            stars,
            size,
            letter,
            letter_at,
            ..
        } = Conversion::at(self.text, start);
        if letter_at == self.text.len() {
            return Err("it ends in the middle of a conversion".into());
        }
        self.at = letter_at + 1;
        needs.extend(vec![FormatNeed::Int; stars]);
        let need = match (size, letter) {
            _ if stars > 0 && (skips || b"cC[!%@,atr{(".contains(&letter)) => {
                return Err(self.unknown(start));
            }
            (Some(b'l'), _) => FormatNeed::Int32,
            (Some(b'L'), _) => FormatNeed::Int64,
            (Some(_), _) => FormatNeed::NativeInt,
            (_, b'd' | b'i' | b'x' | b'X' | b'o' | b'u' | b'l' | b'L' | b'n' | b'N') => {
                FormatNeed::Int
            }
            (_, b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H') => FormatNeed::Float,
            (_, b'c' | b'C') => FormatNeed::Char,
            (_, b's' | b'S') => FormatNeed::String,
            (_, b'b' | b'B') => FormatNeed::Bool,
            (_, b'[') => self.character_set()?,
            (_, b'!' | b'%' | b'@' | b',') => return Ok(()),
            (_, b'a') if !skips => FormatNeed::PrinterAndValue,
            (_, b't') if !skips => FormatNeed::Printer,
            (_, b'r') => FormatNeed::Reader(!skips),
            (_, b'{' | b'(') if depth == MAX_NESTING => {
                return Err("its formats are nested too deeply".into());
            }
            (_, b'{') => FormatNeed::Format(self.needs(Some(b'}'), depth + 1)?),
            (_, b'(') => FormatNeed::Substitution(self.needs(Some(b')'), depth + 1)?),
            _ => return Err(self.unknown(start)),
        };
        match need {
            FormatNeed::Substitution(inner) if skips => needs.extend(inner),
            FormatNeed::Reader(_) => needs.push(need),
            _ => needs.extend((!skips).then_some(need)),
        }
        Ok(())
    }

    fn unknown(&self, start: usize) -> String {
        let text = String::from_utf8_lossy(&self.text[start..self.at]);
        format!("`{}` is not a conversion", text.escape_debug())
    }

    /// Skips the rest of `%[^a-z]`, where a first `]` is a member.
    fn character_set(&mut self) -> Result<FormatNeed, String> {
        let second = self.at + 1 + usize::from(self.text.get(self.at) == Some(&b'^'));
        let closer = self.text.iter().skip(second).position(|&byte| byte == b']');
        self.at = second + closer.ok_or("`%[` lacks its `]`")? + 1;
        Ok(FormatNeed::String)
    }
}
