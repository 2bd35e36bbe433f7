//! The two levels: only a process body and the top level may take time.

use std::ops::Range;

use super::Expected;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};
use crate::types::typed::TypedExpr;
use crate::types::typer::Typer;

/// Whether a place may take time, and if not, why.
#[derive(Clone)]
pub enum TimeContext {
    Process,
    /// The body of a function, with its name if it has one, and its first parameter. If all its
    /// parameters are plain names, the range is where they are among the locals.
    Function(Option<Name>, Span, Range<usize>),
    /// An operand, such as "an argument", that must give its value at once.
    Operand(&'static str),
}

impl Typer<'_> {
    /// Checks an expression that must give its value at once because it is `what`.
    pub fn operand(
        &mut self,
        what: &'static str,
        expr: &ast::Expr,
        expected: Expected<'_>,
    ) -> TypedExpr {
        self.instantly(what, |this| this.expr(expr, expected))
    }

    /// Like [`Typer::operand`], when any type will do.
    pub fn free_operand(&mut self, what: &'static str, expr: &ast::Expr) -> TypedExpr {
        self.instantly(what, |this| this.infer(expr))
    }

    pub fn instantly<T>(&mut self, what: &'static str, check: impl FnOnce(&mut Self) -> T) -> T {
        match self.context {
            TimeContext::Process => self.in_context(TimeContext::Operand(what), check),
            _ => check(self),
        }
    }

    pub fn in_context<T>(&mut self, context: TimeContext, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = check(self);
        self.context = outer;
        result
    }

    /// Requires that the construct at `span` may take time. It would `verb`, and `label` says how.
    pub fn takes_time(&mut self, span: Span, verb: &str, label: &str) {
        if let Some(error) = self.timing_error(span, verb, label) {
            self.report(error);
        }
    }

    /// Gives an error only for the first construct of a function or an operand, as one change
    /// mends them all.
    pub fn timing_error(&mut self, span: Span, verb: &str, label: &str) -> Option<Diagnostic> {
        let error = |what: &str| {
            Diagnostic::error(Code::TAKES_TIME, format!("{what} cannot {verb}"))
                .primary(span, label)
        };
        let error = match std::mem::replace(&mut self.context, TimeContext::Process) {
            TimeContext::Process => return None,
            TimeContext::Function(Some(Name { text, span }), _, params) => {
                let names: Vec<&str> = self.locals.names_at(params).collect();
                let params = if names.is_empty() {
                    "…".into()
                } else {
                    names.join(" ")
                };
                let reason =
                    format!("`{text}` is a function, so it must finish within the instant");
                error("a function").secondary(span, reason).help(format!(
                    "write `let process {text} {params} = …` and call it with `run {text} {params}`"
                ))
            }
            TimeContext::Function(None, start, _) => {
                let reason = "this starts a function, which must finish within the instant";
                error("a function")
                    .secondary(start, reason)
                    .help("write `proc x -> …` for a process with a parameter, and call it with `run`")
                    .help("for each element of a list, write `run Rml_list.iter (proc x -> …) list`")
            }
            TimeContext::Operand(what) => error(what)
                .note(format!("{what} must give its value within the instant"))
                .help("compute it beforehand, with `let x = … in`"),
        };
        Some(error)
    }
}
