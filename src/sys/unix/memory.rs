//! Anonymous mappings.

use std::ffi::c_void;
use std::io;

use rustix::mm::{MapFlags, MprotectFlags, ProtFlags, mmap_anonymous, mprotect, munmap};
use rustix::process::{Resource, getrlimit};

pub use super::flavour::{
    discard, favour_speed_in_malloc, memory_limit, prefer_huge_pages, reserve_code, write_code,
};

/// Whether memory must be asked for with `commit` before it is touched.
pub const COMMITS_APART: bool = false;

pub fn commit(_start: usize, _size: usize) -> bool {
    true
}

/// The start of `size` bytes of addresses. The first `usable` are zeroed and writable, and take no
/// memory until they are touched.
pub fn reserve(size: usize, usable: usize, alignment: usize) -> io::Result<usize> {
    let mapped = size.saturating_add(alignment);
    // Only what is writable counts against `ulimit -d`.
    let access = ProtFlags::empty();
    let flags = MapFlags::PRIVATE | MapFlags::NORESERVE;
    // SAFETY: a new anonymous mapping overlaps nothing.
    let mapping = unsafe { mmap_anonymous(std::ptr::null_mut(), mapped, access, flags) }? as usize;
    let start = mapping.next_multiple_of(alignment);
    // The slack may be as large as the range, and would count against `ulimit -v`.
    for (from, to) in [(mapping, start), (start + size, mapping + mapped)] {
        // SAFETY: the slack on either side is ours, and nothing points into it.
        unsafe { free(from, to - from) };
    }
    // SAFETY: the range is ours, and nothing points into it yet.
    unsafe {
        mprotect(
            start as *mut c_void,
            usable,
            MprotectFlags::READ | MprotectFlags::WRITE,
        )
        .inspect_err(|_| free(start, size))?;
    }
    Ok(start)
}

/// # Safety
/// The range came from `reserve`, and is not used again.
pub unsafe fn free(start: usize, size: usize) {
    // SAFETY: the caller gives the range up. A refusal only costs addresses.
    let _ = unsafe { munmap(start as *mut c_void, size) };
}

pub fn page_size() -> usize {
    rustix::param::page_size()
}

/// How many bytes of writable addresses the process may have.
pub fn address_limit() -> usize {
    let [all, data] = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    // The first also counts the executable, its libraries and the stacks of threads.
    [all.map(|bytes| bytes - (bytes / 8).min(128 << 20)), data]
        .into_iter()
        .flatten()
        .min()
        .and_then(|bytes| bytes.try_into().ok())
        .unwrap_or(usize::MAX)
}
