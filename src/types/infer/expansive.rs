//! The value restriction: which expressions may have their whole type generalised.

use crate::types::typed::{TypedExpr, TypedExprKind, TypedItemKind, TypedModule};

/// Whether evaluating `expr` cannot make a reference, a signal or an exception that its result
/// holds on to.
pub(super) fn is_value(expr: &TypedExpr) -> bool {
    use TypedExprKind::*;
    match &expr.kind {
        Literal(_) | Var { .. } | Function(..) | Cases(_) | Process(_) | Error => true,
        Array(elements) => elements.is_empty(),
        Record { fields, .. } => {
            fields.iter().all(|(info, _)| !info.mutable) && parts_are_values(expr)
        }
        If(_, then, otherwise) => is_value(then) && otherwise.as_deref().is_none_or(is_value),
        Let { bindings, body, .. } => {
            bindings.iter().all(|binding| binding.is_pure) && is_value(body)
        }
        Seq(steps) => steps.last().is_none_or(is_value),
        // Nothing is called until the first parameter is given.
        Apply(_, args) => matches!(args.first(), Some(None)) && parts_are_values(expr),
        Match { handlers, .. } => handlers.is_empty() && parts_are_values(expr),
        LetModule(_, module, _) => declares_only(module) && parts_are_values(expr),
        Construct(..) | Tuple(_) | List(_) | Field(..) | Assert(_) | Lazy(_) => {
            parts_are_values(expr)
        }
        Pause | Halt | Nothing | Par(_) | Emit(..) | Query(..) | Present { .. } | Await { .. } => {
            parts_are_values(expr)
        }
        AwaitIn { .. } | Until(..) | When(..) | Control { .. } => parts_are_values(expr),
        SetField(..) | Index(..) | SetIndex(..) | LetException(..) | Try(..) | While(..)
        | For(_) => false,
        Run(_) | Loop(_) | Signal(..) | Get { .. } => false,
    }
}

fn parts_are_values(expr: &TypedExpr) -> bool {
    let mut all = true;
    expr.for_each_child(&mut |child| all = all && is_value(child));
    all
}

/// Whether a module does nothing but evaluate the expressions that are written in it.
fn declares_only(module: &TypedModule) -> bool {
    match module {
        TypedModule::Path(_) | TypedModule::Functor(..) | TypedModule::Error => true,
        TypedModule::Apply(..) => false,
        TypedModule::Struct(structure) => structure.items.iter().all(|item| match &item.kind {
            TypedItemKind::Signal(_) | TypedItemKind::Exception(_) => false,
            TypedItemKind::Module(_, inner) => declares_only(inner),
            _ => true,
        }),
    }
}
