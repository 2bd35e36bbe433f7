//! Where the program meets the library: its calls, the functions that it hands over, and functors.

use std::sync::Arc;

use super::call::Callable;
use super::{BehaviourId, Meaning, ShapeId, UnitReader};
use crate::analysis::behaviour::descent::SubValue;
use crate::analysis::behaviour::library::{Gist, LibraryReader, LibraryValue, Use};
use crate::analysis::behaviour::refusal::Raised;
use crate::types::typed::{Symbol, TypedExpr, TypedExprKind};
use crate::types::{Entry, Namespace, Signature, Type, TypeId};

impl UnitReader<'_> {
    pub(super) fn library(&mut self) -> LibraryReader<'_> {
        self.state.library.reader(self.context.types, self.units)
    }

    /// A value or a module within a module of the library that has this signature.
    pub(super) fn library_member(
        &mut self,
        module: &Gist,
        signature: &Signature,
        name: &Symbol,
    ) -> Option<Meaning> {
        let entry = signature
            .find(Namespace::Value, name)
            .or_else(|| signature.find(Namespace::Module, name))?;
        let gist = self.library().member(module, name);
        match entry {
            Entry::Value(info) => Some(Meaning::LibraryValue(LibraryValue { ty: info.ty, gist })),
            Entry::Module(info) => Some(Meaning::Library(gist, info.ty.clone())),
            _ => None,
        }
    }

    pub(super) fn library_value(&mut self, expr: &TypedExpr) -> Option<LibraryValue> {
        match &expr.kind {
            TypedExprKind::Var { path, .. }
                if let Meaning::LibraryValue(value) = self.resolve(path) =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    pub(super) fn library_callee(
        &mut self,
        value: LibraryValue,
        function: &TypedExpr,
        arguments: &[Option<TypedExpr>],
        whole: &TypedExpr,
    ) -> Callable {
        let first = arguments.first().and_then(Option::as_ref);
        let is_positive =
            value.depends_on_sign() && first.is_some_and(|first| self.bounds(first).low > 0.0);
        let effect = value.outcome(arguments.len(), is_positive);
        if !self.matters(function.ty) {
            return Callable {
                shape: ShapeId::PLAIN,
                effect,
                plain_library: Some(value),
            };
        }
        let is_private = first.is_some_and(|first| self.is_private(first));
        let is_supplied = first.is_some_and(|first| self.is_supplied(first));
        let shape = Use {
            graph: &mut self.state.graph,
            types: self.context.types,
            relevance: &self.state.relevance,
            value: &value,
            span: whole.span,
            is_private,
            is_supplied,
            is_positive,
        }
        .shape();
        Callable {
            shape,
            effect,
            plain_library: None,
        }
    }

    /// Reads a function that has no shape and that the library may call, and gives what that raises.
    pub(super) fn callback(&mut self, function: &TypedExpr, element: Option<SubValue>) -> Raised {
        let wanted = self.parameter_types(function.ty).count();
        let call = if let TypedExprKind::Function(..) | TypedExprKind::Cases(_) = function.kind {
            self.bind_element(function, element);
            self.function(function)
                .call
                .filter(|(arity, _)| *arity == wanted)
                .map(|(_, body)| body)
        } else {
            self.argument_value(function, element);
            self.completed(function, wanted)
        };
        raised_by(call)
    }

    /// What a named function does once it has `more` arguments besides those that it has here.
    fn completed(&mut self, function: &TypedExpr, more: usize) -> Option<BehaviourId> {
        let types = self.context.types;
        let takes_functions = self
            .parameter_types(function.ty)
            .any(|ty| matches!(types.get(ty), Type::Arrow(..)));
        match &function.kind {
            TypedExprKind::Apply(inner, arguments) => self.completed(inner, arguments.len() + more),
            TypedExprKind::Var { path, .. } => match self.resolve(path) {
                Meaning::Value(value) => value
                    .call
                    .filter(|(arity, _)| *arity == more)
                    .map(|(_, body)| body),
                Meaning::LibraryValue(value) if !takes_functions => {
                    Some(value.outcome(more, false))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn parameter_types(&self, mut ty: TypeId) -> impl Iterator<Item = TypeId> {
        let types = self.context.types;
        std::iter::from_fn(move || match types.get(ty) {
            Type::Arrow(_, param, result) => {
                ty = *result;
                Some(*param)
            }
            _ => None,
        })
    }
}

impl Meaning {
    /// What a functor of the library is to know of its argument.
    pub(super) fn gist(&self) -> Gist {
        match self {
            Meaning::Library(gist, _) | Meaning::LibraryValue(LibraryValue { gist, .. }) => {
                gist.clone()
            }
            Meaning::Structure(members) => {
                let members = members
                    .iter()
                    .map(|(name, member)| (name.clone(), member.gist()));
                Gist::Structure(Arc::new(members.collect()))
            }
            Meaning::Value(value)
                if let Some((arity, body)) = value.call
                    && let Some((_, raises)) = body.as_compute() =>
            {
                Gist::raising(arity, raises)
            }
            _ => Gist::Opaque,
        }
    }
}

/// A call of which less is known than how it ends may raise anything.
fn raised_by(call: Option<BehaviourId>) -> Raised {
    call.and_then(BehaviourId::as_compute)
        .map_or(Raised::OTHER, |(_, raises)| raises)
}
