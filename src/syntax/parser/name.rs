//! Names, paths and literals. A name that is missing is reported and comes back as `_`.

use super::input::{Parse, TokenStream, nested};
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{Literal, Name, Path};
use crate::syntax::lexer::literal;

/// A token of this `kind`, which messages call `what`.
pub fn name<'a>(i: TokenStream<'a>, kind: T, what: &str) -> (TokenStream<'a>, Name) {
    if i.peek() == kind {
        return (i.next(), i.name());
    }
    i.expected(what);
    (i, Name::new("_", i.span_to(i)))
}

/// A small-letter name in a place where a reactive word can mean nothing else.
pub fn word<'a>(i: TokenStream<'a>, what: &str) -> (TokenStream<'a>, Name) {
    name(
        i,
        if is_word(i.peek()) {
            i.peek()
        } else {
            T::Lident
        },
        what,
    )
}

pub fn is_word(kind: T) -> bool {
    kind == T::Lident || kind.is_reactive_word()
}

/// `M` or `_`
pub fn module_name(i: TokenStream<'_>) -> (TokenStream<'_>, Name) {
    let kind = if i.peek() == T::Underscore {
        T::Underscore
    } else {
        T::Uident
    };
    name(i, kind, "a module name, with a capital")
}

/// Whether `( + )` comes next.
pub fn at_operator(i: TokenStream<'_>) -> bool {
    i.peek() == T::LParen && i.peek_at(1).is_operator() && i.peek_at(2) == T::RParen
}

/// `x` or `( + )`
pub fn value_name(i: TokenStream<'_>) -> (TokenStream<'_>, Name) {
    if !at_operator(i) {
        return name(i, T::Lident, "a name");
    }
    let operator = i.next();
    if operator.peek() == T::BarBar && i.is_rml() {
        let error = Diagnostic::error(Code::SYNTAX, "in a `.rml` file `||` is not a function");
        i.report(
            error
                .primary(operator.span(), "")
                .help("write `(or)` for the boolean operator"),
        );
    }
    (operator.next().next(), operator.name())
}

/// Whether `( :: )` comes next.
pub fn at_cons_name(i: TokenStream<'_>) -> bool {
    i.peek() == T::LParen && i.peek_at(1) == T::ColonColon && i.peek_at(2) == T::RParen
}

/// `M.N.`: each module name that a dot follows.
pub fn qualifiers(mut i: TokenStream<'_>) -> (TokenStream<'_>, Vec<Name>) {
    let mut modules = Vec::new();
    while i.peek() == T::Uident && i.peek_at(1) == T::Dot {
        modules.push(i.name());
        i = i.next().next();
    }
    (i, modules)
}

pub fn path(modules: Vec<Name>, name: Name) -> Path {
    Path {
        modules,
        name,
        applications: Vec::new(),
    }
}

/// `M.N.name`, where the last name is a `kind`.
pub fn qualified<'a>(i: TokenStream<'a>, kind: T, what: &str) -> (TokenStream<'a>, Path) {
    let (i, modules) = qualifiers(i);
    let (i, last) = name(i, kind, what);
    (i, path(modules, last))
}

/// `M.label`
pub fn field_path(i: TokenStream<'_>) -> (TokenStream<'_>, Path) {
    let (i, modules) = qualifiers(i);
    let (i, label) = word(i, "the name of a field");
    (i, path(modules, label))
}

/// `M.t`, `M.S` or `F(M).t`: the path of a type, or of a module or its type.
pub fn applied_path(mut i: TokenStream<'_>) -> Parse<'_, Path> {
    let (mut modules, mut applications) = (Vec::new(), Vec::new());
    loop {
        if i.peek() != T::Uident {
            let (i, name) = name(i, T::Lident, "a name");
            return Ok((
                i,
                Path {
                    modules,
                    name,
                    applications,
                },
            ));
        }
        let name = i.name();
        i = i.next();
        while i.peek() == T::LParen && i.peek_at(1) == T::Uident {
            let (rest, argument) = nested(i.next(), applied_path)?;
            applications.push((modules.len(), argument));
            i = rest.close(i);
        }
        if i.peek() != T::Dot {
            return Ok((
                i,
                Path {
                    modules,
                    name,
                    applications,
                },
            ));
        }
        modules.push(name);
        i = i.next();
    }
}

/// The value of the next token, if it is a literal.
pub fn constant(i: TokenStream<'_>) -> Option<Literal> {
    let (value, fallback) = match i.peek() {
        T::True => return Some(Literal::Bool(true)),
        T::False => return Some(Literal::Bool(false)),
        T::Int => (literal::integer(i.text()), T::Int),
        T::Float => (literal::float(i.text()), T::Float),
        T::Char => (literal::character(i.text()), T::Char),
        T::String => (literal::string(i.text()), T::String),
        _ => return None,
    };
    Some(value.unwrap_or_else(|message| {
        i.report_independent(Diagnostic::error(Code::BAD_LITERAL, message).primary(i.span(), ""));
        match fallback {
            T::Int => Literal::Int(0),
            T::Float => Literal::Float(0.0),
            T::Char => Literal::Char(0),
            _ => Literal::String([].into()),
        }
    }))
}
