//! The source formatter.
//!
//! It changes only the white space between tokens, and the optional `|` before a first case. The
//! tree tells it where to break and indent, but what it prints are the file's own tokens and
//! comments, each once and in order. The result is parsed again before it is handed out.

mod blocks;
mod expr;
mod items;
mod phrase;
mod printer;

use pretty::Arena;

use self::items::Items;
use self::printer::SourcePrinter;
use crate::source::{Code, Diagnostic, FileId, Sources, Span};
use crate::syntax::{self, Dialect, Token, TokenKind};

/// A comment that moves to the end of a line stops counting towards its width, so a layout can
/// need a further pass to settle.
const MAX_PASSES: usize = 4;

/// The file's text in the standard layout, or its syntax errors.
pub fn format_source(
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
    is_interface: bool,
) -> Result<String, Vec<Diagnostic>> {
    let (mut text, meaning) = pass(sources, file, dialect, is_interface)?;
    if text == sources.text(file) {
        return Ok(text);
    }
    for _ in 1..MAX_PASSES {
        // As a library file it may hold whatever the original was allowed to.
        let mut scratch = Sources::new();
        let copy = scratch.add_library("", text);
        match pass(&scratch, copy, dialect, is_interface) {
            Ok((again, same)) if same == meaning => text = again,
            _ => return Err(vec![cannot_format(file)]),
        }
        if text == scratch.text(copy) {
            break;
        }
    }
    Ok(text)
}

/// What formatting must not change.
#[derive(PartialEq)]
struct Invariants {
    tree: String,
    comments: Vec<String>,
}

/// The new text, and the meaning of the old.
fn pass(
    sources: &Sources,
    file: FileId,
    dialect: Dialect,
    is_interface: bool,
) -> Result<(String, Invariants), Vec<Diagnostic>> {
    let (structure, signature);
    let (items, tree) = if is_interface {
        signature = without_errors(syntax::parse_interface(sources, file, dialect))?;
        (
            Items::Signature(&signature),
            syntax::dump_signature(&signature),
        )
    } else {
        structure = without_errors(syntax::parse_implementation(sources, file, dialect))?;
        (
            Items::Structure(&structure),
            syntax::dump_structure(&structure),
        )
    };
    let text = sources.text(file);
    let lexed = syntax::tokenize(text, file, dialect);
    let comment = |token: &Token| match token.kind {
        TokenKind::LineDirective => token.text(text).trim_end().to_owned(),
        _ => token.text(text).to_owned(),
    };
    let comments = lexed.trivia.iter().map(comment).collect();
    let arena = Arena::new();
    let formatted = SourcePrinter::new(&arena, text, &lexed, items).file(items);
    Ok((formatted, Invariants { tree, comments }))
}

fn without_errors<Tree>(parsed: syntax::Parsed<Tree>) -> Result<Tree, Vec<Diagnostic>> {
    if parsed.diagnostics.is_empty() {
        Ok(parsed.tree)
    } else {
        Err(parsed.diagnostics)
    }
}

fn cannot_format(file: FileId) -> Diagnostic {
    Diagnostic::error(
        Code::CANNOT_FORMAT,
        "this file cannot be formatted without changing it",
    )
    .primary(Span::new(file, 0, 0), "")
    .note("its new layout would pass the limit on file size, or the formatter has a bug")
}
