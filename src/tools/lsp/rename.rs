//! Renaming, which must not change what the program means.
//!
//! The edits are tried out first. They are refused unless the new name then has exactly the
//! occurrences that the old one had, and the project has no more errors than before.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::rc::Rc;

use gen_lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};

use super::analysis::{Analysis, StableSpan};
use super::puns::{self, Pun};
use super::survey::{Found, Survey, Target};
use super::workspace::{Drafts, Workspace};
use super::{Answer, position};
use crate::source::{Diagnostic, FileId, Sources, Span};
use crate::syntax::{Dialect, TokenKind, tokenize};
use crate::types::{Namespace, Reference};

/// The text for one span: `before`, the new name, and `after`.
struct Edit {
    span: Span,
    before: String,
    after: String,
    is_definition: bool,
}

/// The edits of one file, in order.
struct Change<'a> {
    sources: &'a Sources,
    file: FileId,
    edits: Vec<Edit>,
}

type Changes<'a> = BTreeMap<Rc<Path>, Change<'a>>;

pub fn prepare(workspace: &mut Workspace, at: TextDocumentPositionParams) -> Answer<Range> {
    let (analysis, occurrence) = renameable(workspace, &at)?;
    Ok(position::range(analysis.sources(), occurrence.span))
}

pub fn rename(workspace: &mut Workspace, params: RenameParams) -> Answer<WorkspaceEdit> {
    workspace.forget_analyses();
    let (analysis, occurrence) = renameable(workspace, &params.text_document_position_params)?;
    let new = &params.new_name;
    // A file that holds only the new name matters too: the renamed thing could hide that one.
    let target = Target::new(workspace, &analysis, &occurrence, Some(new));
    if *new == target.name {
        return Ok(WorkspaceEdit::default());
    }
    let survey = Survey::new(workspace, &target, &Drafts::new());
    if survey.declarations.iter().any(|place| place.is_library) {
        return Err(format!(
            "a signature in the library asks for the name `{}`",
            target.name
        ));
    }
    check_nothing_is_unread(&survey, &target.name)?;
    let changes = changes(&survey, &target);
    for change in changes.values() {
        check_spelling(new, target.namespace, change.sources.name(change.file))?;
    }
    try_out(workspace, &survey, &target, &changes, new)?;
    let edits = changes.iter().filter_map(|(path, change)| {
        let edits = change.edits.iter().map(|edit| TextEdit {
            range: position::range(change.sources, edit.span),
            new_text: format!("{}{new}{}", edit.before, edit.after),
        });
        Some((workspace.uri(path)?, edits.collect()))
    });
    Ok(WorkspaceEdit {
        changes: Some(edits.collect()),
        ..WorkspaceEdit::default()
    })
}

fn renameable(
    workspace: &mut Workspace,
    at: &TextDocumentPositionParams,
) -> Answer<(Rc<Analysis>, Reference)> {
    let (analysis, cursor) = workspace.cursor(at)?;
    let found = analysis.occurrence_at(cursor);
    let found = found.ok_or("there is nothing here that can be renamed")?;
    let name = analysis.sources().snippet(found.span);
    if analysis.sources().is_library(found.definition.file) {
        Err(format!("`{name}` belongs to the library"))
    } else if found.definition.start == found.definition.end {
        Err(format!("the module `{name}` is named after its file"))
    } else if word(name, Dialect::Ml).is_none() {
        Err(format!("the operator `{name}` cannot be renamed"))
    } else {
        Ok((analysis, found))
    }
}

/// The kind of name that `text` is, if it is one.
fn word(text: &str, dialect: Dialect) -> Option<TokenKind> {
    let lexed = tokenize(text, FileId::default(), dialect);
    let token = lexed.tokens.first()?;
    let is_name = matches!(token.kind, TokenKind::Lident | TokenKind::Uident);
    (is_name && token.text(text) == text && lexed.diagnostics.is_empty()).then_some(token.kind)
}

fn check_spelling(name: &str, namespace: Namespace, file: &str) -> Answer<()> {
    let (dialect, noun) = (Dialect::of_path(file), namespace.noun());
    match (word(name, dialect), namespace) {
        (None, _) if TokenKind::of_word(name, dialect) != TokenKind::Lident => {
            Err(format!("`{name}` is a keyword"))
        }
        (None, _) => Err(format!("`{name}` is not a valid name")),
        (Some(TokenKind::Lident), Namespace::Constructor | Namespace::Module) => {
            Err(format!("the name of a {noun} starts with a capital"))
        }
        (Some(TokenKind::Uident), Namespace::Value | Namespace::Type | Namespace::Field) => {
            Err(format!("the name of a {noun} starts with a small letter"))
        }
        _ => Ok(()),
    }
}

/// Refuses if a syntax error may have hidden an occurrence from the checker.
fn check_nothing_is_unread(survey: &Survey, name: &str) -> Answer<()> {
    for analysis in &survey.analyses {
        let (sources, modules) = (analysis.sources(), analysis.compilation.modules.iter());
        let errors = modules.flat_map(|module| {
            let own = module.implementation.iter().map(|f| &f.parsed.diagnostics);
            own.chain(module.interface.iter().map(|f| &f.parsed.diagnostics))
        });
        for error in errors.filter_map(|all| all.first()?.span()) {
            let text = sources.text(error.file);
            let dialect = Dialect::of_path(sources.name(error.file));
            let is_known = |span| {
                analysis
                    .occurrences
                    .binary_search_by_key(&span, |o| o.span)
                    .is_ok()
            };
            let mut tokens = tokenize(text, error.file, dialect).tokens.into_iter();
            if tokens
                .any(|t| t.text(text) == name && !is_known(Span::new(error.file, t.start, t.end)))
            {
                let place = sources.describe(error);
                return Err(format!(
                    "the syntax error at {place} may hide a use of `{name}`"
                ));
            }
        }
    }
    Ok(())
}

fn changes<'a>(survey: &'a Survey, target: &Target) -> Changes<'a> {
    let mut by_file: BTreeMap<Rc<Path>, Vec<(&StableSpan, Found)>> = BTreeMap::new();
    for (place, found) in &survey.found {
        by_file
            .entry(place.path.clone())
            .or_default()
            .push((place, *found));
    }
    let change = |all: Vec<(&StableSpan, Found)>| {
        let (analysis, file) = (&survey.analyses[all[0].1.analysis], all[0].1.span.file);
        let sources = analysis.sources();
        let puns = analysis
            .module(file)
            .map(|module| puns::find(module, sources));
        let puns = puns.unwrap_or_default();
        let edits = all.into_iter().map(|(place, found)| {
            let span = Span { file, ..found.span };
            Edit {
                is_definition: *place == target.definition,
                ..edit(
                    sources,
                    span,
                    puns.get(&span),
                    target.namespace,
                    found.is_declaration,
                )
            }
        });
        Change {
            sources,
            file,
            edits: edits.collect(),
        }
    };
    by_file
        .into_iter()
        .map(|(path, all)| (path, change(all)))
        .collect()
}

/// The edit of one word, which spells out its pun if it is one. `is_binder` tells the two names
/// of `let* x in` apart.
fn edit(
    sources: &Sources,
    word: Span,
    pun: Option<&Pun>,
    namespace: Namespace,
    is_binder: bool,
) -> Edit {
    let old = sources.snippet(word);
    let text = |start, end| sources.snippet(Span::new(word.file, start, end));
    let (span, before, after) = match pun {
        None => (word, String::new(), String::new()),
        Some(&Pun::Field { end }) if namespace == Namespace::Field => {
            let after = format!("{} = {old}", text(word.end, end));
            (Span { end, ..word }, String::new(), after)
        }
        Some(&Pun::Field { end }) => {
            let before = format!("{} = ", text(word.start, end));
            (Span { end, ..word }, before, String::new())
        }
        Some(&Pun::Label { start }) => {
            let before = format!("{old}:{}", text(start, word.start));
            (Span { start, ..word }, before, String::new())
        }
        Some(Pun::Binding) if is_binder => (word, String::new(), format!(" = {old}")),
        Some(Pun::Binding) => (word, format!("{old} = "), String::new()),
    };
    Edit {
        span,
        before,
        after,
        is_definition: false,
    }
}

fn try_out(
    workspace: &Workspace,
    before: &Survey,
    target: &Target,
    changes: &Changes,
    new: &str,
) -> Answer<()> {
    let (mut drafts, mut expected, mut target) = (Drafts::new(), BTreeSet::new(), target.clone());
    for (path, change) in changes {
        let old = change.sources.text(change.file);
        let (mut text, mut done) = (String::new(), 0);
        for edit in &change.edits {
            text.extend([&old[done..edit.span.start as usize], &edit.before]);
            let place = StableSpan {
                path: path.clone(),
                is_library: false,
                start: text.len() as u32,
                end: (text.len() + new.len()) as u32,
            };
            if edit.is_definition {
                target.definition = place.clone();
            }
            expected.insert(place);
            text.extend([new, &edit.after]);
            done = edit.span.end as usize;
        }
        drafts.insert(path.to_path_buf(), text + &old[done..]);
    }
    let after = Survey::new(workspace, &target, &drafts);
    if !after.found.keys().eq(&expected) {
        let noun = target.namespace.noun();
        return Err(format!(
            "`{new}` would be confused with another {noun} of that name"
        ));
    }
    let (old_errors, new_errors) = (errors(before), errors(&after));
    let is_new = |error: &&&Diagnostic| old_errors.iter().all(|old| old.message != error.message);
    match new_errors.iter().find(is_new).or(new_errors.last()) {
        Some(error) if new_errors.len() > old_errors.len() => Err(format!(
            "the new name would cause an error: {}",
            error.message
        )),
        _ => Ok(()),
    }
}

fn errors(survey: &Survey) -> Vec<&Diagnostic> {
    let all = survey
        .analyses
        .iter()
        .flat_map(|a| &a.compilation.diagnostics);
    all.filter(|found| found.is_error()).collect()
}
