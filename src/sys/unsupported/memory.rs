//! No addresses can be reserved, so there is never a range to look after.

use std::io;

use crate::sys::refusal;

pub fn reserve(_: usize, _: usize, _: usize) -> io::Result<usize> {
    Err(refusal("reserve memory for a program"))
}

pub unsafe fn free(_: usize, _: usize) {}

pub unsafe fn discard(_: usize, _: usize) {}

pub fn prefer_huge_pages(_: usize, _: usize) {}

pub unsafe fn make_executable(_: usize, _: usize) -> io::Result<()> {
    Err(refusal("make memory executable"))
}

pub fn page_size() -> usize {
    1 << 16
}

pub fn address_limit() -> usize {
    usize::MAX
}

pub fn favour_speed_in_malloc() {}
