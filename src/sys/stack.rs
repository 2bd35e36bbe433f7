//! A stack deep enough for any program that the parser accepts.

use corosensei::stack::DefaultStack;

use crate::sys::memory::address_share;

const LARGE: usize = 1 << 30;

/// Runs `work` on this thread but on a large stack, of which only the part in use takes memory.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    // Under `ulimit -v`, the rest must be left for the heap.
    let size = address_share(LARGE, 8);
    match DefaultStack::new(size).or_else(|_| DefaultStack::new(size / 8)) {
        Ok(stack) => corosensei::on_stack(stack, work),
        Err(_) => work(),
    }
}
