//! A processor that rml generates no code for. There is never a frame to walk, or a handler.

use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::{self, CallConv};

use super::{CallingFrame, Landing};

pub const C_CONVENTION: CallConv = CallConv::SystemV;

pub const CALL_REACH: u64 = 32 << 20;

pub fn instruction_set() -> io::Result<isa::Builder> {
    Err(no_code())
}

pub fn relocate(_: Reloc, _: &mut [u8], _: usize, _: i64) -> io::Result<()> {
    Err(no_code())
}

pub fn flush_instructions(_: usize, _: usize) {}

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

pub fn prefetch(_: usize) {}

fn no_code() -> io::Error {
    let message = "rml cannot generate machine code for this processor";
    io::Error::new(io::ErrorKind::Unsupported, message)
}
