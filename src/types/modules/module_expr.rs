//! Module expressions: paths, functors, applications and sealing.

use std::sync::Arc;

use super::InferredModule;
use super::matching::{Links, MatchEnds};
use crate::source::Span;
use crate::syntax::ast::{self, Doc, ModuleExprKind};
use crate::types::infer::TimeContext;
use crate::types::typed::{Binder, TypedModule, TypedStructure};
use crate::types::typer::Typer;
use crate::types::{DeclKind, Entry, ModuleInfo, ModuleType};

impl Typer<'_> {
    pub(super) fn module(&mut self, written: &ast::ModuleExpr) -> (TypedModule, InferredModule) {
        let (typed, ty) = match &written.kind {
            ModuleExprKind::Path(path) => match self.find_module(path) {
                Some((module, path)) => return (TypedModule::Path(path), module),
                None => (TypedModule::Error, ModuleType::Error),
            },
            ModuleExprKind::Struct(items) => {
                let (structure, signature) = self.scoped(|this| this.structure(items));
                (
                    TypedModule::Struct(structure),
                    ModuleType::Signature(signature),
                )
            }
            ModuleExprKind::Functor(params, body) => {
                self.functor(params, |this| this.sealed(body, None, body.span))
            }
            ModuleExprKind::Apply(functor, argument) => {
                return self.module_application(functor, argument.as_deref());
            }
            ModuleExprKind::Constraint(inner, constraint) => {
                self.sealed(inner, Some(constraint), inner.span)
            }
            ModuleExprKind::Error => (TypedModule::Error, ModuleType::Error),
        };
        (typed, InferredModule::anonymous(ty))
    }

    pub(super) fn module_binding(
        &mut self,
        binding: &ast::ModuleBinding,
        doc: &Doc,
    ) -> (Binder, TypedModule, Entry) {
        let ast::ModuleBinding {
            name,
            params,
            constraint,
            body,
        } = binding;
        let (module, ty) = self.inside(&name.text, |this| {
            this.functor(params, |this| {
                this.sealed(body, constraint.as_ref(), name.span)
            })
        });
        let alias = match &body.kind {
            ModuleExprKind::Path(path) if params.is_empty() && constraint.is_none() => {
                Some(path.to_string().into())
            }
            _ => None,
        };
        let info = ModuleInfo {
            doc: doc.clone(),
            alias,
            ..ModuleInfo::new(name.text.clone(), ty, name.span)
        };
        (self.binder(name), module, Entry::Module(Arc::new(info)))
    }

    fn functor(
        &mut self,
        params: &[ast::FunctorParam],
        body: impl FnOnce(&mut Self) -> (TypedModule, ModuleType),
    ) -> (TypedModule, ModuleType) {
        if params.is_empty() {
            return body(self);
        }
        let mut binders = Vec::new();
        let (body, ty) = self.in_context(TimeContext::Operand("the body of a functor"), |this| {
            this.with_parameters(params, &mut binders, body)
        });
        (
            binders.into_iter().rfold(body, |body, binder| {
                TypedModule::Functor(binder, Box::new(body))
            }),
            ty,
        )
    }

    /// Checks a module that, if there is a `constraint`, shows no more than it. `span` names it.
    fn sealed(
        &mut self,
        written: &ast::ModuleExpr,
        constraint: Option<&ast::ModuleTypeExpr>,
        span: Span,
    ) -> (TypedModule, ModuleType) {
        let (typed, module) = self.module(written);
        let Some(constraint) = constraint else {
            return (typed, module.ty);
        };
        let first = self.types.next_con();
        let wanted = self.module_type(constraint);
        let site = MatchEnds {
            module: span,
            signature: constraint.span,
            asker: "the signature",
        };
        self.match_module(&module.ty, &wanted, first, site, Links::Drop);
        (typed, wanted)
    }

    fn module_application(
        &mut self,
        functor: &ast::ModuleExpr,
        argument: Option<&ast::ModuleExpr>,
    ) -> (TypedModule, InferredModule) {
        let (typed_functor, module) = self.module(functor);
        let takes_unit =
            matches!(&module.ty, ModuleType::Functor(functor) if functor.param.is_none());
        let argument = argument
            .filter(|written| !takes_unit || written.kind != ModuleExprKind::Struct(Vec::new()));
        let first = self.types.next_con();
        let (mut typed_argument, actual) = argument.map(|written| self.module(written)).unzip();
        if matches!(typed_argument, Some(TypedModule::Struct(_))) {
            // The structure has no name, so its abbreviations are shown as what they stand for.
            for decl in &mut self.types.decls[first.0 as usize..] {
                decl.transparent |=
                    matches!(decl.kind, DeclKind::Abstract) && decl.expansion().is_some();
            }
        }
        if !takes_unit {
            typed_argument.get_or_insert_with(|| TypedModule::Struct(TypedStructure::default()));
        }
        let result = self.apply_functor(
            &module,
            functor.span,
            actual.as_ref().zip(argument.map(|written| written.span)),
        );
        (
            TypedModule::Apply(Box::new(typed_functor), typed_argument.map(Box::new)),
            result,
        )
    }
}
