//! The items of implementations and of interfaces.

use nom::Parser;
use nom::multi::separated_list1;

use super::declaration::{self, TypeItem};
use super::input::{Parse, TokenStream, token};
use super::slips::{self, Feature};
use super::{binding, comments, expr, module, name, reactive};
use crate::source::{Code, Diagnostic};
use crate::syntax::TokenKind as T;
use crate::syntax::ast::{
    Attribute, Doc, Expr, ExprKind, Item, ItemKind, SigItem, SigItemKind, SigItems, Structure,
    TypeDefinition,
};

/// What ends a list of items.
#[derive(Clone, Copy)]
pub enum ItemsEnd<'a> {
    File,
    /// `;;`
    Phrase,
    /// The `end` of this `struct` or `sig`.
    Module(TokenStream<'a>),
}

pub fn structure<'a>(i: TokenStream<'a>, ending: ItemsEnd<'a>) -> Parse<'a, Structure> {
    items(i, ending, item)
}

pub fn signature<'a>(i: TokenStream<'a>, ending: ItemsEnd<'a>) -> Parse<'a, SigItems> {
    items(i, ending, |i, _| sig_item(i))
}

/// Items, with any number of `;;` between them. `rule` is told whether an expression may start.
fn items<'a, Tree>(
    mut i: TokenStream<'a>,
    ending: ItemsEnd<'a>,
    rule: fn(TokenStream<'a>, bool) -> Parse<'a, Tree>,
) -> Parse<'a, Vec<Tree>> {
    let (outer, mut items, mut is_fresh) = (i.cx.item_start.get(), Vec::new(), true);
    loop {
        match (i.peek(), ending) {
            (T::Eof, _) | (T::SemiSemi, ItemsEnd::Phrase) | (T::End, ItemsEnd::Module(_)) => break,
            (T::SemiSemi, _) => (i, is_fresh) = (i.next(), true),
            _ => {
                i.cx.item_start.set(i.index());
                let (rest, item) = rule(i, is_fresh)?;
                items.push(item);
                is_fresh = rest.is_stuck();
                i = after_item(rest, i, ending);
            }
        }
    }
    i.cx.item_start.set(outer);
    Ok((i, items))
}

/// Checks that the item at `start` ends at `i`, and finds the next one if it is broken.
fn after_item<'a>(
    i: TokenStream<'a>,
    start: TokenStream<'a>,
    ending: ItemsEnd<'a>,
) -> TokenStream<'a> {
    match i.peek() {
        T::Eof | T::SemiSemi => {}
        T::End if matches!(ending, ItemsEnd::Module(_)) => {}
        kind if kind.starts_item() => {}
        kind if kind.is_closer() => {
            let error =
                Diagnostic::error(Code::SYNTAX, format!("this `{}` closes nothing", i.text()));
            i.fail(error.primary(i.span(), ""));
        }
        _ if slips::lacks_let(i) => i.expected("a definition"),
        kind if expr::starts_expr(kind) && i.indentation() == start.indentation() => {
            let error = slips::unexpected(i, "a definition");
            i.fail(error.help("at top level, an expression needs `;;` or `let () =` before it"));
        }
        _ => i.expected("the end of the definition"),
    }
    match ending {
        _ if !i.is_stuck() => i,
        ItemsEnd::Module(open) => i.resume_at_item(start, open.partner()),
        _ => i.resume_at_item(start, None),
    }
}

fn item(start: TokenStream<'_>, is_fresh: bool) -> Parse<'_, Item> {
    let doc = comments::doc_before(start);
    let mut attributes = Vec::new();
    let (i, mut kind) = item_kind(start, is_fresh, &mut attributes)?;
    let i = comments::item_attributes(i, &mut attributes);
    let mut docs = Docs::around(doc, i, false);
    match &mut kind {
        ItemKind::Let { bindings, .. } => docs.share(bindings, |binding| &mut binding.doc),
        // Half a type would make errors of the uses of its other half.
        ItemKind::Type(_) if i.is_stuck() => kind = ItemKind::Error,
        ItemKind::Type(group) => docs.share(&mut group.decls, type_doc),
        _ => {}
    }
    Ok((
        i,
        Item {
            kind,
            span: start.span_to(i),
            doc: docs.of_item(),
            attributes,
        },
    ))
}

fn item_kind<'a>(
    start: TokenStream<'a>,
    is_fresh: bool,
    attributes: &mut Vec<Attribute>,
) -> Parse<'a, ItemKind> {
    let i = start.next();
    match (start.peek(), i.peek()) {
        (T::Let, _) if !binding::is_always_local(start) => definition(start, is_fresh),
        (T::Signal, _) => definition(start, is_fresh),
        (T::Type, _) => Ok(match declaration::type_item(start, attributes)? {
            (i, TypeItem::Group(group)) => (i, ItemKind::Type(group)),
            (i, TypeItem::Extension(extension)) => (i, ItemKind::TypeExtension(extension)),
            (i, TypeItem::Substitution(_)) => {
                let error = Diagnostic::error(Code::SYNTAX, "`type … :=` belongs in a signature");
                i.report(error.primary(start.span_to(i), "").help("write `=`"));
                (i, ItemKind::Error)
            }
        }),
        (T::Exception, _) => declaration::extension.map(ItemKind::Exception).parse(i),
        (T::External, _) if start.cx.is_library => {
            declaration::external.map(ItemKind::External).parse(start)
        }
        (T::External, _) => {
            start.fail(Feature::Externals.refusal(start.span()));
            Ok((i, ItemKind::Error))
        }
        (T::Module, T::Type) => module::type_declaration
            .map(ItemKind::ModuleType)
            .parse(i.next()),
        (T::Module, T::Rec) => separated_list1(token(T::And), module::binding)
            .map(ItemKind::RecursiveModules)
            .parse(i.next()),
        (T::Module, _) => module::binding.map(ItemKind::Module).parse(i),
        (T::Open, _) => module::opened.map(ItemKind::Open).parse(i),
        (T::Include, _) => module::module_expr.map(ItemKind::Include).parse(i),
        (T::FloatingAttribute, _) => Ok((
            i,
            ItemKind::Attribute(comments::attribute(start, start.token())),
        )),
        (kind, _) if expr::starts_expr(kind) && !slips::lacks_let(start) => {
            let (i, value) = expr::block(start)?;
            check_separated(start, start, is_fresh);
            Ok((i, ItemKind::Expr(value)))
        }
        (kind, _) => {
            let error = slips::unexpected(start, "a definition");
            start.fail(match kind {
                T::Val => error.help("`val` belongs in an interface; here, write `let`"),
                _ => error,
            });
            Ok((start, ItemKind::Error))
        }
    }
}

/// `let …` or `signal …`, which turns out to be an expression if `in` follows.
fn definition(start: TokenStream<'_>, is_fresh: bool) -> Parse<'_, ItemKind> {
    let (i, item) = if start.peek() == T::Signal {
        reactive::signals.map(ItemKind::Signal).parse(start)?
    } else {
        let (i, (recursive, bindings)) = binding::bindings(start)?;
        (
            i,
            ItemKind::Let {
                recursive,
                bindings,
            },
        )
    };
    if i.peek() != T::In {
        return Ok((i, item));
    }
    check_separated(start, i, is_fresh);
    let (i, body) = binding::body(i, start)?;
    let kind = match item {
        ItemKind::Signal(declaration) => ExprKind::Signal(Box::new(declaration), body),
        ItemKind::Let {
            recursive,
            bindings,
        } => ExprKind::Let {
            recursive,
            bindings,
            body,
        },
        _ => ExprKind::Error,
    };
    Ok((
        i,
        ItemKind::Expr(Expr {
            kind,
            span: start.span_to(i),
        }),
    ))
}

/// An expression at top level must come first or after `;;`. The token at `sign` shows that the
/// item at `start` is one.
fn check_separated<'a>(start: TokenStream<'a>, sign: TokenStream<'a>, is_fresh: bool) {
    if is_fresh {
        return;
    }
    let before = start.previous().span().at_end();
    let error = Diagnostic::error(
        Code::SYNTAX,
        "this expression is not part of any definition",
    )
    .primary(sign.span(), "")
    .secondary(before, "the definition before it ends here");
    start.report(match start.margin() > 0 {
        true => error.help("if it goes on with that definition, add `;` or `in` there"),
        false => error.help("write `;;` or `let () =` before it, or remove its `in`"),
    });
}

fn sig_item(start: TokenStream<'_>) -> Parse<'_, SigItem> {
    let doc = comments::doc_before(start);
    let mut attributes = Vec::new();
    let (i, mut kind) = sig_item_kind(start, &mut attributes)?;
    let i = comments::item_attributes(i, &mut attributes);
    let mut docs = Docs::around(doc, i, true);
    match &mut kind {
        SigItemKind::Type(_) if i.is_stuck() => kind = SigItemKind::Error,
        SigItemKind::Type(group) => docs.share(&mut group.decls, type_doc),
        _ => {}
    }
    Ok((
        i,
        SigItem {
            kind,
            span: start.span_to(i),
            doc: docs.of_item(),
            attributes,
        },
    ))
}

fn sig_item_kind<'a>(
    start: TokenStream<'a>,
    attributes: &mut Vec<Attribute>,
) -> Parse<'a, SigItemKind> {
    let i = start.next();
    match (start.peek(), i.peek()) {
        (T::Val, _) => declaration::typed_name
            .map(|(name, ty)| SigItemKind::Value { name, ty })
            .parse(i),
        (T::External, _) => declaration::external
            .map(SigItemKind::External)
            .parse(start),
        (T::Type, _) => Ok(match declaration::type_item(start, attributes)? {
            (i, TypeItem::Group(group)) => (i, SigItemKind::Type(group)),
            (i, TypeItem::Extension(extension)) => (i, SigItemKind::TypeExtension(extension)),
            (i, TypeItem::Substitution(decls)) => (i, SigItemKind::TypeSubstitution(decls)),
        }),
        (T::Exception, _) => declaration::extension.map(SigItemKind::Exception).parse(i),
        (T::Module, T::Type) => module::type_declaration
            .map(SigItemKind::ModuleType)
            .parse(i.next()),
        (T::Module, T::Rec) => separated_list1(token(T::And), module::declaration)
            .map(SigItemKind::RecursiveModules)
            .parse(i.next()),
        (T::Module, T::Uident) if i.peek_at(1) == T::Equal => {
            let (rest, target) = name::qualified(i.next().next(), T::Uident, "a module name");
            Ok((
                rest,
                SigItemKind::ModuleAlias {
                    name: i.name(),
                    target,
                },
            ))
        }
        (T::Module, _) => module::declaration.map(SigItemKind::Module).parse(i),
        (T::Open, _) => {
            let (i, path) = name::qualified(module::skip_bang(i), T::Uident, "a module name");
            Ok((i, SigItemKind::Open(path)))
        }
        (T::Include, _) => module::module_type.map(SigItemKind::Include).parse(i),
        (T::FloatingAttribute, _) => Ok((
            i,
            SigItemKind::Attribute(comments::attribute(start, start.token())),
        )),
        (kind, _) => {
            let error = slips::unexpected(start, "a declaration");
            start.fail(match kind {
                T::Let => error.help("an interface declares a value with `val name : type`"),
                T::Signal => {
                    error.help("an interface declares a signal with `val s : (a, b) event`")
                }
                _ => error,
            });
            Ok((start, SigItemKind::Error))
        }
    }
}

fn type_doc(decl: &mut TypeDefinition) -> &mut Doc {
    &mut decl.doc
}

/// The doc comments on both sides of an item.
struct Docs {
    before: Doc,
    after: Doc,
}

impl Docs {
    fn around(before: Doc, end: TokenStream<'_>, in_signature: bool) -> Docs {
        let after = comments::doc_after_item(end, in_signature && before.is_none());
        Docs { before, after }
    }

    /// Gives the comment before the item to the first of its `parts`, and the one after it to the
    /// last. The item keeps that of its first part.
    fn share<Part>(&mut self, parts: &mut [Part], doc: fn(&mut Part) -> &mut Doc) {
        let [first, others @ ..] = parts else { return };
        if let Some(last) = others.last_mut().map(doc) {
            *last = last.take().or(self.after.take());
        }
        let first = doc(first);
        *first = self.before.take().or(first.take()).or(self.after.take());
        self.before = first.clone();
    }

    fn of_item(self) -> Doc {
        self.before.or(self.after)
    }
}
