//! The types of modules.
//!
//! A signature holds no paths: its types are [`TypeCon`]s. A module type or a functor lists the
//! ones that it binds, and each use of it works on fresh copies of those.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{ConstructorInfo, FieldInfo, TypeCon, TypeId, Types};
use crate::source::Span;
use crate::syntax::ast::{Doc, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Namespace {
    Value,
    Type,
    Constructor,
    Field,
    Module,
    ModuleType,
}

#[derive(Clone, Debug)]
pub enum ModuleType {
    Signature(Arc<Signature>),
    Functor(Arc<FunctorType>),
    /// The type of a module that has been reported as wrong. It has every member.
    Error,
}

#[derive(Debug, Default)]
pub struct Signature {
    /// In the order of the source, hidden ones too.
    pub entries: Vec<Entry>,
    /// Whether a mistake in the source may have cost it some entries.
    pub(super) incomplete: bool,
    /// The last entry of each name. Only extension constructors count as constructors here.
    index: FxHashMap<(Namespace, Symbol), u32>,
    /// Where the constructors and fields of each name are: an entry, and a position within it.
    members: FxHashMap<Symbol, SmallVec<[(u32, u32); 1]>>,
}

#[derive(Clone, Debug)]
pub enum Entry {
    Value(Arc<ValueInfo>),
    /// A type, and whether it continues a group with `and`.
    Type(TypeCon, bool),
    /// An exception or another extension constructor.
    Extension(Arc<ConstructorInfo>),
    Module(Arc<ModuleInfo>),
    ModuleType(Arc<ModuleTypeInfo>),
}

#[derive(Clone, Debug)]
pub struct ValueInfo {
    pub name: Symbol,
    pub ty: TypeId,
    /// The name in the declaration.
    pub span: Span,
    pub doc: Doc,
    /// `[@@hides_nothing]`: an `open` leaves an earlier value of this name in sight. It marks what
    /// was added to a module of the library after its release, so that older programs keep their meaning.
    pub hides_nothing: bool,
}

#[derive(Clone, Debug)]
pub struct ModuleInfo {
    pub name: Symbol,
    pub ty: ModuleType,
    pub span: Span,
    pub doc: Doc,
    /// The path in `module M = N`.
    pub(super) alias: Option<Symbol>,
}

#[derive(Clone, Debug)]
pub struct ModuleTypeInfo {
    pub(super) bound: BoundTypes,
    pub name: Symbol,
    pub ty: ModuleType,
    pub span: Span,
    pub doc: Doc,
}

#[derive(Clone, Debug)]
pub struct FunctorType {
    /// The types of the parameter and of the result.
    pub(super) bound: BoundTypes,
    /// Absent in `functor () -> …`.
    pub param: Option<Arc<ModuleInfo>>,
    pub result: ModuleType,
}

/// The type constructors that each use of a module type or a functor makes anew.
#[derive(Clone, Debug)]
pub(super) struct BoundTypes {
    pub cons: Vec<TypeCon>,
    /// How many leading modules of their names give way to the place of the use.
    pub depth: usize,
}

impl Signature {
    pub(super) fn new(entries: Vec<Entry>, incomplete: bool, types: &Types) -> Signature {
        let mut signature = Signature {
            incomplete,
            ..Signature::default()
        };
        signature.index.reserve(entries.len());
        for (at, entry) in (0..).zip(&entries) {
            signature
                .index
                .insert((entry.namespace(), entry.name(types).clone()), at);
            let mut add = |name: &Symbol, position| {
                signature
                    .members
                    .entry(name.clone())
                    .or_default()
                    .push((at, position))
            };
            match entry {
                Entry::Type(con, _) => {
                    types
                        .constructors(*con)
                        .iter()
                        .for_each(|info| add(&info.name, info.index));
                    types
                        .fields(*con)
                        .iter()
                        .for_each(|info| add(&info.name, info.index));
                }
                Entry::Extension(info) => add(&info.name, 0),
                _ => {}
            }
        }
        signature.entries = entries;
        signature
    }

    /// The last entry of that name. In `Namespace::Constructor` it finds exceptions.
    pub fn find(&self, namespace: Namespace, name: &Symbol) -> Option<&Entry> {
        self.position(namespace, name).map(|at| &self.entries[at])
    }

    pub(super) fn position(&self, namespace: Namespace, name: &Symbol) -> Option<usize> {
        self.index
            .get(&(namespace, name.clone()))
            .map(|&at| at as usize)
    }

    /// The entries that no later one hides.
    pub fn visible<'a>(&'a self, types: &Types) -> impl Iterator<Item = &'a Entry> {
        let all_visible = self.index.len() == self.entries.len();
        let visible = move |(at, entry): (usize, &'a Entry)| {
            (all_visible || self.position(entry.namespace(), entry.name(types)) == Some(at))
                .then_some(entry)
        };
        self.entries.iter().enumerate().filter_map(visible)
    }

    /// The constructors of that name, the last first, and whether each is an extension.
    pub(super) fn constructors(
        &self,
        name: &str,
        types: &Types,
    ) -> Vec<(Arc<ConstructorInfo>, bool)> {
        let found = self
            .members(name)
            .filter_map(|(entry, position)| match entry {
                Entry::Type(con, _) => {
                    Some((types.constructors(*con).get(position)?.clone(), false))
                }
                Entry::Extension(info) => Some((info.clone(), true)),
                _ => None,
            });
        found.collect()
    }

    /// The fields of that name, the last first.
    pub(super) fn fields(&self, name: &str, types: &Types) -> Vec<Arc<FieldInfo>> {
        let found = self
            .members(name)
            .filter_map(|(entry, position)| match entry {
                Entry::Type(con, _) => types.fields(*con).get(position).cloned(),
                _ => None,
            });
        found.collect()
    }

    fn members(&self, name: &str) -> impl Iterator<Item = (&Entry, usize)> {
        let places = self.members.get(name).into_iter().flatten().rev();
        places.map(|&(at, position)| (&self.entries[at as usize], position as usize))
    }
}

impl ModuleInfo {
    pub(super) fn new(name: Symbol, ty: ModuleType, span: Span) -> ModuleInfo {
        ModuleInfo {
            name,
            ty,
            span,
            doc: None,
            alias: None,
        }
    }
}

impl Entry {
    pub fn namespace(&self) -> Namespace {
        match self {
            Entry::Value(_) => Namespace::Value,
            Entry::Type(..) => Namespace::Type,
            Entry::Extension(_) => Namespace::Constructor,
            Entry::Module(_) => Namespace::Module,
            Entry::ModuleType(_) => Namespace::ModuleType,
        }
    }

    pub fn name<'a>(&'a self, types: &'a Types) -> &'a Symbol {
        match self {
            Entry::Value(info) => &info.name,
            Entry::Type(con, _) => &types.decl(*con).name,
            Entry::Extension(info) => &info.name,
            Entry::Module(info) => &info.name,
            Entry::ModuleType(info) => &info.name,
        }
    }

    /// The name in the declaration.
    pub fn span(&self, types: &Types) -> Span {
        match self {
            Entry::Value(info) => info.span,
            Entry::Type(con, _) => types.decl(*con).span,
            Entry::Extension(info) => info.span,
            Entry::Module(info) => info.span,
            Entry::ModuleType(info) => info.span,
        }
    }
}

impl Namespace {
    pub fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Type => "type",
            Namespace::Constructor => "constructor",
            Namespace::Field => "field",
            Namespace::Module => "module",
            Namespace::ModuleType => "module type",
        }
    }
}
