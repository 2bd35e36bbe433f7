//! Calls from the scheduler into generated code.
#![allow(unsafe_code)]

use super::{Runtime, Stop};
use crate::heap::Value;

/// Stack kept free under the limit, for natives and the collector.
pub const STACK_MARGIN: usize = 1 << 20;

/// Calls a closure or resumes a frame with one argument. Gives 0 if that was abandoned.
pub type Enter = unsafe extern "C" fn(*mut Runtime, Value, Value) -> u64;

/// The pieces of generated code that the runtime calls or hands out.
#[derive(Clone, Copy)]
pub struct Hooks {
    pub enter: Enter,
    /// A closure that takes a pair of a signal and a value, and emits.
    pub emit: Value,
    /// Frames that end a spawned branch and a top-level one.
    pub end_branch: Value,
    pub end_top_level: Value,
}

impl Hooks {
    pub const MISSING: Hooks = {
        extern "C" fn abandon(_: *mut Runtime, _: Value, _: Value) -> u64 {
            0
        }
        let none = Value::UNIT;
        Hooks {
            enter: abandon,
            emit: none,
            end_branch: none,
            end_top_level: none,
        }
    };
}

impl Runtime {
    /// Runs generated code. `Ok(None)` means that it raised, and the exception is in the store.
    /// Any value that is not a root is stale afterwards.
    #[inline]
    pub(super) fn call(&mut self, callee: Value, argument: Value) -> Result<Option<Value>, Stop> {
        // SAFETY: callers pass a closure or a frame made by this runtime's code, and the machine
        // has switched to the stack that `stack_limit` describes.
        let result = unsafe { (self.hooks.enter)(self, callee, argument) };
        if result != 0 {
            return Ok(Some(Value(result)));
        }
        self.why_abandoned().map_or(Ok(None), Err)
    }

    #[cold]
    fn why_abandoned(&mut self) -> Option<Stop> {
        self.stopping.take()
    }
}
