//! The expressions of the reactive layer.

use super::{AbstractValue, BehaviourId, Meaning, ShapeId, UnitReader};
use crate::analysis::behaviour::graph::{Awaited, BehaviourKind, Blocking};
use crate::analysis::behaviour::shape::ShapeSlot;
use crate::types::typed::{
    SignalQuery, TypedConfig, TypedConfigKind, TypedExpr, TypedExprKind, TypedHandler, TypedSignal,
};

const EMITTED: ShapeSlot = ShapeSlot::Param(0);
const GATHERED: ShapeSlot = ShapeSlot::Param(1);

/// How a construct reads a configuration.
#[derive(Clone, Copy)]
struct ConfigUse {
    on: Awaited,
    /// The value that a pattern matches.
    slot: ShapeSlot,
    /// Whether the variables have been defined by the left of a `\/`.
    is_second: bool,
}

impl UnitReader<'_> {
    pub(super) fn reactive(&mut self, expr: &TypedExpr) -> ShapeId {
        use TypedExprKind as E;
        match &expr.kind {
            E::Process(body) => return self.process(body),
            E::Run(process) => return self.run(process, expr),
            E::Pause => self.wait(Awaited::NextInstant, expr),
            E::Halt => self.wait(Awaited::Forever, expr),
            E::Loop(body) => {
                let outer = std::mem::take(&mut self.supplied);
                self.note_supplies(body);
                let round = self.round(body);
                self.supplied = outer;
                self.record(BehaviourKind::Loop, [round], expr);
            }
            E::Par(branches) => {
                let branches: Vec<BehaviourId> = branches
                    .iter()
                    .map(|branch| self.capture(|reader| reader.expr(branch)).1)
                    .collect();
                self.record(BehaviourKind::Par, branches, expr);
            }
            E::Until(body, handlers) => return self.until(body, handlers, expr),
            E::When(body, config) => {
                self.config(config, Awaited::Signal, GATHERED);
                return self.suspend(body, expr);
            }
            E::Control {
                body,
                config,
                guard,
            } => {
                self.capture(|reader| {
                    reader.config(config, Awaited::AfterSignal, GATHERED);
                    reader.optional(guard.as_deref())
                });
                return self.suspend(body, expr);
            }
            _ => return self.on_signals(expr),
        }
        self.fresh(expr.ty)
    }

    fn on_signals(&mut self, expr: &TypedExpr) -> ShapeId {
        use TypedExprKind as E;
        let awaited = |immediate: bool| {
            if immediate {
                Awaited::Signal
            } else {
                Awaited::AfterSignal
            }
        };
        match &expr.kind {
            E::Signal(signals, body) => {
                self.signals(signals);
                return self.expr(body);
            }
            E::Emit(signal, value) => {
                let signal = self.expr(signal);
                self.graph().shape_mut(signal).is_emitted = true;
                if let Some(value) = value {
                    let place = self.part(signal, EMITTED, value.ty);
                    self.store(value, place);
                }
            }
            E::Query(query, signal) => {
                let signal = self.expr(signal);
                if *query != SignalQuery::PreStatus {
                    return self.part(signal, GATHERED, expr.ty);
                }
            }
            E::Get {
                signal,
                pattern,
                body,
            } => {
                let signal = self.expr(signal);
                let value = self.part(signal, GATHERED, pattern.ty);
                self.wait(Awaited::NextInstant, expr);
                self.pattern(pattern, value);
                return self.expr(body);
            }
            E::Present {
                config,
                then,
                otherwise,
            } => {
                let then = self.capture(|reader| {
                    reader.config(config, Awaited::Present, GATHERED);
                    reader.optional(then.as_deref())
                });
                let otherwise = self.capture(|reader| {
                    reader.wait(Awaited::NextInstant, expr);
                    reader.optional(otherwise.as_deref())
                });
                self.choose(&[then.1, otherwise.1]);
                return self.join(then.0, otherwise.0);
            }
            E::Await { immediate, config } => self.config(config, awaited(*immediate), GATHERED),
            E::AwaitIn {
                immediate,
                one,
                config,
                guard,
                body,
            } => {
                self.config(
                    config,
                    awaited(*immediate),
                    if *one { EMITTED } else { GATHERED },
                );
                self.capture(|reader| reader.optional(guard.as_deref()));
                return self.expr(body);
            }
            _ => {}
        }
        ShapeId::PLAIN
    }

    pub(super) fn signals(&mut self, signals: &[TypedSignal]) {
        for signal in signals {
            let shape = self.fresh(signal.ty);
            let (emitted, gathered) = (
                self.graph().slot(shape, EMITTED),
                self.graph().slot(shape, GATHERED),
            );
            if let Some(gather) = &signal.gather {
                self.store(&gather.initial, gathered);
                let expected = self.curry(&[emitted, gathered], gathered, BehaviourId::SKIP);
                self.store(&gather.function, expected);
            } else if shape != ShapeId::PLAIN {
                let list = self.graph().data([emitted]);
                self.graph().unify(gathered, list);
            }
            self.define(
                signal.binder.id,
                AbstractValue {
                    created_at: Some(self.cycles),
                    ..AbstractValue::of(shape)
                },
            );
        }
    }

    /// Whether the expression names a signal or a channel made within the innermost cycle.
    pub(super) fn is_private(&self, expr: &TypedExpr) -> bool {
        let TypedExprKind::Var { path, .. } = &expr.kind else {
            return false;
        };
        let meaning = self.state.names.get(&path.root);
        matches!(meaning, Some(Meaning::Value(value)) if self.cycles > 0 && value.created_at == Some(self.cycles))
    }

    fn process(&mut self, body: &TypedExpr) -> ShapeId {
        let outer = (
            std::mem::replace(&mut self.is_in_process, true),
            self.reactive_steps,
        );
        let (result, behaviour) = self.capture_scope(|reader| reader.expr(body));
        (self.is_in_process, self.reactive_steps) = outer;
        self.graph().process(result, Some(behaviour))
    }

    fn run(&mut self, process: &TypedExpr, expr: &TypedExpr) -> ShapeId {
        let process = self.expr(process);
        let Some((result, row)) = self.graph().as_process(process) else {
            self.wait(Awaited::Partner, expr);
            return self.fresh(expr.ty);
        };
        self.reactive_steps += 1;
        self.record(BehaviourKind::Run(self.definition.clone()), [row], expr);
        result
    }

    fn until(&mut self, body: &TypedExpr, handlers: &[TypedHandler], expr: &TypedExpr) -> ShapeId {
        let (mut result, body) = self.capture(|reader| reader.expr(body));
        let mut children = vec![body];
        for handler in handlers {
            let (shape, behaviour) = self.capture(|reader| {
                reader.config(&handler.config, Awaited::AfterSignal, GATHERED);
                reader.capture(|reader| reader.optional(handler.guard.as_ref()));
                reader.optional(handler.body.as_ref())
            });
            result = self.join(result, shape);
            children.push(behaviour);
        }
        self.record(BehaviourKind::Preempt, children, expr);
        result
    }

    fn suspend(&mut self, body: &TypedExpr, expr: &TypedExpr) -> ShapeId {
        let (result, body) = self.capture(|reader| reader.expr(body));
        self.record(BehaviourKind::Suspend, [body], expr);
        result
    }

    fn wait(&mut self, on: Awaited, expr: &TypedExpr) {
        self.reactive_steps += 1;
        let wait = self.graph().wait(on, expr.span);
        self.trace.push(wait);
    }

    fn config(&mut self, config: &TypedConfig, on: Awaited, slot: ShapeSlot) {
        self.reactive_steps += 1;
        let wait = self.waits(
            config,
            ConfigUse {
                on,
                slot,
                is_second: false,
            },
        );
        self.trace.push(wait);
    }

    fn waits(&mut self, config: &TypedConfig, reading: ConfigUse) -> BehaviourId {
        match &config.kind {
            TypedConfigKind::Signal(signal, pattern) => {
                let wait = Blocking {
                    on: reading.on,
                    is_private: self.is_private(signal),
                };
                let signal = self.expr(signal);
                if let Some(pattern) = pattern {
                    let value = self.part(signal, reading.slot, pattern.ty);
                    self.sided_pattern(pattern, value, reading.is_second);
                }
                let subject = if self.follows_memory() {
                    signal
                } else {
                    ShapeId::PLAIN
                };
                self.graph()
                    .leaf(BehaviourKind::Wait(wait), subject, config.span)
            }
            // Both are present in the same instant, so either tells when the wait ends.
            TypedConfigKind::And(left, right) => {
                [left, right].map(|side| self.waits(side, reading))[0]
            }
            TypedConfigKind::Or(left, right) => {
                let sides = [
                    self.waits(left, reading),
                    self.waits(
                        right,
                        ConfigUse {
                            is_second: true,
                            ..reading
                        },
                    ),
                ];
                self.graph().choice(&sides)
            }
        }
    }
}
