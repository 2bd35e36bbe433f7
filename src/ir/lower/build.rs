//! Short ways to write core expressions.

use crate::ir::core::*;
use crate::source::Span;
use crate::types::typed::Literal;

/// The field of an exception that holds its first argument.
pub const FIRST_ARGUMENT: u32 = 2;

/// The native that lays out a literal array whose elements may turn out to be floats.
pub const SETTLE_ARRAY: &str = "array_settle";

pub fn int(n: i64) -> Expr {
    Expr::Const(Constant::Int(n))
}

pub fn string(text: &str) -> Expr {
    Expr::Const(Constant::String(text.as_bytes().into()))
}

pub fn constant(literal: &Literal) -> Constant {
    match literal {
        Literal::Unit => Constant::Int(0),
        Literal::Bool(b) => Constant::Int(i64::from(*b)),
        Literal::Int(n) => Constant::Int(*n),
        Literal::Char(c) => Constant::Int(i64::from(*c)),
        Literal::Int32(n) => Constant::Int32(*n),
        Literal::Int64(n) | Literal::NativeInt(n) => Constant::Int64(*n),
        Literal::Float(x) => Constant::Float(*x),
        Literal::String(bytes) => Constant::String(bytes.clone()),
    }
}

pub fn block(tag: u32, fields: Vec<Expr>, span: Span) -> Expr {
    Expr::Prim(Prim::Block(tag, Mutability::Immutable), fields, span)
}

pub fn mutable_block(tag: u32, fields: Vec<Expr>, span: Span) -> Expr {
    Expr::Prim(Prim::Block(tag, Mutability::Mutable), fields, span)
}

pub fn unary(prim: Prim, operand: Var, span: Span) -> Expr {
    Expr::Prim(prim, vec![Expr::Var(operand)], span)
}

pub fn field(block: Var, index: u32, kind: Kind, span: Span) -> Expr {
    unary(Prim::Field(index, kind), block, span)
}

/// A field of a block whose tag is known.
pub fn tagged_field(block: Var, tag: u32, index: u32, kind: Kind, span: Span) -> Expr {
    unary(reading(tag, index, kind), block, span)
}

pub fn reading(tag: u32, index: u32, kind: Kind) -> Prim {
    if tag == FLOATS_TAG {
        Prim::FloatField(index)
    } else {
        Prim::Field(index, kind)
    }
}

pub fn writing(tag: u32, index: u32, kind: Kind) -> Prim {
    if tag == FLOATS_TAG {
        Prim::SetFloatField(index)
    } else {
        Prim::SetField(index, kind)
    }
}

pub fn native(name: &str, operands: Vec<Expr>, span: Span) -> Expr {
    Expr::Prim(Prim::Native(name.into()), operands, span)
}

pub fn set_field(block: Var, index: u32, value: Expr, span: Span) -> Expr {
    let operands = vec![Expr::Var(block), value];
    Expr::Prim(Prim::SetField(index, Kind::Any), operands, span)
}

pub fn call(callee: Expr, args: Vec<Expr>, span: Span) -> Expr {
    if args.is_empty() {
        return callee;
    }
    Expr::Apply(Box::new(callee), args, span)
}

pub fn variables(vars: &[Var]) -> Vec<Expr> {
    vars.iter().copied().map(Expr::Var).collect()
}

pub fn branch(test: Expr, yes: Expr, no: Expr) -> Expr {
    Expr::If(Box::new(test), Box::new(yes), Box::new(no))
}

pub fn scope(bindings: Vec<Binding>, body: Expr) -> Expr {
    if bindings.is_empty() {
        return body;
    }
    Expr::Let(bindings, Box::new(body))
}

pub fn catch(body: Expr, handlers: Vec<(Exit, Vec<Var>, Expr)>) -> Expr {
    if handlers.is_empty() {
        return body;
    }
    Expr::Catch(Box::new(Catch { body, handlers }))
}

/// Evaluates `value` for its effect, if it can have one.
pub fn discard(value: Expr, out: &mut Vec<Binding>) {
    if !matches!(value, Expr::Var(_) | Expr::Const(_)) {
        out.push(Binding::Effect(value));
    }
}
