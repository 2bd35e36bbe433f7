//! `let` in all its forms, and parameters.

use nom::Parser;
use nom::multi::many0;

use super::expr::{self, block, boxed};
use super::input::{Parse, TokenStream, after, when};
use super::{atom, comments, declaration, module, name, pattern, slips, types};
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    ArgLabel, Binding, Expr, ExprKind, OperatorBinding, Param, ParamKind, Pattern, PatternKind,
};

/// `let … in e`
pub fn local_let(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let after_word = start.next().next();
    match start.peek_at(1) {
        T::Open => {
            let (i, opened) = module::opened(after_word)?;
            let (i, body) = body(i, start)?;
            Ok((i, ExprKind::Open(Box::new(opened), body)))
        }
        T::Module => {
            let (i, binding) = boxed(after_word, module::binding)?;
            let (i, body) = body(i, start)?;
            Ok((i, ExprKind::LetModule(binding, body)))
        }
        T::Exception => {
            let (i, constructor) = boxed(after_word, declaration::constructor)?;
            let (i, body) = body(i, start)?;
            Ok((i, ExprKind::LetException(constructor, body)))
        }
        _ if at_signal_read(start.next()) => signal_read(start),
        _ => {
            let (i, (recursive, bindings)) = bindings(start)?;
            if is_next_definition(start, i) {
                return Ok((start, ExprKind::Error));
            }
            let (i, body) = body(i, start)?;
            Ok((
                i,
                ExprKind::Let {
                    recursive,
                    bindings,
                    body,
                },
            ))
        }
    }
}

/// Whether the `let` at `start` can only be an expression.
pub fn is_always_local(start: TokenStream<'_>) -> bool {
    matches!(start.peek_at(1), T::Open | T::Module | T::Exception) || at_signal_read(start.next())
}

/// Whether the definition from `start` to `i`, read as a local one, is really the next item: it
/// has no `in` and is not indented. Then the item before it is unfinished, which this reports.
pub fn is_next_definition<'a>(start: TokenStream<'a>, i: TokenStream<'a>) -> bool {
    let is_next = (i.peek().starts_item() || matches!(i.peek(), T::Eof | T::SemiSemi | T::End))
        && !i.is_stuck()
        && start.index() > i.cx.item_start.get()
        && start
            .indentation()
            .is_some_and(|column| column <= i.item_margin());
    if is_next {
        let last = start.previous();
        let error = Diagnostic::error(Code::SYNTAX, "this definition is not finished")
            .primary(
                last.span(),
                format!("an expression must follow this `{}`", last.text()),
            )
            .secondary(start.span(), "but the next definition starts here");
        i.report_independent(if last.peek() == T::Semi {
            error.help("remove the `;`")
        } else {
            error
        });
        i.get_stuck();
    }
    is_next
}

/// `in e`, for the construct at `start`.
pub fn body<'a>(i: TokenStream<'a>, start: TokenStream<'a>) -> Parse<'a, Box<Expr>> {
    if i.peek() == T::In {
        return boxed(i.next(), block);
    }
    let mut error = slips::missing(i, T::In, start);
    if i.previous().peek() == T::Semi {
        error = error.help("write `in` in place of the last `;`");
    }
    i.fail(error);
    let is_in = |i: TokenStream<'_>| i.token().kind == T::In;
    let starts_body = |line: TokenStream<'_>| {
        is_in(line)
            || is_in(line.previous())
            || (line.index() == i.index() && line.token().kind == T::Let)
    };
    boxed(
        i.resume_level_with(start, starts_body)
            .map_or(i, |line| line.eat(T::In).0),
        block,
    )
}

/// Whether `s<` or `M.s<` comes next.
fn at_signal_read(i: TokenStream<'_>) -> bool {
    let (signal, _) = name::qualifiers(i);
    i.is_rml() && signal.peek() == T::Lident && signal.peek_at(1) == T::Less
}

/// `let s<p> in e`
fn signal_read(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, signal) = boxed(start.next(), atom::simple)?;
    let (i, pattern) = boxed(i.expect(T::Less), pattern::pattern)?;
    let (i, body) = body(i.expect(T::Greater), start)?;
    Ok((
        i,
        ExprKind::Get {
            signal,
            pattern,
            body,
        },
    ))
}

/// `let [rec] binding and binding`
pub fn bindings(start: TokenStream<'_>) -> Parse<'_, (bool, Vec<Binding>)> {
    let (i, recursive) = start.next().eat(T::Rec);
    let (mut i, first) = binding(i, start)?;
    let mut bindings = vec![first];
    loop {
        i = i
            .resume_level_with(start, |line| line.token().kind == T::And)
            .unwrap_or(i);
        if i.peek() != T::And {
            return Ok((i, (recursive, bindings)));
        }
        let (rest, next) = binding(i.next(), i)?;
        bindings.push(next);
        i = rest;
    }
}

/// `let* p = e and* q = f in body`
pub fn let_operator(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (mut i, mut bindings) = (start, Vec::new());
    while bindings.is_empty() || i.peek() == T::AndOp {
        let (rest, binding) = binding(i.next(), i)?;
        bindings.push(OperatorBinding {
            operator: i.name(),
            binding,
        });
        i = rest;
    }
    let (i, body) = body(i, start)?;
    Ok((i, ExprKind::LetOperator { bindings, body }))
}

/// `[process] pattern params [: t] = e [@@attributes]`, after the `let` or `and` at `keyword`.
fn binding<'a>(i: TokenStream<'a>, keyword: TokenStream<'a>) -> Parse<'a, Binding> {
    let doc = comments::doc_before(keyword);
    let mut attributes = comments::attributes_before(keyword.next());
    let (i, process) = i.eat(T::Process);
    let (i, pattern) = bound_pattern(i, process)?;
    let is_named = matches!(pattern.kind, PatternKind::Var(_));
    let (i, params) = if is_named {
        params(i)?
    } else {
        (i, Vec::new())
    };
    let annotation_rule = if is_named && params.is_empty() {
        types::scheme
    } else {
        types::ty
    };
    let (i, annotation) = after(i, T::Colon, annotation_rule)?;
    let is_operator = matches!(keyword.peek(), T::LetOp | T::AndOp);
    let (i, body) = match (&pattern.kind, i.peek()) {
        (PatternKind::Var(name), T::In | T::AndOp)
            if is_operator && name.span == i.previous().span() =>
        {
            (i, expr::variable(name.clone()))
        }
        (_, T::In) if i.is_rml() && params.len() == 1 && i.previous().peek() == T::RParen => {
            let message = "a signal's value is not read with `let s(x) in`";
            let error = slips::old_form(pattern.span.to(params[0].span), message, "let s<x> in");
            i.report(error.help("or, to wait until `s` is present, `await s(x) in`"));
            expr::node(i, i, ExprKind::Error)?
        }
        _ => bound_value(i)?,
    };
    let i = comments::item_attributes(i, &mut attributes);
    let span = keyword.span_to(i);
    Ok((
        i,
        Binding {
            process,
            pattern,
            params,
            annotation,
            body,
            span,
            doc,
            attributes,
        },
    ))
}

fn bound_pattern(i: TokenStream<'_>, process: bool) -> Parse<'_, Pattern> {
    if !process {
        return pattern::pattern(i);
    }
    if i.peek() == T::Rec {
        let error = Diagnostic::error(Code::SYNTAX, "`rec` comes before `process`");
        i.report(error.primary(i.span(), "").help("write `let rec process`"));
    }
    let start = i.eat(T::Rec).0;
    let (i, name) = name::value_name(start);
    Ok((
        i,
        Pattern {
            kind: PatternKind::Var(name),
            span: start.span_to(i),
        },
    ))
}

/// `[:> t] = e`
fn bound_value(i: TokenStream<'_>) -> Parse<'_, Expr> {
    let (i, to) = after(i, T::ColonGreater, types::ty)?;
    let (i, value) = block(i.expect(T::Equal))?;
    let Some(to) = to.map(Box::new) else {
        return Ok((i, value));
    };
    let span = value.span.to(to.span);
    Ok((
        i,
        Expr {
            kind: ExprKind::Coerce {
                expr: Box::new(value),
                from: None,
                to,
            },
            span,
        },
    ))
}

pub fn params(i: TokenStream<'_>) -> Parse<'_, Vec<Param>> {
    let starts = |kind| pattern::starts_simple(kind) || matches!(kind, T::Tilde | T::Question);
    if starts(i.peek()) {
        many0(when(starts, param)).parse(i)
    } else {
        Ok((i, Vec::new()))
    }
}

/// `p`, `(type a)`, or a labelled parameter.
fn param(start: TokenStream<'_>) -> Parse<'_, Param> {
    let (i, kind) = if start.peek() == T::LParen && start.peek_at(1) == T::Type {
        let (i, names) = types::type_names(start.next().next())?;
        (i.close(start), ParamKind::Types(names))
    } else if let Some(label) = expr::label_mark(start) {
        let open = start.next();
        let (i, is_bracketed) = open.eat(T::LParen);
        let (i, name) = name::word(i, "a label");
        let pun = pattern::variable(name.clone());
        let (i, (pattern, default)) = if is_bracketed {
            let (i, ty) = after(i, T::Colon, types::ty)?;
            with_default(i, start, open, pattern::constrained(pun, ty))?
        } else if !i.touches(T::Colon) {
            (i, (pun, None))
        } else if start.peek() == T::Question
            && i.peek_at(1) == T::LParen
            && i.peek_at(2) != T::RParen
        {
            let (rest, inner) = pattern::annotated(i.next().next())?;
            with_default(rest, start, i.next(), inner)?
        } else {
            pattern::simple
                .map(|pattern| (pattern, None))
                .parse(i.next())?
        };
        (
            i,
            ParamKind::Value {
                label: label(name),
                pattern,
                default,
            },
        )
    } else {
        let (i, pattern) = pattern::simple(start)?;
        (
            i,
            ParamKind::Value {
                label: ArgLabel::None,
                pattern,
                default: None,
            },
        )
    };
    Ok((
        i,
        Param {
            kind,
            span: start.span_to(i),
        },
    ))
}

/// `[= e])`, where only a parameter whose `mark` is `?` may have a default.
fn with_default<'a>(
    i: TokenStream<'a>,
    mark: TokenStream<'a>,
    open: TokenStream<'a>,
    pattern: Pattern,
) -> Parse<'a, (Pattern, Option<Box<Expr>>)> {
    let is_optional = mark.token().kind == T::Question;
    let (i, default) = if is_optional {
        after(i, T::Equal, block)?
    } else {
        (i, None)
    };
    Ok((i.close(open), (pattern, default.map(Box::new))))
}
