//! Improves the checker's errors with what only the driver knows.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::finder::{Finder, file_stem};
use super::{Module, library};
use crate::source::suggest::nearest;
use crate::source::{Code, Diagnostic, FileId, Label, Sources, Span, WithSlashes};

/// The module's syntax errors, and its type errors outside the definitions that have one of those:
/// what the parser made of such a definition is only a guess.
pub fn independent_errors(module: &Module) -> Vec<Diagnostic> {
    let (implementation, interface) = (module.implementation.iter(), module.interface.iter());
    let syntax = implementation.clone().map(|file| &file.parsed.diagnostics);
    let syntax = syntax.chain(interface.clone().map(|file| &file.parsed.diagnostics));
    let mut found: Vec<Diagnostic> = syntax.flatten().cloned().collect();
    let items = implementation
        .flat_map(|file| &file.parsed.tree)
        .map(|item| item.span);
    let items = items.chain(
        interface
            .flat_map(|file| &file.parsed.tree)
            .map(|item| item.span),
    );
    let position = |span: Span| (span.file, span.start);
    let mut starts: Vec<(FileId, u32)> = items.map(position).collect();
    starts.sort_unstable();
    let item_of = |found: &Diagnostic| {
        let place = position(found.span()?);
        Some((place.0, starts.partition_point(|start| *start <= place)))
    };
    let mut broken: Vec<_> = found
        .iter()
        .filter(|found| found.is_error())
        .filter_map(item_of)
        .collect();
    broken.sort_unstable();
    let is_sound = |found: &&Diagnostic| {
        item_of(found).is_none_or(|item| broken.binary_search(&item).is_err())
    };
    found.extend(module.unit.diagnostics.iter().filter(is_sound).cloned());
    found
}

/// An argument too many that starts a line at the margin was meant as a statement of its own.
pub fn explain_run_on_lines(found: &mut [Diagnostic], sources: &Sources) {
    let is_at_margin = |label: &&Label| {
        let before = sources
            .text(label.span.file)
            .get(..label.span.start as usize);
        before.is_some_and(|text| text.ends_with('\n'))
    };
    for error in found {
        let argument = if error.code == Code::NOT_A_FUNCTION {
            error.secondary.first()
        } else {
            error.primary.as_ref().filter(|_| error.code == Code::ARITY)
        };
        if argument.filter(is_at_margin).is_some() {
            let help =
                "this line continues the one before; to start a statement, write `let () = …`";
            error.help = vec![help.to_string()];
        }
    }
}

/// Tells each error about an unknown module where its file was looked for.
pub fn explain_unknown_modules(found: &mut [Diagnostic], sources: &Sources, finder: &Finder) {
    let mut advice = FxHashMap::default();
    for error in found
        .iter_mut()
        .filter(|found| found.code == Code::UNKNOWN_NAME)
    {
        let name = error.span().map_or("", |span| sources.snippet(span));
        if error.message == format!("unknown module `{name}`") {
            let (note, help) = advice.entry(name).or_insert_with(|| advise(name, finder));
            error.notes.push(note.clone());
            if error.help.is_empty() {
                error.help.extend(help.clone());
            }
        }
    }
}

/// A note, and perhaps a line of help.
fn advise(module: &str, finder: &Finder) -> (String, Option<String>) {
    if library::is_internal(module) && finder.library().find(module).is_some() {
        return ("only the library may use this module".to_string(), None);
    }
    let folders = || finder.folders.iter().chain(&finder.tests);
    let show = |folder: &Path| match folder.with_slashes() {
        name if name.is_empty() => "the current folder".to_string(),
        name => format!("`{name}`"),
    };
    let searched: Vec<String> = folders()
        .filter(|_| !finder.is_homeless)
        .map(|folder| show(folder))
        .collect();
    if searched.is_empty() {
        return ("the library has no such module".to_string(), None);
    }
    let stem = file_stem(module);
    let note = format!(
        "the library has no such module, and there is no `{stem}.rml` or `{stem}.ml` in {}",
        searched.join(" or ")
    );
    let known: Vec<String> = folders()
        .flat_map(|folder| finder.modules_in(folder))
        .chain(finder.library().modules())
        .collect();
    let others = known
        .iter()
        .map(String::as_str)
        .filter(|other| *other != module);
    let help = match nearest(module, others) {
        Some(other) => format!("did you mean `{other}`?"),
        None => "add its folder with `-I DIR`, or to `sources` in rml.toml".to_string(),
    };
    (note, Some(help))
}
