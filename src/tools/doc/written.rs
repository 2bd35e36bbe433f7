//! The declarations of a module as they stand in its text, and the comments between them.

use rustc_hash::FxHashMap;

use crate::source::{Sources, Span};
use crate::syntax::ast::*;
use crate::syntax::{Dialect, tokenize};

/// The items of a file, of `sig … end` or of `struct … end`, and the text that holds them.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Signature(&'a [SigItem], Span),
    Structure(&'a [Item], Span),
}

pub struct Written<'a> {
    /// The declaration, up to `body` if there is one.
    pub text: String,
    pub body: Option<Body<'a>>,
}

pub struct Outline<'a> {
    sources: &'a Sources,
    body: Option<Body<'a>>,
    /// By the span of the declared name. A value of an implementation has none.
    declarations: FxHashMap<Span, Written<'a>>,
    /// The doc comments that belong to no declaration, each with its offset.
    pub remarks: Vec<(u32, String)>,
}

impl<'a> Outline<'a> {
    pub fn new(sources: &'a Sources, body: Option<Body<'a>>) -> Outline<'a> {
        let mut outline = Outline {
            sources,
            body,
            declarations: FxHashMap::default(),
            remarks: Vec::new(),
        };
        match body {
            Some(Body::Signature(items, span)) => {
                items.iter().for_each(|item| outline.sig_item(item));
                outline.find_remarks(span, items.iter().map(|item| item.span).collect());
            }
            Some(Body::Structure(items, span)) => {
                items.iter().for_each(|item| outline.item(item));
                outline.find_remarks(span, items.iter().map(|item| item.span).collect());
            }
            None => {}
        }
        outline
    }

    /// Whether a name is declared in this text, rather than included from elsewhere.
    pub fn holds(&self, name: Span) -> bool {
        matches!(self.body, Some(Body::Signature(_, own) | Body::Structure(_, own)) if own.contains(name))
    }

    pub fn get(&self, name: Span) -> Option<&Written<'a>> {
        self.declarations.get(&name)
    }

    fn sig_item(&mut self, item: &'a SigItem) {
        match &item.kind {
            SigItemKind::Value { name, ty } | SigItemKind::External(External { name, ty, .. }) => {
                let span = item.span.at_start().to(ty.span);
                self.add_as("val", name, span, &["val", "external"]);
            }
            SigItemKind::Type(group) => self.types(group),
            SigItemKind::Module(decl) => self.module(&decl.name, item.span, sig_body(&decl.ty)),
            SigItemKind::ModuleAlias { name, .. } => self.module(name, item.span, None),
            SigItemKind::ModuleType(decl) => self.module_type(decl, item.span),
            _ => {}
        }
    }

    fn item(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Type(group) => self.types(group),
            ItemKind::ModuleType(decl) => self.module_type(decl, item.span),
            ItemKind::Module(binding) => match &binding.constraint {
                Some(ty) => {
                    let declaration = item.span.at_start().to(ty.span);
                    self.module(&binding.name, declaration, sig_body(ty));
                }
                None => self.module(&binding.name, item.span, struct_body(&binding.body)),
            },
            _ => {}
        }
    }

    fn types(&mut self, group: &TypeGroup) {
        for decl in &group.decls {
            let last_doc = match &decl.kind {
                TypeDeclKind::Variant(all) => all.last().and_then(|last| last.doc.as_deref()),
                _ => None,
            };
            let mut span = decl.span;
            span.end += last_doc
                .and_then(|doc| self.trailer(span, doc))
                .unwrap_or(0);
            self.add_as("type", &decl.name, span, &["type", "and"]);
        }
    }

    /// How far the comment that says `doc` reaches beyond `span`, if it follows it.
    fn trailer(&self, span: Span, doc: &str) -> Option<u32> {
        let rest = self.sources.text(span.file).get(span.end as usize..)?;
        let comment = rest.trim_start().strip_prefix("(**")?;
        let after = comment.trim_start().strip_prefix(doc)?;
        Some((rest.len() - after.trim_start().strip_prefix("*)")?.len()) as u32)
    }

    fn module_type(&mut self, decl: &'a ModuleTypeDecl, span: Span) {
        self.module(&decl.name, span, decl.ty.as_ref().and_then(sig_body));
    }

    fn module(&mut self, name: &Name, mut span: Span, body: Option<Body<'a>>) {
        if let Some(Body::Signature(_, inner) | Body::Structure(_, inner)) = body {
            span.end = inner.start;
        }
        let text = self.excerpt(span);
        let text = text.trim_end_matches([' ', '\n', '\t', ':', '=']);
        let ellipsis = if text.ends_with("->") { " …" } else { "" };
        let text = format!("{text}{ellipsis}");
        self.declarations.insert(name.span, Written { text, body });
    }

    /// Adds the text under `span`, with `keyword` in place of any of the `keywords` that open it.
    fn add_as(&mut self, keyword: &str, name: &Name, span: Span, keywords: &[&str]) {
        let text = self.excerpt(span);
        let text = match text.split_once(char::is_whitespace) {
            Some((first, rest)) if keywords.contains(&first) => format!("{keyword} {rest}"),
            _ if span.start < name.span.start && text.starts_with(keyword) => text,
            _ => format!("{keyword} {text}"),
        };
        self.declarations
            .insert(name.span, Written { text, body: None });
    }

    /// The text under `span`, less the indentation of its first line on each later one.
    fn excerpt(&self, span: Span) -> String {
        let file = self.sources.file(span.file);
        let start = file.line_starts()[file.line_index(span.start)] as usize;
        let line = &file.text()[start..];
        let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let text = self.sources.snippet(span);
        text.replace(&format!("\n{indent}"), "\n")
    }

    /// Collects the doc comments between the `items` that have a blank line on both sides.
    fn find_remarks(&mut self, body: Span, items: Vec<Span>) {
        let text = self.sources.snippet(body);
        let dialect = Dialect::of_path(self.sources.name(body.file));
        let is_gap = |spaces: &mut dyn Iterator<Item = char>| {
            let spaces = spaces.take_while(|c| c.is_whitespace());
            spaces.filter(|&c| c == '\n').count() > 1
        };
        for token in tokenize(text, body.file, dialect).trivia {
            let inner = token.text(text).strip_prefix("(**");
            let Some(inner) = inner.and_then(|inner| inner.strip_suffix("*)")) else {
                continue;
            };
            let at = body.start + token.start;
            let next = items.get(items.partition_point(|item| item.end <= at));
            let stands_alone = is_gap(&mut text[..token.start as usize].chars().rev())
                && is_gap(&mut text[token.end as usize..].chars());
            let is_text = !inner.starts_with('*') && !inner.trim().is_empty();
            if stands_alone && is_text && next.is_none_or(|item| at < item.start) {
                self.remarks.push((at, inner.trim().to_string()));
            }
        }
    }
}

fn sig_body(ty: &ModuleTypeExpr) -> Option<Body<'_>> {
    match &ty.kind {
        ModuleTypeKind::Signature(items) => Some(Body::Signature(items, ty.span)),
        ModuleTypeKind::Functor(_, result) => sig_body(result),
        _ => None,
    }
}

fn struct_body(module: &ModuleExpr) -> Option<Body<'_>> {
    match &module.kind {
        ModuleExprKind::Struct(items) => Some(Body::Structure(items, module.span)),
        ModuleExprKind::Functor(_, body) => struct_body(body),
        _ => None,
    }
}
