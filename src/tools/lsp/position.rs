//! Offsets in bytes, and the protocol's positions, whose columns count UTF-16 code units.
//!
//! A position never lies inside a line end, so it means the same once those are all `\n`.

use gen_lsp_types::{Position, Range};

use crate::source::{SourceFile, Sources, Span};

/// An editor's text as the compiler reads it, with everything at the same position.
pub fn normalise(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!(" {rest}"),
        None => text,
    }
}

/// A position past the end of its line, or of the text, stands for that end.
pub fn offset(text: &str, position: Position) -> u32 {
    let lines = text.split_inclusive('\n').take(position.line as usize);
    let start: usize = lines.map(str::len).sum();
    let mut units = 0;
    let is_reached = |c: char| {
        units += c.len_utf16();
        c == '\n' || units > position.character as usize
    };
    let column = text[start..].find(is_reached);
    column.map_or(text.len(), |column| start + column) as u32
}

pub fn range(sources: &Sources, span: Span) -> Range {
    let file = sources.file(span.file);
    Range::new(position(file, span.start), position(file, span.end))
}

fn position(file: &SourceFile, offset: u32) -> Position {
    let offset = file.text().floor_char_boundary(offset as usize);
    let line = file.line_index(offset as u32);
    let before = &file.text()[file.line_starts()[line] as usize..offset];
    Position::new(line as u32, before.encode_utf16().count() as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_units() {
        let text = normalise("é😀x\r\nb\rc");
        let mut sources = Sources::new();
        let file = sources.add("a.rml", text.clone());
        for (at, line, column) in [(0, 0, 0), (2, 0, 1), (6, 0, 3), (8, 1, 0), (11, 2, 1)] {
            let place = Position::new(line, column);
            assert_eq!(position(sources.file(file), at), place);
            assert_eq!(offset(&text, place), at);
        }
        assert_eq!(offset(&text, Position::new(0, 2)), 2);
        assert_eq!(offset(&text, Position::new(0, 99)), 7);
        assert_eq!(offset(&text, Position::new(99, 0)), 11);
    }
}
