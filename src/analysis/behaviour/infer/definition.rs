//! `let`, `let rec` and functions.

use super::{AbstractValue, BehaviourId, Meaning, ShapeId, UnitReader};
use crate::types::TypeId;
use crate::types::typed::{Binder, TypedBinding, TypedExpr, TypedExprKind, TypedPatternKind};

impl UnitReader<'_> {
    /// Defines the names, and gives what each binding does.
    pub(super) fn bindings(
        &mut self,
        recursive: bool,
        bindings: &[TypedBinding],
    ) -> Vec<BehaviourId> {
        if recursive {
            return vec![self.capture(|reader| reader.recursive(bindings)).1];
        }
        bindings
            .iter()
            .map(|binding| self.capture(|reader| reader.binding(binding)).1)
            .collect()
    }

    fn binding(&mut self, binding: &TypedBinding) {
        self.bind_parts(&binding.pattern, &binding.value);
        let TypedPatternKind::Var(binder) = &binding.pattern.kind else {
            let shape = self.expr(&binding.value);
            return self.pattern(&binding.pattern, shape);
        };
        let mut value = if is_value(&binding.value) {
            self.graph().level += 1;
            let doubts = self.state.counted.doubts;
            let mut value = self.named(binder, &binding.value);
            self.graph().level -= 1;
            self.graph().generalise(&[value.shape]);
            if self.state.counted.doubts > doubts {
                value.counted = self.keep_counted(&binding.value);
            }
            value
        } else {
            AbstractValue::of(self.expr(&binding.value))
        };
        if matches!(
            self.context.types.resolve(binding.value.ty),
            TypeId::FLOAT | TypeId::INT
        ) {
            value.bounds = self.bounds(&binding.value);
        } else if self.creates(&binding.value) {
            value.created_at = Some(self.cycles);
            if value.shape != ShapeId::PLAIN {
                self.graph()
                    .shape_mut(value.shape)
                    .name
                    .get_or_insert(binder.name.clone());
            }
        }
        self.define(binder.id, value);
        if let TypedExprKind::Var { path, .. } = &binding.value.kind
            && let library @ Meaning::LibraryValue(_) = self.resolve(path)
        {
            self.state.names.insert(binder.id, library);
        }
    }

    fn recursive(&mut self, bindings: &[TypedBinding]) {
        let definitions = bindings
            .iter()
            .filter_map(|binding| match &binding.pattern.kind {
                TypedPatternKind::Var(binder) => Some((binder, &binding.value)),
                _ => None,
            });
        let definitions: Vec<(&Binder, &TypedExpr)> = definitions.collect();
        let Some((first, _)) = definitions.first() else {
            return;
        };
        let is_general = u32::from(definitions.iter().all(|(_, value)| is_value(value)));
        self.graph().level += is_general;
        let (group, mut shapes, mut calls) = (self.groups.len(), Vec::new(), Vec::new());
        for (binder, value) in &definitions {
            let shape = self.fresh(value.ty);
            self.define(
                binder.id,
                AbstractValue {
                    group: Some(group),
                    ..AbstractValue::of(shape)
                },
            );
            self.state.parts.declare_parameters(binder.id, value);
            shapes.push(shape);
        }
        self.cycles += 1;
        for ((binder, value), shape) in definitions.iter().zip(&shapes) {
            self.groups.push((first.id, binder.id));
            let value = self.named(binder, value);
            self.groups.pop();
            self.graph().unify(*shape, value.shape);
            calls.push(value.call);
        }
        self.cycles -= 1;
        self.graph().level -= is_general;
        self.graph().generalise(&shapes);
        for (((binder, _), shape), call) in definitions.iter().zip(shapes).zip(calls) {
            self.define(
                binder.id,
                AbstractValue {
                    call,
                    ..AbstractValue::of(shape)
                },
            );
        }
    }

    fn named(&mut self, binder: &Binder, value: &TypedExpr) -> AbstractValue {
        let outer = std::mem::replace(&mut self.definition, binder.name.clone());
        let value = match value.kind {
            TypedExprKind::Function(..) | TypedExprKind::Cases(_) => self.function(value),
            _ => AbstractValue::of(self.expr(value)),
        };
        self.definition = outer;
        value
    }

    pub(super) fn function(&mut self, function: &TypedExpr) -> AbstractValue {
        let was_in_process = std::mem::replace(&mut self.is_in_process, false);
        let mut params = Vec::new();
        let (result, body) = match &function.kind {
            TypedExprKind::Function(written, body) => {
                params.extend(written.iter().map(|param| match param.default {
                    Some(_) => self.graph().unknown(),
                    None => self.fresh(param.pattern.ty),
                }));
                self.capture_scope(|reader| {
                    written
                        .iter()
                        .zip(&params)
                        .for_each(|(param, shape)| reader.parameter(param, *shape));
                    reader.expr(body)
                })
            }
            TypedExprKind::Cases(cases) => {
                let param = cases
                    .first()
                    .map_or(ShapeId::PLAIN, |case| self.fresh(case.pattern.ty));
                params.push(param);
                self.capture_scope(|reader| reader.cases(cases.iter().map(|case| (case, param))))
            }
            _ => (ShapeId::PLAIN, BehaviourId::SKIP),
        };
        self.is_in_process = was_in_process;
        let mut value = AbstractValue {
            call: Some((params.len(), body)),
            ..AbstractValue::of(ShapeId::PLAIN)
        };
        if self.matters(function.ty) {
            value.shape = self.curry(&params, result, body);
        }
        value
    }

    /// The function that does `body` once it has all its parameters.
    pub(super) fn curry(
        &mut self,
        params: &[ShapeId],
        result: ShapeId,
        body: BehaviourId,
    ) -> ShapeId {
        let steps = std::iter::once(body).chain(std::iter::repeat(BehaviourId::SKIP));
        let arrows = params.iter().rev().zip(steps);
        arrows.fold(result, |result, (param, step)| {
            self.graph().function(*param, result, Some(step))
        })
    }

    fn creates(&mut self, value: &TypedExpr) -> bool {
        match &value.kind {
            TypedExprKind::Record { .. } | TypedExprKind::Array(_) => true,
            TypedExprKind::Apply(function, _) => self
                .library_value(function)
                .is_some_and(|value| value.creates()),
            _ => false,
        }
    }
}

/// Whether evaluating the expression makes nothing mutable, so that its uses are independent.
fn is_value(expr: &TypedExpr) -> bool {
    match &expr.kind {
        TypedExprKind::Function(..)
        | TypedExprKind::Cases(_)
        | TypedExprKind::Process(_)
        | TypedExprKind::Var { .. }
        | TypedExprKind::Literal(_) => true,
        TypedExprKind::Construct(_, parts)
        | TypedExprKind::Tuple(parts)
        | TypedExprKind::List(parts) => parts.iter().all(is_value),
        TypedExprKind::Record { base: None, fields } => fields
            .iter()
            .all(|(field, value)| !field.mutable && value.as_ref().is_some_and(is_value)),
        TypedExprKind::Let { bindings, body, .. } => {
            bindings.iter().all(|binding| is_value(&binding.value)) && is_value(body)
        }
        _ => false,
    }
}
