//! The outline of a document: its definitions, nested as in the text.

use gen_lsp_types::{DocumentSymbolParams, SymbolKind, Uri};
use serde_json::{Value, json};

use super::workspace::Workspace;
use super::{Answer, position};
use crate::source::{Sources, Span};
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Visitor};

/// Modules nested deeper than this are listed without their members.
const DEEPEST: usize = 16;

struct OutlineSymbol<'a> {
    name: &'a Name,
    kind: SymbolKind,
    span: Span,
    children: Vec<OutlineSymbol<'a>>,
}

pub fn symbols(workspace: &mut Workspace, params: DocumentSymbolParams) -> Answer<Vec<Value>> {
    let uri = &params.text_document.uri;
    let (analysis, file) = workspace.document(uri)?;
    let mut outline = DocumentOutline::default();
    if let Some(module) = analysis.module(file) {
        let own = module.implementation.iter().filter(|own| own.file == file);
        own.flat_map(|own| &own.parsed.tree)
            .for_each(|item| outline.item(item));
        let own = module.interface.iter().filter(|own| own.file == file);
        own.flat_map(|own| &own.parsed.tree)
            .for_each(|item| outline.sig_item(item));
    }
    let (sources, symbols) = (analysis.sources(), outline.symbols.iter());
    Ok(match workspace.abilities.nests_symbols {
        true => symbols.map(|symbol| symbol.nested(sources)).collect(),
        false => symbols
            .flat_map(|symbol| symbol.flat(sources, uri, None))
            .collect(),
    })
}

impl OutlineSymbol<'_> {
    /// A `DocumentSymbol`, whose range must hold its selection.
    fn nested(&self, sources: &Sources) -> Value {
        let children: Vec<Value> = self.children.iter().map(|c| c.nested(sources)).collect();
        json!({
            "name": *self.name.text,
            "kind": self.kind,
            "range": position::range(sources, self.span.to(self.name.span)),
            "selectionRange": position::range(sources, self.name.span),
            "children": children,
        })
    }

    /// A `SymbolInformation` for this symbol and for each one inside it.
    fn flat(&self, sources: &Sources, uri: &Uri, container: Option<&str>) -> Vec<Value> {
        let location = json!({ "uri": uri, "range": position::range(sources, self.span) });
        let mut own = json!({ "name": *self.name.text, "kind": self.kind, "location": location });
        if let Some(container) = container {
            own["containerName"] = container.into();
        }
        let children = self.children.iter();
        let inner = children.flat_map(|child| child.flat(sources, uri, Some(&self.name.text)));
        [own].into_iter().chain(inner).collect()
    }
}

#[derive(Default)]
struct DocumentOutline<'a> {
    symbols: Vec<OutlineSymbol<'a>>,
    depth: usize,
}

impl<'a> Visitor<'a> for DocumentOutline<'a> {
    fn item(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Let { bindings, .. } => bindings.iter().for_each(|one| self.binding(one)),
            ItemKind::Signal(decl) => {
                for (name, _) in &decl.signals {
                    self.add(name, SymbolKind::Event, item.span);
                }
            }
            ItemKind::Type(group) => group.decls.iter().for_each(|decl| self.type_decl(decl)),
            ItemKind::TypeExtension(extension) => {
                self.extensions(&extension.constructors, item.span)
            }
            ItemKind::Exception(one) => self.extensions(std::slice::from_ref(one), item.span),
            ItemKind::Module(binding) => {
                let body = |inner: &mut Self| inner.module_expr(&binding.body);
                self.nest(&binding.name, SymbolKind::Module, item.span, body);
            }
            ItemKind::ModuleType(decl) => self.module_type_decl(decl, item.span),
            ItemKind::Include(module) => self.module_expr(module),
            _ => {}
        }
    }

    fn sig_item(&mut self, item: &'a SigItem) {
        match &item.kind {
            SigItemKind::Value { name, ty } | SigItemKind::External(External { name, ty, .. }) => {
                let kind = match ty.kind {
                    TypeKind::Arrow(..) => SymbolKind::Function,
                    _ => SymbolKind::Variable,
                };
                self.add(name, kind, item.span);
            }
            SigItemKind::Type(group) => group.decls.iter().for_each(|decl| self.type_decl(decl)),
            SigItemKind::TypeExtension(extension) => {
                self.extensions(&extension.constructors, item.span)
            }
            SigItemKind::Exception(one) => self.extensions(std::slice::from_ref(one), item.span),
            SigItemKind::Module(decl) => {
                let body = |inner: &mut Self| inner.module_type(&decl.ty);
                self.nest(&decl.name, SymbolKind::Module, item.span, body);
            }
            SigItemKind::ModuleAlias { name, .. } => self.add(name, SymbolKind::Module, item.span),
            SigItemKind::ModuleType(decl) => self.module_type_decl(decl, item.span),
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        if let PatternKind::Var(name) | PatternKind::Alias(_, name) = &pattern.kind {
            self.add(name, SymbolKind::Variable, name.span);
        }
        visit::walk_pattern(self, pattern);
    }
}

impl<'a> DocumentOutline<'a> {
    fn add(&mut self, name: &'a Name, kind: SymbolKind, span: Span) {
        self.nest(name, kind, span, |_| {});
    }

    fn nest(&mut self, name: &'a Name, kind: SymbolKind, span: Span, fill: impl FnOnce(&mut Self)) {
        let mut inner = DocumentOutline {
            symbols: Vec::new(),
            depth: self.depth + 1,
        };
        if inner.depth < DEEPEST {
            fill(&mut inner);
        }
        if !matches!(&*name.text, "" | "_") {
            self.symbols.push(OutlineSymbol {
                name,
                kind,
                span,
                children: inner.symbols,
            });
        }
    }

    fn binding(&mut self, binding: &'a Binding) {
        let PatternKind::Var(name) = &binding.pattern.kind else {
            return self.pattern(&binding.pattern);
        };
        let is_function = matches!(
            binding.body.kind,
            ExprKind::Fun { .. } | ExprKind::Function(_) | ExprKind::Proc { .. }
        );
        let kind = match is_function || binding.process || !binding.params.is_empty() {
            true => SymbolKind::Function,
            false => SymbolKind::Variable,
        };
        self.add(name, kind, binding.span);
    }

    fn type_decl(&mut self, decl: &'a TypeDefinition) {
        match &decl.kind {
            TypeDeclKind::Variant(all) => {
                self.nest(&decl.name, SymbolKind::Enum, decl.span, |inner| {
                    all.iter()
                        .for_each(|one| inner.add(&one.name, SymbolKind::Constructor, one.span));
                })
            }
            TypeDeclKind::Record(all) => {
                self.nest(&decl.name, SymbolKind::Struct, decl.span, |inner| {
                    all.iter()
                        .for_each(|one| inner.add(&one.name, SymbolKind::Field, one.span));
                })
            }
            _ => self.add(&decl.name, SymbolKind::Class, decl.span),
        }
    }

    fn extensions(&mut self, constructors: &'a [ExtensionConstructor], span: Span) {
        for constructor in constructors {
            self.add(constructor.name(), SymbolKind::Constructor, span);
        }
    }

    fn module_type_decl(&mut self, decl: &'a ModuleTypeDecl, span: Span) {
        let body = |inner: &mut Self| decl.ty.iter().for_each(|ty| inner.module_type(ty));
        self.nest(&decl.name, SymbolKind::Interface, span, body);
    }
}
