//! Patterns, and the parts of records and constructors that they share with expressions.

use super::{AbstractValue, Meaning, ShapeId, UnitReader};
use crate::analysis::behaviour::graph::BehaviourKind;
use crate::analysis::behaviour::shape::ShapeSlot;
use crate::source::Span;
use crate::types::typed::{Binder, TypedCase, TypedParam, TypedPattern, TypedPatternKind};
use crate::types::{ConstructorInfo, FieldInfo, Type, TypeId};

/// What a list, an array, an option or a lazy value holds.
pub const ELEMENT: ShapeSlot = ShapeSlot::Param(0);

impl UnitReader<'_> {
    /// Reads cases, each with the shape of the value that it matches.
    pub(super) fn cases<'t>(
        &mut self,
        cases: impl Iterator<Item = (&'t TypedCase, ShapeId)>,
    ) -> ShapeId {
        let (mut result, mut options) = (None, Vec::new());
        for (case, matched) in cases {
            let (shape, behaviour) = self.capture(|reader| {
                reader.pattern(&case.pattern, matched);
                case.guard.as_deref().map(|guard| reader.expr(guard));
                reader.expr(&case.body)
            });
            result = Some(self.join(result.unwrap_or(shape), shape));
            options.push(behaviour);
        }
        self.choose(&options);
        result.unwrap_or(ShapeId::PLAIN)
    }

    pub(super) fn parameter(&mut self, param: &TypedParam, mut shape: ShapeId) {
        if let Some(default) = &param.default {
            shape = self.graph().slot(shape, ELEMENT);
            let default = self.expr(default);
            self.graph().unify(shape, default);
        }
        self.pattern(&param.pattern, shape);
    }

    pub(super) fn pattern(&mut self, pattern: &TypedPattern, shape: ShapeId) {
        self.sided_pattern(pattern, shape, false);
    }

    /// With `is_second`, the variables have been defined by another side of an or-pattern.
    pub(super) fn sided_pattern(
        &mut self,
        pattern: &TypedPattern,
        shape: ShapeId,
        is_second: bool,
    ) {
        use TypedPatternKind as P;
        match &pattern.kind {
            P::Any | P::Literal(_) | P::Range(..) | P::Error => {}
            P::Var(binder) => self.variable_pattern(binder, shape, is_second),
            P::Alias(inner, binder) => {
                self.sided_pattern(inner, shape, is_second);
                self.variable_pattern(binder, shape, is_second);
            }
            P::AliasArguments(inner, binder, _) => {
                self.sided_pattern(inner, shape, is_second);
                let P::Construct(constructor, _) = &inner.kind else {
                    return;
                };
                let arguments = (0..constructor.info.arity())
                    .map(|index| self.argument(shape, &constructor.info, index));
                let arguments: Vec<ShapeId> = arguments.collect();
                let tuple = self.graph().data(arguments);
                self.variable_pattern(binder, tuple, is_second);
            }
            P::Or(sides) => {
                for (index, side) in sides.iter().enumerate() {
                    self.sided_pattern(side, shape, is_second || index > 0);
                }
            }
            P::Tuple(parts) => {
                for (index, part) in (0..).zip(parts) {
                    let component = self.part(shape, ShapeSlot::Param(index), part.ty);
                    self.sided_pattern(part, component, is_second);
                }
            }
            P::Construct(constructor, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let argument = self.argument(shape, &constructor.info, index);
                    self.sided_pattern(part, argument, is_second);
                }
            }
            P::List(items) | P::Array(items) => items
                .iter()
                .for_each(|item| self.element_pattern(item, shape, is_second)),
            P::Lazy(inner) => self.element_pattern(inner, shape, is_second),
            P::Record(fields) => {
                for (field, part) in fields {
                    let content = self.field(shape, field);
                    self.access(shape, field, false, part.span);
                    self.sided_pattern(part, content, is_second);
                }
            }
        }
    }

    fn element_pattern(&mut self, pattern: &TypedPattern, whole: ShapeId, is_second: bool) {
        let element = self.part(whole, ELEMENT, pattern.ty);
        self.sided_pattern(pattern, element, is_second);
    }

    fn variable_pattern(&mut self, binder: &Binder, shape: ShapeId, is_second: bool) {
        match self.state.names.get(&binder.id) {
            Some(&Meaning::Value(first)) if is_second => self.graph().unify(first.shape, shape),
            _ => self.define(binder.id, AbstractValue::of(shape)),
        }
    }

    /// The part of a value that has type `ty`.
    pub(super) fn part(&mut self, whole: ShapeId, slot: ShapeSlot, ty: TypeId) -> ShapeId {
        if whole != ShapeId::PLAIN && self.matters(ty) {
            self.graph().slot(whole, slot)
        } else {
            ShapeId::PLAIN
        }
    }

    pub(super) fn argument(
        &mut self,
        whole: ShapeId,
        constructor: &ConstructorInfo,
        index: usize,
    ) -> ShapeId {
        let slot = ShapeSlot::Member(constructor.index, index as u32);
        self.member(whole, constructor.result, constructor.args[index], slot)
    }

    pub(super) fn field(&mut self, whole: ShapeId, field: &FieldInfo) -> ShapeId {
        self.member(
            whole,
            field.record,
            field.ty,
            ShapeSlot::Member(0, field.index),
        )
    }

    /// A member of type `ty` in the declaration of `owner`. One that is a parameter or the type
    /// itself gets the shape that the library's signatures expect.
    fn member(&mut self, whole: ShapeId, owner: TypeId, ty: TypeId, own: ShapeSlot) -> ShapeId {
        let types = self.context.types;
        let Type::Con(con, params) = types.get(owner) else {
            return ShapeId::PLAIN;
        };
        if matches!(types.get(ty), Type::Con(other, _) if other == con) {
            return whole;
        }
        let param = params
            .iter()
            .position(|param| types.resolve(*param) == types.resolve(ty));
        self.part(
            whole,
            param.map_or(own, |index| ShapeSlot::Param(index as u32)),
            ty,
        )
    }

    pub(super) fn access(&mut self, record: ShapeId, field: &FieldInfo, writes: bool, span: Span) {
        if field.mutable {
            self.touch(record, field.index, writes, span);
        }
    }

    pub(super) fn touch(&mut self, whole: ShapeId, field: u32, writes: bool, span: Span) {
        if self.follows_memory() {
            let access = self
                .graph()
                .leaf(BehaviourKind::Access { field, writes }, whole, span);
            self.trace.push(access);
        }
    }
}
