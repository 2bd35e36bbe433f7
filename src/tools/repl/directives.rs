//! The phrases that start with `#`.

use std::path::Path;

use super::Halt;
use super::session::{Session, say};
use crate::host::disk::{Disk, read_text};
use crate::project::finder::unreadable;
use crate::source::suggest::suggestion;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{Expr, ExprKind, Literal, Name};
use crate::syntax::{self, Dialect};

/// The name of each directive, how it is written, and what it does.
pub(super) const ALL: [(&str, &str, &str); 9] = [
    ("run", "#run p;;", "starts the process p in the background"),
    (
        "exec",
        "#exec e;;",
        "starts the reactive expression e in the background",
    ),
    ("suspend", "#suspend;;", "stops running instants"),
    ("resume", "#resume;;", "runs instants again"),
    ("step", "#step n;;", "runs n instants, or one without n"),
    (
        "sampling",
        "#sampling s;;",
        "makes an instant last s seconds",
    ),
    ("use", "#use \"file\";;", "reads phrases from a file"),
    ("help", "#help;;", "lists the directives"),
    ("quit", "#quit;;", "ends the session"),
];

const MOST_OPEN_FILES: usize = 64;

impl Session {
    pub(super) fn directive(&mut self, name: &Name, argument: Option<Expr>) -> Result<(), Halt> {
        let span = argument
            .as_ref()
            .map_or(name.span, |argument| argument.span);
        let literal = argument.as_ref().and_then(|argument| match &argument.kind {
            ExprKind::Literal(literal) => Some(literal.clone()),
            _ => None,
        });
        match (&*name.text, argument, literal) {
            ("run", Some(process), _) => self.start(Expr {
                span,
                kind: ExprKind::Run(Box::new(process)),
            })?,
            ("exec", Some(expr), _) => self.start(expr)?,
            ("suspend", None, _) => self.background.suspended = true,
            ("resume", None, _) => self.background.suspended = false,
            ("step", None, _) => self.step(1)?,
            ("step", _, Some(Literal::Int(count @ 0..))) => self.step(count)?,
            ("sampling", _, Some(Literal::Int(seconds @ 0..))) => {
                self.background.sampling = seconds as f64
            }
            ("sampling", _, Some(Literal::Float(seconds @ 0.0..f64::MAX))) => {
                self.background.sampling = seconds
            }
            ("use", _, Some(Literal::String(file))) => {
                self.use_at(Path::new(&*String::from_utf8_lossy(&file)), Some(span))?
            }
            ("help", None, _) => ALL
                .iter()
                .try_for_each(|(_, form, meaning)| say(&format!("{form:16}{meaning}")))?,
            ("quit", None, _) => return Err(Halt::Exit(0)),
            _ => return Err(self.refuse(misused(name, span))),
        }
        Ok(())
    }

    pub(super) fn use_file(&mut self, path: &Path) -> Result<(), Halt> {
        self.use_at(path, None)
    }

    fn use_at(&mut self, path: &Path, place: Option<Span>) -> Result<(), Halt> {
        let located = |error: Diagnostic| {
            place
                .into_iter()
                .fold(error, |error, at| error.primary(at, "used here"))
        };
        if self.open_files == MOST_OPEN_FILES {
            return Err(self.refuse(located(Diagnostic::error(
                Code::BAD_DIRECTIVE,
                "files use each other without end",
            ))));
        }
        let text = read_text(path)
            .map_err(|error| self.refuse(located(unreadable(&Disk, path, &error))))?;
        let name = path.to_string_lossy();
        let sources = &mut self.compilation.sources;
        let file = sources.add(&*name, text);
        if Dialect::of_path(&name) == Dialect::Ml {
            let parsed = syntax::parse_implementation(sources, file, Dialect::Ml);
            return self
                .report(&parsed.diagnostics)
                .and_then(|()| self.define(&parsed.tree));
        }
        let parsed = syntax::parse_phrases(sources, file);
        self.report(&parsed.diagnostics)?;
        self.open_files += 1;
        let outcome = self.phrases(parsed.tree);
        self.open_files -= 1;
        outcome
    }
}

fn misused(name: &Name, argument: Span) -> Diagnostic {
    match ALL.iter().find(|directive| *directive.0 == *name.text) {
        Some((_, form, meaning)) => Diagnostic::error(
            Code::BAD_DIRECTIVE,
            format!("`#{}` cannot be used like this", name.text),
        )
        .primary(argument, "")
        .help(format!("`{form}` {meaning}")),
        None => Diagnostic::error(
            Code::BAD_DIRECTIVE,
            format!("there is no directive `#{}`", name.text),
        )
        .primary(name.span, "")
        .help(suggestion(
            &name.text,
            "directives",
            &ALL.map(|directive| directive.0),
        )),
    }
}
