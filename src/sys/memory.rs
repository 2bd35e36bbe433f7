//! Reserved address ranges. Pages cost nothing until they are touched.

use std::io;

const HUGE_PAGE: usize = 2 << 20;

/// A private, zeroed, writable mapping, unmapped on drop.
pub struct Space {
    pub start: usize,
    pub size: usize,
}

impl Space {
    /// Reserves `wanted` bytes, or as large a part as the system allows, down to `least`.
    pub fn reserve(wanted: usize, least: usize) -> io::Result<Space> {
        Space::aligned(wanted, HUGE_PAGE).or_else(|error| {
            if wanted / 2 < least {
                Err(error)
            } else {
                Space::reserve(wanted / 2, least)
            }
        })
    }

    pub fn aligned(size: usize, alignment: usize) -> io::Result<Space> {
        let mapped = size + alignment;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a new anonymous mapping overlaps nothing.
        let mapping = unsafe { libc::mmap(std::ptr::null_mut(), mapped, access, flags, -1, 0) };
        if mapping == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        let (mapping, start) = (
            mapping as usize,
            (mapping as usize).next_multiple_of(alignment),
        );
        for (from, to) in [(mapping, start), (start + size, mapping + mapped)] {
            // SAFETY: the slack on either side is ours, and nothing points into it.
            unsafe { libc::munmap(from as *mut libc::c_void, to - from) };
        }
        Ok(Space { start, size })
    }

    /// Asks for huge pages past the first `offset` bytes, which small programs never leave.
    pub fn prefer_huge_pages(&self, offset: usize) {
        self.advise(
            self.start + offset,
            self.start + self.size,
            libc::MADV_HUGEPAGE,
        );
    }

    /// Gives back the whole pages between two addresses. Their content is no longer needed.
    pub fn release(&self, from: usize, to: usize) {
        self.advise(from.next_multiple_of(HUGE_PAGE), to, libc::MADV_DONTNEED);
    }

    fn advise(&self, from: usize, to: usize, advice: libc::c_int) {
        let to = to.min(self.start + self.size);
        if self.start <= from && from < to {
            // SAFETY: the range is inside our mapping. A refusal only costs memory or time.
            unsafe { libc::madvise(from as *mut libc::c_void, to - from, advice) };
        }
    }
}

/// `wanted` bytes of addresses, or one part in `parts` of what `ulimit -v` allows if that is less.
pub fn address_share(wanted: usize, parts: usize) -> usize {
    let mut limit = libc::rlimit {
        rlim_cur: libc::RLIM_INFINITY,
        rlim_max: 0,
    };
    // SAFETY: the pointer is to a live `rlimit`, which a failure leaves as it is.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    wanted.min((limit.rlim_cur as usize / parts).next_multiple_of(HUGE_PAGE))
}

/// Has `malloc` grow by large steps and on huge pages past its first megabytes. For a process that
/// builds many small objects and then exits, page faults are otherwise a quarter of the time.
pub fn favour_speed_in_malloc() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these calls change how memory is obtained, and not what any of it holds.
    unsafe {
        // The system refuses a step that is large beside its memory.
        let memory = libc::sysconf(libc::_SC_PHYS_PAGES).max(0) as usize * 4096;
        let (start, step) = (
            libc::sbrk(0) as usize,
            address_share((memory / 8).min(1 << 30), 16),
        );
        libc::mallopt(libc::M_TOP_PAD, step as libc::c_int);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 16 << 20);
        drop(std::hint::black_box(Vec::<u8>::with_capacity(HUGE_PAGE)));
        let from = (start + HUGE_PAGE).next_multiple_of(HUGE_PAGE);
        let length = (libc::sbrk(0) as usize).saturating_sub(from);
        libc::madvise(from as *mut libc::c_void, length, libc::MADV_HUGEPAGE);
    }
}

impl Drop for Space {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and its owner outlives every pointer into it.
        unsafe { libc::munmap(self.start as *mut libc::c_void, self.size) };
    }
}
