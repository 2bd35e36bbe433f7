//! Which types are worth a shape. Most code handles no process, and then costs almost nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::LintContext;
use crate::types::{Representation, Type, TypeCon, TypeId};

/// How much an inference follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// The values that may hold a process.
    Processes,
    /// Also signals, mutable variables and files, and the functions that touch them.
    Memory,
}

pub struct Relevance {
    pub depth: Depth,
    types: FxHashMap<TypeId, bool>,
    declared: FxHashMap<TypeCon, bool>,
    /// The library's types whose values are given a behaviour, as processes are.
    pub events: FxHashSet<TypeCon>,
}

impl Relevance {
    pub fn new(depth: Depth) -> Relevance {
        Relevance {
            depth,
            types: FxHashMap::default(),
            declared: FxHashMap::default(),
            events: FxHashSet::default(),
        }
    }

    pub fn is_event(&self, con: TypeCon) -> bool {
        self.events.contains(&con)
    }

    pub fn of(&mut self, context: LintContext<'_>, ty: TypeId) -> bool {
        let ty = context.types.resolve(ty);
        if ty <= TypeId::ERROR {
            return false;
        } else if self.depth == Depth::Memory {
            let representation = context.types.representation(ty);
            return matches!(
                representation,
                Representation::Other | Representation::Unknown
            );
        } else if let Some(known) = self.types.get(&ty) {
            return *known;
        }
        let matters = match context.types.get(ty) {
            Type::Var(_) => true,
            Type::Error => false,
            Type::Arrow(_, param, result) => self.of(context, *param) || self.of(context, *result),
            Type::Tuple(parts) => parts.iter().any(|part| self.of(context, *part)),
            Type::Con(TypeCon::FORMAT6, _) => false,
            Type::Con(con, args) => {
                self.of_declared(context, *con) || args.iter().any(|arg| self.of(context, *arg))
            }
        };
        self.types.insert(ty, matters);
        matters
    }

    /// Whether the declaration of a type leads to a process, whatever its parameters are.
    fn of_declared(&mut self, context: LintContext<'_>, con: TypeCon) -> bool {
        if let Some(known) = self.declared.get(&con) {
            return *known;
        }
        let mut seen = FxHashSet::default();
        let matters = self.leads_to_process(context, con, &mut seen);
        if !matters {
            self.declared
                .extend(seen.into_iter().map(|con| (con, false)));
        }
        self.declared.insert(con, matters);
        matters
    }

    fn leads_to_process(
        &self,
        context: LintContext<'_>,
        con: TypeCon,
        seen: &mut FxHashSet<TypeCon>,
    ) -> bool {
        if con.is_predefined() {
            return con == TypeCon::PROCESS;
        } else if let Some(known) = self.declared.get(&con) {
            return *known;
        } else if !seen.insert(con) {
            return false;
        }
        let (types, decl) = (context.types, context.types.decl(con));
        let mut parts: Vec<TypeId> = decl.manifest.into_iter().collect();
        parts.extend(types.constructors(con).iter().flat_map(|info| &info.args));
        parts.extend(types.fields(con).iter().map(|field| field.ty));
        if parts.is_empty() && types.constructors(con).is_empty() {
            // A user's abstract type may hide anything.
            return self.is_event(con) || !is_library(context, con);
        }
        let mut visited = FxHashSet::default();
        while let Some(part) = parts.pop() {
            match types.get(part) {
                _ if !visited.insert(part) => {}
                Type::Con(con, _) if self.leads_to_process(context, *con, seen) => return true,
                Type::Con(_, inner) | Type::Tuple(inner) => parts.extend(inner),
                Type::Arrow(_, param, result) => parts.extend([param, result]),
                Type::Var(_) | Type::Error => {}
            }
        }
        false
    }
}

fn is_library(context: LintContext<'_>, con: TypeCon) -> bool {
    context
        .sources
        .is_library(context.types.decl(con).span.file)
}
