//! The places where one word is two names, as in `{ x }` and `~x`, and how to rename one of them.

use rustc_hash::FxHashMap;

use crate::project::Module;
use crate::source::{Sources, Span};
use crate::syntax::ast::*;
use crate::syntax::visit::{Visitor, walk_expr, walk_item, walk_pattern};

/// By the span of the word.
pub type Puns = FxHashMap<Span, Pun>;

#[derive(Clone, Copy)]
pub enum Pun {
    /// `{ x }` or `{ x : t }`, whose value would be written at `end`.
    Field { end: u32 },
    /// `~x`, `?x`, `~(x : t)` or `?(x = e)`, whose label would be written at `start`.
    Label { start: u32 },
    /// `let* x in`
    Binding,
}

pub fn find(module: &Module, sources: &Sources) -> Puns {
    let mut finder = PunFinder {
        sources,
        puns: Puns::default(),
    };
    let files = module.implementation.iter();
    files
        .flat_map(|file| &file.parsed.tree)
        .for_each(|item| finder.item(item));
    finder.puns
}

struct PunFinder<'s> {
    sources: &'s Sources,
    puns: Puns,
}

impl<'a> Visitor<'a> for PunFinder<'_> {
    fn item(&mut self, item: &'a Item) {
        if let ItemKind::Let { bindings, .. } = &item.kind {
            bindings.iter().for_each(|one| self.params(&one.params));
        }
        walk_item(self, item);
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        if let PatternKind::Record { fields, .. } = &pattern.kind {
            for Field { label, value } in fields {
                self.field(&label.name, pattern_word(value), value.span);
            }
        }
        walk_pattern(self, pattern);
    }

    fn expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Record { fields, .. } => {
                for Field { label, value } in fields {
                    self.field(&label.name, expr_word(value), value.span);
                }
            }
            ExprKind::Apply(_, arguments) => {
                for Argument { label, value } in arguments {
                    self.label(label, expr_word(value));
                }
            }
            ExprKind::Fun { params, .. } | ExprKind::Proc { params, .. } => self.params(params),
            ExprKind::Let { bindings, .. } => {
                bindings.iter().for_each(|one| self.params(&one.params));
            }
            ExprKind::LetOperator { bindings, .. } => {
                for OperatorBinding { binding, .. } in bindings {
                    self.params(&binding.params);
                    if binding.pattern.span == binding.body.span {
                        self.puns.insert(binding.body.span, Pun::Binding);
                    }
                }
            }
            _ => {}
        }
        walk_expr(self, expr);
    }
}

impl PunFinder<'_> {
    fn params(&mut self, params: &[Param]) {
        for param in params {
            if let ParamKind::Value { label, pattern, .. } = &param.kind {
                self.label(label, pattern_word(pattern));
            }
        }
    }

    fn field(&mut self, label: &Name, word: Span, value: Span) {
        if label.span == word {
            self.puns.insert(word, Pun::Field { end: value.end });
        }
    }

    fn label(&mut self, label: &ArgLabel, word: Span) {
        if label.name().is_some_and(|name| name.span == word) {
            let before = self.sources.snippet(Span {
                start: 0,
                end: word.start,
                ..word
            });
            let start = before
                .rfind(['~', '?'])
                .map_or(word.start, |at| at as u32 + 1);
            self.puns.insert(word, Pun::Label { start });
        }
    }
}

/// The span of a pattern without its annotation.
fn pattern_word(pattern: &Pattern) -> Span {
    match &pattern.kind {
        PatternKind::Constraint(inner, _) => pattern_word(inner),
        PatternKind::Var(name) => name.span,
        _ => pattern.span,
    }
}

fn expr_word(expr: &Expr) -> Span {
    match &expr.kind {
        ExprKind::Constraint(inner, _) => expr_word(inner),
        ExprKind::Var(path) => path.span(),
        _ => expr.span,
    }
}
