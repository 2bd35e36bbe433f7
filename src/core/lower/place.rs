//! `__LOC__` and its kin, which stand for the place where they are written.

use super::Lowering;
use crate::core::CoreExpr;
use crate::core::build::{block, int, string};
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum LocationQuery {
    Description,
    File,
    Line,
    Module,
    Position,
    Function,
}

impl LocationQuery {
    pub fn from_name(name: &str) -> Option<LocationQuery> {
        Some(match name {
            "%loc_LOC" => LocationQuery::Description,
            "%loc_FILE" => LocationQuery::File,
            "%loc_LINE" => LocationQuery::Line,
            "%loc_MODULE" => LocationQuery::Module,
            "%loc_POS" => LocationQuery::Position,
            "%loc_FUNCTION" => LocationQuery::Function,
            _ => return None,
        })
    }
}

impl Lowering<'_> {
    /// Both columns count bytes from the start of the first line, as in OCaml.
    pub(super) fn place(&self, place: LocationQuery, span: Span) -> CoreExpr {
        let (file, line, start) = self.position(span);
        let end = start + i64::from(span.end - span.start);
        let prefix = self.namer.prefix();
        match place {
            LocationQuery::Description => string(&format!(
                "File \"{}\", line {line}, characters {start}-{end}",
                file
            )),
            LocationQuery::File => string(file),
            LocationQuery::Line => int(line),
            LocationQuery::Module => string(prefix.split('.').next().unwrap_or_default()),
            LocationQuery::Position => {
                block(0, vec![string(file), int(line), int(start), int(end)], span)
            }
            LocationQuery::Function => string(&format!("{prefix}{}", self.definition)),
        }
    }
}
