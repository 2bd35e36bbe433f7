//! What the names at a place in the program stand for.
//!
//! A [`TopScope`] is persistent, so leaving a module or undoing a phrase only drops a copy. Values
//! bound inside an expression come and go far more often, and live on the stack of [`Locals`].

use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::typed::{Constructor, Id, ResolvedPath, Symbol};
use super::{
    ConstructorInfo, Entry, FieldInfo, ModuleInfo, ModuleTypeInfo, Namespace, TypeCon, TypeId,
    Types, ValueInfo,
};
use crate::source::Span;

type NameTable<T> = im::HashMap<Symbol, T, FxBuildHasher>;

/// An extension constructor has an origin.
type ScopedConstructor = (Arc<ConstructorInfo>, Option<Origin>);

/// The names in force between two top-level phrases. Cheap to clone.
#[derive(Clone, Default)]
pub struct TopScope {
    pub(super) values: NameTable<(Arc<ValueInfo>, Origin)>,
    pub(super) types: NameTable<TypeCon>,
    constructors: NameTable<Arc<Homonyms<ScopedConstructor>>>,
    fields: NameTable<Arc<Homonyms<Arc<FieldInfo>>>>,
    /// With the level at which each was bound.
    pub(super) modules: NameTable<(Arc<ModuleInfo>, Origin, u32)>,
    pub(super) module_types: NameTable<Arc<ModuleTypeInfo>>,
    /// The modules around this place, from the compilation unit inwards.
    pub(super) place: Arc<[Symbol]>,
    /// Whether a mistake in the source may have cost it some names.
    pub(super) incomplete: bool,
}

/// How the typed tree reaches something that has a name in a scope.
#[derive(Clone, Debug)]
pub(super) enum Origin {
    Binder(Id),
    /// It has the same name in this module, which was opened or included.
    Member(Arc<ResolvedPath>),
}

/// Constructors or fields of one name, the latest first. A type can choose any of them.
struct Homonyms<T> {
    latest: T,
    earlier: Option<Arc<Homonyms<T>>>,
}

impl Origin {
    /// For what no expression can mention: types, and the members of a signature.
    pub const NOWHERE: Origin = Origin::Binder(Id(u32::MAX));

    pub fn path(&self, name: &Symbol) -> ResolvedPath {
        match self {
            Origin::Binder(id) => ResolvedPath::local(*id),
            Origin::Member(module) => module.field(name),
        }
    }
}

impl TopScope {
    pub(super) fn add(&mut self, entry: &Entry, origin: &Origin, types: &Types) {
        let name = entry.name(types).clone();
        match entry {
            Entry::Value(info) => drop(self.values.insert(name, (info.clone(), origin.clone()))),
            Entry::Type(con, _) => {
                self.types.insert(name, *con);
                for info in types.constructors(*con) {
                    push(&mut self.constructors, &info.name, (info.clone(), None));
                }
                for info in types.fields(*con) {
                    push(&mut self.fields, &info.name, info.clone());
                }
            }
            Entry::Extension(info) => push(
                &mut self.constructors,
                &name,
                (info.clone(), Some(origin.clone())),
            ),
            Entry::Module(info) => drop(
                self.modules
                    .insert(name, (info.clone(), origin.clone(), types.level)),
            ),
            Entry::ModuleType(info) => drop(self.module_types.insert(name, info.clone())),
        }
    }

    /// The constructors of that name, the latest first.
    pub(super) fn constructors(&self, name: &str) -> impl Iterator<Item = Constructor> {
        homonyms(&self.constructors, name).map(|(info, origin)| Constructor {
            info: info.clone(),
            extension: origin.as_ref().map(|origin| origin.path(&info.name)),
        })
    }

    /// The fields of that name, the latest first.
    pub(super) fn fields(&self, name: &str) -> impl Iterator<Item = Arc<FieldInfo>> {
        homonyms(&self.fields, name).cloned()
    }

    pub(super) fn names(&self, namespace: Namespace) -> Vec<Symbol> {
        match namespace {
            Namespace::Value => self.values.keys().cloned().collect(),
            Namespace::Type => self.types.keys().cloned().collect(),
            Namespace::Constructor => self.constructors.keys().cloned().collect(),
            Namespace::Field => self.fields.keys().cloned().collect(),
            Namespace::Module => self.modules.keys().cloned().collect(),
            Namespace::ModuleType => self.module_types.keys().cloned().collect(),
        }
    }

    pub(super) fn entries(&self) -> Vec<Entry> {
        let values = self
            .values
            .values()
            .map(|(info, _)| Entry::Value(info.clone()));
        let types = self.types.values().map(|con| Entry::Type(*con, false));
        let extensions = self
            .constructors
            .values()
            .map(|all| &all.latest)
            .filter(|(_, origin)| origin.is_some());
        let modules = self
            .modules
            .values()
            .map(|(info, ..)| Entry::Module(info.clone()));
        let module_types = self.module_types.values().cloned().map(Entry::ModuleType);
        let extensions = extensions.map(|(info, _)| Entry::Extension(info.clone()));
        values
            .chain(types)
            .chain(extensions)
            .chain(modules)
            .chain(module_types)
            .collect()
    }
}

fn push<T>(table: &mut NameTable<Arc<Homonyms<T>>>, name: &Symbol, latest: T) {
    let earlier = table.get(name).cloned();
    table.insert(name.clone(), Arc::new(Homonyms { latest, earlier }));
}

fn homonyms<'a, T>(
    table: &'a NameTable<Arc<Homonyms<T>>>,
    name: &str,
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    std::iter::successors(table.get(name), |link| link.earlier.as_ref()).map(|link| &link.latest)
}

/// The values bound inside the expression being checked. They hide those of the scope.
#[derive(Default)]
pub(super) struct Locals {
    /// Each with the position of the one that it hides.
    stack: Vec<(Local, Option<usize>)>,
    latest: FxHashMap<Symbol, usize>,
}

pub(super) struct Local {
    pub name: Symbol,
    pub origin: Origin,
    pub ty: TypeId,
    pub span: Span,
}

impl Locals {
    pub fn push(&mut self, local: Local) {
        let hidden = self.latest.insert(local.name.clone(), self.stack.len());
        self.stack.push((local, hidden));
    }

    pub fn get(&self, name: &str) -> Option<&Local> {
        self.latest.get(name).map(|&at| &self.stack[at].0)
    }

    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.latest.keys().cloned()
    }

    pub fn names_at(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = &str> {
        self.stack
            .get(range)
            .into_iter()
            .flatten()
            .map(|(local, _)| &*local.name)
    }

    pub fn height(&self) -> usize {
        self.stack.len()
    }

    pub fn truncate(&mut self, height: usize) {
        for (local, hidden) in self.stack.drain(height..).rev() {
            match hidden {
                Some(at) => self.latest.insert(local.name, at),
                None => self.latest.remove(&local.name),
            };
        }
    }
}
