//! Signatures with their doc comments, for `rml doc`, the library reference and editors.
//!
//! The checker says what a module holds, so includes and applied functors show their members.
//! A declaration is shown as its author wrote it wherever the module's own text has it, and as
//! the checker prints it otherwise.

mod markup;
mod render;
mod search;
mod written;

pub use markup::{fenced, first_sentence, markdown, plain};
pub use search::find;

use self::written::{Body, Outline};
use crate::project::{Compilation, Module};
use crate::source::Span;
use crate::syntax::ast::{Doc, Symbol};
use crate::types::{Declared, Entry, ModuleType, Signature};

/// One declaration, explained.
#[derive(Clone, Debug)]
pub struct Article {
    pub name: Symbol,
    /// Such as `val length : 'a list -> int`. That of a module leaves out its members.
    pub declaration: String,
    pub doc: Doc,
    /// The members of a module, among its headings and free paragraphs.
    pub parts: Vec<ArticlePart>,
}

#[derive(Clone, Debug)]
pub enum ArticlePart {
    Heading(String),
    Paragraph(String),
    Member(Article),
}

impl Article {
    /// The article on a whole module of the compilation.
    pub fn of_module(compilation: &Compilation, module: &Module) -> Article {
        Article {
            name: module.name.as_str().into(),
            declaration: format!("module {}", module.name),
            doc: module_doc(module),
            parts: Interior::of_module(compilation, module).parts(),
        }
    }
}

/// The comment that opens the module's interface, or else its implementation.
pub fn module_doc(module: &Module) -> Doc {
    let of_interface = module.interface.iter().map(|file| &file.parsed.doc);
    let of_implementation = module.implementation.iter().map(|file| &file.parsed.doc);
    of_interface.chain(of_implementation).find_map(Clone::clone)
}

/// The inside of a module: what the checker found there, and the text that it came from.
struct Interior<'a> {
    compilation: &'a Compilation,
    /// The modules around the members.
    place: Vec<Symbol>,
    signature: &'a Signature,
    outline: Outline<'a>,
}

impl<'a> Interior<'a> {
    fn of_module(compilation: &'a Compilation, module: &'a Module) -> Interior<'a> {
        let sources = &compilation.sources;
        let whole = |file| Span::new(file, 0, sources.text(file).len() as u32);
        let body = match (&module.interface, &module.implementation) {
            (Some(file), _) => Some(Body::Signature(&file.parsed.tree, whole(file.file))),
            (_, Some(file)) => Some(Body::Structure(&file.parsed.tree, whole(file.file))),
            (None, None) => None,
        };
        let mut outline = Outline::new(sources, body);
        let opening = module_doc(module);
        outline
            .remarks
            .retain(|(_, text)| Some(text.as_str()) != opening.as_deref());
        Interior {
            compilation,
            place: vec![module.unit.name.clone()],
            signature: &module.unit.signature,
            outline,
        }
    }

    /// The inside of a member that is a module or a module type; of a functor, its result.
    fn inside(&self, entry: &'a Entry) -> Option<Interior<'a>> {
        let (name, span, mut ty) = match entry {
            Entry::Module(info) => (&info.name, info.span, &info.ty),
            Entry::ModuleType(info) => (&info.name, info.span, &info.ty),
            _ => return None,
        };
        while let ModuleType::Functor(functor) = ty {
            ty = &functor.result;
        }
        let ModuleType::Signature(signature) = ty else {
            return None;
        };
        let body = self.outline.get(span).and_then(|written| written.body);
        Some(Interior {
            compilation: self.compilation,
            place: self.place.iter().chain([name]).cloned().collect(),
            signature,
            outline: Outline::new(&self.compilation.sources, body),
        })
    }

    fn entries(&self) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let visible = self.signature.visible(&self.compilation.checker.types);
        visible.collect::<Vec<_>>().into_iter()
    }

    fn parts(&self) -> Vec<ArticlePart> {
        let types = &self.compilation.checker.types;
        let mut remarks = self.outline.remarks.iter().peekable();
        let remark = |(_, text): &(u32, String)| match markup::heading(text) {
            Some(title) => ArticlePart::Heading(title.to_string()),
            None => ArticlePart::Paragraph(text.clone()),
        };
        let mut parts = Vec::new();
        for entry in self.entries() {
            let span = entry.span(types);
            let (written, is_own) = (self.outline.get(span), self.outline.holds(span));
            while let Some(next) = remarks.next_if(|(at, _)| is_own && *at < span.start) {
                parts.push(remark(next));
            }
            let is_spelt_out = written.is_some_and(|written| written.body.is_some());
            parts.push(ArticlePart::Member(self.article(entry, is_spelt_out)));
        }
        parts.extend(remarks.map(remark));
        parts
    }

    fn article(&self, entry: &'a Entry, lists_members: bool) -> Article {
        let types = &self.compilation.checker.types;
        let declared = Declared::Entry(entry.clone());
        let written = self.outline.get(entry.span(types));
        let inside = lists_members.then(|| self.inside(entry)).flatten();
        Article {
            name: entry.name(types).clone(),
            declaration: match written {
                Some(written) => written.text.clone(),
                None => headline(self.compilation, &declared, &self.place),
            },
            doc: declared.doc(types).clone(),
            parts: inside.map(|level| level.parts()).unwrap_or_default(),
        }
    }
}

/// A declaration as the checker prints it inside the modules `place`, less a module's members.
pub fn headline(compilation: &Compilation, declared: &Declared, place: &[Symbol]) -> String {
    match declared {
        Declared::Entry(Entry::Module(info)) => {
            let (mut text, mut ty) = (format!("module {}", info.name), &info.ty);
            while let ModuleType::Functor(functor) = ty {
                let param = functor.param.as_ref().map_or("", |param| &param.name);
                text += &format!(" ({param})");
                ty = &functor.result;
            }
            text
        }
        Declared::Entry(Entry::ModuleType(info)) => format!("module type {}", info.name),
        _ => declared.show(&compilation.checker.types, place),
    }
}
