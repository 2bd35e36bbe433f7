//! A growing table of plain records that never moves, for the scheduler's nodes.

use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use crate::sys::memory::{Space, address_share};
use crate::sys::processor::prefetch;

/// Unlike a `Vec`, it uses huge pages, and never holds two copies.
pub struct Table<T: Copy> {
    space: Space,
    length: usize,
    records: PhantomData<T>,
}

impl<T: Copy> Table<T> {
    /// Reserves addresses for `wanted` records, or for as many as the system allows.
    pub fn new(wanted: usize) -> io::Result<Table<T>> {
        let bytes = wanted as u64 * size_of::<T>() as u64;
        let space = Space::reserve(address_share(bytes, 16), 16 << 20)?;
        space.prefer_huge_pages(2 << 20);
        Ok(Table {
            space,
            length: 0,
            records: PhantomData,
        })
    }

    pub fn capacity(&self) -> usize {
        self.space.size() / size_of::<T>()
    }

    #[inline]
    pub fn push(&mut self, record: T) {
        assert!(self.length < self.capacity(), "a table is full");
        self.space
            .commit(self.space.start() + (self.length + 1) * size_of::<T>());
        // SAFETY: the place is inside the mapping, which is aligned to a page.
        unsafe {
            (self.space.start() as *mut T)
                .add(self.length)
                .write(record)
        };
        self.length += 1;
    }

    /// # Safety
    /// The table has had a record at this index. It never shrinks.
    #[inline(always)]
    pub unsafe fn at(&self, index: usize) -> *mut T {
        debug_assert!(index < self.length);
        // SAFETY: the record is within the mapping.
        unsafe { (self.space.start() as *mut T).add(index) }
    }

    #[inline]
    pub fn prefetch(&self, index: usize) {
        prefetch(self.space.start() + index * size_of::<T>());
    }
}

impl<T: Copy> Deref for Table<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: `push` wrote the first `length` records.
        unsafe { std::slice::from_raw_parts(self.space.start() as *const T, self.length) }
    }
}

impl<T: Copy> DerefMut for Table<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as for `deref`, and the table is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.space.start() as *mut T, self.length) }
    }
}
