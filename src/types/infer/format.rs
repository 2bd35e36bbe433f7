//! The types of format strings.
//!
//! A format has the type `('args, 'channel, 'printed, 'readers, 'rest, 'result) format6`. `'args`
//! is a function from the values of its conversions to `'result`, and `'readers` one from the
//! readers of its `%r` conversions to `'rest`. `%a` and `%t` take printers from `'channel` to
//! `'printed`. The `@` directives of `Format` take no values, but may hold conversions.

use crate::abi::format::{self, FormatNeed};
use crate::source::{Code, Diagnostic, Span};
use crate::types::typer::Typer;
use crate::types::{TypeCon, TypeId};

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
        match format::needs(text) {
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
                FormatNeed::Int => takes.args.push(TypeId::INT),
                FormatNeed::Int32 => takes.args.push(TypeId::INT32),
                FormatNeed::Int64 => takes.args.push(TypeId::INT64),
                FormatNeed::NativeInt => takes.args.push(TypeId::NATIVEINT),
                FormatNeed::Float => takes.args.push(TypeId::FLOAT),
                FormatNeed::Char => takes.args.push(TypeId::CHAR),
                FormatNeed::String => takes.args.push(TypeId::STRING),
                FormatNeed::Bool => takes.args.push(TypeId::BOOL),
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
                FormatNeed::Substitution(inner) => {
                    let inner = self.takes(inner, printing);
                    takes.args.push(self.format_type(&inner, printing));
                    takes.args.extend(inner.args);
                    takes.readers.extend(inner.readers);
                }
            }
        }
        takes
    }
}
