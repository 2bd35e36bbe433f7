//! x86-64. Cranelift pins `r15`, and passes an exception to its handler in `rax`.

use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::{self, CallConv};

use super::Landing;

/// The convention of an `extern "C" fn`.
pub const C_CONVENTION: CallConv = if cfg!(windows) {
    CallConv::WindowsFastcall
} else {
    CallConv::SystemV
};

/// The convention of the function through which Rust enters generated code. It catches exceptions,
/// for which that of Windows has no registers.
pub const ENTRY_CONVENTION: CallConv = CallConv::SystemV;

/// That function's type.
pub type EntryPoint<R, W> = unsafe extern "sysv64" fn(*mut R, W, W) -> u64;

/// A function of that type, for use before there is any code.
pub extern "sysv64" fn enter_nothing<R, W>(_: *mut R, _: W, _: W) -> u64 {
    0
}

/// Within this many bytes, a call's 32-bit displacement reaches any function.
pub const CALL_REACH: u64 = 1 << 30;

/// Cranelift's settings for this processor, with the extensions that it has.
pub fn instruction_set() -> io::Result<isa::Builder> {
    cranelift_native::builder().map_err(io::Error::other)
}

/// Makes the instruction refer to `target`. `code` starts at the relocation, and will lie at `address`.
pub fn relocate(kind: Reloc, code: &mut [u8], address: usize, target: i64) -> io::Result<()> {
    if !matches!(kind, Reloc::X86CallPCRel4 | Reloc::X86PCRel4) {
        return Err(io::Error::other(format!(
            "cannot link a relocation of kind {kind}"
        )));
    }
    let displacement = i32::try_from(target - address as i64).map_err(io::Error::other)?;
    code[..4].copy_from_slice(&displacement.to_le_bytes());
    Ok(())
}

/// Lets the processor see code that was just written. This one keeps its caches coherent by itself.
#[cfg(unix)]
pub fn flush_instructions(_start: usize, _size: usize) {}

/// Continues at a handler, which receives `exception` and finds `pinned` in the pinned register.
///
/// # Safety
/// The handler belongs to a call in progress on this stack, and the frames above it own nothing.
#[inline]
pub unsafe fn jump_to_handler(landing: Landing, exception: u64, pinned: *mut ()) -> ! {
    // SAFETY: Cranelift compiled the handler to be entered with its frame's two pointers, the
    // pinned register and the exception, and every other register lost.
    unsafe {
        std::arch::asm!(
            "mov rsp, rsi", "mov rbp, rdx", "jmp rcx",
            in("rcx") landing.code, in("rsi") landing.stack_pointer, in("rdx") landing.frame_pointer,
            in("rax") exception, in("r15") pinned,
            options(noreturn),
        )
    }
}

/// Starts loading the cache line at any address, valid or not.
#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults, and every x86-64 processor has it.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address as *const i8) };
}
