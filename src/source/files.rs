//! The table of loaded files, with line and column lookup.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{MAIN_SEPARATOR, Path};
use std::sync::OnceLock;

use super::{FileId, Span};

/// Every file that a compilation has read. Files are never removed, so a span stays valid.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    /// The path as messages show it.
    pub name: String,
    /// Whether the file is part of the embedded library, which may use `external`.
    pub is_library: bool,
    text: Cow<'static, str>,
    /// Computed on first use: most files never appear in a message.
    line_starts: OnceLock<Vec<u32>>,
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    pub line: usize,
    pub column: usize,
}

/// How a message names a file, which is the same on every system.
pub trait WithSlashes {
    fn with_slashes(&self) -> String;
}

impl WithSlashes for Path {
    fn with_slashes(&self) -> String {
        self.to_string_lossy().replace(MAIN_SEPARATOR, "/")
    }
}

impl Sources {
    pub fn new() -> Sources {
        Sources::default()
    }

    /// Adds a user's file. Bytes from disk go through [`decode`](super::decode) first.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.push(name.into(), Cow::Owned(text.into()), false)
    }

    /// Adds a file of the embedded library.
    pub fn add_library(
        &mut self,
        name: impl Into<String>,
        text: impl Into<Cow<'static, str>>,
    ) -> FileId {
        self.push(name.into(), text.into(), true)
    }

    fn push(&mut self, name: String, text: Cow<'static, str>, is_library: bool) -> FileId {
        let name = Path::new(&name).with_slashes();
        self.files.push(SourceFile {
            name,
            is_library,
            text,
            line_starts: OnceLock::new(),
        });
        FileId(self.files.len() as u32 - 1)
    }

    /// # Panics
    /// If `file` comes from another table.
    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    pub fn get(&self, file: FileId) -> Option<&SourceFile> {
        self.files.get(file.0 as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    pub fn text(&self, file: FileId) -> &str {
        self.file(file).text()
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.file(file).is_library
    }

    /// The text under `span`, or nothing if the span lies outside its file.
    pub fn snippet(&self, span: Span) -> &str {
        let text = self
            .get(span.file)
            .and_then(|file| file.text.get(span.range()));
        text.unwrap_or_default()
    }

    /// Where `span` starts.
    pub fn location(&self, span: Span) -> Location {
        self.file(span.file).location(span.start)
    }

    /// Where `span` starts, as `name:line:column`.
    pub fn describe(&self, span: Span) -> String {
        let Location { line, column } = self.location(span);
        format!("{}:{line}:{column}", self.name(span.file))
    }
}

impl SourceFile {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn location(&self, offset: u32) -> Location {
        let line = self.line_index(offset);
        let start = self.line_starts()[line] as usize;
        let end = self.text.floor_char_boundary(offset as usize);
        Location {
            line: line + 1,
            column: self.text[start..end].chars().count() + 1,
        }
    }

    /// The line, from 0, that holds `offset`.
    pub fn line_index(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, counted from 0, with its line end.
    pub fn line_range(&self, index: usize) -> Option<Range<usize>> {
        let starts = self.line_starts();
        let end = starts
            .get(index + 1)
            .map_or(self.text.len(), |&next| next as usize);
        Some(*starts.get(index)? as usize..end)
    }

    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let later = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(later).collect()
        })
    }
}
