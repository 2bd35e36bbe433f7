//! The signals through which the outside world drives a program, numbered from 0.
//!
//! A top-level signal exists only once its phrase has run, which is within the first instant at the
//! earliest. Inputs that come before that wait here, and the code that follows the phrase emits them.

use std::collections::VecDeque;

use crate::heap::{Root, Word};
use crate::runtime::{Options, Runtime, Service};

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

/// The port's signal, if it exists yet.
pub fn signal(rt: &mut Runtime, number: usize) -> Option<Word> {
    let root = port(rt, number).signal.take()?;
    let signal = rt.heap.rooted(&root);
    port(rt, number).signal = Some(root);
    Some(signal)
}

/// Keeps an input for a signal that may come to exist in the open instant.
pub fn keep_early_input(rt: &mut Runtime, number: usize, input: Root) {
    port(rt, number).early.push_back(input);
}

/// Forgets the inputs whose instant ended before their signal existed.
pub fn drop_early_inputs(rt: &mut Runtime) {
    let ports = rt.service::<Ports>().0.iter_mut();
    let inputs: Vec<Root> = ports.flat_map(|port| port.early.drain(..)).collect();
    for input in inputs {
        rt.heap.unroot(input);
    }
}

fn port(rt: &mut Runtime, number: usize) -> &mut PortState {
    let ports = &mut rt.service::<Ports>().0;
    if ports.len() <= number {
        ports.resize_with(number + 1, PortState::default);
    }
    &mut ports[number]
}
