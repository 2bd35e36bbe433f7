//! The rule for each form of expression; the larger ones have files of their own.

use super::advice::advice_by_form;
use super::{Expected, FAILED, Inferred, Why, own_list};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, ExprKind as Ast, IndexKind, Literal};
use crate::types::typed::{TypedExpr, TypedExprKind, TypedFor};
use crate::types::typer::Typer;
use crate::types::{TypeCon, TypeId};

impl Typer<'_> {
    pub fn expr(&mut self, expr: &ast::Expr, expected: Expected<'_>) -> TypedExpr {
        let inferred = if self.gives_up(expr.span) {
            FAILED
        } else {
            self.expr_kind(expr, expected)
        };
        self.conclude(inferred, expr.span, expected)
    }

    pub fn infer(&mut self, expr: &ast::Expr) -> TypedExpr {
        if let Ast::Var(path) = &expr.kind {
            let (kind, ty) = self.variable(path);
            return TypedExpr {
                kind,
                ty,
                span: expr.span,
            };
        }
        let expected = self.anything();
        self.expr(expr, expected)
    }

    pub(super) fn conclude(
        &mut self,
        (kind, ty): Inferred,
        span: Span,
        expected: Expected<'_>,
    ) -> TypedExpr {
        self.expect_with_hint(span, ty, expected, advice_by_form(&kind, expected));
        TypedExpr { kind, ty, span }
    }

    fn expr_kind(&mut self, expr: &ast::Expr, expected: Expected<'_>) -> Inferred {
        let span = expr.span;
        match &expr.kind {
            Ast::Literal(literal) => self.literal(literal, span, expected),
            Ast::Var(path) => self.variable(path),
            Ast::Construct(path, arg) => self.construct(path, arg.as_deref(), span, expected),
            Ast::Tuple(parts) => self.tuple(parts, expected),
            Ast::List(_) | Ast::Cons(..) if self.has_own_lists(expected.ty) => {
                self.expr_kind(&own_list::expr(expr), expected)
            }
            Ast::List(elements) => self.collection(TypeCon::LIST, elements, expected),
            Ast::Array(elements) => self.collection(TypeCon::ARRAY, elements, expected),
            Ast::Cons(head, tail) => self.cons(head, tail, expected),
            Ast::Record { base, fields } => self.record(base.as_deref(), fields, span, expected),
            Ast::Field(record, label) => self.get_field(record, label),
            Ast::SetField(record, label, value) => self.set_field(record, label, value),
            Ast::Index(kind, target, index) => self.index(*kind, target, index, None),
            Ast::SetIndex(kind, target, index, value) => {
                self.index(*kind, target, index, Some(value))
            }
            Ast::Apply(function, args) => self.application(function, args),
            Ast::Infix(left, operator, right) => self.infix(left, operator, right),
            Ast::Prefix(operator, operand) => self.operation(operator, &[operand]),
            Ast::Fun { .. } | Ast::Function(_) | Ast::Proc { .. } => {
                self.lambda(expr, None, expected)
            }
            Ast::Let {
                recursive,
                bindings,
                body,
            } => self.let_in(*recursive, bindings, body, expected),
            Ast::LetOperator { bindings, body } => self.let_operator(bindings, body, span),
            Ast::LetModule(binding, body) => {
                (self.let_module(binding, body, expected), expected.ty)
            }
            Ast::LetException(decl, body) => {
                (self.let_exception(decl, body, expected), expected.ty)
            }
            Ast::Open(module, body) => (self.local_open(module, body, expected), expected.ty),
            Ast::Match(scrutinee, cases) => self.match_cases(scrutinee, cases, span, expected),
            Ast::Try(body, cases) => self.try_cases(body, cases, expected),
            Ast::If(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise.as_deref(), expected)
            }
            Ast::Seq(steps) => self.sequence(steps, expected),
            Ast::While(condition, body) => {
                let condition = Box::new(self.condition(condition));
                (
                    TypedExprKind::While(condition, Box::new(self.infer(body))),
                    TypeId::UNIT,
                )
            }
            Ast::For(written) => self.for_loop(written, span),
            Ast::Constraint(inner, written) => {
                let ty = self.annotation(written);
                (
                    self.argument(inner, Expected::new(ty, Why::Annotation(written.span)))
                        .kind,
                    ty,
                )
            }
            Ast::Coerce { expr, from, to } => self.coercion(expr, from.as_deref(), to),
            Ast::Assert(condition) => {
                let never = matches!(condition.kind, Ast::Literal(Literal::Bool(false)));
                (
                    TypedExprKind::Assert(Box::new(self.condition(condition))),
                    if never { expected.ty } else { TypeId::UNIT },
                )
            }
            Ast::Lazy(body) => {
                let (ty, args) = self.shape(TypeCon::LAZY, expected.ty);
                (
                    TypedExprKind::Lazy(Box::new(self.operand(
                        "a lazy value",
                        body,
                        expected.part(args[0]),
                    ))),
                    ty,
                )
            }
            Ast::Unreachable => {
                let never = TypedExpr {
                    kind: TypedExprKind::Literal(Literal::Bool(false)),
                    ty: TypeId::BOOL,
                    span,
                };
                (TypedExprKind::Assert(Box::new(never)), expected.ty)
            }
            Ast::Error => FAILED,
            _ => self.reactive(expr, expected),
        }
    }

    fn literal(&mut self, literal: &Literal, span: Span, expected: Expected<'_>) -> Inferred {
        let ty = match literal {
            Literal::String(text) if self.types.head_con(expected.ty) == Some(TypeCon::FORMAT6) => {
                self.format(text, span)
            }
            _ => literal_type(literal),
        };
        (TypedExprKind::Literal(literal.clone()), ty)
    }

    pub(super) fn variable(&mut self, path: &ast::Path) -> Inferred {
        match self.find_value(path) {
            Some((path, scheme, definition)) if !self.types.is_exhausted() => (
                TypedExprKind::Var { path, definition },
                self.types.instantiate(scheme),
            ),
            _ => FAILED,
        }
    }

    fn tuple(&mut self, parts: &[ast::Expr], expected: Expected<'_>) -> Inferred {
        let (ty, types) = self.tuple_shape(parts.len(), expected.ty);
        let parts = parts
            .iter()
            .zip(types)
            .map(|(part, ty)| self.operand("a part of a tuple", part, expected.part(ty)));
        (TypedExprKind::Tuple(parts.collect()), ty)
    }

    fn collection(
        &mut self,
        con: TypeCon,
        written: &[ast::Expr],
        expected: Expected<'_>,
    ) -> Inferred {
        let (ty, args) = self.shape(con, expected.ty);
        let mut element = expected.part(args[0]);
        let elements = written
            .iter()
            .map(|expr| {
                self.instantly("an element", |this| {
                    this.branch(expr, &mut element, "this element")
                })
            })
            .collect();
        (
            if con == TypeCon::LIST {
                TypedExprKind::List(elements)
            } else {
                TypedExprKind::Array(elements)
            },
            ty,
        )
    }

    /// Checks one of several expressions of one type. If it is the one to settle the type, it
    /// becomes the reason, called `what`, for the others.
    pub(super) fn branch(
        &mut self,
        expr: &ast::Expr,
        expected: &mut Expected<'_>,
        what: &'static str,
    ) -> TypedExpr {
        let was_open = self.types.is_open(expected.ty);
        let typed = self.expr(expr, *expected);
        if was_open {
            expected.why = Why::Like(result_span(expr), what);
        }
        typed
    }

    fn index(
        &mut self,
        kind: IndexKind,
        target: &ast::Expr,
        index: &ast::Expr,
        value: Option<&ast::Expr>,
    ) -> Inferred {
        let (whole, element) = match (kind, value) {
            (IndexKind::Array, _) => {
                let element = self.types.fresh();
                (
                    Expected::rule(
                        self.types.con(TypeCon::ARRAY, &[element]),
                        "`.( )` reaches into an array",
                    ),
                    element,
                )
            }
            (IndexKind::String, None) => (
                Expected::rule(TypeId::STRING, "`.[ ]` reads from a string"),
                TypeId::CHAR,
            ),
            (IndexKind::String, Some(_)) => (
                Expected::rule(TypeId::BYTES, "`.[ ] <-` writes to `bytes`"),
                TypeId::CHAR,
            ),
        };
        let target = Box::new(self.operand("an operand", target, whole));
        let index = Box::new(self.operand(
            "an index",
            index,
            Expected::rule(TypeId::INT, "an index is an `int`"),
        ));
        let Some(value) = value else {
            return (TypedExprKind::Index(kind, target, index), element);
        };
        let value = self.operand(
            "an assigned value",
            value,
            Expected::new(element, Why::Like(target.span, "the elements of this")),
        );
        (
            TypedExprKind::SetIndex(kind, target, index, Box::new(value)),
            TypeId::UNIT,
        )
    }

    pub(super) fn condition(&mut self, condition: &ast::Expr) -> TypedExpr {
        self.operand(
            "a condition",
            condition,
            Expected::rule(TypeId::BOOL, "a condition is a `bool`"),
        )
    }

    fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: Option<&ast::Expr>,
        mut expected: Expected<'_>,
    ) -> Inferred {
        let condition = Box::new(self.condition(condition));
        if otherwise.is_none() {
            expected = Expected::rule(
                TypeId::UNIT,
                "an `if` without `else` gives `()` when its condition is false",
            );
        }
        let then = Box::new(self.branch(then, &mut expected, "this branch"));
        let otherwise = otherwise.map(|otherwise| Box::new(self.expr(otherwise, expected)));
        (TypedExprKind::If(condition, then, otherwise), expected.ty)
    }

    fn sequence(&mut self, steps: &[ast::Expr], expected: Expected<'_>) -> Inferred {
        let steps = steps.iter().enumerate().map(|(at, step)| {
            if at + 1 == steps.len() {
                self.expr(step, expected)
            } else {
                self.infer(step)
            }
        });
        (TypedExprKind::Seq(steps.collect()), expected.ty)
    }

    fn for_loop(&mut self, written: &ast::ForLoop, span: Span) -> Inferred {
        let ast::ForLoop {
            direction,
            parallel,
            ..
        } = *written;
        if parallel {
            self.takes_time(span, "run branches in parallel", "this is a parallel loop");
        }
        let bound = Expected::rule(TypeId::INT, "the bounds of a `for` are integers");
        let [from, to] = [&written.from, &written.to]
            .map(|limit| self.operand("a bound of a loop", limit, bound));
        let var = self.binder(&written.var);
        let body = self.with_locals(|this| {
            this.bind_local(&var, TypeId::INT);
            this.infer(&written.body)
        });
        (
            TypedExprKind::For(Box::new(TypedFor {
                var,
                from,
                direction,
                to,
                parallel,
                body,
            })),
            TypeId::UNIT,
        )
    }

    fn coercion(
        &mut self,
        expr: &ast::Expr,
        from: Option<&ast::TypeExpr>,
        to: &ast::TypeExpr,
    ) -> Inferred {
        let source = match from {
            Some(from) => Expected::new(self.annotation(from), Why::Annotation(from.span)),
            None => self.anything(),
        };
        let (inner, target) = (self.expr(expr, source), self.annotation(to));
        if !self.types.coerce(source.ty, target) {
            let mut printer = self.printer();
            let message = format!(
                "`{}` cannot be coerced to `{}`",
                printer.ty(source.ty),
                printer.ty(target)
            );
            let error = Diagnostic::error(Code::TYPE_MISMATCH, message)
                .primary(expr.span, "")
                .secondary(to.span, "the type asked for");
            self.report(error.note("`:>` only reveals the definition of a private abbreviation"));
        }
        (inner.kind, target)
    }
}

pub(super) fn literal_type(literal: &Literal) -> TypeId {
    match literal {
        Literal::Unit => TypeId::UNIT,
        Literal::Bool(_) => TypeId::BOOL,
        Literal::Int(_) => TypeId::INT,
        Literal::Int32(_) => TypeId::INT32,
        Literal::Int64(_) => TypeId::INT64,
        Literal::NativeInt(_) => TypeId::NATIVEINT,
        Literal::Float(_) => TypeId::FLOAT,
        Literal::Char(_) => TypeId::CHAR,
        Literal::String(_) => TypeId::STRING,
    }
}

/// The part of an expression that gives its value.
fn result_span(mut expr: &ast::Expr) -> Span {
    loop {
        expr = match &expr.kind {
            Ast::Seq(steps) if !steps.is_empty() => &steps[steps.len() - 1],
            Ast::Let { body, .. } | Ast::Signal(_, body) | Ast::AwaitIn { body, .. } => body,
            _ => return expr.span,
        };
    }
}
