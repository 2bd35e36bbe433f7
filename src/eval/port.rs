//! The top-level signals, as the outside emits them.
//!
//! A search tries only what the program can tell apart: whether an input is present, then its
//! values, then how many times it is emitted. Each is asked for when the program first depends on it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::fingerprint::{Fingerprint, Fingerprinter};
use super::state::{Flow, Jump, Need, Rewriter, Script, Stuck};
use super::value::{Address, Datum, Store};
use crate::core::{Constant, FLOATS_TAG, Var};
use crate::heap::{Shape, Word};

/// With more values than this, two emissions in one instant carry the same one.
const MOST_PAIRED: usize = 4;

/// A value that the outside may emit.
#[derive(Clone)]
pub enum InputValue {
    Atom(Constant),
    Block(u32, Vec<InputValue>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum PortRole {
    #[default]
    Output,
    Input,
    /// An input, unless the program emits it.
    Candidate,
    /// A candidate that the program emits.
    Internal,
}

/// What a search tries of one port.
#[derive(Clone, Default)]
pub struct PortDetail {
    pub role: PortRole,
    pub values: Rc<[InputValue]>,
    /// Whether the program depends on its presence, on its value, and on a second emission.
    pub is_tested: bool,
    pub is_read: bool,
    pub is_counted: bool,
    /// Whether a second emission is then tried.
    pub tries_twice: bool,
}

impl InputValue {
    pub fn of(word: Word) -> InputValue {
        let atom = match word.shape() {
            None => Constant::Int(word.as_int()),
            Some(Shape::Float) => Constant::Float(word.as_float()),
            Some(Shape::Int32) => Constant::Int32(word.as_sized_int() as i32),
            Some(Shape::Int64) => Constant::Int64(word.as_sized_int()),
            Some(Shape::String) => Constant::String(word.to_bytes().into()),
            Some(Shape::Floats) => {
                let numbers = word.numbers().map(|x| InputValue::Atom(Constant::Float(x)));
                return InputValue::Block(FLOATS_TAG, numbers.collect());
            }
            Some(_) => {
                return InputValue::Block(word.tag(), word.fields().map(InputValue::of).collect());
            }
        };
        InputValue::Atom(atom)
    }

    /// A new copy, which the program may change.
    fn copy<'p>(&self, store: &mut Store<'p>) -> Datum<'p> {
        match *self {
            InputValue::Atom(Constant::Int(n)) => Datum::Int(n),
            InputValue::Atom(Constant::Float(x)) => Datum::Float(x),
            InputValue::Atom(Constant::Int32(n)) => Datum::Int32(n),
            InputValue::Atom(Constant::Int64(n)) => Datum::Int64(n),
            InputValue::Atom(Constant::String(ref bytes)) => store.add_bytes(bytes.to_vec()),
            InputValue::Block(tag, ref fields) => {
                let fields = fields.iter().map(|field| field.copy(store)).collect();
                store.add_block(tag, fields)
            }
        }
    }
}

impl PortDetail {
    pub fn is_input(&self) -> bool {
        matches!(self.role, PortRole::Input | PortRole::Candidate)
    }

    /// How many things the outside may do with it in an instant. Number 0 is to leave it absent.
    pub fn alternatives(&self) -> usize {
        let count = self.values.len();
        1 + match count {
            _ if !self.is_read => count.min(1),
            _ if !(self.is_counted && self.tries_twice) => count,
            ..=MOST_PAIRED => count + count * count,
            _ => count * 2,
        }
    }

    /// The positions among `values` of what an alternative emits.
    pub fn emissions(&self, alternative: usize) -> Vec<usize> {
        let count = self.values.len();
        match alternative.checked_sub(count + 1) {
            None => alternative.checked_sub(1).into_iter().collect(),
            Some(pair) if count <= MOST_PAIRED => vec![pair / count, pair % count],
            Some(twice) => vec![twice, twice],
        }
    }
}

impl<'p> Rewriter<'_, 'p> {
    /// Defines a global. An input of this instant reaches its signal as soon as there is one.
    pub(crate) fn define(&mut self, var: Var, value: Datum<'p>) -> Flow<'p, ()> {
        self.state.globals.insert(var, value.clone());
        let Some(port) = self.code.ports.iter().position(|port| *port == var) else {
            return Ok(());
        };
        let address = self.signal(&value)?;
        if *self
            .state
            .store
            .signal_mut(address)
            .port
            .get_or_insert(port)
            == port
        {
            self.probe(port, address)?;
            self.receive(port, address)?;
        }
        Ok(())
    }

    /// The top-level signals that have been declared so far, with their numbers.
    pub(crate) fn ports(&self) -> Vec<(usize, Address)> {
        let declared = self
            .code
            .ports
            .iter()
            .enumerate()
            .filter_map(|(port, var)| {
                let address = self.signal(self.state.globals.get(var)?).ok()?;
                (self.state.store.signal(address).port == Some(port)).then_some((port, address))
            });
        declared.collect()
    }

    /// Emits what the script says.
    pub(crate) fn receive(&mut self, port: usize, address: Address) -> Flow<'p, ()> {
        let Some(detail) = self.detail.ports.get(port) else {
            return Ok(());
        };
        let signal = self.state.store.signal(address);
        let (is_memory, has_gather) = (signal.is_memory, signal.gather.is_some());
        if self.detail.keeps_history(signal.declared)
            || is_memory && detail.is_read
            || detail.is_counted && has_gather
        {
            self.read_port(port)?;
        } else if has_gather && detail.role == PortRole::Input {
            self.test_port(port)?;
        }
        if is_memory {
            self.probe(port, address)?;
        }
        let Some(alternative @ 1..) = self.script.inputs[port] else {
            return Ok(());
        };
        for position in detail.emissions(alternative) {
            let value = detail.values[position].copy(&mut self.state.store);
            self.gather(address, value)?;
        }
        self.received.push((port, self.state.store.clone()));
        Ok(())
    }

    /// Notes that what happens depends on whether the outside emits this port.
    pub(crate) fn test_port(&mut self, port: usize) -> Result<(), Stuck> {
        let Some(detail) = self
            .detail
            .ports
            .get(port)
            .filter(|detail| detail.role != PortRole::Output)
        else {
            return Ok(());
        };
        if !detail.is_tested {
            return Err(Stuck::Needs(Need::Presence(port)));
        }
        if detail.is_input()
            && self.script.inputs[port].is_none()
            && !self.script.asked.contains(&port)
        {
            self.script.asked.push(port);
        }
        Ok(())
    }

    /// Notes that it depends on the value too.
    pub(crate) fn read_port(&mut self, port: usize) -> Result<(), Stuck> {
        match self.detail.ports.get(port) {
            Some(detail) if detail.is_input() && !detail.is_read => {
                Err(Stuck::Needs(Need::Value(port)))
            }
            _ => self.test_port(port),
        }
    }

    /// Notes that the program itself emits on this port.
    pub(crate) fn write_port(&mut self, port: usize, has_gather: bool) -> Result<(), Stuck> {
        match self.detail.ports.get(port) {
            Some(detail) if detail.role == PortRole::Candidate => {
                Err(Stuck::Needs(Need::Internal(port)))
            }
            Some(detail) if detail.role == PortRole::Input && has_gather => self.read_port(port),
            Some(detail) if detail.is_tested => self.test_port(port),
            _ => Ok(()),
        }
    }

    /// Asks for second emissions, unless any two gather what some single one does. By induction
    /// any number of them then do.
    fn probe(&mut self, port: usize, address: Address) -> Result<(), Stuck> {
        let Some(detail) = self
            .detail
            .ports
            .get(port)
            .filter(|detail| detail.is_input() && !detail.is_counted)
        else {
            return Ok(());
        };
        // Each state is first run without an answer, and once is enough.
        if self.script.inputs[port].is_some() {
            return Ok(());
        }
        let signal = self.state.store.signal(address);
        let Some(gather) = signal.gather.clone() else {
            return if detail.is_read {
                Err(Stuck::Needs(Need::Count(port)))
            } else {
                Ok(())
            };
        };
        let start = if signal.is_memory {
            signal.last.clone()
        } else {
            signal.default.clone()
        };
        let script = Script {
            inputs: self.script.inputs.clone(),
            ..Script::default()
        };
        let mut trial = Rewriter::new(self.code, self.detail, self.state.clone(), script);
        trial.state.store.start_footprint();
        match trial.absorbs(detail, &gather, start) {
            Err(Jump::Stuck(stuck)) if matches!(*stuck, Stuck::Needs(_)) => Err(*stuck),
            Ok(true) if trial.state.store.take_footprint().touches.is_empty() => Ok(()),
            _ => Err(Stuck::Needs(Need::Count(port))),
        }
    }

    /// It is enough that the calls return, if nothing reads what they gather.
    fn absorbs(
        &mut self,
        detail: &PortDetail,
        gather: &Datum<'p>,
        start: Datum<'p>,
    ) -> Flow<'p, bool> {
        let mut fingerprinter = Fingerprinter::default();
        let mut after = |so_far: &Datum<'p>| -> Flow<'p, FxHashMap<_, _>> {
            let each = detail.values.iter().map(|value| {
                let value = value.copy(&mut self.state.store);
                let gathered = self.call(gather, vec![value, so_far.clone()])?;
                Ok((
                    fingerprinter.observed(&self.state.store, &gathered)?,
                    gathered,
                ))
            });
            each.collect()
        };
        let once = after(&start)?;
        for gathered in once.values() {
            let is_known = |seen: &(Fingerprint, bool)| once.contains_key(seen) && !seen.1;
            if !after(gathered)?.keys().all(is_known) && detail.is_read {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
