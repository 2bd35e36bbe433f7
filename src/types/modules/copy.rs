//! Copying a module's type with fresh type constructors.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::types::signature::BoundTypes;
use crate::types::typed::Symbol;
use crate::types::{
    ConstructorInfo, DeclKind, Entry, FieldInfo, FunctorType, ModuleInfo, ModuleType,
    ModuleTypeInfo, Signature, Type, TypeCon, TypeDecl, TypeId, TypeList, Types, ValueInfo,
};

pub(super) struct TypeCopier<'a> {
    types: &'a mut Types,
    cons: FxHashMap<TypeCon, TypeCon>,
    nodes: FxHashMap<TypeId, TypeId>,
    /// By address, so that two names for one module stay one module.
    signatures: FxHashMap<*const Signature, Arc<Signature>>,
}

impl<'a> TypeCopier<'a> {
    /// Declares a copy of each type of `bound`, as a member of the module at `place`.
    pub fn instantiating(
        types: &'a mut Types,
        bound: &BoundTypes,
        place: &[Symbol],
    ) -> TypeCopier<'a> {
        let moved = |&con: &TypeCon| {
            let inner = types
                .decl(con)
                .modules
                .get(bound.depth..)
                .unwrap_or_default();
            (con, place.iter().chain(inner).cloned().collect())
        };
        let originals = bound.cons.iter().map(moved).collect();
        TypeCopier::new(types, originals)
    }

    /// Declares a copy of each of the types, as a member of the modules given with it.
    pub fn new(types: &'a mut Types, originals: Vec<(TypeCon, Arc<[Symbol]>)>) -> TypeCopier<'a> {
        let mut copier = TypeCopier {
            types,
            cons: FxHashMap::default(),
            nodes: FxHashMap::default(),
            signatures: FxHashMap::default(),
        };
        let mut copies = Vec::with_capacity(originals.len());
        for (original, modules) in originals {
            let copy = copier.types.declare(TypeDecl {
                modules,
                ..copier.types.decl(original).clone()
            });
            copier.cons.insert(original, copy);
            copies.push(copy);
        }
        copies.into_iter().for_each(|copy| copier.redefine(copy));
        copier
    }

    fn redefine(&mut self, copy: TypeCon) {
        let TypeDecl {
            manifest,
            shortcut,
            link,
            ref kind,
            ..
        } = *self.types.decl(copy);
        let kind = match kind.clone() {
            DeclKind::Variant(all) => {
                DeclKind::Variant(all.iter().map(|info| self.constructor(info)).collect())
            }
            DeclKind::Record(all) => {
                DeclKind::Record(all.iter().map(|info| self.field(info)).collect())
            }
            other => other,
        };
        let [manifest, shortcut, link] =
            [manifest, shortcut, link].map(|ty| ty.map(|ty| self.ty(ty)));
        let decl = self.types.decl_mut(copy);
        (decl.kind, decl.manifest, decl.shortcut, decl.link) = (kind, manifest, shortcut, link);
    }

    pub fn module_type(&mut self, ty: &ModuleType) -> ModuleType {
        match ty {
            _ if self.types.is_exhausted() => ModuleType::Error,
            ModuleType::Signature(signature) => ModuleType::Signature(self.signature(signature)),
            ModuleType::Functor(functor) => ModuleType::Functor(Arc::new(self.functor(functor))),
            ModuleType::Error => ModuleType::Error,
        }
    }

    pub fn functor(&mut self, functor: &FunctorType) -> FunctorType {
        FunctorType {
            bound: self.bound(&functor.bound),
            param: functor.param.as_ref().map(|param| self.module(param)),
            result: self.module_type(&functor.result),
        }
    }

    fn signature(&mut self, signature: &Arc<Signature>) -> Arc<Signature> {
        if let Some(copy) = self.signatures.get(&Arc::as_ptr(signature)) {
            return copy.clone();
        }
        self.types.copied_entries += 4 * signature.entries.len();
        let entries = signature
            .entries
            .iter()
            .map(|entry| self.entry(entry))
            .collect();
        let copy = Arc::new(Signature::new(entries, signature.incomplete, self.types));
        self.signatures.insert(Arc::as_ptr(signature), copy.clone());
        copy
    }

    fn entry(&mut self, entry: &Entry) -> Entry {
        match entry {
            Entry::Value(info) => Entry::Value(Arc::new(ValueInfo {
                ty: self.ty(info.ty),
                ..(**info).clone()
            })),
            Entry::Type(con, continues) => Entry::Type(self.con(*con), *continues),
            Entry::Extension(info) => Entry::Extension(self.constructor(info)),
            Entry::Module(info) => Entry::Module(self.module(info)),
            Entry::ModuleType(info) => Entry::ModuleType(Arc::new(ModuleTypeInfo {
                bound: self.bound(&info.bound),
                ty: self.module_type(&info.ty),
                ..(**info).clone()
            })),
        }
    }

    fn module(&mut self, info: &ModuleInfo) -> Arc<ModuleInfo> {
        Arc::new(ModuleInfo {
            ty: self.module_type(&info.ty),
            ..info.clone()
        })
    }

    fn bound(&self, bound: &BoundTypes) -> BoundTypes {
        let depth_of = |con| self.types.decl(con).modules.len();
        let depth = bound.cons.first().map_or(0, |&con| {
            (bound.depth + depth_of(self.con(con))).saturating_sub(depth_of(con))
        });
        BoundTypes {
            cons: bound.cons.iter().map(|&con| self.con(con)).collect(),
            depth,
        }
    }

    fn constructor(&mut self, info: &ConstructorInfo) -> Arc<ConstructorInfo> {
        let args = info.args.iter().map(|&arg| self.ty(arg)).collect();
        Arc::new(ConstructorInfo {
            owner: self.con(info.owner),
            args,
            result: self.ty(info.result),
            ..info.clone()
        })
    }

    fn field(&mut self, info: &FieldInfo) -> Arc<FieldInfo> {
        Arc::new(FieldInfo {
            owner: self.con(info.owner),
            ty: self.ty(info.ty),
            record: self.ty(info.record),
            ..info.clone()
        })
    }

    fn con(&self, con: TypeCon) -> TypeCon {
        self.cons.get(&con).copied().unwrap_or(con)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        let ty = self.types.resolve(ty);
        if ty <= TypeId::ERROR || self.cons.is_empty() {
            return ty;
        }
        if let Some(&copy) = self.nodes.get(&ty) {
            return copy;
        }
        let old = self.types.get(ty).children();
        let new: TypeList = old.iter().map(|&child| self.ty(child)).collect();
        let copy = match *self.types.get(ty) {
            Type::Con(con, _) if self.con(con) != con => {
                self.types.add(Type::Con(self.con(con), new))
            }
            _ => self.types.rebuild(ty, &old, new),
        };
        self.nodes.insert(ty, copy);
        copy
    }
}
