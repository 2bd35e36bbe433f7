//! Anonymous mappings, their protection, and the tuning of `malloc`.

use std::ffi::c_void;
use std::io;

use rustix::mm::{
    Advice, MapFlags, MprotectFlags, ProtFlags, madvise, mmap_anonymous, mprotect, munmap,
};
use rustix::process::{Resource, getrlimit};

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

/// Makes pages executable and read-only.
///
/// # Safety
/// The pages lie in a range from `reserve`, and are never written again.
pub unsafe fn make_executable(start: usize, size: usize) -> io::Result<()> {
    // SAFETY: the caller gives up writing.
    Ok(unsafe { region::protect(start as *const u8, size, region::Protection::READ_EXECUTE) }?)
}

pub fn page_size() -> usize {
    region::page::size()
}

/// How many bytes of writable addresses the process may have.
pub fn address_limit() -> usize {
    let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    limits
        .into_iter()
        .flatten()
        .min()
        .and_then(|bytes| bytes.try_into().ok())
        .unwrap_or(usize::MAX)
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
