//! The value that a literal denotes. Its type is checked later, when it enters the heap.

use super::Value;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Literal};

/// The value of the expression, or the first part of it that is not a literal.
pub fn from_literal(expr: &Expr) -> Result<Value, Span> {
    let all = |exprs: &[Expr]| {
        exprs
            .iter()
            .map(from_literal)
            .collect::<Result<Vec<_>, _>>()
    };
    Ok(match &expr.kind {
        ExprKind::Literal(literal) => constant(literal),
        ExprKind::Var(path) => Value::Float(match &*path.name.text {
            "nan" => f64::NAN,
            "infinity" => f64::INFINITY,
            "neg_infinity" => f64::NEG_INFINITY,
            _ => return Err(expr.span),
        }),
        ExprKind::Tuple(parts) => Value::Tuple(all(parts)?),
        ExprKind::List(elements) => Value::List(all(elements)?),
        ExprKind::Array(elements) => Value::Array(all(elements)?),
        ExprKind::Cons(head, tail) => match (from_literal(head)?, from_literal(tail)?) {
            (head, Value::List(tail)) => Value::List(std::iter::once(head).chain(tail).collect()),
            _ => return Err(tail.span),
        },
        ExprKind::Construct(path, argument) => {
            let argument = argument.as_deref().map(from_literal).transpose()?;
            Value::Variant(path.name.text.to_string(), argument.map(Box::new))
        }
        ExprKind::Record { base: None, fields } => {
            let fields = fields.iter().map(|field| {
                Ok((
                    field.label.name.text.to_string(),
                    from_literal(&field.value)?,
                ))
            });
            Value::Record(fields.collect::<Result<_, Span>>()?)
        }
        _ => return Err(expr.span),
    })
}

pub fn constant(literal: &Literal) -> Value {
    match *literal {
        Literal::Unit => Value::Unit,
        Literal::Bool(b) => Value::Bool(b),
        Literal::Int(n) => Value::Int(n),
        Literal::Int32(n) => Value::Int32(n),
        Literal::Int64(n) => Value::Int64(n),
        Literal::NativeInt(n) => Value::NativeInt(n),
        Literal::Float(x) => Value::Float(x),
        Literal::Char(c) => Value::Char(c),
        Literal::String(ref bytes) => Value::String(bytes.to_vec()),
    }
}
