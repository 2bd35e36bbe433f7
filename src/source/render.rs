//! Diagnostics as text for people and as JSON for tools.

use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term;
use codespan_reporting::term::termcolor::Buffer;
use serde_json::{Value, json};

use super::{Diagnostic, FileId, Label, Severity, SourceFile, Sources, Span};

/// A line longer than this was not written by hand, and is named rather than shown.
const LONGEST_SHOWN_LINE: usize = 1000;

impl Diagnostic {
    /// The message with its source lines, ended by an empty line. `colour` adds ANSI escapes.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let mut out = if colour {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        let config = term::Config::default();
        match term::emit_to_write_style(&mut out, &config, sources, &self.to_codespan(sources)) {
            Ok(()) => String::from_utf8_lossy(out.as_slice()).into_owned(),
            Err(_) => format!(
                "{}[{}]: {}\n\n",
                self.severity.name(),
                self.code.name,
                self.message
            ),
        }
    }

    /// One JSON object on one line, without the line end.
    pub fn to_json(&self, sources: &Sources) -> String {
        let label_json = |label: &Label| {
            let mut object = place_json(sources, Some(label.span));
            object["message"] = json!(label.message);
            object
        };
        let mut object = place_json(sources, self.span());
        object["severity"] = json!(self.severity.name());
        object["code"] = json!(self.code.name);
        object["message"] = json!(self.message);
        object["label"] = json!(self.primary.as_ref().map(|label| &label.message));
        object["related"] = self.secondary.iter().map(label_json).collect();
        object["notes"] = json!(self.notes);
        object["help"] = json!(self.help);
        object.to_string()
    }

    fn to_codespan(&self, sources: &Sources) -> codespan::Diagnostic<FileId> {
        let mut out = match self.severity {
            Severity::Error => codespan::Diagnostic::error(),
            Severity::Warning => codespan::Diagnostic::warning(),
        };
        let primary = self
            .primary
            .iter()
            .map(|label| (codespan::LabelStyle::Primary, label));
        let secondary = self
            .secondary
            .iter()
            .map(|label| (codespan::LabelStyle::Secondary, label));
        for (style, Label { span, message }) in primary.chain(secondary) {
            match sources.get(span.file) {
                Some(file) if is_showable(file, *span) => out.labels.push(
                    codespan::Label::new(style, span.file, span.range()).with_message(message),
                ),
                Some(_) => out
                    .notes
                    .push(format!("at {}: {message}", sources.describe(*span))),
                None => {}
            }
        }
        out.notes
            .extend(self.notes.iter().map(|note| format!("note: {note}")));
        out.notes
            .extend(self.help.iter().map(|help| format!("help: {help}")));
        out.with_code(self.code.name).with_message(&self.message)
    }
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

fn is_showable(file: &SourceFile, span: Span) -> bool {
    let is_short = |offset: u32| {
        let line = file.line_range(file.line_index(offset));
        line.is_some_and(|line| line.len() <= LONGEST_SHOWN_LINE)
    };
    file.text().get(span.range()).is_some() && is_short(span.start) && is_short(span.end)
}

fn place_json(sources: &Sources, span: Option<Span>) -> Value {
    let Some((span, file)) = span.and_then(|span| Some((span, sources.get(span.file)?))) else {
        return json!({ "file": null, "line": null, "column": null });
    };
    let (start, end) = (file.location(span.start), file.location(span.end));
    json!({
        "file": file.name,
        "line": start.line,
        "column": start.column,
        "end_line": end.line,
        "end_column": end.column,
    })
}

impl<'a> Files<'a> for Sources {
    type FileId = FileId;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(&self.get(id).ok_or(Error::FileMissing)?.name)
    }

    fn source(&'a self, id: FileId) -> Result<&'a str, Error> {
        Ok(self.get(id).ok_or(Error::FileMissing)?.text())
    }

    fn line_index(&'a self, id: FileId, offset: usize) -> Result<usize, Error> {
        Ok(self
            .get(id)
            .ok_or(Error::FileMissing)?
            .line_index(offset as u32))
    }

    fn line_range(&'a self, id: FileId, given: usize) -> Result<Range<usize>, Error> {
        let file = self.get(id).ok_or(Error::FileMissing)?;
        let max = file.line_starts().len() - 1;
        file.line_range(given)
            .ok_or(Error::LineTooLarge { given, max })
    }
}
