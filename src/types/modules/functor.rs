//! Functors and their applications.
//!
//! As in OCaml, applying one functor twice to one named module gives the same types. The first
//! application is remembered, and the types of a later one abbreviate its types.

use std::sync::Arc;

use super::copy::TypeCopier;
use super::matching::{Links, MatchEnds};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::FunctorParam;
use crate::types::scope::Origin;
use crate::types::signature::BoundTypes;
use crate::types::typed::Binder;
use crate::types::typer::Typer;
use crate::types::{Entry, FunctorType, ModuleInfo, ModuleType, TypeCon};

/// The type of a module expression, and which module it is if paths and applications make it.
pub struct InferredModule {
    pub ty: ModuleType,
    pub identity: Option<Identity>,
}

#[derive(Clone)]
pub struct Identity {
    /// The addresses of the types of the named modules, and a zero to close each application.
    key: Vec<usize>,
    /// Those types, so that no other gets one of their addresses.
    held: Vec<ModuleType>,
    /// The highest level at which one of those modules was bound.
    level: u32,
}

/// The types that the first application of each identity declared.
pub type Applications = im::HashMap<Vec<usize>, (Identity, Vec<TypeCon>)>;

impl InferredModule {
    pub fn named(ty: ModuleType, level: u32) -> InferredModule {
        let address = match &ty {
            ModuleType::Signature(signature) => Arc::as_ptr(signature).addr(),
            ModuleType::Functor(functor) => Arc::as_ptr(functor).addr(),
            ModuleType::Error => return InferredModule::anonymous(ty),
        };
        InferredModule {
            identity: Some(Identity {
                key: vec![address],
                held: vec![ty.clone()],
                level,
            }),
            ty,
        }
    }

    pub fn anonymous(ty: ModuleType) -> InferredModule {
        InferredModule { ty, identity: None }
    }
}

impl Identity {
    pub fn level(&self) -> u32 {
        self.level
    }

    fn applied_to(&self, argument: &Identity) -> Identity {
        Identity {
            key: [&self.key, &argument.key, &[0][..]].concat(),
            held: [&self.held[..], &argument.held].concat(),
            level: self.level.max(argument.level),
        }
    }
}

impl Typer<'_> {
    /// Checks `body` with the parameters in scope. Gives the type of the whole functor, and the
    /// binder of each parameter that is not `()`.
    pub(super) fn with_parameters<T>(
        &mut self,
        params: &[FunctorParam],
        binders: &mut Vec<Option<Binder>>,
        body: impl FnOnce(&mut Self) -> (T, ModuleType),
    ) -> (T, ModuleType) {
        let Some((first, others)) = params.split_first() else {
            return body(self);
        };
        let first_var = self.types.var_count();
        let ((param, (checked, result)), bound) = self.binding_types(|this| {
            this.scoped(|this| {
                let param = match first {
                    FunctorParam::Unit(_) => None,
                    FunctorParam::Named(name, written) => {
                        let ty = this.inside(&name.text, |this| this.module_type(written));
                        Some((
                            this.binder(name),
                            Arc::new(ModuleInfo::new(name.text.clone(), ty, name.span)),
                        ))
                    }
                };
                if let Some((binder, info)) = &param {
                    this.bind(&Entry::Module(info.clone()), &Origin::Binder(binder.id));
                }
                let (binder, info) = param.unzip();
                binders.push(binder);
                (info, this.with_parameters(others, binders, body))
            })
        });
        // All applications share the weak variables of the body, so no later `let` may take them.
        self.types.lower_since(first_var);
        (
            checked,
            ModuleType::Functor(Arc::new(FunctorType {
                bound,
                param,
                result,
            })),
        )
    }

    /// Runs `check` one level further in, and lists the types that it declares at that level.
    pub(super) fn binding_types<T>(
        &mut self,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, BoundTypes) {
        let first = self.types.next_con();
        let result = self.deeper(check);
        let declared = (first.0..self.types.next_con().0).map(TypeCon);
        let cons = declared
            .filter(|&con| self.types.decl(con).scope > self.types.level)
            .collect();
        (
            result,
            BoundTypes {
                cons,
                depth: self.scope.place.len(),
            },
        )
    }

    /// Applies the functor written at `span` to a module, or else to `()`.
    pub fn apply_functor(
        &mut self,
        functor: &InferredModule,
        span: Span,
        argument: Option<(&InferredModule, Span)>,
    ) -> InferredModule {
        let Some(ty) = self.applicable(&functor.ty, span, argument.map(|(_, span)| span)) else {
            return InferredModule::anonymous(ModuleType::Error);
        };
        let identity = functor
            .identity
            .as_ref()
            .zip(argument.and_then(|(module, _)| module.identity.as_ref()));
        let identity = identity.map(|(functor, argument)| functor.applied_to(argument));
        let known = identity
            .as_ref()
            .and_then(|identity| self.program.applications.get(&identity.key))
            .map(|(_, cons)| cons.clone());
        // The types of a first application must last as long as the functor and its argument.
        let (level, first) = (self.types.level, self.types.next_con());
        self.types.level = identity
            .as_ref()
            .filter(|_| known.is_none())
            .map_or(level, |identity| identity.level.min(level));
        let FunctorType { param, result, .. } =
            TypeCopier::instantiating(self.types, &ty.bound, &self.scope.place).functor(&ty);
        let is_lowered = std::mem::replace(&mut self.types.level, level) < level;
        let mut declared = Vec::new();
        self.declared_types(&result, first, &mut declared);
        if let (Some(param), Some((actual, span))) = (param, argument)
            && !self.match_module(
                &actual.ty,
                &param.ty,
                first,
                MatchEnds::argument(span, param.span),
                Links::Keep,
            )
        {
            return InferredModule::anonymous(ModuleType::Error);
        }
        match (known, &identity) {
            (Some(known), _) => self.equate(&declared, &known),
            (None, Some(identity)) => drop(
                self.program
                    .applications
                    .insert(identity.key.clone(), (identity.clone(), declared)),
            ),
            (None, None) => {}
        }
        if is_lowered {
            // A second application gives this place abbreviations of its own.
            return self.apply_functor(functor, span, argument);
        }
        InferredModule {
            ty: result,
            identity,
        }
    }

    fn applicable(
        &mut self,
        ty: &ModuleType,
        span: Span,
        argument: Option<Span>,
    ) -> Option<Arc<FunctorType>> {
        let (message, label) = match ty {
            _ if self.gives_up(span) => return None,
            ModuleType::Error => return None,
            ModuleType::Signature(_) => ("this module is not a functor", "it cannot be applied"),
            ModuleType::Functor(functor) => match (&functor.param, argument) {
                (None, Some(_)) => ("this functor takes no module", "apply it to `()`"),
                (Some(param), None) if !is_empty(&param.ty) => (
                    "this functor takes a module",
                    "it cannot be applied to `()`",
                ),
                _ => return Some(functor.clone()),
            },
        };
        self.report(Diagnostic::error(Code::FUNCTOR_USE, message).primary(span, label));
        None
    }

    /// The types from `first` on that a module and its submodules have, in a fixed order.
    fn declared_types(&self, ty: &ModuleType, first: TypeCon, declared: &mut Vec<TypeCon>) {
        let ModuleType::Signature(signature) = ty else {
            return;
        };
        for entry in &signature.entries {
            match entry {
                Entry::Type(con, _) if *con >= first => declared.push(*con),
                Entry::Module(info) if info.alias.is_none() => {
                    self.declared_types(&info.ty, first, declared)
                }
                _ => {}
            }
        }
    }

    /// Makes each new type of `copies` abbreviate the one at the same position in `originals`.
    fn equate(&mut self, copies: &[TypeCon], originals: &[TypeCon]) {
        for (&copy, &original) in copies.iter().zip(originals) {
            let decl = self.types.decl(copy);
            if decl.link.is_none() && decl.manifest.is_none() {
                let same = self.types.con(original, &decl.params.clone());
                self.types.decl_mut(copy).link = Some(same);
            }
        }
    }
}

fn is_empty(ty: &ModuleType) -> bool {
    matches!(ty, ModuleType::Signature(signature) if signature.entries.is_empty())
}
