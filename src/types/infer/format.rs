//! The types of format strings.
//!
//! A format has the type `('args, 'channel, 'printed, 'readers, 'rest, 'result) format6`. `'args`
//! is a function from the values of its conversions to `'result`, and `'readers` one from the
//! readers of its `%r` conversions to `'rest`. `%a` and `%t` take printers from `'channel` to
//! `'printed`. The `@` directives of `Format` take no values, but may hold conversions.

use crate::source::{Code, Diagnostic, Span};
use crate::types::typer::Typer;
use crate::types::{TypeCon, TypeId};

/// Formats within formats may nest this deep.
const MAX_NESTING: usize = 20;

/// A conversion, or the part of one, that takes something.
enum FormatNeed {
    Value(TypeId),
    /// `%a`
    PrinterAndValue,
    /// `%t`
    Printer,
    /// `%r`, and whether its value is kept.
    Reader(bool),
    /// `%{ … %}`: a format like the enclosed one.
    Format(Vec<FormatNeed>),
    /// `%( … %)`: such a format if it is kept, and then its values.
    Substitution(Vec<FormatNeed>, bool),
}

/// The types that the conversions of one format have in common.
#[derive(Clone, Copy)]
struct Printing {
    channel: TypeId,
    printed: TypeId,
}

/// What a format takes, and what its own formats would take in their turn.
#[derive(Default)]
struct Takes {
    args: Vec<TypeId>,
    readers: Vec<TypeId>,
}

impl Typer<'_> {
    pub(super) fn format(&mut self, text: &[u8], span: Span) -> TypeId {
        match (Scanner { text, at: 0 }).needs(None, 0) {
            Ok(needs) => {
                let printing = self.fresh_printing();
                let takes = self.takes(&needs, printing);
                self.format_type(&takes, printing)
            }
            Err(problem) => {
                let error = Diagnostic::error(Code::INVALID_FORMAT, "this format is not valid")
                    .primary(span, problem);
                self.report(error.help("write `%%` for a percent sign"));
                // What the format takes is unknown, so any arguments may follow.
                self.types.con(TypeCon::FORMAT6, &[TypeId::ERROR; 6])
            }
        }
    }

    fn fresh_printing(&mut self) -> Printing {
        Printing {
            channel: self.types.fresh(),
            printed: self.types.fresh(),
        }
    }

    fn format_type(&mut self, takes: &Takes, printing: Printing) -> TypeId {
        let (rest, result) = (self.types.fresh(), self.types.fresh());
        let mut curry = |params: &[TypeId], end| {
            params
                .iter()
                .rfold(end, |result, &param| self.types.arrow(param, result))
        };
        let (args, readers) = (curry(&takes.args, result), curry(&takes.readers, rest));
        self.types.con(
            TypeCon::FORMAT6,
            &[
                args,
                printing.channel,
                printing.printed,
                readers,
                rest,
                result,
            ],
        )
    }

    fn takes(&mut self, needs: &[FormatNeed], printing: Printing) -> Takes {
        let mut takes = Takes::default();
        for need in needs {
            match need {
                FormatNeed::Value(ty) => takes.args.push(*ty),
                FormatNeed::Printer => takes
                    .args
                    .push(self.types.arrow(printing.channel, printing.printed)),
                FormatNeed::PrinterAndValue => {
                    let value = self.types.fresh();
                    let print = self.types.arrow(value, printing.printed);
                    takes
                        .args
                        .extend([self.types.arrow(printing.channel, print), value]);
                }
                FormatNeed::Reader(kept) => {
                    let value = self.types.fresh();
                    takes
                        .readers
                        .push(self.types.arrow(printing.channel, value));
                    takes.args.extend(kept.then_some(value));
                }
                FormatNeed::Format(inner) => {
                    let own = self.fresh_printing();
                    let inner = self.takes(inner, own);
                    takes.args.push(self.format_type(&inner, own));
                }
                FormatNeed::Substitution(inner, kept) => {
                    let inner = self.takes(inner, printing);
                    takes
                        .args
                        .extend(kept.then(|| self.format_type(&inner, printing)));
                    takes.args.extend(inner.args);
                    takes.readers.extend(inner.readers);
                }
            }
        }
        takes
    }
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl Scanner<'_> {
    /// Reads up to `%` and `closer`, or else to the end.
    fn needs(&mut self, closer: Option<u8>, depth: usize) -> Result<Vec<FormatNeed>, String> {
        let mut needs = Vec::new();
        while let Some(byte) = self.next() {
            match byte {
                b'%' if closer.is_some_and(|closer| self.eat(&[closer])) => return Ok(needs),
                b'%' => self.conversion(&mut needs, depth)?,
                b'@' => {
                    let escapes = self.text[self.at..].starts_with(b"%%");
                    self.at += if escapes {
                        2
                    } else {
                        usize::from(self.text.get(self.at) == Some(&b'@'))
                    };
                }
                _ => {}
            }
        }
        match closer {
            Some(closer) => Err(format!("`%{}` is missing", closer as char)),
            None => Ok(needs),
        }
    }

    /// Reads what follows a `%`: flags, width, precision and a letter.
    fn conversion(&mut self, needs: &mut Vec<FormatNeed>, depth: usize) -> Result<(), String> {
        let start = self.at - 1;
        let mut kept = true;
        while self.eat(b"-0+ #_") {
            kept &= self.text[self.at - 1] != b'_';
        }
        let mut stars = usize::from(self.number());
        if self.eat(b".") {
            self.eat(b"+-");
            stars += usize::from(self.number());
        }
        needs.extend((0..stars).map(|_| FormatNeed::Value(TypeId::INT)));
        let letter = self.next().ok_or("it ends in the middle of a conversion")?;
        let value = match letter {
            b'l' if self.eat(b"dixXou") => TypeId::INT32,
            b'L' if self.eat(b"dixXou") => TypeId::INT64,
            b'n' if self.eat(b"dixXou") => TypeId::NATIVEINT,
            b'd' | b'i' | b'x' | b'X' | b'o' | b'u' | b'l' | b'L' | b'n' | b'N' => TypeId::INT,
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => TypeId::FLOAT,
            b'c' | b'C' if stars == 0 => TypeId::CHAR,
            b's' | b'S' => TypeId::STRING,
            b'b' | b'B' => TypeId::BOOL,
            b'[' => self.character_set()?,
            b'!' | b'%' | b'@' | b',' if stars == 0 => return Ok(()),
            _ if stars > 0 => return Err(self.unknown(start)),
            _ => {
                needs.extend(
                    self.higher_order(letter, kept, depth)?
                        .ok_or_else(|| self.unknown(start))?,
                );
                return Ok(());
            }
        };
        if stars > 0 && (!kept || letter == b'[') {
            return Err(self.unknown(start));
        }
        needs.extend(kept.then_some(FormatNeed::Value(value)));
        Ok(())
    }

    /// The conversions that take functions or formats. None if `letter` is not one of them.
    fn higher_order(
        &mut self,
        letter: u8,
        kept: bool,
        depth: usize,
    ) -> Result<Option<Vec<FormatNeed>>, String> {
        Ok(Some(match letter {
            b'{' | b'(' if depth == MAX_NESTING => {
                return Err("its formats are nested too deeply".into());
            }
            b'a' if kept => vec![FormatNeed::PrinterAndValue],
            b't' if kept => vec![FormatNeed::Printer],
            b'r' => vec![FormatNeed::Reader(kept)],
            b'{' => Some(FormatNeed::Format(self.needs(Some(b'}'), depth + 1)?))
                .into_iter()
                .filter(|_| kept)
                .collect(),
            b'(' => vec![FormatNeed::Substitution(
                self.needs(Some(b')'), depth + 1)?,
                kept,
            )],
            _ => return Ok(None),
        }))
    }

    fn unknown(&self, start: usize) -> String {
        format!(
            "`{}` is not a conversion",
            String::from_utf8_lossy(&self.text[start..self.at]).escape_debug()
        )
    }

    /// Skips a width or a precision. True if it is `*`, which takes an argument.
    fn number(&mut self) -> bool {
        let is_star = self.eat(b"*");
        while !is_star && self.eat(b"0123456789") {}
        is_star
    }

    /// Skips the rest of `%[^a-z]`, where a first `]` is a member.
    fn character_set(&mut self) -> Result<TypeId, String> {
        self.eat(b"^");
        self.next();
        while self.next().ok_or("`%[` lacks its `]`")? != b']' {}
        Ok(TypeId::STRING)
    }

    fn next(&mut self) -> Option<u8> {
        let byte = *self.text.get(self.at)?;
        self.at += 1;
        Some(byte)
    }

    /// Skips the next byte if it is one of `bytes`.
    fn eat(&mut self, bytes: &[u8]) -> bool {
        let found = self
            .text
            .get(self.at)
            .is_some_and(|byte| bytes.contains(byte));
        self.at += usize::from(found);
        found
    }
}
