//! Functions, and processes with parameters.

use super::pattern::Binders;
use super::{Expected, FAILED, Inferred, TimeContext, Why};
use crate::syntax::ast::{self, ExprKind as Ast, Name, ParamKind};
use crate::types::typed::{TypedExpr, TypedExprKind, TypedParam, TypedPatternKind};
use crate::types::typer::Typer;
use crate::types::{ArrowLabel, Type, TypeCon, TypeId};

/// What `fun`, `proc` and the right side of a `let` have in common. It may have no parameters.
#[derive(Clone, Copy)]
pub(super) struct Lambda<'e> {
    pub name: Option<&'e Name>,
    pub params: &'e [ast::Param],
    /// The type of what remains once the parameters are given.
    pub result: Option<&'e ast::TypeExpr>,
    pub process: bool,
    pub body: &'e ast::Expr,
}

impl Typer<'_> {
    /// Checks `fun`, `function` or `proc`. `name` is the one that a `let` gives it.
    pub(super) fn lambda(
        &mut self,
        expr: &ast::Expr,
        name: Option<&Name>,
        expected: Expected<'_>,
    ) -> Inferred {
        match &expr.kind {
            Ast::Fun {
                params,
                result,
                body,
            } => self.function(
                Lambda {
                    name,
                    params,
                    result: result.as_deref(),
                    process: false,
                    body,
                },
                expected,
            ),
            Ast::Proc { params, body } => self.function(
                Lambda {
                    name,
                    params,
                    result: None,
                    process: true,
                    body,
                },
                expected,
            ),
            Ast::Function(cases) => {
                let (param, result) = self.split_arrow(&ArrowLabel::None, expected.ty);
                let start = cases.first().map_or(expr.span, |case| case.pattern.span);
                let context = TimeContext::Function(name.cloned(), start, 0..0);
                let cases = self.in_context(context, |this| {
                    this.cases(cases, expected.part(param), &mut expected.part(result))
                });
                (TypedExprKind::Cases(cases), self.types.arrow(param, result))
            }
            _ => FAILED,
        }
    }

    pub(super) fn function(&mut self, lambda: Lambda<'_>, expected: Expected<'_>) -> Inferred {
        let mut abstract_types = lambda
            .params
            .iter()
            .flat_map(|param| match &param.kind {
                ParamKind::Types(names) => names.as_slice(),
                ParamKind::Value { .. } => &[],
            })
            .peekable();
        if abstract_types.peek().is_none() {
            return self.with_locals(|this| this.parameters_and_body(lambda, expected));
        }
        // A locally abstract type is rigid inside the function and an ordinary variable outside.
        self.scoped(|this| {
            this.deeper(|this| {
                let mut vars = Vec::new();
                for name in abstract_types {
                    vars.push(this.types.rigid(Some(name.text.clone())));
                    this.name_type(name, vars[vars.len() - 1]);
                }
                let anything = this.anything();
                let inferred = this.parameters_and_body(lambda, anything);
                vars.into_iter()
                    .for_each(|var| this.types.update_var(var, |state| state.rigid = false));
                inferred
            })
        })
    }

    fn parameters_and_body(&mut self, lambda: Lambda<'_>, mut expected: Expected<'_>) -> Inferred {
        let (mut params, mut types) = (Vec::new(), Vec::new());
        let (outer, height) = (self.context.clone(), self.locals.height());
        for param in lambda.params {
            let ParamKind::Value {
                label,
                pattern,
                default,
            } = &param.kind
            else {
                continue;
            };
            if params.is_empty() {
                self.context = TimeContext::Function(lambda.name.cloned(), param.span, 0..0);
            }
            let label = ArrowLabel::from(label);
            let (ty, result) = self.split_arrow(&label, expected.ty);
            params.push(self.parameter(label, pattern, default.as_deref(), expected.part(ty)));
            types.push(ty);
            expected.ty = result;
        }
        let is_plain = |param: &TypedParam| {
            param.label == ArrowLabel::None
                && matches!(param.pattern.kind, TypedPatternKind::Var(_))
        };
        if let TimeContext::Function(_, _, names) = &mut self.context
            && !params.is_empty()
            && params.iter().all(is_plain)
        {
            *names = height..self.locals.height();
        }
        let body = self.function_body(lambda, expected, params.is_empty());
        if params.is_empty() {
            return (body.kind, expected.ty);
        }
        self.context = outer;
        let arrows = params.iter().zip(types).rev();
        let ty = arrows.fold(expected.ty, |result, (param, ty)| {
            self.types.add(Type::Arrow(param.label.clone(), ty, result))
        });
        (TypedExprKind::Function(params, Box::new(body)), ty)
    }

    fn parameter(
        &mut self,
        label: ArrowLabel,
        pattern: &ast::Pattern,
        default: Option<&ast::Expr>,
        mut expected: Expected<'_>,
    ) -> TypedParam {
        let default = default.map(|default| {
            expected.ty = self.shape(TypeCon::OPTION, expected.ty).1[0];
            Box::new(self.branch(default, &mut expected, "this default"))
        });
        let mut binders = Binders::default();
        let pattern = self.pattern(pattern, expected, &mut binders);
        self.bind_all(&binders);
        TypedParam {
            label,
            pattern,
            default,
        }
    }

    fn function_body(
        &mut self,
        lambda: Lambda<'_>,
        outer: Expected<'_>,
        is_whole: bool,
    ) -> TypedExpr {
        let mut expected = outer;
        if let Some(written) = lambda.result {
            expected = Expected::new(self.annotation(written), Why::Annotation(written.span));
            self.expect(written.span, expected.ty, outer);
        }
        let body = lambda.body;
        let inferred = match body.kind {
            _ if lambda.process => self.process(body, expected),
            Ast::Fun { .. } | Ast::Function(_) => self.lambda(body, lambda.name, expected),
            _ if is_whole && lambda.result.is_some() => return self.argument(body, expected),
            _ => return self.expr(body, expected),
        };
        self.conclude(inferred, body.span, expected)
    }

    /// The parameter and the result of `expected`, if it can be a function with that label.
    /// Otherwise fresh ones, and the whole function will be found not to fit.
    fn split_arrow(&mut self, label: &ArrowLabel, expected: TypeId) -> (TypeId, TypeId) {
        match self.types.head(expected) {
            Type::Arrow(known, param, result) if known == *label => (param, result),
            Type::Error => (TypeId::ERROR, TypeId::ERROR),
            _ => {
                let (arrow, param, result) = self.fresh_arrow(label);
                let _ = self.types.unify(arrow, expected);
                (param, result)
            }
        }
    }

    /// What the form of a recursive definition tells of its type, before any body is checked.
    pub(super) fn outline(
        &mut self,
        params: &[ast::Param],
        process: bool,
        body: &ast::Expr,
    ) -> TypeId {
        let mut ty = match &body.kind {
            _ if process => {
                let result = self.types.fresh();
                self.types.con(TypeCon::PROCESS, &[result])
            }
            Ast::Fun { params, body, .. } => self.outline(params, false, body),
            Ast::Proc { params, body } => self.outline(params, true, body),
            Ast::Function(_) => self.fresh_arrow(&ArrowLabel::None).0,
            _ => self.types.fresh(),
        };
        for param in params.iter().rev() {
            if let ParamKind::Value { label, .. } = &param.kind {
                let label = ArrowLabel::from(label);
                let (_, param, _) = self.fresh_arrow(&label);
                ty = self.types.add(Type::Arrow(label, param, ty));
            }
        }
        ty
    }
}
