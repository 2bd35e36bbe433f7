//! What to write instead, for the usual slips behind a type mismatch.
//!
//! Advice is a guess, so it only ever adds a line of help to an error that stands without it.

use super::{Expected, Why};
use crate::types::typed::{SignalQuery, TypedExprKind};
use crate::types::typer::Typer;
use crate::types::unify::{Clash, ClashKind};
use crate::types::{ArrowLabel, Type, TypeCon, TypeId};

const RUN_IT: &str = "a process gives its result only when it is run, as in `let x = run p in …`";
/// Looking through all the signals at each error would be quadratic.
const RECENT_SIGNALS: usize = 64;

/// For an expression whose form tells the slip better than its type does.
pub(super) fn advice_by_form(kind: &TypedExprKind, expected: Expected<'_>) -> Option<&'static str> {
    let is_operator = |name: &str| name == "mod" || !name.starts_with(char::is_alphabetic);
    match (kind, expected.why) {
        (TypedExprKind::Emit(..), Why::Argument(_, Some(name))) if is_operator(name) => {
            Some("put the value in brackets, as in `emit s (n + 1)` or `emit s (-1)`")
        }
        (TypedExprKind::Query(SignalQuery::PreStatus, _), _) => {
            Some("`pre s` says whether `s` was present; its value was `pre ?s`")
        }
        _ => None,
    }
}

impl Typer<'_> {
    pub(super) fn advice(
        &mut self,
        found: TypeId,
        expected: Expected<'_>,
        clash: Clash,
    ) -> Option<String> {
        match clash.kind {
            ClashKind::Different if self.has_commas(found, clash) => Some(
                "`,` makes a tuple; separate the elements of a list or an array with `;`".into(),
            ),
            ClashKind::Different => self.advice_by_type(found, expected),
            ClashKind::Infinite if self.types.head_con(found) == Some(TypeCon::PROCESS) => {
                Some(RUN_IT.into())
            }
            _ => None,
        }
    }

    fn advice_by_type(&mut self, found: TypeId, expected: Expected<'_>) -> Option<String> {
        let (got, wanted) = (self.types.head_con(found), self.types.head_con(expected.ty));
        let operator = match expected.why {
            Why::Argument(_, name) => name.unwrap_or_default(),
            _ => "",
        };
        let advice = match (got, wanted, operator) {
            (Some(TypeCon::FLOAT), Some(TypeCon::INT), "+" | "-" | "*" | "/" | "~-") => {
                let operator = operator.trim_start_matches('~');
                return Some(format!(
                    "`{operator}` is for integers; write `{operator}.` for floats"
                ));
            }
            (Some(TypeCon::INT), Some(TypeCon::FLOAT), "+." | "-." | "*." | "/.") => {
                let integer = operator.trim_end_matches('.');
                return Some(format!(
                    "`{operator}` is for floats: write `2.` for `2`, convert with `float`, or use `{integer}` for integers"
                ));
            }
            (Some(TypeCon::STRING), Some(TypeCon::INT), "+") => {
                "`+` is for integers; join strings with `^`"
            }
            (Some(TypeCon::INT), Some(TypeCon::FLOAT), _) => {
                "write `2.` for the float `2`, or convert with `float`"
            }
            (Some(TypeCon::FLOAT), Some(TypeCon::INT), _) => "convert with `int_of_float`",
            (Some(TypeCon::STRING), Some(TypeCon::FORMAT6), _) => {
                "a format must be a literal; print a string with the format \"%s\""
            }
            (Some(TypeCon::STRING), Some(TypeCon::BYTES), _) => {
                "a string cannot be changed; make a copy with `Bytes.of_string`"
            }
            (Some(TypeCon::PROCESS), _, _) if wanted != got => RUN_IT,
            (Some(TypeCon::LIST), _, _) if wanted != got && self.is_gathered(found) => {
                "a signal without `gather` holds the list of its values; `await one s(x) in …` takes one"
            }
            (Some(TypeCon::EVENT), Some(TypeCon::BOOL), _) => {
                "test a signal with `present s then … else …`, or its last status with `pre s`"
            }
            (Some(TypeCon::EVENT), _, _) if wanted != got => {
                "read a signal with `await s(x) in …`, or its last value with `last ?s`"
            }
            (_, Some(TypeCon::PROCESS), _) if wanted != got && got.is_some() => {
                "write `process (…)` to make a process of an expression"
            }
            _ => return self.advice_by_shape(found, expected.ty, operator),
        };
        Some(advice.into())
    }

    fn advice_by_shape(
        &mut self,
        found: TypeId,
        expected: TypeId,
        operator: &str,
    ) -> Option<String> {
        let is_ref = |this: &Self, con: TypeCon| &*this.types.decl(con).name == "ref";
        let advice = match (self.types.head(found), self.types.head(expected)) {
            (Type::Arrow(..), Type::Arrow(..)) => return None,
            (Type::Arrow(ArrowLabel::None, param, _), _)
                if self.types.head_con(param) == Some(TypeCon::UNIT) =>
            {
                "this is a function; call it with `()`"
            }
            (Type::Arrow(..), _) => "this is a function; it may lack an argument",
            (Type::Con(con, _), Type::Con(other, _)) if is_ref(self, con) && con != other => {
                "read a reference with `!`"
            }
            (Type::Con(con, _), Type::Con(other, _))
                if con != other && operator == "=" && is_ref(self, other) =>
            {
                "`=` compares; set a reference with `:=`, or read it with `!`"
            }
            (Type::Con(con, _), Type::Con(other, _))
                if con != other && operator == ":=" && is_ref(self, other) =>
            {
                "`:=` changes a reference made by `ref`; change a field or an array's element with `<-`"
            }
            _ => return None,
        };
        Some(advice.into())
    }

    /// Whether `ty` is the value of one of the signals that were named last.
    fn is_gathered(&self, ty: TypeId) -> bool {
        let ty = self.types.resolve(ty);
        let mut recent = self.gathered.iter().rev().take(RECENT_SIGNALS);
        recent.any(|&value| self.types.resolve(value) == ty)
    }

    /// Whether `found` is the type of `[a, b]` where that of `[a; b]` is expected.
    fn has_commas(&mut self, found: TypeId, clash: Clash) -> bool {
        let element = self.types.head_con(clash.expected);
        let is_element = |this: &Self, &part: &TypeId| this.types.head_con(part) == element;
        matches!(
            self.types.head_con(found),
            Some(TypeCon::LIST | TypeCon::ARRAY)
        ) && element.is_some()
            && matches!(self.types.head(clash.found), Type::Tuple(parts)
                if parts.iter().all(|part| is_element(self, part)))
    }
}
