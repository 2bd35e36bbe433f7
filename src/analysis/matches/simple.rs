//! Patterns reduced to what decides whether they match: no names, no spans, no sugar.

use std::sync::Arc;

use crate::types::TypeCon;
use crate::types::typed::{Literal, ResolvedPath, TypedPattern, TypedPatternKind};

pub enum Simple {
    Any,
    /// As many parts as the head's arity.
    Node(Head, Vec<Simple>),
    Or(Vec<Simple>),
}

/// The outermost form of a value. Values with different heads are different.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Head {
    Tuple(usize),
    Record(TypeCon, usize),
    Lazy,
    Unit,
    Bool(bool),
    Char(u8),
    /// With the suffix of its literals.
    Integer(i64, &'static str),
    /// The bits of the number.
    Float(u64),
    String(Arc<[u8]>),
    Array(usize),
    Constructor {
        owner: TypeCon,
        index: u32,
        arity: usize,
    },
    Extension(ResolvedPath, usize),
}

pub const NIL: Head = Head::Constructor {
    owner: TypeCon::LIST,
    index: 0,
    arity: 0,
};
pub const CONS: Head = Head::Constructor {
    owner: TypeCon::LIST,
    index: 1,
    arity: 2,
};

impl Simple {
    pub fn of(pattern: &TypedPattern) -> Simple {
        let all = |parts: &[TypedPattern]| parts.iter().map(Simple::of).collect();
        let leaf = |head| Simple::Node(head, Vec::new());
        match &pattern.kind {
            TypedPatternKind::Any | TypedPatternKind::Var(_) | TypedPatternKind::Error => {
                Simple::Any
            }
            TypedPatternKind::Literal(literal) => leaf(Head::of(literal)),
            TypedPatternKind::Range(low, high) => {
                Simple::Or((*low..=*high).map(Head::Char).map(leaf).collect())
            }
            TypedPatternKind::Tuple(parts) => Simple::Node(Head::Tuple(parts.len()), all(parts)),
            TypedPatternKind::Array(parts) => Simple::Node(Head::Array(parts.len()), all(parts)),
            TypedPatternKind::Construct(constructor, parts) => {
                let (info, arity) = (&constructor.info, parts.len());
                let head = match &constructor.extension {
                    Some(path) => Head::Extension(path.clone(), arity),
                    None => Head::Constructor {
                        owner: info.owner,
                        index: info.index,
                        arity,
                    },
                };
                Simple::Node(head, all(parts))
            }
            TypedPatternKind::List(items) => (items.iter().rev()).fold(leaf(NIL), |tail, item| {
                Simple::Node(CONS, vec![Simple::of(item), tail])
            }),
            TypedPatternKind::Record(fields) => {
                let Some((first, _)) = fields.first() else {
                    return Simple::Any;
                };
                let mut parts: Vec<Simple> = (0..first.size).map(|_| Simple::Any).collect();
                for (field, part) in fields {
                    parts[field.index as usize] = Simple::of(part);
                }
                Simple::Node(Head::Record(first.owner, parts.len()), parts)
            }
            TypedPatternKind::Or(sides) => Simple::Or(all(sides)),
            TypedPatternKind::Alias(inner, _) | TypedPatternKind::AliasArguments(inner, ..) => {
                Simple::of(inner)
            }
            TypedPatternKind::Lazy(inner) => Simple::Node(Head::Lazy, vec![Simple::of(inner)]),
        }
    }
}

impl Head {
    fn of(literal: &Literal) -> Head {
        match literal {
            Literal::Unit => Head::Unit,
            Literal::Bool(value) => Head::Bool(*value),
            Literal::Int(value) => Head::Integer(*value, ""),
            Literal::Int32(value) => Head::Integer(i64::from(*value), "l"),
            Literal::Int64(value) => Head::Integer(*value, "L"),
            Literal::NativeInt(value) => Head::Integer(*value, "n"),
            // The sum makes the two zeros one.
            Literal::Float(value) => Head::Float((value + 0.0).to_bits()),
            Literal::Char(value) => Head::Char(*value),
            Literal::String(bytes) => Head::String(bytes.clone()),
        }
    }

    pub fn arity(&self) -> usize {
        match self {
            Head::Tuple(arity)
            | Head::Record(_, arity)
            | Head::Array(arity)
            | Head::Constructor { arity, .. }
            | Head::Extension(_, arity) => *arity,
            Head::Lazy => 1,
            _ => 0,
        }
    }
}
