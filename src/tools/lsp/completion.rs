//! The names that can be written at the cursor.
//!
//! The word there is replaced by a mark and the file is checked, so what is offered is exactly
//! what the checker has in scope when it meets the mark.

use std::path::Path;

use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionParams, Documentation};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::workspace::{Drafts, Workspace};
use super::{Answer, files, position};
use crate::project::finder::module_name;
use crate::source::FileId;
use crate::syntax::{Dialect, TokenKind, tokenize};
use crate::tools::doc::{headline, plain};
use crate::types::{Declared, Entry, Namespace, Observations, Type, VisibleNames};

/// Reserved, but of no use in a program.
const UNUSED_WORDS: [&str; 9] = [
    "class",
    "constraint",
    "external",
    "inherit",
    "initializer",
    "method",
    "new",
    "object",
    "virtual",
];

pub fn complete(
    workspace: &mut Workspace,
    params: CompletionParams,
) -> Answer<Vec<CompletionItem>> {
    let at = params.text_document_position_params;
    let path = files::path_of(&at.text_document.uri);
    let (text, dialect) = (
        workspace.text(&path)?,
        Dialect::of_path(&path.to_string_lossy()),
    );
    let cursor = position::offset(&text, at.position) as usize;
    if is_in_literal(&text, cursor as u32, dialect) {
        return Ok(Vec::new());
    }
    let before = text[..cursor].trim_end_matches(is_word_character);
    let after = text[cursor..].trim_start_matches(is_word_character);
    let (prefix, follows_dot) = (&text[before.len()..cursor], before.ends_with('.'));
    let is_small = prefix.starts_with(|c: char| !c.is_uppercase());
    let marks = &Observations::CURSOR[..if is_small && !follows_dot { 1 } else { 2 }];
    let mut analyses = marks.iter().map(|mark| {
        let drafts = Drafts::from([(path.clone(), format!("{before}{mark}{after}"))]);
        workspace.analyse(&path, &drafts)
    });
    let mut items = match analyses.find(|analysis| analysis.sight.is_some()) {
        Some(analysis) => names(&analysis, &path),
        None => Vec::new(),
    };
    // The dot of an operator, as in `x +.`, asks for nothing.
    let is_operator = follows_dot && before[..before.len() - 1].ends_with(['+', '-', '*', '/']);
    if is_operator && prefix.is_empty() {
        items.clear();
    } else if !follows_dot {
        items.extend(keywords(dialect));
    }
    items.retain(|item| could_mean(prefix, &item.label));
    items.sort_by(|a, b| a.sort_text.cmp(&b.sort_text));
    Ok(items)
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

/// Whether the letters typed come in this order in the name. Editors narrow the list further.
fn could_mean(prefix: &str, name: &str) -> bool {
    let mut letters = name.chars();
    let mut typed = prefix.chars();
    typed.all(|typed| letters.any(|letter| letter.eq_ignore_ascii_case(&typed)))
}

/// Whether the cursor is in a comment or a string, or at the end of a number.
fn is_in_literal(text: &str, cursor: u32, dialect: Dialect) -> bool {
    let lexed = tokenize(text, FileId::default(), dialect);
    let mut tokens = lexed.tokens.iter().chain(&lexed.trivia);
    tokens.any(|token| match token.kind {
        TokenKind::Int | TokenKind::Float => token.start < cursor && cursor <= token.end,
        TokenKind::String | TokenKind::Char | TokenKind::Comment => {
            token.start < cursor && cursor < token.end
        }
        _ => false,
    })
}

fn names(analysis: &Analysis, path: &Path) -> Vec<CompletionItem> {
    let Some(sight) = &analysis.sight else {
        return Vec::new();
    };
    let (compilation, here) = (&analysis.compilation, module_name(path));
    let (types, place) = (&compilation.checker.types, [here.as_str().into()]);
    let mut items = Vec::new();
    for declared in sight.visible.iter().filter(|one| fits(sight, one)) {
        let span = declared.span(types);
        let rank = match declared.namespace() {
            Namespace::Value if analysis.locals.contains(&span) => 0,
            Namespace::Module if sight.namespace != Namespace::Module => 4,
            _ if analysis.sources().is_library(span.file) => 3,
            _ => 1,
        };
        let doc = declared.doc(types).as_deref();
        items.push(CompletionItem {
            detail: Some(headline(compilation, declared, &place)),
            documentation: doc.map(|doc| Documentation::String(plain(doc))),
            ..item(declared.name(types), kind(analysis, declared), rank)
        });
    }
    if !sight.is_qualified && sight.namespace != Namespace::Field {
        let finder = &compilation.finder;
        let own = finder.folders.iter().flat_map(|at| finder.modules_in(at));
        let modules = own
            .filter(|name| *name != here)
            .chain(finder.library().modules());
        items.extend(modules.map(|name| item(&name, Kind::Module, 4)));
    }
    let mut seen = FxHashSet::default();
    items.retain(|item| {
        let name = &item.label;
        name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name.chars().all(is_word_character)
            && !Observations::CURSOR.contains(&name.as_str())
            && seen.insert((name.clone(), item.kind == Some(Kind::Module)))
    });
    items
}

/// Whether the name can stand at the cursor, or start a path that can.
fn fits(sight: &VisibleNames, declared: &Declared) -> bool {
    match (sight.namespace, declared.namespace()) {
        (Namespace::Field, Namespace::Module) => sight.is_qualified,
        (Namespace::Value, Namespace::Constructor) | (_, Namespace::Module) => true,
        (wanted, namespace) => wanted == namespace,
    }
}

fn kind(analysis: &Analysis, declared: &Declared) -> Kind {
    match (declared, declared.namespace()) {
        (Declared::Entry(Entry::Value(info)), _)
            if matches!(
                analysis.compilation.checker.types.get(info.ty),
                Type::Arrow(..)
            ) =>
        {
            Kind::Function
        }
        (_, Namespace::Value) => Kind::Variable,
        (_, Namespace::Type) => Kind::Class,
        (_, Namespace::Constructor) => Kind::Constructor,
        (_, Namespace::Field) => Kind::Field,
        (_, Namespace::Module) => Kind::Module,
        (_, Namespace::ModuleType) => Kind::Interface,
    }
}

fn keywords(dialect: Dialect) -> impl Iterator<Item = CompletionItem> {
    let words = TokenKind::RESERVED_WORDS.iter();
    words
        .filter(move |word| TokenKind::of_word(word, dialect) != TokenKind::Lident)
        .filter(|word| !UNUSED_WORDS.contains(word))
        .map(|word| item(word, Kind::Keyword, 2))
}

/// Items of a lower rank are listed first.
fn item(name: &str, kind: Kind, rank: u8) -> CompletionItem {
    CompletionItem {
        label: name.to_string(),
        kind: Some(kind),
        sort_text: Some(format!("{rank}{name}")),
        ..CompletionItem::default()
    }
}
