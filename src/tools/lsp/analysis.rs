//! A compilation, with every declaration and every use of a name in the user's files.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::files;
use crate::natives;
use crate::project::finder::module_name;
use crate::project::{Compilation, Module, Project, Refusal};
use crate::source::{FileId, Sources, Span};
use crate::types::{
    Declared, Entry, ModuleType, Namespace, Observations, Reference, Signature, VisibleNames,
};

pub struct Analysis {
    pub compilation: Compilation,
    /// Uses and declarations. A declaration is its own definition.
    pub occurrences: Vec<Reference>,
    /// A definition, then a declaration that must have the same name.
    pub namesakes: Vec<(Namespace, Span, Span)>,
    /// The variables that no module exports, which only their own file can name.
    pub locals: FxHashSet<Span>,
    pub sight: Option<VisibleNames>,
    pub manifest_errors: Option<Refusal>,
    declarations: FxHashMap<(Namespace, Span), Declared>,
    /// For each file, its [`files::real`] path.
    paths: Vec<Rc<Path>>,
}

/// A span that means the same in every analysis of the same texts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StableSpan {
    pub path: Rc<Path>,
    pub is_library: bool,
    pub start: u32,
    pub end: u32,
}

impl Analysis {
    /// Checks the modules of these files.
    pub fn new(project: &Project, files: &[PathBuf]) -> Analysis {
        let mut compilation = Compilation::new(
            project.finder.clone(),
            project.lints.clone(),
            natives::signature,
        );
        compilation.checker.observe();
        for path in files {
            match files::is_library_copy(path) {
                true => compilation.load_library(&module_name(path)),
                false => compilation.load_file(path),
            };
        }
        let mut seen = compilation.checker.take_observations();
        let paths = compilation.sources.iter();
        let paths = paths.map(|(_, file)| files::real(file.name.as_ref()).into());
        let mut analysis = Analysis {
            paths: paths.collect(),
            compilation,
            occurrences: Vec::new(),
            namesakes: std::mem::take(&mut seen.namesakes),
            locals: FxHashSet::default(),
            sight: seen.sight.take(),
            manifest_errors: None,
            declarations: FxHashMap::default(),
        };
        analysis.add_declarations(seen);
        analysis.add_occurrences();
        analysis
    }

    fn add_declarations(&mut self, seen: Observations) {
        let mut first_sides = FxHashMap::default();
        for (binder, ty) in seen.variables {
            // The sides of an or-pattern bind one variable.
            let first = *first_sides.entry(binder.id).or_insert(binder.span);
            if first != binder.span {
                self.namesakes.push((Namespace::Value, first, binder.span));
            }
            let variable = Declared::variable(&binder.name, ty, binder.span);
            self.declarations
                .insert((Namespace::Value, binder.span), variable);
            self.locals.insert(binder.span);
        }
        let mut entries = seen.entries;
        let library = self.compilation.modules.iter().map(|module| &module.unit);
        for unit in library.filter(|unit| unit.is_library) {
            add_entries(&unit.signature, &mut entries);
        }
        let types = &self.compilation.checker.types;
        // A copy, as a functor makes, has the span of its original and comes after it.
        for entry in entries.into_iter().rev() {
            for declared in Declared::Entry(entry).with_members(types) {
                let key = (declared.namespace(), declared.span(types));
                if key.0 == Namespace::Value {
                    self.locals.remove(&key.1);
                }
                self.declarations.insert(key, declared);
            }
        }
    }

    /// Leaves out the names that the compiler made up, which are not in the text.
    fn add_occurrences(&mut self) {
        let Compilation {
            sources, checker, ..
        } = &self.compilation;
        let declarations = self.declarations.iter();
        let written = declarations.filter(|((_, span), declared)| {
            let text = sources.snippet(*span);
            text != "_" && !text.is_empty() && text.contains(&**declared.name(&checker.types))
        });
        let declarations = written.map(|(&(namespace, span), _)| Reference {
            namespace,
            span,
            definition: span,
        });
        let units = self.compilation.modules.iter().map(|module| &module.unit);
        let uses = units.flat_map(|unit| &unit.references).filter(|used| {
            let name = self.declaration(used).map(|d| d.name(&checker.types));
            // The prefix `-` is the value `~-`.
            name.is_none_or(|name| sources.snippet(used.span).contains(name.trim_matches('~')))
        });
        let mut all: Vec<Reference> = uses.copied().chain(declarations).collect();
        // Of the two names in a pun, the variable comes first.
        all.sort_by_key(|found| (found.span, found.namespace, found.definition));
        all.dedup_by_key(|found| (found.span, found.namespace, found.definition));
        self.occurrences = all;
    }

    pub fn sources(&self) -> &Sources {
        &self.compilation.sources
    }

    pub fn file(&self, path: &Path) -> Option<FileId> {
        let is_copy = files::is_library_copy(path);
        let mut files = self.sources().iter().zip(&self.paths);
        let found = files.find(|((_, file), own)| match file.is_library {
            true => is_copy && own.file_name() == path.file_name(),
            false => ***own == *path,
        });
        found.map(|((id, _), _)| id)
    }

    pub fn place(&self, span: Span) -> StableSpan {
        StableSpan {
            path: self.paths[span.file.0 as usize].clone(),
            is_library: self.sources().is_library(span.file),
            start: span.start,
            end: span.end,
        }
    }

    /// The module that a file is the implementation or the interface of.
    pub fn module(&self, file: FileId) -> Option<&Module> {
        self.compilation.modules.iter().find(|module| {
            module.implementation.iter().any(|own| own.file == file)
                || module.interface.iter().any(|own| own.file == file)
        })
    }

    /// The name under the cursor. One that starts there wins over one that ends there.
    pub fn occurrence_at(&self, cursor: Span) -> Option<Reference> {
        let touched = self.occurrences.iter().filter(|o| o.span.contains(cursor));
        let best = touched.min_by_key(|found| {
            let text = self.sources().snippet(found.span);
            let is_word = text.starts_with(|c: char| c.is_alphabetic() || c == '_');
            (found.span.end == cursor.end, !is_word, text.len())
        });
        best.copied()
    }

    /// What the name stands for, unless that is a whole file.
    pub fn declaration(&self, occurrence: &Reference) -> Option<&Declared> {
        self.declarations
            .get(&(occurrence.namespace, occurrence.definition))
    }

    /// The declarations that the same module's other file has for this one.
    pub fn counterparts(&self, of: &Reference) -> impl Iterator<Item = Reference> {
        let Reference {
            namespace,
            definition,
            ..
        } = *of;
        let pairs = self.namesakes.iter().filter(move |p| p.0 == namespace);
        let others = pairs.flat_map(|&(_, a, b)| [(a, b), (b, a)]);
        let name = |file| self.module(file).map(|module| module.unit.id);
        others
            .filter(move |(own, other)| *own == definition && other.file != own.file)
            .filter(move |(own, other)| name(own.file) == name(other.file))
            .map(move |(_, span)| Reference {
                namespace,
                span,
                definition: span,
            })
    }
}

/// Adds the entries of a signature and of the modules in it.
fn add_entries(signature: &Signature, entries: &mut Vec<Entry>) {
    for entry in &signature.entries {
        entries.push(entry.clone());
        let inner = match entry {
            Entry::Module(info) => &info.ty,
            Entry::ModuleType(info) => &info.ty,
            _ => continue,
        };
        if let ModuleType::Signature(inner) = inner {
            add_entries(inner, entries);
        }
    }
}
