//! What the values of a type look like, one level at a time.
//!
//! Type parameters are looked up in an environment rather than substituted, so that a walk over a
//! value adds nothing to the table of types, however long the program runs.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use crate::types::{ConstructorInfo, DeclKind, FieldInfo, Type, TypeCon, TypeId, Types};

/// A program's types, and what its inputs have settled about those that it left open.
pub struct Typing<'a> {
    pub types: &'a Types,
    pub settled: &'a Settled,
}

/// Type variables of signals, each with the predefined type of the first value emitted at it.
pub type Settled = RefCell<Vec<(TypeId, TypeId)>>;

/// A type, with the arguments of the declaration in which it is written.
#[derive(Clone)]
pub struct Typed {
    ty: TypeId,
    arguments: Option<Rc<[(TypeId, Typed)]>>,
}

pub enum TypeForm<'a> {
    /// A predefined type without parameters, or one whose values cannot be shown.
    Predefined(TypeCon),
    List(Typed),
    Array(Typed),
    /// The emitted and the gathered type.
    Signal(Typed, Typed),
    Tuple(Vec<Typed>),
    /// With the type's arguments, for [`Typing::within`].
    Variant(TypeCon, &'a [Arc<ConstructorInfo>], Vec<Typed>),
    Record(TypeCon, &'a [Arc<FieldInfo>], Vec<Typed>),
    Function,
    Abstract,
    Variable(TypeId),
}

impl From<TypeId> for Typed {
    fn from(ty: TypeId) -> Typed {
        Typed {
            ty,
            arguments: None,
        }
    }
}

impl<'a> Typing<'a> {
    pub fn form(&self, typed: &Typed) -> TypeForm<'a> {
        let typed = self.part(typed, typed.ty);
        let parts = |list: &[TypeId]| list.iter().map(|&ty| self.part(&typed, ty)).collect();
        match self.types.get(typed.ty) {
            Type::Arrow(..) => TypeForm::Function,
            Type::Tuple(list) => TypeForm::Tuple(parts(list)),
            Type::Con(con, list) => self.declared(*con, parts(list)),
            Type::Var(_) | Type::Error => {
                let variable = self.types.resolve(typed.ty);
                let settled = self.settled.borrow();
                match settled.iter().find(|entry| entry.0 == variable) {
                    Some(&(_, ty)) => self.form(&ty.into()),
                    None => TypeForm::Variable(variable),
                }
            }
        }
    }

    /// The type `ty` of a field or an argument, declared for `owner`, when that has `arguments`.
    pub fn within(&self, owner: TypeId, arguments: &[Typed], ty: TypeId) -> Typed {
        match self.types.get(owner) {
            Type::Con(_, params) => self.bind(params, arguments, ty),
            _ => ty.into(),
        }
    }

    /// The type in OCaml's notation. A name for a type such as `int` is replaced by it.
    pub fn describe(&self, typed: &Typed) -> String {
        let typed = self.part(typed, typed.ty);
        let inner = |ty: TypeId| match self.types.get(self.part(&typed, ty).ty) {
            Type::Tuple(_) | Type::Arrow(..) => {
                format!("({})", self.describe(&self.part(&typed, ty)))
            }
            _ => self.describe(&self.part(&typed, ty)),
        };
        let joined = |list: &[TypeId], by| {
            list.iter()
                .map(|&ty| inner(ty))
                .collect::<Vec<_>>()
                .join(by)
        };
        match (self.types.get(typed.ty), self.form(&typed)) {
            (Type::Tuple(list), _) => joined(list, " * "),
            (_, TypeForm::Predefined(con)) if self.types.decl(con).params.is_empty() => {
                self.types.decl(con).name.to_string()
            }
            (Type::Con(con, list), _) => {
                let name = &self.types.decl(*con).name;
                match list.len() {
                    0 => name.to_string(),
                    1 => format!("{} {name}", inner(list[0])),
                    _ => format!("({}) {name}", joined(list, ", ")),
                }
            }
            _ => self.types.show(typed.ty),
        }
    }

    fn declared(&self, con: TypeCon, mut arguments: Vec<Typed>) -> TypeForm<'a> {
        let decl = self.types.decl(con);
        match (con, &decl.kind, decl.manifest) {
            (TypeCon::LIST, ..) => TypeForm::List(arguments.remove(0)),
            (TypeCon::ARRAY, ..) => TypeForm::Array(arguments.remove(0)),
            (TypeCon::EVENT, ..) => TypeForm::Signal(arguments.remove(0), arguments.remove(0)),
            (_, _, Some(manifest)) => self.form(&self.bind(&decl.params, &arguments, manifest)),
            (_, DeclKind::Variant(constructors), _) => {
                TypeForm::Variant(con, constructors, arguments)
            }
            (_, DeclKind::Record(fields), _) => TypeForm::Record(con, fields, arguments),
            _ if con.is_predefined() => TypeForm::Predefined(con),
            _ => TypeForm::Abstract,
        }
    }

    fn bind(&self, params: &[TypeId], arguments: &[Typed], ty: TypeId) -> Typed {
        let params = params.iter().map(|&param| self.types.resolve(param));
        let bound =
            (!arguments.is_empty()).then(|| params.zip(arguments.iter().cloned()).collect());
        Typed {
            ty,
            arguments: bound,
        }
    }

    /// A part of `whole`. A parameter is replaced at once, so environments do not pile up.
    fn part(&self, whole: &Typed, ty: TypeId) -> Typed {
        let ty = self.types.resolve(ty);
        let mut bound = whole.arguments.iter().flat_map(|bound| bound.iter());
        match bound.find(|entry| entry.0 == ty) {
            Some((_, argument)) => argument.clone(),
            None => Typed {
                ty,
                arguments: whole.arguments.clone(),
            },
        }
    }
}
