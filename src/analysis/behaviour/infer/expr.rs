//! The expressions of the ML layer.

use super::pattern::ELEMENT;
use super::{BehaviourId, ShapeId, UnitReader};
use crate::analysis::behaviour::graph::BehaviourKind;
use crate::analysis::behaviour::refusal::catches_refusals;
use crate::analysis::behaviour::shape::ShapeSlot;
use crate::types::typed::{
    Direction, Literal, TypedBinding, TypedCase, TypedExpr, TypedExprKind, TypedFor,
};

impl UnitReader<'_> {
    pub(super) fn expr(&mut self, expr: &TypedExpr) -> ShapeId {
        use TypedExprKind as E;
        match &expr.kind {
            E::Literal(_) | E::Error => ShapeId::PLAIN,
            E::Var { .. } => self.apply(expr, &[], expr),
            E::Apply(function, arguments) => self.apply(function, arguments, expr),
            E::Function(..) | E::Cases(_) => self.function(expr).shape,
            E::Construct(..)
            | E::Tuple(_)
            | E::List(_)
            | E::Array(_)
            | E::Lazy(_)
            | E::Record { .. } => self.build(expr),
            E::Field(..) | E::SetField(..) | E::Index(..) | E::SetIndex(..) => self.select(expr),
            E::Let {
                recursive,
                bindings,
                body,
            } => {
                self.local_bindings(*recursive, bindings, expr);
                self.expr(body)
            }
            E::LetModule(binder, module, body) => {
                self.define_module(binder.id, module, binder.span);
                self.expr(body)
            }
            E::LetException(_, body) => self.expr(body),
            E::Seq(steps) => steps
                .iter()
                .enumerate()
                .fold(ShapeId::PLAIN, |_, (index, step)| {
                    self.trace.extend((index > 0).then_some(BehaviourId::SKIP));
                    self.expr(step)
                }),
            E::If(test, then, otherwise) => {
                self.expr(test);
                let then = self.capture(|reader| reader.expr(then));
                let otherwise = self.capture(|reader| reader.optional(otherwise.as_deref()));
                self.choose(&[then.1, otherwise.1]);
                self.join(then.0, otherwise.0)
            }
            E::Match {
                scrutinee,
                cases,
                handlers,
            } => self.matching(scrutinee, cases, handlers),
            E::Try(body, handlers) => {
                let catches = catches_refusals(handlers);
                let body = self.capture(|reader| reader.expr(body));
                let handlers = self.capture(|reader| {
                    reader.cases(handlers.iter().map(|case| (case, ShapeId::PLAIN)))
                });
                let attempt = self.graph().attempt(body.1, handlers.1, catches, expr.span);
                self.trace.push(attempt);
                self.join(body.0, handlers.0)
            }
            E::Assert(test) => {
                self.expr(test);
                self.trace.extend(
                    matches!(test.kind, E::Literal(Literal::Bool(false)))
                        .then_some(BehaviourId::RAISE),
                );
                self.fresh(expr.ty)
            }
            E::While(test, body) => self.while_loop(test, body, expr),
            E::For(each) => self.for_loop(each, expr),
            _ => self.reactive(expr),
        }
    }

    pub(super) fn optional(&mut self, expr: Option<&TypedExpr>) -> ShapeId {
        expr.map_or(ShapeId::PLAIN, |expr| self.expr(expr))
    }

    pub(super) fn choose(&mut self, options: &[BehaviourId]) {
        let choice = self.graph().choice(options);
        self.trace.push(choice);
    }

    /// The shape of a value that is one of two.
    pub(super) fn join(&mut self, a: ShapeId, b: ShapeId) -> ShapeId {
        self.graph().unify(a, b);
        if a == ShapeId::PLAIN { b } else { a }
    }

    pub(super) fn record(
        &mut self,
        kind: BehaviourKind,
        children: impl IntoIterator<Item = BehaviourId>,
        expr: &TypedExpr,
    ) {
        let node = self.graph().node(kind, children, expr.span);
        self.trace.push(node);
    }

    fn local_bindings(&mut self, recursive: bool, bindings: &[TypedBinding], expr: &TypedExpr) {
        let steps_before = self.reactive_steps;
        let behaviours = self.bindings(recursive, bindings);
        if behaviours.len() > 1 && self.reactive_steps > steps_before {
            self.record(BehaviourKind::Par, behaviours, expr);
        } else {
            self.trace.extend(behaviours);
        }
        self.trace.push(BehaviourId::SKIP);
    }

    fn matching(
        &mut self,
        scrutinee: &TypedExpr,
        cases: &[TypedCase],
        handlers: &[TypedCase],
    ) -> ShapeId {
        let (matched, mut behaviour) = self.capture(|reader| reader.expr(scrutinee));
        if !handlers.is_empty() {
            behaviour = self.graph().attempt(
                behaviour,
                BehaviourId::SKIP,
                catches_refusals(handlers),
                scrutinee.span,
            );
        }
        self.trace.push(behaviour);
        cases
            .iter()
            .for_each(|case| self.bind_parts(&case.pattern, scrutinee));
        let handlers = handlers.iter().map(|case| (case, ShapeId::PLAIN));
        self.cases(cases.iter().map(|case| (case, matched)).chain(handlers))
    }

    fn build(&mut self, expr: &TypedExpr) -> ShapeId {
        let whole = self.fresh(expr.ty);
        match &expr.kind {
            TypedExprKind::Construct(constructor, parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let place = self.argument(whole, &constructor.info, index);
                    self.store(part, place);
                }
            }
            TypedExprKind::Tuple(parts) => {
                for (index, part) in (0..).zip(parts) {
                    let place = self.part(whole, ShapeSlot::Param(index), part.ty);
                    self.store(part, place);
                }
            }
            TypedExprKind::List(items) | TypedExprKind::Array(items) => {
                let place = items
                    .first()
                    .map_or(ShapeId::PLAIN, |first| self.part(whole, ELEMENT, first.ty));
                items.iter().for_each(|item| self.store(item, place));
            }
            TypedExprKind::Lazy(inner) => {
                let place = self.part(whole, ELEMENT, inner.ty);
                self.capture(|reader| reader.store(inner, place));
            }
            TypedExprKind::Record { base, fields } => {
                let base = self.optional(base.as_deref());
                for (field, value) in fields {
                    let place = self.field(whole, field);
                    let value = match value {
                        Some(value) => self.expr(value),
                        None => self.field(base, field),
                    };
                    self.graph().unify(place, value);
                }
            }
            _ => {}
        }
        whole
    }

    pub(super) fn store(&mut self, value: &TypedExpr, place: ShapeId) {
        let value = self.expr(value);
        self.graph().unify(place, value);
    }

    /// Reads or writes a field or an element.
    fn select(&mut self, expr: &TypedExpr) -> ShapeId {
        let (place, stored) = match &expr.kind {
            TypedExprKind::Field(record, field) | TypedExprKind::SetField(record, field, _) => {
                let stored = if let TypedExprKind::SetField(.., value) = &expr.kind {
                    Some(value)
                } else {
                    None
                };
                let record = self.expr(record);
                self.access(record, field, stored.is_some(), expr.span);
                (self.field(record, field), stored)
            }
            TypedExprKind::Index(_, array, index) | TypedExprKind::SetIndex(_, array, index, _) => {
                let stored = if let TypedExprKind::SetIndex(.., value) = &expr.kind {
                    Some(value)
                } else {
                    None
                };
                let array = self.expr(array);
                self.expr(index);
                if let TypedExprKind::Literal(Literal::Int(index)) = index.kind {
                    self.touch(array, index as u32, stored.is_some(), expr.span);
                }
                (
                    self.part(array, ELEMENT, stored.map_or(expr.ty, |value| value.ty)),
                    stored,
                )
            }
            _ => return ShapeId::PLAIN,
        };
        match stored {
            Some(value) => {
                self.store(value, place);
                ShapeId::PLAIN
            }
            None => self.wrap(place, expr.ty, None),
        }
    }

    /// A `while` that runs processes is checked like a loop. One that only computes is trusted to
    /// end, unless it is in a process and visibly cannot.
    fn while_loop(&mut self, test: &TypedExpr, body: &TypedExpr, expr: &TypedExpr) -> ShapeId {
        let steps_before = self.reactive_steps;
        self.expr(test);
        let round = self.round(body);
        let is_endless = matches!(test.kind, TypedExprKind::Literal(Literal::Bool(true)));
        let is_stuck = is_endless && self.is_in_process && round == BehaviourId::SKIP;
        let checked = self.reactive_steps > steps_before || is_stuck;
        match (is_endless, checked) {
            (true, true) => self.record(BehaviourKind::Loop, [round], expr),
            (true, false) => self.trace.extend([round, BehaviourId::RAISE]),
            (false, _) => self.repeat(BehaviourKind::Repeat { checked }, round, true, expr),
        }
        ShapeId::PLAIN
    }

    fn for_loop(&mut self, each: &TypedFor, expr: &TypedExpr) -> ShapeId {
        self.expr(&each.from);
        self.expr(&each.to);
        let (from, to) = (self.bounds(&each.from), self.bounds(&each.to));
        let (low, high) = match each.direction {
            Direction::Up => (from, to),
            Direction::Down => (to, from),
        };
        let (runs_once, never_runs) = (low.is_surely_at_most(high), high.is_surely_below(low));
        let (_, round) = self.capture_scope(|reader| reader.expr(&each.body));
        self.state.counted.doubts += usize::from(!runs_once && round.as_compute().is_none());
        if each.parallel {
            self.repeat(BehaviourKind::Replicate, round, never_runs, expr);
        } else {
            self.repeat(
                BehaviourKind::Repeat { checked: false },
                round,
                !runs_once,
                expr,
            );
        }
        ShapeId::PLAIN
    }

    /// The behaviour of the body of a loop that may go on for ever.
    pub(super) fn round(&mut self, body: &TypedExpr) -> BehaviourId {
        self.cycles += 1;
        let (_, round) = self.capture(|reader| reader.expr(body));
        self.cycles -= 1;
        round
    }

    fn repeat(
        &mut self,
        kind: BehaviourKind,
        mut round: BehaviourId,
        may_skip: bool,
        expr: &TypedExpr,
    ) {
        if round.as_compute().is_none() {
            round = self.graph().node(kind, [round], expr.span);
        }
        self.choose(&[
            round,
            if may_skip {
                BehaviourId::SKIP
            } else {
                BehaviourId::EXIT
            },
        ]);
    }
}
