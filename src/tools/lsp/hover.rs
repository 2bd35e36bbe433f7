//! The declaration and comment of the name under the cursor, or else the type of the expression.

use gen_lsp_types::{Contents, Hover, HoverParams, MarkupContent, MarkupKind};

use super::analysis::Analysis;
use super::workspace::Workspace;
use super::{Answer, position};
use crate::project::Module;
use crate::source::Span;
use crate::syntax::ast::Doc;
use crate::tools::doc::{fenced, headline, markdown, module_doc, plain};
use crate::types::typed::{TypedExpr, TypedExprKind};
use crate::types::{Declared, Entry, Reference};

struct Description {
    span: Span,
    code: String,
    doc: Doc,
}

pub fn hover(workspace: &mut Workspace, params: HoverParams) -> Answer<Option<Hover>> {
    let (analysis, cursor) = workspace.cursor(&params.text_document_position_params)?;
    let Some(module) = analysis.module(cursor.file) else {
        return Ok(None);
    };
    let description = match analysis.occurrence_at(cursor) {
        Some(occurrence) => describe_name(&analysis, module, &occurrence),
        None => innermost(module, cursor).map(|expr| Description {
            span: expr.span,
            code: type_of(&analysis, module, expr),
            doc: None,
        }),
    };
    Ok(description.map(|Description { span, code, doc }| {
        let (kind, code, doc) = match workspace.abilities.hovers_in_markdown {
            true => (
                MarkupKind::Markdown,
                fenced(&code),
                doc.as_deref().map(markdown),
            ),
            false => (MarkupKind::PlainText, code, doc.as_deref().map(plain)),
        };
        let value = doc.map_or(code.clone(), |doc| format!("{code}\n\n{doc}"));
        Hover {
            contents: Contents::MarkupContent(MarkupContent { kind, value }),
            range: Some(position::range(analysis.sources(), span)),
        }
    }))
}

fn describe_name(analysis: &Analysis, here: &Module, name: &Reference) -> Option<Description> {
    let (span, checker) = (name.span, &analysis.compilation.checker);
    let Some(declared) = analysis.declaration(name) else {
        let is_file = name.definition.start == name.definition.end;
        let module = analysis.module(name.definition.file).filter(|_| is_file)?;
        let (code, doc) = (format!("module {}", module.name), module_doc(module));
        return Some(Description { span, code, doc });
    };
    let place = std::slice::from_ref(&here.unit.name);
    let mut code = headline(&analysis.compilation, declared, place);
    if let Declared::Entry(Entry::Value(info)) = declared
        && let Some(expr) = innermost(here, span)
        && matches!(expr.kind, TypedExprKind::Var { definition, .. } if definition == info.span)
    {
        let instance = type_of(analysis, here, expr);
        if instance != checker.show_type(&here.unit.scope, info.ty) {
            code += &format!("\n(* here: {instance} *)");
        }
    }
    let others = analysis.counterparts(name);
    let others = others.filter_map(|other| analysis.declaration(&other));
    let mut all = [declared].into_iter().chain(others);
    let doc = all.find_map(|declared| declared.doc(&checker.types).clone());
    Some(Description { span, code, doc })
}

fn type_of(analysis: &Analysis, here: &Module, expr: &TypedExpr) -> String {
    let checker = &analysis.compilation.checker;
    checker.show_type(&here.unit.scope, expr.ty)
}

/// The smallest expression that holds `span`.
fn innermost(module: &Module, span: Span) -> Option<&TypedExpr> {
    let (mut pending, mut best) = (Vec::new(), None::<&TypedExpr>);
    let structure = &module.unit.structure;
    structure.for_each_expr(&mut |expr| pending.push(expr));
    // The parts of an expression that the checker has rewritten may lie outside it.
    while let Some(expr) = pending.pop() {
        let is_smaller = best.is_none_or(|best| expr.span.range().len() <= best.span.range().len());
        if expr.span.contains(span) && is_smaller {
            best = Some(expr);
        }
        expr.for_each_child(&mut |child| pending.push(child));
    }
    best.filter(|expr| !matches!(expr.kind, TypedExprKind::Error))
}
