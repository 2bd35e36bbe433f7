//! The checker as its callers see it: one compilation unit, or one phrase, at a time.

use std::sync::Arc;

use super::modules::in_order_of;
use super::print::{self, TypePrinter};
use super::program::UnitTable;
use super::typed::{Id, ResolvedPath, Symbol};
use super::typer::Typer;
use super::{Entry, ModuleInfo, ModuleType, Namespace, Signature, TopScope, TypeId, Types};
use crate::source::{Diagnostic, Span};
use crate::syntax::ast;
use crate::types::typed::TypedStructure;

/// Holds the types of all units checked so far.
pub struct Checker {
    pub types: Types,
    pub(super) program: UnitTable,
}

/// A module's files, parsed.
#[derive(Clone, Copy)]
pub struct UnitSource<'a> {
    pub name: &'a str,
    /// A library unit sees only library units. Any other sees users' units first.
    pub is_library: bool,
    /// Whether the implementation is a `.rml` file rather than a `.ml` file.
    pub is_reactive: bool,
    /// Absent for an interface that stands alone, which can only declare types.
    pub implementation: Option<&'a ast::Structure>,
    pub interface: Option<&'a ast::SigItems>,
    /// The start of the implementation's file, or else of the interface's.
    pub span: Span,
}

/// A checked compilation unit. It is complete even if there are errors.
pub struct Unit {
    /// The root of the paths by which other units reach this one.
    pub id: Id,
    pub name: Symbol,
    pub is_library: bool,
    pub structure: TypedStructure,
    /// What the implementation defines.
    pub inferred: Arc<Signature>,
    /// What other units see: the interface if there is one.
    pub signature: Arc<Signature>,
    /// The names in force at the end of the implementation.
    pub scope: TopScope,
    /// Every use of a name. Empty for a library unit.
    pub references: Vec<Reference>,
    pub diagnostics: Vec<Diagnostic>,
}

/// A use of a name and the name in its declaration.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub namespace: Namespace,
    pub span: Span,
    pub definition: Span,
}

/// Top-level items that continue a [`Scope`].
pub struct CheckedPhrase {
    /// Later phrases refer to the binders of these items by their ids.
    pub structure: TypedStructure,
    pub entries: Vec<Entry>,
}

impl Default for Checker {
    fn default() -> Checker {
        let mut types = Types::default();
        let program = UnitTable::new(types.predefined_scope());
        Checker { types, program }
    }
}

impl Checker {
    pub fn new() -> Checker {
        Checker::default()
    }

    /// Checks a unit after all those that it uses. The library's `Stdlib` comes first, and is
    /// open in every later unit.
    pub fn check_unit(&mut self, source: UnitSource<'_>) -> Unit {
        let name = Symbol::from(source.name);
        let id = self.program.fresh_id(&name);
        let mut start = self.initial_scope();
        start.place = Arc::new([name.clone()]);
        let mut typer = Typer::new(&mut self.types, &mut self.program, start.clone());
        (typer.is_library, typer.is_reactive) = (source.is_library, source.is_reactive);
        let (structure, inferred) =
            typer.structure(source.implementation.map_or(&[], Vec::as_slice));
        let scope = std::mem::replace(&mut typer.scope, start);
        let reordered = (source.implementation.zip(source.interface))
            .filter(|_| source.is_reactive && !source.is_library)
            .map(|(implementation, interface)| in_order_of(implementation, interface));
        let signature = match reordered.as_ref().or(source.interface) {
            Some(interface) => typer.interface(
                interface,
                source.implementation.map(|_| &inferred),
                source.span,
            ),
            None => inferred.clone(),
        };
        let (diagnostics, references) = (typer.take_diagnostics(), typer.references);
        let info = ModuleInfo::new(
            name.clone(),
            ModuleType::Signature(signature.clone()),
            source.span,
        );
        self.program
            .add_unit(info, id, source.is_library, &self.types);
        Unit {
            id,
            name,
            is_library: source.is_library,
            structure,
            inferred,
            signature,
            scope,
            references,
            diagnostics,
        }
    }

    /// Declares a user's module that could not be loaded, so that its uses raise no more errors.
    pub fn declare_broken_unit(&mut self, name: &str) {
        let info = ModuleInfo::new(name.into(), ModuleType::Error, Span::default());
        let id = self.program.fresh_id(&info.name);
        self.program.add_unit(info, id, false, &self.types);
    }

    /// Makes the unit's name unknown again.
    pub fn forget_unit(&mut self, unit: &Unit) {
        self.program.remove_unit(&unit.name, unit.is_library);
    }

    /// The scope at the start of a user's file. It also sees units that are checked later.
    pub fn initial_scope(&self) -> TopScope {
        self.program.initial_scope.clone()
    }

    /// Checks more items and adds their names to `scope`. After an error nothing has changed.
    pub fn check_phrase(
        &mut self,
        scope: &mut TopScope,
        items: &[ast::Item],
    ) -> Result<CheckedPhrase, Vec<Diagnostic>> {
        let snapshot = self.types.vars.get_mut().snapshot();
        let sizes = (
            self.types.nodes.len(),
            self.types.decls.len(),
            self.types.copied_entries,
        );
        let applications = self.program.applications.clone();
        let mut typer = Typer::new(&mut self.types, &mut self.program, scope.clone());
        let (structure, signature) = typer.structure(items);
        let diagnostics = typer.take_diagnostics();
        if diagnostics.is_empty() {
            *scope = typer.scope;
            self.types.vars.get_mut().commit(snapshot);
            return Ok(CheckedPhrase {
                structure,
                entries: signature.entries.clone(),
            });
        }
        self.types.vars.get_mut().rollback_to(snapshot);
        self.types.nodes.truncate(sizes.0);
        self.types.decls.truncate(sizes.1);
        self.types.copied_entries = sizes.2;
        self.types
            .rigid_names
            .retain(|var, _| (var.0 as usize) < sizes.0);
        self.program.applications = applications;
        Err(diagnostics)
    }

    /// The name that a binder or a unit has in the source.
    pub fn name_of(&self, id: Id) -> &Symbol {
        self.program.name_of(id)
    }

    /// The value that a path such as `["List", "map"]` names, and its type scheme.
    pub fn find_value(&self, scope: &TopScope, path: &[&str]) -> Option<(ResolvedPath, TypeId)> {
        let (&name, modules) = path.split_last()?;
        let name = Symbol::from(name);
        if modules.is_empty() {
            return scope
                .values
                .get(&name)
                .map(|(info, origin)| (origin.path(&name), info.ty));
        }
        let (ModuleType::Signature(signature), module) = self.locate_module(scope, modules)? else {
            return None;
        };
        match signature.find(Namespace::Value, &name)? {
            Entry::Value(info) => Some((module.field(&name), info.ty)),
            _ => None,
        }
    }

    pub fn find_module(&self, scope: &TopScope, path: &[&str]) -> Option<ModuleType> {
        self.locate_module(scope, path).map(|(ty, _)| ty)
    }

    fn locate_module(&self, scope: &TopScope, path: &[&str]) -> Option<(ModuleType, ResolvedPath)> {
        let (&root, fields) = path.split_first()?;
        let root = match scope.modules.get(root) {
            Some((info, origin, _)) => (info.ty.clone(), origin.path(&info.name)),
            None => self
                .program
                .unit(root, false)
                .map(|(info, id)| (info.ty.clone(), ResolvedPath::local(id)))?,
        };
        fields.iter().try_fold(root, |(ty, path), &field| {
            let ModuleType::Signature(signature) = ty else {
                return None;
            };
            match signature.find(Namespace::Module, &field.into())? {
                Entry::Module(info) => Some((info.ty.clone(), path.field(&info.name))),
                _ => None,
            }
        })
    }

    /// What the names in `scope` stand for, in no order. Compilation units are not listed.
    pub fn visible(&self, scope: &TopScope) -> Vec<Entry> {
        scope.entries()
    }

    /// What `rml check --types` prints.
    pub fn show_unit(&self, unit: &Unit) -> String {
        let signature = if unit.inferred.entries.is_empty() {
            &unit.signature
        } else {
            &unit.inferred
        };
        TypePrinter::new(&self.types, &unit.scope.place).entries(&signature.entries)
    }

    /// One declaration in OCaml's notation, such as `val x : int`, as read in `scope`.
    pub fn show_entry(&self, scope: &TopScope, entry: &Entry) -> String {
        TypePrinter::new(&self.types, &scope.place).entry(entry)
    }

    /// A type as read in `scope`: the types of that unit have no prefix.
    pub fn show_type(&self, scope: &TopScope, ty: TypeId) -> String {
        TypePrinter::new(&self.types, &scope.place).ty(ty)
    }

    /// What `rml dump typed` prints.
    pub fn dump_unit(&self, unit: &Unit) -> String {
        print::dump(self, unit)
    }
}
