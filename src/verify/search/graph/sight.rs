//! What is seen of a process from outside when an instant ends, and how that is put in words.

use super::{StateGraph, TraceDraft, ValuePrinter};
use crate::eval::Ending;
use crate::eval::fingerprint::Fingerprint;
use crate::eval::state::{Rewriter, Stuck};
use crate::eval::value::{Address, Datum};
use crate::verify::search::moves::Event;

/// What is seen when an instant, or the run, ends.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Sight {
    /// The ports that the process emitted.
    signals: Vec<(usize, Option<Shown>)>,
    result: Option<Shown>,
    ending: Option<Ending>,
}

type Shown = (String, Fingerprint);

/// A [trace](crate::verify::search::moves::Trace) in words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reaction {
    pub instants: usize,
    pub printed: Vec<u8>,
    /// The signals emitted, each with its value if it has one.
    pub emitted: Vec<String>,
    pub result: Option<String>,
    pub ending: Option<Ending>,
}

impl Sight {
    pub fn of_ending(ending: Ending) -> Sight {
        Sight {
            ending: Some(ending),
            ..Sight::default()
        }
    }
}

impl<'a, 'p> StateGraph<'a, 'p> {
    pub(super) fn sight(&mut self, rewriter: &mut Rewriter<'a, 'p>) -> Result<Sight, Stuck> {
        let observer = self.observer;
        let mut sight = Sight::default();
        for (port, address) in rewriter.ports() {
            match (
                &rewriter.state.store.signal(address).now,
                &observer.ports[port].printer,
            ) {
                (Some(value), Some(printer)) => {
                    let shown = self.show(rewriter, value, printer)?;
                    if !self.is_echo(rewriter, port, address, &shown)? {
                        sight.signals.push((port, Some(shown)));
                    }
                }
                (Some(emissions), None) if rewriter.script.inputs[port].unwrap_or(0) == 0 => {
                    if let Some((_, [_, Datum::Block(..)])) = rewriter.state.store.block(emissions)
                    {
                        self.repeated.insert(port);
                    }
                    sight.signals.push((port, None))
                }
                _ => {}
            }
        }
        let process = observer
            .processes
            .iter()
            .find(|(var, _)| Some(*var) == rewriter.state.main);
        if let (Some(result), Some((_, printer))) = (rewriter.result.take(), process) {
            sight.result = Some(self.show(rewriter, &result, printer)?);
        }
        Ok(sight)
    }

    /// Whether a port holds just the data that the outside gave it.
    fn is_echo(
        &mut self,
        rewriter: &Rewriter<'a, 'p>,
        port: usize,
        address: Address,
        shown: &Shown,
    ) -> Result<bool, Stuck> {
        let received = rewriter.received.iter().find(|(input, _)| *input == port);
        match received.filter(|_| self.observer.ports[port].carries_data) {
            Some((_, store)) if let Some(given) = &store.signal(address).now => {
                Ok(self.meter.fingerprinter.observed(store, given)?.0 == shown.1)
            }
            _ => Ok(false),
        }
    }

    fn show(
        &mut self,
        rewriter: &Rewriter<'a, 'p>,
        value: &Datum<'p>,
        printer: &ValuePrinter,
    ) -> Result<Shown, Stuck> {
        let (fingerprint, has_hidden) = self
            .meter
            .fingerprinter
            .observed(&rewriter.state.store, value)?;
        self.has_hidden |= has_hidden;
        Ok((rewriter.show(value, printer)?, fingerprint))
    }

    /// Records what has been printed and chosen since the last sight, and then this one.
    pub(super) fn see(&mut self, recording: &mut TraceDraft, sight: Sight) {
        let TraceDraft {
            rewriter,
            events,
            choices,
        } = recording;
        let mut printed = 0;
        for choice in &rewriter.script.choices[*choices..] {
            events.extend(
                rewriter.output[printed..choice.printed]
                    .iter()
                    .copied()
                    .map(Event::Print),
            );
            events.push(Event::Choose(choice.taken as u32));
            printed = choice.printed;
        }
        *choices = rewriter.script.choices.len();
        events.extend(rewriter.output.drain(..).skip(printed).map(Event::Print));
        let number = self.sight_numbers.entry(sight).or_insert_with_key(|sight| {
            self.sights.push(sight.clone());
            self.sights.len() as u32 - 1
        });
        events.push(Event::Sight(*number));
    }

    pub fn reaction(&self, events: &[Event]) -> Reaction {
        let mut reaction = Reaction::default();
        for event in events {
            match event {
                Event::Print(byte) => reaction.printed.push(*byte),
                Event::Sight(number) => {
                    let Sight {
                        signals,
                        result,
                        ending,
                    } = &self.sights[*number as usize];
                    reaction.instants += usize::from(ending.is_none());
                    reaction.emitted.extend(signals.iter().map(|(port, value)| {
                        match (self.port_name(*port), value) {
                            (name, Some((text, _))) => format!("{name} = {text}"),
                            (name, None) => name,
                        }
                    }));
                    reaction.result = result
                        .as_ref()
                        .map(|(text, _)| text.clone())
                        .or(reaction.result);
                    reaction.ending.clone_from(ending);
                }
                Event::Choose(_) | Event::Elapse => {}
            }
        }
        reaction
    }

    pub fn port_name(&self, port: usize) -> String {
        self.observer.ports[port].name.clone()
    }
}
