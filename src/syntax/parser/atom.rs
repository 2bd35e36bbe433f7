//! Simple expressions: those that can be arguments without more brackets.

use super::expr::{self, block, boxed, expr, node};
use super::input::{Parse, TokenStream, after, chain, elements, nested};
use super::{name, slips, types};
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    Expr, ExprKind, Field, IndexKind, Literal, ModuleExpr, ModuleExprKind, Path,
};

pub fn starts_simple(kind: T) -> bool {
    use T::*;
    matches!(
        kind,
        Lident | Uident | Int | Float | Char | String | True | False | PrefixOp
    ) || matches!(kind, LParen | LBracket | LArray | LBrace | Begin)
        || matches!(kind, Pause | Halt | Nothing | Loop | Backquote | Error)
}

/// `atom`, `e.label`, `e.(i)`, `e.[i]`
pub fn simple(start: TokenStream<'_>) -> Parse<'_, Expr> {
    chain(start, |i| {
        let (mut i, mut whole) = atom(i)?;
        while i.peek() == T::Dot {
            i.wrap()?;
            let (rest, kind) = projection(i.next(), Box::new(whole))?;
            (i, whole) = node(start, rest, kind)?;
        }
        Ok((i, whole))
    })
}

fn projection(i: TokenStream<'_>, base: Box<Expr>) -> Parse<'_, ExprKind> {
    let kind = match i.peek() {
        T::LParen => IndexKind::Array,
        T::LBracket => IndexKind::String,
        _ => {
            let (i, label) = name::field_path(i);
            return Ok((i, ExprKind::Field(base, label)));
        }
    };
    let (rest, index) = boxed(i.next(), block)?;
    Ok((rest.close(i), ExprKind::Index(kind, base, index)))
}

/// The simple expression after a word such as `emit`, `process` or `assert`.
pub fn argument_of_keyword(i: TokenStream<'_>) -> Parse<'_, Expr> {
    if expr::starts_expr(i.peek()) && !starts_simple(i.peek()) && i.indentation() != Some(0) {
        let keyword = i.previous();
        let message = format!("the operand of `{}` needs brackets", keyword.text());
        let help = format!("write `{} ({} …)`", keyword.text(), i.text());
        i.report(
            Diagnostic::error(Code::SYNTAX, message)
                .primary(i.span(), "")
                .help(help),
        );
        return expr(i);
    }
    simple(i)
}

/// Reports one more operand after the complete construct at `start`, as in `Some f x`.
pub fn refuse_extra_argument<'a>(i: TokenStream<'a>, start: TokenStream<'a>) {
    if !starts_simple(i.peek()) {
        return;
    }
    let error = Diagnostic::error(Code::SYNTAX, "one argument too many")
        .primary(i.span(), "")
        .secondary(start.span_to(i), "this is already complete");
    i.fail(error.help(match start.peek() {
        _ if i.indentation().is_some() => "a `;` may be missing at the end of the line before",
        T::Emit => "put the value in brackets: `emit s (f x)`",
        T::Uident => "a constructor takes one argument: write `C (f x)` or `C (a, b)`",
        _ => "put the operand in brackets",
    }));
}

fn atom(start: TokenStream<'_>) -> Parse<'_, Expr> {
    let inside = start.next();
    let (i, kind) = match start.peek() {
        T::Lident => (inside, ExprKind::Var(Path::simple(start.name()))),
        T::Uident => qualified(start)?,
        T::LParen | T::Begin => bracketed(start)?,
        T::LBracket => {
            let (i, parts) = elements(inside, expr)?;
            (i.close(start), ExprKind::List(parts))
        }
        T::LArray => {
            let (i, parts) = elements(inside, expr)?;
            (i.close(start), ExprKind::Array(parts))
        }
        T::LBrace => record(start)?,
        T::PrefixOp => {
            let (i, operand) = nested(inside, atom)?;
            (i, ExprKind::Prefix(start.name(), Box::new(operand)))
        }
        T::Pause => (inside, ExprKind::Pause),
        T::Halt => (inside, ExprKind::Halt),
        T::Nothing => (inside, ExprKind::Nothing),
        T::Loop => {
            let (i, body) = boxed(inside, block)?;
            (i.close(start), ExprKind::Loop(body))
        }
        _ => match name::constant(start) {
            Some(literal) => (inside, ExprKind::Literal(literal)),
            None => {
                start.expected("an expression");
                (start, ExprKind::Error)
            }
        },
    };
    node(start, i, kind)
}

/// `M.x`, `M.( + )`, `M.C`, `M.(e)`, `M.[e]`, `M.{ … }`
fn qualified(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, mut modules) = name::qualifiers(start);
    if i.peek() == T::Uident {
        return Ok((
            i.next(),
            ExprKind::Construct(name::path(modules, i.name()), None),
        ));
    }
    if matches!(i.peek(), T::LParen | T::LBracket | T::LArray | T::LBrace)
        && !name::at_operator(i)
        && let Some(last) = modules.pop()
    {
        let path = name::path(modules, last);
        let module = ModuleExpr {
            span: path.span(),
            kind: ModuleExprKind::Path(path),
        };
        let (i, body) = nested(i, atom)?;
        return Ok((i, ExprKind::Open(Box::new(module), Box::new(body))));
    }
    let (i, last) = name::value_name(i);
    Ok((i, ExprKind::Var(name::path(modules, last))))
}

/// `()`, `( + )`, `(e)`, `(e : t)`, `(e :> t)`, `begin e end`
fn bracketed(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let inside = start.next();
    if Some(inside.peek()) == start.peek().closer() {
        return Ok((inside.next(), ExprKind::Literal(Literal::Unit)));
    }
    if name::at_operator(start) {
        let (i, operator) = name::value_name(start);
        return Ok((i, ExprKind::Var(Path::simple(operator))));
    }
    if name::at_cons_name(start) {
        return Ok((
            inside.next().next(),
            ExprKind::Construct(Path::simple(inside.name()), None),
        ));
    }
    let (i, inner) = block(inside)?;
    let (i, kind) = annotation(i, inner)?;
    Ok((i.close(start), kind))
}

/// `[: t] [:> u]` after `inner`.
fn annotation(i: TokenStream<'_>, inner: Expr) -> Parse<'_, ExprKind> {
    let (i, from) = after(i, T::Colon, types::ty)?;
    let (i, to) = after(i, T::ColonGreater, types::ty)?;
    let kind = match to.map(Box::new) {
        Some(to) => ExprKind::Coerce {
            expr: Box::new(inner),
            from: from.map(Box::new),
            to,
        },
        None => expr::constrained(inner, from).kind,
    };
    Ok((i, kind))
}

/// `{ [base with] a = e; b }`
fn record(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let inside = start.next();
    let (label, _) = name::qualifiers(inside);
    let (i, base) = if name::is_word(label.peek())
        && matches!(label.peek_at(1), T::Equal | T::Semi | T::Colon | T::RBrace)
    {
        (inside, None)
    } else {
        let (i, base) = nested(inside, expr::application)?;
        if i.peek() != T::With && !i.is_stuck() {
            let error = slips::unexpected(i, "`=` or `with`");
            i.fail(error.help("a record is written `{ a = 1; b = 2 }` or `{ r with a = 1 }`"));
        }
        (i.expect(T::With), Some(Box::new(base)))
    };
    let (i, fields) = elements(i, field)?;
    if fields.is_empty() {
        i.expected("the name of a field");
    }
    Ok((i.close(start), ExprKind::Record { base, fields }))
}

/// `label [: t] [= e]`
fn field(i: TokenStream<'_>) -> Parse<'_, Field<Expr>> {
    let (i, label) = name::field_path(i);
    let (i, ty) = after(i, T::Colon, types::ty)?;
    let (i, value) = after(i, T::Equal, expr)?;
    let value = value.unwrap_or_else(|| expr::variable(label.name.clone()));
    Ok((
        i,
        Field {
            label,
            value: expr::constrained(value, ty),
        },
    ))
}
