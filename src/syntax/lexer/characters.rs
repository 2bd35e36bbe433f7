//! Characters that have no place in code, most of them put there by a word processor.

use super::Lexer;
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind;

impl Lexer<'_> {
    /// Reports `found`, then reads on as if it were the character that was meant.
    pub(super) fn foreign_character(&mut self, found: char) -> Option<TokenKind> {
        let start = self.at;
        self.at += found.len_utf8();
        let code = format!("U+{:04X}", u32::from(found));
        let (name, help) = describe(found);
        let message = match name {
            Some(name) => format!("{name} ({code}) cannot appear in code"),
            None if found.is_control() => format!("the character {code} cannot appear in code"),
            None => format!("the character `{found}` ({code}) cannot appear in code"),
        };
        let error = Diagnostic::error(Code::BAD_CHARACTER, message).help(help);
        self.report(error, start, self.at, "");
        match found {
            _ if is_blank(found) => None,
            '“' | '”' | '„' | '«' => Some(self.skip_past(&['”', '“', '»', '"'])),
            '‘' | '’' => Some(self.skip_past(&['’', '\''])),
            _ => {
                let after = self
                    .rest()
                    .trim_start_matches(|next: char| !next.is_ascii());
                Some(self.take_until(after, TokenKind::Error))
            }
        }
    }

    /// Skips a quotation that ends on this line, so that its other quote is not reported too.
    fn skip_past(&mut self, quotes: &[char]) -> TokenKind {
        let line = self.rest().lines().next().unwrap_or_default();
        if let Some((_, after)) = line.split_once(quotes) {
            self.at += line.len() - after.len();
        }
        TokenKind::Error
    }
}

fn is_blank(found: char) -> bool {
    found.is_whitespace() || matches!(found, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// The name of a character, if it has a useful one, and what to write instead.
fn describe(found: char) -> (Option<&'static str>, &'static str) {
    match found {
        '\u{a0}' | '\u{202f}' => (Some("a no-break space"), "replace it with a plain space"),
        '\u{feff}' => (Some("a byte-order mark"), "delete it"),
        _ if found.is_whitespace() => (Some("a special space"), "replace it with a plain space"),
        _ if is_blank(found) => (Some("an invisible character"), "delete it"),
        '“' | '”' | '„' => (Some("a curly quote"), "write the straight quote `\"`"),
        '«' | '»' => (Some("an angle quote"), "write the straight quote `\"`"),
        '‘' | '’' => (Some("a curly quote"), "write the straight quote `'`"),
        '–' | '—' | '−' => (Some("a long dash"), "write `-`"),
        '→' => (None, "write `->`"),
        '←' => (None, "write `<-`"),
        '∥' | '‖' => (None, "write `||`"),
        '∧' => (None, "write `/\\`"),
        '∨' => (None, "write `\\/`"),
        '≤' => (None, "write `<=`"),
        '≥' => (None, "write `>=`"),
        '≠' => (None, "write `<>`"),
        '×' | '∗' => (None, "write `*`"),
        _ => (None, "it may appear only in a string or a comment"),
    }
}
