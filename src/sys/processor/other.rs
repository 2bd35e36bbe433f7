//! A processor that rml generates no code for. There is never a handler to jump to.

use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::{self, CallConv};

use super::Landing;

pub const C_CONVENTION: CallConv = CallConv::SystemV;

pub const ENTRY_CONVENTION: CallConv = C_CONVENTION;

pub type EntryPoint<R, W> = unsafe extern "C" fn(*mut R, W, W) -> u64;

pub extern "C" fn enter_nothing<R, W>(_: *mut R, _: W, _: W) -> u64 {
    0
}

pub const CALL_REACH: u64 = 32 << 20;

pub fn instruction_set() -> io::Result<isa::Builder> {
    Err(no_code())
}

pub fn relocate(_: Reloc, _: &mut [u8], _: usize, _: i64) -> io::Result<()> {
    Err(no_code())
}

#[cfg(unix)]
pub fn flush_instructions(_: usize, _: usize) {}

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
