//! `unused`: local definitions that nothing reads.
//!
//! As in OCaml, parameters and the variables of a case are left alone, since they document what
//! is ignored. So is any name that starts with `_`.

use rustc_hash::FxHashSet;

use crate::source::{Code, Diagnostic};
use crate::types::typed::{
    Binder, Id, TypedBinding, TypedExpr, TypedExprKind, TypedPattern, TypedPatternKind,
    TypedStructure,
};
use crate::types::walk::{self, TypedVisitor};

pub fn check(structure: &TypedStructure, found: &mut Vec<Diagnostic>) {
    let mut uses = Uses::default();
    uses.structure(structure);
    for (what, names) in &uses.definitions {
        if names.iter().any(|name| uses.used.contains(&name.id)) {
            continue;
        }
        for Binder { name, span, .. } in names.iter().filter(|name| !name.name.starts_with('_')) {
            let mut warning =
                Diagnostic::warning(Code::UNUSED, format!("the {what} `{name}` is never used"));
            if name.starts_with(char::is_alphabetic) {
                warning = warning.help(format!("remove it, or name it `_{name}` to keep it"));
            }
            found.push(warning.primary(*span, "defined here"));
        }
    }
}

#[derive(Default)]
struct Uses<'t> {
    /// What each definition is called, and its names. To use one of them is enough.
    definitions: Vec<(&'static str, Vec<&'t Binder>)>,
    used: FxHashSet<Id>,
    /// The recursive definitions being read, whose calls to themselves are not uses.
    inside: FxHashSet<Id>,
}

impl<'t> TypedVisitor<'t> for Uses<'t> {
    fn expr(&mut self, expr: &'t TypedExpr) {
        match &expr.kind {
            TypedExprKind::Var { path, .. } if !self.inside.contains(&path.root) => {
                self.used.insert(path.root);
            }
            TypedExprKind::Let { bindings, .. } => {
                bindings.iter().for_each(|each| self.define(each))
            }
            TypedExprKind::Signal(signals, _) => {
                let each = signals
                    .iter()
                    .map(|signal| ("signal", vec![&signal.binder]));
                self.definitions.extend(each);
            }
            _ => {}
        }
        walk::expr(self, expr);
    }

    fn binding(&mut self, binding: &'t TypedBinding) {
        let TypedPatternKind::Var(binder) = &binding.pattern.kind else {
            return self.expr(&binding.value);
        };
        self.inside.insert(binder.id);
        self.expr(&binding.value);
        self.inside.remove(&binder.id);
    }

    fn structure(&mut self, structure: &'t TypedStructure) {
        self.used
            .extend(structure.exports.iter().map(|export| export.path.root));
        structure.items.iter().for_each(|item| self.item(item));
    }

    fn pattern(&mut self, pattern: &'t TypedPattern) {
        if let TypedPatternKind::Alias(inner, binder) = &pattern.kind
            && !matches!(inner.kind, TypedPatternKind::Any)
        {
            self.definitions.push(("variable", vec![binder]));
        }
    }
}

impl<'t> Uses<'t> {
    fn define(&mut self, binding: &'t TypedBinding) {
        let what = match &binding.value.kind {
            TypedExprKind::Process(_) => "process",
            TypedExprKind::Function(_, body) if matches!(body.kind, TypedExprKind::Process(_)) => {
                "process"
            }
            TypedExprKind::Function(..) | TypedExprKind::Cases(_) => "function",
            _ => "variable",
        };
        let mut names = Vec::new();
        binding
            .pattern
            .for_each_binder(&mut |binder, _| names.push(binder));
        self.definitions.push((what, names));
    }
}
