//! Loads modules, each after those that it uses, and checks them.
//!
//! Only a module that is named somewhere is read. A name that no file answers to may be a nested
//! module, so it is left for the checker to judge. Loading never stops at an error.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::finder::{Finder, ModuleFiles, module_name, normalise, unreadable};
use super::{Refusal, library, refine};
use crate::abi::native::NativeTable;
use crate::analysis::{Analyser, LintContext, Lints};
use crate::source::{Code, Diagnostic, FileId, Sources, Span};
use crate::syntax::ast::{ItemKind, ModuleExprKind, Name, SigItems, Structure, Symbol};
use crate::syntax::{self, Dialect, Parsed};
use crate::types::{Checker, Namespace, Unit, UnitSource};

/// The modules loaded so far, and all that was found out about them.
pub struct Compilation {
    pub sources: Sources,
    pub checker: Checker,
    /// Each after those that it uses. `Stdlib` is first.
    pub modules: Vec<Module>,
    /// The index of the main file's module, if it could be read.
    pub main: Option<usize>,
    /// Errors and warnings of all stages, with lint levels applied.
    pub diagnostics: Vec<Diagnostic>,
    pub finder: Finder,
    pub lints: Lints,
    pub analyser: Analyser,
    pub skips_analysis: bool,
    states: FxHashMap<(ModuleOrigin, String), LoadState>,
    /// The modules being loaded, outermost first, each with the place where it names the next.
    chain: Vec<(String, Span)>,
}

pub struct Module {
    pub name: String,
    pub implementation: Option<ModuleFile<Structure>>,
    pub interface: Option<ModuleFile<SigItems>>,
    pub unit: Unit,
}

pub struct ModuleFile<T> {
    pub file: FileId,
    pub dialect: Dialect,
    pub parsed: Parsed<T>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum ModuleOrigin {
    User,
    /// A user's file that its module's name does not lead to, as `tests/lamp.rml` beside
    /// `src/lamp.rml`.
    Unnamed,
    Library,
}

#[derive(Clone, Copy)]
enum LoadState {
    Loading,
    Loaded(usize),
    Unreadable,
}

impl Compilation {
    /// A compilation that holds only `Stdlib`.
    pub fn new(finder: Finder, lints: Lints, natives: NativeTable) -> Compilation {
        let mut compilation = Compilation {
            sources: Sources::new(),
            checker: Checker::new(),
            modules: Vec::new(),
            main: None,
            diagnostics: Vec::new(),
            finder,
            lints,
            analyser: Analyser::new(natives),
            skips_analysis: false,
            states: FxHashMap::default(),
            chain: Vec::new(),
        };
        compilation.load_library("Stdlib");
        compilation
    }

    /// Loads the module of this file, and gives its index in `modules`.
    pub fn load_file(&mut self, path: &Path) -> Option<usize> {
        let (name, files) = (module_name(path), self.finder.module_of(&normalise(path)));
        let origin = match self.finder.find(&name) {
            Some(named) if named == files => ModuleOrigin::User,
            _ => ModuleOrigin::Unnamed,
        };
        match self.states.get(&(origin, name.clone())) {
            Some(LoadState::Loaded(index)) if origin == ModuleOrigin::User => Some(*index),
            _ => self.load(origin, &name, files),
        }
    }

    /// Loads the module that a user means by this name, if there is one, and gives its index.
    pub fn load_module(&mut self, name: &str) -> Option<usize> {
        match self.states.get(&(ModuleOrigin::User, name.to_string())) {
            Some(LoadState::Loaded(index)) => Some(*index),
            Some(LoadState::Loading | LoadState::Unreadable) => None,
            None => match self.finder.find(name) {
                Some(files) => self.load(ModuleOrigin::User, name, files),
                None if library::is_internal(name) => None,
                None => self.load_library(name),
            },
        }
    }

    /// Loads the library's module of this name, even if a user's module hides it.
    pub fn load_library(&mut self, name: &str) -> Option<usize> {
        match self.states.get(&(ModuleOrigin::Library, name.to_string())) {
            Some(LoadState::Loaded(index)) => Some(*index),
            Some(LoadState::Loading | LoadState::Unreadable) => None,
            None => self.load(
                ModuleOrigin::Library,
                name,
                self.finder.library().find(name)?,
            ),
        }
    }

    /// Forgets the modules from index `count` on, so that their files are read again when named.
    pub fn forget_from(&mut self, count: usize) {
        self.modules
            .drain(count.min(self.modules.len())..)
            .for_each(|module| self.checker.forget_unit(&module.unit));
        self.states
            .retain(|_, state| matches!(state, LoadState::Loaded(index) if *index < count));
    }

    pub fn main_module(&self) -> Option<&Module> {
        self.modules.get(self.main?)
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn into_refusal(self) -> Refusal {
        Refusal {
            sources: self.sources,
            diagnostics: self.diagnostics,
        }
    }

    fn load(&mut self, origin: ModuleOrigin, name: &str, files: ModuleFiles) -> Option<usize> {
        let key = (origin, name.to_string());
        self.states.insert(key.clone(), LoadState::Loading);
        let implementation = self.parse(origin, files.implementation, syntax::parse_implementation);
        let interface = self.parse(origin, files.interface, syntax::parse_interface);
        let (Ok(implementation), Ok(interface)) = (implementation, interface) else {
            self.checker.declare_broken_unit(name);
            self.states.insert(key, LoadState::Unreadable);
            return None;
        };
        if let Some(ModuleFile { parsed, .. }) = &implementation {
            let opened: Vec<&Name> = opened_modules(&parsed.tree).collect();
            self.follow_all(
                origin,
                name,
                &syntax::structure_dependencies(&parsed.tree),
                &opened,
            );
        }
        if let Some(ModuleFile { parsed, .. }) = &interface {
            self.follow_all(
                origin,
                name,
                &syntax::signature_dependencies(&parsed.tree),
                &[],
            );
        }
        let module = self.check(origin, name, implementation, interface);
        self.modules.push(module);
        self.states
            .insert(key, LoadState::Loaded(self.modules.len() - 1));
        Some(self.modules.len() - 1)
    }

    /// Loads the modules that a file of the module `user` names, in order.
    fn follow_all(&mut self, origin: ModuleOrigin, user: &str, uses: &[Name], opened: &[&Name]) {
        // `Stdlib.List` is the library's `List` even where the user has one.
        let names_stdlib = uses.iter().any(|used| &*used.text == "Stdlib");
        for used in uses {
            let mut earlier = opened
                .iter()
                .filter(|open| open.span.end <= used.span.start);
            if origin != ModuleOrigin::Library
                && earlier.any(|open| self.has_submodule(&open.text, &used.text))
            {
                continue;
            }
            if names_stdlib {
                self.load_library(&used.text);
            }
            self.chain.push((user.to_string(), used.span));
            self.follow(origin, user, used);
            self.chain.pop();
        }
    }

    /// Whether a user's module, once opened, hides any file called `inner`.
    fn has_submodule(&self, module: &str, inner: &Symbol) -> bool {
        let Some(LoadState::Loaded(index)) =
            self.states.get(&(ModuleOrigin::User, module.to_string()))
        else {
            return false;
        };
        self.modules[*index]
            .unit
            .signature
            .find(Namespace::Module, inner)
            .is_some()
    }

    /// Loads a module that the module `user` names.
    fn follow(&mut self, origin: ModuleOrigin, user: &str, used: &Name) {
        // In `list.rml`, `List` is still the library's.
        if origin == ModuleOrigin::Library || origin == ModuleOrigin::User && *used.text == *user {
            self.load_library(&used.text);
        } else if let Some(LoadState::Loading) = self
            .states
            .get(&(ModuleOrigin::User, used.text.to_string()))
        {
            self.report_cycle(&used.text);
        } else {
            self.load_module(&used.text);
        }
    }

    fn report_cycle(&mut self, name: &str) {
        let start = self
            .chain
            .iter()
            .rposition(|(module, _)| module == name)
            .unwrap_or(0);
        let cycle = &self.chain[start..];
        let names: Vec<&str> = cycle
            .iter()
            .map(|(module, _)| &**module)
            .chain([name])
            .collect();
        let message = format!("modules depend on each other: {}", names.join(" -> "));
        let mut error = Diagnostic::error(Code::MODULE_CYCLE, message);
        for (index, (module, place)) in cycle.iter().enumerate() {
            let label = format!("`{module}` uses `{}` here", names[index + 1]);
            error = if index + 1 == cycle.len() {
                error.primary(*place, label)
            } else {
                error.secondary(*place, label)
            };
        }
        self.diagnostics
            .push(error.help("move what they share into a module of its own"));
        self.checker.declare_broken_unit(name);
    }

    /// Reads and parses a file, if there is one. An error has been reported.
    fn parse<T>(
        &mut self,
        origin: ModuleOrigin,
        path: Option<PathBuf>,
        parser: fn(&Sources, FileId, Dialect) -> Parsed<T>,
    ) -> Result<Option<ModuleFile<T>>, ()> {
        let Some(path) = path else { return Ok(None) };
        let name = path.to_string_lossy();
        let file = match origin {
            ModuleOrigin::Library => {
                let text = self.finder.library().file(&name).unwrap_or_default();
                self.sources.add_library(format!("<library>/{name}"), text)
            }
            ModuleOrigin::User | ModuleOrigin::Unnamed => match self.finder.files.read(&path) {
                Ok(text) => self.sources.add(&*name, text),
                Err(error) => {
                    let mut error = unreadable(&*self.finder.files, &path, &error);
                    if let Some((_, place)) = self.chain.last() {
                        error = error.primary(*place, "needed here");
                    }
                    self.diagnostics.push(error);
                    return Err(());
                }
            },
        };
        let dialect = Dialect::of_path(&name);
        let parsed = parser(&self.sources, file, dialect);
        Ok(Some(ModuleFile {
            file,
            dialect,
            parsed,
        }))
    }

    fn check(
        &mut self,
        origin: ModuleOrigin,
        name: &str,
        implementation: Option<ModuleFile<Structure>>,
        interface: Option<ModuleFile<SigItems>>,
    ) -> Module {
        let file = implementation.as_ref().map(|file| file.file);
        let file = file
            .or(interface.as_ref().map(|file| file.file))
            .unwrap_or_default();
        let unit = self.checker.check_unit(UnitSource {
            name,
            is_library: origin == ModuleOrigin::Library,
            is_reactive: implementation
                .as_ref()
                .is_some_and(|file| file.dialect == Dialect::Rml),
            implementation: implementation.as_ref().map(|file| &file.parsed.tree),
            interface: interface.as_ref().map(|file| &file.parsed.tree),
            span: Span::new(file, 0, 0),
        });
        let module = Module {
            name: name.to_string(),
            implementation,
            interface,
            unit,
        };
        let mut found = refine::independent_errors(&module);
        refine::explain_run_on_lines(&mut found, &self.sources);
        refine::explain_unknown_modules(&mut found, &self.sources, &self.finder);
        if self.skips_analysis {
            self.diagnostics
                .extend(found.into_iter().filter(Diagnostic::is_error));
            return module;
        }
        let context = LintContext {
            types: &self.checker.types,
            sources: &self.sources,
            lints: &self.lints,
        };
        let earlier = self.modules.iter().map(|module| &module.unit);
        let found = self.analyser.unit(context, &module.unit, earlier, found);
        self.diagnostics.extend(found);
        module
    }
}

/// The names in the top-level `open M` of an implementation.
fn opened_modules(items: &Structure) -> impl Iterator<Item = &Name> {
    items.iter().filter_map(|item| match &item.kind {
        ItemKind::Open(module) => match &module.kind {
            ModuleExprKind::Path(path) if path.modules.is_empty() => Some(&path.name),
            _ => None,
        },
        _ => None,
    })
}
