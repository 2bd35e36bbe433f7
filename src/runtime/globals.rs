//! The values that live as long as the program: its top-level definitions, and what it wants
//! called when it ends.

use std::io;

use crate::heap::Word;

/// Code has the addresses of globals built in, so their table can never move.
const MOST_GLOBALS: usize = 1 << 22;
/// What a global holds until its phrase has run.
const UNSET: Word = Word(0);

pub struct Globals {
    table: Vec<Word>,
    at_exit: Vec<Word>,
}

impl Globals {
    pub(super) fn new() -> io::Result<Globals> {
        let mut table = Vec::new();
        table.try_reserve_exact(MOST_GLOBALS)?;
        Ok(Globals {
            table,
            at_exit: Vec::new(),
        })
    }

    pub fn grow(&mut self, count: usize) -> io::Result<()> {
        if count > MOST_GLOBALS {
            return Err(io::Error::other(
                "the program has too many top-level definitions",
            ));
        }
        self.table.resize(count, UNSET);
        Ok(())
    }

    pub fn address(&mut self) -> usize {
        self.table.as_mut_ptr() as usize
    }

    /// `None` until its phrase has run.
    pub fn get(&self, index: usize) -> Option<Word> {
        self.table
            .get(index)
            .copied()
            .filter(|&value| value != UNSET)
    }

    /// Keeps a function to call when the run ends; the last one given is called first.
    pub fn at_exit(&mut self, function: Word) {
        self.at_exit.push(function);
    }

    pub(super) fn take_at_exit(&mut self) -> Option<Word> {
        self.at_exit.pop()
    }

    pub(super) fn values(&mut self) -> impl Iterator<Item = &mut Word> {
        self.table.iter_mut().chain(&mut self.at_exit)
    }
}
