//! No addresses can be reserved, so there is never a range to look after.

use std::io;

use crate::sys::refusal;

pub const COMMITS_APART: bool = false;

pub fn commit(_: usize, _: usize) -> bool {
    false
}

pub fn reserve(_: usize, _: usize, _: usize) -> io::Result<usize> {
    Err(refusal("reserve memory for a program"))
}

pub unsafe fn free(_: usize, _: usize) {}

pub unsafe fn discard(_: usize, _: usize) {}

pub fn prefer_huge_pages(_: usize, _: usize) {}

pub fn reserve_code(_: usize) -> io::Result<usize> {
    Err(refusal("make memory executable"))
}

pub unsafe fn write_code(_: usize, _: &[u8]) -> io::Result<()> {
    Err(refusal("make memory executable"))
}

pub fn memory_limit() -> Option<u64> {
    None
}

pub fn page_size() -> usize {
    1 << 16
}

pub fn address_limit() -> usize {
    usize::MAX
}

pub fn favour_speed_in_malloc() {}
