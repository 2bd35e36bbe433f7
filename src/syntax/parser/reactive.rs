//! Processes, signals and event configurations.

use nom::Parser;
use nom::combinator::cond;
use nom::multi::separated_list1;

use super::expr::{self, block, boxed, expr};
use super::input::{Parse, TokenStream, after, chain, nested, token};
use super::{atom, binding, name, pattern, slips, types};
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    Config, ConfigKind, Expr, ExprKind, Gather, Handler, Name, SignalDecl, SignalQuery, TypeExpr,
};

/// `proc p q -> e`
pub fn proc(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let mut arrow = start.next();
    let in_params =
        |kind: T| pattern::starts_simple(kind) || matches!(kind, T::Tilde | T::Question | T::Colon);
    while in_params(arrow.peek()) {
        let closer = arrow.peek().closer().and_then(|_| arrow.partner());
        arrow = closer.map_or(arrow, |index| arrow.moved_to(index)).next();
    }
    if expr::starts_expr(start.peek_at(1)) && !matches!(arrow.peek(), T::Arrow | T::Dot | T::DotDot)
    {
        let message = "`proc` needs parameters and `->`";
        start.report(slips::old_form(start.span(), message, "process (…)"));
        let (i, body) = boxed(start.next(), expr)?;
        return Ok((i, ExprKind::Process(body)));
    }
    let (i, params) = binding::params(start.next())?;
    if params.is_empty() {
        i.expected("a parameter");
    }
    let (i, body) = boxed(i.expect_for(T::Arrow, start), block)?;
    Ok((i, ExprKind::Proc { params, body }))
}

/// `run p`, `run f x`
pub fn run(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let is_simple = atom::starts_simple(start.peek_at(1));
    let rule = if is_simple {
        expr::application
    } else {
        atom::argument_of_keyword
    };
    let (i, process) = boxed(start.next(), rule)?;
    Ok((i, ExprKind::Run(process)))
}

/// `emit s [v]`
pub fn emit(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, signal) = boxed(start.next(), atom::argument_of_keyword)?;
    let (i, value) = cond(atom::starts_simple(i.peek()), atom::simple.map(Box::new)).parse(i)?;
    atom::refuse_extra_argument(i, start);
    Ok((i, ExprKind::Emit(signal, value)))
}

/// `pre s`, `pre ?s`, `last ?s`, `default ?s`
pub fn query(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, of_value) = start.next().eat(T::Question);
    let query = match start.peek() {
        T::Pre if of_value => SignalQuery::PreValue,
        T::Pre => SignalQuery::PreStatus,
        T::Last => SignalQuery::Last,
        _ => SignalQuery::Default,
    };
    if !of_value && query != SignalQuery::PreStatus {
        let help = format!("a signal's {0} value is written `{0} ?s`", start.text());
        i.fail(slips::unexpected(i, "`?`").help(help));
    }
    let (i, signal) = boxed(i, atom::simple)?;
    Ok((i, ExprKind::Query(query, signal)))
}

/// `signal … in e`
pub fn local_signal(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, declaration) = boxed(start, signals)?;
    if binding::is_next_definition(start, i) {
        return Ok((start, ExprKind::Error));
    }
    let (i, body) = binding::body(i, start)?;
    Ok((i, ExprKind::Signal(declaration, body)))
}

/// `signal a [: t], b [default|memory e gather f]`
pub fn signals(start: TokenStream<'_>) -> Parse<'_, SignalDecl> {
    let (word, signals) = separated_list1(token(T::Comma), signal_name).parse(start.next())?;
    let memory = word.peek() == T::Memory;
    if word.peek() == T::Gather {
        let error = slips::unexpected(word, "`default` or `memory`");
        word.fail(Diagnostic {
            help: vec![GATHER_HELP.to_owned()],
            ..error
        });
    }
    if !memory && word.peek() != T::Default {
        return Ok((
            word,
            SignalDecl {
                signals,
                gather: None,
            },
        ));
    }
    let (i, initial) = block(word.next())?;
    let (i, function) = if i.peek() == T::Gather {
        block(i.next())?
    } else {
        let error = slips::missing(i, T::Gather, word).help(GATHER_HELP);
        if i.peek() == T::In {
            i.report(error)
        } else {
            i.fail(error)
        }
        expr::node(i, i, ExprKind::Error)?
    };
    let gather = Some(Box::new(Gather {
        memory,
        initial,
        function,
    }));
    Ok((i, SignalDecl { signals, gather }))
}

const GATHER_HELP: &str =
    "give both a starting value and a way to add to it: `signal s default 0 gather (+)`";

fn signal_name(i: TokenStream<'_>) -> Parse<'_, (Name, Option<TypeExpr>)> {
    let (i, name) = name::name(i, T::Lident, "the name of a signal");
    let (i, ty) = after(i, T::Colon, types::ty)?;
    Ok((i, (name, ty)))
}

/// `present c [then a] [else b]`, with at least one branch.
pub fn present(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, config) = boxed(start.next(), config)?;
    if !matches!(i.peek(), T::Then | T::Else) {
        i.expect_for(T::Then, start);
    }
    let (i, then) = after(i, T::Then, expr)?;
    let (i, otherwise) = after(i, T::Else, expr)?;
    Ok((
        i,
        ExprKind::Present {
            config,
            then: then.map(Box::new),
            otherwise: otherwise.map(Box::new),
        },
    ))
}

/// `await [immediate] [one] c [[when g] in e]`
pub fn wait(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, immediate) = start.next().eat(T::Immediate);
    let (i, one) = i.eat(T::One);
    let (i, config) = boxed(i, config)?;
    let pattern = first_pattern(&config);
    if !one && pattern.is_none() && !matches!(i.peek(), T::In | T::When) {
        return Ok((i, ExprKind::Await { immediate, config }));
    }
    let (i, guard) = after(i, T::When, block)?;
    if immediate && !one && i.peek() == T::In {
        let error = Diagnostic::error(Code::SYNTAX, "`await immediate` cannot be followed by `in`")
            .primary(start.next().span(), "")
            .note("a signal's value is known only at the end of the instant")
            .help("write `await immediate one s(x) in` for one of its values, or `await immediate s; …`");
        i.report(error);
    }
    let (i, body) = if i.peek() == T::In || i.is_stuck() {
        binding::body(i, start)?
    } else {
        let error = await_without_in(start, i, pattern, guard.is_some());
        // Before `done`, the `await` has taken the `when` that the `do` is about to miss.
        if guard.is_some() && i.peek() == T::Done {
            i.fail(error)
        } else {
            i.report(error)
        }
        let (rest, goes_on) = i.previous().eat(T::Semi);
        let (rest, goes_on) = if goes_on {
            (rest, true)
        } else {
            i.eat(T::Semi)
        };
        match goes_on && expr::starts_expr(rest.peek()) {
            true => boxed(rest, block)?,
            false => (
                i,
                Box::new(Expr {
                    kind: ExprKind::Error,
                    span: i.span_to(i),
                }),
            ),
        }
    };
    let (immediate, guard) = (immediate && one, guard.map(Box::new));
    Ok((
        i,
        ExprKind::AwaitIn {
            immediate,
            one,
            config,
            guard,
            body,
        },
    ))
}

fn await_without_in<'a>(
    start: TokenStream<'a>,
    i: TokenStream<'a>,
    pattern: Option<Span>,
    has_guard: bool,
) -> Diagnostic {
    let error = Diagnostic::error(
        Code::AWAIT_WITHOUT_IN,
        "this `await` needs `in` and what to do next",
    );
    let error = error.primary(start.span_to(i), "");
    match pattern {
        None if has_guard && i.peek() == T::Done => error
            .note("`when` is read as a guard of the `await`")
            .help("write `do (await s) when c done`"),
        Some(pattern) => error
            .secondary(pattern, "this pattern is for the code after `in`")
            .help("write `await s(x) in …`, or `await s; …` to wait without reading the value"),
        None => error.help("write `await s(x) in …`"),
    }
}

fn first_pattern(config: &Config) -> Option<Span> {
    match &config.kind {
        ConfigKind::Signal(_, pattern) => pattern.as_ref().map(|pattern| pattern.span),
        ConfigKind::And(a, b) | ConfigKind::Or(a, b) => {
            first_pattern(a).or_else(|| first_pattern(b))
        }
    }
}

/// `do e until handlers done`, `do e when c done`
pub fn guarded(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (word, body) = boxed(start.next(), block)?;
    let (i, kind, form) = match word.peek() {
        T::When => {
            let (i, config) = boxed(word.next(), config)?;
            (i, ExprKind::When(body, config), "do … when s")
        }
        T::Until => {
            let (i, _) = word.next().eat(T::Bar);
            let (i, handlers) = separated_list1(token(T::Bar), handler).parse(i)?;
            (i, ExprKind::Until(body, handlers), "do … until s")
        }
        _ => {
            let error = slips::unexpected(word, "`until` or `when`");
            word.fail(error.secondary(start.span(), "to go with this `do`"));
            return Ok((word.close(start), ExprKind::Error));
        }
    };
    Ok((done(i, start, form), kind))
}

/// The `done` that closes `start`, which older programs leave out.
fn done<'a>(i: TokenStream<'a>, start: TokenStream<'a>, form: &str) -> TokenStream<'a> {
    let is_left_out = match i.peek() {
        _ if i.is_stuck() => false,
        T::Done => false,
        T::Semi | T::SemiSemi | T::BarBar | T::In | T::RParen | T::Eof => true,
        T::End => i
            .indentation()
            .is_some_and(|column| column < start.margin()),
        _ => i.indentation().is_some() && start.partner().is_none(),
    };
    if !is_left_out {
        return i.close(start);
    }
    let message = format!("`{form}` needs a closing `done`");
    let error = slips::old_form(i.previous().span(), &message, &format!("{form} done"));
    i.report(error.secondary(
        start.span(),
        format!("this `{}` is not closed", start.text()),
    ));
    i
}

/// `c [when g] [-> e]`
fn handler(i: TokenStream<'_>) -> Parse<'_, Handler> {
    let (i, config) = config(i)?;
    let (i, guard) = after(i, T::When, block)?;
    let (i, body) = after(i, T::Arrow, block)?;
    Ok((
        i,
        Handler {
            config,
            guard,
            body,
        },
    ))
}

/// `control e with c [when g] done`
pub fn control(start: TokenStream<'_>) -> Parse<'_, ExprKind> {
    let (i, body) = boxed(start.next(), block)?;
    let (i, config) = boxed(i.expect_for(T::With, start), config)?;
    let (i, guard) = after(i, T::When, block)?;
    Ok((
        done(i, start, "control … with s"),
        ExprKind::Control {
            body,
            config,
            guard: guard.map(Box::new),
        },
    ))
}

/// `c \/ c`
fn config(start: TokenStream<'_>) -> Parse<'_, Config> {
    let (i, config) = joined(start, T::Vee, conjunction, ConfigKind::Or)?;
    let (meant, written) = match i.peek() {
        T::Or => ("\\/", "either of two signals"),
        T::Amp | T::AmpAmp => ("/\\", "two signals at once"),
        _ => return Ok((i, config)),
    };
    let error = Diagnostic::error(
        Code::SYNTAX,
        format!("`{}` does not combine signals", i.text()),
    );
    i.fail(
        error
            .primary(i.span(), "")
            .help(format!("write `a {meant} b` for {written}")),
    );
    Ok((i, config))
}

/// `c /\ c`
fn conjunction(start: TokenStream<'_>) -> Parse<'_, Config> {
    joined(start, T::Wedge, event, ConfigKind::And)
}

/// `part operator part operator …`, grouped to the right.
fn joined<'a>(
    start: TokenStream<'a>,
    operator: T,
    part: fn(TokenStream<'a>) -> Parse<'a, Config>,
    join: fn(Box<Config>, Box<Config>) -> ConfigKind,
) -> Parse<'a, Config> {
    let (i, left) = chain(start, part)?;
    if i.peek() != operator {
        return Ok((i, left));
    }
    let (i, right) = nested(i.next(), |i| joined(i, operator, part, join))?;
    Ok((
        i,
        Config {
            kind: join(Box::new(left), Box::new(right)),
            span: start.span_to(i),
        },
    ))
}

/// `s`, `s(p)` or `(c)`
fn event(start: TokenStream<'_>) -> Parse<'_, Config> {
    let (i, kind) = if start.peek() == T::LParen && !name::at_operator(start) {
        let (i, inner) = nested(start.next(), config)?;
        if atom::starts_simple(i.peek()) {
            let error = slips::unexpected(i, "`)`");
            i.fail(error.help("a computed signal needs a name first: `let s = f x in await s`"));
        }
        (i.close(start), inner.kind)
    } else if atom::starts_simple(start.peek()) {
        let (i, signal) = boxed(start, atom::simple)?;
        (i, ConfigKind::Signal(signal, None))
    } else {
        start.expected("a signal");
        let missing = Expr {
            kind: ExprKind::Error,
            span: start.span_to(start),
        };
        (start, ConfigKind::Signal(Box::new(missing), None))
    };
    let (i, kind) = match kind {
        ConfigKind::Signal(signal, None) if i.peek() == T::LParen => {
            let (i, pattern) = boxed(i, pattern::simple)?;
            (i, ConfigKind::Signal(signal, Some(pattern)))
        }
        kind => (i, kind),
    };
    Ok((
        i,
        Config {
            kind,
            span: start.span_to(i),
        },
    ))
}
