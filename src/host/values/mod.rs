//! Values that cross the boundary of a running program.
//!
//! The heap's words carry no types, so every crossing is guided by one. A [`Value`] owns its data
//! and outlives collections. Nothing enters the heap without being checked against its type.

mod convert;
mod form;
mod literal;
mod print;
mod read;
#[cfg(feature = "cli")]
mod samples;
mod write;

pub use form::{Settled, TypeForm, Typed, Typing};
pub use literal::from_literal;
pub use read::{CopyLimits, read};
#[cfg(feature = "cli")]
pub use samples::{Samples, WrittenConstants};
pub use write::write;

use crate::heap::Word;
use crate::types::{TypeId, Types};

/// A copy of an rml value. It displays as the literal that denotes it.
///
/// ```
/// use rml::Value;
///
/// let value = Value::from((1, vec![Some(2.5), None], "three"));
/// assert_eq!(value.to_string(), r#"(1, [Some 2.5; None], "three")"#);
/// assert_eq!(i64::try_from(Value::Int(7)), Ok(7));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Unit,
    Bool(bool),
    /// A program's integers have 63 bits.
    Int(i64),
    Int32(i32),
    Int64(i64),
    NativeInt(i64),
    Float(f64),
    Char(u8),
    /// A `string` or `bytes`, which need not be UTF-8.
    String(Vec<u8>),
    Tuple(Vec<Value>),
    List(Vec<Value>),
    Array(Vec<Value>),
    Record(Vec<(String, Value)>),
    /// A constructor and its argument. Several arguments are a tuple.
    Variant(String, Option<Box<Value>>),
    /// What has no literal, such as `<fun>` or `<abstr>`. It cannot be emitted.
    Opaque(String),
}

/// A value of the heap as a toplevel shows it, with `...` for what is too long or too deep.
pub fn show(types: &Types, ty: TypeId, word: Word) -> String {
    let typing = Typing {
        types,
        settled: &Settled::default(),
    };
    read(&typing, &ty.into(), word, CopyLimits::GLANCE)
        .0
        .to_string()
}
