//! Cuts text into tokens.
//!
//! Every character that is not white space lands in a token, in the trivia or in a diagnostic.

mod characters;
pub(super) mod literal;
mod scan;

use super::{Dialect, MAX_FILE_SIZE, Token, TokenKind};
use crate::source::{Code, Diagnostic, FileId, Span};

/// After this many, a file is probably not a program, and the lexer gives up.
const MAX_ERRORS: usize = 50;

#[derive(Clone, Debug, Default)]
pub struct Lexed {
    /// What the parser reads. The last one is `Eof`.
    pub tokens: Vec<Token>,
    /// Comments, `[@…]` attributes and line directives, in order.
    pub trivia: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
}

pub fn tokenize(text: &str, file: FileId, dialect: Dialect) -> Lexed {
    let mut lexer = Lexer {
        text,
        file,
        dialect,
        at: 0,
        comments_see_quoted: true,
        out: Lexed::default(),
    };
    if text.len() > MAX_FILE_SIZE {
        let message = format!(
            "this file is larger than the limit of {} MiB",
            MAX_FILE_SIZE >> 20
        );
        let error =
            Diagnostic::error(Code::TOO_LARGE, message).help("split it into several modules");
        lexer.report(error, 0, 0, "");
    } else {
        lexer.out.tokens.reserve(text.len() / 4);
        lexer.run();
    }
    let end = lexer.out.tokens.last().map_or(0, |last| last.end);
    lexer.out.tokens.push(Token {
        kind: TokenKind::Eof,
        start: end,
        end,
    });
    lexer.out
}

struct Lexer<'a> {
    text: &'a str,
    file: FileId,
    dialect: Dialect,
    at: usize,
    comments_see_quoted: bool,
    out: Lexed,
}

impl<'a> Lexer<'a> {
    fn run(&mut self) {
        while let Some(mut token) = self.next() {
            if token.kind == TokenKind::LBracket && self.rest().starts_with('@') {
                token = self.attribute(token);
            }
            if token.kind.is_trivia() {
                self.out.trivia.push(token);
            } else {
                self.out.tokens.push(token);
            }
        }
    }

    fn next(&mut self) -> Option<Token> {
        loop {
            let bytes = self.text.as_bytes();
            while let Some(b' ' | b'\t' | b'\n' | b'\r' | b'\x0c') = bytes.get(self.at) {
                self.at += 1;
            }
            let (start, first) = (self.at, self.rest().chars().next()?);
            let kind = if self.out.diagnostics.len() >= MAX_ERRORS {
                self.at = self.text.len();
                Some(TokenKind::Error)
            } else {
                self.token(first)
            };
            if let Some(kind) = kind {
                return Some(Token {
                    kind,
                    start: start as u32,
                    end: self.at as u32,
                });
            }
        }
    }

    /// Reads what starts with `first`; gives nothing for a character that is best ignored.
    fn token(&mut self, first: char) -> Option<TokenKind> {
        let rest = self.rest();
        Some(match first {
            _ if scan::is_small(first) || scan::is_capital(first) => self.word(first),
            '0'..='9' => self.number(),
            '"' => self.string(),
            '\'' => match scan::character(rest) {
                Ok((after, _)) => self.take_until(after, TokenKind::Char),
                Err(_) => self.take_until(&rest[1..], TokenKind::Quote),
            },
            '(' if rest.starts_with("(*") => self.comment(),
            '{' if scan::quoted_string_opener(rest).is_ok() => self.quoted_string(),
            '#' if self.at_line_directive() => {
                self.at += rest.find('\n').unwrap_or(rest.len());
                TokenKind::LineDirective
            }
            _ => match scan::symbol(rest, self.dialect) {
                Some((length, kind)) => self.take_until(&rest[length..], kind),
                None => return self.foreign_character(first),
            },
        })
    }

    fn word(&mut self, first: char) -> TokenKind {
        let start = self.at;
        let (after, word) = scan::word(self.rest());
        self.at += word.len();
        if scan::is_capital(first) {
            return TokenKind::Uident;
        }
        let kind = TokenKind::of_word(word, self.dialect);
        match kind {
            TokenKind::Let | TokenKind::And => match scan::binding_operator(after) {
                Ok((after, _)) if kind == TokenKind::Let => {
                    self.take_until(after, TokenKind::LetOp)
                }
                Ok((after, _)) => self.take_until(after, TokenKind::AndOp),
                Err(_) => kind,
            },
            _ if kind.is_reactive_word() && self.only_a_name_fits(start) => TokenKind::Lident,
            _ => kind,
        }
    }

    /// A reactive word is a plain name in `~default`, `?default`, `'one`, `M.run` and `r.last`.
    fn only_a_name_fits(&self, start: usize) -> bool {
        use TokenKind::*;
        self.out.tokens.last().is_some_and(|last| {
            matches!(last.kind, Tilde | Question | Quote | Dot) && last.end as usize == start
        })
    }

    fn number(&mut self) -> TokenKind {
        let start = self.at;
        let (after, kind) =
            scan::number(self.rest()).unwrap_or((&self.rest()[1..], TokenKind::Int));
        self.take_until(after, kind);
        let (_, suffix) = scan::word(after);
        if kind == TokenKind::Int && matches!(suffix, "l" | "L" | "n") {
            self.at += 1;
        } else if !suffix.is_empty()
            && TokenKind::of_word(suffix, self.dialect) == TokenKind::Lident
        {
            self.at += suffix.len();
            let message = format!("`{}` is not a number", &self.text[start..self.at]);
            self.report(
                Diagnostic::error(Code::BAD_LITERAL, message),
                start,
                self.at,
                "",
            );
            return TokenKind::Error;
        }
        kind
    }

    fn string(&mut self) -> TokenKind {
        match scan::string(self.rest()) {
            Some(after) => self.take_until(after, TokenKind::String),
            None => {
                let mut error = Diagnostic::error(Code::UNCLOSED, "this string is never closed");
                let spans_lines = |token: &&Token| {
                    token.kind == TokenKind::String && token.text(self.text).contains('\n')
                };
                if let Some(suspect) = self.out.tokens.iter().find(spans_lines) {
                    let quote = Span::new(self.file, suspect.start, suspect.start + 1);
                    error = error.secondary(quote, "this string goes on past the end of its line");
                }
                self.unterminated(error.help("end it with `\"`"), 1)
            }
        }
    }

    fn quoted_string(&mut self) -> TokenKind {
        match scan::quoted_string(self.rest()) {
            Some(after) => self.take_until(after, TokenKind::String),
            None => self.unterminated(
                Diagnostic::error(Code::UNCLOSED, "this string is never closed"),
                1,
            ),
        }
    }

    fn comment(&mut self) -> TokenKind {
        let error = || Diagnostic::error(Code::UNCLOSED, "this comment is never closed");
        let error = match scan::comment(self.rest(), &mut self.comments_see_quoted) {
            Ok(after) => return self.take_until(after, TokenKind::Comment),
            Err(_) if self.rest().starts_with("(*)") => {
                error().help("`(*)` starts a comment; write `( * )` for the operator")
            }
            Err(scan::OpenComment::InString(rest)) => {
                let quote = (self.text.len() - rest.len()) as u32;
                error()
                    .secondary(
                        Span::new(self.file, quote, quote + 1),
                        "this string is never closed",
                    )
                    .note("a `\"` starts a string even in a comment")
            }
            Err(scan::OpenComment::Plain) => {
                error().help("comments nest, so each `(*` needs its own `*)`")
            }
        };
        self.unterminated(error, 2)
    }

    /// Widens the `[` of an attribute to the whole attribute.
    fn attribute(&mut self, open: Token) -> Token {
        let level = self.rest().bytes().take_while(|&byte| byte == b'@').count();
        self.at += level;
        let mut kind = match level {
            1 => TokenKind::Attribute,
            2 => TokenKind::ItemAttribute,
            _ => TokenKind::FloatingAttribute,
        };
        let mut depth = 1;
        while depth > 0 {
            match self.next().map(|token| token.kind) {
                Some(TokenKind::LBracket) => depth += 1,
                Some(TokenKind::RBracket) => depth -= 1,
                Some(_) => {}
                None => {
                    self.at = open.start as usize;
                    let error = Diagnostic::error(Code::UNCLOSED, "this attribute is never closed");
                    kind = self.unterminated(error.help("end it with `]`"), 1 + level);
                    break;
                }
            }
        }
        Token {
            kind,
            start: open.start,
            end: self.at as u32,
        }
    }

    fn at_line_directive(&self) -> bool {
        match self
            .at
            .checked_sub(1)
            .map(|before| self.text.as_bytes()[before])
        {
            None if self.rest().starts_with("#!") => true,
            None | Some(b'\n') => scan::line_number(self.rest()).is_ok(),
            Some(_) => false,
        }
    }

    /// Reports the opener here, of `width` bytes, and gives up the rest of the file.
    fn unterminated(&mut self, error: Diagnostic, width: usize) -> TokenKind {
        self.report(error, self.at, self.at + width, "it starts here");
        self.take_until("", TokenKind::Error)
    }

    fn report(&mut self, error: Diagnostic, start: usize, end: usize, label: &str) {
        let span = Span::new(self.file, start as u32, end as u32);
        self.out.diagnostics.push(error.primary(span, label));
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Moves on to `after`, a suffix of the text.
    fn take_until(&mut self, after: &str, kind: TokenKind) -> TokenKind {
        self.at = self.text.len() - after.len();
        kind
    }
}
