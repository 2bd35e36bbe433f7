//! Short ways to write core expressions.

use crate::core::*;
use crate::source::Span;
use crate::types::typed::Literal;

/// The field of an exception that holds its first argument.
pub const FIRST_ARGUMENT: u32 = 2;

/// The native that lays out a literal array whose elements may turn out to be floats.
pub const SETTLE_ARRAY: &str = "array_settle";

pub fn int(n: i64) -> CoreExpr {
    CoreExpr::Const(Constant::Int(n))
}

pub fn string(text: &str) -> CoreExpr {
    CoreExpr::Const(Constant::String(text.as_bytes().into()))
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

pub fn block(tag: u32, fields: Vec<CoreExpr>, span: Span) -> CoreExpr {
    CoreExpr::Prim(Prim::Block(tag, Mutability::Immutable), fields, span)
}

pub fn mutable_block(tag: u32, fields: Vec<CoreExpr>, span: Span) -> CoreExpr {
    CoreExpr::Prim(Prim::Block(tag, Mutability::Mutable), fields, span)
}

pub fn unary(prim: Prim, operand: Var, span: Span) -> CoreExpr {
    CoreExpr::Prim(prim, vec![CoreExpr::Var(operand)], span)
}

pub fn field(block: Var, index: u32, kind: Kind, span: Span) -> CoreExpr {
    unary(Prim::Field(index, kind), block, span)
}

/// A field of a block whose tag is known.
pub fn tagged_field(block: Var, tag: u32, index: u32, kind: Kind, span: Span) -> CoreExpr {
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

pub fn native(name: &str, operands: Vec<CoreExpr>, span: Span) -> CoreExpr {
    CoreExpr::Prim(Prim::Native(name.into()), operands, span)
}

pub fn set_field(block: Var, index: u32, value: CoreExpr, span: Span) -> CoreExpr {
    let operands = vec![CoreExpr::Var(block), value];
    CoreExpr::Prim(Prim::SetField(index, Kind::Any), operands, span)
}

pub fn call(callee: CoreExpr, args: Vec<CoreExpr>, span: Span) -> CoreExpr {
    if args.is_empty() {
        return callee;
    }
    CoreExpr::Apply(Box::new(callee), args, span)
}

pub fn variables(vars: &[Var]) -> Vec<CoreExpr> {
    vars.iter().copied().map(CoreExpr::Var).collect()
}

pub fn branch(test: CoreExpr, yes: CoreExpr, no: CoreExpr) -> CoreExpr {
    CoreExpr::If(Box::new(test), Box::new(yes), Box::new(no))
}

pub fn scope(bindings: Vec<CoreBinding>, body: CoreExpr) -> CoreExpr {
    if bindings.is_empty() {
        return body;
    }
    CoreExpr::Let(bindings, Box::new(body))
}

pub fn catch(body: CoreExpr, handlers: Vec<(CatchLabel, Vec<Var>, CoreExpr)>) -> CoreExpr {
    if handlers.is_empty() {
        return body;
    }
    CoreExpr::Catch(Box::new(Catch { body, handlers }))
}

/// Evaluates `value` for its effect, if it can have one.
pub fn discard(value: CoreExpr, out: &mut Vec<CoreBinding>) {
    if !matches!(value, CoreExpr::Var(_) | CoreExpr::Const(_)) {
        out.push(CoreBinding::Effect(value));
    }
}
