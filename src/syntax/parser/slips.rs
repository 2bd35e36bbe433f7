//! The parser's messages, and the usual mistakes that it recognises.

use super::input::TokenStream;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::TokenKind as T;

/// The next token is not `what`.
pub fn unexpected(i: TokenStream<'_>, what: &str) -> Diagnostic {
    if let Some(feature) = feature_of(i) {
        return feature.refusal(i.span());
    }
    let error = Diagnostic::error(Code::SYNTAX, format!("expected {what}, found {}", found(i)));
    with_hint(i, error.primary(place(i), ""))
}

/// The next token is `token`'s place: `opener` needs it.
pub fn missing(i: TokenStream<'_>, token: T, opener: TokenStream<'_>) -> Diagnostic {
    let wanted = token.spelling().unwrap_or_default();
    let error = unexpected(i, &format!("`{wanted}`"));
    if error.code != Code::SYNTAX {
        return error;
    }
    error.secondary(
        opener.span(),
        format!("this `{}` needs its `{wanted}`", opener.text()),
    )
}

/// The next token does not close `open`. If `closed_later`, a later one does.
pub fn unclosed(i: TokenStream<'_>, open: TokenStream<'_>, closed_later: bool) -> Diagnostic {
    let closer = open.token().kind.closer().unwrap_or(T::Eof);
    let mut error = missing(i, closer, open);
    if error.code != Code::SYNTAX {
        return error;
    }
    if closed_later {
        error.secondary.clear();
        return error;
    }
    error.code = Code::UNCLOSED;
    if open.token().kind == T::Loop {
        error.help("a loop is written `loop … end`")
    } else {
        error
    }
}

/// `loop … done` and `do … end`: the next token is meant to close `open`, but is the wrong word.
pub fn wrong_closer(
    i: TokenStream<'_>,
    open: TokenStream<'_>,
    closed_later: bool,
) -> Option<Diagnostic> {
    let (right, wrong) = match (open.token().kind, i.peek()) {
        (T::Loop | T::Begin, T::Done) => ("end", "done"),
        (T::Do | T::Dopar | T::Control, T::End) => ("done", "end"),
        _ => return None,
    };
    // The word may belong to an enclosing block, in which case this block is simply not closed.
    let closers = i.cx.closers.get()?;
    let owner = (0..open.index())
        .rev()
        .find(|&at| closers[at] == Some(i.index() as u32));
    let is_outer = owner.is_some_and(|owner| {
        let is_level = |other: TokenStream<'_>| i.margin() == other.margin();
        is_level(i.moved_to(owner)) && !is_level(open)
    });
    if is_outer || (closed_later && i.margin() < open.margin()) {
        return None;
    }
    let opener = open.text();
    let message = format!("`{opener}` is closed by `{right}`, not by `{wrong}`");
    let error = Diagnostic::error(Code::UNCLOSED, message)
        .primary(i.span(), format!("write `{right}` here"))
        .secondary(open.span(), format!("to close this `{opener}`"));
    Some(error)
}

/// A form that the ReactiveML papers use and today's language does not.
pub fn old_form(span: Span, message: &str, today: &str) -> Diagnostic {
    Diagnostic::error(Code::OLD_SYNTAX, message)
        .primary(span, "")
        .note("early versions of ReactiveML had this form")
        .help(format!("write `{today}`"))
}

/// The next token, or the last one at the end of the file.
pub fn place(i: TokenStream<'_>) -> Span {
    if i.token().kind == T::Eof {
        i.previous().span().at_end()
    } else {
        i.span()
    }
}

fn found(i: TokenStream<'_>) -> String {
    match i.token().kind {
        T::Eof => "the end of the file".to_owned(),
        T::String => "a string".to_owned(),
        T::ItemAttribute | T::FloatingAttribute => "an attribute".to_owned(),
        _ if i.text().len() > 60 => "a very long word".to_owned(),
        _ => format!("`{}`", i.text()),
    }
}

fn with_hint(i: TokenStream<'_>, error: Diagnostic) -> Diagnostic {
    let (kind, before) = (i.token().kind, i.previous());
    let is_indented = i
        .indentation()
        .is_some_and(|column| column > i.item_margin());
    let has_operand = super::atom::starts_simple(i.next().token().kind);
    let follows_value = ends_value(before.token().kind);
    let reserved = |word: TokenStream<'_>| {
        format!(
            "`{0}` is a reserved word in a `.rml` file; as a name, write `{0}_`",
            word.text()
        )
    };
    match kind {
        T::BarBar if i.is_rml() && follows_value => error
            .note("in a `.rml` file `||` runs two processes side by side")
            .help("write `or` for the boolean operator, or put the branches in brackets"),
        T::Else if before.token().kind == T::Semi => error
            .secondary(before.span(), "this `;` ends the branch")
            .help("remove the `;`, and put a branch of several statements in `begin … end`"),
        T::Else => error.help("put a `then` branch of several statements in `begin … end`"),
        T::LeftArrow => error.help("`<-` sets a field or an element; a reference is set with `:=`"),
        T::Wedge | T::Vee => error.note(
            "`/\\` and `\\/` combine signals, in `await`, `present`, `until`, `when` and `control`",
        ),
        T::Hash => error.help("a directive is for `rml repl` only, as a phrase of its own"),
        T::ProductOp if i.text().starts_with("//") => error.help("write a comment as `(* … *)`"),
        _ if i.is_rml() && before.text() == "not" && ends_value(kind) => {
            error.help("a signal has no `not`; for its absence, write `present s else …`")
        }
        _ if i.is_rml() && i.text().starts_with('?') && !follows_value => {
            error.help("read a signal with `await s(x) in …`, or its earlier value with `pre ?s`")
        }
        _ if lacks_let(i) => error.help("a process is defined with `let process`"),
        T::CompareOp if i.text() == "=>" => error.help("write `->`"),
        T::CompareOp if i.text() == "==" => error.help("write `=`"),
        _ if is_indented && follows_value && starts_statement(kind) => {
            error.secondary(before.span().at_end(), "a `;` may be missing here")
        }
        _ if kind.is_reactive_word()
            && !(follows_value && starts_statement(kind) && has_operand) =>
        {
            error.help(reserved(i))
        }
        _ if follows_value && starts_statement(kind) && i.indentation().is_none() => {
            error.help(format!("as an argument, `{} …` needs brackets", i.text()))
        }
        _ if i.index() > 0 && takes_operand(before.token().kind) => error.help(reserved(before)),
        _ => error,
    }
}

/// Whether a line starts here with `process p x =`.
pub fn lacks_let(i: TokenStream<'_>) -> bool {
    let is_head = |kind: &T| matches!(kind, T::Lident | T::LParen | T::RParen | T::Comma);
    let starts_line = i.index() == 0 || i.indentation().is_some();
    starts_line
        && (i.token().kind, i.next().token().kind) == (T::Process, T::Lident)
        && (2..20).map(|n| i.peek_at(n)).find(|kind| !is_head(kind)) == Some(T::Equal)
}

fn ends_value(kind: T) -> bool {
    use T::*;
    kind.is_closer()
        || matches!(
            kind,
            Lident | Uident | Int | Float | Char | String | True | False
        )
        || matches!(kind, Pause | Halt | Nothing)
}

fn starts_statement(kind: T) -> bool {
    use T::*;
    matches!(
        kind,
        If | Match | Try | Fun | Function | For | While | Assert | Do | Lazy
    ) || matches!(
        kind,
        Await | Emit | Present | Run | Control | Process | Proc | Pre
    )
}

/// The reactive words that people take for variables.
fn takes_operand(kind: T) -> bool {
    use T::*;
    matches!(
        kind,
        Last | Default | Pre | Process | Proc | Signal | Control | Present
    )
}

/// The parts of OCaml that rml leaves out.
#[derive(Clone, Copy)]
pub enum Feature {
    Objects,
    Gadts,
    PolymorphicVariants,
    FirstClassModules,
    Externals,
    Extensions,
    TypeConstraints,
    IndexOperators,
}

impl Feature {
    pub fn refusal(self, span: Span) -> Diagnostic {
        let (name, help) = match self {
            Feature::Objects => (
                "objects and classes",
                "use a record of functions, or a module",
            ),
            Feature::Gadts => ("GADTs", "declare the constructor with `of`"),
            Feature::PolymorphicVariants => (
                "polymorphic variants",
                "declare a variant type: `type t = A | B`",
            ),
            Feature::FirstClassModules => (
                "first-class modules",
                "use a functor, or a record of functions",
            ),
            Feature::Externals => (
                "C functions declared with `external`",
                "write the function with `let`",
            ),
            Feature::Extensions => (
                "extension nodes",
                "rml runs no preprocessor: write out the code",
            ),
            Feature::TypeConstraints => (
                "`constraint` clauses",
                "write the constrained type in place of the parameter",
            ),
            Feature::IndexOperators => (
                "big arrays and user-defined index operators",
                "use `a.(i)`, or a function",
            ),
        };
        Diagnostic::error(Code::UNSUPPORTED, format!("{name} are not supported"))
            .primary(span, "")
            .help(help)
    }
}

/// The feature that a token belongs to, if it has no other use.
fn feature_of(i: TokenStream<'_>) -> Option<Feature> {
    let before = i.previous().token().kind;
    let after = i.next().token().kind;
    let is_bound = after == T::Equal && matches!(before, T::Let | T::And);
    Some(match i.token().kind {
        T::Object | T::Class | T::Method | T::Inherit | T::Initializer | T::Virtual
            if !is_bound =>
        {
            Feature::Objects
        }
        T::New if matches!(after, T::Lident | T::Uident) => Feature::Objects,
        T::Hash if i.indentation().is_none() && before != T::SemiSemi => Feature::Objects,
        T::Less if before == T::LBrace => Feature::Objects,
        T::Backquote => Feature::PolymorphicVariants,
        T::Module | T::Val if before == T::LParen => Feature::FirstClassModules,
        T::Constraint if after == T::Quote => Feature::TypeConstraints,
        T::ProductOp if i.text().starts_with('%') && i.touches(T::ProductOp) => Feature::Extensions,
        kind if before == T::Dot && (kind == T::LBrace || kind.is_operator()) => {
            Feature::IndexOperators
        }
        _ => return None,
    })
}
