//! A processor that rml generates no code for. There is never a frame to walk, or a handler.

use cranelift_codegen::isa::CallConv;

use super::{CallingFrame, Landing};

pub const C_CONVENTION: CallConv = CallConv::SystemV;

/// # Safety
/// It takes a generated frame, so it cannot be called.
pub unsafe fn caller_of(_: usize) -> CallingFrame {
    // SAFETY: no generated code has run.
    unsafe { std::hint::unreachable_unchecked() }
}

pub fn stack_pointer(frame: usize, _: u32) -> usize {
    frame
}

/// # Safety
/// It takes a generated handler, so it cannot be called.
pub unsafe fn jump_to_handler(_: Landing, _: u64, _: *mut ()) -> ! {
    // SAFETY: no generated code has run.
    unsafe { std::hint::unreachable_unchecked() }
}
