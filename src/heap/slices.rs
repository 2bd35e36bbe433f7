//! The contents of objects as slices, each of which borrows the heap.
//!
//! So no slice outlives a collection, and none is written while another is read. The heap that is
//! borrowed must be that of the object's runtime; a static object counts as part of it.

use std::ops::Range;
use std::slice;

use super::{Heap, Word};

impl Heap {
    #[inline]
    pub fn fields(&self, object: Word) -> &[Word] {
        // SAFETY: the fields follow the header, and nothing moves or changes them during the borrow.
        unsafe { slice::from_raw_parts(object.contents(), object.size()) }
    }

    /// The numbers of an object whose shape is `Floats`.
    #[inline]
    pub fn numbers_mut(&mut self, object: Word) -> &mut [f64] {
        debug_assert!(object.is_flat());
        // SAFETY: as for `fields`, and the borrow is the only one. Every bit pattern is a float.
        unsafe { slice::from_raw_parts_mut(object.contents(), object.size()) }
    }

    #[inline]
    pub fn bytes(&self, string: Word) -> &[u8] {
        // SAFETY: nothing moves or changes the string during the borrow.
        unsafe { string.unborrowed_bytes() }
    }

    #[inline]
    pub fn bytes_mut(&mut self, string: Word) -> &mut [u8] {
        // SAFETY: the bytes follow the header, in writable memory, and the borrow is the only one.
        unsafe { slice::from_raw_parts_mut(string.contents(), string.byte_length()) }
    }

    /// Copies bytes between strings, or within one. Both ranges are in bounds.
    #[inline]
    pub fn copy_bytes(&mut self, source: Word, from: Range<usize>, target: Word, to: usize) {
        assert!(from.end <= source.byte_length() && to + from.len() <= target.byte_length());
        // SAFETY: both ranges were just checked; `copy_from` allows them to overlap.
        unsafe {
            let start = source.contents::<u8>().add(from.start);
            target.contents::<u8>().add(to).copy_from(start, from.len());
        }
    }
}

impl Word {
    /// The bytes of a string, for a native that also holds the runtime.
    ///
    /// # Safety
    /// While the slice is in use, there is no collection and nothing writes to the string.
    #[inline]
    pub unsafe fn unborrowed_bytes<'a>(self) -> &'a [u8] {
        // SAFETY: the bytes follow the header, and the caller vouches that they stay.
        unsafe { slice::from_raw_parts(self.contents(), self.byte_length()) }
    }
}
