//! `discarded`: a value other than `()` in a place that throws it away.
//!
//! The type of the value usually tells which slip it was: a process that is not run, a function
//! that lacks an argument, `=` for `:=`, or `||` for `or`.

use super::LintContext;
use crate::source::{Code, Diagnostic, Span};
use crate::types::typed::{TypedExpr, TypedExprKind, TypedItem, TypedItemKind, TypedStructure};
use crate::types::walk::{self, TypedVisitor};
use crate::types::{Type, TypeCon, TypeId};

pub fn check(context: LintContext<'_>, structure: &TypedStructure, found: &mut Vec<Diagnostic>) {
    Discards { context, found }.structure(structure);
}

struct Discards<'a> {
    context: LintContext<'a>,
    found: &'a mut Vec<Diagnostic>,
}

impl TypedVisitor<'_> for Discards<'_> {
    fn item(&mut self, item: &TypedItem) {
        if let TypedItemKind::Expr(expr) = &item.kind
            && self.has_type(expr, TypeCon::PROCESS)
        {
            self.statement(expr);
        }
        walk::item(self, item);
    }

    fn expr(&mut self, expr: &TypedExpr) {
        match &expr.kind {
            TypedExprKind::Seq(steps) => steps
                .iter()
                .rev()
                .skip(1)
                .for_each(|step| self.statement(step)),
            TypedExprKind::Par(branches)
                if branches
                    .iter()
                    .all(|each| self.has_type(each, TypeCon::BOOL)) =>
            {
                let warning = warning("the results of these branches are discarded");
                let help = "`||` runs processes side by side; for a boolean \"or\", write `or`";
                self.found
                    .push(warning.primary(expr.span, "each gives a `bool`").help(help));
            }
            TypedExprKind::Par(branches) => {
                branches.iter().for_each(|branch| self.statement(branch))
            }
            TypedExprKind::Loop(body) | TypedExprKind::While(_, body) => self.statement(body),
            TypedExprKind::For(each) => self.statement(&each.body),
            _ => {}
        }
        walk::expr(self, expr);
    }
}

impl Discards<'_> {
    fn statement(&mut self, statement: &TypedExpr) {
        let types = self.context.types;
        let is_function = self.is_function(statement.ty);
        if !is_function
            && !matches!(types.get(statement.ty), Type::Tuple(_))
            && types
                .head_con(statement.ty)
                .is_none_or(|con| con == TypeCon::UNIT)
        {
            return;
        }
        let expr = result_of(statement);
        let text = self.short_text(expr.span);
        let (message, help) = if self.has_type(expr, TypeCon::PROCESS) {
            let help = match expr.kind {
                TypedExprKind::Process(_) => {
                    "remove the word `process` to run its body here".to_string()
                }
                _ => format!("write `run {text}` to run it"),
            };
            ("this process is never run", help)
        } else if is_function {
            (
                "this function is never called",
                "an argument may be missing".to_string(),
            )
        } else if self.is_equality(expr) {
            let help = "`=` compares; to assign, write `r := v`, `x.f <- v` or `a.(i) <- v`";
            (
                "the result of this comparison is discarded",
                help.to_string(),
            )
        } else if matches!(expr.kind, TypedExprKind::Run(_)) {
            (
                "the result of this process is discarded",
                format!("write `let _ = {text} in …` if that is meant"),
            )
        } else {
            (
                "this value is discarded",
                format!("write `ignore ({text})` if that is meant"),
            )
        };
        let label = format!("this has type `{}`", types.show(expr.ty));
        self.found
            .push(warning(message).primary(expr.span, label).help(help));
    }

    fn has_type(&self, expr: &TypedExpr, con: TypeCon) -> bool {
        self.context.types.head_con(expr.ty) == Some(con)
    }

    fn is_function(&self, ty: TypeId) -> bool {
        let types = self.context.types;
        match types.get(ty) {
            Type::Arrow(..) => true,
            Type::Con(con, _) => types
                .decl(*con)
                .manifest
                .is_some_and(|ty| self.is_function(ty)),
            _ => false,
        }
    }

    fn is_equality(&self, expr: &TypedExpr) -> bool {
        matches!(&expr.kind, TypedExprKind::Apply(operator, _) if self.context.sources.snippet(operator.span) == "=")
    }

    fn short_text(&self, span: Span) -> &str {
        let text = self.context.sources.snippet(span);
        if text.len() > 40 || text.contains('\n') {
            "…"
        } else {
            text
        }
    }
}

fn warning(message: &str) -> Diagnostic {
    Diagnostic::warning(Code::DISCARDED, message)
}

/// The last part of an expression, which gives its value.
fn result_of(expr: &TypedExpr) -> &TypedExpr {
    match &expr.kind {
        TypedExprKind::Seq(steps) => steps.last().map_or(expr, result_of),
        TypedExprKind::Let { body, .. }
        | TypedExprKind::Signal(_, body)
        | TypedExprKind::AwaitIn { body, .. }
        | TypedExprKind::Get { body, .. } => result_of(body),
        _ => expr,
    }
}
