//! Whether the definition of a type or an exception agrees with a declaration of it.
//!
//! Constructors and fields must come in the same order, since their positions are their layout.

use std::sync::Arc;

use crate::types::print::count;
use crate::types::typer::Typer;
use crate::types::{ConstructorInfo, DeclKind, FLOATS_TAG, FieldInfo, TypeCon, TypeDecl, TypeId};

/// The reason why two declarations differ, if they do.
pub(super) type DeclDifference = Result<(), String>;

impl Typer<'_> {
    pub(super) fn compare_types(&mut self, actual: TypeCon, wanted: TypeCon) -> DeclDifference {
        let (found, asked) = (
            self.types.decl(actual).clone(),
            self.types.decl(wanted).clone(),
        );
        if found.params.len() != asked.params.len() {
            return Err(format!(
                "it has {}, not {}",
                count(found.params.len(), "parameter"),
                asked.params.len()
            ));
        }
        let params = &asked.params;
        let itself = self.types.con(actual, params);
        let is_abstract = matches!(asked.kind, DeclKind::Abstract);
        let revealed = self.reveal(itself).filter(|_| asked.private && is_abstract);
        // The declared type is linked to the defined one, unless the signature does not own it.
        for equal in [self.types.declared_type(wanted)]
            .into_iter()
            .chain(asked.manifest)
        {
            let mut forms = [itself].into_iter().chain(revealed);
            if !forms.any(|ty| self.equivalent((params, &[ty]), (params, &[equal]))) {
                return Err(format!("it is not equal to `{}`", self.show(equal)));
            }
        }
        let mut variances = asked.variance.iter().zip(&found.variance);
        if is_abstract
            && asked.manifest.is_none()
            && !variances.all(|(asked, found)| asked.allows(*found))
        {
            return Err("its parameters do not have the declared variance".into());
        }
        self.same_definition(&found, &asked)
    }

    /// The definition of the private abbreviation that `ty` expands to.
    fn reveal(&mut self, ty: TypeId) -> Option<TypeId> {
        let ty = self.types.expand(ty);
        let body = self.types.decl(self.types.head_con(ty)?).manifest?;
        Some(self.types.apply_params(ty, body))
    }

    /// Whether `found` has the constructors or the fields that `asked` lists, if it lists any.
    pub(super) fn same_definition(&mut self, found: &TypeDecl, asked: &TypeDecl) -> DeclDifference {
        self.observe_same_members(&found.kind, &asked.kind);
        match (&found.kind, &asked.kind) {
            (_, DeclKind::Abstract) => Ok(()),
            (DeclKind::Abstract, _) if found.link.is_some() => {
                match found.link.and_then(|link| self.defining_con(link)) {
                    Some(target) => self.same_definition(&self.types.decl(target).clone(), asked),
                    None => Err("it is abstract".into()),
                }
            }
            _ if found.private && !asked.private => Err("it is private".into()),
            (DeclKind::Extensible, DeclKind::Extensible) => Ok(()),
            (DeclKind::Variant(a), DeclKind::Variant(b)) => {
                same_names(
                    "constructor",
                    a.iter().map(|info| &*info.name),
                    b.iter().map(|info| &*info.name),
                )?;
                a.iter()
                    .zip(b.iter())
                    .try_for_each(|(a, b)| self.compare_constructors(a, b))
            }
            (DeclKind::Record(a), DeclKind::Record(b)) => self.compare_fields(a, b),
            (_, DeclKind::Variant(_)) => Err("it does not list constructors".into()),
            (_, DeclKind::Record(_)) => Err("it does not list fields".into()),
            (_, DeclKind::Extensible) => Err("it is not extensible".into()),
        }
    }

    pub(super) fn compare_extensions(
        &mut self,
        a: &ConstructorInfo,
        b: &ConstructorInfo,
    ) -> DeclDifference {
        if !self.equivalent((&[], &[a.result]), (&[], &[b.result])) {
            return Err(format!("it belongs to the type `{}`", self.show(a.result)));
        }
        self.compare_constructors(a, b)
    }

    fn compare_constructors(&mut self, a: &ConstructorInfo, b: &ConstructorInfo) -> DeclDifference {
        if let (Some(a), Some(b)) = (self.types.inline_fields(a), self.types.inline_fields(b)) {
            return self.compare_fields(&a, &b);
        }
        let (a_params, b_params) = (
            self.types.get(a.result).children(),
            self.types.get(b.result).children(),
        );
        if a.inline_record == b.inline_record
            && a.arity() == b.arity()
            && self.equivalent((&a_params, &a.args), (&b_params, &b.args))
        {
            return Ok(());
        }
        let mut printer = self.printer();
        Err(format!(
            "`{}` differs from `{}`",
            printer.constructor(a),
            printer.constructor(b)
        ))
    }

    fn compare_fields(&mut self, a: &[Arc<FieldInfo>], b: &[Arc<FieldInfo>]) -> DeclDifference {
        same_names(
            "field",
            a.iter().map(|info| &*info.name),
            b.iter().map(|info| &*info.name),
        )?;
        for (a, b) in a.iter().zip(b) {
            let (a_params, b_params) = (
                self.types.get(a.record).children(),
                self.types.get(b.record).children(),
            );
            if a.mutable != b.mutable
                || !self.equivalent((&a_params, &[a.ty]), (&b_params, &[b.ty]))
            {
                let mut printer = self.printer();
                return Err(format!(
                    "`{}` differs from `{}`",
                    printer.field(a),
                    printer.field(b)
                ));
            }
        }
        let is_flat = |fields: &[Arc<FieldInfo>]| fields.iter().any(|f| f.tag == FLOATS_TAG);
        if is_flat(a) != is_flat(b) {
            let reason = "only one of the two shows that every field is a `float`, \
                          and such a record is laid out differently";
            return Err(reason.into());
        }
        Ok(())
    }

    /// Whether two lists of types, each over its parameters, differ only in generic variables' names.
    pub(super) fn equivalent(
        &mut self,
        a: (&[TypeId], &[TypeId]),
        b: (&[TypeId], &[TypeId]),
    ) -> bool {
        let [a, b] = [a, b].map(|(params, types)| self.types.tuple(&[params, types].concat()));
        self.types.is_as_general(a, b).is_ok() && self.types.is_as_general(b, a).is_ok()
    }
}

fn same_names<'n>(
    noun: &str,
    mut found: impl Iterator<Item = &'n str>,
    mut asked: impl Iterator<Item = &'n str>,
) -> DeclDifference {
    loop {
        match (found.next(), asked.next()) {
            (None, None) => return Ok(()),
            (Some(a), Some(b)) if a == b => {}
            (Some(a), Some(b)) => {
                return Err(format!("it has the {noun} `{a}` where `{b}` is expected"));
            }
            (Some(a), None) => return Err(format!("it has an extra {noun} `{a}`")),
            (None, Some(b)) => return Err(format!("it lacks the {noun} `{b}`")),
        }
    }
}
