//! The cases of `match`, `function` and `try`.
//!
//! All patterns are checked before any body, so that each body knows all that they tell.

use super::expansive::is_value;
use super::pattern::Binders;
use super::{Expected, Inferred, Why};
use crate::source::{Code, Span};
use crate::syntax::ast::{self, PatternKind as Ast};
use crate::types::TypeId;
use crate::types::typed::{TypedCase, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind};
use crate::types::typer::Typer;

/// A case whose pattern has been checked.
struct Arm<'e> {
    pattern: TypedPattern,
    binders: Binders,
    written: &'e ast::Case,
    is_handler: bool,
}

const EXCEPTION: Expected<'static> = Expected {
    ty: TypeId::EXN,
    why: Why::Rule("a handler matches exceptions"),
};

impl Typer<'_> {
    pub(super) fn cases(
        &mut self,
        written: &[ast::Case],
        mut matched: Expected<'_>,
        result: &mut Expected<'_>,
    ) -> Vec<TypedCase> {
        let arms: Vec<Arm> = self.deeper(|this| {
            written
                .iter()
                .map(|case| this.arm(case, &[&case.pattern], &mut matched, false))
                .collect()
        });
        arms.into_iter().map(|arm| self.case(arm, result)).collect()
    }

    pub(super) fn try_cases(
        &mut self,
        body: &ast::Expr,
        written: &[ast::Case],
        mut expected: Expected<'_>,
    ) -> Inferred {
        let body = Box::new(self.branch(body, &mut expected, "the body of the `try`"));
        (
            TypedExprKind::Try(body, self.cases(written, EXCEPTION, &mut expected)),
            expected.ty,
        )
    }

    /// As with `let`, the variables of a pattern are polymorphic if the scrutinee is.
    pub(super) fn match_cases(
        &mut self,
        scrutinee: &ast::Expr,
        written: &[ast::Case],
        span: Span,
        mut expected: Expected<'_>,
    ) -> Inferred {
        self.types.level += 1;
        let scrutinee = Box::new(self.free_operand("the subject of a `match`", scrutinee));
        let mut matched = Expected::new(
            scrutinee.ty,
            Why::Like(scrutinee.span, "the value that is matched"),
        );
        let mut arms = Vec::with_capacity(written.len());
        for case in written {
            let (mut values, mut exceptions) = (Vec::new(), Vec::new());
            split_exceptions(&case.pattern, &mut values, &mut exceptions);
            if exceptions.is_empty() {
                values = vec![&case.pattern];
            }
            if !values.is_empty() {
                arms.push(self.arm(case, &values, &mut matched, false));
            }
            if !exceptions.is_empty() {
                arms.push(self.arm(case, &exceptions, &mut { EXCEPTION }, true));
            }
        }
        self.types.level -= 1;
        if !is_value(&scrutinee) {
            self.types.weaken(scrutinee.ty);
        }
        let (mut cases, mut handlers) = (Vec::with_capacity(arms.len()), Vec::new());
        for arm in arms {
            let list = if arm.is_handler {
                &mut handlers
            } else {
                &mut cases
            };
            list.push(self.case(arm, &mut expected));
        }
        if cases.is_empty() && !handlers.is_empty() {
            self.error(
                Code::MISPLACED_PATTERN,
                span,
                "this `match` has no case for a value",
                "use `try … with` to handle only exceptions",
            );
        }
        (
            TypedExprKind::Match {
                scrutinee,
                cases,
                handlers,
            },
            expected.ty,
        )
    }

    fn arm<'e>(
        &mut self,
        written: &'e ast::Case,
        alternatives: &[&ast::Pattern],
        matched: &mut Expected<'_>,
        is_handler: bool,
    ) -> Arm<'e> {
        let mut binders = Binders::default();
        let was_open = self.types.is_open(matched.ty);
        let pattern = if let [only] = alternatives {
            self.pattern(only, *matched, &mut binders)
        } else {
            let all = self.alternatives(alternatives, &mut binders, |this, one, binders| {
                (this.pattern(one, *matched, binders), one.span)
            });
            TypedPattern {
                kind: TypedPatternKind::Or(all),
                ty: matched.ty,
                span: written.pattern.span,
            }
        };
        if was_open {
            matched.why = Why::Like(pattern.span, "this pattern");
        }
        Arm {
            pattern,
            binders,
            written,
            is_handler,
        }
    }

    fn case(&mut self, mut arm: Arm<'_>, result: &mut Expected<'_>) -> TypedCase {
        self.generalize_all(&mut arm.binders);
        self.with_locals(|this| {
            this.bind_all(&arm.binders);
            let guard = arm
                .written
                .guard
                .as_ref()
                .map(|guard| Box::new(this.guard(guard)));
            TypedCase {
                pattern: arm.pattern,
                guard,
                body: this.branch(&arm.written.body, result, "this case"),
            }
        })
    }

    pub(super) fn guard(&mut self, guard: &ast::Expr) -> TypedExpr {
        self.operand(
            "a guard",
            guard,
            Expected::rule(TypeId::BOOL, "a guard is a `bool`"),
        )
    }
}

/// Sorts the alternatives of a pattern into those for values and those after `exception`.
fn split_exceptions<'e>(
    pattern: &'e ast::Pattern,
    values: &mut Vec<&'e ast::Pattern>,
    exceptions: &mut Vec<&'e ast::Pattern>,
) {
    match &pattern.kind {
        Ast::Exception(inner) => exceptions.push(inner),
        Ast::Or(alternatives) => alternatives
            .iter()
            .for_each(|one| split_exceptions(one, values, exceptions)),
        _ => values.push(pattern),
    }
}
