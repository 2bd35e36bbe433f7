//! Patterns, types and declarations, which are laid out from their tokens alone.
//!
//! A run of tokens is cut at the loosest separator that it has outside brackets, and so on down.

use super::printer::{Gap, Pretty, SourcePrinter};
use crate::syntax::TokenKind as T;

/// The separators, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cut {
    And,
    Semi,
    Equal,
    Colon,
    Bar,
    Arrow,
    Comma,
    Star,
}

impl<'a> SourcePrinter<'a> {
    /// The tokens up to the one at index `end`.
    pub fn phrase(&mut self, end: usize) -> Pretty<'a> {
        if end <= self.at + 1 {
            return if end > self.at {
                self.token()
            } else {
                self.nil()
            };
        }
        self.depth += 1;
        let doc = self.cut_phrase(end).group();
        self.depth -= 1;
        doc
    }

    fn cut_phrase(&mut self, end: usize) -> Pretty<'a> {
        let inner = || {
            self.outermost(end)
                .filter(|&index| index > self.at && index + 1 < end)
        };
        let Some(cut) = inner().filter_map(|index| self.cut_at(index)).min() else {
            return self.words(end);
        };
        let places: Vec<usize> = inner()
            .filter(|&index| self.cut_at(index) == Some(cut))
            .collect();
        let is_module = self.holds_module(end);
        let mut doc = self.part(cut, places[0]);
        for (number, &place) in places.iter().enumerate() {
            let next = places.get(number + 1).copied().unwrap_or(end);
            doc += match cut {
                Cut::And if self.kind_at(place + 1).starts_item() => {
                    (self.gap(Gap::Line) + self.phrase(next)).group()
                }
                Cut::And => self.gap(Gap::Hard) + self.phrase(next),
                Cut::Semi => self.token() + self.gap(Gap::Line) + self.phrase(next),
                Cut::Equal | Cut::Colon => self.after(Gap::Space) + self.definition(next),
                Cut::Bar => self.after(Gap::Line) + self.gap(Gap::Space) + self.part(cut, next),
                Cut::Arrow if is_module => {
                    self.after(Gap::Space) + self.gap(Gap::Space) + self.phrase(next)
                }
                Cut::Arrow => self.after(Gap::Space) + self.gap(Gap::Line) + self.phrase(next),
                Cut::Comma => self.token() + (self.gap(Gap::Line) + self.phrase(next)).group(),
                Cut::Star => {
                    let factor = self.after(Gap::Line) + self.gap(Gap::Space) + self.phrase(next);
                    self.indent(2, factor).group()
                }
            };
        }
        doc
    }

    fn part(&mut self, cut: Cut, end: usize) -> Pretty<'a> {
        let part = self.phrase(end);
        if cut == Cut::Bar {
            self.indent(2, part)
        } else {
            part
        }
    }

    fn cut_at(&self, index: usize) -> Option<Cut> {
        Some(match self.kind_at(index) {
            T::And => Cut::And,
            T::Semi => Cut::Semi,
            T::Equal | T::ColonEqual => Cut::Equal,
            T::SumOp if self.text_at(index) == "+=" => Cut::Equal,
            T::Colon if !self.is_label_colon(index) => Cut::Colon,
            T::Bar => Cut::Bar,
            T::Arrow => Cut::Arrow,
            T::Comma => Cut::Comma,
            T::Star => Cut::Star,
            _ => return None,
        })
    }

    /// What follows `=` or `:`.
    fn definition(&mut self, end: usize) -> Pretty<'a> {
        let is_record = self.peek() == T::LBrace && self.kind_at(self.at - 1) == T::Equal;
        if is_record || self.peek() == T::Private || self.holds_module(end) {
            return self.gap(Gap::Space) + self.phrase(end);
        }
        let is_variant = self
            .outermost(end)
            .any(|index| self.kind_at(index) == T::Bar)
            && self.landmarks.is_variant(
                self.token_at(self.at + usize::from(self.peek() == T::Bar))
                    .start,
            );
        let body = match is_variant {
            true => self.gap(Gap::Line) + self.first_bar(true) + self.cut_phrase(end),
            false => self.gap(Gap::Line) + self.phrase(end),
        };
        self.indent(2, body).group()
    }

    /// The `|` before a first case, whether or not the source has one. It shows only if it is
    /// `wanted` and the group is broken.
    pub fn first_bar(&mut self, wanted: bool) -> Pretty<'a> {
        let bar = if wanted {
            self.if_broken("| ")
        } else {
            self.nil()
        };
        if self.peek() == T::Bar {
            self.drop_token() + bar + self.gap(Gap::None)
        } else {
            bar
        }
    }

    /// Tokens and brackets with no separator between them.
    fn words(&mut self, end: usize) -> Pretty<'a> {
        let is_module = self.holds_module(end);
        let mut doc = self.word();
        while self.at < end {
            doc += match self.is_spaced() {
                false => self.gap(Gap::None) + self.word(),
                true if is_module || self.peek().is_operator() => {
                    self.gap(Gap::Space) + self.word()
                }
                true => {
                    let word = self.gap(Gap::Line) + self.word();
                    self.indent(2, word).group()
                }
            };
        }
        doc
    }

    /// One token, or a bracket with all that is in it.
    fn word(&mut self) -> Pretty<'a> {
        let close = self.skip(self.at) - 1;
        if close == self.at {
            return self.token();
        }
        let open = self.peek();
        let is_declaration =
            open == T::LBrace && matches!(self.kind_at(self.at - 1), T::Equal | T::Private);
        if let T::Struct | T::Sig = open {
            return self.module_body();
        } else if is_declaration {
            let opener = self.token();
            let fields = self.gap(Gap::Line) + self.cut_phrase(close);
            return (opener + self.indent(2, fields) + self.after(Gap::Line)).group();
        }
        let is_spaced_name = close == self.at + 2 && self.is_spaced_operator(self.at + 1);
        let is_tight =
            close == self.at + 1 || (matches!(open, T::LParen | T::LBracket) && !is_spaced_name);
        let gap = if is_tight { Gap::None } else { Gap::Space };
        let width = if self.holds_module(close + 1) {
            0
        } else {
            self.text_at(self.at).len() + usize::from(!is_tight)
        };
        let opener = self.token();
        let inside = if self.at < close {
            self.gap(gap) + self.phrase(close)
        } else {
            self.nil()
        };
        opener + self.indent(width as isize, inside) + self.after(gap)
    }

    /// Whether this token, alone in its brackets, is an operator with a space on each side. One
    /// with a star needs them, or it would open a comment. Any other keeps them if it has them,
    /// since `rml doc` shows a declaration as it is written.
    fn is_spaced_operator(&self, index: usize) -> bool {
        let kind = self.kind_at(index);
        (kind.is_operator() || kind == T::ColonColon)
            && (self.text_at(index).contains('*') || !self.touches_previous(index))
    }

    /// Whether a space goes before the next token.
    fn is_spaced(&self) -> bool {
        let at = self.at;
        match (self.kind_at(at - 1), self.peek()) {
            (_, T::Comma | T::Semi | T::Dot) => false,
            (T::Open, T::PrefixOp) => false,
            (T::PrefixOp, _) => self.kind_at(at.saturating_sub(2)) == T::Open,
            (T::Dot, _) if T::RESERVED_WORDS.contains(&self.text_at(at)) => false,
            (T::Dot, _) => self.landmarks.follows_quantifier(self.token_at(at).start),
            (T::Tilde | T::Question | T::Quote, _) => false,
            (T::Minus | T::Plus | T::SumOp, _) => !self.touches_previous(at),
            (T::Uident, T::LParen) => self.kind_at(self.skip(at)) != T::Dot,
            (T::Colon, _) => !self.is_label_colon(at - 1),
            (_, T::Colon) => !self.is_label_colon(at),
            _ => true,
        }
    }

    fn is_label_colon(&self, index: usize) -> bool {
        let is_marked = index > 1 && matches!(self.kind_at(index - 2), T::Tilde | T::Question);
        (is_marked && self.touches_previous(index) && self.kind_at(index - 1) != T::LParen)
            || self.landmarks.is_type_label(self.token_at(index - 1).end)
    }

    /// Whether a `struct` or a `sig` starts before `end`.
    fn holds_module(&self, end: usize) -> bool {
        self.landmarks
            .has_module_between(self.token_at(self.at).start, self.token_at(end - 1).end)
    }

    /// The indices from here to `end`, without those inside brackets.
    pub fn outermost(&self, end: usize) -> impl Iterator<Item = usize> {
        let next = move |&index: &usize| Some(self.skip(index)).filter(|&next| next < end);
        std::iter::successors(Some(self.at), next)
    }
}
