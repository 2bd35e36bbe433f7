//! What all the units of a program share: their table, and the supply of ids.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::modules::Applications;
use super::scope::{Origin, TopScope};
use super::typed::{Id, ResolvedPath, Symbol};
use super::{ModuleInfo, ModuleType, Observations, PREDEFINED_EXCEPTIONS, Types};

type Units = FxHashMap<Symbol, (Arc<ModuleInfo>, Id)>;

pub(super) struct UnitTable {
    /// The name of each id.
    names: Vec<Symbol>,
    library: Units,
    users: Units,
    stdlib: Option<Id>,
    /// The predefined names, and those of `Stdlib` once it is checked.
    pub initial_scope: TopScope,
    pub applications: Applications,
    pub observations: Option<Observations>,
}

impl UnitTable {
    pub fn new(predefined: TopScope) -> UnitTable {
        UnitTable {
            names: PREDEFINED_EXCEPTIONS.map(Symbol::from).into(),
            library: Units::default(),
            users: Units::default(),
            stdlib: None,
            initial_scope: predefined,
            applications: Applications::default(),
            observations: None,
        }
    }

    pub fn fresh_id(&mut self, name: &Symbol) -> Id {
        self.names.push(name.clone());
        Id(self.names.len() as u32 - 1)
    }

    pub fn name_of(&self, id: Id) -> &Symbol {
        &self.names[id.0 as usize]
    }

    pub fn add_unit(&mut self, info: ModuleInfo, id: Id, is_library: bool, types: &Types) {
        if let (true, "Stdlib", ModuleType::Signature(signature)) =
            (is_library, &*info.name, &info.ty)
        {
            let origin = Origin::Member(Arc::new(ResolvedPath::local(id)));
            signature
                .entries
                .iter()
                .for_each(|entry| self.initial_scope.add(entry, &origin, types));
            self.stdlib = Some(id);
        }
        let units = if is_library {
            &mut self.library
        } else {
            &mut self.users
        };
        units.insert(info.name.clone(), (Arc::new(info), id));
    }

    pub fn remove_unit(&mut self, name: &str, is_library: bool) {
        if is_library {
            &mut self.library
        } else {
            &mut self.users
        }
        .remove(name);
    }

    /// The unit that `name` means in a library unit, or else in a user's.
    pub fn unit(&self, name: &str, in_library: bool) -> Option<(Arc<ModuleInfo>, Id)> {
        let own = self.users.get(name).filter(|_| !in_library);
        own.cloned().or_else(|| self.library_unit(name, in_library))
    }

    pub fn library_unit(&self, name: &str, in_library: bool) -> Option<(Arc<ModuleInfo>, Id)> {
        let name = if name == "Pervasives" { "Stdlib" } else { name };
        self.library
            .get(name)
            .filter(|_| in_library || !name.starts_with("Internal_"))
            .cloned()
    }

    /// All the units that [`Program::unit`] can find.
    pub fn units(&self, in_library: bool) -> Vec<Arc<ModuleInfo>> {
        let names = self.library.keys().chain(self.users.keys());
        names
            .filter_map(|name| self.unit(name, in_library))
            .map(|(info, _)| info)
            .collect()
    }

    pub fn is_stdlib(&self, module: &ResolvedPath) -> bool {
        Some(module.root) == self.stdlib && module.fields.is_empty()
    }

    /// Whether `name` is still the value of that name in `Stdlib`.
    pub fn is_standard_value(&self, scope: &TopScope, name: &str) -> bool {
        matches!(scope.values.get(name), Some((_, Origin::Member(module))) if self.is_stdlib(module))
    }
}
