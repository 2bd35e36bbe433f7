//! Where a stuck parser goes on from.
//!
//! Brackets and indentation say what the writer meant. The parser resumes only where they leave no
//! doubt: after the bracket that closes the broken part, or on a later line that starts, at the
//! same column, the next statement, case or item. So a second error is a second mistake.

use super::input::TokenStream;
use super::slips;
use crate::syntax::{Token, TokenKind as T};

/// How many tokens a rule inside an item may skip, which keeps recovery linear.
const LONGEST_SKIP: usize = 1000;

/// How many unclosed brackets a closing one may pass over to find its partner.
const MOST_UNCLOSED: usize = 4;

impl<'a> TokenStream<'a> {
    /// The column of the next token, from 0, if it is the first thing on its line.
    pub fn indentation(self) -> Option<usize> {
        indentation(self.cx.text, self.token().start)
    }

    /// The indentation of the line that the next token is on.
    pub fn margin(self) -> usize {
        let line = (0..=self.index()).rev().take(LONGEST_SKIP);
        line.filter_map(|index| self.moved_to(index).indentation())
            .next()
            .unwrap_or(0)
    }

    /// The margin of the innermost item.
    pub fn item_margin(self) -> usize {
        self.moved_to(self.cx.item_start.get()).margin()
    }

    /// Whether an error here may be due to the one at the index `earlier`: both are in one
    /// statement, or this one only says that their item is left unfinished.
    pub fn may_follow_from(self, earlier: usize) -> bool {
        let item_start = self.cx.item_start.get();
        if earlier <= item_start || earlier > self.index() {
            return earlier == self.index();
        }
        let starts_statement = |i: TokenStream<'_>| {
            let follows_end = matches!(i.previous().token().kind, T::Semi | T::In | T::BarBar);
            (follows_end || matches!(i.token().kind, T::Let | T::And | T::Bar | T::BarBar))
                && i.indentation().is_some()
        };
        let ends_item = self.token().kind == T::Eof
            || self
                .indentation()
                .is_some_and(|column| column <= self.item_margin());
        ends_item || !(earlier..self.index()).any(|index| starts_statement(self.moved_to(index)))
    }

    /// Takes the token that closes the one at `open`, or skips to it.
    pub fn close(self, open: TokenStream<'a>) -> TokenStream<'a> {
        let Some(closer) = open.token().kind.closer() else {
            return self;
        };
        if self.peek() == closer {
            return self.next();
        }
        let partner = self.cx.closers.get_or_init(|| closers(self))[open.index()];
        let partner = partner
            .map(|index| index as usize)
            .filter(|&index| index >= self.index());
        if !self.is_stuck() {
            if let Some(error) = slips::wrong_closer(self, open, partner.is_some()) {
                self.report(error);
                return self.next();
            }
            self.fail(slips::unclosed(self, open, partner.is_some()));
        }
        partner.map_or(self, |index| self.moved_to(index + 1).resume())
    }

    /// If the parser is stuck in the construct that starts at `start`, looks for the next line that
    /// is not indented more. Gives it, no longer stuck, if it is level with the construct and `fits`.
    pub fn resume_level_with(
        self,
        start: TokenStream<'a>,
        fits: impl Fn(TokenStream<'a>) -> bool,
    ) -> Option<TokenStream<'a>> {
        if !self.is_stuck() {
            return None;
        }
        let column = start
            .indentation()
            .filter(|&column| column > self.item_margin())?;
        let first = self.index().max(start.index() + 1);
        let (line, found) = (first..self.cx.tokens.len() - 1)
            .take(LONGEST_SKIP)
            .map(|index| self.moved_to(index))
            .find_map(|i| Some((i, i.indentation().filter(|&found| found <= column)?)))?;
        (found == column && fits(line)).then(|| line.resume())
    }

    /// Skips what is left of the broken item at `start`. Stays stuck at the end of the file, or at
    /// `limit`, the `end` of the enclosing module.
    pub fn resume_at_item(self, start: TokenStream<'a>, limit: Option<usize>) -> TokenStream<'a> {
        let margin = start.margin();
        let mut i = self.moved_to(self.index().max(start.index() + 1));
        while i.token().kind != T::Eof && limit.is_none_or(|limit| i.index() < limit) {
            let kind = i.token().kind;
            let is_local = matches!(i.previous().token().kind, T::In | T::Equal | T::Arrow)
                && i.index() != self.index()
                && matches!(kind, T::Let | T::Signal);
            let is_level = i.indentation().is_some_and(|column| column <= margin);
            if kind == T::SemiSemi || (kind.starts_item() && is_level && !is_local) {
                return i.resume();
            }
            i = match kind {
                T::Struct | T::Sig => i.partner().map_or(i, |index| i.moved_to(index)).next(),
                _ => i.next(),
            };
        }
        i
    }

    /// The index of the token that closes the next one.
    pub fn partner(self) -> Option<usize> {
        self.cx.closers.get_or_init(|| closers(self))[self.index()].map(|index| index as usize)
    }
}

/// The column of `offset`, from 0, if only blanks come before it on its line.
pub fn indentation(text: &str, offset: u32) -> Option<usize> {
    let before = &text[..offset as usize];
    let line = before.trim_end_matches([' ', '\t']);
    let advance = |column: usize, blank| {
        if blank == b'\t' {
            column / 8 * 8 + 8
        } else {
            column + 1
        }
    };
    (line.is_empty() || line.ends_with('\n')).then(|| before[line.len()..].bytes().fold(0, advance))
}

/// Pairs the brackets of the whole file. Only those of modules reach across top-level items.
fn closers(i: TokenStream<'_>) -> Vec<Option<u32>> {
    let tokens = &i.cx.tokens;
    let mut closers = vec![None; tokens.len()];
    let mut open: Vec<usize> = Vec::new();
    for (index, &Token { kind, start, .. }) in tokens.iter().enumerate() {
        if kind.closer().is_some() {
            open.push(index);
        } else if kind.is_closer() {
            let mut nearest = open.iter().enumerate().rev().take(MOST_UNCLOSED);
            if let Some((level, &opener)) =
                nearest.find(|(_, at)| tokens[**at].kind.closer() == Some(kind))
            {
                closers[opener] = Some(index as u32);
                open.truncate(level);
            }
        } else if kind.starts_item() && indentation(i.cx.text, start) == Some(0) {
            while open
                .pop_if(|at| !matches!(tokens[*at].kind, T::Struct | T::Sig))
                .is_some()
            {}
        }
    }
    closers
}
