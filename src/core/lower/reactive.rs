//! Signals and the constructs that take time.
//!
//! Patterns and guards on signals become a [`Selector`], which packs the variables that they
//! bind for the code that runs in the next instant.

use super::Lowering;
use super::binding::always_matches;
use super::clause::{Access, BOOLEAN, Clause, Key, Places};
use super::matching::{GuardedClause, NoMatch};
use crate::core::build::*;
use crate::core::{CoreBinding, CoreConfig, CoreExpr, Kind, Prim, Reactive, Selector, Switch, Var};
use crate::source::Span;
use crate::types::typed::{
    Binder, SignalQuery, TypedConfig, TypedConfigKind, TypedExpr, TypedExprKind, TypedHandler,
    TypedPattern, TypedSignal,
};

/// The variables that a selector's arm passes on.
type Passed<'a> = Vec<(&'a Binder, Kind)>;

/// A configuration as written, as lowered, and its guard.
type Watch<'a> = (&'a TypedConfig, &'a CoreConfig, Option<&'a TypedExpr>);

impl Lowering<'_> {
    pub(super) fn reactive_expr(
        &mut self,
        expr: &TypedExpr,
        out: &mut Vec<CoreBinding>,
    ) -> CoreExpr {
        let span = expr.span;
        let reactive = match &expr.kind {
            TypedExprKind::Run(process) => self.run(process),
            TypedExprKind::Pause => Reactive::Pause,
            TypedExprKind::Halt => Reactive::Halt,
            TypedExprKind::Loop(body) => Reactive::Loop(self.expr(body)),
            TypedExprKind::Par(branches) => Reactive::Par(self.exprs(branches)),
            TypedExprKind::Await {
                immediate: true,
                config,
            } => Reactive::AwaitImmediate(self.config(config, out)),
            TypedExprKind::Await { config, .. } => Reactive::Await(self.config(config, out)),
            TypedExprKind::Until(body, handlers) => self.until(body, handlers, span, out),
            TypedExprKind::When(body, config) => {
                let config = self.config(config, out);
                Reactive::When(self.expr(body), config)
            }
            TypedExprKind::Control {
                body,
                config,
                guard,
            } => {
                let lowered = self.config(config, out);
                let (select, _) = self.selector(&[(config, &lowered, guard.as_deref())], span);
                Reactive::Control(self.expr(body), lowered, select)
            }
            _ => return self.signal_expr(expr, out),
        };
        self.reactive(reactive, span)
    }

    fn signal_expr(&mut self, expr: &TypedExpr, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let span = expr.span;
        match &expr.kind {
            TypedExprKind::Signal(signals, body) => {
                for signal in signals {
                    let value = self.signal(signal);
                    out.push(CoreBinding::Value(
                        self.declare(&signal.binder, Kind::Any),
                        value,
                    ));
                }
                self.expr_after(body, out)
            }
            TypedExprKind::Emit(signal, value) => CoreExpr::Prim(
                Prim::Emit,
                vec![self.expr(signal), self.expr_or_unit(value.as_deref())],
                span,
            ),
            TypedExprKind::Query(query, signal) => {
                let prim = match query {
                    SignalQuery::PreStatus => Prim::Pre,
                    SignalQuery::PreValue => Prim::PreValue,
                    SignalQuery::Last => Prim::Last,
                    SignalQuery::Default => Prim::Default,
                };
                self.prim(prim, &[signal], span)
            }
            TypedExprKind::Get {
                signal,
                pattern,
                body,
            } => {
                let sample = Reactive::Sample(self.evaluate("signal", signal, out));
                let value = self.reactive(sample, span);
                self.destructure(pattern, value, span, out, &mut |this, out| {
                    this.expr_after(body, out)
                })
            }
            TypedExprKind::Present {
                config,
                then,
                otherwise,
            } => {
                let present = Reactive::Present(self.config(config, out));
                let present = self.reactive(present, span);
                let test = CoreExpr::Var(self.hold("present", Kind::Int, present, out));
                branch(
                    test,
                    self.expr_or_unit(then.as_deref()),
                    self.expr_or_unit(otherwise.as_deref()),
                )
            }
            TypedExprKind::AwaitIn {
                immediate,
                one,
                config,
                guard,
                body,
            } => {
                let lowered = self.config(config, out);
                match (&config.kind, &lowered, guard.as_deref()) {
                    (TypedConfigKind::Signal(_, pattern), &CoreConfig::Signal(signal), guard)
                        if *one =>
                    {
                        let pattern = pattern.as_deref();
                        if *immediate {
                            let value = self.first_value(signal, span, out);
                            if let Some(pattern) = pattern {
                                let rest =
                                    &mut |this: &mut Self, out: &mut _| this.expr_after(body, out);
                                return self.destructure(pattern, value, span, out, rest);
                            }
                        } else {
                            let (select, passed) = self.one_selector(signal, pattern, guard, span);
                            self.await_selected(lowered, select, &passed, span, out);
                        }
                    }
                    (.., guard) => self.await_all((config, &lowered, guard), span, out),
                }
                self.expr_after(body, out)
            }
            TypedExprKind::Nothing | TypedExprKind::Error => CoreExpr::UNIT,
            _ => unreachable!("the ML layer is lowered elsewhere"),
        }
    }

    pub(super) fn reactive(&mut self, reactive: Reactive, span: Span) -> CoreExpr {
        self.takes_time = true;
        CoreExpr::Reactive(Box::new(reactive), span)
    }

    pub(super) fn signal(&mut self, signal: &TypedSignal) -> CoreExpr {
        let span = signal.binder.span;
        match &signal.gather {
            Some(gather) => self.prim(
                Prim::Signal {
                    memory: gather.memory,
                },
                &[&gather.initial, &gather.function],
                span,
            ),
            None => CoreExpr::Prim(Prim::PlainSignal, Vec::new(), span),
        }
    }

    /// Evaluates the signals of a configuration, from left to right.
    fn config(&mut self, config: &TypedConfig, out: &mut Vec<CoreBinding>) -> CoreConfig {
        match &config.kind {
            TypedConfigKind::Signal(signal, _) => {
                CoreConfig::Signal(self.evaluate("signal", signal, out))
            }
            TypedConfigKind::And(a, b) => {
                CoreConfig::And(Box::new(self.config(a, out)), Box::new(self.config(b, out)))
            }
            TypedConfigKind::Or(a, b) => {
                CoreConfig::Or(Box::new(self.config(a, out)), Box::new(self.config(b, out)))
            }
        }
    }

    /// `await config when guard in`
    fn await_all(&mut self, watch: Watch, span: Span, out: &mut Vec<CoreBinding>) {
        if let (TypedConfigKind::Signal(_, Some(pattern)), CoreConfig::Signal(signal), None) =
            (&watch.0.kind, watch.1, watch.2)
            && always_matches(pattern)
        {
            let value = self.reactive(Reactive::AwaitValue(*signal), span);
            return self.bind(pattern, value, out);
        }
        match self.selector(&[watch], span) {
            (Some(select), passed) => {
                self.await_selected(watch.1.clone(), select, &passed[0], span, out)
            }
            (None, _) => out.push(CoreBinding::Effect(
                self.reactive(Reactive::Await(watch.1.clone()), span),
            )),
        }
    }

    fn await_selected(
        &mut self,
        config: CoreConfig,
        select: Selector,
        passed: &Passed,
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) {
        let chosen = self.reactive(Reactive::AwaitSelect(config, select), span);
        let chosen = self.hold("chosen", Kind::Any, chosen, out);
        self.unpack(chosen, passed, false, span, out);
    }

    /// `await immediate one`. A gather function may leave the list empty, and then it waits on.
    fn first_value(&mut self, signal: Var, span: Span, out: &mut Vec<CoreBinding>) -> CoreExpr {
        let wait = self.reactive(Reactive::AwaitImmediate(CoreConfig::Signal(signal)), span);
        let values = vec![unary(Prim::SignalValue, signal, span)];
        let is_empty = CoreExpr::Prim(Prim::IsInt, values.clone(), span);
        let again = scope(
            vec![CoreBinding::Effect(self.reactive(Reactive::Pause, span))],
            wait.clone(),
        );
        out.push(CoreBinding::Effect(wait));
        out.push(CoreBinding::Effect(CoreExpr::While(
            Box::new(is_empty),
            Box::new(again),
            span,
        )));
        CoreExpr::Prim(Prim::Field(0, Kind::Any), values, span)
    }

    /// The selector of `await one`, which searches the gathered list.
    fn one_selector<'a>(
        &mut self,
        signal: Var,
        pattern: Option<&'a TypedPattern>,
        guard: Option<&'a TypedExpr>,
        span: Span,
    ) -> (Selector, Passed<'a>) {
        let [search, values, head] =
            ["search", "values", "value"].map(|name| self.fresh(name, Kind::Any));
        let mut places = Places::default();
        let root = places.variable(head);
        let clause = pattern
            .map(|pattern| self.clause(pattern, root, &mut places))
            .unwrap_or_default();
        let passed = clause.binders();
        let next = call(
            CoreExpr::Var(search),
            vec![field(values, 1, Kind::Any, span)],
            span,
        );
        let function = self.closure(vec![values], false, span, |this| {
            let pack = &mut |this: &mut Self, _| this.pack(&passed, None, span);
            let tried = this.select(
                places,
                &[(clause, guard)],
                NoMatch::Otherwise(next),
                span,
                pack,
            );
            let tried = scope(
                vec![CoreBinding::Value(head, field(values, 0, Kind::Any, span))],
                tried,
            );
            branch(unary(Prim::IsInt, values, span), CoreExpr::UNIT, tried)
        });
        let start = call(
            CoreExpr::Var(search),
            vec![unary(Prim::SignalValue, signal, span)],
            span,
        );
        (
            self.thunk(span, |_| {
                scope(vec![CoreBinding::Rec(vec![(search, function)])], start)
            }),
            passed,
        )
    }

    fn until(
        &mut self,
        body: &TypedExpr,
        handlers: &[TypedHandler],
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) -> Reactive {
        let configs: Vec<CoreConfig> = handlers
            .iter()
            .map(|handler| self.config(&handler.config, out))
            .collect();
        let watches: Vec<Watch> = handlers
            .iter()
            .zip(&configs)
            .map(|(h, lowered)| (&h.config, lowered, h.guard.as_ref()))
            .collect();
        let (select, passed) = self.selector(&watches, span);
        let body = self.expr(body);
        let chosen = self.fresh("chosen", Kind::Any);
        let cases = (0..)
            .zip(handlers.iter().zip(&passed))
            .map(|(index, (handler, passed))| {
                let mut bindings = Vec::new();
                self.unpack(chosen, passed, handlers.len() > 1, span, &mut bindings);
                let result = handler
                    .body
                    .as_ref()
                    .map_or(CoreExpr::UNIT, |body| self.expr_after(body, &mut bindings));
                (index, scope(bindings, result))
            });
        let mut cases: Vec<(i64, CoreExpr)> = cases.collect();
        let code = if cases.len() == 1 {
            cases.remove(0).1
        } else {
            CoreExpr::Switch(Box::new(Switch {
                on: field(chosen, 0, Kind::Int, span),
                cases,
                default: None,
            }))
        };
        let either = configs
            .iter()
            .cloned()
            .reduce(|a, b| CoreConfig::Or(Box::new(a), Box::new(b)));
        let config = either.expect("an until has a handler");
        Reactive::Until {
            body,
            config,
            select,
            handler: (chosen, code),
        }
    }

    /// Chooses the first of these that holds. One without patterns and guard needs no selector.
    fn selector<'a>(
        &mut self,
        watches: &[Watch<'a>],
        span: Span,
    ) -> (Option<Selector>, Vec<Passed<'a>>) {
        let is_alone = watches.len() == 1;
        let mut places = Places::default();
        let arms = watches.iter().map(|&(config, lowered, guard)| {
            let mut clause = Clause::default();
            self.watch(&mut clause, config, lowered, is_alone, &mut places);
            (clause, guard)
        });
        let arms: Vec<GuardedClause> = arms.collect();
        let passed: Vec<Passed> = arms.iter().map(|(clause, _)| clause.binders()).collect();
        if is_alone && watches[0].2.is_none() && !has_pattern(watches[0].0) {
            return (None, passed);
        }
        let select = self.thunk(span, |this| {
            this.select(
                places,
                &arms,
                NoMatch::Otherwise(CoreExpr::UNIT),
                span,
                &mut |this, arm| this.pack(&passed[arm], (!is_alone).then_some(arm), span),
            )
        });
        (Some(select), passed)
    }

    /// Adds a configuration to a clause. Presence is not tested where it is `known` to hold.
    fn watch<'a>(
        &self,
        clause: &mut Clause<'a>,
        config: &'a TypedConfig,
        lowered: &CoreConfig,
        known: bool,
        places: &mut Places,
    ) {
        match (&config.kind, lowered) {
            (TypedConfigKind::Signal(_, pattern), CoreConfig::Signal(signal)) => {
                if !known {
                    clause.test(places.at(Access::Presence(*signal)), BOOLEAN, Key::Int(1));
                }
                if let Some(pattern) = pattern {
                    let value = places.at(Access::Gathered(*signal, self.kind(pattern.ty)));
                    self.extend(clause, pattern, value, places);
                }
            }
            (TypedConfigKind::And(a, b), CoreConfig::And(left, right)) => {
                self.watch(clause, a, left, known, places);
                self.watch(clause, b, right, known, places);
            }
            (TypedConfigKind::Or(a, b), CoreConfig::Or(left, right)) => {
                clause.choose([(a, left), (b, right)].map(|(config, lowered)| {
                    let mut side = Clause::default();
                    self.watch(&mut side, config, lowered, false, places);
                    side
                }));
            }
            _ => unreachable!("a configuration keeps its shape"),
        }
    }

    /// `Some` of the variables, after the number of the arm if there is one. A lone item is not
    /// put in a block.
    fn pack(&self, passed: &Passed, arm: Option<usize>, span: Span) -> CoreExpr {
        let mut items = self.values_of(passed);
        let chosen = match arm {
            None if items.len() <= 1 => items.pop().unwrap_or(CoreExpr::UNIT),
            None => block(0, items, span),
            Some(arm) => block(
                0,
                [int(arm as i64)].into_iter().chain(items).collect(),
                span,
            ),
        };
        block(0, vec![chosen], span)
    }

    fn unpack(
        &mut self,
        chosen: Var,
        passed: &Passed,
        has_arm: bool,
        span: Span,
        out: &mut Vec<CoreBinding>,
    ) {
        for (index, (binder, kind)) in (u32::from(has_arm)..).zip(passed) {
            let is_lone = !has_arm && passed.len() == 1;
            let value = if is_lone {
                CoreExpr::Var(chosen)
            } else {
                field(chosen, index, *kind, span)
            };
            out.push(CoreBinding::Value(self.declare(binder, *kind), value));
        }
    }
}

fn has_pattern(config: &TypedConfig) -> bool {
    match &config.kind {
        TypedConfigKind::Signal(_, pattern) => pattern.is_some(),
        TypedConfigKind::And(a, b) | TypedConfigKind::Or(a, b) => has_pattern(a) || has_pattern(b),
    }
}
