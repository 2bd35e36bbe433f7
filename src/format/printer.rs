//! A cursor over the tokens of a file, which turns them and the gaps between them into documents.
//!
//! Each gap is printed once, with its comments, by whoever knows what should separate the two
//! tokens. A comment that ended a line still does.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::items::{Items, Landmarks};
use crate::syntax::{Lexed, Token, TokenKind as T};

pub type Pretty<'a> = DocBuilder<'a, Arena<'a>>;

const WIDTH: usize = 80;

/// Below this many levels nothing is indented further, which keeps the output linear in the input.
const MAX_INDENTED_DEPTH: usize = 100;

/// What separates two tokens when there is no comment between them.
#[derive(Clone, Copy, PartialEq)]
pub enum Gap {
    None,
    Space,
    /// Nothing, or a new line if the group is broken.
    Soft,
    /// A space, or a new line if the group is broken.
    Line,
    /// A new line, and an empty one if the source has any.
    Hard,
}

pub struct SourcePrinter<'a> {
    arena: &'a Arena<'a>,
    pub landmarks: Landmarks<'a>,
    /// The index of the next token.
    pub at: usize,
    pub depth: usize,
    text: &'a str,
    tokens: &'a [Token],
    /// The comments not yet printed.
    trivia: &'a [Token],
    /// For a token that opens a bracket, the index of its closer; for the others, their own.
    partners: Vec<usize>,
    is_gap_printed: bool,
}

impl<'a> SourcePrinter<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, lexed: &'a Lexed, items: Items<'a>) -> Self {
        let tokens = &lexed.tokens[..];
        let (mut partners, mut open) = (Vec::from_iter(0..tokens.len()), Vec::new());
        for (index, token) in tokens.iter().enumerate() {
            if token.kind.closer().is_some() {
                open.push(index);
            } else if let Some(opener) = open.pop_if(|_| token.kind.is_closer()) {
                partners[opener] = index;
            }
        }
        let (landmarks, trivia) = (Landmarks::of(items), &lexed.trivia[..]);
        SourcePrinter {
            arena,
            landmarks,
            at: 0,
            depth: 0,
            text,
            tokens,
            trivia,
            partners,
            is_gap_printed: false,
        }
    }

    /// The text of the whole file.
    pub fn file(mut self, items: Items<'a>) -> String {
        let doc = self.gap(Gap::None) + self.items(items) + self.gap(Gap::Hard);
        let mut out = TrimmedOutput(String::with_capacity(self.text.len()));
        let Ok(()) = doc.render_raw(WIDTH, &mut out) else {
            unreachable!("no document is `fail`")
        };
        let text = out.0.trim_end();
        if text.is_empty() {
            String::new()
        } else {
            format!("{text}\n")
        }
    }

    pub fn token_at(&self, index: usize) -> Token {
        self.tokens[index.min(self.tokens.len() - 1)]
    }

    pub fn kind_at(&self, index: usize) -> T {
        self.token_at(index).kind
    }

    pub fn text_at(&self, index: usize) -> &'a str {
        self.token_at(index).text(self.text)
    }

    pub fn peek(&self) -> T {
        self.kind_at(self.at)
    }

    /// The index of the first token that starts at `offset` or later.
    pub fn index_of(&self, offset: u32) -> usize {
        self.tokens.partition_point(|token| token.start < offset)
    }

    /// The index after this token, or after the whole bracket that it opens.
    pub fn skip(&self, index: usize) -> usize {
        self.partners[index] + 1
    }

    /// Whether the source has nothing between this token and the one before.
    pub fn touches_previous(&self, index: usize) -> bool {
        index > 0 && self.token_at(index - 1).end == self.token_at(index).start
    }

    pub fn nil(&self) -> Pretty<'a> {
        self.arena.nil()
    }

    /// `text`, only if the group is broken.
    pub fn if_broken(&self, text: &'static str) -> Pretty<'a> {
        self.arena.text(text).flat_alt(self.nil())
    }

    pub fn indent(&self, columns: isize, doc: Pretty<'a>) -> Pretty<'a> {
        if self.depth > MAX_INDENTED_DEPTH {
            doc
        } else {
            doc.nest(columns)
        }
    }

    /// The next token.
    pub fn token(&mut self) -> Pretty<'a> {
        let text = self.text_at(self.at);
        self.drop_token() + self.arena.text(text)
    }

    /// Passes the next token, and prints only the comments before it.
    pub fn drop_token(&mut self) -> Pretty<'a> {
        let gap = self.gap(Gap::None);
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        self.is_gap_printed = false;
        gap
    }

    /// `gap`, then the next token.
    pub fn after(&mut self, gap: Gap) -> Pretty<'a> {
        self.gap(gap) + self.token()
    }

    /// The next token after `gap`, if it is a `kind`.
    pub fn optional(&mut self, gap: Gap, kind: T) -> Pretty<'a> {
        if self.peek() == kind {
            self.after(gap)
        } else {
            self.nil()
        }
    }

    /// What comes between the last token and the next.
    pub fn gap(&mut self, gap: Gap) -> Pretty<'a> {
        if std::mem::replace(&mut self.is_gap_printed, true) {
            return self.nil();
        }
        let start = if self.at == 0 {
            0
        } else {
            self.token_at(self.at - 1).end
        };
        let end = if self.peek() == T::Eof {
            self.text.len() as u32
        } else {
            self.token_at(self.at).start
        };
        let comments;
        (comments, self.trivia) = self
            .trivia
            .split_at(self.trivia.iter().take_while(|c| c.start < end).count());
        let Some(first) = comments.first() else {
            let gap = if gap == Gap::None && self.would_fuse() {
                Gap::Space
            } else {
                gap
            };
            return self.separator(gap, self.line_ends(start, end));
        };
        if self.line_ends(first.end, end) > 0 || self.peek() == T::Eof {
            return self.comment_lines(comments, start, end);
        }
        let inline = self
            .arena
            .intersperse(comments.iter().map(|c| c.text(self.text)), " ");
        let separator = self.separator(gap, self.line_ends(start, first.start));
        if first.kind == T::Attribute && self.at > 0 {
            let lead = if first.start == start {
                Gap::None
            } else {
                Gap::Space
            };
            self.separator(lead, 0) + inline + separator
        } else if self.peek().is_closer() || matches!(self.peek(), T::Semi | T::SemiSemi | T::Comma)
        {
            self.arena.space() + inline + separator
        } else {
            separator + inline + self.arena.space()
        }
    }

    /// Comments with a line end among or after them: they keep the lines that they have.
    fn comment_lines(&self, comments: &[Token], start: u32, end: u32) -> Pretty<'a> {
        let (mut doc, mut previous) = (self.nil(), start);
        for comment in comments {
            let text = self.arena.text(comment.text(self.text));
            doc += match self.line_ends(previous, comment.start) {
                _ if self.at == 0 && previous == 0 => text,
                // The width of a comment at the end of a line is no reason to break the code.
                0 => self.weightless(self.arena.space()) + self.weightless(text),
                count => self.indent(
                    self.offset_of(*comment, end),
                    self.separator(Gap::Hard, count) + text,
                ),
            };
            previous = comment.end;
        }
        match self.line_ends(previous, end) {
            0 => doc + self.arena.space(),
            count => doc + self.separator(Gap::Hard, count),
        }
    }

    /// How much further than the token at `next` a comment on its own line is indented. That of a
    /// doc comment says whether it describes what precedes it.
    fn offset_of(&self, comment: Token, next: u32) -> isize {
        let column = |offset: u32| {
            self.text[..offset as usize]
                .bytes()
                .rev()
                .take_while(|&b| b == b' ')
                .count() as isize
        };
        let least = if self.peek().is_closer() || self.peek() == T::Until {
            2
        } else {
            0
        };
        let is_doc = comment.text(self.text).starts_with("(** ");
        if is_doc
            && self.text[..next as usize]
                .trim_end_matches(' ')
                .ends_with('\n')
        {
            (column(comment.start) - column(next)).clamp(least, 6)
        } else {
            least
        }
    }

    fn weightless(&self, text: Pretty<'a>) -> Pretty<'a> {
        let inner = match &*text.1 {
            pretty::Doc::RenderLen(_, inner) => *inner,
            _ => text.into_doc(),
        };
        DocBuilder(self.arena, pretty::Doc::RenderLen(0, inner).into())
    }

    fn separator(&self, gap: Gap, line_ends: usize) -> Pretty<'a> {
        match gap {
            Gap::None => self.nil(),
            Gap::Space => self.arena.space(),
            Gap::Soft => self.arena.line_(),
            Gap::Line => self.arena.line(),
            Gap::Hard if line_ends > 1 => self.arena.hardline() + self.arena.hardline(),
            Gap::Hard => self.arena.hardline(),
        }
    }

    fn line_ends(&self, start: u32, end: u32) -> usize {
        self.text[start as usize..end as usize]
            .bytes()
            .filter(|&byte| byte == b'\n')
            .count()
    }

    /// Whether the last token and the next would read as something else with nothing between them.
    fn would_fuse(&self) -> bool {
        if self.at == 0 || self.touches_previous(self.at) {
            return false;
        }
        let is_symbol = |c: char| "!$%&*+-./:<=>?@^|~".contains(c);
        let (left, right) = (self.text_at(self.at - 1), self.text_at(self.at));
        match (self.kind_at(self.at - 1), self.peek()) {
            (T::Colon | T::Bar, _) | (_, T::Colon) => false,
            (T::Semi | T::SemiSemi, T::Semi | T::SemiSemi) | (T::Int | T::Float, T::Dot) => true,
            (T::Begin, T::End) => true,
            (T::Quote, _) => right.as_bytes().get(1) == Some(&b'\''),
            _ => left.ends_with(is_symbol) && right.starts_with(is_symbol),
        }
    }
}

/// Drops the indentation of empty lines and of line directives.
struct TrimmedOutput(String);

impl pretty::Render for TrimmedOutput {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        if text == "\n" || text.starts_with('#') {
            self.0.truncate(self.0.trim_end_matches(' ').len());
        }
        self.0.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl pretty::RenderAnnotated<'_, ()> for TrimmedOutput {
    fn push_annotation(&mut self, (): &()) -> Result<(), ()> {
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        Ok(())
    }
}
