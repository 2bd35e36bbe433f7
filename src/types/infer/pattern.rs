//! Patterns, and the variables that they bind.

use rustc_hash::FxHashMap;

use super::expr::literal_type;
use super::{Expected, Why, own_list};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name, PatternKind as Ast};
use crate::types::typed::{Binder, Constructor, Id, Symbol, TypedPattern, TypedPatternKind};
use crate::types::typer::Typer;
use crate::types::{TypeCon, TypeId};

/// The variables of the patterns checked so far.
#[derive(Default)]
pub(super) struct Binders {
    pub list: Vec<(Binder, TypeId)>,
    /// The ids that the first sides of the enclosing alternatives gave to their variables.
    shared: FxHashMap<Symbol, Id>,
    pub in_alternative: bool,
}

impl Typer<'_> {
    pub(super) fn pattern(
        &mut self,
        pattern: &ast::Pattern,
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> TypedPattern {
        let (kind, ty) = self.pattern_kind(pattern, expected, binders);
        self.expect_pattern(pattern.span, ty, expected);
        TypedPattern {
            kind,
            ty,
            span: pattern.span,
        }
    }

    fn pattern_kind(
        &mut self,
        pattern: &ast::Pattern,
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> (TypedPatternKind, TypeId) {
        match &pattern.kind {
            Ast::Any => (TypedPatternKind::Any, expected.ty),
            Ast::Var(name) => (
                TypedPatternKind::Var(self.pattern_variable(name, expected.ty, binders)),
                expected.ty,
            ),
            Ast::Literal(literal) => (
                TypedPatternKind::Literal(literal.clone()),
                literal_type(literal),
            ),
            Ast::Range(a, b) => (TypedPatternKind::Range(*a.min(b), *a.max(b)), TypeId::CHAR),
            Ast::Tuple(parts) => {
                let (ty, types) = self.tuple_shape(parts.len(), expected.ty);
                let parts = parts
                    .iter()
                    .zip(types)
                    .map(|(part, ty)| self.pattern(part, expected.part(ty), binders));
                (TypedPatternKind::Tuple(parts.collect()), ty)
            }
            Ast::Construct(path, arg) => {
                self.constructor_pattern(path, arg.as_deref(), pattern.span, expected, binders)
            }
            Ast::List(_) | Ast::Cons(..) if self.has_own_lists(expected.ty) => {
                self.pattern_kind(&own_list::pattern(pattern), expected, binders)
            }
            Ast::List(elements) => {
                self.collection_pattern(TypeCon::LIST, elements, expected, binders)
            }
            Ast::Array(elements) => {
                self.collection_pattern(TypeCon::ARRAY, elements, expected, binders)
            }
            Ast::Cons(head, tail) => {
                let (ty, args) = self.shape(TypeCon::LIST, expected.ty);
                let args = vec![
                    self.pattern(head, expected.part(args[0]), binders),
                    self.pattern(tail, expected.part(ty), binders),
                ];
                (
                    TypedPatternKind::Construct(
                        Constructor::predefined(self.types, TypeCon::LIST, 1),
                        args,
                    ),
                    ty,
                )
            }
            Ast::Record { fields, .. } => self.record_pattern(fields, expected, binders),
            Ast::Or(all) => {
                let all = self.alternatives(all, binders, |this, one, binders| {
                    (this.pattern(one, expected, binders), one.span)
                });
                (TypedPatternKind::Or(all), expected.ty)
            }
            Ast::Alias(inner, name) => {
                let errors = self.diagnostics.len();
                let inner = self.pattern(inner, expected, binders);
                let ty = if errors == self.diagnostics.len() {
                    self.alias_type(&inner)
                } else {
                    TypeId::ERROR
                };
                (
                    TypedPatternKind::Alias(
                        Box::new(inner),
                        self.pattern_variable(name, ty, binders),
                    ),
                    expected.ty,
                )
            }
            Ast::Constraint(inner, written) => {
                let ty = self.annotation(written);
                self.expect_pattern(pattern.span, ty, expected);
                (
                    self.pattern(
                        inner,
                        Expected::new(ty, Why::Annotation(written.span)),
                        binders,
                    )
                    .kind,
                    expected.ty,
                )
            }
            Ast::Lazy(inner) => {
                let (ty, args) = self.shape(TypeCon::LAZY, expected.ty);
                (
                    TypedPatternKind::Lazy(Box::new(self.pattern(
                        inner,
                        expected.part(args[0]),
                        binders,
                    ))),
                    ty,
                )
            }
            Ast::Exception(inner) => {
                self.error(
                    Code::MISPLACED_PATTERN,
                    pattern.span,
                    "an `exception` pattern cannot be here",
                    "it must be a whole case of a `match`",
                );
                self.failed_pattern([&**inner], binders)
            }
            Ast::Open(path, inner) => self.scoped(|this| {
                this.open_path(path);
                (this.pattern(inner, expected, binders).kind, expected.ty)
            }),
            Ast::Error => (TypedPatternKind::Error, TypeId::ERROR),
        }
    }

    /// Binds the variables in the parts of a pattern that is wrong as a whole.
    pub(super) fn failed_pattern<'e>(
        &mut self,
        parts: impl IntoIterator<Item = &'e ast::Pattern>,
        binders: &mut Binders,
    ) -> (TypedPatternKind, TypeId) {
        for part in parts {
            self.pattern(part, Expected::new(TypeId::ERROR, Why::Unknown), binders);
        }
        (TypedPatternKind::Error, TypeId::ERROR)
    }

    pub(super) fn pattern_variable(
        &mut self,
        name: &Name,
        ty: TypeId,
        binders: &mut Binders,
    ) -> Binder {
        let binder = match binders.shared.get(&name.text) {
            Some(&id) => Binder {
                id,
                name: name.text.clone(),
                span: name.span,
            },
            None => self.binder(name),
        };
        self.observe_variable(&binder, ty);
        binders.list.push((binder.clone(), ty));
        binder
    }

    fn collection_pattern(
        &mut self,
        con: TypeCon,
        elements: &[ast::Pattern],
        expected: Expected<'_>,
        binders: &mut Binders,
    ) -> (TypedPatternKind, TypeId) {
        let (ty, args) = self.shape(con, expected.ty);
        let elements = elements
            .iter()
            .map(|element| self.pattern(element, expected.part(args[0]), binders))
            .collect();
        (
            if con == TypeCon::LIST {
                TypedPatternKind::List(elements)
            } else {
                TypedPatternKind::Array(elements)
            },
            ty,
        )
    }

    /// Checks the sides of an or-pattern or of `\/`, which must bind the same variables.
    pub(super) fn alternatives<W, T>(
        &mut self,
        sides: &[W],
        binders: &mut Binders,
        mut check: impl FnMut(&mut Self, &W, &mut Binders) -> (T, Span),
    ) -> Vec<T> {
        let start = binders.list.len();
        let outer = std::mem::replace(&mut binders.in_alternative, true);
        let mut first_span = None;
        let mut checked = Vec::with_capacity(sides.len());
        for side in sides {
            let end = binders.list.len();
            let (typed, span) = check(self, side, binders);
            checked.push(typed);
            if let Some(first_span) = first_span {
                let own = binders.list.split_off(end);
                self.check_distinct(
                    own.iter().map(|(binder, _)| (&binder.name, binder.span)),
                    "this pattern",
                );
                let missing = self.compare_sides((&binders.list[start..], first_span), (own, span));
                binders.list.extend(missing);
            } else {
                first_span = Some(span);
                binders.shared.extend(
                    binders.list[start..]
                        .iter()
                        .map(|(binder, _)| (binder.name.clone(), binder.id)),
                );
            }
        }
        binders.in_alternative = outer;
        checked
    }

    /// Unifies the variables of a later side with those of the first. Gives those it alone has.
    fn compare_sides(
        &mut self,
        (first, first_span): (&[(Binder, TypeId)], Span),
        (later, span): (Vec<(Binder, TypeId)>, Span),
    ) -> Vec<(Binder, TypeId)> {
        let mut unmatched: FxHashMap<&Symbol, _> =
            first.iter().map(|bound| (&bound.0.name, bound)).collect();
        let mut extra = Vec::new();
        for (binder, ty) in later {
            match unmatched.remove(&binder.name) {
                Some((other, wanted)) => self.expect_pattern(
                    binder.span,
                    ty,
                    Expected::new(*wanted, Why::Like(other.span, "the same variable here")),
                ),
                None if first.iter().any(|(other, _)| other.name == binder.name) => {}
                None => extra.push((binder, TypeId::ERROR)),
            }
        }
        let lacking = unmatched
            .values()
            .filter(|(_, ty)| *ty != TypeId::ERROR)
            .map(|(binder, _)| (binder, span))
            .min_by_key(|(binder, _)| binder.span);
        if let Some((binder, side)) =
            lacking.or(extra.first().map(|(binder, _)| (binder, first_span)))
        {
            let error = Diagnostic::error(
                Code::UNBALANCED_ALTERNATIVES,
                format!(
                    "`{}` must be bound on every side of this alternative",
                    binder.name
                ),
            );
            self.report(
                error
                    .primary(side, format!("this side does not bind `{}`", binder.name))
                    .secondary(binder.span, "bound here"),
            );
        }
        extra
    }

    pub(super) fn check_binders(&mut self, binders: &Binders) {
        if binders.list.len() > 1 {
            self.check_distinct(
                binders
                    .list
                    .iter()
                    .map(|(binder, _)| (&binder.name, binder.span)),
                "this pattern",
            );
        }
    }

    pub(super) fn bind_all(&mut self, binders: &Binders) {
        self.check_binders(binders);
        binders
            .list
            .iter()
            .for_each(|(binder, ty)| self.bind_local(binder, *ty));
    }

    /// The type of `x` in `pattern as x`. It is as general as the pattern allows: `None as x` can
    /// be an option of any type.
    fn alias_type(&mut self, pattern: &TypedPattern) -> TypeId {
        let (ty, pairs): (TypeId, Vec<(TypeId, &TypedPattern)>) = match &pattern.kind {
            TypedPatternKind::Alias(inner, _) => return self.alias_type(inner),
            TypedPatternKind::Tuple(parts) => {
                let parts: Vec<TypeId> = parts.iter().map(|part| self.alias_type(part)).collect();
                return self.types.tuple(&parts);
            }
            TypedPatternKind::Construct(
                Constructor {
                    info,
                    extension: None,
                },
                args,
            ) if !info.inline_record && !self.types.decl(info.owner).private => {
                let open = self.types.fresh();
                let (ty, types) = self.constructor_instance(info, open);
                (ty, types.into_iter().zip(args).collect())
            }
            TypedPatternKind::List(elements) => {
                let element = self.types.fresh();
                (
                    self.types.con(TypeCon::LIST, &[element]),
                    elements.iter().map(|one| (element, one)).collect(),
                )
            }
            TypedPatternKind::Or(sides) => {
                let ty = self.types.fresh();
                (ty, sides.iter().map(|side| (ty, side)).collect())
            }
            _ => return pattern.ty,
        };
        let fits = pairs.into_iter().all(|(wanted, part)| {
            let found = self.alias_type(part);
            self.types.unify(found, wanted).is_ok()
        });
        if fits { ty } else { pattern.ty }
    }
}
