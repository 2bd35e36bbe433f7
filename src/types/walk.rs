//! A walk over the typed tree, in source order. A pass overrides the nodes that it cares about,
//! and calls the function of the same name to go on below them.

use super::TypeId;
use super::typed::{
    Binder, TypedBinding, TypedCase, TypedConfig, TypedConfigKind, TypedExpr, TypedExprKind,
    TypedItem, TypedItemKind, TypedModule, TypedPattern, TypedPatternKind, TypedSignal,
    TypedStructure,
};

pub trait TypedVisitor<'t>: Sized {
    fn structure(&mut self, structure: &'t TypedStructure) {
        structure.items.iter().for_each(|item| self.item(item));
    }

    fn item(&mut self, node: &'t TypedItem) {
        item(self, node);
    }

    fn binding(&mut self, node: &'t TypedBinding) {
        binding(self, node);
    }

    fn expr(&mut self, node: &'t TypedExpr) {
        expr(self, node);
    }

    /// Called on whole patterns, not on their parts.
    fn pattern(&mut self, _pattern: &'t TypedPattern) {}
}

pub fn item<'t>(visitor: &mut impl TypedVisitor<'t>, item: &'t TypedItem) {
    match &item.kind {
        TypedItemKind::Let { bindings, .. } => {
            bindings.iter().for_each(|each| visitor.binding(each))
        }
        TypedItemKind::Expr(expr) => visitor.expr(expr),
        TypedItemKind::Signal(declared) => signals(visitor, declared),
        TypedItemKind::Module(_, body) => module(visitor, body),
        TypedItemKind::External { .. }
        | TypedItemKind::Exception(_)
        | TypedItemKind::Attribute(_) => {}
    }
}

pub fn binding<'t>(visitor: &mut impl TypedVisitor<'t>, binding: &'t TypedBinding) {
    visitor.pattern(&binding.pattern);
    visitor.expr(&binding.value);
}

pub fn expr<'t>(visitor: &mut impl TypedVisitor<'t>, expr: &'t TypedExpr) {
    use TypedExprKind as E;
    match &expr.kind {
        E::Literal(_) | E::Var { .. } | E::Pause | E::Halt | E::Nothing | E::Error => {}
        E::Construct(_, parts)
        | E::Tuple(parts)
        | E::List(parts)
        | E::Array(parts)
        | E::Seq(parts)
        | E::Par(parts) => all(visitor, parts),
        E::Record { base, fields } => {
            all(visitor, base.as_deref());
            all(visitor, fields.iter().flat_map(|(_, value)| value));
        }
        E::Field(inner, _)
        | E::LetException(_, inner)
        | E::Assert(inner)
        | E::Lazy(inner)
        | E::Process(inner)
        | E::Run(inner)
        | E::Loop(inner)
        | E::Query(_, inner) => visitor.expr(inner),
        E::SetField(a, _, b) | E::Index(_, a, b) | E::While(a, b) => all(visitor, [&**a, b]),
        E::SetIndex(_, a, b, c) => all(visitor, [&**a, b, c]),
        E::Apply(function, arguments) => {
            visitor.expr(function);
            all(visitor, arguments.iter().flatten());
        }
        E::Function(params, body) => {
            for param in params {
                all(visitor, param.default.as_deref());
                visitor.pattern(&param.pattern);
            }
            visitor.expr(body);
        }
        E::Cases(arms) => cases(visitor, arms),
        E::Let { bindings, body, .. } => {
            bindings.iter().for_each(|each| visitor.binding(each));
            visitor.expr(body);
        }
        E::LetModule(_, definition, body) => {
            module(visitor, definition);
            visitor.expr(body);
        }
        E::Match {
            scrutinee,
            cases: arms,
            handlers,
        } => {
            visitor.expr(scrutinee);
            cases(visitor, arms);
            cases(visitor, handlers);
        }
        E::Try(body, handlers) => {
            visitor.expr(body);
            cases(visitor, handlers);
        }
        E::If(test, then, otherwise) => all(
            visitor,
            [&**test, then].into_iter().chain(otherwise.as_deref()),
        ),
        E::For(each) => all(visitor, [&each.from, &each.to, &each.body]),
        _ => signal_expr(visitor, expr),
    }
}

fn signal_expr<'t>(visitor: &mut impl TypedVisitor<'t>, expr: &'t TypedExpr) {
    use TypedExprKind as E;
    match &expr.kind {
        E::Signal(declared, body) => {
            signals(visitor, declared);
            visitor.expr(body);
        }
        E::Emit(signal, value) => all(visitor, [&**signal].into_iter().chain(value.as_deref())),
        E::Get {
            signal,
            pattern,
            body,
        } => {
            visitor.expr(signal);
            visitor.pattern(pattern);
            visitor.expr(body);
        }
        E::Present {
            config: event,
            then,
            otherwise,
        } => {
            config(visitor, event);
            all(
                visitor,
                then.as_deref().into_iter().chain(otherwise.as_deref()),
            );
        }
        E::Await { config: event, .. } => config(visitor, event),
        E::AwaitIn {
            config: event,
            guard,
            body,
            ..
        }
        | E::Control {
            config: event,
            guard,
            body,
        } => {
            config(visitor, event);
            all(visitor, guard.as_deref());
            visitor.expr(body);
        }
        E::Until(body, handlers) => {
            visitor.expr(body);
            for handler in handlers {
                config(visitor, &handler.config);
                all(visitor, handler.guard.iter().chain(&handler.body));
            }
        }
        E::When(body, event) => {
            visitor.expr(body);
            config(visitor, event);
        }
        _ => {}
    }
}

impl TypedExpr {
    /// Calls `visit` on each expression directly inside this one, those of a local module too.
    pub fn for_each_child<'t>(&'t self, visit: &mut dyn FnMut(&'t TypedExpr)) {
        expr(&mut Outermost(visit), self);
    }
}

impl TypedStructure {
    /// Calls `visit` on each outermost expression in the structure.
    pub fn for_each_expr<'t>(&'t self, visit: &mut dyn FnMut(&'t TypedExpr)) {
        Outermost(visit).structure(self);
    }
}

/// Hands over the expressions that it meets, and does not go below them.
struct Outermost<'v, 't>(&'v mut dyn FnMut(&'t TypedExpr));

impl<'t> TypedVisitor<'t> for Outermost<'_, 't> {
    fn expr(&mut self, node: &'t TypedExpr) {
        (self.0)(node);
    }
}

impl TypedPattern {
    /// Calls `visit` on each variable with its type, once for all sides of an or-pattern.
    pub fn for_each_binder<'a>(&'a self, visit: &mut dyn FnMut(&'a Binder, TypeId)) {
        use TypedPatternKind::*;
        match &self.kind {
            Any | Literal(_) | Range(..) | Error => {}
            Var(binder) => visit(binder, self.ty),
            Tuple(parts) | Construct(_, parts) | List(parts) | Array(parts) => {
                parts.iter().for_each(|part| part.for_each_binder(visit))
            }
            Record(fields) => fields
                .iter()
                .for_each(|(_, field)| field.for_each_binder(visit)),
            Or(sides) => sides
                .iter()
                .take(1)
                .for_each(|side| side.for_each_binder(visit)),
            Lazy(inner) => inner.for_each_binder(visit),
            Alias(inner, binder) | AliasArguments(inner, binder, _) => {
                inner.for_each_binder(visit);
                visit(
                    binder,
                    if let AliasArguments(.., ty) = self.kind {
                        ty
                    } else {
                        self.ty
                    },
                );
            }
        }
    }
}

fn all<'t>(visitor: &mut impl TypedVisitor<'t>, exprs: impl IntoIterator<Item = &'t TypedExpr>) {
    exprs.into_iter().for_each(|expr| visitor.expr(expr));
}

fn cases<'t>(visitor: &mut impl TypedVisitor<'t>, cases: &'t [TypedCase]) {
    for case in cases {
        visitor.pattern(&case.pattern);
        all(visitor, case.guard.as_deref());
        visitor.expr(&case.body);
    }
}

fn signals<'t>(visitor: &mut impl TypedVisitor<'t>, declared: &'t [TypedSignal]) {
    // Signals declared together have copies of one gather clause.
    let mut previous = None;
    for gather in declared.iter().flat_map(|signal| &signal.gather) {
        if previous.replace(gather.function.span) != Some(gather.function.span) {
            all(visitor, [&gather.initial, &gather.function]);
        }
    }
}

fn config<'t>(visitor: &mut impl TypedVisitor<'t>, event: &'t TypedConfig) {
    match &event.kind {
        TypedConfigKind::Signal(signal, pattern) => {
            visitor.expr(signal);
            pattern.iter().for_each(|pattern| visitor.pattern(pattern));
        }
        TypedConfigKind::And(left, right) | TypedConfigKind::Or(left, right) => {
            config(visitor, left);
            config(visitor, right);
        }
    }
}

fn module<'t>(visitor: &mut impl TypedVisitor<'t>, body: &'t TypedModule) {
    match body {
        TypedModule::Path(_) | TypedModule::Error => {}
        TypedModule::Struct(structure) => visitor.structure(structure),
        TypedModule::Functor(_, result) => module(visitor, result),
        TypedModule::Apply(functor, argument) => {
            module(visitor, functor);
            argument
                .iter()
                .for_each(|argument| module(visitor, argument));
        }
    }
}
