//! Declarations of types, exceptions and externals.

use nom::Parser;
use nom::multi::separated_list1;

use super::input::{Parse, TokenStream, after, token};
use super::slips::Feature;
use super::{comments, name, types};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    Attribute, ConstructorArgs, ConstructorDecl, ExtensionConstructor, External, FieldDecl, Name,
    TypeDeclKind, TypeDefinition, TypeExpr, TypeExtension, TypeGroup, TypeParam, VarianceMark,
};

/// What an item that starts with `type` can be.
pub enum TypeItem {
    Group(TypeGroup),
    Substitution(Vec<TypeDefinition>),
    Extension(TypeExtension),
}

/// `type [nonrec] d and d`, `type t := u` or `type t += A`. Adds to `attributes` those it meets.
pub fn type_item<'a>(
    start: TokenStream<'a>,
    attributes: &mut Vec<Attribute>,
) -> Parse<'a, TypeItem> {
    let i = start.next();
    let recursive = i.text() != "nonrec" || matches!(i.peek_at(1), T::Equal | T::Eof);
    let mut i = if recursive { i } else { i.next() };
    let (after_params, params) = params(i)?;
    let (last, _) = name::qualifiers(after_params);
    if last.peek_at(1) == T::SumOp && last.next().text() == "+=" {
        let (i, path) = types::constructor(after_params)?;
        let (i, _) = i.next().eat(T::Private);
        let (i, constructors) = separated_list1(token(T::Bar), extension).parse(i.eat(T::Bar).0)?;
        return Ok((
            i,
            TypeItem::Extension(TypeExtension {
                params,
                path,
                constructors,
            }),
        ));
    }
    let is_substitution = last.peek_at(1) == T::ColonEqual;
    let sign = if is_substitution {
        T::ColonEqual
    } else {
        T::Equal
    };
    let (mut keyword, mut decls) = (start, Vec::new());
    loop {
        let (rest, mut decl) = declaration(i, keyword, sign)?;
        keyword = comments::item_attributes(rest, attributes);
        if keyword.peek() == T::And && decl.doc.is_none() {
            decl.doc = comments::doc_after_item(keyword, false);
        }
        decls.push(decl);
        if keyword.peek() != T::And {
            break;
        }
        i = keyword.next();
    }
    let item = match is_substitution {
        true => TypeItem::Substitution(decls),
        false => TypeItem::Group(TypeGroup { recursive, decls }),
    };
    Ok((keyword, item))
}

/// `params name [= manifest] [= [private] kind]`, after the `type` or `and` at `keyword`.
fn declaration<'a>(
    i: TokenStream<'a>,
    keyword: TokenStream<'a>,
    sign: T,
) -> Parse<'a, TypeDefinition> {
    let doc = comments::doc_before(keyword);
    let (i, params) = params(i)?;
    let (i, name) = name::name(i, T::Lident, "the name of a type, with a small letter");
    let (mut i, mut has_definition) = i.eat(sign);
    let (mut manifest, mut private, mut kind) = (None, false, TypeDeclKind::Abstract);
    while has_definition {
        (i, private) = i.eat(T::Private);
        if manifest.is_some() || at_representation(i) {
            (i, kind) = representation(i)?;
            break;
        }
        (i, manifest) = types::ty.map(Some).parse(i)?;
        (i, has_definition) = i.eat(T::Equal);
    }
    Ok((
        i,
        TypeDefinition {
            name,
            params,
            manifest,
            private,
            kind,
            span: keyword.span_to(i),
            doc,
        },
    ))
}

fn at_representation(i: TokenStream<'_>) -> bool {
    match (i.peek(), i.peek_at(1)) {
        (T::Uident, next) => next != T::Dot && next != T::LParen,
        (T::LBracket, T::RBracket) | (T::LParen, T::RParen | T::ColonColon) => true,
        (first, _) => matches!(first, T::Bar | T::LBrace | T::DotDot | T::True | T::False),
    }
}

/// `A | B`, `{ … }` or `..`
fn representation(mut i: TokenStream<'_>) -> Parse<'_, TypeDeclKind> {
    match i.peek() {
        T::DotDot => return Ok((i.next(), TypeDeclKind::Extensible)),
        T::LBrace => return fields.map(TypeDeclKind::Record).parse(i),
        T::Bar if !at_representation(i.next()) && i.peek_at(1) != T::Lident => {
            return Ok((i.next(), TypeDeclKind::Variant(Vec::new())));
        }
        _ => {}
    }
    let mut constructors = Vec::new();
    while constructors.is_empty() || i.peek() == T::Bar {
        let doc = comments::doc_before(i);
        let (rest, decl) = constructor(i.eat(T::Bar).0)?;
        let doc = doc.or_else(|| comments::doc_after_member(i, rest));
        constructors.push(ConstructorDecl { doc, ..decl });
        i = rest;
    }
    Ok((i, TypeDeclKind::Variant(constructors)))
}

/// Nothing, `'a` or `('a, +'b, _)`
pub fn params(i: TokenStream<'_>) -> Parse<'_, Vec<TypeParam>> {
    match i.peek() {
        T::LParen => {
            let (rest, params) = separated_list1(token(T::Comma), param).parse(i.next())?;
            Ok((rest.close(i), params))
        }
        T::Quote | T::Underscore => param.map(|param| vec![param]).parse(i),
        _ if is_variance(i) => param.map(|param| vec![param]).parse(i),
        _ => Ok((i, Vec::new())),
    }
}

fn is_variance(i: TokenStream<'_>) -> bool {
    i.peek().is_operator() && matches!(i.text(), "+" | "-" | "!" | "+!" | "-!" | "!+" | "!-")
}

fn param(start: TokenStream<'_>) -> Parse<'_, TypeParam> {
    let (i, mark) = if is_variance(start) {
        (start.next(), start.text())
    } else {
        (start, "")
    };
    let variance = match mark.trim_matches('!') {
        "+" => Some(VarianceMark::Covariant),
        "-" => Some(VarianceMark::Contravariant),
        _ => None,
    };
    let (i, name) = if i.peek() == T::Underscore {
        (i.next(), i.name())
    } else {
        types::variable(i)?
    };
    Ok((i, TypeParam { name, variance }))
}

/// `C [of a * b]` or `C of { … }`
pub fn constructor(start: TokenStream<'_>) -> Parse<'_, ConstructorDecl> {
    let (i, name) = constructor_name(start);
    let (i, args) = match (i.peek(), i.peek_at(1)) {
        (T::Of, T::LBrace) => fields.map(ConstructorArgs::Record).parse(i.next())?,
        // Caml allows `C of a -> b`, which OCaml wants in brackets.
        (T::Of, _) => match types::factors(i.next())? {
            (rest, _) if rest.peek() == T::Arrow && i.is_rml() => types::ty
                .map(|ty| ConstructorArgs::Tuple(vec![ty]))
                .parse(i.next())?,
            (rest, factors) => (rest, ConstructorArgs::Tuple(factors)),
        },
        (kind, _) => {
            if kind == T::Colon {
                i.fail(Feature::Gadts.refusal(i.span()));
            }
            (i, ConstructorArgs::Tuple(Vec::new()))
        }
    };
    Ok((
        i,
        ConstructorDecl {
            name,
            args,
            span: start.span_to(i),
            doc: None,
        },
    ))
}

fn constructor_name(i: TokenStream<'_>) -> (TokenStream<'_>, Name) {
    let (rest, text) = match (i.peek(), i.peek_at(1)) {
        (T::LBracket, T::RBracket) => (i.next().next(), "[]"),
        (T::LParen, T::RParen) => (i.next().next(), "()"),
        (T::LParen, T::ColonColon) => (i.next().next().close(i), "::"),
        (T::True | T::False | T::ColonColon, _) => (i.next(), i.text()),
        _ => return name::name(i, T::Uident, "a constructor, with a capital"),
    };
    (rest, Name::new(text, i.span_to(rest)))
}

/// `E [of t]` or `E = M.F`
pub fn extension(i: TokenStream<'_>) -> Parse<'_, ExtensionConstructor> {
    if i.peek() != T::Uident || i.peek_at(1) != T::Equal {
        return constructor.map(ExtensionConstructor::New).parse(i);
    }
    let (rest, target) = name::qualified(i.next().next(), T::Uident, "a constructor");
    Ok((
        rest,
        ExtensionConstructor::Rebind {
            name: i.name(),
            target,
        },
    ))
}

/// `{ [mutable] a : t; … }`
fn fields(open: TokenStream<'_>) -> Parse<'_, Vec<FieldDecl>> {
    let (mut start, mut fields) = (open.next(), Vec::new());
    loop {
        let doc = comments::doc_before(start);
        let (i, mutable) = start.eat(T::Mutable);
        let (i, name) = name::word(i, "the name of a field");
        let (i, ty) = types::scheme(i.expect(T::Colon))?;
        let (rest, more) = i.eat(T::Semi);
        let doc = doc
            .or_else(|| comments::doc_after_member(start, i))
            .or_else(|| comments::doc_after_member(start, rest));
        fields.push(FieldDecl {
            name,
            mutable,
            ty,
            span: start.span_to(i),
            doc,
        });
        if !more || rest.peek() == T::RBrace {
            return Ok((rest.close(open), fields));
        }
        start = rest;
    }
}

/// `name : t`, after `val` or `external`.
pub fn typed_name(i: TokenStream<'_>) -> Parse<'_, (Name, TypeExpr)> {
    let (i, name) = if name::at_operator(i) {
        name::value_name(i)
    } else {
        name::word(i, "a name")
    };
    let (i, ty) = types::scheme(i.expect(T::Colon))?;
    Ok((i, (name, ty)))
}

/// `external name : t = "primitive" …`
pub fn external(start: TokenStream<'_>) -> Parse<'_, External> {
    let (i, (name, ty)) = typed_name(start.next())?;
    let (i, primitive) = after(i, T::Equal, primitive)?;
    let primitive = primitive.unwrap_or_else(|| {
        i.expected("`=`");
        Name::new("", i.span_to(i))
    });
    Ok((
        i,
        External {
            name,
            ty,
            primitive,
        },
    ))
}

fn primitive(i: TokenStream<'_>) -> Parse<'_, Name> {
    let (mut i, quoted) = name::name(i, T::String, "a string");
    while i.peek() == T::String {
        i = i.next();
    }
    Ok((i, Name::new(quoted.text.trim_matches('"'), quoted.span)))
}
