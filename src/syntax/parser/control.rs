//! Functions, matches, conditionals and loops.

use super::expr::{block, boxed, expr};
use super::input::{Parse, TokenStream, after};
use super::{binding, name, pattern, slips, types};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{ArgLabel, Case, Direction, Expr, ExprKind, ForLoop, Param, ParamKind};

impl<'a> TokenStream<'a> {
    /// Takes the `kind` that the construct at `opener` needs next.
    pub fn expect_for(self, kind: T, opener: TokenStream<'a>) -> TokenStream<'a> {
        let (rest, found) = self.eat(kind);
        if !found && !self.is_stuck() {
            self.fail(slips::missing(self, kind, opener));
        }
        rest
    }
}

/// `fun p q [: t] -> e`, or Caml's `fun p when g -> e`.
pub fn fun(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, mut params) = binding::params(start.next())?;
    if params.is_empty() {
        i.expected("a parameter");
    }
    if i.peek() == T::When
        && let Some(Param {
            kind:
                ParamKind::Value {
                    label: ArgLabel::None,
                    pattern,
                    ..
                },
            span,
        }) = params.pop()
    {
        let (i, guard) = after(i, T::When, block)?;
        let (i, body) = block(i.expect_for(T::Arrow, start))?;
        let span = span.to(body.span);
        let kind = ExprKind::Function(vec![Case {
            pattern,
            guard,
            body,
        }]);
        if params.is_empty() {
            return Ok((i, kind));
        }
        return Ok((
            i,
            ExprKind::Fun {
                params,
                result: None,
                body: Box::new(Expr { kind, span }),
            },
        ));
    }
    let (i, result) = after(i, T::Colon, types::applied)?;
    let (i, body) = boxed(i.expect_for(T::Arrow, start), block)?;
    Ok((
        i,
        ExprKind::Fun {
            params,
            result: result.map(Box::new),
            body,
        },
    ))
}

/// `function cases`
pub fn function(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, cases) = cases(start.next())?;
    Ok((i, ExprKind::Function(cases)))
}

/// `match e with cases`, `try e with cases`
pub fn match_or_try(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let construct = if start.peek() == T::Match {
        ExprKind::Match
    } else {
        ExprKind::Try
    };
    let (i, subject) = boxed(start.next(), block)?;
    let i = i.expect_for(T::With, start);
    let (i, cases) = if i.is_stuck() {
        (i, Vec::new())
    } else {
        cases(i)?
    };
    Ok((
        i,
        if cases.is_empty() {
            ExprKind::Error
        } else {
            construct(subject, cases)
        },
    ))
}

/// `[|] case | case`
fn cases(mut i: TokenStream<'_>) -> Parse<'_, Vec<Case>> {
    let mut cases = Vec::new();
    loop {
        let (rest, case) = case(i.eat(T::Bar).0)?;
        cases.push(case);
        i = rest
            .resume_level_with(i, |line| line.token().kind == T::Bar)
            .unwrap_or(rest);
        if i.peek() != T::Bar {
            return Ok((i, cases));
        }
    }
}

/// `p [when g] -> e`
fn case(i: TokenStream<'_>) -> Parse<'_, Case> {
    let (i, pattern) = pattern::pattern(i)?;
    let (i, guard) = after(i, T::When, block)?;
    let i = i.expect(T::Arrow);
    let (i, body) = match i.peek() {
        T::Dot => (
            i.next(),
            Expr {
                kind: ExprKind::Unreachable,
                span: i.span(),
            },
        ),
        _ => block(i)?,
    };
    Ok((
        i,
        Case {
            pattern,
            guard,
            body,
        },
    ))
}

/// `if c then a [else b]`
pub fn conditional(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, condition) = boxed(start.next(), block)?;
    let (i, then) = boxed(i.expect_for(T::Then, start), expr)?;
    let (i, otherwise) = after(i, T::Else, expr)?;
    Ok((i, ExprKind::If(condition, then, otherwise.map(Box::new))))
}

/// `while c do e done`
pub fn while_loop(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, condition) = boxed(start.next(), block)?;
    let (i, body) = loop_body(i, T::Do, start)?;
    Ok((i, ExprKind::While(condition, Box::new(body))))
}

/// `for x = a to|downto b do|dopar e done`
pub fn for_loop(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let kind = if start.peek_at(1) == T::Underscore {
        T::Underscore
    } else {
        T::Lident
    };
    let (i, var) = name::name(start.next(), kind, "the name of the counter");
    let (i, from) = block(i.expect(T::Equal))?;
    let (i, direction) = match i.peek() {
        T::Downto => (i.next(), Direction::Down),
        _ => (i.expect_for(T::To, start), Direction::Up),
    };
    let (i, to) = block(i)?;
    let parallel = i.peek() == T::Dopar;
    let (i, body) = loop_body(i, if parallel { T::Dopar } else { T::Do }, start)?;
    Ok((
        i,
        ExprKind::For(Box::new(ForLoop {
            var,
            from,
            direction,
            to,
            parallel,
            body,
        })),
    ))
}

/// `do e done`, where `do` is the given `opener`.
fn loop_body<'a>(open: TokenStream<'a>, opener: T, start: TokenStream<'a>) -> Parse<'a, Expr> {
    let is_open = open.peek() == opener;
    let (i, body) = block(open.expect_for(opener, start))?;
    Ok((if is_open { i.close(open) } else { i }, body))
}
