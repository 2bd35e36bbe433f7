//! Binding operators such as `let*` and `and*`, which are checked as the calls that they stand for.

use super::pattern::Binders;
use super::{Expected, Inferred, TimeContext, Why};
use crate::source::Span;
use crate::syntax::ast::{self, Name};
use crate::types::typed::{TypedExpr, TypedExprKind, TypedParam, TypedPattern, TypedPatternKind};
use crate::types::typer::Typer;
use crate::types::{ArrowLabel, TypeId};

impl Typer<'_> {
    /// `let* p = e and* q = f in body` is `( let* ) (( and* ) e f) (fun (p, q) -> body)`.
    pub(super) fn let_operator(
        &mut self,
        bindings: &[ast::OperatorBinding],
        body: &ast::Expr,
        span: Span,
    ) -> Inferred {
        let Some((first, others)) = bindings.split_first() else {
            return super::FAILED;
        };
        let (operator, [source, continuation, result]) = self.binary_operator(&first.operator);
        let (param, returned) = (self.types.fresh(), self.types.fresh());
        let function_type = self.types.arrow(param, returned);
        self.expect(
            first.operator.span,
            continuation,
            Expected::rule(
                function_type,
                "the second parameter of a `let` operator is a function",
            ),
        );
        let why = Why::Argument(first.operator.span, Some(&first.operator.text));
        let source = self.instantly("an argument", |this| {
            this.operator_source(first, others, Expected::new(source, why))
        });
        let function = self.with_locals(|this| {
            let mut binders = Binders::default();
            let pattern = this.operator_pattern(bindings, Expected::new(param, why), &mut binders);
            this.bind_all(&binders);
            let context = TimeContext::Function(None, first.operator.span, 0..0);
            let body = this.in_context(context, |this| {
                this.expr(body, Expected::new(returned, why))
            });
            TypedExprKind::Function(
                vec![TypedParam {
                    label: ArrowLabel::None,
                    pattern,
                    default: None,
                }],
                Box::new(body),
            )
        });
        let function = TypedExpr {
            kind: function,
            ty: function_type,
            span,
        };
        (
            TypedExprKind::Apply(Box::new(operator), vec![Some(source), Some(function)]),
            result,
        )
    }

    /// The operator, and the types of its two parameters and its result.
    fn binary_operator(&mut self, name: &Name) -> (TypedExpr, [TypeId; 3]) {
        let operator = self.operator(name);
        let types = [(); 3].map(|()| self.types.fresh());
        let rest = self.types.arrow(types[1], types[2]);
        let whole = self.types.arrow(types[0], rest);
        let fits = self.expect(
            name.span,
            operator.ty,
            Expected::rule(whole, "a binding operator takes two arguments"),
        );
        let types = if fits && !self.types.is_error(operator.ty) {
            types
        } else {
            [TypeId::ERROR; 3]
        };
        (operator, types)
    }

    fn operator_source(
        &mut self,
        first: &ast::OperatorBinding,
        others: &[ast::OperatorBinding],
        expected: Expected<'_>,
    ) -> TypedExpr {
        let Some((last, others)) = others.split_last() else {
            return self.right_side(&first.binding, None, expected);
        };
        let (operator, [left, right, result]) = self.binary_operator(&last.operator);
        let why = Why::Argument(last.operator.span, Some(&last.operator.text));
        let left = self.operator_source(first, others, Expected::new(left, why));
        let right = self.right_side(&last.binding, None, Expected::new(right, why));
        let span = left.span.to(right.span);
        self.conclude(
            (
                TypedExprKind::Apply(Box::new(operator), vec![Some(left), Some(right)]),
                result,
            ),
            span,
            expected,
        )
    }

    fn operator_pattern(
        &mut self,
        bindings: &[ast::OperatorBinding],
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> TypedPattern {
        let (earlier, last) = (
            &bindings[..bindings.len() - 1],
            &bindings[bindings.len() - 1].binding,
        );
        if earlier.is_empty() {
            if let Some(written) = last.annotation.as_ref().filter(|_| last.params.is_empty()) {
                let ty = self.annotation(written);
                self.expect_pattern(last.pattern.span, ty, expected);
            }
            return self.pattern(&last.pattern, expected, binders);
        }
        let span = earlier[0].binding.pattern.span.to(last.pattern.span);
        let (ty, parts) = self.tuple_shape(2, expected.ty);
        self.expect_pattern(span, ty, expected);
        let left = self.operator_pattern(earlier, expected.part(parts[0]), binders);
        let right =
            self.operator_pattern(&bindings[earlier.len()..], expected.part(parts[1]), binders);
        TypedPattern {
            kind: TypedPatternKind::Tuple(vec![left, right]),
            ty,
            span,
        }
    }
}
