//! What generated code, and the walks over its frames, need to know of the processor.
//!
//! Generated code comes from Cranelift, with frame pointers and a pinned register.

#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(target_arch = "x86_64", path = "x86_64.rs")]
#[cfg_attr(
    not(any(target_arch = "aarch64", target_arch = "x86_64")),
    path = "other.rs"
)]
mod this;

pub(super) use this::CALL_REACH;
#[cfg(unix)]
pub(super) use this::flush_instructions;
pub use this::{
    C_CONVENTION, ENTRY_CONVENTION, EntryPoint, enter_nothing, instruction_set, jump_to_handler,
    prefetch, relocate,
};

/// Cranelift's settings that depend on the system. On Windows a stack grows by one page at a time,
/// so a larger frame must touch each of its pages in order.
pub const SETTINGS: &[(&str, &str)] = if cfg!(windows) {
    &[
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
    ]
} else {
    &[]
};

/// Whether Cranelift chooses between two floats without a branch. It always does between words.
pub const SELECTS_FLOATS: bool = cfg!(target_arch = "aarch64");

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

/// # Safety
/// `frame` is the frame pointer of a generated function that has not returned.
#[inline]
pub unsafe fn caller_of(frame: usize) -> CallingFrame {
    // SAFETY: every generated frame starts with these two words, on each processor so far.
    let [frame_pointer, return_address] = unsafe { *(frame as *const [usize; 2]) };
    CallingFrame {
        frame_pointer,
        return_address,
    }
}

/// The stack pointer during a call, from the frame's pointer and its size as Cranelift gives it.
/// The offsets of a stack map count from there.
#[inline]
pub fn stack_pointer(frame: usize, size: u32) -> usize {
    frame - size as usize
}
