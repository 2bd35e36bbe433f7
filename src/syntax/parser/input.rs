//! The stream of tokens that the grammar reads, and the combinators that it adds to nom's.

use std::cell::{Cell, OnceCell, RefCell};
use std::iter::{Copied, Enumerate};
use std::slice::Iter;

use nom::combinator::opt;
use nom::sequence::preceded;
use nom::{IResult, Needed, Parser};

use super::slips;
use crate::source::{Code, Diagnostic, FileId, Sources, Span};
use crate::syntax::ast::Name;
use crate::syntax::{Dialect, MAX_NESTING, Token, TokenKind as T, tokenize};

pub type Parse<'a, Tree> = IResult<TokenStream<'a>, Tree, ()>;

/// After this many errors the parser stays stuck.
const MAX_ERRORS: usize = 100;

/// What all positions in one file share.
pub struct ParseContext<'a> {
    pub text: &'a str,
    pub file: FileId,
    pub dialect: Dialect,
    pub is_library: bool,
    pub tokens: Vec<Token>,
    pub trivia: Vec<Token>,
    /// For each token that opens a bracket, the index of the one that closes it.
    pub closers: OnceCell<Vec<Option<u32>>>,
    /// Where the last doc comment that found its owner ends.
    pub docs_taken: Cell<u32>,
    /// The index of the first token of the innermost item.
    pub item_start: Cell<usize>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    /// The index of the token at which the last error was found.
    last_error: Cell<Option<usize>>,
    stuck: Cell<bool>,
    /// The level of the rule in progress.
    depth: Cell<u32>,
    /// The lowest level that the tree of the rule in progress reaches.
    reach: Cell<u32>,
}

impl<'a> ParseContext<'a> {
    pub fn new(sources: &'a Sources, file: FileId, dialect: Dialect) -> ParseContext<'a> {
        let text = sources.text(file);
        let lexed = tokenize(text, file, dialect);
        ParseContext {
            text,
            file,
            dialect,
            is_library: sources.is_library(file),
            tokens: lexed.tokens,
            trivia: lexed.trivia,
            closers: OnceCell::new(),
            docs_taken: Cell::new(0),
            item_start: Cell::new(0),
            diagnostics: RefCell::new(lexed.diagnostics),
            last_error: Cell::new(None),
            stuck: Cell::new(false),
            depth: Cell::new(0),
            reach: Cell::new(0),
        }
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        let mut diagnostics = self.diagnostics.into_inner();
        diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        diagnostics.dedup_by_key(|diagnostic| diagnostic.span());
        diagnostics
    }
}

/// A position among the tokens.
#[derive(Clone, Copy)]
pub struct TokenStream<'a> {
    pub cx: &'a ParseContext<'a>,
    at: u32,
    /// The index of the `Eof` token, unless nom has cut the input shorter.
    end: u32,
}

impl<'a> TokenStream<'a> {
    pub fn new(cx: &'a ParseContext<'a>) -> TokenStream<'a> {
        TokenStream {
            cx,
            at: 0,
            end: cx.tokens.len() as u32 - 1,
        }
    }

    /// The kind of the next token: `Eof` while the parser is stuck.
    #[inline]
    pub fn peek(self) -> T {
        if self.cx.stuck.get() {
            T::Eof
        } else {
            self.token().kind
        }
    }

    /// The kind of the token `count` places after the next.
    pub fn peek_at(self, count: usize) -> T {
        self.moved_to(self.index() + count).peek()
    }

    /// The next token, even while the parser is stuck.
    #[inline]
    pub fn token(self) -> Token {
        self.cx.tokens[self.at as usize]
    }

    pub fn index(self) -> usize {
        self.at as usize
    }

    pub fn moved_to(self, index: usize) -> TokenStream<'a> {
        TokenStream {
            at: (index as u32).min(self.end),
            ..self
        }
    }

    #[inline]
    pub fn next(self) -> TokenStream<'a> {
        TokenStream {
            at: (self.at + 1).min(self.end),
            ..self
        }
    }

    pub fn previous(self) -> TokenStream<'a> {
        TokenStream {
            at: self.at.saturating_sub(1),
            ..self
        }
    }

    /// Takes the next token if it is a `kind`, and says whether it was.
    pub fn eat(self, kind: T) -> (TokenStream<'a>, bool) {
        if self.peek() == kind {
            (self.next(), true)
        } else {
            (self, false)
        }
    }

    /// Takes the next token, which must be a `kind`.
    pub fn expect(self, kind: T) -> TokenStream<'a> {
        let (rest, found) = self.eat(kind);
        if !found && !self.is_stuck() {
            self.expected(&format!("`{}`", kind.spelling().unwrap_or_default()));
        }
        rest
    }

    pub fn text(self) -> &'a str {
        self.token().text(self.cx.text)
    }

    pub fn span(self) -> Span {
        let Token { start, end, .. } = self.token();
        Span::new(self.cx.file, start, end)
    }

    /// The next token as a name.
    pub fn name(self) -> Name {
        Name::new(self.text(), self.span())
    }

    /// The span of the tokens from here up to `rest`; an empty one if there are none.
    pub fn span_to(self, rest: TokenStream<'a>) -> Span {
        if rest.at > self.at {
            Span::new(
                self.cx.file,
                self.token().start,
                rest.previous().token().end,
            )
        } else {
            self.previous().span().at_end()
        }
    }

    /// Whether the next token is a `kind` with no space before it.
    pub fn touches(self, kind: T) -> bool {
        self.peek() == kind && self.previous().token().end == self.token().start
    }

    pub fn is_rml(self) -> bool {
        self.cx.dialect == Dialect::Rml
    }

    pub fn is_stuck(self) -> bool {
        self.cx.stuck.get()
    }

    fn error_count(self) -> usize {
        self.cx.diagnostics.borrow().len()
    }

    /// Records an error that the parser can read past, unless an earlier one may be its cause.
    pub fn report(self, error: Diagnostic) {
        if self.is_stuck() {
            return;
        }
        let earlier = self.cx.last_error.replace(Some(self.index()));
        let is_knock_on = earlier.is_some_and(|earlier| self.may_follow_from(earlier));
        if !is_knock_on && self.token().kind != T::Error {
            self.report_independent(error);
        }
    }

    /// Records an error that no other can have caused.
    pub fn report_independent(self, error: Diagnostic) {
        if self.error_count() < MAX_ERRORS {
            self.cx.diagnostics.borrow_mut().push(error);
        }
    }

    /// Records an error, and gets stuck.
    pub fn fail(self, error: Diagnostic) {
        self.report(error);
        self.get_stuck();
    }

    pub fn get_stuck(self) {
        self.cx.stuck.set(true);
    }

    /// Fails because the next token is not `what`.
    pub fn expected(self, what: &str) {
        if !self.is_stuck() {
            self.fail(slips::unexpected(self, what));
        }
    }

    /// Goes on from here after being stuck, unless there have been too many errors.
    pub fn resume(self) -> TokenStream<'a> {
        self.cx.stuck.set(self.error_count() >= MAX_ERRORS);
        self
    }

    /// Counts a node that is put above the tree read so far, as in `a + b + c`.
    pub fn wrap(self) -> Result<(), nom::Err<()>> {
        self.cx.reach.set(self.cx.reach.get() + 1);
        self.check_level(self.cx.reach.get())
    }

    fn check_level(self, level: u32) -> Result<(), nom::Err<()>> {
        if level <= MAX_NESTING {
            return Ok(());
        }
        let message = format!("this code nests more than {MAX_NESTING} levels deep");
        let error = Diagnostic::error(Code::TOO_DEEP, message)
            .primary(self.span(), "the limit is passed here")
            .help("give some of the parts their own top-level definitions");
        self.cx.diagnostics.borrow_mut().push(error);
        Err(nom::Err::Failure(()))
    }
}

/// Runs `rule` one level deeper. Every cycle of the grammar passes through here.
#[inline]
pub fn nested<'a, Tree>(
    i: TokenStream<'a>,
    rule: impl FnOnce(TokenStream<'a>) -> Parse<'a, Tree>,
) -> Parse<'a, Tree> {
    let depth = i.cx.depth.get();
    i.check_level(depth + 1)?;
    i.cx.depth.set(depth + 1);
    let result = chain(i, rule);
    i.cx.depth.set(depth);
    result
}

/// Runs `rule`, whose calls of [`Input::wrap`] deepen its own tree and not its siblings'.
#[inline]
pub fn chain<'a, Tree>(
    i: TokenStream<'a>,
    rule: impl FnOnce(TokenStream<'a>) -> Parse<'a, Tree>,
) -> Parse<'a, Tree> {
    let siblings = i.cx.reach.replace(i.cx.depth.get());
    let result = rule(i);
    i.cx.reach.set(i.cx.reach.get().max(siblings));
    result
}

/// One token of this kind.
pub fn token<'a>(kind: T) -> impl Fn(TokenStream<'a>) -> Parse<'a, ()> {
    move |i| {
        if i.peek() == kind {
            Ok((i.next(), ()))
        } else {
            Err(nom::Err::Error(()))
        }
    }
}

/// `[kind rule]`
pub fn after<'a, Tree>(
    i: TokenStream<'a>,
    kind: T,
    rule: fn(TokenStream<'a>) -> Parse<'a, Tree>,
) -> Parse<'a, Option<Tree>> {
    opt(preceded(token(kind), rule)).parse(i)
}

/// `rule`, if the next token passes `starts` and the rule takes it.
pub fn when<'a, Tree>(
    starts: fn(T) -> bool,
    rule: fn(TokenStream<'a>) -> Parse<'a, Tree>,
) -> impl Fn(TokenStream<'a>) -> Parse<'a, Tree> {
    move |i| match starts(i.peek()).then(|| rule(i)).transpose()? {
        Some((rest, tree)) if rest.at > i.at => Ok((rest, tree)),
        _ => Err(nom::Err::Error(())),
    }
}

/// `rule; rule; … [;]` up to a closing bracket.
pub fn elements<'a, Tree>(
    mut i: TokenStream<'a>,
    rule: fn(TokenStream<'a>) -> Parse<'a, Tree>,
) -> Parse<'a, Vec<Tree>> {
    let (mut trees, mut more) = (Vec::new(), true);
    while more && !i.peek().is_closer() && i.peek() != T::Eof {
        let (rest, tree) = rule(i)?;
        trees.push(tree);
        (i, more) = rest.eat(T::Semi);
    }
    Ok((i, trees))
}

impl<'a> TokenStream<'a> {
    fn remaining(self) -> &'a [Token] {
        &self.cx.tokens[self.at as usize..self.end as usize]
    }
}

impl<'a> nom::Input for TokenStream<'a> {
    type Item = Token;
    type Iter = Copied<Iter<'a, Token>>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        (self.end - self.at) as usize
    }

    fn take(&self, count: usize) -> Self {
        TokenStream {
            end: self.take_from(count).at,
            ..*self
        }
    }

    fn take_from(&self, count: usize) -> Self {
        self.moved_to(self.index() + count)
    }

    fn take_split(&self, count: usize) -> (Self, Self) {
        (self.take_from(count), self.take(count))
    }

    fn position<P: Fn(Token) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.remaining().iter().copied()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.input_len() {
            Ok(count)
        } else {
            Err(Needed::new(count - self.input_len()))
        }
    }
}
