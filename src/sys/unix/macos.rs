//! Where macOS differs from Linux. `linux.rs` says what each item is for.

use std::ffi::{c_int, c_void};
use std::fs::{File, OpenOptions};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::Path;
use std::process::Command;
use std::ptr::null_mut;
use std::time::Duration;

use libc::{POLLIN, POLLNVAL, POLLOUT, POLLPRI};
use rustix::fs::{FileType, fstat};
use rustix::process::Pid;

use super::descriptors::{borrow, is_terminal};
use crate::sys::{Descriptor, processor, refusal};

/// There is no such signal, and 0 is none.
pub const SIGPOLL: c_int = 0;
pub const CAN_SEND_AT_ONCE: bool = false;
pub const ACCEPT_COPIES_FLAGS: bool = true;

/// Advice would leave the pages counted as the process's, so they are replaced by new ones.
pub unsafe fn discard(start: usize, size: usize) {
    let (access, flags) = (
        libc::PROT_READ | libc::PROT_WRITE,
        libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED,
    );
    let whole_pages = size - size % super::memory::page_size();
    // SAFETY: the caller gives the content up, and the range stays mapped as it was.
    unsafe { libc::mmap(start as *mut c_void, whole_pages, access, flags, -1, 0) };
}

pub fn prefer_huge_pages(_: usize, _: usize) {}

pub fn favour_speed_in_malloc() {}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn reserve_code(size: usize) -> io::Result<usize> {
    let access = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_JIT;
    // SAFETY: a new anonymous mapping overlaps nothing.
    match unsafe { libc::mmap(null_mut(), size, access, flags, -1, 0) } {
        libc::MAP_FAILED => Err(io::Error::last_os_error()),
        start => Ok(start as usize),
    }
}

/// On Apple's processors, each thread can either write pages of `MAP_JIT` or run them.
pub unsafe fn write_code(start: usize, code: &[u8]) -> io::Result<()> {
    let protect = |is_protected: bool| {
        // SAFETY: between the two calls below, this thread runs no generated code.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            libc::pthread_jit_write_protect_np(is_protected.into())
        };
        let _ = is_protected;
    };
    protect(false);
    // SAFETY: the caller vouches for the pages.
    unsafe { std::ptr::copy_nonoverlapping(code.as_ptr(), start as *mut u8, code.len()) };
    protect(true);
    processor::flush_instructions(start, code.len());
    Ok(())
}

/// `poll` counts in milliseconds here and refuses devices, so `select` serves where it can.
pub fn poll(entries: &mut [libc::pollfd], longest: Duration) {
    const ASKED: [i16; 3] = [POLLIN, POLLOUT, POLLPRI];
    let count = entries.iter().map(|entry| entry.fd + 1).max().unwrap_or(0);
    let longest = longest.min(Duration::from_secs(1 << 20));
    // SAFETY: the pointers are to live values, zeros are an empty set, and only descriptors that fit
    // in a set are put in one.
    unsafe {
        if count as usize > libc::FD_SETSIZE {
            let milliseconds = longest.as_nanos().div_ceil(1_000_000) as c_int;
            libc::poll(entries.as_mut_ptr(), entries.len() as _, milliseconds);
            return;
        }
        let mut sets: [libc::fd_set; 3] = std::mem::zeroed();
        for (set, asked) in sets.iter_mut().zip(ASKED) {
            for entry in entries.iter().filter(|entry| entry.events & asked != 0) {
                libc::FD_SET(entry.fd, set);
            }
        }
        let mut limit = libc::timeval {
            tv_sec: longest.as_secs() as _,
            tv_usec: longest.subsec_micros() as _,
        };
        let [read, write, urgent] = &mut sets;
        let has_failed = libc::select(count, read, write, urgent, &mut limit) < 0;
        for entry in entries {
            let seen = sets
                .iter()
                .zip(ASKED)
                .filter(|(set, _)| libc::FD_ISSET(entry.fd, *set));
            entry.revents = match has_failed {
                false => seen.fold(0, |all, (_, asked)| all | asked) & entry.events,
                true if libc::fcntl(entry.fd, libc::F_GETFD) < 0 => POLLNVAL,
                true => 0,
            };
        }
    }
}

/// kqueue takes a file, and then never reports its end.
pub fn is_pollable(file: Descriptor) -> bool {
    let status = borrow(&file).ok().and_then(|file| fstat(file).ok());
    let kind = status.map(|status| FileType::from_raw_mode(status.st_mode));
    matches!(kind, Some(FileType::Socket | FileType::Fifo)) || is_terminal(file)
}

pub fn watch_process(_: Pid) -> Option<OwnedFd> {
    None
}

/// The system has no such tie. If rml is killed, the child runs to its own end.
pub fn tie_to_this_thread(_: &mut Command) {}

pub fn open_unnamed(_: &OpenOptions, _: &Path) -> Option<File> {
    None
}

pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(refusal("give a name to an open file"))
}

pub fn make_room(file: &File, length: u64) -> bool {
    let more = length.saturating_sub(file.metadata().map_or(0, |file| file.len()));
    let mut request = libc::fstore_t {
        fst_flags: libc::F_ALLOCATEALL,
        fst_posmode: libc::F_PEOFPOSMODE,
        fst_offset: 0,
        fst_length: more as _,
        fst_bytesalloc: 0,
    };
    // SAFETY: this command takes a pointer to that structure.
    let has_failed =
        more > 0 && unsafe { libc::fcntl(file.as_raw_fd(), libc::F_PREALLOCATE, &mut request) } < 0;
    !has_failed || io::Error::last_os_error().raw_os_error() != Some(libc::ENOSPC)
}
