//! Module expressions and module types.

use nom::Parser;
use nom::multi::{many0, separated_list1};

use super::expr::boxed;
use super::input::{Parse, TokenStream, after, nested, token, when};
use super::item::{self, ItemsEnd};
use super::{declaration, name, types};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    FunctorParam, ModuleBinding, ModuleDecl, ModuleExpr, ModuleExprKind, ModuleTypeDecl,
    ModuleTypeExpr, ModuleTypeKind, Name, WithConstraint,
};

/// `M (X : S) [: T] = body`
pub fn binding(i: TokenStream<'_>) -> Parse<'_, ModuleBinding> {
    let (i, name) = name::module_name(i);
    let (i, params) = functor_params(i)?;
    let (i, constraint) = after(i, T::Colon, module_type)?;
    let (i, body) = module_expr(i.expect(T::Equal))?;
    Ok((
        i,
        ModuleBinding {
            name,
            params,
            constraint,
            body,
        },
    ))
}

/// `M (X : S) : T`
pub fn declaration(i: TokenStream<'_>) -> Parse<'_, ModuleDecl> {
    let (i, name) = name::module_name(i);
    let (i, params) = functor_params(i)?;
    let (i, ty) = module_type(i.expect(T::Colon))?;
    Ok((i, ModuleDecl { name, params, ty }))
}

/// `S [= T]`, after `module type`.
pub fn type_declaration(i: TokenStream<'_>) -> Parse<'_, ModuleTypeDecl> {
    let kind = if i.peek() == T::Lident {
        T::Lident
    } else {
        T::Uident
    };
    let (i, name) = name::name(i, kind, "the name of a module type");
    let (i, ty) = after(i, T::Equal, module_type)?;
    Ok((i, ModuleTypeDecl { name, ty }))
}

/// What follows `open` or `open!`.
pub fn opened(i: TokenStream<'_>) -> Parse<'_, ModuleExpr> {
    module_expr(skip_bang(i))
}

pub fn skip_bang(i: TokenStream<'_>) -> TokenStream<'_> {
    if i.peek() == T::PrefixOp && i.text() == "!" {
        i.next()
    } else {
        i
    }
}

fn functor_params(i: TokenStream<'_>) -> Parse<'_, Vec<FunctorParam>> {
    many0(when(|kind| kind == T::LParen, functor_param)).parse(i)
}

/// `(X : S)` or `()`
fn functor_param(open: TokenStream<'_>) -> Parse<'_, FunctorParam> {
    if open.peek_at(1) == T::RParen {
        let rest = open.next().next();
        return Ok((rest, FunctorParam::Unit(open.span_to(rest))));
    }
    let (i, name) = name::module_name(open.next());
    let (i, ty) = module_type(i.expect(T::Colon))?;
    Ok((i.close(open), FunctorParam::Named(name, ty)))
}

/// `functor (X : S) … ->`
fn functor_head(start: TokenStream<'_>) -> Parse<'_, Vec<FunctorParam>> {
    let (i, params) = functor_params(start.next())?;
    if params.is_empty() {
        i.expected("a parameter such as `(X : S)`");
    }
    Ok((i.expect_for(T::Arrow, start), params))
}

/// `M`, `struct … end`, `functor … -> M`, `F (M)`
pub fn module_expr(start: TokenStream<'_>) -> Parse<'_, ModuleExpr> {
    nested(start, |i| {
        let (mut i, mut kind) = module_atom(i)?;
        while i.peek() == T::LParen {
            i.wrap()?;
            let functor = Box::new(ModuleExpr {
                kind,
                span: start.span_to(i),
            });
            let (rest, argument) = match i.peek_at(1) {
                T::RParen => (i.next().next(), None),
                _ => {
                    let (rest, kind) = module_atom(i)?;
                    (
                        rest,
                        Some(Box::new(ModuleExpr {
                            kind,
                            span: i.span_to(rest),
                        })),
                    )
                }
            };
            (i, kind) = (rest, ModuleExprKind::Apply(functor, argument));
        }
        Ok((
            i,
            ModuleExpr {
                kind,
                span: start.span_to(i),
            },
        ))
    })
}

fn module_atom(start: TokenStream<'_>) -> Parse<'_, ModuleExprKind> {
    Ok(match start.peek() {
        T::Uident => {
            let (i, path) = name::qualified(start, T::Uident, "a module name");
            (i, ModuleExprKind::Path(path))
        }
        T::Struct => {
            let (i, items) = item::structure(start.next(), ItemsEnd::Module(start))?;
            (i.close(start), ModuleExprKind::Struct(items))
        }
        T::Functor => {
            let (i, params) = functor_head(start)?;
            let (i, body) = boxed(i, module_expr)?;
            (i, ModuleExprKind::Functor(params, body))
        }
        T::LParen => {
            let (i, inner) = module_expr(start.next())?;
            let (i, kind) = match after(i, T::Colon, module_type)? {
                (i, Some(ty)) => (i, ModuleExprKind::Constraint(Box::new(inner), Box::new(ty))),
                (i, None) => (i, inner.kind),
            };
            (i.close(start), kind)
        }
        _ => {
            start.expected("a module");
            (start, ModuleExprKind::Error)
        }
    })
}

/// `S`, `sig … end`, `functor … -> T`, `S -> T`, `S with …`
pub fn module_type(start: TokenStream<'_>) -> Parse<'_, ModuleTypeExpr> {
    nested(start, |i| {
        let (mut i, mut kind) = type_atom(i)?;
        while matches!(i.peek(), T::With | T::Arrow) {
            i.wrap()?;
            let left = ModuleTypeExpr {
                kind,
                span: start.span_to(i),
            };
            (i, kind) = if i.peek() == T::With {
                let (i, constraints) =
                    separated_list1(and_constraint, constraint).parse(i.next())?;
                (i, ModuleTypeKind::With(Box::new(left), constraints))
            } else {
                let param = FunctorParam::Named(Name::new("_", left.span.at_start()), left);
                let (i, result) = boxed(i.next(), module_type)?;
                (i, ModuleTypeKind::Functor(vec![param], result))
            };
        }
        Ok((
            i,
            ModuleTypeExpr {
                kind,
                span: start.span_to(i),
            },
        ))
    })
}

fn type_atom(start: TokenStream<'_>) -> Parse<'_, ModuleTypeKind> {
    Ok(match start.peek() {
        T::Uident | T::Lident => name::applied_path.map(ModuleTypeKind::Path).parse(start)?,
        T::Sig => {
            let (i, items) = item::signature(start.next(), ItemsEnd::Module(start))?;
            (i.close(start), ModuleTypeKind::Signature(items))
        }
        T::Functor => {
            let (i, params) = functor_head(start)?;
            let (i, result) = boxed(i, module_type)?;
            (i, ModuleTypeKind::Functor(params, result))
        }
        T::Module => {
            let (i, module) = boxed(start.next().expect(T::Type).expect(T::Of), module_expr)?;
            (i, ModuleTypeKind::TypeOf(module))
        }
        T::LParen => {
            let (i, inner) = module_type(start.next())?;
            (i.close(start), inner.kind)
        }
        _ => {
            start.expected("a module type");
            (start, ModuleTypeKind::Error)
        }
    })
}

/// The `and` between two constraints, and not the one between two recursive modules.
fn and_constraint(i: TokenStream<'_>) -> Parse<'_, ()> {
    if matches!(i.peek_at(1), T::Type | T::Module) {
        token(T::And)(i)
    } else {
        Err(nom::Err::Error(()))
    }
}

/// `type 'a t = u` or `module M = N`, or the same with `:=`.
fn constraint(start: TokenStream<'_>) -> Parse<'_, WithConstraint> {
    if start.peek() == T::Module {
        let (i, path) = name::qualified(start.next(), T::Uident, "a module name");
        let (i, destructive) = constraint_sign(i);
        let (i, target) = name::applied_path(i)?;
        return Ok((
            i,
            WithConstraint::Module {
                path,
                target,
                destructive,
            },
        ));
    }
    let (i, params) = declaration::params(start.expect(T::Type))?;
    let (i, path) = name::qualified(i, T::Lident, "the name of a type");
    let (i, destructive) = constraint_sign(i);
    let (i, ty) = types::ty(i.eat(T::Private).0)?;
    Ok((
        i,
        WithConstraint::Type {
            params,
            path,
            ty,
            destructive,
        },
    ))
}

fn constraint_sign(i: TokenStream<'_>) -> (TokenStream<'_>, bool) {
    if i.peek() == T::ColonEqual {
        (i.next(), true)
    } else {
        (i.expect(T::Equal), false)
    }
}
