//! What the library's values do, inferred from their bodies.
//!
//! A definition is read when the program first names it, and gives a *summary*: what it does to its
//! parameters, and what it gives back. Reading goes down to the `external`s, whose effects are
//! declared in `abi` and beside each native. No name of the library means anything here. Where a
//! body cannot show a fact, its definition states it with an attribute (see `stated`).
//!
//! The program's own code is read straight into the graph of behaviours. The library's is summed up
//! first, so that a use adds only a few nodes, and they all point at the program's source.

mod body;
mod conduct;
mod definition;
mod external;
mod stated;
mod summary;
mod usage;

use conduct::{Conduct, Formal};
use definition::defined_by;
use rustc_hash::FxHashMap;
pub use summary::Gist;
pub use usage::{LibraryValue, Use};

use crate::abi::native::NativeTable;
use crate::types::typed::{Id, ResolvedPath, Symbol, TypedItemKind};
use crate::types::{Entry, Namespace, Type, TypeCon, Types, Unit};

/// What has been inferred of the library so far.
pub struct LibrarySummaries {
    natives: NativeTable,
    values: FxHashMap<Id, Gist>,
    /// For each top-level name of the units that have been entered, its unit and its item.
    items: FxHashMap<Id, (Id, usize)>,
    /// For each of those units, the position of each name among its exports.
    exports: FxHashMap<Id, FxHashMap<Symbol, usize>>,
}

/// The state of reading some of the library's definitions.
pub struct LibraryReader<'a> {
    library: &'a mut LibrarySummaries,
    types: &'a Types,
    units: &'a [&'a Unit],
    /// What the expression being read has done so far.
    done: Conduct,
    /// The parameters that it has used as numbers.
    numbers: Vec<Formal>,
}

impl LibrarySummaries {
    pub fn new(natives: NativeTable) -> LibrarySummaries {
        LibrarySummaries {
            natives,
            values: FxHashMap::default(),
            items: FxHashMap::default(),
            exports: FxHashMap::default(),
        }
    }

    /// `units` are those loaded so far.
    pub fn reader<'a>(&'a mut self, types: &'a Types, units: &'a [&'a Unit]) -> LibraryReader<'a> {
        LibraryReader {
            library: self,
            types,
            units,
            done: Conduct::SKIP,
            numbers: Vec::new(),
        }
    }
}

/// The types of events: those other than `process` to whose values a unit gives a behaviour.
pub fn event_types(types: &Types, unit: &Unit) -> Vec<TypeCon> {
    let bindings = unit
        .structure
        .items
        .iter()
        .flat_map(|item| match &item.kind {
            TypedItemKind::Let { bindings, .. } => &bindings[..],
            _ => &[],
        });
    let stated = bindings.filter(|binding| {
        binding
            .attributes
            .iter()
            .any(|attribute| &*attribute.name.text == stated::BEHAVES)
    });
    let results = stated.filter_map(|binding| {
        let id = defined_by(binding)?;
        let export = unit
            .structure
            .exports
            .iter()
            .find(|export| export.path.root == id)?;
        let Entry::Value(info) = unit.signature.find(Namespace::Value, &export.name)? else {
            return None;
        };
        let mut ty = info.ty;
        while let Type::Arrow(_, _, result) = types.get(ty) {
            ty = *result;
        }
        types.head_con(ty)
    });
    results.filter(|con| !con.is_predefined()).collect()
}

impl<'a> LibraryReader<'a> {
    /// A value or a module within a module.
    pub fn member(&mut self, module: &Gist, name: &Symbol) -> Gist {
        let member = match module {
            Gist::Structure(members) => members.get(name).cloned(),
            Gist::Unit(id) => self.exported(*id, name).map(|path| self.resolve(path)),
            _ => None,
        };
        member.unwrap_or(Gist::Opaque)
    }

    fn resolve(&mut self, path: &ResolvedPath) -> Gist {
        let root = self.named(path.root);
        path.fields
            .iter()
            .fold(root, |module, field| self.member(&module, field))
    }

    fn named(&mut self, id: Id) -> Gist {
        if let Some(value) = self.library.values.get(&id) {
            return value.clone();
        }
        if let Some((unit, index)) = self.library.items.remove(&id)
            && let Some(unit) = self.unit(unit)
        {
            self.item(&unit.structure.items[index]);
        }
        let otherwise = self.unit(id).map_or(Gist::Opaque, |_| Gist::Unit(id));
        self.library.values.entry(id).or_insert(otherwise).clone()
    }

    fn unit(&self, id: Id) -> Option<&'a Unit> {
        self.units.iter().find(|unit| unit.id == id).copied()
    }

    fn exported(&mut self, unit: Id, name: &Symbol) -> Option<&'a ResolvedPath> {
        let unit = self.unit(unit)?;
        if !self.library.exports.contains_key(&unit.id) {
            self.enter(unit);
        }
        let position = *self.library.exports.get(&unit.id)?.get(name)?;
        Some(&unit.structure.exports[position].path)
    }

    /// Notes where each of a unit's names is defined, and reads none.
    fn enter(&mut self, unit: &Unit) {
        for (index, item) in unit.structure.items.iter().enumerate() {
            let mut note = |id| _ = self.library.items.insert(id, (unit.id, index));
            match &item.kind {
                TypedItemKind::Let { bindings, .. } => {
                    bindings.iter().filter_map(defined_by).for_each(note)
                }
                TypedItemKind::External { binder, .. } | TypedItemKind::Module(binder, _) => {
                    note(binder.id)
                }
                _ => {}
            }
        }
        let exports = unit.structure.exports.iter().enumerate();
        let exports = exports.filter(|(_, export)| export.namespace != Namespace::Constructor);
        let positions = exports.map(|(position, export)| (export.name.clone(), position));
        self.library.exports.insert(unit.id, positions.collect());
    }

    fn define(&mut self, id: Id, value: Gist) {
        self.library.values.insert(id, value);
    }

    fn add(&mut self, step: Conduct) {
        self.done = std::mem::replace(&mut self.done, Conduct::SKIP).then(step);
    }

    /// Reads something, and gives what it does instead of adding that to what has been done.
    fn capture<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, Conduct) {
        let outer = std::mem::replace(&mut self.done, Conduct::SKIP);
        let value = read(self);
        (value, std::mem::replace(&mut self.done, outer))
    }
}
