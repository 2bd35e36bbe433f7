//! Reserved address ranges. Pages cost nothing until they are touched.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::system::memory as pages;
pub use super::system::memory::{favour_speed_in_malloc, memory_limit};

pub(super) const HUGE_PAGE: usize = 2 << 20;
const LARGEST_SMALL_PAGE: usize = 64 << 10;

/// A private, zeroed, writable range of addresses, given back on drop. No part of it is touched
/// before [`Space::commit`] has covered it.
pub struct Space {
    start: usize,
    size: usize,
    /// The end of the part that the system has promised memory for, where it must be asked.
    committed: [AtomicUsize; pages::COMMITS_APART as usize],
}

impl Space {
    /// Reserves `wanted` bytes, or as large a part as the system allows, down to `least`.
    pub fn reserve(wanted: usize, least: usize) -> io::Result<Space> {
        Space::aligned(wanted, wanted, HUGE_PAGE).or_else(|error| {
            if wanted / 2 < least {
                Err(error)
            } else {
                Space::reserve(wanted / 2, least)
            }
        })
    }

    /// The alignment is a multiple of the size of a page. Only the first `usable` bytes may be touched.
    pub fn aligned(size: usize, usable: usize, alignment: usize) -> io::Result<Space> {
        pages::reserve(size, usable, alignment).map(|start| Space::at(start, size))
    }

    /// Addresses that only [`CodePages`](super::code::CodePages) writes to.
    pub(super) fn for_code(size: usize) -> io::Result<Space> {
        pages::reserve_code(size).map(|start| Space::at(start, size))
    }

    fn at(start: usize, size: usize) -> Space {
        Space {
            start,
            size,
            committed: std::array::from_fn(|_| start.into()),
        }
    }

    /// Makes all that lies below an address usable, unless the system is out of memory. Where pages
    /// come as they are touched, this compiles to nothing.
    #[inline(always)]
    pub fn try_commit(&self, end: usize) -> bool {
        // A small object is copied as if it had a few more words.
        let end = end + 64;
        let covers = |committed: &AtomicUsize| {
            end <= committed.load(Relaxed) || self.commit_more(committed, end)
        };
        self.committed.iter().all(covers)
    }

    /// The same for memory that the process cannot do without.
    #[inline(always)]
    pub fn commit(&self, end: usize) {
        if !self.try_commit(end) {
            std::alloc::handle_alloc_error(std::alloc::Layout::new::<[u8; HUGE_PAGE]>());
        }
    }

    #[cold]
    fn commit_more(&self, committed: &AtomicUsize, end: usize) -> bool {
        let from = committed.load(Relaxed);
        let to = end.next_multiple_of(HUGE_PAGE).min(self.start + self.size);
        let is_granted = from == to || pages::commit(from, to - from);
        committed.store(if is_granted { to } else { from }, Relaxed);
        is_granted
    }

    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Asks for huge pages past the first `offset` bytes, which small programs never leave.
    pub fn prefer_huge_pages(&self, offset: usize) {
        if offset < self.size {
            pages::prefer_huge_pages(self.start + offset, self.size - offset);
        }
    }

    /// Gives back the whole pages between two addresses. Their content is no longer needed.
    pub fn release(&self, from: usize, to: usize) {
        self.release_closely(from.next_multiple_of(HUGE_PAGE), to);
    }

    /// The same, even if that breaks up a huge page.
    pub fn release_closely(&self, from: usize, to: usize) {
        let from = from.next_multiple_of(LARGEST_SMALL_PAGE);
        let committed = self.committed.first().map(|end| end.load(Relaxed));
        let to = to.min(committed.unwrap_or(self.start + self.size));
        if self.start <= from && from < to {
            // SAFETY: the range is inside this space, which lends no references.
            unsafe { pages::discard(from, to - from) };
        }
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        // SAFETY: the range is ours, and its owner outlives every pointer into it.
        unsafe { pages::free(self.start, self.size) };
    }
}

/// `wanted` bytes of addresses, or one part in `parts` of those that the process may have if that
/// is less. `ulimit -v` and `-d` lower that allowance, and so do 32-bit addresses.
pub fn address_share(wanted: u64, parts: usize) -> usize {
    let share = (pages::address_limit() / parts).checked_next_multiple_of(HUGE_PAGE);
    let wanted = usize::try_from(wanted).unwrap_or(usize::MAX);
    share.map_or(wanted, |share| wanted.min(share))
}
