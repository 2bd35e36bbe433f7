//! What generated code, and the walks over its frames, need to know of the processor.
//!
//! Generated code comes from Cranelift, with frame pointers and a pinned register.

#[cfg(not(target_arch = "x86_64"))]
mod other;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(not(target_arch = "x86_64"))]
use other as this;
pub use this::{
    C_CONVENTION, caller_of, instruction_set, jump_to_handler, prefetch, relocate, stack_pointer,
};
pub(super) use this::{CALL_REACH, flush_instructions};
#[cfg(target_arch = "x86_64")]
use x86_64 as this;

/// The call that made a frame.
#[derive(Clone, Copy)]
pub struct CallingFrame {
    pub frame_pointer: usize,
    pub return_address: usize,
}

/// A handler of exceptions, in a frame that is still on the stack.
#[derive(Clone, Copy, Default)]
pub struct Landing {
    pub code: usize,
    pub stack_pointer: usize,
    pub frame_pointer: usize,
}
