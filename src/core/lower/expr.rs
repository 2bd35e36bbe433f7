//! Expressions of the ML layer.

use std::sync::Arc;

use super::Lowering;
use super::matching::NoMatch;
use super::module::Exception;
use crate::core::build::*;
use crate::core::{
    CoreBinding, CoreExpr, Element, FLOATS_TAG, For, Kind, Predefined, Prim, Reactive, Try,
};
use crate::source::Span;
use crate::types::FieldInfo;
use crate::types::typed::{
    Constructor, Direction, IndexKind, Literal, TypedCase, TypedExpr, TypedExprKind, TypedFor,
};

/// A longer list literal is built by a sequence of bindings rather than by nested blocks.
const LONGEST_NESTED_LIST: usize = 8;

impl Lowering<'_> {
    pub(super) fn expr(&mut self, expr: &TypedExpr) -> CoreExpr {
        let mut bindings = Vec::new();
        let result = self.expr_after(expr, &mut bindings);
        scope(bindings, result)
    }

    pub(super) fn exprs(&mut self, exprs: &[TypedExpr]) -> Vec<CoreExpr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// An omitted branch or operand is `()`.
    pub(super) fn expr_or_unit(&mut self, expr: Option<&TypedExpr>) -> CoreExpr {
        expr.map_or(CoreExpr::UNIT, |expr| self.expr(expr))
    }

    /// Lowers `expr`, adding the bindings that it starts with to `out`. This keeps a chain of
    /// `let`s and sequences flat.
    pub(super) fn expr_after(&mut self, expr: &TypedExpr, out: &mut Vec<CoreBinding>) -> CoreExpr {
        self.count_copy();
        match &expr.kind {
            TypedExprKind::Let {
                recursive: true,
                bindings,
                body,
            } => {
                self.recursive(bindings, false, out);
                self.expr_after(body, out)
            }
            TypedExprKind::Let { bindings, body, .. } => {
                self.let_in(bindings, body, expr.span, out)
            }
            TypedExprKind::LetModule(binder, module, body) => {
                self.local_module(binder, module, out);
                self.expr_after(body, out)
            }
            TypedExprKind::LetException(declaration, body) => {
                self.local_exception(declaration, out);
                self.expr_after(body, out)
            }
            TypedExprKind::Seq(steps) => steps.iter().fold(CoreExpr::UNIT, |before, step| {
                discard(before, out);
                self.expr_after(step, out)
            }),
            TypedExprKind::List(elements) => self.list(elements, expr.span, out),
            TypedExprKind::Record { base, fields } => {
                self.record(base.as_deref(), fields, expr.span, out)
            }
            TypedExprKind::Match {
                scrutinee,
                cases,
                handlers,
            } if handlers.is_empty() => self.match_expr(scrutinee, cases, expr.span, out),
            _ => self.operation(expr, out),
        }
    }

    fn operation(&mut self, expr: &TypedExpr, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let span = expr.span;
        match &expr.kind {
            TypedExprKind::Literal(literal) => CoreExpr::Const(constant(literal)),
            TypedExprKind::Var { .. } | TypedExprKind::Apply(..) => self.application(expr),
            TypedExprKind::Construct(constructor, args) => self.construct(constructor, args, span),
            TypedExprKind::Tuple(fields) => block(0, self.exprs(fields), span),
            TypedExprKind::Array(elements) => self.array(elements, span),
            TypedExprKind::Field(record, info) => self.prim(
                reading(info.tag, info.index, self.kind(expr.ty)),
                &[record],
                span,
            ),
            TypedExprKind::SetField(record, info, value) => self.prim(
                writing(info.tag, info.index, self.kind(value.ty)),
                &[record, value],
                span,
            ),
            TypedExprKind::Index(of, sequence, index) => {
                let prim = match of {
                    IndexKind::Array => Prim::ArrayGet {
                        checked: true,
                        element: self.element(expr.ty),
                    },
                    IndexKind::String => Prim::StringGet { checked: true },
                };
                self.prim(prim, &[sequence, index], span)
            }
            TypedExprKind::SetIndex(of, sequence, index, value) => {
                let prim = match of {
                    IndexKind::Array => Prim::ArraySet {
                        checked: true,
                        element: self.element(value.ty),
                    },
                    IndexKind::String => Prim::StringSet { checked: true },
                };
                self.prim(prim, &[sequence, index, value], span)
            }
            TypedExprKind::Function(..) | TypedExprKind::Cases(_) | TypedExprKind::Process(_) => {
                CoreExpr::Function(self.function(expr))
            }
            TypedExprKind::Lazy(body) => self.lazy(body, span),
            TypedExprKind::Match {
                scrutinee,
                cases,
                handlers,
            } => self.attempt(scrutinee, Some(cases), handlers, span),
            TypedExprKind::Try(body, handlers) => self.attempt(body, None, handlers, span),
            TypedExprKind::If(test, yes, no) => branch(
                self.expr(test),
                self.expr(yes),
                self.expr_or_unit(no.as_deref()),
            ),
            TypedExprKind::While(test, body) => {
                let (test, body) = (self.expr(test), self.expr(body));
                CoreExpr::While(
                    Box::new(test),
                    Box::new(self.after_signals(body, span)),
                    span,
                )
            }
            TypedExprKind::For(counted) => self.counted(counted, span),
            TypedExprKind::Assert(test) => {
                let fail = self.raise_located(Predefined::AssertFailure, span);
                match test.kind {
                    TypedExprKind::Literal(Literal::Bool(false)) => fail,
                    _ => branch(self.expr(test), CoreExpr::UNIT, fail),
                }
            }
            _ => self.reactive_expr(expr, out),
        }
    }

    pub(super) fn prim(&mut self, prim: Prim, operands: &[&TypedExpr], span: Span) -> CoreExpr {
        let operands = operands.iter().map(|operand| self.expr(operand));
        CoreExpr::Prim(prim, operands.collect(), span)
    }

    fn construct(&mut self, constructor: &Constructor, args: &[TypedExpr], span: Span) -> CoreExpr {
        let info = &constructor.info;
        match (&constructor.extension, args) {
            (Some(path), _) => self.constructor(path).applied(self.exprs(args), span),
            (None, []) => int(i64::from(info.tag)),
            (None, [record]) if info.inline_record => self.expr(record),
            (None, _) => block(info.tag, self.exprs(args), span),
        }
    }

    fn array(&mut self, elements: &[TypedExpr], span: Span) -> CoreExpr {
        let Some(first) = elements.first() else {
            return block(0, vec![], span);
        };
        let values = self.exprs(elements);
        match self.element(first.ty) {
            Element::Float => mutable_block(FLOATS_TAG, values, span),
            Element::Unknown => native(SETTLE_ARRAY, vec![mutable_block(0, values, span)], span),
            Element::Int | Element::Other => mutable_block(0, values, span),
        }
    }

    fn list(&mut self, elements: &[TypedExpr], span: Span, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let is_long = elements.len() > LONGEST_NESTED_LIST;
        elements.iter().rfold(CoreExpr::UNIT, |tail, element| {
            let cell = block(0, vec![self.expr(element), tail], span);
            if is_long {
                CoreExpr::Var(self.hold("tail", Kind::Any, cell, out))
            } else {
                cell
            }
        })
    }

    /// The base of `{ base with … }` is evaluated first.
    fn record(
        &mut self,
        base: Option<&TypedExpr>,
        fields: &[(Arc<FieldInfo>, Option<TypedExpr>)],
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) -> CoreExpr {
        let base = base.map(|base| self.evaluate("base", base, out));
        let values = fields.iter().map(|(info, value)| match (value, base) {
            (None, Some(base)) => {
                tagged_field(base, info.tag, info.index, self.kind(info.ty), span)
            }
            _ => self.expr_or_unit(value.as_ref()),
        });
        let values = values.collect();
        let tag = fields.first().map_or(0, |(info, _)| info.tag);
        if fields.iter().any(|(info, _)| info.mutable) {
            mutable_block(tag, values, span)
        } else {
            block(tag, values, span)
        }
    }

    /// A lazy value is a flag, "forced", and then either the value or a function that computes it.
    fn lazy(&mut self, body: &TypedExpr, span: Span) -> CoreExpr {
        let is_value = matches!(
            body.kind,
            TypedExprKind::Literal(_)
                | TypedExprKind::Var { .. }
                | TypedExprKind::Function(..)
                | TypedExprKind::Cases(_)
        );
        let payload = if is_value {
            self.expr(body)
        } else {
            CoreExpr::Function(self.thunk(span, |this| this.expr(body)))
        };
        mutable_block(0, vec![int(i64::from(is_value)), payload], span)
    }

    /// `try body with handlers`, or `match body with cases | exception handlers`.
    fn attempt(
        &mut self,
        body: &TypedExpr,
        cases: Option<&[TypedCase]>,
        handlers: &[TypedCase],
        span: Span,
    ) -> CoreExpr {
        let value = self.fresh("value", self.kind(body.ty));
        let raised = self.fresh("raised", Kind::Any);
        let body = self.expr(body);
        let on_value = match cases {
            Some(cases) => self.match_var(value, cases, NoMatch::NoMatch(span)),
            None => CoreExpr::Var(value),
        };
        let reraise = NoMatch::Otherwise(unary(Prim::Reraise, raised, span));
        let on_raise = (raised, self.match_var(raised, handlers, reraise));
        CoreExpr::Try(Box::new(Try {
            body,
            on_value: (value, on_value),
            on_raise,
            span,
        }))
    }

    fn counted(&mut self, counted: &TypedFor, span: Span) -> CoreExpr {
        let mut lowered = For {
            first: self.expr(&counted.from),
            last: self.expr(&counted.to),
            index: self.declare(&counted.var, Kind::Int),
            upward: counted.direction == Direction::Up,
            body: self.expr(&counted.body),
            span,
        };
        if counted.parallel {
            self.reactive(Reactive::Dopar(lowered), span)
        } else {
            lowered.body = self.after_signals(lowered.body, span);
            CoreExpr::For(Box::new(lowered))
        }
    }

    /// Raises `Match_failure` or `Assert_failure`.
    pub(super) fn raise_located(&self, exception: Predefined, span: Span) -> CoreExpr {
        let (file, line, column) = self.position(span);
        let place = block(0, vec![string(file), int(line), int(column)], span);
        let value = Exception::from(exception).applied(vec![place], span);
        CoreExpr::Prim(Prim::Raise, vec![value], span)
    }

    /// The file, the line from 1 and the column in bytes from 0, as OCaml gives them.
    pub(super) fn position(&self, span: Span) -> (&str, i64, i64) {
        let file = self.sources.file(span.file);
        let line = file.line_index(span.start);
        let column = span.start - file.line_starts()[line];
        (&file.name, line as i64 + 1, i64::from(column))
    }
}
