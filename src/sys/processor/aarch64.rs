//! 64-bit ARM. Cranelift pins `x21`, and passes an exception to its handler in `x0`.
//!
//! `x86_64.rs` says what each item is for.

use std::arch::asm;
use std::io;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::isa::{self, CallConv};
use cranelift_codegen::settings::Configurable;

use super::Landing;

pub const C_CONVENTION: CallConv = if cfg!(target_vendor = "apple") {
    CallConv::AppleAarch64
} else {
    CallConv::SystemV
};

pub const ENTRY_CONVENTION: CallConv = C_CONVENTION;

pub type EntryPoint<R, W> = unsafe extern "C" fn(*mut R, W, W) -> u64;

pub extern "C" fn enter_nothing<R, W>(_: *mut R, _: W, _: W) -> u64 {
    0
}

/// A call has 26 bits for a number of instructions, forwards or backwards.
pub const CALL_REACH: u64 = 128 << 20;

pub fn instruction_set() -> io::Result<isa::Builder> {
    let mut builder = cranelift_native::builder().map_err(io::Error::other)?;
    // A walk over the frames looks return addresses up as they are.
    builder
        .set("sign_return_address", "false")
        .map_err(io::Error::other)?;
    Ok(builder)
}

pub fn relocate(kind: Reloc, code: &mut [u8], address: usize, target: i64) -> io::Result<()> {
    // Each is a part of the value, and the first bit and the width of its field.
    let distance = target - address as i64;
    let pages = (target >> 12) - (address as i64 >> 12);
    let fields: &[(i64, u32, u32)] = match kind {
        Reloc::Arm64Call => &[(distance >> 2, 0, 26)],
        Reloc::Aarch64AdrPrelPgHi21 => &[(pages, 29, 2), (pages >> 2, 5, 19)],
        Reloc::Aarch64AddAbsLo12Nc => &[(target, 10, 12)],
        _ => {
            return Err(io::Error::other(format!(
                "cannot link a relocation of kind {kind}"
            )));
        }
    };
    if distance.unsigned_abs() >= CALL_REACH {
        return Err(io::Error::other("the program's machine code is too large"));
    }
    let mut instruction = u32::from_le_bytes([code[0], code[1], code[2], code[3]]);
    for &(value, first, width) in fields {
        let mask = ((1 << width) - 1) << first;
        instruction = instruction & !mask | (value as u32) << first & mask;
    }
    code[..4].copy_from_slice(&instruction.to_le_bytes());
    Ok(())
}

#[cfg(target_os = "macos")]
pub fn flush_instructions(start: usize, size: usize) {
    unsafe extern "C" {
        fn sys_icache_invalidate(start: usize, size: usize);
    }
    // SAFETY: it changes no memory.
    unsafe { sys_icache_invalidate(start, size) };
}

#[cfg(all(unix, not(target_os = "macos")))]
pub fn flush_instructions(start: usize, size: usize) {
    unsafe extern "C" {
        fn __clear_cache(start: usize, end: usize);
    }
    // SAFETY: it changes no memory.
    unsafe { __clear_cache(start, start + size) };
}

/// # Safety
/// The handler belongs to a call in progress on this stack, and the frames above it own nothing.
#[inline]
pub unsafe fn jump_to_handler(landing: Landing, exception: u64, pinned: *mut ()) -> ! {
    // SAFETY: Cranelift compiled the handler to be entered with its frame's two pointers, the
    // pinned register and the exception, and every other register lost.
    unsafe {
        asm!(
            "mov sp, x3", "mov x29, x4", "br x2",
            in("x2") landing.code, in("x3") landing.stack_pointer, in("x4") landing.frame_pointer,
            in("x0") exception, in("x21") pinned,
            options(noreturn),
        )
    }
}

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults.
    unsafe {
        asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    };
}
