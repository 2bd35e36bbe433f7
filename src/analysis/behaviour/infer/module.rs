//! Modules are static: a path is resolved at once, and a functor is read again at each application.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Meaning, UnitReader};
use crate::source::Span;
use crate::types::typed::{Id, ResolvedPath, Symbol, TypedItemKind, TypedModule, TypedStructure};
use crate::types::{ModuleType, Namespace};

/// A module's values and modules. The case of a name tells the two apart.
pub type MemberMeanings = FxHashMap<Symbol, Meaning>;

pub struct FunctorBody {
    param: Option<Id>,
    body: TypedModule,
    /// The arguments of the functors around this one.
    captured: Vec<(Id, Meaning)>,
}

impl UnitReader<'_> {
    pub(super) fn structure(&mut self, structure: &TypedStructure) -> Meaning {
        for item in &structure.items {
            self.capture(|reader| match &item.kind {
                TypedItemKind::Let {
                    recursive,
                    bindings,
                } => _ = reader.bindings(*recursive, bindings),
                TypedItemKind::Expr(expr) => _ = reader.expr(expr),
                TypedItemKind::Signal(signals) => reader.signals(signals),
                TypedItemKind::Module(binder, body) => {
                    reader.define_module(binder.id, body, binder.span)
                }
                TypedItemKind::External { .. }
                | TypedItemKind::Exception(_)
                | TypedItemKind::Attribute(_) => {}
            });
        }
        let exports = structure
            .exports
            .iter()
            .filter(|export| export.namespace != Namespace::Constructor);
        let members = exports.map(|export| (export.name.clone(), self.resolve(&export.path)));
        Meaning::Structure(Arc::new(members.collect()))
    }

    pub(super) fn define_module(&mut self, id: Id, body: &TypedModule, site: Span) {
        let module = self.module(body, site, &[]);
        self.state.names.insert(id, module);
    }

    pub(super) fn resolve(&mut self, path: &ResolvedPath) -> Meaning {
        let mut meaning = self.state.names.get(&path.root).cloned();
        for field in &path.fields {
            meaning = match meaning {
                Some(Meaning::Structure(members)) => members.get(field).cloned(),
                Some(Meaning::Library(module, ModuleType::Signature(signature))) => {
                    self.library_member(&module, &signature, field)
                }
                _ => None,
            };
        }
        meaning.unwrap_or(Meaning::Unknown)
    }

    fn module(&mut self, module: &TypedModule, site: Span, captured: &[(Id, Meaning)]) -> Meaning {
        match module {
            TypedModule::Path(path) => self.resolve(path),
            TypedModule::Struct(structure) => self.structure(structure),
            TypedModule::Functor(param, body) => {
                let param = param.as_ref().map(|binder| binder.id);
                if self.state.graph.expansion.is_none() {
                    // What is wrong whatever the argument is gets reported at the definition.
                    self.module(body, site, captured);
                }
                Meaning::Functor(Arc::new(FunctorBody {
                    param,
                    body: (**body).clone(),
                    captured: captured.to_vec(),
                }))
            }
            TypedModule::Apply(functor, argument) => {
                let functor = self.module(functor, site, &[]);
                let argument = argument
                    .as_ref()
                    .map(|argument| self.module(argument, site, &[]));
                match functor {
                    Meaning::Functor(functor) if self.state.expansions_left > 0 => {
                        self.expand(&functor, argument, site)
                    }
                    Meaning::Library(functor, ModuleType::Functor(ty)) => {
                        let result = self
                            .library()
                            .expand(&functor, argument.as_ref().map(Meaning::gist));
                        Meaning::Library(result, ty.result.clone())
                    }
                    _ => Meaning::Unknown,
                }
            }
            TypedModule::Error => Meaning::Unknown,
        }
    }

    fn expand(&mut self, functor: &FunctorBody, argument: Option<Meaning>, site: Span) -> Meaning {
        self.state.expansions_left -= 1;
        let mut arguments = functor.captured.clone();
        arguments.extend(functor.param.zip(argument));
        self.state.names.extend(arguments.iter().cloned());
        let outer = self.graph().expansion;
        self.graph().expansion = outer.or(Some(site));
        let result = self.module(&functor.body, site, &arguments);
        self.graph().expansion = outer;
        result
    }
}
