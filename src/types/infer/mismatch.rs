//! Comparing a type with the expected one, and explaining a difference.

use crate::source::{Code, Diagnostic, Span};
use crate::types::print::TypePrinter;
use crate::types::typer::Typer;
use crate::types::unify::{Clash, ClashKind};
use crate::types::{Type, TypeCon, TypeId, TypeList};

/// Two types up to this long together fit in a message's first line.
const HEADLINE_WIDTH: usize = 60;

#[derive(Clone, Copy)]
pub struct Expected<'e> {
    pub ty: TypeId,
    pub why: Why<'e>,
}

/// Where an expectation comes from.
#[derive(Clone, Copy)]
pub enum Why<'e> {
    Unknown,
    Annotation(Span),
    /// The function at this place, of this name, takes such an argument.
    Argument(Span, Option<&'e str>),
    /// Something else, at this place, has the type. The text says what it is.
    Like(Span, &'static str),
    /// What is said of the place that calls for the type.
    Because(Span, &'static str),
    /// A rule of the language.
    Rule(&'static str),
}

impl<'e> Expected<'e> {
    pub fn new(ty: TypeId, why: Why<'e>) -> Expected<'e> {
        Expected { ty, why }
    }

    pub fn rule(ty: TypeId, rule: &'static str) -> Expected<'e> {
        Expected::new(ty, Why::Rule(rule))
    }

    /// The expectation for a part, which has the same reason.
    pub fn part(self, ty: TypeId) -> Expected<'e> {
        Expected::new(ty, self.why)
    }
}

impl Typer<'_> {
    /// Requires that the expression at `span`, of type `found`, has the expected type.
    pub fn expect(&mut self, span: Span, found: TypeId, expected: Expected<'_>) -> bool {
        self.expect_with_hint(span, found, expected, None)
    }

    /// Like [`Typer::expect`]. A `hint` replaces the advice that the types would suggest.
    pub fn expect_with_hint(
        &mut self,
        span: Span,
        found: TypeId,
        expected: Expected<'_>,
        hint: Option<&str>,
    ) -> bool {
        let Err(clash) = self.types.unify(found, expected.ty) else {
            return true;
        };
        let mut error = self.mismatch(span, "this has type", found, expected, clash);
        let advice = hint
            .map(String::from)
            .or_else(|| self.advice(found, expected, clash));
        error.help.extend(advice);
        if let Some(par) = self
            .boolean_par
            .filter(|_| (clash.found, clash.expected) == (TypeId::UNIT, TypeId::BOOL))
        {
            error = error
                .secondary(par, "`||` runs these in parallel and gives `()`")
                .help("write `or` for the boolean operator");
        }
        self.report(error);
        self.excuse(clash);
        false
    }

    /// Lets a rigid variable that has just been reported fit everywhere from now on.
    fn excuse(&mut self, clash: Clash) {
        for part in [clash.found, clash.expected] {
            if self.types.var_state(part).is_some_and(|state| state.rigid) {
                self.types
                    .update_var(part, |state| state.node = TypeId::ERROR);
            }
        }
    }

    pub fn expect_pattern(&mut self, span: Span, found: TypeId, expected: Expected<'_>) {
        if let Err(clash) = self.types.unify(found, expected.ty) {
            let error = self.mismatch(span, "this pattern matches", found, expected, clash);
            self.report(error);
            self.excuse(clash);
        }
    }

    pub fn anything(&mut self) -> Expected<'static> {
        Expected::new(self.types.fresh(), Why::Unknown)
    }

    /// A type with the head `con`, and its arguments. It is `expected` itself if that can have
    /// such a head, so that what is known of it reaches the parts of an expression.
    pub fn shape(&mut self, con: TypeCon, expected: TypeId) -> (TypeId, TypeList) {
        let arity = self.types.decl(con).params.len();
        match self.types.head(expected) {
            Type::Con(head, args) if head == con => (expected, args),
            Type::Error => (expected, TypeList::from_elem(TypeId::ERROR, arity)),
            _ => {
                let args = self.types.fresh_list(arity);
                let ty = self.types.con(con, &args);
                (self.adopt(ty, expected), args)
            }
        }
    }

    /// Like [`Typer::shape`], for a tuple.
    pub fn tuple_shape(&mut self, width: usize, expected: TypeId) -> (TypeId, TypeList) {
        match self.types.head(expected) {
            Type::Tuple(parts) if parts.len() == width => (expected, parts),
            Type::Error => (expected, TypeList::from_elem(TypeId::ERROR, width)),
            _ => {
                let parts = self.types.fresh_list(width);
                let ty = self.types.tuple(&parts);
                (self.adopt(ty, expected), parts)
            }
        }
    }

    /// `expected` if it can be made equal to `ty`. Otherwise `ty`, to be reported when complete.
    fn adopt(&mut self, ty: TypeId, expected: TypeId) -> TypeId {
        if self.types.unify(ty, expected).is_ok() {
            expected
        } else {
            ty
        }
    }

    pub fn printer(&self) -> TypePrinter<'_> {
        TypePrinter::new(self.types, &self.scope.place)
    }

    pub fn show(&self, ty: TypeId) -> String {
        self.printer().ty(ty)
    }

    fn mismatch(
        &self,
        span: Span,
        subject: &str,
        found: TypeId,
        expected: Expected<'_>,
        clash: Clash,
    ) -> Diagnostic {
        if clash.kind == ClashKind::TooLarge {
            return Diagnostic::error(Code::TYPE_TOO_LARGE, "these types are too large to compare")
                .primary(span, "while checking this");
        }
        let mut printer = self.printer();
        let (wanted, got) = (printer.ty(expected.ty), printer.ty(found));
        let mut error = if wanted.len() + got.len() <= HEADLINE_WIDTH {
            Diagnostic::error(
                Code::TYPE_MISMATCH,
                format!("expected `{wanted}`, found `{got}`"),
            )
            .primary(span, format!("{subject} `{got}`"))
        } else {
            let error = Diagnostic::error(Code::TYPE_MISMATCH, "mismatched types")
                .primary(span, "this has the wrong type");
            error.note(format!("expected `{wanted}`\n   found `{got}`"))
        };
        let short = if wanted.len() <= HEADLINE_WIDTH {
            format!("`{wanted}`")
        } else {
            "the type".into()
        };
        error = match expected.why {
            Why::Annotation(place) => error.secondary(place, "expected because of this annotation"),
            Why::Argument(place, Some(name)) => {
                error.secondary(place, format!("`{name}` expects {short} here"))
            }
            Why::Argument(place, None) => {
                error.secondary(place, format!("this function expects {short} here"))
            }
            Why::Like(place, what) => error.secondary(place, format!("{short} comes from {what}")),
            Why::Because(place, text) => error.secondary(place, text),
            Why::Rule(rule) => error.note(rule),
            Why::Unknown => error,
        };
        match clash.kind {
            ClashKind::Infinite => {
                error.message = "this would have a type that contains itself".into()
            }
            ClashKind::Escape(local) => {
                error.message = format!("the type `{}` would leave its scope", printer.ty(local))
            }
            ClashKind::Different | ClashKind::TooLarge => {}
        }
        error
            .secondary
            .retain(|label| label.span != Span::default());
        self.explain_clash(error, &mut printer, clash, (&got, &wanted))
    }

    /// Adds to `error` what keeps two types apart, unless their texts `whole` show it already.
    pub fn explain_clash(
        &self,
        mut error: Diagnostic,
        printer: &mut TypePrinter<'_>,
        clash: Clash,
        whole: (&str, &str),
    ) -> Diagnostic {
        let (got, wanted) = (printer.ty(clash.found), printer.ty(clash.expected));
        let rigid = [clash.found, clash.expected]
            .into_iter()
            .find(|&ty| self.types.var_state(ty).is_some());
        match clash.kind {
            ClashKind::Infinite => error.notes.push(format!(
                "`{wanted}` and `{got}` cannot be the same type, since one contains the other"
            )),
            ClashKind::Escape(local) if self.types.var_state(local).is_some() => {
                error.notes.push(format!(
                    "`{}` must stand for any type, but here it is tied to one from outside",
                    printer.ty(local)
                ));
            }
            ClashKind::Escape(local) => error.notes.push(format!(
                "`{}` is declared in a local module or a functor, and means nothing outside it",
                printer.ty(local)
            )),
            _ => {
                if got != whole.0 && wanted != whole.1 {
                    error.notes.push(format!(
                        "the part that differs is `{got}`, where `{wanted}` is expected"
                    ));
                }
                error.notes.extend(
                    rigid.map(|var| format!("`{}` must stand for any type", printer.ty(var))),
                );
            }
        }
        for (name, span) in printer
            .homonyms()
            .into_iter()
            .filter(|(_, span)| *span != Span::default())
        {
            error = error.secondary(span, format!("`{name}` is defined here"));
        }
        error
    }
}
