//! Items and bindings, and the few facts about declarations that their tokens do not show.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::printer::{Gap, Pretty, SourcePrinter};
use crate::source::Span;
use crate::syntax::TokenKind as T;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

#[derive(Clone, Copy)]
pub enum Items<'a> {
    Structure(&'a [Item]),
    Signature(&'a [SigItem]),
}

impl<'a> SourcePrinter<'a> {
    /// The items, each with the `;;` that follows it.
    pub fn items(&mut self, items: Items<'a>) -> Pretty<'a> {
        let mut doc = self.terminators();
        let count = match items {
            Items::Structure(items) => items.len(),
            Items::Signature(items) => items.len(),
        };
        for index in 0..count {
            doc += self.gap(Gap::Hard);
            let item = match items {
                Items::Structure(items) => self.item(&items[index]),
                Items::Signature(items) => self.declaration(items[index].span),
            };
            doc += (item.group() + self.terminators()).group();
        }
        doc
    }

    fn terminators(&mut self) -> Pretty<'a> {
        let mut doc = self.nil();
        while self.peek() == T::SemiSemi {
            let gap = if self.kind_at(self.at.saturating_sub(1)) == T::Semi {
                Gap::Line
            } else {
                Gap::Soft
            };
            doc += self.after(gap);
        }
        doc
    }

    fn item(&mut self, item: &'a Item) -> Pretty<'a> {
        let doc = match &item.kind {
            ItemKind::Let { bindings, .. } => self.bindings(bindings, false),
            ItemKind::Expr(expr) => self.block(expr),
            ItemKind::Signal(decl) => self.signals(decl),
            _ => return self.declaration(item.span),
        };
        doc + self.attributes()
    }

    fn declaration(&mut self, span: Span) -> Pretty<'a> {
        let mut end = self.index_of(span.end);
        while self.kind_at(end - 1) == T::ItemAttribute {
            end -= 1;
        }
        self.phrase(end) + self.attributes()
    }

    fn attributes(&mut self) -> Pretty<'a> {
        let mut doc = self.nil();
        while self.peek() == T::ItemAttribute {
            doc += self.after(Gap::Line);
        }
        doc
    }

    /// `struct … end` or `sig … end`
    pub fn module_body(&mut self) -> Pretty<'a> {
        let close = self.token_at(self.skip(self.at) - 1);
        let items = self
            .landmarks
            .first_module_between(self.token_at(self.at).start, close.start);
        let opener = self.token();
        let Some(items) = items else {
            return opener + self.terminators() + self.after(Gap::Space);
        };
        let body = self.gap(Gap::Hard) + self.items(items);
        opener + self.indent(2, body) + self.after(Gap::Hard)
    }

    /// `let a = … and b = …`, with the `in` of a `local` one.
    pub fn bindings(
        &mut self,
        bindings: impl IntoIterator<Item = &'a Binding>,
        local: bool,
    ) -> Pretty<'a> {
        let mut doc = self.nil();
        for binding in bindings {
            doc += self.gap(Gap::Hard);
            let one = self.binding(binding);
            let end = self.attributes() + local.then(|| self.optional(Gap::Line, T::In));
            doc += (if local { one } else { one.group() } + end).group();
        }
        doc
    }

    fn binding(&mut self, binding: &'a Binding) -> Pretty<'a> {
        let body = self.written_value(&binding.body);
        let is_pun = body.span == binding.pattern.span;
        let end = if is_pun {
            self.index_of(body.span.end)
        } else {
            self.index_of(body.span.start) - 1
        };
        let mut head = self.token();
        while matches!(self.peek(), T::Rec | T::Process) {
            head += self.after(Gap::Space);
        }
        let pattern = self.gap(Gap::Space) + self.phrase(end);
        head += self.indent(2, pattern);
        if is_pun {
            head
        } else {
            head + self.after(Gap::Space) + self.value(body)
        }
    }

    /// What stands after the `=` in `{ x : t = v }` and `let x :> t = v`, where the tree has one
    /// node for both the type and the value.
    pub fn written_value(&self, value: &'a Expr) -> &'a Expr {
        match &value.kind {
            ExprKind::Constraint(inner, ty)
            | ExprKind::Coerce {
                expr: inner,
                to: ty,
                ..
            } if ty.span.start < inner.span.start => inner,
            _ => value,
        }
    }

    /// `signal a, b [default e gather f]`
    pub fn signals(&mut self, decl: &'a SignalDecl) -> Pretty<'a> {
        let last = decl
            .signals
            .last()
            .map(|(name, ty)| ty.as_ref().map_or(name.span, |ty| ty.span));
        let keyword = self.token();
        let mut rest =
            self.gap(Gap::Space) + self.phrase(self.index_of(last.unwrap_or_default().end));
        for operand in decl
            .gather
            .iter()
            .flat_map(|gather| [&gather.initial, &gather.function])
        {
            rest += self.after(Gap::Line) + self.gap(Gap::Space) + self.block(operand);
        }
        keyword + self.indent(2, rest)
    }
}

/// Places in the file, as offsets.
#[derive(Default)]
pub struct Landmarks<'a> {
    /// The items of each `struct` and `sig` that has some, by the start of the first.
    modules: BTreeMap<u32, Items<'a>>,
    first_constructors: FxHashSet<u32>,
    type_label_ends: FxHashSet<u32>,
    quantified_bodies: FxHashSet<u32>,
}

impl<'a> Landmarks<'a> {
    pub fn of(items: Items<'a>) -> Landmarks<'a> {
        let mut landmarks = Landmarks::default();
        match items {
            Items::Structure(items) => items.iter().for_each(|item| landmarks.item(item)),
            Items::Signature(items) => items.iter().for_each(|item| landmarks.sig_item(item)),
        }
        landmarks
    }

    fn first_module_between(&self, start: u32, end: u32) -> Option<Items<'a>> {
        let (&first, &items) = self.modules.range(start + 1..).next()?;
        (first < end).then_some(items)
    }

    pub fn has_module_between(&self, start: u32, end: u32) -> bool {
        self.first_module_between(start, end).is_some()
    }

    /// Whether the constructors of a type start here.
    pub fn is_variant(&self, start: u32) -> bool {
        self.first_constructors.contains(&start)
    }

    /// Whether the `l` of `l:t -> u` ends here.
    pub fn is_type_label(&self, end: u32) -> bool {
        self.type_label_ends.contains(&end)
    }

    /// Whether the `t` of `'a. t` starts here.
    pub fn follows_quantifier(&self, start: u32) -> bool {
        self.quantified_bodies.contains(&start)
    }

    fn note_variants(&mut self, group: &TypeGroup) {
        for decl in &group.decls {
            if let TypeDeclKind::Variant(constructors) = &decl.kind {
                self.first_constructors
                    .extend(constructors.first().map(|first| first.span.start));
            }
        }
    }

    fn note_extension(&mut self, extension: &TypeExtension) {
        self.first_constructors
            .extend(extension.constructors.first().map(|c| c.name().span.start));
    }
}

impl<'a> Visitor<'a> for Landmarks<'a> {
    fn item(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Type(group) => self.note_variants(group),
            ItemKind::TypeExtension(extension) => self.note_extension(extension),
            _ => {}
        }
        visit::walk_item(self, item);
    }

    fn sig_item(&mut self, item: &'a SigItem) {
        match &item.kind {
            SigItemKind::Type(group) => self.note_variants(group),
            SigItemKind::TypeExtension(extension) => self.note_extension(extension),
            _ => {}
        }
        visit::walk_sig_item(self, item);
    }

    fn module_expr(&mut self, module: &'a ModuleExpr) {
        if let ModuleExprKind::Struct(items) = &module.kind {
            self.modules.extend(
                items
                    .first()
                    .map(|first| (first.span.start, Items::Structure(items))),
            );
        }
        visit::walk_module_expr(self, module);
    }

    fn module_type(&mut self, ty: &'a ModuleTypeExpr) {
        if let ModuleTypeKind::Signature(items) = &ty.kind {
            self.modules.extend(
                items
                    .first()
                    .map(|first| (first.span.start, Items::Signature(items))),
            );
        }
        visit::walk_module_type(self, ty);
    }

    fn ty(&mut self, ty: &'a TypeExpr) {
        match &ty.kind {
            TypeKind::Arrow(label, ..) => self
                .type_label_ends
                .extend(label.name().map(|name| name.span.end)),
            TypeKind::Poly(_, body) | TypeKind::LocallyAbstract(_, body) => {
                self.quantified_bodies.insert(body.span.start);
            }
            _ => {}
        }
        visit::walk_type(self, ty);
    }
}
