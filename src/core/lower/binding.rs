//! `let`, and the patterns that need no test.

use super::Lowering;
use super::clause::Places;
use super::matching::NoMatch;
use super::module::LoweredName;
use crate::core::build::*;
use crate::core::{CoreBinding, CoreExpr, Kind, Reactive, Var};
use crate::source::Span;
use crate::types::typed::{
    Binder, Literal, TypedBinding, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
};

/// What is lowered in the scope of some bindings, given the list that holds them.
pub type Rest<'a, 'l> = &'a mut dyn FnMut(&mut Lowering<'l>, &mut Vec<CoreBinding>) -> CoreExpr;

impl<'l> Lowering<'l> {
    /// `let bindings in body`
    pub(super) fn let_in(
        &mut self,
        bindings: &[TypedBinding],
        body: &TypedExpr,
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) -> CoreExpr {
        let rest: Rest = &mut |this, out| this.expr_after(body, out);
        let [binding] = bindings else {
            let values = self.side_by_side(bindings, span, out);
            let pairs: Vec<_> = bindings
                .iter()
                .map(|binding| &binding.pattern)
                .zip(values)
                .collect();
            return self.destructure_all(&pairs, out, rest);
        };
        let pattern = &binding.pattern;
        if let (TypedPatternKind::Tuple(parts), TypedExprKind::Tuple(values)) =
            (&pattern.kind, &binding.value.kind)
            && always_matches(pattern)
        {
            for (part, value) in parts.iter().zip(values).rev() {
                let value = self.defining(part, value);
                self.bind(part, value, out);
            }
            return rest(self, out);
        }
        let value = self.defining(pattern, &binding.value);
        self.destructure(pattern, value, span, out, rest)
    }

    /// Evaluates the right sides of `let … and …`: in parallel if one of them can take time.
    fn side_by_side(
        &mut self,
        bindings: &[TypedBinding],
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) -> Vec<Var> {
        let before = std::mem::take(&mut self.takes_time);
        let mut values: Vec<_> = bindings
            .iter()
            .map(|b| self.defining(&b.pattern, &b.value))
            .collect();
        if self.takes_time {
            let cells = mutable_block(0, vec![CoreExpr::UNIT; values.len()], span);
            let cells = self.hold("results", Kind::Any, cells, out);
            let branches = (0..).zip(&mut values).map(|(index, slot)| {
                let value = std::mem::replace(slot, field(cells, index, Kind::Any, span));
                let mut bindings = Vec::new();
                let result = CoreExpr::Var(self.hold("result", Kind::Any, value, &mut bindings));
                scope(bindings, set_field(cells, index, result, span))
            });
            let par = Reactive::Par(branches.collect());
            out.push(CoreBinding::Effect(self.reactive(par, span)));
        }
        self.takes_time |= before;
        let held = bindings.iter().zip(values).map(|(binding, value)| {
            self.hold(
                name_of(&binding.pattern),
                self.kind(binding.pattern.ty),
                value,
                out,
            )
        });
        held.collect()
    }

    fn destructure_all(
        &mut self,
        mut pairs: &[(&TypedPattern, Var)],
        out: &mut Vec<CoreBinding>,
        rest: Rest<'_, 'l>,
    ) -> CoreExpr {
        while let Some((&(pattern, value), later)) = pairs.split_first() {
            if !always_matches(pattern) {
                let rest: Rest = &mut |this, out| this.destructure_all(later, out, rest);
                return self.destructure(pattern, CoreExpr::Var(value), pattern.span, out, rest);
            }
            self.bind(pattern, CoreExpr::Var(value), out);
            pairs = later;
        }
        rest(self, out)
    }

    /// A binding of a structure: each of its variables gets a binding of its own.
    pub(super) fn member(&mut self, binding: &TypedBinding, out: &mut Vec<CoreBinding>) {
        let (pattern, span) = (&binding.pattern, binding.pattern.span);
        let value = self.defining(pattern, &binding.value);
        if let TypedPatternKind::Var(binder) = &pattern.kind {
            let var = self.declare_member(binder, self.kind(pattern.ty));
            return out.push(CoreBinding::Value(var, value));
        }
        let binders = self.binders(pattern);
        if binders.is_empty() && always_matches(pattern) && is_inert(pattern) {
            return out.push(CoreBinding::Effect(value));
        }
        let mut inner = Vec::new();
        let packed = self.destructure(pattern, value, span, &mut inner, &mut |this, _| {
            block(0, this.values_of(&binders), span)
        });
        let names: Vec<&str> = binders.iter().map(|(binder, _)| &*binder.name).collect();
        let tuple = self.fresh(format!("({})", names.join(",")), Kind::Any);
        out.push(CoreBinding::Value(tuple, scope(inner, packed)));
        for (index, (binder, kind)) in (0..).zip(binders) {
            let var = self.declare_member(binder, kind);
            out.push(CoreBinding::Value(var, field(tuple, index, kind, span)));
        }
    }

    /// Lowers a right side, naming its functions after the pattern.
    pub(super) fn defining(&mut self, pattern: &TypedPattern, value: &TypedExpr) -> CoreExpr {
        let TypedPatternKind::Var(binder) = &pattern.kind else {
            return self.expr(value);
        };
        let outer = std::mem::replace(&mut self.definition, binder.name.clone());
        let value = self.expr(value);
        self.definition = outer;
        value
    }

    /// Matches `value` against `pattern`, raising `Match_failure` at `span` if it does not fit.
    pub(super) fn destructure(
        &mut self,
        pattern: &TypedPattern,
        value: CoreExpr,
        span: Span,
        out: &mut Vec<CoreBinding>,
        rest: Rest<'_, 'l>,
    ) -> CoreExpr {
        if always_matches(pattern) {
            self.bind(pattern, value, out);
            return rest(self, out);
        }
        let mut places = Places::default();
        let root = places.variable(self.hold("matched", self.kind(pattern.ty), value, out));
        let arm = (self.clause(pattern, root, &mut places), None);
        self.select(
            places,
            &[arm],
            NoMatch::NoMatch(span),
            span,
            &mut |this, _| {
                let mut bindings = Vec::new();
                let result = rest(this, &mut bindings);
                scope(bindings, result)
            },
        )
    }

    /// Binds the variables of a pattern that [`always_matches`].
    pub(super) fn bind(
        &mut self,
        pattern: &TypedPattern,
        value: CoreExpr,
        out: &mut Vec<CoreBinding>,
    ) {
        if matches!(
            pattern.kind,
            TypedPatternKind::Any | TypedPatternKind::Literal(_)
        ) {
            return discard(value, out);
        }
        let whole = self.hold(name_of(pattern), self.kind(pattern.ty), value, out);
        let mut bind_field = |this: &mut Self, tag: u32, index: u32, part: &TypedPattern| {
            if !matches!(part.kind, TypedPatternKind::Any) {
                this.bind(
                    part,
                    tagged_field(whole, tag, index, this.kind(part.ty), part.span),
                    out,
                );
            }
        };
        match &pattern.kind {
            TypedPatternKind::Var(binder) => self.define(binder.id, LoweredName::Value(whole)),
            TypedPatternKind::Alias(inner, binder) => {
                self.define(binder.id, LoweredName::Value(whole));
                self.bind(inner, CoreExpr::Var(whole), out);
            }
            TypedPatternKind::Construct(constructor, parts) if constructor.info.inline_record => {
                parts
                    .iter()
                    .for_each(|record| self.bind(record, CoreExpr::Var(whole), out));
            }
            TypedPatternKind::Tuple(parts) | TypedPatternKind::Construct(_, parts) => {
                (0..)
                    .zip(parts)
                    .for_each(|(index, part)| bind_field(self, 0, index, part));
            }
            TypedPatternKind::Record(fields) => {
                fields
                    .iter()
                    .for_each(|(info, part)| bind_field(self, info.tag, info.index, part));
            }
            _ => {}
        }
    }

    /// A variable that holds the value of `expr`, evaluated now.
    pub(super) fn evaluate(
        &mut self,
        name: &str,
        expr: &TypedExpr,
        out: &mut Vec<CoreBinding>,
    ) -> Var {
        let value = self.expr(expr);
        self.hold(name, self.kind(expr.ty), value, out)
    }

    pub(super) fn values_of(&self, binders: &[(&Binder, Kind)]) -> Vec<CoreExpr> {
        binders
            .iter()
            .map(|(binder, _)| CoreExpr::Var(self.var_of(binder)))
            .collect()
    }
}

/// A name for the variable that holds what the pattern matches.
pub fn name_of(pattern: &TypedPattern) -> &str {
    match &pattern.kind {
        TypedPatternKind::Var(binder) | TypedPatternKind::Alias(_, binder) => &binder.name,
        TypedPatternKind::Any | TypedPatternKind::Literal(Literal::Unit) => "_",
        _ => "matched",
    }
}

/// Whether the pattern fits every value, and only reads fields.
pub fn always_matches(pattern: &TypedPattern) -> bool {
    match &pattern.kind {
        TypedPatternKind::Any
        | TypedPatternKind::Var(_)
        | TypedPatternKind::Literal(Literal::Unit) => true,
        TypedPatternKind::Alias(inner, _) => always_matches(inner),
        TypedPatternKind::Tuple(parts) => parts.iter().all(always_matches),
        TypedPatternKind::Record(fields) => fields.iter().all(|(_, part)| always_matches(part)),
        TypedPatternKind::Construct(constructor, parts) => {
            constructor.info.constants + constructor.info.blocks == 1
                && parts.iter().all(always_matches)
        }
        _ => false,
    }
}

/// Whether a pattern that [`always_matches`] reads nothing mutable, so that it may be matched late.
pub fn is_inert(pattern: &TypedPattern) -> bool {
    match &pattern.kind {
        TypedPatternKind::Alias(inner, _) => is_inert(inner),
        TypedPatternKind::Tuple(parts) | TypedPatternKind::Construct(_, parts) => {
            parts.iter().all(is_inert)
        }
        TypedPatternKind::Record(fields) => fields.iter().all(|(info, part)| {
            matches!(part.kind, TypedPatternKind::Any) || !info.mutable && is_inert(part)
        }),
        _ => true,
    }
}
