//! The lines that `--input` reads and `--watch` writes.
//!
//! ```text
//! line ::= emission ; … ; emission     one instant, which may have no emission
//!        | @seconds emission ; …      the same, at that time on the clock
//!        | @next emission ; …         the same, when the next timer is due
//!        | @seed number               what `Random.self_init` draws from
//!        | + seconds                   time passes
//!        | # anything                  skipped
//! emission ::= signal | signal literal
//! ```

use std::fmt::Write;

use super::{Input, Interface, Reading};
use crate::abi::time::Ticks;
use crate::host::Engine;
use crate::host::engine::ClockMove;
use crate::host::values::{Value, from_literal};
use crate::project::Refusal;
use crate::project::settings::{parse_seed, parse_time};
use crate::source::{Code, Diagnostic, FileId, Sources, Span};
use crate::syntax::{Dialect, Token, TokenKind, parse_expression, tokenize};

pub enum InputLine {
    /// With where its emissions start in the text.
    Instant(Option<ClockMove>, Vec<Input>, usize),
    Seed(u64),
    Pass(f64),
    Comment,
}

/// What is wrong with a line. Its spans count from the start of the line.
pub struct BadLine(Box<Diagnostic>);

/// Reads a line, without its end. Either all its emissions are right, or none is kept.
pub fn parse(text: &str, interface: &Interface, engine: &mut Engine) -> Result<InputLine, BadLine> {
    let mut sources = Sources::new();
    let line = Parser {
        text,
        file: sources.add("", ""),
        interface,
    };
    match text.trim_start().split_at_checked(1) {
        Some(("#", _)) => Ok(InputLine::Comment),
        Some(("+", seconds)) => parse_time(seconds)
            .map(InputLine::Pass)
            .map_err(|expected| {
                let place = Span::new(line.file, 0, text.len() as u32);
                Diagnostic::error(Code::BAD_INPUT, "this is not a length of time")
                    .primary(place, expected)
                    .into()
            }),
        Some(("@", rest)) => {
            let (word, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
            let start = text.len() - rest.len();
            let wrong = |end: usize, message: &str, expected: String| {
                let place = Span::new(line.file, 0, end as u32);
                BadLine::from(Diagnostic::error(Code::BAD_INPUT, message).primary(place, expected))
            };
            let change = match (word, Ticks::of_text(word)) {
                ("seed", _) => {
                    return parse_seed(rest)
                        .map(InputLine::Seed)
                        .map_err(|expected| wrong(text.len(), "this is not a seed", expected));
                }
                ("next", _) => ClockMove::ToNextTimer,
                (_, Some(time)) if time >= engine.clock() => ClockMove::To(time),
                (_, Some(_)) => {
                    return Err(wrong(
                        start,
                        "this time is past",
                        format!("the clock says {}", engine.clock().text()),
                    ));
                }
                (_, None) => {
                    return Err(wrong(
                        start,
                        "this is not a time",
                        "expected seconds, `next` or `seed` after the `@`".into(),
                    ));
                }
            };
            // Places in the line stay what they were.
            let text = &(" ".repeat(start) + rest);
            Ok(InputLine::Instant(
                Some(change),
                Parser { text, ..line }.emissions(engine)?,
                start,
            ))
        }
        _ => Ok(InputLine::Instant(None, line.emissions(engine)?, 0)),
    }
}

/// Adds the emissions that stand for a reading to a line.
pub fn write(line: &mut String, name: &str, reading: &Reading) {
    for value in reading.values() {
        let separator = if line.is_empty() { "" } else { "; " };
        // Writing to a string cannot fail.
        let _ = match value {
            Value::Unit => write!(line, "{separator}{name}"),
            _ => write!(line, "{separator}{name} {value}"),
        };
    }
}

impl From<Diagnostic> for BadLine {
    fn from(error: Diagnostic) -> BadLine {
        BadLine(Box::new(error))
    }
}

impl BadLine {
    /// The error, as a place in the file `name`, where `text` is the line `number`.
    pub fn locate(self, name: &str, number: usize, text: &str) -> Refusal {
        let (mut error, mut sources, before) = (*self.0, Sources::new(), number - 1);
        let file = sources.add(name, "\n".repeat(before) + text);
        for label in error.primary.iter_mut().chain(&mut error.secondary) {
            label.span = Span::new(
                file,
                label.span.start + before as u32,
                label.span.end + before as u32,
            );
        }
        error.message = format!("line {number} of the input: {}", error.message);
        Refusal {
            sources,
            diagnostics: vec![error],
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    interface: &'a Interface,
}

impl Parser<'_> {
    fn emissions(&self, engine: &mut Engine) -> Result<Vec<Input>, BadLine> {
        let lexed = tokenize(self.text, self.file, Dialect::Rml);
        if let Some(error) = lexed.diagnostics.into_iter().find(Diagnostic::is_error) {
            return Err(error.into());
        }
        let mut depth = 0;
        let is_separator = |token: &Token| {
            match token.text(self.text) {
                "(" | "[" | "[|" | "{" => depth += 1,
                ")" | "]" | "|]" | "}" => depth -= 1,
                _ => {}
            }
            token.kind == TokenKind::Eof
                || depth <= 0 && matches!(token.text(self.text), ";" | ";;")
        };
        let mut inputs = Vec::new();
        for tokens in lexed
            .tokens
            .split(is_separator)
            .filter(|tokens| !tokens.is_empty())
        {
            match self.emission(tokens, engine) {
                Ok(input) => inputs.push(input),
                Err(error) => {
                    inputs.into_iter().for_each(|input| input.discard(engine));
                    return Err(error);
                }
            }
        }
        Ok(inputs)
    }

    fn emission(&self, tokens: &[Token], engine: &mut Engine) -> Result<Input, BadLine> {
        let is_prefix =
            |pair: &&[Token]| pair[0].kind == TokenKind::Uident && pair[1].text(self.text) == ".";
        let prefixes = tokens[..tokens.len() - 1]
            .chunks_exact(2)
            .take_while(is_prefix)
            .count();
        let (name, literal) = tokens.split_at(2 * prefixes + 1);
        let (named_at, name) = (self.span(name), &self.text[self.span(name).range()]);
        let port = self.interface.find(name).map_err(|help| {
            let message = format!("there is no top-level signal `{name}`");
            Diagnostic::error(Code::BAD_INPUT, message)
                .primary(named_at, "")
                .help(help)
        })?;
        let wrong = |place: Span, reason: &str| {
            let ty = self.interface.emitted_type(port);
            let message = format!("`{name}` expects a value of type `{ty}`");
            BadLine::from(Diagnostic::error(Code::BAD_INPUT, message).primary(place, reason))
        };
        if literal.is_empty() {
            let input = self.interface.check(engine, port, &Value::Unit);
            return input.map_err(|_| wrong(named_at, "no value follows"));
        }
        let place = self.span(literal);
        let value = self
            .literal(place)
            .map_err(|place| wrong(place, "this is not a literal"))?;
        self.interface
            .check(engine, port, &value)
            .map_err(|reason| wrong(place, &reason))
    }

    fn literal(&self, place: Span) -> Result<Value, Span> {
        let mut sources = Sources::new();
        let file = sources.add("", &self.text[place.range()]);
        let parsed = parse_expression(&sources, file, Dialect::Rml);
        if parsed.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(place);
        }
        from_literal(&parsed.tree)
            .map_err(|part| Span::new(self.file, place.start + part.start, place.start + part.end))
    }

    fn span(&self, tokens: &[Token]) -> Span {
        Span::new(self.file, tokens[0].start, tokens[tokens.len() - 1].end)
    }
}
