//! Reserved addresses, which get memory only when it is asked for.

use std::ffi::c_void;
use std::io;
use std::ptr::null;

use windows_sys::Win32::System::Diagnostics::Debug::FlushInstructionCache;
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, MEM_RESET, PAGE_EXECUTE_READ, PAGE_READWRITE,
    VirtualAlloc, VirtualFree, VirtualProtect, VirtualUnlock,
};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

use super::errors::succeeded;
pub use crate::sys::unsupported::memory::{
    address_limit, favour_speed_in_malloc, memory_limit, prefer_huge_pages,
};

pub const COMMITS_APART: bool = true;

/// A part of a range cannot be given back, so a larger one is taken only to find a place. Another
/// thread may get there first.
pub fn reserve(size: usize, _: usize, alignment: usize) -> io::Result<usize> {
    for _ in 0..100 {
        let wide = reserve_at(null(), size.saturating_add(alignment))?;
        // SAFETY: the range was just reserved.
        unsafe { free(wide, 0) };
        if let Ok(start) = reserve_at(wide.next_multiple_of(alignment) as *const c_void, size) {
            return Ok(start);
        }
    }
    Err(io::ErrorKind::OutOfMemory.into())
}

fn reserve_at(place: *const c_void, size: usize) -> io::Result<usize> {
    // SAFETY: the system refuses a range that overlaps another.
    match unsafe { VirtualAlloc(place, size, MEM_RESERVE, PAGE_READWRITE) } as usize {
        0 => Err(io::Error::last_os_error()),
        start => Ok(start),
    }
}

pub fn commit(start: usize, size: usize) -> bool {
    // SAFETY: it changes no content.
    !unsafe { VirtualAlloc(start as *const c_void, size, MEM_COMMIT, PAGE_READWRITE) }.is_null()
}

pub unsafe fn free(start: usize, _: usize) {
    // SAFETY: the caller gives the range up.
    unsafe { VirtualFree(start as *mut c_void, 0, MEM_RELEASE) };
}

pub unsafe fn discard(start: usize, size: usize) {
    // SAFETY: the caller gives the content up. Unlocking pages that are not locked takes them out
    // of the working set.
    unsafe {
        VirtualAlloc(start as *const c_void, size, MEM_RESET, PAGE_READWRITE);
        VirtualUnlock(start as *const c_void, size);
    }
}

pub fn reserve_code(size: usize) -> io::Result<usize> {
    reserve_at(null(), size)
}

pub unsafe fn write_code(start: usize, code: &[u8]) -> io::Result<()> {
    succeeded(commit(start, code.len()).into())?;
    let place = start as *mut c_void;
    // SAFETY: the pages are writable so far, and the caller gives up writing.
    unsafe {
        std::ptr::copy_nonoverlapping(code.as_ptr(), place.cast(), code.len());
        succeeded(VirtualProtect(place, code.len(), PAGE_EXECUTE_READ, &mut 0))?;
        succeeded(FlushInstructionCache(
            GetCurrentProcess(),
            place,
            code.len(),
        ))
    }
}

pub fn page_size() -> usize {
    4096
}
