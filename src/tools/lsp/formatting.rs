//! `rml fmt` as edits of the lines that change, so that the editor's cursor and marks stay put.

use std::time::Duration;

use gen_lsp_types::{DocumentFormattingParams, TextEdit};
use similar::{DiffTag, TextDiff};

use super::workspace::Workspace;
use super::{Answer, files, position};
use crate::format::format_source;
use crate::source::{Sources, Span};
use crate::syntax::{Dialect, is_interface_path};

/// After this, the search for the fewest edits settles for more.
const DIFF_TIME: Duration = Duration::from_millis(500);

/// Gives nothing for a text that does not parse, whose errors the editor already shows.
pub fn format(
    workspace: &mut Workspace,
    params: DocumentFormattingParams,
) -> Answer<Option<Vec<TextEdit>>> {
    let path = files::path_of(&params.text_document.uri);
    let (name, mut sources) = (path.to_string_lossy(), Sources::new());
    let file = sources.add(&*name, workspace.text(&path)?);
    let formatted = format_source(
        &sources,
        file,
        Dialect::of_path(&name),
        is_interface_path(&name),
    );
    let Ok(formatted) = formatted else {
        return Ok(None);
    };
    let has_crlf = workspace
        .documents
        .get(&path)
        .is_some_and(|open| open.has_crlf);
    let (old, starts) = (sources.text(file), sources.file(file).line_starts());
    let start_of = |line: usize| starts.get(line).copied().unwrap_or(old.len() as u32);
    let lines: Vec<&str> = formatted.split_inclusive('\n').collect();
    let diff = TextDiff::configure()
        .timeout(DIFF_TIME)
        .diff_lines(old, formatted.as_str());
    let changed = diff.ops().iter().filter(|op| op.tag() != DiffTag::Equal);
    let edits = changed.map(|op| {
        let (replaced, text) = (op.old_range(), lines[op.new_range()].concat());
        let span = Span::new(file, start_of(replaced.start), start_of(replaced.end));
        let text = if has_crlf {
            text.replace('\n', "\r\n")
        } else {
            text
        };
        TextEdit::new(position::range(&sources, span), text)
    });
    Ok(Some(edits.collect()))
}
