//! The errors and warnings of the open documents, and of the modules that they use.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use gen_lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, Range,
};

use super::analysis::Analysis;
use super::server::guard;
use super::workspace::Workspace;
use super::{files, position};
use crate::source::{Diagnostic, Span};

/// An editor slows down with more than this in one file.
const MOST_PER_FILE: usize = 200;

type ByFile = BTreeMap<PathBuf, Vec<gen_lsp_types::Diagnostic>>;

/// Remembers what the editor shows, which stays until it is replaced.
#[derive(Default)]
pub struct Publisher {
    shown: BTreeMap<PathBuf, PublishDiagnosticsParams>,
}

impl Publisher {
    /// What to send: a list for each file whose diagnostics or version have changed.
    pub fn changes(&mut self, workspace: &mut Workspace) -> Vec<PublishDiagnosticsParams> {
        let mut before = std::mem::take(&mut self.shown);
        let mut changes = Vec::new();
        for (path, diagnostics) in collect(workspace) {
            let Some(uri) = workspace.uri(&path) else {
                continue;
            };
            let version = workspace.documents.get(&path).map(|open| open.version);
            let params = PublishDiagnosticsParams::new(uri, version, diagnostics);
            if before.remove(&path).as_ref() != Some(&params) {
                changes.push(params.clone());
            }
            self.shown.insert(path, params);
        }
        let cleared = before.into_values();
        changes.extend(cleared.map(|old| PublishDiagnosticsParams::new(old.uri, None, Vec::new())));
        changes
    }
}

/// An open document has the diagnostics of its own analysis.
fn collect(workspace: &mut Workspace) -> ByFile {
    let mut open: Vec<PathBuf> = workspace.documents.keys().cloned().collect();
    open.retain(|path| !files::is_library_copy(path));
    let mut all = ByFile::new();
    for path in open {
        let found = guard(|| {
            let analysis = workspace.analysis(&path);
            of_analysis(workspace, &analysis, &path)
        });
        let mut found = found.unwrap_or_else(|bug| {
            let error = gen_lsp_types::Diagnostic {
                message: bug.into(),
                ..Default::default()
            };
            ByFile::from([(path.clone(), vec![error])])
        });
        let own = found.remove(&path).unwrap_or_default();
        all.insert(path, own);
        for (other, diagnostics) in found {
            all.entry(other).or_insert(diagnostics);
        }
    }
    all
}

/// What has no place in a user's file goes at the start of `document`.
fn of_analysis(workspace: &Workspace, analysis: &Analysis, document: &Path) -> ByFile {
    let mut found = ByFile::new();
    let sources = analysis.sources();
    let mut diagnostics: Vec<&Diagnostic> = analysis.compilation.diagnostics.iter().collect();
    diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
    for diagnostic in diagnostics {
        let span = diagnostic.span().filter(|s| !sources.is_library(s.file));
        let path = span.map_or(document.into(), |s| analysis.place(s).path.to_path_buf());
        let list = found.entry(path).or_default();
        if list.len() == MOST_PER_FILE {
            continue;
        }
        let related = diagnostic.secondary.iter().filter_map(|label| {
            Some(DiagnosticRelatedInformation {
                location: workspace.location(analysis, label.span)?,
                message: label.message.clone(),
            })
        });
        let range = span.map(|span| position::range(sources, span));
        list.push(gen_lsp_types::Diagnostic {
            related_information: Some(related.collect()),
            ..convert(diagnostic, range.unwrap_or_default())
        });
    }
    if let Some(refusal) = &analysis.manifest_errors {
        for error in &refusal.diagnostics {
            let place = |span: Span| {
                let path = files::real(refusal.sources.name(span.file).as_ref());
                (path, position::range(&refusal.sources, span))
            };
            let (path, range) = error
                .span()
                .map_or((document.into(), Range::default()), place);
            found.entry(path).or_default().push(convert(error, range));
        }
    }
    found
}

fn convert(diagnostic: &Diagnostic, range: Range) -> gen_lsp_types::Diagnostic {
    let label = diagnostic.primary.iter().map(|label| label.message.clone());
    let lines: Vec<String> = [diagnostic.message.clone()]
        .into_iter()
        .chain(label.filter(|label| !label.is_empty()))
        .chain(diagnostic.notes.iter().map(|note| format!("note: {note}")))
        .chain(diagnostic.help.iter().map(|help| format!("help: {help}")))
        .collect();
    gen_lsp_types::Diagnostic {
        severity: Some(match diagnostic.is_error() {
            true => DiagnosticSeverity::Error,
            false => DiagnosticSeverity::Warning,
        }),
        code: Some(gen_lsp_types::Code::String(diagnostic.code.name.into())),
        source: Some("rml".into()),
        range,
        message: lines.join("\n").into(),
        ..Default::default()
    }
}
