//! Stacks other than the thread's own, and functions that can be suspended on one.
//!
//! Only the part of a stack that is in use takes memory. Stacks grow towards lower addresses.

use super::memory::address_share;
pub use super::system::stack::{Coroutine, Stack, Yielder};

/// Deep enough for any program that the parser accepts.
const LARGE: u64 = 1 << 30;

/// Runs `work` on this thread but on a large stack, or on the thread's own if none can be had.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // Under `ulimit -v`, the rest must be left for the heap.
    let size = address_share(LARGE, 8);
    match Stack::new(size).or_else(|_| Stack::new(size / 8)) {
        Ok(mut stack) => stack.run(work),
        Err(_) => work(),
    }
}
