//! Names, modules and types: from the syntax tree to the [`typed`] tree.
//!
//! Checking never fails. Each mistake is reported once, and the tree is complete all the same.
//!
//! | part | job |
//! |---|---|
//! | `checker` | the interface: a unit or a phrase at a time |
//! | `store`, `decl`, `signature` | types, their declarations, and the types of modules |
//! | `unify`, `scheme` | equality, generalisation and instances |
//! | `scope`, `program`, `lookup` | what names stand for |
//! | `infer` | expressions and patterns |
//! | `modules` | declarations, structures, signatures and functors |
//! | `observe` | what an editor needs to know besides |
//! | `print` | types, signatures and the tree as text |

mod checker;
mod decl;
mod infer;
mod lookup;
mod modules;
mod observe;
mod predefined;
mod print;
mod program;
mod scheme;
mod scope;
mod signature;
mod store;
pub mod typed;
mod typer;
mod unify;
pub mod walk;

pub use checker::{CheckedPhrase, Checker, Reference, Unit, UnitSource};
pub use decl::{
    ConstructorInfo, DeclKind, FLOATS_TAG, FieldInfo, PREDEFINED_EXCEPTIONS, TypeCon, TypeDecl,
    Variance,
};
pub use observe::{Declared, Observations, VisibleNames};
pub use scheme::{MAX_TYPE_DEPTH, MAX_TYPE_SIZE};
pub use scope::TopScope;
pub use signature::{
    Entry, FunctorType, ModuleInfo, ModuleType, ModuleTypeInfo, Namespace, Signature, ValueInfo,
};
pub use store::{ArrowLabel, Representation, Type, TypeId, TypeList, TypeVar, Types};
