//! Resolving names and paths, and suggesting others for those that are unknown.

use std::sync::Arc;

use super::modules::{Identity, InferredModule};
use super::typed::{Constructor, ResolvedPath, Symbol};
use super::typer::Typer;
use super::{Entry, FieldInfo, ModuleType, ModuleTypeInfo, Namespace, Signature, TypeCon, TypeId};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::ast::{self, Name};

/// Where the last name of a path is looked up.
pub(super) enum Qualifier {
    Scope,
    Module(Arc<Signature>, ResolvedPath),
}

impl Typer<'_> {
    /// The path, the type scheme and the place of the definition of a value.
    pub fn find_value(&mut self, path: &ast::Path) -> Option<(ResolvedPath, TypeId, Span)> {
        let name = &path.name.text;
        let qualifier = self.qualifier(path)?;
        let found = match &qualifier {
            Qualifier::Scope => match self.locals.get(name).filter(|_| path.modules.is_empty()) {
                Some(local) => Some((local.origin.path(name), local.ty, local.span)),
                None => self
                    .scope
                    .values
                    .get(name)
                    .map(|(info, origin)| (origin.path(name), info.ty, info.span)),
            },
            Qualifier::Module(signature, module) => match signature.find(Namespace::Value, name) {
                Some(Entry::Value(info)) => Some((module.field(name), info.ty, info.span)),
                _ => None,
            },
        };
        self.record_use(
            Namespace::Value,
            path,
            &qualifier,
            found.as_ref().map(|found| found.2),
        );
        found
    }

    pub fn find_type(&mut self, path: &ast::Path) -> Option<TypeCon> {
        let qualifier = self.qualifier(path)?;
        let found = match &qualifier {
            Qualifier::Scope => self.scope.types.get(&path.name.text).copied(),
            Qualifier::Module(signature, module) => {
                match signature.find(Namespace::Type, &path.name.text) {
                    Some(Entry::Type(con, _)) => Some(*con),
                    _ if self.program.is_stdlib(module) => self
                        .program
                        .initial_scope
                        .types
                        .get(&path.name.text)
                        .copied(),
                    _ => None,
                }
            }
        };
        self.record_use(
            Namespace::Type,
            path,
            &qualifier,
            found.map(|con| self.types.decl(con).span),
        );
        found
    }

    pub fn find_module_type(&mut self, path: &ast::Path) -> Option<Arc<ModuleTypeInfo>> {
        let qualifier = self.qualifier(path)?;
        let found = match &qualifier {
            Qualifier::Scope => self.scope.module_types.get(&path.name.text).cloned(),
            Qualifier::Module(signature, _) => {
                match signature.find(Namespace::ModuleType, &path.name.text) {
                    Some(Entry::ModuleType(info)) => Some(info.clone()),
                    _ => None,
                }
            }
        };
        self.record_use(
            Namespace::ModuleType,
            path,
            &qualifier,
            found.as_ref().map(|info| info.span),
        );
        found
    }

    pub fn find_module(&mut self, path: &ast::Path) -> Option<(InferredModule, ResolvedPath)> {
        self.find_prefix(path, path.modules.len() + 1)
    }

    /// The module that the first `length` names of `path` lead to.
    fn find_prefix(
        &mut self,
        path: &ast::Path,
        length: usize,
    ) -> Option<(InferredModule, ResolvedPath)> {
        let mut found: Option<(InferredModule, ResolvedPath)> = None;
        let mut names = path
            .modules
            .iter()
            .chain([&path.name])
            .take(length)
            .enumerate();
        let mut owner = path.first();
        names.try_for_each(|(at, name)| {
            let (mut module, place) = match found.take() {
                None => self.root_module(name)?,
                Some((parent, place)) => self.submodule(&parent, place, owner, name)?,
            };
            for (_, argument) in path.applications.iter().filter(|(after, _)| *after == at) {
                let (actual, _) = self.find_module(argument)?;
                module = self.apply_functor(&module, name.span, Some((&actual, argument.span())));
            }
            owner = name;
            found = Some((module, place));
            Some(())
        })?;
        found
    }

    fn root_module(&mut self, name: &Name) -> Option<(InferredModule, ResolvedPath)> {
        let found = match self.scope.modules.get(&name.text) {
            Some((info, origin, level)) => Some((info.clone(), origin.path(&name.text), *level)),
            None => self
                .program
                .unit(&name.text, self.is_library)
                .map(|(info, id)| (info, ResolvedPath::local(id), 0)),
        };
        let Some((info, path, level)) = found else {
            self.unknown(Namespace::Module, name, None, &Qualifier::Scope);
            return None;
        };
        self.refer(Namespace::Module, name.span, info.span);
        Some((InferredModule::named(info.ty.clone(), level), path))
    }

    fn submodule(
        &mut self,
        parent: &InferredModule,
        place: ResolvedPath,
        owner: &Name,
        name: &Name,
    ) -> Option<(InferredModule, ResolvedPath)> {
        let signature = self.members_of(&parent.ty, owner.span)?;
        if let Some(Entry::Module(info)) = signature.find(Namespace::Module, &name.text) {
            self.refer(Namespace::Module, name.span, info.span);
            let level = parent
                .identity
                .as_ref()
                .map_or(self.types.level, Identity::level);
            return Some((
                InferredModule::named(info.ty.clone(), level),
                place.field(&name.text),
            ));
        }
        if self.program.is_stdlib(&place)
            && let Some((info, id)) = self.program.library_unit(&name.text, self.is_library)
        {
            return Some((
                InferredModule::named(info.ty.clone(), 0),
                ResolvedPath::local(id),
            ));
        }
        self.unknown(
            Namespace::Module,
            name,
            Some(owner),
            &Qualifier::Module(signature, place),
        );
        None
    }

    /// The signature of a module that is used, at `span`, as a structure.
    pub fn members_of(&mut self, ty: &ModuleType, span: Span) -> Option<Arc<Signature>> {
        match ty {
            ModuleType::Signature(signature) => return Some(signature.clone()),
            ModuleType::Functor(_) => {
                let error = Diagnostic::error(Code::FUNCTOR_USE, "a functor has no members");
                self.report(
                    error
                        .primary(span, "this is a functor")
                        .help("apply it first, as in `module M = F (Argument)`"),
                );
            }
            ModuleType::Error => {}
        }
        None
    }

    /// None if a module on the way is wrong, which has then been reported.
    pub fn qualifier(&mut self, path: &ast::Path) -> Option<Qualifier> {
        let Some(owner) = path.modules.last() else {
            return Some(Qualifier::Scope);
        };
        if path.modules.len() == 1 && self.is_own_name(&owner.text) {
            return Some(Qualifier::Scope);
        }
        let (module, place) = self.find_prefix(path, path.modules.len())?;
        Some(Qualifier::Module(
            self.members_of(&module.ty, owner.span)?,
            place,
        ))
    }

    /// As with rmlc, `m.rml` may call its own `x` by the name `M.x`, if there is no other `M`.
    fn is_own_name(&self, module: &Symbol) -> bool {
        self.is_reactive
            && matches!(&*self.scope.place, [unit] if unit == module)
            && !self.scope.modules.contains_key(module)
            && self.program.unit(module, self.is_library).is_none()
    }

    /// The latest constructor of that name that `accept` agrees to.
    pub fn constructor_where(
        &self,
        qualifier: &Qualifier,
        name: &Symbol,
        accept: impl Fn(&Constructor) -> bool,
    ) -> Option<Constructor> {
        match qualifier {
            Qualifier::Scope => self.scope.constructors(name).find(accept),
            Qualifier::Module(signature, module) => {
                // OCaml's `Stdlib` repeats the predefined exceptions.
                let predefined = self
                    .program
                    .initial_scope
                    .constructors(name)
                    .filter(|_| self.program.is_stdlib(module));
                let all = signature.constructors(name, self.types).into_iter();
                all.map(|(info, extension)| Constructor {
                    info,
                    extension: extension.then(|| module.field(name)),
                })
                .chain(predefined)
                .find(accept)
            }
        }
    }

    /// The latest field of that name that `accept` agrees to.
    pub fn field_where(
        &self,
        qualifier: &Qualifier,
        name: &Symbol,
        accept: impl Fn(&Arc<FieldInfo>) -> bool,
    ) -> Option<Arc<FieldInfo>> {
        match qualifier {
            Qualifier::Scope => self.scope.fields(name).find(accept),
            Qualifier::Module(signature, _) => {
                signature.fields(name, self.types).into_iter().find(accept)
            }
        }
    }

    /// Notes where the last name of `path` is defined, or reports that it is not.
    pub fn record_use(
        &mut self,
        namespace: Namespace,
        path: &ast::Path,
        qualifier: &Qualifier,
        definition: Option<Span>,
    ) {
        match definition {
            Some(definition) => self.refer(namespace, path.name.span, definition),
            None => self.unknown(namespace, &path.name, path.modules.last(), qualifier),
        }
    }

    fn unknown(
        &mut self,
        namespace: Namespace,
        name: &Name,
        owner: Option<&Name>,
        qualifier: &Qualifier,
    ) {
        self.observe_cursor(namespace, &name.text, qualifier, None);
        let incomplete = match qualifier {
            Qualifier::Scope => self.scope.incomplete,
            Qualifier::Module(signature, _) => signature.incomplete,
        };
        // The parser puts `_` for a name that it has reported as missing.
        if incomplete || &*name.text == "_" {
            return;
        }
        let (noun, text) = (namespace.noun(), &name.text);
        let error = match owner {
            Some(owner) => Diagnostic::error(
                Code::UNKNOWN_NAME,
                format!("the module `{}` has no {noun} `{text}`", owner.text),
            ),
            None => Diagnostic::error(Code::UNKNOWN_NAME, format!("unknown {noun} `{text}`")),
        };
        let mut error = error.primary(
            name.span,
            if owner.is_some() {
                "not found"
            } else {
                "not defined here"
            },
        );
        let own = self.defining.iter().rfind(|own| own.text == *text);
        if let Some(own) = own.filter(|_| owner.is_none() && namespace == Namespace::Value) {
            error = error
                .secondary(own.span, "this definition cannot see itself")
                .help("write `let rec` to make it recursive");
        } else if !self.has_many_errors() {
            error
                .help
                .extend(self.suggestion(namespace, text, qualifier));
        }
        self.report(error);
    }

    fn suggestion(
        &self,
        namespace: Namespace,
        name: &Symbol,
        qualifier: &Qualifier,
    ) -> Option<String> {
        if let Qualifier::Module(signature, _) = qualifier {
            return did_you_mean(name, self.names_in(signature, namespace));
        }
        let mut names = self.scope.names(namespace);
        let units = self.program.units(self.is_library);
        match namespace {
            Namespace::Value => names.extend(self.locals.names()),
            Namespace::Module => names.extend(units.iter().map(|unit| unit.name.clone())),
            _ => {}
        }
        did_you_mean(name, names).or_else(|| {
            let modules = self
                .scope
                .modules
                .values()
                .map(|(info, ..)| info)
                .chain(&units);
            let owners = modules.filter(|module| match &module.ty {
                ModuleType::Signature(signature) => {
                    self.names_in(signature, namespace).contains(name)
                }
                _ => false,
            });
            let owner = owners.map(|module| &module.name).min()?;
            Some(format!("did you mean `{owner}.{name}`?"))
        })
    }

    fn names_in(&self, signature: &Signature, namespace: Namespace) -> Vec<Symbol> {
        let mut names = Vec::new();
        for entry in &signature.entries {
            match (entry, namespace) {
                (Entry::Type(con, _), Namespace::Constructor | Namespace::Field) => {
                    names.extend(self.member_names(*con, namespace))
                }
                _ if entry.namespace() == namespace => names.push(entry.name(self.types).clone()),
                _ => {}
            }
        }
        names
    }

    /// The names of the fields, or else of the constructors, of a type.
    pub fn member_names(&self, con: TypeCon, namespace: Namespace) -> Vec<Symbol> {
        match namespace {
            Namespace::Field => self
                .types
                .fields(con)
                .iter()
                .map(|info| info.name.clone())
                .collect(),
            _ => self
                .types
                .constructors(con)
                .iter()
                .map(|info| info.name.clone())
                .collect(),
        }
    }
}

/// Advice that names the candidate nearest to `name`.
pub(super) fn did_you_mean(
    name: &str,
    candidates: impl IntoIterator<Item = Symbol>,
) -> Option<String> {
    nearest(name, candidates).map(|nearest| format!("did you mean `{nearest}`?"))
}

/// The candidate nearest to `name`, if one is near enough to be a slip. Short names are common
/// in programs, so they must be very near.
pub(super) fn nearest(name: &str, candidates: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
    let allowed = match name.len() {
        0..3 | 100.. => 0,
        length => (length / 4).clamp(1, 3),
    };
    let distance = |other: &str| match other.eq_ignore_ascii_case(name) {
        true => Some(0),
        false if allowed == 0 || other.len().abs_diff(name.len()) > allowed => None,
        false => Some(strsim::osa_distance(name, other)).filter(|&edits| edits <= allowed),
    };
    let others = candidates.into_iter().filter(|other| **other != *name);
    others
        .filter_map(|other| Some((distance(&other)?, other)))
        .min()
        .map(|(_, other)| other)
}
