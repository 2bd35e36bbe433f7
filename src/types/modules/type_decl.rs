//! Declarations of types.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::source::{Code, Diagnostic};
use crate::syntax::ast::{self, ConstructorArgs, Doc, TypeDeclKind};
use crate::types::predefined::constructor;
use crate::types::store::GENERIC;
use crate::types::typer::{TypeVars, Typer};
use crate::types::{
    ConstructorInfo, DeclKind, Entry, FLOATS_TAG, FieldInfo, Representation, Type, TypeCon,
    TypeDecl, TypeId, Types,
};

impl Typer<'_> {
    /// Declares the types of `type … and …`. The caller binds the entries.
    pub(super) fn type_group(
        &mut self,
        written: &[ast::TypeDefinition],
        recursive: bool,
        doc: &Doc,
    ) -> Vec<Entry> {
        self.check_distinct(
            written.iter().map(|decl| (&decl.name.text, decl.name.span)),
            "this definition",
        );
        let first = self.types.next_con();
        let cons: Vec<TypeCon> = written
            .iter()
            .enumerate()
            .map(|(at, decl)| self.declare_type(decl, if at == 0 { doc } else { &None }))
            .collect();
        if recursive {
            self.scope.types.extend(
                written
                    .iter()
                    .zip(&cons)
                    .map(|(decl, &con)| (decl.name.text.clone(), con)),
            );
        }
        for (decl, &con) in written.iter().zip(&cons) {
            let params = self.types.decl(con).params.clone();
            let (manifest, kind) = self.with_params(&decl.params, &params, |this| {
                (
                    decl.manifest.as_ref().map(|ty| this.annotation(ty)),
                    this.type_kind(&decl.kind, con),
                )
            });
            let declared = self.types.decl_mut(con);
            (declared.manifest, declared.kind) = (manifest, kind);
        }
        self.break_cycles(&cons);
        cons.iter().for_each(|&con| self.flatten_floats(con));
        self.settle_variance(first, written);
        for (decl, &con) in written.iter().zip(&cons) {
            if let (Err(reason), Some(manifest)) = (self.check_reexport(con), &decl.manifest) {
                let error = Diagnostic::error(
                    Code::SIGNATURE_MISMATCH,
                    format!(
                        "`{}` must repeat the definition of the type that it equals",
                        decl.name.text
                    ),
                );
                self.report(error.primary(manifest.span, reason));
            }
        }
        cons.into_iter()
            .map(|con| Entry::Type(con, con != first))
            .collect()
    }

    /// The layout of a record is settled here, and stays when its fields' types are substituted.
    fn flatten_floats(&mut self, con: TypeCon) {
        let fields = self.types.fields(con);
        let is_float =
            |field: &Arc<FieldInfo>| self.types.representation(field.ty) == Representation::Float;
        if !fields.is_empty() && fields.iter().all(is_float) {
            let flat = fields.iter().map(|field| {
                Arc::new(FieldInfo {
                    tag: FLOATS_TAG,
                    ..FieldInfo::clone(field)
                })
            });
            self.types.decl_mut(con).kind = DeclKind::Record(flat.collect());
        }
    }

    fn declare_type(&mut self, decl: &ast::TypeDefinition, doc: &Doc) -> TypeCon {
        let params = self.declare_params(&decl.params);
        self.types.declare(TypeDecl {
            private: decl.private,
            span: decl.name.span,
            doc: decl.doc.clone().or(doc.clone()),
            ..TypeDecl::new(decl.name.text.clone(), self.scope.place.clone(), params)
        })
    }

    pub(super) fn declare_params(&mut self, params: &[ast::TypeParam]) -> Vec<TypeId> {
        let named = params.iter().filter(|param| &*param.name.text != "_");
        self.check_distinct(
            named.map(|param| (&param.name.text, param.name.span)),
            "these parameters",
        );
        params.iter().map(|_| self.types.var_at(GENERIC)).collect()
    }

    /// Runs `check` where the only type variables are the parameters, which stand for `vars`.
    pub(super) fn with_params<T>(
        &mut self,
        params: &[ast::TypeParam],
        vars: &[TypeId],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let named = params
            .iter()
            .zip(vars)
            .map(|(param, &var)| (param.name.text.clone(), var))
            .collect();
        self.with_type_vars(TypeVars { named, level: None }, check)
    }

    fn type_kind(&mut self, kind: &TypeDeclKind, con: TypeCon) -> DeclKind {
        match kind {
            TypeDeclKind::Abstract => DeclKind::Abstract,
            TypeDeclKind::Extensible => DeclKind::Extensible,
            TypeDeclKind::Record(fields) => self.record_kind(fields, con, 0),
            TypeDeclKind::Variant(constructors) => self.variant_kind(constructors, con),
        }
    }

    fn record_kind(&mut self, written: &[ast::FieldDecl], owner: TypeCon, tag: u32) -> DeclKind {
        self.check_distinct(
            written
                .iter()
                .map(|field| (&field.name.text, field.name.span)),
            "this type",
        );
        let (record, size) = (self.types.declared_type(owner), written.len() as u32);
        let fields = (0..).zip(written).map(|(index, field)| {
            let (ty, quantified) = self.polymorphic_annotation(&field.ty);
            let ast::FieldDecl {
                name, mutable, doc, ..
            } = field;
            Arc::new(FieldInfo {
                name: name.text.clone(),
                span: name.span,
                doc: doc.clone(),
                owner,
                index,
                size,
                tag,
                mutable: *mutable,
                ty,
                quantified,
                record,
            })
        });
        DeclKind::Record(fields.collect())
    }

    fn variant_kind(&mut self, written: &[ast::ConstructorDecl], owner: TypeCon) -> DeclKind {
        self.check_distinct(
            written.iter().map(|decl| (&decl.name.text, decl.name.span)),
            "this type",
        );
        let is_constant = |decl: &ast::ConstructorDecl| match &decl.args {
            ConstructorArgs::Tuple(args) => args.is_empty(),
            _ => false,
        };
        let constants = written.iter().filter(|decl| is_constant(decl)).count() as u32;
        let blocks = written.len() as u32 - constants;
        let result = self.types.declared_type(owner);
        let mut next_tags = [0, 0];
        let constructors = (0..).zip(written).map(|(index, decl)| {
            let next = &mut next_tags[usize::from(is_constant(decl))];
            let tag = std::mem::replace(next, *next + 1);
            let inline_record = matches!(decl.args, ConstructorArgs::Record(_));
            Arc::new(ConstructorInfo {
                index,
                tag,
                constants,
                blocks,
                inline_record,
                ..self.constructor_decl(decl, owner, result, tag)
            })
        });
        DeclKind::Variant(constructors.collect())
    }

    pub(super) fn constructor_decl(
        &mut self,
        decl: &ast::ConstructorDecl,
        owner: TypeCon,
        result: TypeId,
        tag: u32,
    ) -> ConstructorInfo {
        let args = match &decl.args {
            ConstructorArgs::Tuple(args) => args.iter().map(|arg| self.annotation(arg)).collect(),
            ConstructorArgs::Record(fields) => {
                let name = format!("{}.{}", self.types.decl(owner).name, decl.name.text);
                let record = TypeDecl::new(
                    name.into(),
                    self.scope.place.clone(),
                    self.types.get(result).children().into_vec(),
                );
                let record = self.types.declare(TypeDecl {
                    span: decl.name.span,
                    private: self.types.decl(owner).private,
                    ..record
                });
                self.types.decl_mut(record).kind = self.record_kind(fields, record, tag);
                vec![self.types.declared_type(record)]
            }
        };
        ConstructorInfo {
            span: decl.name.span,
            doc: decl.doc.clone(),
            ..constructor(&decl.name.text, owner, args, result)
        }
    }

    /// Refuses the abbreviations of a group whose expansion would never end.
    fn break_cycles(&mut self, group: &[TypeCon]) {
        let mut finished = FxHashSet::default();
        for &con in group {
            self.follow_manifest(con, group[0], &mut FxHashSet::default(), &mut finished);
        }
    }

    /// False if `con` is among the abbreviations `open` that lead to it.
    fn follow_manifest(
        &mut self,
        con: TypeCon,
        first: TypeCon,
        open: &mut FxHashSet<TypeCon>,
        finished: &mut FxHashSet<TypeCon>,
    ) -> bool {
        let Some(manifest) = self
            .types
            .decl(con)
            .manifest
            .filter(|_| !finished.contains(&con))
        else {
            return true;
        };
        if !open.insert(con) {
            return false;
        }
        let (mut pending, mut seen) = (vec![manifest], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            pending.extend(
                self.types
                    .get(ty)
                    .children()
                    .into_iter()
                    .filter(|&child| seen.insert(child)),
            );
            let &Type::Con(used, _) = self.types.get(ty) else {
                continue;
            };
            if used >= first && !self.follow_manifest(used, first, open, finished) {
                let decl = self.types.decl_mut(con);
                decl.manifest = Some(TypeId::ERROR);
                let error = Diagnostic::error(
                    Code::CYCLIC_TYPE,
                    format!(
                        "the abbreviation `{}` stands for a type that contains itself",
                        decl.name
                    ),
                );
                let error = error.primary(decl.span, "");
                self.report(
                    error.help("a recursive type must go through a constructor or a record field"),
                );
                break;
            }
        }
        let manifest = self.types.decl(con).manifest;
        let shortcut = manifest.map(|ty| self.types.expand_to_definition(ty));
        self.types.decl_mut(con).shortcut = shortcut;
        finished.insert(con)
    }

    /// In `type t = M.t = A | B` the two definitions must be the same.
    pub(super) fn check_reexport(&mut self, con: TypeCon) -> Result<(), String> {
        let decl = self.types.decl(con);
        let Some(manifest) = decl
            .manifest
            .filter(|_| !matches!(decl.kind, DeclKind::Abstract))
        else {
            return Ok(());
        };
        let decl = decl.clone();
        match self.types.get(manifest) {
            Type::Error => Ok(()),
            // The values of these two are literals, so their constructors are listed nowhere.
            Type::Con(TypeCon::BOOL, _) if self.lists_constants(con, &["false", "true"]) => Ok(()),
            Type::Con(TypeCon::UNIT, _) if self.lists_constants(con, &["()"]) => Ok(()),
            Type::Con(original, args) if args.as_slice() == decl.params => {
                self.same_definition(&self.types.decl(*original).clone(), &decl)
            }
            _ => Err("this must be a type name with the same parameters".into()),
        }
    }

    fn lists_constants(&self, con: TypeCon, names: &[&str]) -> bool {
        let listed = self
            .types
            .constructors(con)
            .iter()
            .map(|info| (&*info.name, info.arity()));
        listed.eq(names.iter().map(|&name| (name, 0)))
    }
}

impl Types {
    /// The nameless record type in `C of { … }`.
    pub(in crate::types) fn inline_record(&self, info: &ConstructorInfo) -> Option<TypeCon> {
        match *self.get(*info.args.first()?) {
            Type::Con(con, _) if self.decl(con).name.contains('.') => Some(con),
            _ => None,
        }
    }

    pub(in crate::types) fn inline_fields(
        &self,
        info: &ConstructorInfo,
    ) -> Option<Vec<Arc<FieldInfo>>> {
        self.inline_record(info)
            .map(|con| self.fields(con).to_vec())
    }
}
