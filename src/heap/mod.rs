//! Values and the generational moving collector.
//!
//! Objects are born in the nursery by a pointer bump. A minor collection copies the survivors to
//! the end of the old space; a major one slides the old space's live objects together in place,
//! so it never needs room for a second copy. The write barrier remembers the old fields that point
//! into the nursery.
//!
//! Allocating from Rust never collects. When the nursery is full the object goes to the old space
//! and a collection is requested, which generated code starts at its next check. Natives
//! therefore need no roots.
#![allow(unsafe_code)]

mod allocate;
mod major;
mod minor;
mod remembered;
mod roots;
mod slices;
mod statics;
mod table;
mod value;

use std::io;
use std::time::{Duration, Instant};

pub use major::Marks;
pub use roots::{Generation, Root, Roots, Tracer};
pub use statics::Statics;
pub use table::Table;
pub use value::{FLOAT_BIAS, FLOAT_ROTATION, Header, Shape, Word};

use crate::sys::memory::{Space, address_share};
pub use crate::sys::processor::prefetch;

/// The address range of the nursery, of which only a part is in use. It is aligned to its size.
pub const NURSERY_RANGE: usize = 256 << 20;
const SMALLEST_NURSERY: usize = 512 << 10;
/// Up to here a nursery stays in the processor's cache, and growing it is nearly free.
const CACHED_NURSERY: usize = 4 << 20;
const LARGEST_NURSERY: usize = 192 << 20;
/// The old space is first compacted at this size.
const FIRST_MAJOR: usize = 16 << 20;

#[repr(C)]
pub struct Heap {
    /// The next free address in the nursery. Generated code reads these first three fields.
    pub(crate) top: usize,
    /// Allocating past this asks for a collection; 0 when one is already wanted.
    pub(crate) limit: usize,
    pub(crate) nursery_start: usize,
    nursery_size: usize,
    /// How much of its range the nursery may ever use.
    nursery_room: usize,
    /// How far the nursery may grow, whatever the size of the old space.
    nursery_allowance: usize,
    /// The size of the old space after the last compaction.
    compacted_size: usize,
    /// Whether the coming collection was suggested, so that its low cost says nothing of the next.
    is_early: bool,
    /// Whether it is to give back all the memory that is not in use, and the bytes promoted by then.
    is_shrinking: bool,
    promoted_at_shrinking: u64,
    /// The bytes promoted in all when a compaction was last suggested.
    promoted_before_burst: u64,
    nursery: Space,
    old: Space,
    old_top: usize,
    /// Old objects from here up were made since the last collection, without a barrier.
    unscanned: usize,
    next_major: usize,
    /// What the program holds outside the heap, which counts against its limit too.
    outside: usize,
    /// With a limit, the old space is also compacted when it and `outside` come to this.
    next_footprint: usize,
    pub(crate) remembered: remembered::Remembered,
    handles: roots::Handles,
    options: HeapOptions,
    statistics: HeapStatistics,
}

/// Where a heap's young objects are, which never changes.
#[derive(Clone, Copy)]
pub struct Nursery(usize);

impl Nursery {
    /// Now and then an integer or a float passes for young too.
    #[inline]
    pub fn contains(self, value: Word) -> bool {
        (value.0 as usize).wrapping_sub(self.0) < NURSERY_RANGE
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapOptions {
    /// Collects at nearly every allocation and poisons what is freed.
    pub stress: bool,
    /// The most that the program may hold, in bytes.
    pub max_memory: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapStatistics {
    pub minor_collections: u64,
    pub major_collections: u64,
    pub minor_bytes: u64,
    pub promoted_bytes: u64,
    /// Bytes allocated straight in the old space.
    pub direct_bytes: u64,
    pub old_bytes: u64,
    pub peak_old_bytes: u64,
    pub nursery_bytes: u64,
    pub time: Duration,
}

/// The live data has outgrown the limit, or the address space.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted;

impl Heap {
    pub fn new(options: HeapOptions) -> io::Result<Heap> {
        let nursery_room = address_share(NURSERY_RANGE as u64, 16);
        let nursery = Space::aligned(NURSERY_RANGE, nursery_room, NURSERY_RANGE)?;
        let old = Space::reserve(
            address_share(64 << 30, 3).max(nursery_room + FIRST_MAJOR * 4),
            nursery_room + FIRST_MAJOR * 4,
        )?;
        nursery.prefer_huge_pages(2 << 20);
        old.prefer_huge_pages(2 << 20);
        let mut heap = Heap {
            top: nursery.start(),
            limit: 0,
            nursery_start: nursery.start(),
            nursery_size: if options.stress { 0 } else { SMALLEST_NURSERY },
            nursery_allowance: CACHED_NURSERY,
            compacted_size: 0,
            is_early: false,
            is_shrinking: false,
            promoted_at_shrinking: 0,
            promoted_before_burst: 0,
            old_top: old.start(),
            unscanned: old.start(),
            next_major: 0,
            nursery_room,
            outside: 0,
            next_footprint: 0,
            nursery,
            old,
            remembered: remembered::Remembered::new(),
            handles: roots::Handles::default(),
            options,
            statistics: HeapStatistics::default(),
        };
        heap.plan_major();
        heap.reset_nursery(0);
        Ok(heap)
    }

    /// Empties the nursery, and compacts the old space if that is due. At least `needed` bytes of
    /// nursery are then free, even when the heap is exhausted. The program holds `outside` bytes elsewhere.
    pub fn collect(
        &mut self,
        roots: &mut dyn Roots,
        needed: usize,
        outside: usize,
    ) -> Result<(), Exhausted> {
        self.outside = outside;
        let started = Instant::now();
        let work = self.collect_minor(roots);
        self.resize_nursery(work);
        self.statistics.peak_old_bytes = self.statistics.peak_old_bytes.max(self.old_size() as u64);
        if self.old_size() >= self.next_major || self.footprint() >= self.next_footprint {
            let before = self.old_size();
            self.collect_major(roots);
            let died = before - self.old_size();
            if died * 2 > before - self.compacted_size {
                self.promote_later(died);
            }
            self.compacted_size = self.old_size();
            self.plan_major();
        }
        if std::mem::take(&mut self.is_shrinking) {
            self.shrink();
        }
        self.fit_nursery();
        self.reset_nursery(needed);
        self.statistics.time += started.elapsed();
        if self.old_size() > self.capacity() || self.footprint() > self.budget() {
            Err(Exhausted)
        } else {
            Ok(())
        }
    }

    /// Has a collection of that generation start at the next allocation, or as soon as the running
    /// native returns if its result is a `Word`.
    pub fn request_collection(&mut self, generation: Generation) {
        self.limit = 0;
        if generation == Generation::All {
            self.next_major = 0;
        }
    }

    /// For a program that has gone idle: whether enough has happened since last time to pay for
    /// [`Heap::request_shrinking`].
    pub fn is_worth_shrinking(&self) -> bool {
        (self.statistics.promoted_bytes - self.promoted_at_shrinking) as usize
            > SMALLEST_NURSERY.max(self.old_size() / 8)
    }

    /// Requests a compaction after which the system gets back all the pages that are not in use.
    pub fn request_shrinking(&mut self) {
        self.is_shrinking = true;
        self.request_collection(Generation::All);
    }

    pub fn wants_collection(&self) -> bool {
        self.top > self.limit
    }

    /// Says that most recent objects have probably just died, which makes this a cheap time to collect.
    #[cold]
    pub fn suggest_collection(&mut self) {
        let promoted = self.statistics.promoted_bytes;
        if (promoted - self.promoted_before_burst) as usize
            > self.old_size().max(FIRST_MAJOR * 2) / 4
        {
            self.promoted_before_burst = promoted;
            self.is_early = true;
            self.request_collection(Generation::All);
        } else if self.top - self.nursery_start > self.nursery_size / 3 {
            self.is_early = true;
            self.request_collection(Generation::Young);
        }
    }

    pub fn statistics(&self) -> HeapStatistics {
        HeapStatistics {
            minor_bytes: self.statistics.minor_bytes + (self.top - self.nursery_start) as u64,
            old_bytes: self.old_size() as u64,
            nursery_bytes: self.nursery_size as u64,
            ..self.statistics
        }
    }

    /// Whether the value may be in the nursery; now and then an integer or a float is.
    #[inline]
    pub fn is_young(&self, value: Word) -> bool {
        self.nursery().contains(value)
    }

    #[inline]
    pub fn nursery(&self) -> Nursery {
        Nursery(self.nursery_start)
    }

    fn old_size(&self) -> usize {
        self.old_top - self.old.start()
    }

    /// The most that the old space may hold after a compaction.
    fn capacity(&self) -> usize {
        let room = (self.old.size() - self.nursery_room) / 2;
        self.options
            .max_memory
            .map_or(room, |limit| limit.min(room))
    }

    fn largest_nursery(&self) -> usize {
        let share = self.capacity().min(self.room()) / 4;
        LARGEST_NURSERY
            .min(self.nursery_room / 4 * 3)
            .min(share)
            .max(SMALLEST_NURSERY)
    }

    fn budget(&self) -> usize {
        self.options.max_memory.unwrap_or(usize::MAX)
    }

    fn footprint(&self) -> usize {
        self.old_size() + self.outside
    }

    /// How much of the limit is free, as far as the last compaction showed. Half is left for the
    /// old space to grow, a quarter for the nursery, and a quarter for its survivors.
    pub fn room(&self) -> usize {
        self.budget()
            .saturating_sub(self.compacted_size + self.outside)
    }

    fn shrink(&mut self) {
        self.promoted_at_shrinking = self.statistics.promoted_bytes;
        self.old
            .release_closely(self.old_top, self.old.start() + self.old.size());
        self.nursery
            .release(self.nursery_start, self.nursery_start + self.nursery_room);
        self.nursery_size = self.nursery_size.min(SMALLEST_NURSERY);
    }

    fn fit_nursery(&mut self) {
        let (largest, start) = (self.largest_nursery(), self.nursery_start);
        if self.nursery_size > largest {
            self.nursery
                .release(start + largest, start + self.nursery_size);
            self.nursery_size = largest;
        }
    }

    fn plan_major(&mut self) {
        let live = self.old_size();
        self.next_footprint = self
            .footprint()
            .saturating_add((self.room() / 2).max(live / 16));
        self.next_major = if self.options.stress {
            live + live / 4 + 512
        } else {
            (live * 2)
                .max(live + self.nursery_size)
                .max(FIRST_MAJOR)
                .min(self.capacity().max(live + live / 8))
        };
    }

    /// Lets the nursery grow, after most of what was promoted has died. If those bytes died together
    /// at the end of a burst, it makes room at once for the next burst to die young.
    fn promote_later(&mut self, died: usize) {
        self.nursery_allowance = (self.nursery_allowance * 8).min(LARGEST_NURSERY);
        if self.is_early && !self.options.stress {
            let burst = (died * 2).min(self.largest_nursery());
            self.nursery_allowance = self.nursery_allowance.max(burst);
            self.nursery_size = self.nursery_size.max(burst);
        }
    }

    /// A small nursery stays in the cache; a large one lets more objects die. It grows while a
    /// collection's work is a sizeable part of it, up to a share of the data that the program keeps.
    fn resize_nursery(&mut self, work: minor::Work) {
        let bytes = work.promoted + work.roots * 8;
        // When nearly all survives, the program is building something, and waiting would save nothing.
        let is_building = work.promoted > self.nursery_size / 4 * 3;
        let ceiling = match is_building {
            true => self.old_size() / 64,
            false => (self.old_size() / 4).max(work.roots * 32),
        };
        let ceiling = ceiling
            .max(self.nursery_allowance)
            .min(self.largest_nursery());
        let is_cached = self.nursery_size < CACHED_NURSERY;
        if bytes > self.nursery_size / if is_cached { 32 } else { 8 } {
            self.nursery_size = (self.nursery_size * 2).min(ceiling).max(self.nursery_size);
        } else if bytes < self.nursery_size / 1024 && !self.is_early {
            let is_idle = bytes < self.nursery_size / 8192;
            let smaller = self.nursery_size / if is_idle { 8 } else { 2 };
            self.nursery_size = smaller.max(SMALLEST_NURSERY);
        }
        if self.options.stress {
            // Collecting a deep stack at every allocation would take quadratic time.
            self.nursery_size = (work.roots.saturating_sub(2000) * 8).min(LARGEST_NURSERY);
        }
    }

    fn reset_nursery(&mut self, needed: usize) {
        (self.top, self.is_early) = (self.nursery_start, false);
        self.limit = self.top + self.nursery_size.max(needed);
        self.nursery.commit(self.limit);
    }
}
