//! A vector of node numbers whose layout is fixed, so that generated code can push and pop.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

use super::node::NodeId;

/// The three parts of a `Vec`.
#[repr(C)]
pub(super) struct IdList {
    pub start: *mut NodeId,
    pub length: usize,
    pub capacity: usize,
}

impl IdList {
    /// Lends it out as the vector that it is.
    #[inline(always)]
    pub fn edit<T>(&mut self, work: impl FnOnce(&mut Vec<NodeId>) -> T) -> T {
        let parts = ManuallyDrop::new(std::mem::take(self));
        // SAFETY: the parts came from a vector, and nothing else owns them now. Generated code
        // changes only the length, and writes each element that it adds.
        let mut ids = unsafe { Vec::from_raw_parts(parts.start, parts.length, parts.capacity) };
        let result = work(&mut ids);
        std::mem::forget(std::mem::replace(self, ids.into()));
        result
    }

    #[inline(always)]
    pub fn push(&mut self, id: NodeId) {
        if self.length == self.capacity {
            self.grow();
        }
        // SAFETY: there is room for one more.
        unsafe { self.start.add(self.length).write(id) };
        self.length += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<NodeId> {
        let id = *self.last()?;
        self.length -= 1;
        Some(id)
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.length = 0;
    }

    /// Takes all the numbers of another, which is left empty.
    pub fn append(&mut self, other: &mut IdList) {
        self.edit(|ids| ids.extend_from_slice(other));
        other.clear();
    }

    #[cold]
    fn grow(&mut self) {
        self.edit(|ids| ids.reserve(1));
    }
}

impl From<Vec<NodeId>> for IdList {
    #[inline(always)]
    fn from(ids: Vec<NodeId>) -> IdList {
        let mut ids = ManuallyDrop::new(ids);
        IdList {
            start: ids.as_mut_ptr(),
            length: ids.len(),
            capacity: ids.capacity(),
        }
    }
}

impl Default for IdList {
    #[inline(always)]
    fn default() -> IdList {
        Vec::new().into()
    }
}

impl Drop for IdList {
    fn drop(&mut self) {
        self.edit(|ids| *ids = Vec::new());
    }
}

impl Extend<NodeId> for IdList {
    #[inline(always)]
    fn extend<I: IntoIterator<Item = NodeId>>(&mut self, more: I) {
        self.edit(|ids| ids.extend(more));
    }
}

impl Deref for IdList {
    type Target = [NodeId];

    #[inline(always)]
    fn deref(&self) -> &[NodeId] {
        // SAFETY: these are the elements of the vector.
        unsafe { std::slice::from_raw_parts(self.start, self.length) }
    }
}

impl DerefMut for IdList {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [NodeId] {
        // SAFETY: as for `deref`, and the list is borrowed exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.length) }
    }
}
