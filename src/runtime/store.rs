//! Everything in the runtime that holds values, apart from the heap: the collector's roots.

use std::collections::VecDeque;
use std::io;

use super::code_map::CodeMap;
use super::node::Nodes;
use crate::heap::{Generation, Marks, Roots, Tracer, Word};

/// Code has the addresses of globals built in, so their table can never move.
const MOST_GLOBALS: usize = 1 << 22;
/// What a global holds until its phrase has run.
const UNSET: Word = Word(0);

pub(crate) struct RootStore {
    pub(super) nodes: Nodes,
    globals: Vec<Word>,
    /// The exception that a native, or generated code, has just raised.
    pub raised: Word,
    /// The exceptions being carried to a handler while clean-ups run.
    pub(super) carried: Vec<Word>,
    /// Functions to call, with their arguments, for an abortion in progress.
    pub(super) cleanups: VecDeque<[Word; 2]>,
    /// Signals and values emitted at the end of the last instant, which belong to this one.
    pub(super) deferred: VecDeque<[Word; 2]>,
    pub(super) at_exit: Vec<Word>,
}

impl RootStore {
    pub(super) fn new() -> io::Result<RootStore> {
        Ok(RootStore {
            nodes: Nodes::new()?,
            globals: Vec::with_capacity(MOST_GLOBALS),
            raised: Word::UNIT,
            carried: Vec::new(),
            cleanups: VecDeque::new(),
            deferred: VecDeque::new(),
            at_exit: Vec::new(),
        })
    }

    pub fn grow_globals(&mut self, count: usize) -> io::Result<()> {
        if count > MOST_GLOBALS {
            return Err(io::Error::other(
                "the program has too many top-level definitions",
            ));
        }
        self.globals.resize(count, UNSET);
        Ok(())
    }

    pub fn globals_address(&mut self) -> usize {
        self.globals.as_mut_ptr() as usize
    }

    pub fn global(&self, index: usize) -> Option<Word> {
        self.globals
            .get(index)
            .copied()
            .filter(|&value| value != UNSET)
    }

    /// Marks the last roots of a major collection, and gives up the waiters of dead signals.
    pub fn mark_or_strand(&mut self, marks: &mut Marks, now: Word, code: &CodeMap) {
        self.trace_values(&mut |root| marks.mark(*root));
        self.nodes.mark(marks, now, code);
    }

    fn trace_values(&mut self, tracer: &mut Tracer<'_>) {
        self.globals.iter_mut().for_each(&mut *tracer);
        tracer(&mut self.raised);
        let pairs = self.cleanups.iter_mut().chain(&mut self.deferred).flatten();
        pairs
            .chain(&mut self.carried)
            .chain(&mut self.at_exit)
            .for_each(tracer);
    }
}

impl Roots for RootStore {
    fn trace(&mut self, generation: Generation, tracer: &mut Tracer<'_>) {
        self.trace_values(tracer);
        self.nodes.trace(generation, tracer);
    }
}
