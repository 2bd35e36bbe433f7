//! Literals and patterns.

use std::sync::Arc;

use super::{Name, Path, TypeExpr};
use crate::source::Span;

/// A literal, with its sign. Integers have been checked against the range of their type.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    /// Within 63 bits.
    Int(i64),
    Int32(i32),
    Int64(i64),
    NativeInt(i64),
    Float(f64),
    Char(u8),
    /// The bytes, with escapes decoded.
    String(Arc<[u8]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatternKind {
    Any,
    Var(Name),
    Literal(Literal),
    /// `'a' .. 'z'`, in the order written.
    Range(u8, u8),
    Tuple(Vec<Pattern>),
    /// `C` or `C p`. In `C (a, b)` the argument is a tuple.
    Construct(Path, Option<Box<Pattern>>),
    /// `[a; b]` and `[]`
    List(Vec<Pattern>),
    /// `head :: tail`
    Cons(Box<Pattern>, Box<Pattern>),
    Array(Vec<Pattern>),
    /// `{ a; b = p }`; `open` if it ends with `; _`.
    Record {
        fields: Vec<Field<Pattern>>,
        open: bool,
    },
    /// `a | b | c`: two or more.
    Or(Vec<Pattern>),
    /// `p as x`
    Alias(Box<Pattern>, Name),
    /// `(p : t)`
    Constraint(Box<Pattern>, Box<TypeExpr>),
    /// `lazy p`
    Lazy(Box<Pattern>),
    /// `exception p`
    Exception(Box<Pattern>),
    /// `M.(p)`
    Open(Path, Box<Pattern>),
    Error,
}

/// `label = value` in a record or its pattern. A pun is filled in: in `{ x }` the value is the
/// variable `x`, with the label's span. In `{ x : t = v }` the value is `(v : t)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Field<T> {
    pub label: Path,
    pub value: T,
}

impl std::fmt::Display for Literal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&match self {
            Literal::Unit => "()".to_owned(),
            Literal::Bool(value) => value.to_string(),
            Literal::Int(value) => value.to_string(),
            Literal::Int32(value) => format!("{value}l"),
            Literal::Int64(value) => format!("{value}L"),
            Literal::NativeInt(value) => format!("{value}n"),
            Literal::Float(value) => format!("{value:?}"),
            Literal::Char(byte) => format!("'{}'", byte.escape_ascii()),
            Literal::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        })
    }
}
