//! Calls from the scheduler into generated code.
#![allow(unsafe_code)]

use super::scheduler::Turn;
use super::{Runtime, Stop};
use crate::heap::{FLOAT_BIAS, Word};
use crate::sys::processor::{EntryPoint, enter_nothing};

/// What the runtime and generated code leave for each other.
pub struct Edge {
    /// The frame through which generated code last called out in a way that may collect.
    pub frame_pointer: usize,
    /// The float that generated code has just had boxed.
    pub boxed: Word,
    /// What the frame that [`Runtime::next_frame`] gave is to be resumed with.
    pub resumed_with: Word,
    /// The turn for which it gave none, since that is more than a resumption.
    pub(super) unusual_turn: Option<Turn>,
    /// Always `FLOAT_BIAS`, which is cheaper to load than to spell in an instruction.
    pub float_bias: u64,
    pub hooks: Hooks,
}

/// Calls a closure or resumes a frame with one argument. Gives 0 if that was abandoned. Given `()`
/// for the first, it resumes each frame that [`Runtime::next_frame`] gives.
pub type Enter = EntryPoint<Runtime, Word>;

/// The pieces of generated code that the runtime calls or hands out.
#[derive(Clone, Copy)]
pub struct Hooks {
    pub enter: Enter,
    /// A closure that takes a pair of a signal and a value, and emits.
    pub emit: Word,
    /// Frames that end a spawned branch and a top-level one.
    pub end_branch: Word,
    pub end_top_level: Word,
}

impl Edge {
    /// Before any code is loaded.
    pub(super) const UNLINKED: Edge = {
        let none = Word::UNIT;
        Edge {
            frame_pointer: 0,
            boxed: none,
            resumed_with: none,
            unusual_turn: None,
            float_bias: FLOAT_BIAS,
            hooks: Hooks {
                enter: enter_nothing,
                emit: none,
                end_branch: none,
                end_top_level: none,
            },
        }
    };
}

impl Runtime {
    /// Runs generated code. `Ok(None)` means that it raised; see `Exceptions::raised`.
    /// Any value that is not a root is stale afterwards.
    #[inline]
    pub(super) fn call(&mut self, callee: Word, argument: Word) -> Result<Option<Word>, Stop> {
        // SAFETY: callers pass a closure or a frame made by this runtime's code, and the engine
        // has switched to the stack that `stack_limit` describes.
        let result = unsafe { (self.edge.hooks.enter)(self, callee, argument) };
        if result != 0 {
            return Ok(Some(Word(result)));
        }
        self.why_abandoned().map_or(Ok(None), Err)
    }

    #[cold]
    fn why_abandoned(&mut self) -> Option<Stop> {
        self.exceptions.stopping.take()
    }
}
