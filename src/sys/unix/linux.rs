//! Where Linux differs from macOS.

use std::ffi::{c_int, c_void};
use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use rustix::fs::{AtFlags, CWD, FallocateFlags, fallocate, linkat};
use rustix::mm::{Advice, MprotectFlags, madvise, mprotect};
use rustix::process::{
    Pid, PidfdFlags, Signal, getpid, getppid, pidfd_open, set_parent_process_death_signal,
};

pub use super::cgroups::memory_limit;
use super::memory::{page_size, reserve};
use crate::sys::{Descriptor, processor};

pub const SIGPOLL: c_int = libc::SIGPOLL;
/// Whether `MSG_DONTWAIT` keeps a blocking socket from waiting for room.
pub const CAN_SEND_AT_ONCE: bool = true;
/// Whether an accepted socket is non-blocking if its listener is.
pub const ACCEPT_COPIES_FLAGS: bool = false;

/// Gives back the memory behind a range, which stays usable.
///
/// # Safety
/// The range lies in one from `reserve`, and its content is no longer needed.
pub unsafe fn discard(start: usize, size: usize) {
    // SAFETY: the caller gives the content up. A refusal only costs memory.
    let _ = unsafe { madvise(start as *mut c_void, size, Advice::LinuxDontNeed) };
}

pub fn prefer_huge_pages(start: usize, size: usize) {
    // SAFETY: this advice changes no content. A refusal only costs time.
    let _ = unsafe { madvise(start as *mut c_void, size, Advice::LinuxHugepage) };
}

/// The start of `size` bytes of addresses for `write_code`.
pub fn reserve_code(size: usize) -> io::Result<usize> {
    reserve(size, size, crate::sys::memory::HUGE_PAGE)
}

/// Copies machine code to the start of a page, from where it can then run.
///
/// # Safety
/// The pages lie in a range from `reserve_code`, and are written only this once.
pub unsafe fn write_code(start: usize, code: &[u8]) -> io::Result<()> {
    // SAFETY: the pages are writable so far, and the caller gives up writing.
    unsafe {
        std::ptr::copy_nonoverlapping(code.as_ptr(), start as *mut u8, code.len());
        processor::flush_instructions(start, code.len());
        Ok(mprotect(
            start as *mut c_void,
            code.len(),
            MprotectFlags::READ | MprotectFlags::EXEC,
        )?)
    }
}

/// Has `malloc` grow by large steps and on huge pages past its first megabytes. For a process that
/// builds many small objects and then exits, page faults are otherwise a quarter of the time.
pub fn favour_speed_in_malloc() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these calls change how memory is obtained, and not what any of it holds.
    unsafe {
        use crate::sys::memory::{HUGE_PAGE, address_share};

        // The system refuses a step that is large beside its memory.
        let memory = libc::sysconf(libc::_SC_PHYS_PAGES).max(0) as u64 * page_size() as u64;
        let start = libc::sbrk(0) as usize;
        let step = address_share((memory / 8).min(1 << 30), 16);
        libc::mallopt(libc::M_TOP_PAD, step as libc::c_int);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        drop(std::hint::black_box(Vec::<u8>::with_capacity(HUGE_PAGE)));
        let from = (start + HUGE_PAGE).next_multiple_of(HUGE_PAGE);
        prefer_huge_pages(from, (libc::sbrk(0) as usize).saturating_sub(from));
    }
}

/// Waits for at most that long, and leaves in each entry what is so of it.
pub fn poll(entries: &mut [libc::pollfd], longest: Duration) {
    let limit = libc::timespec {
        tv_sec: longest.as_secs().min(1 << 30) as _,
        tv_nsec: longest.subsec_nanos().into(),
    };
    // SAFETY: the pointers are to that many entries and to a time. An interrupted call sees nothing.
    unsafe {
        libc::ppoll(
            entries.as_mut_ptr(),
            entries.len() as _,
            &limit,
            std::ptr::null(),
        )
    };
}

/// Whether the poller may be offered the descriptor. This one refuses by itself what it cannot watch.
pub fn is_pollable(_: Descriptor) -> bool {
    true
}

/// A descriptor that is readable once the child has ended.
pub fn watch_process(child: Pid) -> Option<OwnedFd> {
    pidfd_open(child, PidfdFlags::empty()).ok()
}

/// Has the child killed when the thread that starts it ends, however that happens.
pub fn tie_to_this_thread(command: &mut Command) {
    let parent = getpid();
    let tie = move || {
        set_parent_process_death_signal(Some(Signal::KILL))?;
        // The parent may have ended just before.
        if getppid() == Some(parent) {
            Ok(())
        } else {
            Err(io::ErrorKind::Interrupted.into())
        }
    };
    // SAFETY: it makes two system calls, and takes no lock and no memory.
    unsafe { command.pre_exec(tie) };
}

/// A new file in the folder, which has no name until `link` gives it one.
pub fn open_unnamed(options: &OpenOptions, folder: &Path) -> Option<File> {
    options
        .clone()
        .custom_flags(libc::O_TMPFILE)
        .open(folder)
        .ok()
}

pub fn link(file: &File, name: &Path) -> io::Result<()> {
    let source = format!("/proc/self/fd/{}", file.as_raw_fd());
    Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

/// Sets aside room on the disk without changing the file, and says whether there was any.
pub fn make_room(file: &File, length: u64) -> bool {
    fallocate(file, FallocateFlags::KEEP_SIZE, 0, length.max(1)) != Err(rustix::io::Errno::NOSPC)
}
