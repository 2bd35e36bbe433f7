//! Records: choosing the type that a set of labels means, and checking their uses.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::pattern::Binders;
use super::{Expected, FAILED, Inferred, Why};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Field};
use crate::types::typed::{TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind};
use crate::types::typer::Typer;
use crate::types::{FieldInfo, Namespace, TypeCon, TypeId};

impl Typer<'_> {
    pub(super) fn record(
        &mut self,
        base: Option<&ast::Expr>,
        written: &[Field<ast::Expr>],
        span: Span,
        expected: Expected<'_>,
    ) -> Inferred {
        let base = base.map(|base| Box::new(self.free_operand("a part of a record", base)));
        let known = match &base {
            Some(base) if self.defining_con(expected.ty).is_none() => base.ty,
            _ => expected.ty,
        };
        let labels: Vec<&ast::Path> = written.iter().map(|field| &field.label).collect();
        let Some(infos) = self.find_fields(&labels, known, base.is_none()) else {
            for field in written {
                self.operand(
                    "a part of a record",
                    &field.value,
                    Expected::new(TypeId::ERROR, Why::Unknown),
                );
            }
            return FAILED;
        };
        let owner = infos[0].owner;
        self.check_public(owner, span, "built");
        let (ty, args) = self.shape(owner, expected.ty);
        let mut fields: Vec<_> = self
            .types
            .fields(owner)
            .iter()
            .map(|info| (info.clone(), None))
            .collect();
        if let Some(base) = &base {
            self.check_base(base, &infos, &args);
        }
        for (field, info) in written.iter().zip(&infos) {
            fields[info.index as usize].1 =
                Some(self.field_value(info, &args, &field.value, expected.why));
        }
        if base.is_none() {
            self.check_complete(&fields, span);
        }
        (TypedExprKind::Record { base, fields }, ty)
    }

    /// The base of `{ base with … }` agrees with the result only in the fields that are kept.
    fn check_base(&mut self, base: &TypedExpr, given: &[Arc<FieldInfo>], args: &[TypeId]) {
        let owner = given[0].owner;
        let (ty, base_args) = self.shape(owner, base.ty);
        let why = Why::Rule("the record before `with` has the type that the fields belong to");
        if !self.expect(base.span, base.ty, Expected::new(ty, why)) || args.is_empty() {
            return;
        }
        let given: FxHashSet<u32> = given.iter().map(|info| info.index).collect();
        for info in self.types.fields(owner).to_vec() {
            if !given.contains(&info.index) {
                let (old, new) = (
                    self.field_type(&info, &base_args),
                    self.field_type(&info, args),
                );
                self.expect(
                    base.span,
                    old,
                    Expected::new(
                        new,
                        Why::Because(info.span, "this field is kept, so its type cannot change"),
                    ),
                );
            }
        }
    }

    fn check_complete(&mut self, fields: &[(Arc<FieldInfo>, Option<TypedExpr>)], span: Span) {
        let missing: Vec<&FieldInfo> = fields
            .iter()
            .filter(|(_, value)| value.is_none())
            .map(|(info, _)| &**info)
            .collect();
        let Some(first) = missing.first() else { return };
        let names: Vec<String> = missing
            .iter()
            .map(|info| format!("`{}`", info.name))
            .collect();
        let noun = if names.len() == 1 { "field" } else { "fields" };
        let error = Diagnostic::error(
            Code::MISSING_FIELD,
            format!("this record lacks the {noun} {}", names.join(", ")),
        );
        self.report(
            error
                .primary(span, "every field needs a value")
                .secondary(first.span, "declared here"),
        );
    }

    /// The type of a field in a record with the type arguments `args`. Variables that the field
    /// quantifies stay generic.
    fn field_type(&mut self, info: &FieldInfo, args: &[TypeId]) -> TypeId {
        let params = self.types.get(info.record).children();
        self.types.substitute(info.ty, &params, args)
    }

    fn field_instance(&mut self, info: &FieldInfo, args: &[TypeId]) -> TypeId {
        let (scheme, vars) = (
            self.field_type(info, args),
            self.types.fresh_list(info.quantified.len()),
        );
        self.types.substitute(scheme, &info.quantified, &vars)
    }

    fn field_value(
        &mut self,
        info: &FieldInfo,
        args: &[TypeId],
        value: &ast::Expr,
        outer: Why<'_>,
    ) -> TypedExpr {
        let why = if self.types.is_generic(info.ty) {
            outer
        } else {
            Why::Like(info.span, "the declaration of this field")
        };
        let expected = Expected::new(self.field_type(info, args), why);
        self.instantly("a part of a record", |this| match info.quantified.len() {
            0 => this.argument(value, expected),
            count => this.polymorphic(
                expected,
                &info.quantified,
                vec![None; count],
                |this, expected, _| this.argument(value, expected),
            ),
        })
    }

    pub(super) fn get_field(&mut self, record: &ast::Expr, label: &ast::Path) -> Inferred {
        let Some((record, info, args)) = self.access(record, label) else {
            return FAILED;
        };
        let ty = self.field_instance(&info, &args);
        (TypedExprKind::Field(record, info), ty)
    }

    pub(super) fn set_field(
        &mut self,
        record: &ast::Expr,
        label: &ast::Path,
        value: &ast::Expr,
    ) -> Inferred {
        let Some((record, info, args)) = self.access(record, label) else {
            self.operand(
                "an assigned value",
                value,
                Expected::new(TypeId::ERROR, Why::Unknown),
            );
            return FAILED;
        };
        if info.mutable {
            self.check_public(info.owner, label.name.span, "changed");
        } else {
            let error = Diagnostic::error(
                Code::IMMUTABLE_FIELD,
                format!("the field `{}` is not mutable", info.name),
            );
            let error = error
                .primary(label.name.span, "assigned here")
                .secondary(info.span, "declared here");
            self.report(error.help(format!(
                "declare it as `mutable {0}`, or make a copy with `{{ r with {0} = … }}`",
                info.name
            )));
        }
        let value = self.field_value(&info, &args, value, Why::Like(record.span, "this record"));
        (
            TypedExprKind::SetField(record, info, Box::new(value)),
            TypeId::UNIT,
        )
    }

    /// Checks `record.label`. Gives the record, the field and the arguments of the record's type.
    fn access(
        &mut self,
        record: &ast::Expr,
        label: &ast::Path,
    ) -> Option<(Box<TypedExpr>, Arc<FieldInfo>, crate::types::TypeList)> {
        let record = Box::new(self.free_operand("a record that is read", record));
        let info = self.find_fields(&[label], record.ty, false)?.pop()?;
        let (ty, args) = self.shape(info.owner, record.ty);
        let expected = Expected::new(ty, Why::Like(label.name.span, "this field"));
        let fits = self.expect(record.span, record.ty, expected) && !self.types.is_error(record.ty);
        fits.then_some((record, info, args))
    }

    pub(super) fn record_pattern(
        &mut self,
        written: &[Field<ast::Pattern>],
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> (TypedPatternKind, TypeId) {
        let labels: Vec<&ast::Path> = written.iter().map(|field| &field.label).collect();
        let Some(infos) = self.find_fields(&labels, expected.ty, false) else {
            return self.failed_pattern(written.iter().map(|field| &field.value), binders);
        };
        let (ty, args) = self.shape(infos[0].owner, expected.ty);
        let mut fields: Vec<(Arc<FieldInfo>, TypedPattern)> = Vec::with_capacity(infos.len());
        for (field, info) in written.iter().zip(infos) {
            let keeps_scheme =
                matches!(field.value.kind, ast::PatternKind::Var(_)) && !binders.in_alternative;
            let ty = if keeps_scheme {
                self.field_type(&info, &args)
            } else {
                self.field_instance(&info, &args)
            };
            let pattern = self.pattern(
                &field.value,
                Expected::new(ty, Why::Like(info.span, "the declaration of this field")),
                binders,
            );
            fields.push((info, pattern));
        }
        fields.sort_by_key(|(info, _)| info.index);
        (TypedPatternKind::Record(fields), ty)
    }

    /// The fields, all of one record type, that `labels` name. That type is `known` if it has
    /// them; else the latest that has them all, and no others if the labels are `complete`.
    fn find_fields(
        &mut self,
        labels: &[&ast::Path],
        known: TypeId,
        complete: bool,
    ) -> Option<Vec<Arc<FieldInfo>>> {
        if labels.len() > 1 {
            self.check_distinct(
                labels
                    .iter()
                    .map(|label| (&label.name.text, label.name.span)),
                "this record",
            );
        }
        let owner = self.record_owner(labels, known, complete)?;
        let mut infos = Vec::with_capacity(labels.len());
        for (at, label) in labels.iter().enumerate() {
            match self.field_named(owner, &label.name.text, at) {
                Some(info) => {
                    self.refer(Namespace::Field, label.name.span, info.span);
                    infos.push(info);
                }
                None => self.not_a_member(Namespace::Field, &label.name, owner),
            }
        }
        (infos.len() == labels.len()).then_some(infos)
    }

    /// `guess` is where the field is if labels are written in the order of their declaration.
    fn field_named(&self, owner: TypeCon, name: &str, guess: usize) -> Option<Arc<FieldInfo>> {
        let fields = self.types.fields(owner);
        fields
            .get(guess)
            .into_iter()
            .chain(fields)
            .find(|info| *info.name == *name)
            .cloned()
    }

    fn record_owner(
        &mut self,
        labels: &[&ast::Path],
        known: TypeId,
        complete: bool,
    ) -> Option<TypeCon> {
        // One label with a module's name places all the others.
        let mut qualified = labels.iter().filter(|label| !label.modules.is_empty());
        let leader = *qualified.next().or(labels.first())?;
        let qualifier = self.qualifier(leader)?;
        for other in qualified {
            self.qualifier(other)?;
        }
        for label in labels {
            self.observe_cursor(Namespace::Field, &label.name.text, &qualifier, Some(known));
        }
        let name = &leader.name.text;
        if let Some(owner) = self
            .defining_con(known)
            .filter(|&con| !self.types.fields(con).is_empty())
        {
            let is_its_own = self
                .field_where(&qualifier, name, |info| info.owner == owner)
                .is_some();
            if is_its_own
                || leader.modules.is_empty()
                    && (self.field_named(owner, name, 0).is_some() || labels.len() == 1)
            {
                return Some(owner);
            }
        }
        let has_all = |info: &Arc<FieldInfo>| {
            (0..labels.len()).all(|at| {
                self.field_named(info.owner, &labels[at].name.text, at)
                    .is_some()
            })
        };
        let exact = self.field_where(&qualifier, name, |info| {
            has_all(info) && (!complete || info.size as usize == labels.len())
        });
        let found = exact
            .or_else(|| self.field_where(&qualifier, name, has_all))
            .or_else(|| self.field_where(&qualifier, name, |_| true));
        if found.is_none() {
            self.unknown_member(Namespace::Field, leader, &qualifier, known);
        }
        found.map(|info| info.owner)
    }
}
