//! The documents that the editor has open, and the project of each.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use gen_lsp_types::{
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, Location, Range,
    TextDocumentPositionParams, Uri, VersionedTextDocumentIdentifier,
};
use serde::Deserialize;
use serde_json::Value;

use super::analysis::{Analysis, StableSpan};
use super::buffers::Buffers;
use super::{Answer, files, position};
use crate::host::disk::{Disk, read_text};
use crate::project::{Project, Refusal};
use crate::source::{FileId, Span, WithSlashes};

#[derive(Default)]
pub struct Workspace {
    pub abilities: Abilities,
    /// By [`files::real`] path.
    pub documents: BTreeMap<PathBuf, Document>,
    /// The analysis of each open document, until a file that it read changes.
    analyses: BTreeMap<PathBuf, Rc<Analysis>>,
}

#[derive(Clone)]
pub struct Document {
    pub uri: Uri,
    pub version: i32,
    /// See [`position::normalise`].
    pub text: String,
    pub has_crlf: bool,
}

/// The parameters of `didChange`. The protocol's own type would take a change with a malformed
/// range for the whole of the new text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DocumentChanges {
    text_document: VersionedTextDocumentIdentifier,
    content_changes: Vec<TextChange>,
}

#[derive(Deserialize)]
struct TextChange {
    range: Option<Range>,
    text: String,
}

/// The optional parts of the protocol that the editor supports.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub hovers_in_markdown: bool,
    pub nests_symbols: bool,
    pub prepares_renames: bool,
    pub watches_files: bool,
}

/// Texts that stand in for files, over those of the editor.
pub type Drafts = BTreeMap<PathBuf, String>;

impl Abilities {
    /// Reads only what matters, so that an oddity elsewhere in the capabilities does no harm.
    pub fn of(capabilities: &Value) -> Abilities {
        let has = |pointer| capabilities.pointer(pointer) == Some(&Value::Bool(true));
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Abilities {
            hovers_in_markdown: formats.is_some_and(|all| all.iter().any(|f| f == "markdown")),
            nests_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
        }
    }
}

impl Workspace {
    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let item = params.text_document;
        let document = Document {
            version: item.version,
            text: position::normalise(&item.text),
            has_crlf: item.text.contains("\r\n"),
            uri: item.uri,
        };
        self.documents
            .insert(files::path_of(&document.uri), document);
        self.forget_analyses();
    }

    pub fn change(&mut self, params: DocumentChanges) {
        let path = files::path_of(&params.text_document.text_document_identifier.uri);
        let Some(document) = self.documents.get_mut(&path) else {
            return;
        };
        document.version = params.text_document.version;
        for change in params.content_changes {
            let text = position::normalise(&change.text);
            if let Some(range) = change.range {
                let [start, end] = [range.start, range.end]
                    .map(|end| position::offset(&document.text, end) as usize);
                document.text.replace_range(start..end.max(start), &text);
            } else {
                (document.text, document.has_crlf) = (text, change.text.contains("\r\n"));
            }
        }
        self.analyses
            .retain(|own, analysis| *own != path && analysis.file(&path).is_none());
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        self.documents
            .remove(&files::path_of(&params.text_document.uri));
        self.forget_analyses();
    }

    pub fn forget_analyses(&mut self) {
        self.analyses.clear();
    }

    /// The editor's text of a file, or else that on disk.
    pub fn text(&self, path: &Path) -> Answer<String> {
        match self.documents.get(path) {
            Some(document) => Ok(document.text.clone()),
            None => read_text(path).map_err(|_| format!("cannot read `{}`", path.with_slashes())),
        }
    }

    /// The project of a file, reading unsaved texts. If its manifest is refused, the file's own
    /// folder is the project.
    pub fn project(&self, path: &Path, drafts: &Drafts) -> (Project, Option<Refusal>) {
        // The manifest counts as it was saved.
        let located = path
            .is_absolute()
            .then(|| Project::of_file(Arc::new(Disk), path));
        let (mut project, refusal) = match located {
            Some(Ok(project)) => (project, None),
            refused => (
                Project::new(Arc::new(Disk), Some(path.into()), None),
                refused.and_then(Result::err),
            ),
        };
        let unsaved = self.documents.iter().map(|(path, open)| (path, &open.text));
        let texts = unsaved
            .chain(drafts)
            .map(|(path, text)| (path.clone(), text.clone()));
        project.finder.files = Arc::new(Buffers {
            texts: texts.collect(),
        });
        project.finder.is_homeless = !path.is_absolute();
        (project, refusal)
    }

    /// The analysis of a file and of all that it uses.
    pub fn analysis(&mut self, path: &Path) -> Rc<Analysis> {
        if let Some(analysis) = self.analyses.get(path) {
            return analysis.clone();
        }
        let analysis = Rc::new(self.analyse(path, &Drafts::new()));
        if self.documents.contains_key(path) {
            self.analyses.insert(path.into(), analysis.clone());
        }
        analysis
    }

    pub fn analyse(&self, path: &Path, drafts: &Drafts) -> Analysis {
        let (project, refusal) = self.project(path, drafts);
        let mut analysis = Analysis::new(&project, &[path.to_path_buf()]);
        analysis.manifest_errors = refusal;
        analysis
    }

    /// The analysis of a document, and a position in it as an empty span.
    pub fn cursor(&mut self, at: &TextDocumentPositionParams) -> Answer<(Rc<Analysis>, Span)> {
        let (analysis, file) = self.document(&at.text_document.uri)?;
        let offset = position::offset(analysis.sources().text(file), at.position);
        Ok((analysis, Span::new(file, offset, offset)))
    }

    pub fn document(&mut self, uri: &Uri) -> Answer<(Rc<Analysis>, FileId)> {
        let path = files::path_of(uri);
        let analysis = self.analysis(&path);
        let file = analysis.file(&path);
        let file = file.ok_or_else(|| format!("cannot read `{}`", path.with_slashes()))?;
        Ok((analysis, file))
    }

    /// The URI of a file, spelt as the editor spells it if it is open.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        match self.documents.get(path) {
            Some(document) => Some(document.uri.clone()),
            None => files::uri_of(path),
        }
    }

    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let StableSpan {
            path, is_library, ..
        } = analysis.place(span);
        let uri = match is_library {
            true => self.uri(&files::library_copy(path.file_name()?.to_str()?)?),
            false => self.uri(&path),
        };
        let range = position::range(analysis.sources(), span);
        Some(Location::new(uri?, range))
    }
}
