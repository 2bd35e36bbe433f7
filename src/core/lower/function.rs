//! Functions and processes.
//!
//! Nested `fun`s, a final `function` and a final `process` become one function of all their
//! parameters, as far as no program can tell: a pattern that can fail or that reads something
//! mutable ends the function. As in OCaml, defaults are evaluated once the last argument has come.

use std::sync::Arc;

use super::Lowering;
use super::binding::{always_matches, is_inert, name_of};
use super::matching::NoMatch;
use crate::core::build::*;
use crate::core::{CoreBinding, CoreExpr, CoreFunction, Kind, Prim, Var};
use crate::source::Span;
use crate::types::Type;
use crate::types::typed::{TypedExpr, TypedExprKind, TypedParam};

/// A parameter, and the place that its `Match_failure` names.
type Located<'a> = (&'a TypedParam, Span);

impl Lowering<'_> {
    /// Lowers a `fun`, a `function` or a `process`.
    pub(super) fn function(&mut self, expr: &TypedExpr) -> Arc<CoreFunction> {
        let mut params = Vec::new();
        let mut body = expr;
        while let TypedExprKind::Function(more, inner) = &body.kind {
            let text = self
                .sources
                .snippet(body.span)
                .trim_start_matches(['(', ' ']);
            let first = params.len();
            params.extend(more.iter().map(|param| (param, param.pattern.span)));
            if text.starts_with("fun ") {
                params[first].1 = body.span;
            }
            body = inner;
        }
        self.curried(&params, body, expr.span)
    }

    fn curried(&mut self, params: &[Located], body: &TypedExpr, span: Span) -> Arc<CoreFunction> {
        let can_wait =
            |(param, _): &Located| always_matches(&param.pattern) && is_inert(&param.pattern);
        let barrier = params.iter().position(|param| !can_wait(param));
        let (now, later) = params.split_at(barrier.map_or(params.len(), |last| last + 1));
        let mut vars: Vec<Var> = now.iter().map(|(param, _)| self.parameter(param)).collect();
        let has_plain_default =
            |(param, _): &Located| param.default.as_deref().is_none_or(is_plain);
        let mut is_process = false;
        let mut cases = None;
        let mut body = body;
        match &body.kind {
            TypedExprKind::Cases(all) if barrier.is_none() => {
                vars.push(self.fresh("matched", self.parameter_kind(body)));
                cases = vars.last().map(|last| (*last, all));
            }
            TypedExprKind::Process(inner)
                if barrier.is_none() && now.iter().all(has_plain_default) =>
            {
                (is_process, body) = (true, inner);
            }
            _ => {}
        }
        self.closure(vars.clone(), is_process, span, |this| {
            let mut bindings = Vec::new();
            let result = this.receive(now, &vars, &mut bindings, &mut |this, out| match cases {
                Some((last, cases)) => this.match_var(last, cases, NoMatch::NoMatch(body.span)),
                None if later.is_empty() => this.expr_after(body, out),
                None => CoreExpr::Function(this.curried(later, body, span)),
            });
            this.after_signals(scope(bindings, result), span)
        })
    }

    fn parameter(&mut self, param: &TypedParam) -> Var {
        match param.default {
            Some(_) => self.fresh("optional", Kind::Any),
            None => self.fresh(name_of(&param.pattern), self.kind(param.pattern.ty)),
        }
    }

    fn parameter_kind(&self, function: &TypedExpr) -> Kind {
        match self.types.get(function.ty) {
            Type::Arrow(_, param, _) => self.kind(*param),
            _ => Kind::Any,
        }
    }

    /// The value that a parameter's pattern is matched against.
    fn argument(&mut self, param: &TypedParam, var: Var) -> CoreExpr {
        let Some(default) = &param.default else {
            return CoreExpr::Var(var);
        };
        let given = field(var, 0, self.kind(param.pattern.ty), default.span);
        branch(
            unary(Prim::IsInt, var, default.span),
            self.expr(default),
            given,
        )
    }

    /// A function of `()`.
    pub(super) fn thunk(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self) -> CoreExpr,
    ) -> Arc<CoreFunction> {
        let unit = self.fresh("_", Kind::Int);
        self.closure(vec![unit], false, span, body)
    }

    pub(super) fn closure(
        &mut self,
        params: Vec<Var>,
        is_process: bool,
        span: Span,
        body: impl FnOnce(&mut Self) -> CoreExpr,
    ) -> Arc<CoreFunction> {
        let outer = self.takes_time;
        let body = body(self);
        self.takes_time = outer;
        Arc::new(CoreFunction {
            name: self.definition.clone(),
            params,
            is_process,
            body,
            span,
        })
    }
}

impl<'l> Lowering<'l> {
    /// Matches the arguments in `vars` against `params`, of which only the last may fail.
    fn receive(
        &mut self,
        params: &[Located],
        vars: &[Var],
        out: &mut Vec<CoreBinding>,
        rest: super::binding::Rest<'_, 'l>,
    ) -> CoreExpr {
        for (&(param, span), &var) in params.iter().zip(vars) {
            let value = self.argument(param, var);
            if !always_matches(&param.pattern) {
                return self.destructure(&param.pattern, value, span, out, rest);
            }
            self.bind(&param.pattern, value, out);
        }
        rest(self, out)
    }
}

/// Whether evaluating `expr` again, or later, cannot be observed.
fn is_plain(expr: &TypedExpr) -> bool {
    match &expr.kind {
        TypedExprKind::Literal(_) | TypedExprKind::Var { .. } => true,
        TypedExprKind::Construct(_, parts) | TypedExprKind::List(parts) => parts.is_empty(),
        _ => false,
    }
}
