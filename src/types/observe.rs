//! What an editor needs to know beyond the typed tree: every declaration, the declarations that
//! must share a name, and what is in scope at a cursor.
//!
//! Nothing is recorded until [`Checker::observe`] is called, and never for a library unit.

use std::sync::Arc;

use super::lookup::Qualifier;
use super::print::TypePrinter;
use super::typed::{Binder, Symbol};
use super::typer::Typer;
use super::{
    Checker, ConstructorInfo, DeclKind, Entry, FieldInfo, Namespace, TypeId, Types, ValueInfo,
};
use crate::source::Span;
use crate::syntax::ast::Doc;

#[derive(Default)]
pub struct Observations {
    /// The entries of all structures and signatures, hidden and local ones too, with repeats.
    pub entries: Vec<Entry>,
    /// The variables of patterns, loops and signals. The last type given for one is its final one.
    pub variables: Vec<(Binder, TypeId)>,
    /// A definition, then a declaration that it was matched with and so must be named like.
    pub namesakes: Vec<(Namespace, Span, Span)>,
    /// What could be written in place of the first use of [`Observations::CURSOR`].
    pub sight: Option<VisibleNames>,
}

/// The names in force at one place.
pub struct VisibleNames {
    /// The kind of name that the place takes.
    pub namespace: Namespace,
    pub is_qualified: bool,
    /// Of all kinds. Of two with one name, the first is the one in force.
    pub visible: Vec<Declared>,
}

/// Anything that has a name.
#[derive(Clone, Debug)]
pub enum Declared {
    Entry(Entry),
    Constructor(Arc<ConstructorInfo>),
    Field(Arc<FieldInfo>),
}

impl Observations {
    /// The name that stands for the cursor, and its spelling where a capital is needed.
    pub const CURSOR: [&str; 2] = ["rml'cursor", "Rml'cursor"];
}

impl Checker {
    /// Starts to record [`Observations`].
    pub fn observe(&mut self) {
        self.program.observations = Some(Observations::default());
    }

    /// What was recorded. This ends the recording.
    pub fn take_observations(&mut self) -> Observations {
        self.program.observations.take().unwrap_or_default()
    }
}

impl Declared {
    pub fn variable(name: &Symbol, ty: TypeId, span: Span) -> Declared {
        Declared::Entry(Entry::Value(Arc::new(ValueInfo {
            name: name.clone(),
            ty,
            span,
            doc: None,
            hides_nothing: false,
        })))
    }

    pub fn namespace(&self) -> Namespace {
        match self {
            Declared::Entry(entry) => entry.namespace(),
            Declared::Constructor(_) => Namespace::Constructor,
            Declared::Field(_) => Namespace::Field,
        }
    }

    pub fn name<'a>(&'a self, types: &'a Types) -> &'a Symbol {
        match self {
            Declared::Entry(entry) => entry.name(types),
            Declared::Constructor(info) => &info.name,
            Declared::Field(info) => &info.name,
        }
    }

    /// The name in the declaration.
    pub fn span(&self, types: &Types) -> Span {
        match self {
            Declared::Entry(entry) => entry.span(types),
            Declared::Constructor(info) => info.span,
            Declared::Field(info) => info.span,
        }
    }

    pub fn doc<'a>(&'a self, types: &'a Types) -> &'a Doc {
        match self {
            Declared::Entry(Entry::Value(info)) => &info.doc,
            Declared::Entry(Entry::Type(con, _)) => &types.decl(*con).doc,
            Declared::Entry(Entry::Module(info)) => &info.doc,
            Declared::Entry(Entry::ModuleType(info)) => &info.doc,
            Declared::Entry(Entry::Extension(info)) | Declared::Constructor(info) => &info.doc,
            Declared::Field(info) => &info.doc,
        }
    }

    /// The constructors and fields that this declares, those of inline records too.
    pub fn members(&self, types: &Types) -> Vec<Declared> {
        match self {
            Declared::Entry(Entry::Type(con, _)) => {
                let direct = members(&types.decl(*con).kind).into_iter();
                direct.flat_map(|one| one.with_members(types)).collect()
            }
            Declared::Entry(Entry::Extension(info)) | Declared::Constructor(info) => types
                .inline_record(info)
                .map_or_else(Vec::new, |record| members(&types.decl(record).kind)),
            _ => Vec::new(),
        }
    }

    /// This declaration, then its [`members`](Declared::members).
    pub fn with_members(self, types: &Types) -> Vec<Declared> {
        let mut all = self.members(types);
        all.insert(0, self);
        all
    }

    /// The declaration in OCaml's notation, as read inside the modules `place`; a type, as read
    /// in its own.
    pub fn show(&self, types: &Types, place: &[Symbol]) -> String {
        let place = match self {
            // From elsewhere it would read `type t = M.t = …`.
            Declared::Entry(Entry::Type(con, _)) => &types.decl(*con).modules,
            _ => place,
        };
        let mut printer = TypePrinter::new(types, place);
        match self {
            Declared::Entry(entry) => printer.entry(entry),
            Declared::Constructor(info) => {
                let owner = printer.ty(info.result);
                format!("{} : {owner}", printer.constructor(info))
            }
            Declared::Field(info) => printer.field(info),
        }
    }
}

fn members(kind: &DeclKind) -> Vec<Declared> {
    match kind {
        DeclKind::Variant(all) => all.iter().cloned().map(Declared::Constructor).collect(),
        DeclKind::Record(all) => all.iter().cloned().map(Declared::Field).collect(),
        DeclKind::Abstract | DeclKind::Extensible => Vec::new(),
    }
}

impl Typer<'_> {
    fn is_observed(&self) -> bool {
        self.program.observations.is_some() && !self.is_library
    }

    fn note(&mut self, write: impl FnOnce(&mut Observations, &Types)) {
        if let (Some(observations), false) = (&mut self.program.observations, self.is_library) {
            write(observations, self.types);
        }
    }

    pub(super) fn observe_entry(&mut self, entry: &Entry) {
        self.note(|seen, _| seen.entries.push(entry.clone()));
    }

    pub(super) fn observe_variable(&mut self, binder: &Binder, ty: TypeId) {
        self.note(|seen, _| seen.variables.push((binder.clone(), ty)));
    }

    /// Notes that `actual` is what a signature's `wanted` stands for.
    pub(super) fn observe_match(&mut self, actual: &Entry, wanted: &Entry) {
        self.note(|seen, types| {
            let [actual, wanted] = [actual, wanted].map(|entry| Declared::Entry(entry.clone()));
            seen.pair(vec![actual], vec![wanted], types);
        });
    }

    /// Notes that two definitions of a type list the same constructors or fields.
    pub(super) fn observe_same_members(&mut self, actual: &DeclKind, wanted: &DeclKind) {
        self.note(|seen, types| seen.pair(members(actual), members(wanted), types));
    }

    /// Notes what is in sight, if `name` is the cursor. `known` is the type that it should have,
    /// or be a field of.
    pub(super) fn observe_cursor(
        &mut self,
        namespace: Namespace,
        name: &str,
        qualifier: &Qualifier,
        known: Option<TypeId>,
    ) {
        if !self.is_observed() || !Observations::CURSOR.contains(&name) {
            return;
        }
        let owner = known.and_then(|ty| self.defining_con(ty));
        let is_qualified = matches!(qualifier, Qualifier::Module(..));
        let mut visible = owner
            .filter(|_| !is_qualified)
            .map_or_else(Vec::new, |con| members(&self.types.decl(con).kind));
        if visible.is_empty() || namespace != Namespace::Field {
            visible.extend(self.in_sight(qualifier));
        }
        self.note(|seen, _| {
            seen.sight.get_or_insert(VisibleNames {
                namespace,
                is_qualified,
                visible,
            });
        });
    }

    fn in_sight(&self, qualifier: &Qualifier) -> Vec<Declared> {
        if let Qualifier::Module(signature, _) = qualifier {
            let entries = signature.visible(self.types).cloned();
            return entries
                .flat_map(|entry| Declared::Entry(entry).with_members(self.types))
                .collect();
        }
        let scope = &self.scope;
        let locals = self.locals.names().filter_map(|name| {
            let local = self.locals.get(&name)?;
            Some(Declared::variable(&name, local.ty, local.span))
        });
        let constructors = scope.names(Namespace::Constructor).into_iter();
        let constructors = constructors.filter_map(|name| scope.constructors(&name).next());
        let fields = scope.names(Namespace::Field).into_iter();
        let fields = fields.filter_map(|name| scope.fields(&name).next());
        locals
            .chain(scope.entries().into_iter().map(Declared::Entry))
            .chain(constructors.map(|found| Declared::Constructor(found.info)))
            .chain(fields.map(Declared::Field))
            .collect()
    }
}

impl Observations {
    /// Pairs the declarations that have the same name, and the fields of their inline records.
    fn pair(&mut self, actual: Vec<Declared>, wanted: Vec<Declared>, types: &Types) {
        for (actual, wanted) in actual.iter().zip(&wanted) {
            if actual.name(types) != wanted.name(types) {
                continue;
            }
            let namespace = actual.namespace();
            self.namesakes
                .push((namespace, actual.span(types), wanted.span(types)));
            if namespace == Namespace::Constructor {
                self.pair(actual.members(types), wanted.members(types), types);
            }
        }
    }
}
