//! The natives that the evaluator has: the scheduler's, printing, and those on arrays.
//!
//! The ones that only compute on numbers and text are borrowed from the compiled library.

use std::ops::Range;

use super::borrow;
use super::footprint::Touch;
use super::primitive::raise;
use super::reactive::body_of;
use super::state::{Cause, Flow, Need, Rewriter, Stuck};
use super::term::Term;
use super::value::{Datum, StoredObject};
use crate::core::{FLOATS_TAG, Predefined};
use crate::source::Span;

const STDOUT: i64 = 1;
const STDERR: i64 = 2;

impl<'p> Rewriter<'_, 'p> {
    pub(crate) fn native(&mut self, name: &str, args: &[Datum<'p>], span: Span) -> Flow<'p> {
        match (name, args) {
            ("ticket", _) => return Ok(Datum::Object(self.own_ticket())),
            ("wake" | "nudge", [ticket]) => self.wake(ticket, name == "nudge")?,
            ("status", [ticket]) => return Ok(Datum::Int(self.status(ticket)?)),
            // Nothing is shelved or freed here, so the queues stay as the rules have them.
            ("shelve" | "seniority" | "anchor" | "unanchor", _) => return Ok(Datum::Int(0)),
            // Every wait on a channel or a mailbox is an offer, and the library stores the messages.
            ("has_gates" | "has_offers" | "is_gated", _) => return Ok(Datum::bool(true)),
            ("has_lines" | "needs_offers" | "on_aborted_loan", _) => return Ok(Datum::Int(0)),
            // Sounds take their time and are not heard.
            ("sound_begin" | "sound_end" | "sound_set_volume", _) => return Ok(Datum::Int(0)),
            // No signal of the system ever arrives.
            ("set_handler" | "next_handler", _) => {}
            ("ending", _) => return Ok(Datum::bool(self.is_ending)),
            ("choice", [count]) => {
                return Ok(Datum::Int(self.choose(count.int()?.max(1) as usize) as i64));
            }
            ("spawn", [process]) => {
                let (body, env) = body_of(process)?;
                self.state.store.affect(Touch::EVERYTHING);
                self.spawned.push(Term::Start(body, env).into());
            }
            ("instant", _) if !self.detail.instant => {
                return Err(Stuck::Needs(Need::Instant).into());
            }
            ("instant", _) => return Ok(Datum::Int(self.state.instant as i64)),
            ("scope", _) => return Ok(Datum::Object(self.scope.ok_or(Stuck::IllTyped)?)),
            ("emit_after", [seconds, signal, value]) => {
                self.postpone(seconds, signal, value, span)?
            }
            _ if name == "clock" || name.starts_with("moment_") => {
                return Ok(self.time_native(name, args)?);
            }
            ("at_exit", [function]) => {
                self.state.store.affect(Touch::EVERYTHING);
                self.state.at_exit.push(function.clone());
            }
            ("sys_arguments", _) => {
                let store = &mut self.state.store;
                let words = self
                    .code
                    .arguments
                    .iter()
                    .map(|word| store.add_bytes(word.clone()))
                    .collect();
                return Ok(store.add_block(0, words));
            }
            ("exit", [status]) => return Err(Cause::Exit(status.int()? as i32).into()),
            ("equivalent", [a, b]) => {
                return Ok(Datum::bool(
                    self.compare(a, b, true, span)?
                        .is_some_and(|order| order.is_eq()),
                ));
            }
            ("gc_minor" | "gc_major" | "channel_flush_all", _)
            | ("channel_flush", [Datum::Int(STDOUT | STDERR)]) => {}
            (_, [Datum::Int(channel @ (STDOUT | STDERR)), rest @ ..])
                if let Some(text) = self.written(name, rest) =>
            {
                self.spend(text.len() as u64)?;
                if *channel == STDOUT {
                    self.state.store.affect(Touch::OUTPUT);
                    self.output.extend(text);
                } else {
                    self.script.has_written_errors = true;
                }
            }
            _ => return self.computing_native(name, args, span),
        }
        Ok(Datum::UNIT)
    }

    fn written(&self, name: &str, args: &[Datum<'p>]) -> Option<Vec<u8>> {
        let bytes = |text| self.state.store.bytes(text);
        match (name, args) {
            ("channel_write", [text]) => Some(bytes(text)?.to_vec()),
            ("channel_write_line", [text]) => Some([bytes(text)?, b"\n"].concat()),
            ("channel_write_byte", [Datum::Int(byte)]) => Some(vec![*byte as u8]),
            ("channel_write_slice", [text, Datum::Int(start), Datum::Int(length)]) => Some(
                bytes(text)?
                    .get(*start as usize..)?
                    .get(..*length as usize)?
                    .to_vec(),
            ),
            _ => None,
        }
    }

    /// Arrays hold values that cannot be lent, so their natives are here. The rest are borrowed.
    fn computing_native(&mut self, name: &str, args: &[Datum<'p>], span: Span) -> Flow<'p> {
        let store = &self.state.store;
        let refuse = |message| raise(Predefined::InvalidArgument, Some(message), span);
        let all = |array: &Datum<'p>| {
            store
                .block(array)
                .map_or(Vec::new(), |(_, all)| all.to_vec())
        };
        let slice =
            |array: &Datum<'p>, start: &Datum, length: &Datum, message| -> Flow<'p, Range<usize>> {
                let size = store.block(array).map_or(0, |(_, all)| all.len() as i64);
                let (start, length) = (start.int()?, length.int()?);
                let is_inside = start >= 0 && length >= 0 && start + length <= size;
                is_inside
                    .then_some(start as usize..(start + length) as usize)
                    .ok_or_else(|| refuse(message))
            };
        let (elements, target) = match (name, args) {
            ("array_make", [length, fill]) => match length.int()? {
                ..0 | 0x40_0000_0000_0000.. => return Err(refuse("Array.make")),
                length if length as u64 > self.fuel => return Err(Stuck::TooLarge.into()),
                length => (vec![fill.clone(); length as usize], None),
            },
            ("array_sub", [array, start, length]) => (
                all(array)[slice(array, start, length, "Array.sub")?].to_vec(),
                None,
            ),
            ("array_append", [a, b]) => ([all(a), all(b)].concat(), None),
            ("array_concat", [arrays]) => {
                (store.elements(arrays)?.iter().flat_map(all).collect(), None)
            }
            ("array_of_list", [list]) => (store.elements(list)?, None),
            ("array_settle", [array]) => (all(array), None),
            ("array_become", [stand_in, array]) => {
                let elements = all(array);
                let filled = StoredObject::Block(array_tag(&elements), elements.into());
                self.state
                    .store
                    .replace(stand_in, filled)
                    .ok_or(Stuck::IllTyped)?;
                return Ok(Datum::UNIT);
            }
            ("array_fill", [array, start, length, fill]) => {
                let range = slice(array, start, length, "Array.fill")?;
                (vec![fill.clone(); range.len()], Some((array, range)))
            }
            ("array_blit", [source, from, array, to, count]) => {
                let moved = all(source)[slice(source, from, count, "Array.blit")?].to_vec();
                (moved, Some((array, slice(array, to, count, "Array.blit")?)))
            }
            _ => return borrow::call(self, name, args, span),
        };
        self.spend(elements.len() as u64)?;
        let Some((array, range)) = target else {
            return Ok(self.state.store.add_block(array_tag(&elements), elements));
        };
        if let Some(all) = self.state.store.fields_mut(array) {
            all[range].clone_from_slice(&elements);
        }
        Ok(Datum::UNIT)
    }
}

fn array_tag(elements: &[Datum<'_>]) -> u32 {
    match elements.first() {
        Some(Datum::Float(_) | Datum::Time(_)) => FLOATS_TAG,
        _ => 0,
    }
}
