//! Driving a program from outside, through its top-level signals.
//!
//! An [`Interface`] lists those signals and carries typed values across them. `--input`, `--watch`,
//! `--trace` and the Rust API are all built on it.

pub(crate) mod connect;
mod driver;
pub(crate) mod input;
mod lines;
mod saving;
mod trace;

pub use driver::{DriveError, Driver};

use super::values::{self, CopyLimits, Settled, TypeForm, Typed, Typing, Value};
use crate::abi::layout::signal;
use crate::heap::Root;
use crate::host::{Engine, Moment};
use crate::runtime::Stop;
use crate::source::suggest::suggestion;
use crate::types::{TypeCon, TypeId, Types};

/// The top-level signals of a program's own modules, in the order of their definition.
pub struct Interface {
    ports: Vec<Port>,
    types: Types,
    settled: Settled,
}

/// The position of a signal in its [`Interface`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortId(usize);

struct Port {
    /// As the main file can write them: `tick`, `Clock.tick`. The first is the one shown.
    names: Vec<String>,
    /// An event type.
    ty: TypeId,
}

/// A value that has the type of its signal, ready to be emitted.
pub struct Input(PortId, Root);

/// What a present signal gathered.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub gathered: Value,
    /// Whether the signal is a plain one, which lists its emissions.
    is_plain: bool,
    /// Whether all of the value was within the limits.
    pub is_whole: bool,
}

impl Interface {
    pub fn ports(&self) -> impl Iterator<Item = PortId> + use<> {
        (0..self.ports.len()).map(PortId)
    }

    pub fn name(&self, port: PortId) -> &str {
        &self.ports[port.0].names[0]
    }

    /// The signal of that name, or else what the user may have meant.
    pub fn find(&self, name: &str) -> Result<PortId, String> {
        let found = self
            .ports
            .iter()
            .position(|port| port.names.iter().any(|known| known == name));
        found.map(PortId).ok_or_else(|| {
            let names: Vec<&str> = self.ports().map(|port| self.name(port)).collect();
            suggestion(name, "top-level signals", &names)
        })
    }

    /// The type of the values emitted on the signal, in OCaml's notation.
    pub fn emitted_type(&self, port: PortId) -> String {
        self.typing().describe(&self.sides(port).0)
    }

    /// The predefined type of the [`Reading::values`] of the signal, as far as its type tells.
    fn scalar_type(&self, port: PortId) -> Option<TypeCon> {
        let (typing, (emitted, gathered)) = (self.typing(), self.sides(port));
        let scalar = |ty: &Typed| match typing.form(ty) {
            TypeForm::Predefined(con) => Some(con),
            _ => None,
        };
        match typing.form(&gathered) {
            TypeForm::List(element) if scalar(&element) == scalar(&emitted) => scalar(&element),
            _ => scalar(&gathered),
        }
    }

    /// Copies the value into the heap, or says why the signal cannot carry it.
    pub fn check(&self, engine: &mut Engine, port: PortId, value: &Value) -> Result<Input, String> {
        engine.with_values(|heap| {
            let word = values::write(&self.typing(), &self.sides(port).0, value, heap)?;
            Ok(Input(port, heap.root(word)))
        })
    }

    /// What the signal gathered in that instant, if it was present.
    pub fn read(
        &self,
        engine: &mut Engine,
        port: PortId,
        moment: Moment,
        limits: CopyLimits,
    ) -> Option<Reading> {
        let (word, gathered) = engine.gathered(port.0, moment)?;
        let (gathered, is_whole) = engine
            .with_values(|_| values::read(&self.typing(), &self.sides(port).1, gathered, limits));
        let is_plain = word.tag() & signal::PLAIN != 0;
        Some(Reading {
            gathered,
            is_plain,
            is_whole,
        })
    }

    fn typing(&self) -> Typing<'_> {
        Typing {
            types: &self.types,
            settled: &self.settled,
        }
    }

    /// The emitted and the gathered type.
    fn sides(&self, port: PortId) -> (Typed, Typed) {
        match self.typing().form(&self.ports[port.0].ty.into()) {
            TypeForm::Signal(emitted, gathered) => (emitted, gathered),
            _ => unreachable!("a port has an event type"),
        }
    }
}

impl Input {
    /// Emits into the open instant.
    pub fn emit(self, engine: &mut Engine) -> Result<(), Stop> {
        let Input(PortId(number), value) = self;
        engine.emit(number, value)
    }

    pub fn discard(self, engine: &mut Engine) {
        engine.heap().unroot(self.1);
    }
}

impl Reading {
    /// The emissions of a plain signal, in the order they were made; else the one gathered value.
    pub fn values(&self) -> Vec<&Value> {
        match &self.gathered {
            Value::List(latest_first) if self.is_plain => latest_first.iter().rev().collect(),
            gathered => vec![gathered],
        }
    }
}
