//! Patterns.

use nom::Parser;
use nom::multi::separated_list1;

use super::input::{Parse, TokenStream, after, elements, nested, token};
use super::{name, types};
use crate::source::Span;
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{Field, Literal, Name, Path, Pattern, PatternKind, TypeExpr};
use crate::syntax::lexer::literal::negated;

fn node<'a>(
    start: TokenStream<'a>,
    rest: TokenStream<'a>,
    kind: PatternKind,
) -> Parse<'a, Pattern> {
    Ok((
        rest,
        Pattern {
            kind,
            span: start.span_to(rest),
        },
    ))
}

pub fn variable(name: Name) -> Pattern {
    Pattern {
        span: name.span,
        kind: PatternKind::Var(name),
    }
}

/// `(pattern : ty)`, if there is a type.
pub fn constrained(pattern: Pattern, ty: Option<TypeExpr>) -> Pattern {
    let Some(ty) = ty else { return pattern };
    let span: Span = pattern.span.to(ty.span);
    Pattern {
        kind: PatternKind::Constraint(Box::new(pattern), Box::new(ty)),
        span,
    }
}

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum PatternPrecedence {
    Alias,
    Or,
    Tuple,
    Cons,
}

pub fn pattern(i: TokenStream<'_>) -> Parse<'_, Pattern> {
    binary(i, PatternPrecedence::Alias)
}

/// `p as x`, `p | q`, `p, q` and `p :: q`, as far as they bind at least as tightly as `level`.
fn binary(start: TokenStream<'_>, level: PatternPrecedence) -> Parse<'_, Pattern> {
    nested(start, |i| {
        let (mut i, mut left) = applied(i)?;
        loop {
            let (rest, kind) = match i.peek() {
                T::As if level == PatternPrecedence::Alias => {
                    let (rest, name) = name::value_name(i.next());
                    (rest, PatternKind::Alias(Box::new(left), name))
                }
                T::Bar if level <= PatternPrecedence::Or => {
                    let (rest, parts) = parts(i, left, PatternPrecedence::Tuple)?;
                    (rest, PatternKind::Or(parts))
                }
                T::Comma if level <= PatternPrecedence::Tuple => {
                    let (rest, parts) = parts(i, left, PatternPrecedence::Cons)?;
                    (rest, PatternKind::Tuple(parts))
                }
                T::ColonColon => {
                    let (rest, tail) = binary(i.next(), PatternPrecedence::Cons)?;
                    (i, left) = node(
                        start,
                        rest,
                        PatternKind::Cons(Box::new(left), Box::new(tail)),
                    )?;
                    continue;
                }
                _ => return Ok((i, left)),
            };
            i.wrap()?;
            (i, left) = node(start, rest, kind)?;
        }
    })
}

/// `first`, and the patterns that follow it, each after the separator that comes next.
fn parts(i: TokenStream<'_>, first: Pattern, level: PatternPrecedence) -> Parse<'_, Vec<Pattern>> {
    let (i, mut parts) = separated_list1(token(i.peek()), |i| binary(i, level)).parse(i.next())?;
    parts.insert(0, first);
    Ok((i, parts))
}

/// `C p`, `lazy p`, `exception p`
fn applied(start: TokenStream<'_>) -> Parse<'_, Pattern> {
    let wrapper = match start.peek() {
        T::Lazy => PatternKind::Lazy,
        T::Exception => PatternKind::Exception,
        _ => {
            return match simple(start)? {
                (
                    i,
                    Pattern {
                        kind: PatternKind::Construct(path, None),
                        ..
                    },
                ) if starts_simple(i.peek()) || i.peek() == T::Lazy => {
                    let (i, argument) = nested(i, applied)?;
                    node(
                        start,
                        i,
                        PatternKind::Construct(path, Some(Box::new(argument))),
                    )
                }
                parsed => Ok(parsed),
            };
        }
    };
    let (i, inner) = nested(start.next(), applied)?;
    node(start, i, wrapper(Box::new(inner)))
}

pub fn starts_simple(kind: T) -> bool {
    use T::*;
    matches!(
        kind,
        Lident | Uident | Underscore | Int | Float | Char | String | True | False
    ) || matches!(
        kind,
        Minus | Plus | LParen | LBracket | LArray | LBrace | Backquote
    )
}

/// A pattern that can be a parameter.
pub fn simple(start: TokenStream<'_>) -> Parse<'_, Pattern> {
    let inside = start.next();
    let (i, kind) = match start.peek() {
        T::Underscore => (inside, PatternKind::Any),
        T::Lident => (inside, PatternKind::Var(start.name())),
        T::Uident => qualified(start)?,
        T::LParen => bracketed(start)?,
        T::LBracket => {
            let (i, parts) = elements(inside, pattern)?;
            (i.close(start), PatternKind::List(parts))
        }
        T::LArray => {
            let (i, parts) = elements(inside, pattern)?;
            (i.close(start), PatternKind::Array(parts))
        }
        T::LBrace => record(start)?,
        _ => constant(start),
    };
    node(start, i, kind)
}

/// `1`, `-1.5`, `"a"`, `'a' .. 'z'`
fn constant(start: TokenStream<'_>) -> (TokenStream<'_>, PatternKind) {
    let signed =
        matches!(start.peek(), T::Minus | T::Plus) && matches!(start.peek_at(1), T::Int | T::Float);
    let at = if signed { start.next() } else { start };
    let literal = match name::constant(at) {
        Some(literal) if start.peek() == T::Minus => negated(&literal).unwrap_or(literal),
        Some(literal) => literal,
        None => {
            start.expected("a pattern");
            return (start, PatternKind::Error);
        }
    };
    let (Literal::Char(first), T::DotDot) = (&literal, at.peek_at(1)) else {
        return (at.next(), PatternKind::Literal(literal));
    };
    let end = at.next().next();
    if let Some(Literal::Char(last)) = name::constant(end) {
        return (end.next(), PatternKind::Range(*first, last));
    }
    end.expected("a character");
    (end, PatternKind::Error)
}

/// `M.C` or `M.(p)`
fn qualified(start: TokenStream<'_>) -> Parse<'_, PatternKind> {
    let (i, mut modules) = name::qualifiers(start);
    if matches!(i.peek(), T::LParen | T::LBracket | T::LArray | T::LBrace)
        && let Some(last) = modules.pop()
    {
        let (i, inner) = nested(i, simple)?;
        return Ok((
            i,
            PatternKind::Open(name::path(modules, last), Box::new(inner)),
        ));
    }
    let (i, last) = name::name(i, T::Uident, "a constructor");
    Ok((i, PatternKind::Construct(name::path(modules, last), None)))
}

/// `()`, `( + )`, `( :: )`, `(p)` or `(p : t)`
fn bracketed(start: TokenStream<'_>) -> Parse<'_, PatternKind> {
    let inside = start.next();
    if inside.peek() == T::RParen {
        Ok((inside.next(), PatternKind::Literal(Literal::Unit)))
    } else if name::at_operator(start) {
        let (i, name) = name::value_name(start);
        Ok((i, PatternKind::Var(name)))
    } else if name::at_cons_name(start) {
        Ok((
            inside.next().next(),
            PatternKind::Construct(Path::simple(inside.name()), None),
        ))
    } else {
        let (i, inner) = annotated(inside)?;
        Ok((i.close(start), inner.kind))
    }
}

/// `p [: t]`
pub fn annotated(i: TokenStream<'_>) -> Parse<'_, Pattern> {
    let (i, inner) = pattern(i)?;
    let (i, ty) = after(i, T::Colon, types::ty)?;
    Ok((i, constrained(inner, ty)))
}

/// `{ a; b = p; _ }`
fn record(start: TokenStream<'_>) -> Parse<'_, PatternKind> {
    let (mut i, mut fields) = (start.next(), Vec::new());
    loop {
        let (rest, label) = name::field_path(i);
        let (rest, ty) = after(rest, T::Colon, types::ty)?;
        let (rest, value) = after(rest, T::Equal, pattern)?;
        let value = constrained(value.unwrap_or_else(|| variable(label.name.clone())), ty);
        fields.push(Field { label, value });
        let more;
        (i, more) = rest.eat(T::Semi);
        if !more || matches!(i.peek(), T::RBrace | T::Underscore) {
            let (i, open) = if more {
                i.eat(T::Underscore)
            } else {
                (i, false)
            };
            let i = if open { i.eat(T::Semi).0 } else { i };
            return Ok((i.close(start), PatternKind::Record { fields, open }));
        }
    }
}
