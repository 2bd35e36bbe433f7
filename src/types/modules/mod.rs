//! Declarations, structures, signatures and functors.
//!
//! As in the Definition of Standard ML, a type is its [`TypeCon`](super::TypeCon) and not a path.
//! Each use of a module type works on fresh copies of its types. To match a module with it, each
//! copy is linked to the module's type of that name, and then the members are compared. Sealing
//! drops the links afterwards, which leaves the types abstract; applying a functor keeps them.

mod constraint;
mod copy;
mod extension;
mod field_order;
mod functor;
mod matching;
mod module_expr;
mod module_type;
mod same_decl;
mod structure;
mod type_decl;
mod variance;

pub(super) use field_order::in_order_of;
pub(super) use functor::{Applications, Identity, InferredModule};
