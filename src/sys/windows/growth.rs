//! How far a stack has grown.
//!
//! Windows keeps that in the thread's own block, and a coroutine takes its copy along when it is
//! suspended. Where coroutines share a stack, each must hear of what the others have used, or an
//! exception would find its frames outside the stack.

use std::arch::asm;
use std::cell::Cell;

/// The lowest address that has memory, once that is known.
#[derive(Default)]
pub struct Growth(Cell<Option<usize>>);

impl Growth {
    /// Brings this and the thread's block to agree. It is called on the stack in question.
    pub fn share(&self) {
        let own: usize;
        // SAFETY: the word is the `StackLimit` of this thread's `NT_TIB`, and it is set to a value
        // that the system has given it for the same stack.
        unsafe {
            asm!("mov {}, gs:[0x10]", out(reg) own, options(nostack, readonly, preserves_flags));
            let lowest = self.0.get().map_or(own, |known| known.min(own));
            asm!("mov gs:[0x10], {}", in(reg) lowest, options(nostack, preserves_flags));
            self.0.set(Some(lowest));
        }
    }
}
