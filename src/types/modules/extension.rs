//! Declarations of exceptions and of the constructors that extend an open type.

use std::sync::Arc;

use crate::source::Code;
use crate::syntax::ast::{self, Doc, ExtensionConstructor};
use crate::types::print::count;
use crate::types::typed::ExceptionDecl;
use crate::types::typer::Typer;
use crate::types::{ConstructorInfo, DeclKind, TypeCon, TypeId};

impl Typer<'_> {
    pub(super) fn exception(
        &mut self,
        written: &ExtensionConstructor,
        doc: &Doc,
    ) -> Option<ExceptionDecl> {
        match written {
            ExtensionConstructor::New(decl) => Some(self.new_exception(decl, doc)),
            ExtensionConstructor::Rebind { name, target } => {
                self.rebind(name, target, TypeCon::EXN)
            }
        }
    }

    pub(super) fn new_exception(
        &mut self,
        decl: &ast::ConstructorDecl,
        doc: &Doc,
    ) -> ExceptionDecl {
        let info = self.with_params(&[], &[], |this| {
            this.constructor_decl(decl, TypeCon::EXN, TypeId::EXN, 0)
        });
        let info = ConstructorInfo {
            doc: info.doc.clone().or(doc.clone()),
            ..info
        };
        ExceptionDecl {
            binder: self.binder(&decl.name),
            info: Arc::new(info),
            alias: None,
        }
    }

    fn rebind(
        &mut self,
        name: &ast::Name,
        target: &ast::Path,
        owner: TypeCon,
    ) -> Option<ExceptionDecl> {
        let ty = self.types.declared_type(owner);
        let found = self.find_constructor(target, ty)?;
        if found.extension.is_none() || !self.equivalent((&[], &[found.info.result]), (&[], &[ty]))
        {
            let message = format!(
                "expected a constructor of `{}`, found one of `{}`",
                self.show(ty),
                self.show(found.info.result)
            );
            self.error(Code::TYPE_MISMATCH, target.span(), message, "");
        }
        let info = ConstructorInfo {
            name: name.text.clone(),
            span: name.span,
            ..(*found.info).clone()
        };
        Some(ExceptionDecl {
            binder: self.binder(name),
            info: Arc::new(info),
            alias: found.extension,
        })
    }

    /// `type 'a t += A | B of 'a`
    pub(super) fn type_extension(
        &mut self,
        extension: &ast::TypeExtension,
    ) -> Option<Vec<ExceptionDecl>> {
        let (owner, span) = (self.find_type(&extension.path)?, extension.path.span());
        let decl = self.types.decl(owner);
        let arity = decl.params.len();
        if !matches!(decl.kind, DeclKind::Extensible) {
            self.error(
                Code::NOT_EXTENSIBLE,
                span,
                format!("the type `{}` cannot be extended", extension.path),
                "it is not declared with `= ..`",
            );
            return None;
        }
        if arity != extension.params.len() {
            self.error(
                Code::ARITY,
                span,
                format!(
                    "the type `{}` takes {}",
                    extension.path,
                    count(arity, "argument")
                ),
                "",
            );
            return None;
        }
        self.check_public(owner, span, "declared");
        self.check_distinct(
            extension
                .constructors
                .iter()
                .map(|one| (&one.name().text, one.name().span)),
            "this extension",
        );
        let params = self.declare_params(&extension.params);
        let result = self.types.con(owner, &params);
        let declare = |written: &ExtensionConstructor| match written {
            ExtensionConstructor::Rebind { name, target } => self.rebind(name, target, owner),
            ExtensionConstructor::New(decl) => {
                let info = self.with_params(&extension.params, &params, |this| {
                    this.constructor_decl(decl, owner, result, 0)
                });
                Some(ExceptionDecl {
                    binder: self.binder(&decl.name),
                    info: Arc::new(info),
                    alias: None,
                })
            }
        };
        Some(extension.constructors.iter().filter_map(declare).collect())
    }
}
