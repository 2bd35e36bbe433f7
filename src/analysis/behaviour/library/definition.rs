//! Reading the library's functions, `let`s and modules.

use std::sync::Arc;

use super::conduct::Conduct;
use super::summary::{Gist, LibraryFunctor, Relation, Summary};
use super::{LibraryReader, external, stated};
use crate::analysis::behaviour::bounds::Arithmetic;
use crate::types::Namespace;
use crate::types::typed::{
    Id, TypedBinding, TypedExpr, TypedExprKind, TypedItem, TypedItemKind, TypedModule,
    TypedPatternKind,
};

/// A recursive group is read until its summaries stop changing, and at most this many times.
const MAX_ROUNDS: usize = 8;

impl LibraryReader<'_> {
    /// Defines the names of an item of a structure.
    pub(super) fn item(&mut self, item: &TypedItem) {
        match &item.kind {
            TypedItemKind::Let {
                recursive,
                bindings,
            } => {
                self.capture(|reader| reader.bindings(*recursive, bindings));
                // What a module makes when it is loaded is not new at any later call.
                for id in bindings.iter().filter_map(defined_by) {
                    if let Some(made @ (Gist::Fresh | Gist::File)) =
                        self.library.values.get_mut(&id)
                    {
                        *made = Gist::Opaque;
                    }
                }
            }
            TypedItemKind::External {
                binder,
                ty,
                primitive,
                arity,
            } => {
                let blank = Summary::new(binder.span, *arity);
                let value =
                    external::summarise(blank, *ty, primitive, self.types, self.library.natives);
                self.define(binder.id, item.attributes.iter().fold(value, stated::apply));
            }
            TypedItemKind::Module(binder, module) => {
                let module = self.module(module, &[]);
                self.define(binder.id, module);
            }
            _ => {}
        }
    }

    pub(super) fn module(&mut self, module: &TypedModule, captured: &[(Id, Gist)]) -> Gist {
        match module {
            TypedModule::Path(path) => self.resolve(path),
            TypedModule::Struct(structure) => {
                structure.items.iter().for_each(|item| self.item(item));
                let exports = structure
                    .exports
                    .iter()
                    .filter(|export| export.namespace != Namespace::Constructor);
                let members =
                    exports.map(|export| (export.name.clone(), self.resolve(&export.path)));
                Gist::Structure(Arc::new(members.collect()))
            }
            TypedModule::Functor(param, body) => Gist::Functor(Arc::new(LibraryFunctor {
                param: param.as_ref().map(|binder| binder.id),
                body: (**body).clone(),
                captured: captured.to_vec(),
            })),
            TypedModule::Apply(functor, argument) => {
                let functor = self.module(functor, &[]);
                let argument = argument.as_ref().map(|argument| self.module(argument, &[]));
                self.expand(&functor, argument)
            }
            TypedModule::Error => Gist::Opaque,
        }
    }

    /// Reads a functor's body anew, with this argument.
    pub fn expand(&mut self, functor: &Gist, argument: Option<Gist>) -> Gist {
        let Gist::Functor(functor) = functor else {
            return Gist::Opaque;
        };
        let mut arguments = functor.captured.clone();
        arguments.extend(functor.param.zip(argument));
        self.library.values.extend(arguments.iter().cloned());
        self.module(&functor.body, &arguments)
    }

    pub(super) fn bindings(&mut self, recursive: bool, bindings: &[TypedBinding]) {
        if recursive {
            return self.recursive(bindings);
        }
        for binding in bindings {
            let value = self.bound(binding);
            self.pattern(&binding.pattern, &value);
        }
    }

    fn bound(&mut self, binding: &TypedBinding) -> Gist {
        let value = self.expr(&binding.value);
        binding.attributes.iter().fold(value, stated::apply)
    }

    fn recursive(&mut self, bindings: &[TypedBinding]) {
        let named = || {
            bindings
                .iter()
                .filter_map(|binding| Some((defined_by(binding)?, binding)))
        };
        named().for_each(|(id, binding)| self.define(id, first_guess(&binding.value)));
        for _ in 0..MAX_ROUNDS {
            let mut is_stable = true;
            for (id, binding) in named() {
                let mut value = self.bound(binding);
                if let Gist::Process(body) = value.outcome() {
                    let repeated = body.repeated();
                    value = value.with_outcome(repeated.into());
                } else {
                    is_stable &= self
                        .library
                        .values
                        .get(&id)
                        .is_some_and(|before| value.agrees_with(before));
                }
                self.define(id, value);
            }
            if is_stable {
                break;
            }
        }
    }

    pub(super) fn function(&mut self, function: &TypedExpr) -> Gist {
        let blank = Summary::new(function.span, arity(function));
        let given = |position: usize| Gist::Given(blank.params[position], Relation::Same);
        let numbers = self.numbers.len();
        let (result, conduct) = self.capture(|reader| match &function.kind {
            TypedExprKind::Function(params, body) => {
                for (position, param) in params.iter().enumerate() {
                    param.default.as_deref().map(|default| reader.expr(default));
                    reader.pattern(&param.pattern, &given(position));
                }
                reader.expr(body)
            }
            TypedExprKind::Cases(cases) => reader.cases(cases, &[given(0)]),
            _ => Gist::Opaque,
        });
        self.numbers.truncate(numbers);
        Summary {
            conduct,
            result,
            computes: self.computed_by(function),
            ..blank
        }
        .into()
    }

    /// The arithmetic of a function that just passes its parameters on, as `let add a b = a + b`.
    fn computed_by(&mut self, function: &TypedExpr) -> Option<Arithmetic> {
        let TypedExprKind::Function(params, body) = &function.kind else {
            return None;
        };
        let TypedExprKind::Apply(callee, arguments) = &body.kind else {
            return None;
        };
        let TypedExprKind::Var { path, .. } = &callee.kind else {
            return None;
        };
        let passes_on = params.len() == arguments.len()
            && params.iter().zip(arguments).all(|(param, argument)| {
                matches!(
                    (&param.pattern.kind, argument.as_ref().map(|argument| &argument.kind)),
                    (TypedPatternKind::Var(binder), Some(TypedExprKind::Var { path, .. })) if path.root == binder.id
                )
            });
        passes_on
            .then(|| self.resolve(path))?
            .as_function()?
            .computes
    }
}

/// The name that a binding defines, if its pattern is just that.
pub fn defined_by(binding: &TypedBinding) -> Option<Id> {
    match &binding.pattern.kind {
        TypedPatternKind::Var(binder) => Some(binder.id),
        _ => None,
    }
}

/// What a recursive definition is taken to be while it is first read.
fn first_guess(value: &TypedExpr) -> Gist {
    let result = match &value.kind {
        TypedExprKind::Process(_) => return Conduct::Again.into(),
        TypedExprKind::Function(_, body) => first_guess(body),
        TypedExprKind::Cases(_) => Gist::Nothing,
        _ => return Gist::Nothing,
    };
    Summary {
        result,
        ..Summary::new(value.span, arity(value))
    }
    .into()
}

fn arity(function: &TypedExpr) -> usize {
    match &function.kind {
        TypedExprKind::Function(params, _) => params.len(),
        _ => 1,
    }
}
