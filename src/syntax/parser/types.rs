//! Type expressions.

use nom::Parser;
use nom::multi::{many1, separated_list1};

use super::input::{Parse, TokenStream, chain, nested, token, when};
use super::name;
use super::slips::{self, Feature};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{ArgLabel, Name, Path, TypeExpr, TypeKind};

fn node<'a>(start: TokenStream<'a>, rest: TokenStream<'a>, kind: TypeKind) -> Parse<'a, TypeExpr> {
    Ok((
        rest,
        TypeExpr {
            kind,
            span: start.span_to(rest),
        },
    ))
}

/// `'a 'b. t`, `type a b. t` or `t`
pub fn scheme(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    let mut dot = start;
    while dot.peek() == T::Quote {
        dot = dot.next().next();
    }
    if start.peek() == T::Type {
        let (i, names) = type_names(start.next())?;
        let (i, body) = ty(i.expect(T::Dot))?;
        node(start, i, TypeKind::LocallyAbstract(names, Box::new(body)))
    } else if start.peek() == T::Quote && dot.peek() == T::Dot {
        let (i, names) = many1(when(|kind| kind == T::Quote, variable)).parse(start)?;
        let (i, body) = ty(i.expect(T::Dot))?;
        node(start, i, TypeKind::Poly(names, Box::new(body)))
    } else {
        ty(start)
    }
}

/// The `a b` of `type a b`.
pub fn type_names(i: TokenStream<'_>) -> Parse<'_, Vec<Name>> {
    let (mut i, first) = name::name(i, T::Lident, "the name of a type");
    let mut names = vec![first];
    while i.peek() == T::Lident {
        names.push(i.name());
        i = i.next();
    }
    Ok((i, names))
}

/// `'a`
pub fn variable(i: TokenStream<'_>) -> Parse<'_, Name> {
    let letters = i.expect(T::Quote);
    let kind = if letters.peek() == T::Uident {
        T::Uident
    } else {
        T::Lident
    };
    let (rest, name) = name::name(letters, kind, "the name of a type variable");
    Ok((
        rest,
        Name {
            span: i.span_to(rest),
            ..name
        },
    ))
}

/// `t [as 'a]`
pub fn ty(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    chain(start, |i| {
        let (mut i, mut whole) = arrow(i)?;
        while i.peek() == T::As {
            i.wrap()?;
            let (rest, name) = variable(i.next())?;
            (i, whole) = node(start, rest, TypeKind::Alias(Box::new(whole), name))?;
        }
        Ok((i, whole))
    })
}

/// `[label:] a * b [-> t]`
fn arrow(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    nested(start, |i| {
        let (i, label) = label(i);
        let (i, argument) = product(i)?;
        if i.peek() != T::Arrow && label == ArgLabel::None {
            return Ok((i, argument));
        }
        let (i, result) = arrow(i.expect(T::Arrow))?;
        node(
            start,
            i,
            TypeKind::Arrow(label, Box::new(argument), Box::new(result)),
        )
    })
}

fn label(i: TokenStream<'_>) -> (TokenStream<'_>, ArgLabel) {
    if i.peek() == T::Question {
        let (i, label) = name::word(i.next(), "a label");
        (i.expect(T::Colon), ArgLabel::Optional(label))
    } else if name::is_word(i.peek()) && i.peek_at(1) == T::Colon {
        (i.next().next(), ArgLabel::Labelled(i.name()))
    } else {
        (i, ArgLabel::None)
    }
}

/// `a * b * c`
fn product(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    let (i, first) = applied(start)?;
    if i.peek() != T::Star {
        return Ok((i, first));
    }
    let (i, mut parts) = factors(i.next())?;
    parts.insert(0, first);
    node(start, i, TypeKind::Tuple(parts))
}

/// The parts of `a * b * c`.
pub fn factors(i: TokenStream<'_>) -> Parse<'_, Vec<TypeExpr>> {
    separated_list1(token(T::Star), applied).parse(i)
}

/// `int`, `'a list process`, `(a, b) event`
pub fn applied(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    chain(start, |i| {
        let (mut i, mut whole) = atom(i)?;
        while matches!(i.peek(), T::Lident | T::Uident | T::Process) {
            i.wrap()?;
            let (rest, path) = constructor(i)?;
            (i, whole) = node(start, rest, TypeKind::Constr(path, vec![whole]))?;
        }
        Ok((i, whole))
    })
}

/// `M.t`. The marks of rmlc's `process +` and `process -` are read and mean nothing.
pub fn constructor(i: TokenStream<'_>) -> Parse<'_, Path> {
    if i.peek() == T::Process {
        let marked = matches!(i.peek_at(1), T::Plus | T::Minus);
        return Ok((
            if marked { i.next().next() } else { i.next() },
            Path::simple(i.name()),
        ));
    }
    let (rest, path) = name::applied_path(i)?;
    if path.name.text.starts_with(char::is_uppercase) {
        let error = slips::unexpected(rest.previous(), "a type");
        i.fail(error.note("the name of a type starts with a small letter"));
    }
    Ok((rest, path))
}

fn atom(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    match start.peek() {
        T::Underscore => return node(start, start.next(), TypeKind::Any),
        T::Quote => {
            let (i, name) = variable(start)?;
            return node(start, i, TypeKind::Var(name));
        }
        T::Lident | T::Uident => {
            let (i, path) = constructor(start)?;
            return node(start, i, TypeKind::Constr(path, Vec::new()));
        }
        T::LParen => return bracketed(start),
        T::Process => {
            let message = "`process` needs the type of its result";
            start.report(slips::old_form(start.span(), message, "unit process"));
            return node(start, start.next(), TypeKind::Error);
        }
        T::LBracket | T::LArray if !start.next().text().starts_with('%') => {
            start.fail(Feature::PolymorphicVariants.refusal(start.span()));
        }
        T::LBracket => start.fail(Feature::Extensions.refusal(start.span())),
        T::Less => start.fail(Feature::Objects.refusal(start.span())),
        T::CompareOp if start.text().starts_with('<') => {
            start.fail(Feature::Objects.refusal(start.span()));
        }
        _ => start.expected("a type"),
    }
    node(start, start, TypeKind::Error)
}

/// `(t)` or `(a, b) name`
fn bracketed(start: TokenStream<'_>) -> Parse<'_, TypeExpr> {
    let (i, mut parts) = separated_list1(token(T::Comma), ty).parse(start.next())?;
    let i = i.close(start);
    if parts.len() == 1 {
        return node(start, i, parts.remove(0).kind);
    }
    let (i, path) = constructor(i)?;
    node(start, i, TypeKind::Constr(path, parts))
}
