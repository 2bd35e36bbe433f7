//! The signals through which the outside world drives a program, numbered from 0.
//!
//! A top-level signal exists only once its phrase has run, which is within the first instant at the
//! earliest. Inputs that come before that wait here, and the code that follows the phrase emits them.

use std::collections::VecDeque;

use super::Engine;
use crate::heap::{Heap, Root, Word};
use crate::natives::random::Entropy;
use crate::runtime::{Gesture, Options, Runtime, Service, Stop};

/// Which instant to look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    LastEnded,
    /// For an instant that was cut short.
    Open,
}

impl Engine {
    /// Where to build a value that is to be emitted.
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.runtime.heap
    }

    /// Works on values of any depth, however small the stack of the calling thread is.
    pub fn with_values<T>(&mut self, work: impl FnOnce(&mut Heap) -> T) -> T {
        self.stack.run(|| work(&mut self.runtime.heap))
    }

    /// Emits into the open instant. The value has the signal's emitted type. This may collect.
    pub fn emit(&mut self, number: usize, value: Root) -> Result<(), Stop> {
        let Some(signal) = self.signal(number) else {
            port(&mut self.runtime, number).early.push_back(value);
            return Ok(());
        };
        let value = self.runtime.heap.unroot(value);
        self.on_stack(|runtime| runtime.emit(signal, value))
    }

    /// The port's signal and what it gathered, if it was present then. Good until code next runs.
    pub fn gathered(&mut self, number: usize, moment: Moment) -> Option<(Word, Word)> {
        let signal = self.signal(number)?;
        let value = match moment {
            Moment::LastEnded => self.runtime.scheduler.previous_value(signal)?,
            Moment::Open => self.runtime.scheduler.present_value(signal)?,
        };
        Some((signal, value))
    }

    /// From now on the window's keys and clicks do not reach `Keyboard` and `Mouse`.
    pub fn ignore_user(&mut self) {
        self.runtime.controls.is_replaced = true;
    }

    /// The keys and clicks that were emitted since the last call. Nothing is kept before the first.
    pub fn take_gestures(&mut self) -> Vec<Gesture> {
        self.runtime
            .controls
            .log
            .replace(Vec::new())
            .unwrap_or_default()
    }

    /// The seed from which `Random.self_init` will draw, after making it the one that is given.
    pub fn entropy(&mut self, seed: Option<u64>) -> u64 {
        let generator = &mut self.runtime.service::<Entropy>().0;
        seed.inspect(|seed| generator.seed(*seed));
        generator.get_seed()
    }

    /// Forgets the inputs whose instant ended before their signal existed.
    pub(super) fn drop_early_inputs(&mut self) {
        let ports = self.runtime.service::<Ports>().0.iter_mut();
        let inputs: Vec<Root> = ports.flat_map(|port| port.early.drain(..)).collect();
        for input in inputs {
            self.runtime.heap.unroot(input);
        }
    }

    /// The port's signal, if it exists yet.
    fn signal(&mut self, number: usize) -> Option<Word> {
        let rt = &mut *self.runtime;
        let root = port(rt, number).signal.take()?;
        let signal = rt.heap.rooted(&root);
        port(rt, number).signal = Some(root);
        Some(signal)
    }
}

#[derive(Default)]
struct Ports(Vec<PortState>);

#[derive(Default)]
struct PortState {
    signal: Option<Root>,
    early: VecDeque<Root>,
}

impl Service for Ports {
    fn start(_: &Options) -> Ports {
        Ports::default()
    }
}

natives! {
    [Runtime]
    fn port_attach(rt: &mut Runtime, number: i64, signal: Word) {
        let signal = rt.heap.root(signal);
        port(rt, number as usize).signal = Some(signal);
    }
    [Runtime]
    fn port_has_early_input(rt: &mut Runtime, number: i64) -> bool {
        !port(rt, number as usize).early.is_empty()
    }
    [Runtime]
    fn port_early_input(rt: &mut Runtime, number: i64) -> Word {
        let input = port(rt, number as usize).early.pop_front();
        input.map_or(Word::UNIT, |input| rt.heap.unroot(input))
    }
}

fn port(rt: &mut Runtime, number: usize) -> &mut PortState {
    let ports = &mut rt.service::<Ports>().0;
    if ports.len() <= number {
        ports.resize_with(number + 1, PortState::default);
    }
    &mut ports[number]
}
