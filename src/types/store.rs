//! The table of all types of a compilation.
//!
//! A type is a node that never changes, and types share their parts. Only variables change: they
//! are the keys of a union-find table, where a class is either bound to a node or has a level.
//! A type scheme is a type whose quantified variables have the level [`GENERIC`].

use std::cell::RefCell;
use std::sync::Arc;

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{ConstructorInfo, DeclKind, FieldInfo, TypeCon, TypeDecl};
use crate::syntax::ast::{ArgLabel, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub(super) u32);

pub type TypeList = SmallVec<[TypeId; 4]>;

#[derive(Clone, Debug)]
pub enum Type {
    /// [`Types::resolve`] gives one `TypeId` for all occurrences of a variable.
    Var(TypeVar),
    /// The parameter of an optional label is an `option`.
    Arrow(ArrowLabel, TypeId, TypeId),
    Tuple(TypeList),
    Con(TypeCon, TypeList),
    /// The type of what has been reported as wrong. It fits everywhere.
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ArrowLabel {
    None,
    Labelled(Symbol),
    Optional(Symbol),
}

/// What is known of the values of a type, for choosing a comparison or skipping a barrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Representation {
    /// `int`, `char`, `bool`, `unit`, or a variant of constant constructors.
    Immediate,
    Float,
    /// `int32`, `int64` or `nativeint`.
    Sized,
    /// `string` or `bytes`.
    String,
    /// Any other type that is known not to be `float`.
    Other,
    /// A variable or an abstract type.
    Unknown,
}

pub struct Types {
    pub(super) nodes: Vec<TypeNode>,
    pub(super) decls: Vec<TypeDecl>,
    /// In a cell because a lookup shortens paths.
    pub(super) vars: RefCell<InPlaceUnificationTable<TypeVar>>,
    /// How many `let`s, local modules and functors enclose what is being checked.
    pub(super) level: u32,
    /// The number of the running traversal: see [`Node::visit`].
    pub(super) traversal: u32,
    /// How many entries of signatures have been copied, which counts against the same limit as nodes.
    pub(super) copied_entries: usize,
    /// How the source spells each rigid variable.
    pub(super) rigid_names: FxHashMap<TypeId, Symbol>,
}

pub(super) struct TypeNode {
    pub ty: Type,
    /// Whether no variable, bound or not, occurs in the type.
    pub ground: bool,
    /// The highest scope of the type constructors in a ground type.
    pub scope: u32,
    /// The last traversal that came by, and what it left. Traversals never nest.
    pub visit: (u32, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeVar(u32);

/// Functors can stack abbreviations exponentially. Past this many the head counts as abstract,
/// which can only make a program be refused.
const MAX_EXPANSIONS: u32 = 10_000;

pub(super) const GENERIC: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct VarState {
    /// The type that the variable is bound to, or else the node that stands for its class.
    pub(super) node: TypeId,
    pub(super) level: u32,
    /// A rigid variable stands for a type that the code may not choose, so it is never bound.
    pub(super) rigid: bool,
}

impl TypeId {
    pub const INT: TypeId = TypeId(0);
    pub const CHAR: TypeId = TypeId(1);
    pub const STRING: TypeId = TypeId(2);
    pub const BYTES: TypeId = TypeId(3);
    pub const FLOAT: TypeId = TypeId(4);
    pub const BOOL: TypeId = TypeId(5);
    pub const UNIT: TypeId = TypeId(6);
    pub const EXN: TypeId = TypeId(7);
    pub const INT32: TypeId = TypeId(8);
    pub const INT64: TypeId = TypeId(9);
    pub const NATIVEINT: TypeId = TypeId(10);
    pub const ERROR: TypeId = TypeId(11);
}

impl Types {
    /// The same type, past a variable that has been bound.
    pub fn resolve(&self, ty: TypeId) -> TypeId {
        match self.nodes[ty.0 as usize].ty {
            Type::Var(var) => self.vars.borrow_mut().probe_value(var).node,
            _ => ty,
        }
    }

    /// The head of a type. Abbreviations are kept: see [`Types::head`].
    pub fn get(&self, ty: TypeId) -> &Type {
        &self.nodes[self.resolve(ty).0 as usize].ty
    }

    /// The head of a type once its abbreviations are expanded. The result of an abbreviation
    /// with parameters is built anew; [`Types::head_con`] needs no `&mut`.
    pub fn head(&mut self, ty: TypeId) -> Type {
        let ty = self.expand(ty);
        self.get(ty).clone()
    }

    /// The type constructor at the head of a type once its abbreviations are expanded.
    pub fn head_con(&self, ty: TypeId) -> Option<TypeCon> {
        match self.get(self.head_node(ty)) {
            Type::Con(con, _) => Some(*con),
            _ => None,
        }
    }

    /// A node with the same head as the expansion of `ty`, perhaps from a declaration.
    fn head_node(&self, ty: TypeId) -> TypeId {
        self.head_within(ty, &mut { MAX_EXPANSIONS })
    }

    fn head_within(&self, ty: TypeId, fuel: &mut u32) -> TypeId {
        let ty = self.resolve(ty);
        let Type::Con(con, args) = self.get(ty) else {
            return ty;
        };
        let decl = self.decl(*con);
        let Some(body) = decl.far_expansion().filter(|_| *fuel > 0) else {
            return ty;
        };
        *fuel -= 1;
        let head = self.head_within(body, fuel);
        match decl.params.iter().position(|&param| param == head) {
            Some(index) => self.head_within(args[index], fuel),
            None => head,
        }
    }

    pub fn representation(&self, ty: TypeId) -> Representation {
        let Some(con) = self.head_con(ty) else {
            return match self.get(self.head_node(ty)) {
                Type::Arrow(..) | Type::Tuple(_) => Representation::Other,
                _ => Representation::Unknown,
            };
        };
        match (con, &self.decl(con).kind) {
            (TypeCon::INT | TypeCon::CHAR | TypeCon::BOOL | TypeCon::UNIT, _) => {
                Representation::Immediate
            }
            (TypeCon::FLOAT, _) => Representation::Float,
            (TypeCon::INT32 | TypeCon::INT64 | TypeCon::NATIVEINT, _) => Representation::Sized,
            (TypeCon::STRING | TypeCon::BYTES, _) => Representation::String,
            (_, DeclKind::Variant(all)) if all.first().is_some_and(|c| c.blocks == 0) => {
                Representation::Immediate
            }
            (_, DeclKind::Abstract) if !con.is_predefined() => Representation::Unknown,
            _ => Representation::Other,
        }
    }

    /// Whether `ty` is a variable that some `let` has generalised.
    pub fn is_generic(&self, ty: TypeId) -> bool {
        matches!(*self.get(ty), Type::Var(var) if self.vars.borrow_mut().probe_value(var).level == GENERIC)
    }

    pub fn decl(&self, con: TypeCon) -> &TypeDecl {
        &self.decls[con.0 as usize]
    }

    /// The constructors of a variant, in order. Any other type has none.
    pub fn constructors(&self, con: TypeCon) -> &[Arc<ConstructorInfo>] {
        match &self.decl(con).kind {
            DeclKind::Variant(constructors) => constructors,
            _ => &[],
        }
    }

    /// The fields of a record, in order. Any other type has none.
    pub fn fields(&self, con: TypeCon) -> &[Arc<FieldInfo>] {
        match &self.decl(con).kind {
            DeclKind::Record(fields) => fields,
            _ => &[],
        }
    }
}

impl Types {
    pub(super) fn expand(&mut self, ty: TypeId) -> TypeId {
        self.expand_until(ty, |_| false)
    }

    /// Expands the head of `ty` until it is no abbreviation, or one that has constructors or fields.
    pub(super) fn expand_to_definition(&mut self, ty: TypeId) -> TypeId {
        self.expand_until(ty, |decl| !matches!(decl.kind, DeclKind::Abstract))
    }

    fn expand_until(&mut self, mut ty: TypeId, stop: fn(&TypeDecl) -> bool) -> TypeId {
        for _ in 0..MAX_EXPANSIONS {
            ty = self.resolve(ty);
            let is_done =
                !matches!(self.nodes[ty.0 as usize].ty, Type::Con(con, _) if !stop(self.decl(con)));
            match (!is_done).then(|| self.expand_once(ty)).flatten() {
                Some(expanded) => ty = expanded,
                None => break,
            }
        }
        ty
    }

    /// What the abbreviation at the head of `ty` stands for.
    pub(super) fn expand_once(&mut self, ty: TypeId) -> Option<TypeId> {
        let Type::Con(con, _) = self.get(ty) else {
            return None;
        };
        let body = self.decl(*con).far_expansion()?;
        Some(self.apply_params(ty, body))
    }

    /// `body`, from the declaration of the head of `ty`, with the arguments of `ty` in it.
    pub(super) fn apply_params(&mut self, ty: TypeId, body: TypeId) -> TypeId {
        match self.get(ty) {
            Type::Con(con, args) if !args.is_empty() => {
                let (params, args) = (TypeList::from_slice(&self.decl(*con).params), args.clone());
                self.substitute(body, &params, &args)
            }
            _ => body,
        }
    }

    pub(super) fn add(&mut self, ty: Type) -> TypeId {
        let (mut ground, mut scope) = match ty {
            Type::Var(_) => (false, 0),
            Type::Con(con, _) => (true, self.decl(con).scope),
            _ => (true, 0),
        };
        for child in ty.children() {
            let child = &self.nodes[child.0 as usize];
            ground &= child.ground;
            scope = scope.max(child.scope);
        }
        self.nodes.push(TypeNode {
            ty,
            ground,
            scope,
            visit: (0, 0),
        });
        TypeId(self.nodes.len() as u32 - 1)
    }

    pub(super) fn con(&mut self, con: TypeCon, args: &[TypeId]) -> TypeId {
        if con <= TypeCon::NATIVEINT {
            return TypeId(con.0);
        }
        self.add(Type::Con(con, TypeList::from_slice(args)))
    }

    pub(super) fn arrow(&mut self, param: TypeId, result: TypeId) -> TypeId {
        self.add(Type::Arrow(ArrowLabel::None, param, result))
    }

    pub(super) fn tuple(&mut self, parts: &[TypeId]) -> TypeId {
        self.add(Type::Tuple(TypeList::from_slice(parts)))
    }

    pub(super) fn fresh(&mut self) -> TypeId {
        self.var_at(self.level)
    }

    pub(super) fn fresh_list(&mut self, count: usize) -> TypeList {
        (0..count).map(|_| self.fresh()).collect()
    }

    pub(super) fn var_at(&mut self, level: u32) -> TypeId {
        let node = TypeId(self.nodes.len() as u32);
        let var = self.vars.get_mut().new_key(VarState {
            node,
            level,
            rigid: false,
        });
        self.add(Type::Var(var))
    }

    pub(super) fn rigid(&mut self, name: Option<Symbol>) -> TypeId {
        let ty = self.fresh();
        self.update_var(ty, |state| state.rigid = true);
        self.rigid_names.extend(name.map(|name| (ty, name)));
        ty
    }

    /// The state of `ty` if it is an unbound variable.
    pub(super) fn var_state(&self, ty: TypeId) -> Option<VarState> {
        match *self.get(ty) {
            Type::Var(var) => Some(self.vars.borrow_mut().probe_value(var)),
            _ => None,
        }
    }

    /// Whether nothing is known yet of `ty`.
    pub(super) fn is_open(&self, ty: TypeId) -> bool {
        self.var_state(ty).is_some_and(|state| !state.rigid)
    }

    pub(super) fn is_error(&self, ty: TypeId) -> bool {
        matches!(self.get(self.head_node(ty)), Type::Error)
    }

    /// Changes the state of `ty` if it is an unbound variable.
    pub(super) fn update_var(&mut self, ty: TypeId, change: impl FnOnce(&mut VarState)) {
        if let Type::Var(var) = *self.get(ty) {
            let vars = self.vars.get_mut();
            let mut state = vars.probe_value(var);
            change(&mut state);
            vars.union_value(var, state);
        }
    }

    pub(super) fn declare(&mut self, decl: TypeDecl) -> TypeCon {
        self.decls.push(TypeDecl {
            scope: self.level,
            ..decl
        });
        TypeCon(self.decls.len() as u32 - 1)
    }

    pub(super) fn decl_mut(&mut self, con: TypeCon) -> &mut TypeDecl {
        &mut self.decls[con.0 as usize]
    }

    /// The type constructor that the next declaration will get.
    pub(super) fn next_con(&self) -> TypeCon {
        TypeCon(self.decls.len() as u32)
    }

    /// `con` applied to its own parameters.
    pub(super) fn declared_type(&mut self, con: TypeCon) -> TypeId {
        let params = self.decl(con).params.iter().copied().collect();
        self.add(Type::Con(con, params))
    }

    /// What the running traversal left at `ty`, if it came by.
    pub(super) fn visited(&self, ty: TypeId) -> Option<u32> {
        let (traversal, left) = self.nodes[ty.0 as usize].visit;
        (traversal == self.traversal).then_some(left)
    }

    pub(super) fn mark(&mut self, ty: TypeId, left: u32) {
        self.nodes[ty.0 as usize].visit = (self.traversal, left);
    }

    /// The type with the head of `ty` and the given children; `ty` itself if they are its own.
    pub(super) fn rebuild(&mut self, ty: TypeId, old: &[TypeId], new: TypeList) -> TypeId {
        if old == new.as_slice() {
            return ty;
        }
        let rebuilt = match self.get(ty) {
            Type::Arrow(label, ..) => Type::Arrow(label.clone(), new[0], new[1]),
            Type::Con(con, _) => Type::Con(*con, new),
            _ => Type::Tuple(new),
        };
        self.add(rebuilt)
    }
}

impl Type {
    pub fn children(&self) -> TypeList {
        match self {
            Type::Var(_) | Type::Error => TypeList::new(),
            Type::Arrow(_, param, result) => TypeList::from_slice(&[*param, *result]),
            Type::Tuple(parts) | Type::Con(_, parts) => TypeList::from_slice(parts),
        }
    }
}

impl ArrowLabel {
    pub fn name(&self) -> Option<&Symbol> {
        match self {
            ArrowLabel::None => None,
            ArrowLabel::Labelled(name) | ArrowLabel::Optional(name) => Some(name),
        }
    }

    pub fn is_optional(&self) -> bool {
        matches!(self, ArrowLabel::Optional(_))
    }
}

impl From<&ArgLabel> for ArrowLabel {
    fn from(label: &ArgLabel) -> ArrowLabel {
        match label {
            ArgLabel::None => ArrowLabel::None,
            ArgLabel::Labelled(name) => ArrowLabel::Labelled(name.text.clone()),
            ArgLabel::Optional(name) => ArrowLabel::Optional(name.text.clone()),
        }
    }
}

impl UnifyKey for TypeVar {
    type Value = VarState;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> TypeVar {
        TypeVar(index)
    }

    fn tag() -> &'static str {
        "TypeVar"
    }
}

impl UnifyValue for VarState {
    type Error = NoError;

    /// The unifier works out the new state and passes it second.
    fn unify_values(_: &VarState, new: &VarState) -> Result<VarState, NoError> {
        Ok(*new)
    }
}
