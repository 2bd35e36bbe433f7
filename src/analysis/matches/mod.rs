//! `inexhaustive` and `unreachable`: values that no case takes, and cases that no value reaches.

mod coverage;
mod example;
mod simple;

use coverage::Coverage;
use simple::Simple;

use super::LintContext;
use crate::source::{Code, Diagnostic, Span};
use crate::types::typed::{
    TypedBinding, TypedCase, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
    TypedStructure,
};
use crate::types::walk::{self, TypedVisitor};

pub fn check(context: LintContext<'_>, structure: &TypedStructure, found: &mut Vec<Diagnostic>) {
    Matches { context, found }.structure(structure);
}

struct Matches<'a> {
    context: LintContext<'a>,
    found: &'a mut Vec<Diagnostic>,
}

impl TypedVisitor<'_> for Matches<'_> {
    fn binding(&mut self, binding: &TypedBinding) {
        self.single(&binding.pattern);
        walk::binding(self, binding);
    }

    fn expr(&mut self, expr: &TypedExpr) {
        match &expr.kind {
            TypedExprKind::Match {
                scrutinee,
                cases,
                handlers,
            } => {
                self.cases(cases, Some(expr.span.at_start().to(scrutinee.span)));
                self.cases(handlers, None);
            }
            TypedExprKind::Cases(cases) => self.cases(cases, Some(self.first_line(expr.span))),
            TypedExprKind::Try(_, handlers) => self.cases(handlers, None),
            TypedExprKind::Function(params, _) => {
                params.iter().for_each(|param| self.single(&param.pattern))
            }
            TypedExprKind::Get { pattern, .. } => self.single(pattern),
            _ => {}
        }
        walk::expr(self, expr);
    }
}

impl Matches<'_> {
    /// Checks cases. With the span of their `head`, they must also take every value.
    fn cases(&mut self, cases: &[TypedCase], head: Option<Span>) {
        let arms = cases
            .iter()
            .map(|case| (Simple::of(&case.pattern), case.guard.is_some()));
        let arms: Vec<(Simple, bool)> = arms.collect();
        let Some(coverage) = Coverage::of(self.context.types, &arms) else {
            return;
        };
        let catch_all = cases
            .iter()
            .zip(&arms)
            .position(|(_, arm)| matches!(arm, (Simple::Any, false)));
        for (index, case) in cases
            .iter()
            .enumerate()
            .filter(|(index, _)| !coverage.reached[*index])
        {
            let hidden_by = catch_all
                .filter(|first| *first < index)
                .map(|first| &cases[first].pattern);
            self.found.push(unreachable(case, hidden_by));
        }
        if let (Some(head), Some(example), false) = (head, coverage.missing, cases.is_empty()) {
            let mut warning =
                Diagnostic::warning(Code::INEXHAUSTIVE, "this match does not cover every value")
                    .primary(head, format!("`{example}` is not matched"));
            if cases.iter().any(|case| case.guard.is_some()) {
                warning = warning.note("a case with a `when` guard is assumed to fail sometimes");
            }
            self.found
                .push(warning.help(format!("add a case `| {example} -> …`")));
        }
    }

    fn single(&mut self, pattern: &TypedPattern) {
        if matches!(
            pattern.kind,
            TypedPatternKind::Var(_) | TypedPatternKind::Any
        ) {
            return;
        }
        let arms = [(Simple::of(pattern), false)];
        if let Some(example) =
            Coverage::of(self.context.types, &arms).and_then(|coverage| coverage.missing)
        {
            let warning = Diagnostic::warning(
                Code::INEXHAUSTIVE,
                "this pattern does not cover every value",
            )
            .primary(pattern.span, format!("`{example}` is not matched"));
            self.found
                .push(warning.help("use `match`, with a case for the other values"));
        }
    }

    fn first_line(&self, span: Span) -> Span {
        let line = self
            .context
            .sources
            .snippet(span)
            .lines()
            .next()
            .unwrap_or_default();
        Span::new(span.file, span.start, span.start + line.len() as u32)
    }
}

fn unreachable(case: &TypedCase, catch_all: Option<&TypedPattern>) -> Diagnostic {
    let warning = Diagnostic::warning(Code::UNREACHABLE, "this case can never be chosen")
        .primary(case.pattern.span, "earlier cases take all its values");
    let Some(catch_all) = catch_all else {
        return warning.help("remove it, or move it before them");
    };
    let warning = warning.secondary(catch_all.span, "this takes every value");
    match &catch_all.kind {
        TypedPatternKind::Var(binder) => warning.help(format!(
            "a pattern defines a new `{0}`; to compare with an existing one, write `v when v = {0}`",
            binder.name
        )),
        _ => warning.help("if it belongs to an outer `match`, put the inner one in brackets"),
    }
}
