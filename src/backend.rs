//! The one interface through which flow graphs become code that a runtime can call.
//!
//! A back end sees no syntax, no types and no core, and runs no pass of the optimiser: it is given
//! finished graphs. So all back ends agree on what a program means, and differ only in its speed.

use std::io;

use crate::flow::Batch;
use crate::flow::graph::{Atom, Tables};
use crate::heap::Word;
use crate::natives::Native;
use crate::runtime::Runtime;

/// Compiles the batches of one program, each of which may refer to those before it.
pub trait Backend {
    /// Compiles the batch and installs it in the runtime, with the runtime's hooks and the places
    /// of its calls. Gives the process that runs the batch's phrases.
    fn load(&mut self, runtime: &mut Runtime, tables: &Tables, batch: &Batch) -> io::Result<Word>;

    /// The value of a constant that a loaded batch exports.
    fn constant(&mut self, tables: &Tables, atom: Atom) -> Option<Word>;

    fn size(&self) -> CodeSize;

    /// The code so far as text, if [`BackendSettings::keeps_listing`].
    fn listing(&self) -> &str;
}

#[derive(Clone, Copy)]
pub struct BackendSettings {
    /// Whether to spend time on making the code fast.
    pub optimises: bool,
    pub keeps_listing: bool,
    /// Finds what a graph's calls of natives name.
    pub natives: fn(&str) -> Option<&'static Native>,
}

#[derive(Clone, Copy, Debug)]
pub struct CodeSize {
    pub functions: usize,
    pub bytes: usize,
}
