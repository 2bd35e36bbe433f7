//! Expressions, from `||` down to application.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::{many0, separated_list1};

use super::input::{Parse, TokenStream, after, nested, token, when};
use super::{atom, binding, control, name, reactive, slips, types};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{ArgLabel, Argument, Expr, ExprKind, Literal, Name, Path, TypeExpr};
use crate::syntax::lexer::literal::negated;

pub fn node<'a>(start: TokenStream<'a>, rest: TokenStream<'a>, kind: ExprKind) -> Parse<'a, Expr> {
    Ok((
        rest,
        Expr {
            kind,
            span: start.span_to(rest),
        },
    ))
}

/// The result of `rule`, boxed.
pub fn boxed<'a, Tree>(
    i: TokenStream<'a>,
    rule: fn(TokenStream<'a>) -> Parse<'a, Tree>,
) -> Parse<'a, Box<Tree>> {
    rule.map(Box::new).parse(i)
}

pub fn variable(name: Name) -> Expr {
    Expr {
        span: name.span,
        kind: ExprKind::Var(Path::simple(name)),
    }
}

/// `(value : ty)`, if there is a type.
pub fn constrained(value: Expr, ty: Option<TypeExpr>) -> Expr {
    let Some(ty) = ty else { return value };
    let span = value.span.to(ty.span);
    Expr {
        kind: ExprKind::Constraint(Box::new(value), Box::new(ty)),
        span,
    }
}

/// `a; b || c; d`: the loosest expression, which fills brackets and bodies.
pub fn block(start: TokenStream<'_>) -> Parse<'_, Expr> {
    let (i, first) = sequence(start)?;
    let starts_branch =
        |i: TokenStream<'_>, before: &Expr| i.peek() == T::BarBar || is_merge(i, before);
    if !starts_branch(i, &first) {
        return Ok((i, first));
    }
    let (mut i, mut branches) = (i, vec![first]);
    while starts_branch(i, &branches[branches.len() - 1]) {
        let (rest, branch) = sequence(i.next())?;
        branches.push(branch);
        i = rest;
    }
    let span = start
        .span_to(i)
        .at_start()
        .to(branches[branches.len() - 1].span);
    Ok((
        i,
        Expr {
            kind: ExprKind::Par(branches),
            span,
        },
    ))
}

/// `loop … end |> e` is rmlc's parallel composition with the left side first, which `||` always
/// is here. A loop has no value, so this takes nothing from the pipe.
fn is_merge(i: TokenStream<'_>, left: &Expr) -> bool {
    match &left.kind {
        ExprKind::Loop(_) => i.peek() == T::CompareOp && i.text() == "|>",
        ExprKind::Seq(statements) => statements.last().is_some_and(|last| is_merge(i, last)),
        _ => false,
    }
}

/// `a; b; c [;]`
fn sequence(mut i: TokenStream<'_>) -> Parse<'_, Expr> {
    let mut earlier = Vec::new();
    loop {
        let (rest, statement) = expr(i)?;
        let follows_semi = |line: TokenStream<'_>| line.previous().token().kind == T::Semi;
        let (rest, separated) = match rest.resume_level_with(i, follows_semi) {
            Some(line) => (line, true),
            None => rest.eat(T::Semi),
        };
        i = rest;
        if separated && starts_expr(i.peek()) {
            earlier.push(statement);
        } else if let Some(first) = earlier.first() {
            let span = first.span.to(statement.span);
            earlier.push(statement);
            return Ok((
                i,
                Expr {
                    kind: ExprKind::Seq(earlier),
                    span,
                },
            ));
        } else {
            return Ok((i, statement));
        }
    }
}

/// An expression without `;` or parallel `||` at its top.
pub fn expr(i: TokenStream<'_>) -> Parse<'_, Expr> {
    binary(i, ExprPrecedence::Assign)
}

pub fn starts_expr(kind: T) -> bool {
    use T::*;
    atom::starts_simple(kind)
        || matches!(
            kind,
            Let | LetOp | Fun | Function | Match | Try | If | While | For | Do
        )
        || matches!(
            kind,
            Assert | Lazy | Minus | Plus | SumOp | Process | Proc | Run | Signal
        )
        || matches!(
            kind,
            Emit | Pre | Last | Default | Present | Await | Control
        )
}

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum ExprPrecedence {
    Assign,
    Tuple,
    Or,
    And,
    Compare,
    Concat,
    Cons,
    Sum,
    Product,
    Power,
}

/// The level of the operator that comes next, and that of its right operand.
fn operator(i: TokenStream<'_>) -> Option<(ExprPrecedence, ExprPrecedence)> {
    use ExprPrecedence::*;
    Some(match i.peek() {
        T::ColonEqual => (Assign, Assign),
        T::Comma => (Tuple, Or),
        T::Or => (Or, Or),
        T::BarBar if !i.is_rml() => (Or, Or),
        T::Amp | T::AmpAmp => (And, And),
        T::CompareOp | T::Equal | T::Less | T::Greater => (Compare, Concat),
        T::ConcatOp => (Concat, Concat),
        T::ColonColon => (Cons, Cons),
        T::SumOp | T::Plus | T::Minus => (Sum, Product),
        T::ProductOp | T::Star => (Product, Power),
        T::PowerOp => (Power, Power),
        _ => return None,
    })
}

/// Operands joined by operators that bind at least as tightly as `loosest`.
fn binary(start: TokenStream<'_>, loosest: ExprPrecedence) -> Parse<'_, Expr> {
    nested(start, |i| {
        let (i, first) = operand(i)?;
        operations(start, i, first, loosest)
    })
}

fn operations<'a>(
    start: TokenStream<'a>,
    mut i: TokenStream<'a>,
    mut left: Expr,
    loosest: ExprPrecedence,
) -> Parse<'a, Expr> {
    while let Some((level, tighter)) = operator(i).filter(|&(level, _)| level >= loosest) {
        if is_merge(i, &left) {
            break;
        }
        if level != tighter {
            i.wrap()?;
        }
        let (rest, kind) = if level == ExprPrecedence::Tuple {
            let part = |i| binary(i, tighter);
            let (rest, mut parts) = separated_list1(token(T::Comma), part).parse(i.next())?;
            parts.insert(0, left);
            (rest, ExprKind::Tuple(parts))
        } else {
            let (rest, right) = binary(i.next(), tighter)?;
            let (left, right) = (Box::new(left), Box::new(right));
            match level {
                ExprPrecedence::Cons => (rest, ExprKind::Cons(left, right)),
                _ => (rest, ExprKind::Infix(left, i.name(), right)),
            }
        };
        (i, left) = node(start, rest, kind)?;
    }
    Ok((i, left))
}

/// What stands between operators. Its first token says what it is.
fn operand(start: TokenStream<'_>) -> Parse<'_, Expr> {
    let rule = match start.peek() {
        T::Let => binding::local_let,
        T::LetOp => binding::let_operator,
        T::Fun => control::fun,
        T::Function => control::function,
        T::Match | T::Try => control::match_or_try,
        T::If => control::conditional,
        T::While => control::while_loop,
        T::For => control::for_loop,
        T::Assert | T::Lazy | T::Process => keyword_application,
        T::Minus | T::Plus => signed,
        T::SumOp if matches!(start.text(), "-." | "+.") => signed,
        T::Proc => reactive::proc,
        T::Run => reactive::run,
        T::Signal => reactive::local_signal,
        T::Emit => reactive::emit,
        T::Pre | T::Last | T::Default => reactive::query,
        T::Present => reactive::present,
        T::Await => reactive::wait,
        T::Do if start.is_rml() => reactive::guarded,
        T::Control => reactive::control,
        _ => return application(start),
    };
    let (i, kind) = rule(start)?;
    node(start, i, kind)
}

/// `assert e`, `lazy e`, `process e`
fn keyword_application(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let construct = match start.peek() {
        T::Assert => ExprKind::Assert,
        T::Lazy => ExprKind::Lazy,
        _ => ExprKind::Process,
    };
    let (i, operand) = boxed(start.next(), atom::argument_of_keyword)?;
    atom::refuse_extra_argument(i, start);
    Ok((i, construct(operand)))
}

/// `-e`, `-.e`, `+e`
fn signed(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, inner) = nested(start.next(), operand)?;
    let sign = start.text();
    if let ExprKind::Literal(literal) = &inner.kind
        && let Some(opposite) = negated(literal)
        && (sign.len() == 1 || matches!(literal, Literal::Float(_)))
    {
        let value = if sign.starts_with('-') {
            opposite
        } else {
            literal.clone()
        };
        return Ok((i, ExprKind::Literal(value)));
    }
    Ok((
        i,
        ExprKind::Prefix(Name::new(format!("~{sign}"), start.span()), Box::new(inner)),
    ))
}

/// `f a b`, `C a`, `r.x <- v`, or a simple expression alone.
pub fn application(start: TokenStream<'_>) -> Parse<'_, Expr> {
    let (i, head) = atom::simple(start)?;
    if i.peek() == T::LeftArrow {
        return assignment(start, i, head);
    }
    if !starts_argument(i.peek()) {
        return Ok((i, head));
    }
    let is_bare = i.previous().peek() == T::Uident || name::at_cons_name(start);
    let (i, kind) = match head.kind {
        ExprKind::Construct(path, None) if is_bare => {
            let (i, argument) = boxed(i, atom::simple)?;
            atom::refuse_extra_argument(i, start);
            (i, ExprKind::Construct(path, Some(argument)))
        }
        _ => {
            let (i, arguments) = many0(when(starts_argument, argument)).parse(i)?;
            if arguments.is_empty() {
                return node(start, i, ExprKind::Error);
            }
            (i, ExprKind::Apply(Box::new(head), arguments))
        }
    };
    node(start, i, kind)
}

/// `target <- v`
fn assignment<'a>(start: TokenStream<'a>, arrow: TokenStream<'a>, target: Expr) -> Parse<'a, Expr> {
    let (i, value) = boxed(arrow.next(), expr)?;
    let is_bare = |first: &Expr| first.span.start == target.span.start;
    let kind = match target.kind {
        ExprKind::Field(record, label) if is_bare(&record) => {
            ExprKind::SetField(record, label, value)
        }
        ExprKind::Index(kind, base, index) if is_bare(&base) => {
            ExprKind::SetIndex(kind, base, index, value)
        }
        _ => {
            let error = slips::unexpected(arrow, "an operator");
            arrow.report(error.secondary(target.span, "this is not a field or an element"));
            ExprKind::Error
        }
    };
    node(start, i, kind)
}

fn starts_argument(kind: T) -> bool {
    atom::starts_simple(kind) || matches!(kind, T::Tilde | T::Question)
}

/// `e`, `~l:e`, `~l`, `~(l : t)`, and the same with `?`.
fn argument(start: TokenStream<'_>) -> Parse<'_, Argument> {
    let Some(label) = label_mark(start) else {
        return atom::simple
            .map(|value| Argument {
                label: ArgLabel::None,
                value,
            })
            .parse(start);
    };
    let (i, bracket) = opt(token(T::LParen)).parse(start.next())?;
    let (i, name) = name::word(i, "a label");
    let (i, value) = if bracket.is_some() {
        let (i, ty) = after(i, T::Colon, types::ty)?;
        (
            i.close(start.next()),
            constrained(variable(name.clone()), ty),
        )
    } else if i.touches(T::Colon) {
        atom::simple(i.next())?
    } else {
        (i, variable(name.clone()))
    };
    Ok((
        i,
        Argument {
            label: label(name),
            value,
        },
    ))
}

/// The kind of label that a `~` or a `?` here starts.
pub fn label_mark(i: TokenStream<'_>) -> Option<fn(Name) -> ArgLabel> {
    match i.peek() {
        T::Tilde => Some(ArgLabel::Labelled),
        T::Question => Some(ArgLabel::Optional),
        _ => None,
    }
}
