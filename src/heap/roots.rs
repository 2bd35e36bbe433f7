//! How the collector finds the values that are kept outside the heap.

use super::{Heap, Marks, Word};

/// Called once on each root; it may move the object and rewrite the root.
pub type Tracer<'a> = dyn FnMut(&mut Word) + 'a;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Generation {
    Young,
    All,
}

pub trait Roots {
    /// Shows each root exactly once. For `Young`, roots known not to point into the nursery may be
    /// skipped.
    fn trace(&mut self, generation: Generation, tracer: &mut Tracer<'_>);

    /// Starts a major collection: marks each root, or else gives it up.
    fn mark(&mut self, marks: &mut Marks) {
        self.trace(Generation::All, &mut |root| marks.mark(*root));
    }
}

/// A value that Rust code keeps across collections, until it gives the root back.
#[derive(Debug, PartialEq, Eq)]
pub struct Root(usize);

#[derive(Default)]
pub(super) struct Handles {
    pub values: Vec<Word>,
    free: Vec<usize>,
}

impl Heap {
    pub fn root(&mut self, value: Word) -> Root {
        let index = self.handles.free.pop().unwrap_or_else(|| {
            self.handles.values.push(Word::UNIT);
            self.handles.values.len() - 1
        });
        self.handles.values[index] = value;
        Root(index)
    }

    pub fn rooted(&self, root: &Root) -> Word {
        self.handles.values[root.0]
    }

    pub fn unroot(&mut self, root: Root) -> Word {
        self.handles.free.push(root.0);
        std::mem::replace(&mut self.handles.values[root.0], Word::UNIT)
    }
}
