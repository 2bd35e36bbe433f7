//! Tokens and trees as text, for `rml dump` and for snapshots.
//!
//! The output holds no position, so an edit to one definition changes only that definition's lines.
//! A tree is printed without its comments, doc comments included.

mod expr;
mod item;

use std::fmt::Write;

use super::ast::{SigItems, Structure};
use super::{Dialect, TokenKind, tokenize};
use crate::source::{FileId, Sources};

const WIDTH: usize = 80;

/// Deeper nodes are not indented further, which keeps the output linear in the input.
const MAX_INDENT: usize = 120;

/// One token a line, with its class. An empty line stands for each change of source line.
pub fn dump_tokens(sources: &Sources, file: FileId, dialect: Dialect) -> String {
    let text = sources.text(file);
    let lexed = tokenize(text, file, dialect);
    let mut tokens = [lexed.tokens, lexed.trivia].concat();
    tokens.retain(|token| token.kind != TokenKind::Eof);
    tokens.sort_by_key(|token| token.start);
    let (mut out, mut previous_end) = (String::new(), 0);
    for token in tokens {
        if !out.is_empty() && text[previous_end..token.start as usize].contains('\n') {
            out.push('\n');
        }
        previous_end = token.end as usize;
        let _ = writeln!(
            out,
            "{:<10} {}",
            class(token.kind),
            token.text(text).replace('\n', "\\n")
        );
    }
    out
}

fn class(kind: TokenKind) -> &'static str {
    use TokenKind::*;
    match kind {
        Lident => "name",
        Uident => "Name",
        Int => "int",
        Float => "float",
        Char => "char",
        String => "string",
        Comment | LineDirective => "comment",
        Attribute | ItemAttribute | FloatingAttribute => "attribute",
        Error => "error",
        _ if kind.is_keyword() || kind.is_reactive_word() => "keyword",
        _ if kind.is_operator() => "operator",
        _ => "symbol",
    }
}

/// Each item as an S-expression.
pub fn dump_structure(items: &Structure) -> String {
    render(items.iter().map(item::item))
}

/// Each item as an S-expression.
pub fn dump_signature(items: &SigItems) -> String {
    render(items.iter().map(item::sig_item))
}

fn render(items: impl Iterator<Item = Sexp>) -> String {
    let mut out = String::new();
    for item in items {
        item.write(0, &mut out);
        out.push('\n');
    }
    out
}

/// `head` alone, or `(head children…)`.
struct Sexp {
    head: String,
    children: Vec<Sexp>,
    /// Its length on one line.
    width: usize,
}

fn node(head: impl ToString) -> Sexp {
    let head = head.to_string();
    Sexp {
        width: head.len(),
        head,
        children: Vec::new(),
    }
}

impl Sexp {
    fn child(mut self, child: Sexp) -> Sexp {
        self.width += child.width + if self.children.is_empty() { 3 } else { 1 };
        self.children.push(child);
        self
    }

    fn each<Part>(
        self,
        parts: impl IntoIterator<Item = Part>,
        dump: impl Fn(Part) -> Sexp,
    ) -> Sexp {
        parts.into_iter().map(dump).fold(self, Sexp::child)
    }

    fn flag(self, is_set: bool, name: &str) -> Sexp {
        if is_set { self.child(node(name)) } else { self }
    }

    fn write(&self, indent: usize, out: &mut String) {
        if self.children.is_empty() {
            return out.push_str(&self.head);
        }
        out.push('(');
        out.push_str(&self.head);
        let fits = self.width <= WIDTH.saturating_sub(indent).max(WIDTH / 2);
        let inner = (indent + 2).min(MAX_INDENT);
        let leading_words = self
            .children
            .iter()
            .take(3)
            .take_while(|c| c.children.is_empty())
            .count();
        for (index, child) in self.children.iter().enumerate() {
            if fits || index < leading_words {
                out.push(' ');
            } else {
                out.push('\n');
                out.extend(std::iter::repeat_n(' ', inner));
            }
            child.write(if fits { 0 } else { inner }, out);
        }
        out.push(')');
    }
}
