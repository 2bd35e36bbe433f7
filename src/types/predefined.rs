//! The types, constructors and exceptions that no file declares.

use std::sync::Arc;

use super::scope::{Origin, TopScope};
use super::store::GENERIC;
use super::typed::Id;
use super::{
    ConstructorInfo, DeclKind, Entry, PREDEFINED_EXCEPTIONS, Type, TypeCon, TypeDecl, TypeId,
    Types, Variance,
};
use crate::source::Span;

/// Name, number of parameters and whether they are covariant, in the order of [`TypeCon`]'s
/// constants.
const TYPES: [(&str, usize, bool); 18] = [
    ("int", 0, false),
    ("char", 0, false),
    ("string", 0, false),
    ("bytes", 0, false),
    ("float", 0, false),
    ("bool", 0, false),
    ("unit", 0, false),
    ("exn", 0, false),
    ("int32", 0, false),
    ("int64", 0, false),
    ("nativeint", 0, false),
    ("array", 1, false),
    ("list", 1, true),
    ("option", 1, true),
    ("lazy_t", 1, true),
    ("format6", 6, false),
    ("event", 2, false),
    ("process", 1, true),
];

impl Default for Types {
    /// A table that holds the predefined types.
    fn default() -> Types {
        let mut types = Types {
            nodes: Vec::with_capacity(1 << 14),
            decls: Vec::new(),
            vars: Default::default(),
            level: 0,
            traversal: 0,
            copied_entries: 0,
            rigid_names: Default::default(),
        };
        for (name, arity, covariant) in TYPES {
            let params = (0..arity).map(|_| types.var_at(GENERIC)).collect();
            let mut decl = TypeDecl::new(name.into(), Arc::new([]), params);
            if covariant {
                decl.variance.fill(Variance::COVARIANT);
            }
            // A type without parameters gets the `TypeId` of the same number.
            let con = types.declare(decl);
            if arity == 0 {
                types.declared_type(con);
            }
            if con == TypeCon::NATIVEINT {
                types.add(Type::Error);
            }
        }
        types.decl_mut(TypeCon::EXN).kind = DeclKind::Extensible;
        types.define_container(TypeCon::LIST, "[]", "::");
        types.define_container(TypeCon::OPTION, "None", "Some");
        types
    }
}

impl Types {
    fn define_container(&mut self, con: TypeCon, empty: &str, full: &str) {
        let result = self.declared_type(con);
        let mut args = self.decl(con).params.clone();
        args.extend((con == TypeCon::LIST).then_some(result));
        let constructors = [(0, empty, Vec::new()), (1, full, args)].map(|(index, name, args)| {
            Arc::new(ConstructorInfo {
                index,
                constants: 1,
                blocks: 1,
                ..constructor(name, con, args, result)
            })
        });
        self.decl_mut(con).kind = DeclKind::Variant(Arc::new(constructors));
    }

    /// The scope in which `Stdlib` is checked.
    pub(super) fn predefined_scope(&mut self) -> TopScope {
        let mut scope = TopScope::default();
        for con in 0..TYPES.len() as u32 {
            scope.add(&Entry::Type(TypeCon(con), false), &Origin::NOWHERE, self);
        }
        let place = self.tuple(&[TypeId::STRING, TypeId::INT, TypeId::INT]);
        for (id, name) in (0..).zip(PREDEFINED_EXCEPTIONS) {
            let args = match name {
                "Sys_error" | "Failure" | "Invalid_argument" => vec![TypeId::STRING],
                "Match_failure" | "Assert_failure" | "Undefined_recursive_module" => vec![place],
                _ => Vec::new(),
            };
            let info = constructor(name, TypeCon::EXN, args, TypeId::EXN);
            scope.add(
                &Entry::Extension(Arc::new(info)),
                &Origin::Binder(Id(id)),
                self,
            );
        }
        scope
    }
}

/// A constructor without siblings or a place in the source.
pub(super) fn constructor(
    name: &str,
    owner: TypeCon,
    args: Vec<TypeId>,
    result: TypeId,
) -> ConstructorInfo {
    ConstructorInfo {
        name: name.into(),
        span: Span::default(),
        doc: None,
        owner,
        index: 0,
        tag: 0,
        constants: 0,
        blocks: 0,
        inline_record: false,
        args,
        result,
    }
}
