//! `with` constraints, which say what a type or a module within a module type stands for.

use std::sync::Arc;

use super::matching::{Links, MatchEnds};
use crate::source::{Code, Diagnostic};
use crate::syntax::ast::{self, Name, WithConstraint};
use crate::types::typer::Typer;
use crate::types::{
    DeclKind, Entry, ModuleInfo, ModuleType, Namespace, Signature, TypeCon, TypeDecl,
};

impl Typer<'_> {
    /// Applies one `with` constraint to a type whose own types are those from `first` on.
    pub(super) fn constrain(
        &mut self,
        ty: &ModuleType,
        constraint: &WithConstraint,
        first: TypeCon,
    ) -> Option<ModuleType> {
        let (path, namespace, destructive) = match constraint {
            WithConstraint::Type {
                path, destructive, ..
            } => (path, Namespace::Type, *destructive),
            WithConstraint::Module {
                path, destructive, ..
            } => (path, Namespace::Module, *destructive),
        };
        self.replace_entry(
            ty,
            &path.modules,
            (namespace, &path.name),
            &mut |this, entry| {
                let entry = match (constraint, entry) {
                    (WithConstraint::Type { params, ty, .. }, &Entry::Type(con, _)) => {
                        this.constrain_type(con, params, ty, first)?;
                        this.types.decl_mut(con).transparent |= destructive && con >= first;
                        entry.clone()
                    }
                    (WithConstraint::Module { target, .. }, Entry::Module(info)) => {
                        let (actual, _) = this.find_module(target)?;
                        let site = MatchEnds {
                            module: target.span(),
                            signature: info.span,
                            asker: "the signature",
                        };
                        this.match_module(&actual.ty, &info.ty, first, site, Links::Keep)
                            .then_some(())?;
                        Entry::Module(Arc::new(ModuleInfo {
                            ty: actual.ty,
                            alias: Some(target.to_string().into()),
                            ..(**info).clone()
                        }))
                    }
                    _ => return None,
                };
                Some((!destructive).then_some(entry))
            },
        )
    }

    /// `ty` with the entry `name`, inside `modules`, changed or removed as `change` says.
    fn replace_entry(
        &mut self,
        ty: &ModuleType,
        modules: &[Name],
        last: (Namespace, &Name),
        change: &mut dyn FnMut(&mut Self, &Entry) -> Option<Option<Entry>>,
    ) -> Option<ModuleType> {
        let (namespace, name) = modules
            .first()
            .map_or(last, |name| (Namespace::Module, name));
        let signature = self.members_of(ty, name.span)?;
        let Some(at) = signature.position(namespace, &name.text) else {
            if !signature.incomplete {
                self.error(
                    Code::UNKNOWN_NAME,
                    name.span,
                    format!("the signature has no {} `{}`", namespace.noun(), name.text),
                    "not found",
                );
            }
            return None;
        };
        self.refer(namespace, name.span, signature.entries[at].span(self.types));
        let replacement = match (&signature.entries[at], modules) {
            (Entry::Module(info), [_, inner @ ..]) => Some(Entry::Module(Arc::new(ModuleInfo {
                ty: self.replace_entry(&info.ty, inner, last, change)?,
                ..(**info).clone()
            }))),
            (entry, _) => change(self, entry)?,
        };
        let mut entries = signature.entries.clone();
        entries.splice(at..=at, replacement);
        Some(ModuleType::Signature(Arc::new(Signature::new(
            entries,
            signature.incomplete,
            self.types,
        ))))
    }

    fn constrain_type(
        &mut self,
        con: TypeCon,
        params: &[ast::TypeParam],
        written: &ast::TypeExpr,
        first: TypeCon,
    ) -> Option<()> {
        let decl = self.types.decl(con).clone();
        let manifest = (params.len() == decl.params.len())
            .then(|| self.with_params(params, &decl.params, |this| this.annotation(written)));
        let outcome = match manifest {
            None => Err("the numbers of parameters differ".into()),
            Some(manifest) if con < first || decl.expansion().is_some() => {
                let declared = self.types.declared_type(con);
                let is_equal =
                    self.equivalent((&decl.params, &[declared]), (&decl.params, &[manifest]));
                if is_equal {
                    Ok(())
                } else {
                    Err("the signature already makes it another type".into())
                }
            }
            Some(manifest) => self.can_abbreviate(&decl, con, manifest),
        };
        let Err(reason) = outcome else {
            return Some(());
        };
        let error = Diagnostic::error(
            Code::SIGNATURE_MISMATCH,
            format!("the type `{}` cannot have this definition", decl.name),
        );
        self.report(
            error
                .primary(written.span, reason)
                .secondary(decl.span, "declared here"),
        );
        None
    }

    /// Makes `con`, so far declared as `decl`, abbreviate `manifest` if it keeps all that says.
    fn can_abbreviate(
        &mut self,
        decl: &TypeDecl,
        con: TypeCon,
        manifest: crate::types::TypeId,
    ) -> Result<(), String> {
        let variance = self.types.variance_in(
            &decl.params,
            &[(manifest, crate::types::Variance::COVARIANT)],
        );
        if !matches!(decl.kind, DeclKind::Abstract) {
            self.types.decl_mut(con).manifest = Some(manifest);
            return self.check_reexport(con);
        }
        if decl.manifest.is_some_and(|hidden| {
            !self.equivalent((&decl.params, &[hidden]), (&decl.params, &[manifest]))
        }) {
            return Err("the signature makes it a private form of another type".into());
        }
        if !decl
            .variance
            .iter()
            .zip(&variance)
            .all(|(declared, found)| declared.allows(*found))
        {
            return Err("its parameters do not have the declared variance".into());
        }
        let decl = self.types.decl_mut(con);
        (decl.manifest, decl.shortcut) = (Some(manifest), None);
        (decl.variance, decl.private) = (variance, false);
        Ok(())
    }
}
