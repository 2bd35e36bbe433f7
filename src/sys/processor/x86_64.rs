//! x86-64. Cranelift pins `r15`, and passes an exception to its handler in `rax`.

use cranelift_codegen::isa::CallConv;

use super::{CallingFrame, Landing};

/// The convention of an `extern "C" fn`.
pub const C_CONVENTION: CallConv = CallConv::SystemV;

/// # Safety
/// `frame` is the frame pointer of a generated function that has not returned.
#[inline]
pub unsafe fn caller_of(frame: usize) -> CallingFrame {
    // SAFETY: every generated frame starts with these two words.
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
