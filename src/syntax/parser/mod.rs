//! The grammar, as nom parsers over tokens.
//!
//! The parser looks a few tokens ahead and does not backtrack. nom's `Error` means only "this does
//! not start here", and its `Failure` that the nesting limit is passed. A mistake in the text is
//! neither: it is recorded, and the parser becomes *stuck*. A stuck parser sees the end of the
//! file, so each rule in progress finishes silently with the tree it has, until one of them finds
//! a safe place to go on from (see `recovery`).

mod atom;
mod binding;
mod comments;
mod control;
mod declaration;
mod expr;
mod input;
mod item;
mod module;
mod name;
mod pattern;
mod reactive;
mod recovery;
mod slips;
mod types;

use nom::Parser;
use nom::combinator::{cond, opt};

use self::input::{Parse, ParseContext, TokenStream, token};
use super::ast::{Doc, Expr, ExprKind, Name, SigItems, Structure};
use super::{Dialect, TokenKind as T, tokenize};
use crate::source::{Diagnostic, FileId, Sources, Span};

#[derive(Clone, Debug)]
pub struct Parsed<Tree> {
    pub tree: Tree,
    /// The doc comment that opens the file and belongs to no item.
    pub doc: Doc,
    /// In the order of the text. All are errors.
    pub diagnostics: Vec<Diagnostic>,
}

/// What the REPL reads up to a `;;`.
#[derive(Clone, Debug, PartialEq)]
pub enum Phrase {
    Items(Structure),
    /// `#name [argument]`
    Directive {
        name: Name,
        argument: Option<Expr>,
    },
}

/// Parses a `.rml` or `.ml` file.
pub fn parse_implementation(
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
) -> Parsed<Structure> {
    let context = ParseContext::new(sources, file, dialect);
    parse(
        context,
        |i| item::structure(i, item::ItemsEnd::File),
        Vec::new(),
    )
}

/// Parses a `.rmli` or `.mli` file.
pub fn parse_interface(sources: &Sources, file: FileId, dialect: Dialect) -> Parsed<SigItems> {
    let context = ParseContext::new(sources, file, dialect);
    parse(
        context,
        |i| item::signature(i, item::ItemsEnd::File),
        Vec::new(),
    )
}

/// Parses a file that holds one expression.
pub fn parse_expression(sources: &Sources, file: FileId, dialect: Dialect) -> Parsed<Expr> {
    let missing = Expr {
        kind: ExprKind::Error,
        span: Span::new(file, 0, 0),
    };
    parse(
        ParseContext::new(sources, file, dialect),
        expr::block,
        missing,
    )
}

/// Parses REPL input. The last `;;` may be left out.
pub fn parse_phrases(sources: &Sources, file: FileId) -> Parsed<Vec<Phrase>> {
    parse(
        ParseContext::new(sources, file, Dialect::Rml),
        phrases,
        Vec::new(),
    )
}

/// Whether REPL input can be handed to [`parse_phrases`]: it is empty or ends with a `;;` that is
/// outside every string, comment and module. Complete input may still be wrong.
pub fn is_complete_phrase(text: &str) -> bool {
    let lexed = tokenize(text, FileId::default(), Dialect::Rml);
    let count = |kinds: &[T]| {
        lexed
            .tokens
            .iter()
            .filter(|t| kinds.contains(&t.kind))
            .count()
    };
    let in_module = count(&[T::Struct, T::Sig]) > 0
        && count(&[T::Struct, T::Sig, T::Begin, T::Loop]) > count(&[T::End]);
    match lexed.tokens.iter().rev().nth(1) {
        Some(last) => last.kind == T::SemiSemi && !in_module,
        None => true,
    }
}

fn phrases(mut i: TokenStream<'_>) -> Parse<'_, Vec<Phrase>> {
    let mut phrases = Vec::new();
    while i.peek() != T::Eof {
        let phrase;
        (i, phrase) = match i.peek() {
            T::Hash => directive(i)?,
            _ => item::structure(i, item::ItemsEnd::Phrase).map(|(i, s)| (i, Phrase::Items(s)))?,
        };
        if !matches!(&phrase, Phrase::Items(items) if items.is_empty()) {
            phrases.push(phrase);
        }
        if i.peek() != T::Eof {
            i = i.expect(T::SemiSemi);
        }
    }
    Ok((i, phrases))
}

/// `#run p`, `#step 3`, `#quit`
fn directive(i: TokenStream<'_>) -> Parse<'_, Phrase> {
    let (i, _) = opt(token(T::Hash)).parse(i)?;
    let (i, name) = match i.peek() {
        kind if kind.is_keyword() => (i.next(), i.name()),
        _ => name::word(i, "the name of a directive"),
    };
    let (i, argument) = cond(!matches!(i.peek(), T::SemiSemi | T::Eof), expr::block).parse(i)?;
    Ok((i, Phrase::Directive { name, argument }))
}

fn parse<Tree>(
    context: ParseContext<'_>,
    rule: impl for<'a> Fn(TokenStream<'a>) -> Parse<'a, Tree>,
    missing: Tree,
) -> Parsed<Tree> {
    let start = TokenStream::new(&context);
    let doc = comments::file_doc(start);
    let tree = match rule(start) {
        Ok((rest, tree)) => {
            if rest.peek() != T::Eof {
                rest.expected("the end of the text");
            }
            tree
        }
        Err(_) => missing,
    };
    Parsed {
        tree,
        doc,
        diagnostics: context.into_diagnostics(),
    }
}
