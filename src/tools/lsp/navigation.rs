//! Going from a name to its definition, its declaration and its uses.

use gen_lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, Location, ReferenceParams,
    TextDocumentPositionParams,
};

use super::survey::{self, Survey, Target};
use super::workspace::{Drafts, Workspace};
use super::{Answer, position};
use crate::syntax::is_interface_path;

/// Goes to the implementation rather than the interface, except in the library, whose
/// interfaces have the comments.
pub fn definition(
    workspace: &mut Workspace,
    params: TextDocumentPositionParams,
) -> Answer<Option<Location>> {
    go_to(workspace, &params, false)
}

/// Goes to the interface, if that declares the name.
pub fn declaration(
    workspace: &mut Workspace,
    params: TextDocumentPositionParams,
) -> Answer<Option<Location>> {
    go_to(workspace, &params, true)
}

fn go_to(
    workspace: &mut Workspace,
    params: &TextDocumentPositionParams,
    wants_interface: bool,
) -> Answer<Option<Location>> {
    let (analysis, cursor) = workspace.cursor(params)?;
    let Some(occurrence) = analysis.occurrence_at(cursor) else {
        return Ok(None);
    };
    let (sources, mut target) = (analysis.sources(), occurrence.definition);
    if target.start == target.end {
        // The module is a whole file.
        let interface = analysis
            .module(target.file)
            .and_then(|m| m.interface.as_ref());
        let interface = interface.filter(|_| wants_interface || sources.is_library(target.file));
        target.file = interface.map_or(target.file, |interface| interface.file);
    } else if is_interface_path(sources.name(target.file)) != wants_interface {
        let other = analysis.counterparts(&occurrence).next();
        target = other.map_or(target, |other| other.span);
    }
    Ok(workspace.location(&analysis, target))
}

pub fn references(workspace: &mut Workspace, params: ReferenceParams) -> Answer<Vec<Location>> {
    workspace.forget_analyses();
    let (analysis, cursor) = workspace.cursor(&params.text_document_position_params)?;
    let Some(occurrence) = analysis.occurrence_at(cursor) else {
        return Ok(Vec::new());
    };
    let target = Target::new(workspace, &analysis, &occurrence, None);
    let survey = Survey::new(workspace, &target, &Drafts::new());
    let all = survey.found.values();
    let wanted = all.filter(|found| params.context.include_declaration || !found.is_declaration);
    Ok(wanted
        .filter_map(|found| workspace.location(&survey.analyses[found.analysis], found.span))
        .collect())
}

/// The occurrences in the same file of the name under the cursor.
pub fn highlights(
    workspace: &mut Workspace,
    params: DocumentHighlightParams,
) -> Answer<Vec<DocumentHighlight>> {
    let (analysis, cursor) = workspace.cursor(&params.text_document_position_params)?;
    let Some(occurrence) = analysis.occurrence_at(cursor) else {
        return Ok(Vec::new());
    };
    let (namespace, start) = (occurrence.namespace, analysis.place(occurrence.definition));
    let declarations = survey::namesakes(std::slice::from_ref(&analysis), namespace, &start);
    let all = survey::occurrences(&analysis, namespace, &declarations);
    let here = all.filter(|found| found.span.file == cursor.file);
    Ok(here
        .map(|found| DocumentHighlight {
            range: position::range(analysis.sources(), found.span),
            kind: Some(match found.span == found.definition {
                true => DocumentHighlightKind::Write,
                false => DocumentHighlightKind::Read,
            }),
        })
        .collect())
}
