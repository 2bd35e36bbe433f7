//! The signal environment: what is emitted in an instant, and what is kept of it afterwards.

use std::rc::Rc;

use super::state::{Flow, Need, Rewriter, Stuck};
use super::term::Condition;
use super::value::{Address, Datum, Env, Signal, StoredObject};
use crate::core::{CoreConfig, Prim};
use crate::source::Span;

impl<'p> Rewriter<'_, 'p> {
    pub(crate) fn signal_primitive(
        &mut self,
        prim: &Prim,
        operands: &[Datum<'p>],
        span: Span,
    ) -> Flow<'p> {
        let mut declare = |default: &Datum<'p>, gather, is_memory| {
            let (default, last) = (default.clone(), default.clone());
            let signal = Signal {
                default,
                gather,
                is_memory,
                now: None,
                was_present: false,
                last,
                declared: span,
                port: None,
            };
            Ok(Datum::Object(
                self.state.store.add(StoredObject::Signal(Rc::new(signal))),
            ))
        };
        match (prim, operands) {
            (Prim::PlainSignal, []) => declare(&Datum::UNIT, None, false),
            (Prim::Signal { memory }, [default, gather]) => {
                declare(default, Some(gather.clone()), *memory)
            }
            (Prim::Emit, [signal, value]) => self
                .emit(self.signal(signal)?, value.clone())
                .map(|()| Datum::UNIT),
            (Prim::IsPresent, [signal]) => Ok(Datum::bool(self.is_present(self.signal(signal)?)?)),
            (Prim::SignalValue, [signal]) => Ok(self.gathered(self.signal(signal)?)?),
            (Prim::Default, [signal]) => Ok(self
                .state
                .store
                .signal(self.signal(signal)?)
                .default
                .clone()),
            (_, [signal]) => {
                let signal = self.state.store.signal(self.signal(signal)?);
                if !self.detail.keeps_history(signal.declared) {
                    return Err(Stuck::Needs(Need::History(signal.declared)).into());
                }
                Ok(match prim {
                    Prim::Pre => Datum::bool(signal.was_present),
                    Prim::PreValue if !signal.was_present => signal.default.clone(),
                    _ => signal.last.clone(),
                })
            }
            _ => Err(Stuck::IllTyped.into()),
        }
    }

    /// `emit` applies the gather function at once, to the value and to what there is so far.
    pub(crate) fn emit(&mut self, address: Address, value: Datum<'p>) -> Flow<'p, ()> {
        if self.is_ending {
            self.state.deferred.push((address, value));
            return Ok(());
        }
        let signal = self.state.store.signal(address);
        if let Some(port) = signal.port {
            self.write_port(port, signal.gather.is_some())?;
        }
        self.gather(address, value)
    }

    pub(crate) fn gather(&mut self, address: Address, value: Datum<'p>) -> Flow<'p, ()> {
        let signal = self.state.store.signal_mut(address);
        if signal.now.is_none() && !signal.was_present {
            self.state.touched.push(address);
        }
        let start = if signal.is_memory {
            &signal.last
        } else {
            &signal.default
        };
        let so_far = signal.now.get_or_insert(start.clone()).clone();
        let gathered = match signal.gather.clone() {
            Some(gather) => self.call(&gather, vec![value, so_far])?,
            None => Datum::Block(0, Rc::new([value, so_far])),
        };
        self.state.store.signal_mut(address).now = Some(gathered);
        Ok(())
    }

    pub(crate) fn condition(&self, config: &CoreConfig, env: &Env<'p>) -> Result<Condition, Stuck> {
        let both = |a, b| Ok(Rc::new([self.condition(a, env)?, self.condition(b, env)?]));
        match config {
            CoreConfig::Signal(var) => self
                .signal(&self.variable(*var, env))
                .map(Condition::Signal),
            CoreConfig::And(a, b) => both(a, b).map(Condition::And),
            CoreConfig::Or(a, b) => both(a, b).map(Condition::Or),
        }
    }

    pub(crate) fn holds(&mut self, condition: &Condition) -> Result<bool, Stuck> {
        match condition {
            Condition::Signal(signal) => self.is_present(*signal),
            Condition::And(sides) => Ok(self.holds(&sides[0])? && self.holds(&sides[1])?),
            Condition::Or(sides) => Ok(self.holds(&sides[0])? || self.holds(&sides[1])?),
        }
    }

    pub(crate) fn is_present(&mut self, address: Address) -> Result<bool, Stuck> {
        let signal = self.state.store.signal(address);
        let is_present = signal.now.is_some();
        if let Some(port) = signal.port {
            self.test_port(port)?;
        }
        Ok(is_present)
    }

    /// The value of the signal so far, which is its default if it is absent.
    pub(crate) fn gathered(&mut self, address: Address) -> Result<Datum<'p>, Stuck> {
        if let Some(port) = self.state.store.signal(address).port {
            self.read_port(port)?;
        }
        let signal = self.state.store.signal(address);
        Ok(signal.now.as_ref().unwrap_or(&signal.default).clone())
    }

    /// Between two instants every signal becomes absent.
    pub(crate) fn reset_signals(&mut self) {
        let (store, detail) = (&mut self.state.store, self.detail);
        self.state.touched.retain(|address| {
            let signal = store.signal_mut(*address);
            let is_kept = detail.keeps_history(signal.declared);
            signal.was_present = is_kept && signal.now.is_some();
            if let Some(value) = signal.now.take().filter(|_| is_kept || signal.is_memory) {
                signal.last = value;
            }
            signal.was_present
        });
    }

    pub(crate) fn signal(&self, value: &Datum<'p>) -> Result<Address, Stuck> {
        match (value, self.state.store.object(value)) {
            (Datum::Object(address), Some(StoredObject::Signal(_))) => Ok(*address),
            _ => Err(Stuck::IllTyped),
        }
    }
}
