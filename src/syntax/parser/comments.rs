//! Attaches doc comments and attributes to what they describe.
//!
//! A doc comment belongs to the declaration just before or just after it, with no empty line
//! between them, and to one declaration only.

use super::input::TokenStream;
use super::recovery::indentation;
use crate::source::Span;
use crate::syntax::ast::{Attribute, Doc, Name};
use crate::syntax::{Token, TokenKind as T, tokenize};

/// The first doc comment of the file, if it does not describe the first item.
pub fn file_doc(i: TokenStream<'_>) -> Doc {
    let mut docs = docs_before(i);
    let first = docs.next()?;
    let stands_apart = docs.next().is_some() || !is_close(i, first.end, i.token().start);
    (stands_apart || i.peek() == T::Eof).then(|| take(i, first))?
}

/// The doc comment that ends just before the next token.
pub fn doc_before(i: TokenStream<'_>) -> Doc {
    let doc = docs_before(i).next_back()?;
    is_close(i, doc.end, i.token().start).then(|| take(i, doc))?
}

/// The doc comment just after the item that ends before `i`. One that also touches the next item
/// goes to this one in a signature, where comments usually follow, and to the next elsewhere.
pub fn doc_after_item(i: TokenStream<'_>, in_signature: bool) -> Doc {
    let mut docs = docs_before(i);
    let doc = docs
        .next()
        .filter(|doc| is_close(i, i.previous().token().end, doc.start))?;
    let touches_next = docs.next().is_none()
        && (i.token().kind.starts_item() || i.token().kind == T::And)
        && is_close(i, doc.end, i.token().start);
    let on_own_line = indentation(i.cx.text, doc.start).is_some();
    (in_signature || !on_own_line || !touches_next).then(|| take(i, doc))?
}

/// The doc comment of the constructor or field from `start` to `i`, written after it: on the same
/// line, or indented under it.
pub fn doc_after_member(start: TokenStream<'_>, i: TokenStream<'_>) -> Doc {
    let doc = docs_before(i).next()?;
    let belongs = match (start.indentation(), indentation(i.cx.text, doc.start)) {
        (Some(member), Some(comment)) => comment > member,
        (_, comment) => comment.is_none(),
    };
    belongs.then(|| take(i, doc))?
}

/// The `[@…]` attributes before the next token, as in `let[@inline] f`.
pub fn attributes_before(i: TokenStream<'_>) -> Vec<Attribute> {
    let written = trivia_before(i)
        .iter()
        .filter(|token| token.kind == T::Attribute);
    written.map(|&token| attribute(i, token)).collect()
}

/// Adds any `[@@…]` attributes here to `attributes`.
pub fn item_attributes<'a>(
    mut i: TokenStream<'a>,
    attributes: &mut Vec<Attribute>,
) -> TokenStream<'a> {
    while i.peek() == T::ItemAttribute {
        attributes.push(attribute(i, i.token()));
        i = i.next();
    }
    i
}

/// Reads the inside of an attribute token.
pub fn attribute(i: TokenStream<'_>, token: Token) -> Attribute {
    let inside = token
        .text(i.cx.text)
        .trim_start_matches(['[', '@'])
        .trim_start();
    let base = token.end - inside.len() as u32;
    let span = |start: u32, end: u32| Span::new(i.cx.file, base + start, base + end);
    let in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '\'');
    let length = inside.find(|c| !in_name(c)).unwrap_or(inside.len()) as u32;
    let arguments = (tokenize(inside, i.cx.file, i.cx.dialect).tokens.into_iter())
        .filter(|word| word.start >= length)
        .filter(|word| matches!(word.kind, T::Lident | T::Uident | T::String))
        .map(|word| {
            Name::new(
                word.text(inside).trim_matches('"'),
                span(word.start, word.end),
            )
        });
    Attribute {
        name: Name::new(&inside[..length as usize], span(0, length)),
        arguments: arguments.collect(),
        span: Span::new(i.cx.file, token.start, token.end),
    }
}

fn trivia_before<'a>(i: TokenStream<'a>) -> &'a [Token] {
    let gap_start = if i.index() == 0 {
        0
    } else {
        i.previous().token().end
    };
    let gap_end = if i.token().kind == T::Eof {
        u32::MAX
    } else {
        i.token().start
    };
    if gap_end - gap_start < "[@]".len() as u32 {
        return &[];
    }
    let later = &i.cx.trivia[i.cx.trivia.partition_point(|token| token.start < gap_start)..];
    &later[..later
        .iter()
        .take_while(|token| token.start < gap_end)
        .count()]
}

/// The doc comments before the next token that have no owner yet.
fn docs_before(i: TokenStream<'_>) -> impl DoubleEndedIterator<Item = Token> {
    trivia_before(i).iter().copied().filter(move |token| {
        token.start >= i.cx.docs_taken.get()
            && matches!(token.text(i.cx.text).as_bytes(), [b'(', b'*', b'*', next, ..] if !b"*)".contains(next))
    })
}

/// Whether no empty line lies between two offsets.
fn is_close(i: TokenStream<'_>, from: u32, to: u32) -> bool {
    let between =
        i.cx.text
            .get(from as usize..to as usize)
            .unwrap_or_default();
    let whole_lines = between
        .split_inclusive('\n')
        .skip(1)
        .filter(|line| line.ends_with('\n'));
    whole_lines.map(str::trim).all(|line| !line.is_empty())
}

fn take(i: TokenStream<'_>, doc: Token) -> Doc {
    i.cx.docs_taken.set(doc.end);
    let text = doc.text(i.cx.text);
    Some(text[3..text.len() - 2].trim().into())
}
