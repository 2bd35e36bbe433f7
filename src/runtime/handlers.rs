//! The functions that a program has set for the system's signals.
//!
//! A signal only leaves a mark. Its handler runs where any function could be called: between two
//! instants, during a wait, and in the loops of a program that sets handlers.

use super::{Runtime, Stop};
use crate::heap::{Root, Word};
use crate::sys::signals::{self, Disposition};

#[derive(Default)]
pub struct Handlers(Vec<(i64, Root)>);

impl Runtime {
    /// Without a handler or `ignores`, the signal gets its usual meaning back. A program that does
    /// not own its process changes nothing.
    pub fn set_handler(&mut self, number: i64, handler: Option<Word>, ignores: bool) {
        if !self.options.owns_process {
            return;
        }
        let disposition = match handler {
            Some(_) => Disposition::Note,
            None if ignores => Disposition::Ignore,
            None => Disposition::Usual,
        };
        let number = signals::set(number, disposition);
        for (_, old) in self
            .handlers
            .0
            .extract_if(.., |(other, _)| *other == number)
        {
            self.heap.unroot(old);
        }
        self.handlers
            .0
            .extend(handler.map(|handler| (number, self.heap.root(handler))));
    }

    #[inline]
    pub fn has_signal(&self) -> bool {
        signals::has_arrived() && self.options.owns_process
    }

    /// The handler of a signal that has arrived, and the signal's number.
    #[inline]
    pub fn next_handler(&mut self) -> Option<[Word; 2]> {
        while self.has_signal() {
            let number = signals::take_arrived()?;
            if let Some((_, handler)) = self.handlers.0.iter().find(|(other, _)| *other == number) {
                return Some([self.heap.rooted(handler), Word::int(number)]);
            }
        }
        None
    }

    /// Runs the handlers when no branch is running. What they emit is for the open instant.
    #[cold]
    pub(super) fn run_handlers(&mut self) -> Result<(), Stop> {
        while let Some([handler, number]) = self.next_handler() {
            self.call(handler, number)?
                .ok_or_else(|| self.exceptions.uncaught())?;
        }
        Ok(())
    }

    pub(super) fn has_handlers(&self) -> bool {
        !self.handlers.0.is_empty()
    }
}
