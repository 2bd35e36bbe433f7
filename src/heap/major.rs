//! The major collection: mark, then slide the live objects down in one pass.
//!
//! After Kermany and Petrank's Compressor. Marking sets one bit for each live word. An object's
//! new address is the number of live words below it, read from a table of sums and one population
//! count, so objects need no forwarding word and keep their order. The nursery is empty throughout.

use super::{Generation, Heap, Roots, Shape, Word};

/// While less than one part in this many of the old space is dead, nothing is moved. So what lives
/// long is copied once, out of the nursery.
const SPARSE_GARBAGE: usize = 8;

impl Heap {
    pub(super) fn collect_major(&mut self, roots: &mut dyn Roots) {
        let mut marks = Marks::new(self.old.start(), self.old_top);
        for &root in &self.handles.values {
            marks.mark(root);
        }
        roots.mark(&mut marks);

        let mut top = marks.sum();
        let garbage = self.old_top - top;
        if garbage < self.old_size() / SPARSE_GARBAGE && self.may_keep_garbage() {
            top = self.old_top;
        }
        if top < self.old_top {
            let mut relocate = |root: &mut Word| *root = marks.relocated(*root);
            roots.trace(Generation::All, &mut relocate);
            self.handles.values.iter_mut().for_each(relocate);
            marks.slide();
        }
        if self.options.stress {
            // SAFETY: nothing above the new top is live.
            unsafe { (top as *mut u8).write_bytes(0xf8, self.old_top - top) };
        }
        let kept = (top - self.old.start()) * 2 + super::FIRST_MAJOR + self.nursery_size * 2;
        self.old.release(self.old.start() + kept, self.old_top);
        (self.old_top, self.unscanned) = (top, top);
        self.statistics.major_collections += 1;
    }

    /// Not if the collection was asked for, or memory is short.
    fn may_keep_garbage(&self) -> bool {
        self.next_major > 0 && !self.options.stress && self.footprint() < self.capacity() / 2
    }
}

/// Which objects of the old space have been reached so far.
pub struct Marks {
    start: usize,
    size: usize,
    /// A bit for each word of the old space.
    bits: Vec<u64>,
    /// For each word of `bits`, the number of live words before it.
    sums: Vec<usize>,
    /// Everything below this address is live, and stays where it is.
    settled: usize,
    pending: Vec<Word>,
}

impl Marks {
    fn new(start: usize, top: usize) -> Marks {
        let bits = vec![0; (top - start) / 512 + 2];
        Marks {
            start,
            size: top - start,
            bits,
            sums: vec![],
            settled: start,
            pending: vec![],
        }
    }

    #[inline(always)]
    fn is_unmarked_object(&self, value: Word) -> bool {
        let offset = (value.0 as usize).wrapping_sub(self.start);
        offset < self.size
            && value.is_object()
            && self.bits[offset / 512] >> (offset / 8 % 64) & 1 == 0
    }

    /// The size of the old space, garbage included.
    pub fn bytes(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn is_live(&self, value: Word) -> bool {
        !self.is_unmarked_object(value)
    }

    /// Marks all that the root reaches.
    #[inline]
    pub fn mark(&mut self, root: Word) {
        self.mark_noting(root, |_, _| {});
    }

    /// The same, and shows each object that was not marked before.
    #[inline]
    pub fn mark_noting(&mut self, root: Word, mut note: impl FnMut(Word, Shape)) {
        if !self.is_unmarked_object(root) {
            return;
        }
        self.enqueue(root);
        while let Some(object) = self.pending.pop() {
            let header = object.header();
            self.set_bits((object.0 as usize - self.start) / 8, header.size() + 1);
            note(object, header.shape());
            if header.holds_values() {
                for field in object.fields().rev() {
                    if self.is_unmarked_object(field) {
                        self.enqueue(field);
                    }
                }
            }
        }
    }

    /// Marks the header alone, without reading the object yet.
    #[inline(always)]
    fn enqueue(&mut self, object: Word) {
        let word = (object.0 as usize - self.start) / 8;
        self.bits[word / 64] |= 1 << (word % 64);
        self.pending.push(object);
    }

    #[inline(always)]
    fn set_bits(&mut self, mut word: usize, mut count: usize) {
        while count > 0 {
            let taken = count.min(64 - word % 64);
            self.bits[word / 64] |= u64::MAX >> (64 - taken) << (word % 64);
            word += taken;
            count -= taken;
        }
    }

    /// Fills the table of sums, and gives the top of the compacted space.
    fn sum(&mut self) -> usize {
        let mut live = 0;
        self.sums.extend(self.bits.iter().map(|bits| {
            live += bits.count_ones() as usize;
            live - bits.count_ones() as usize
        }));
        let full = self
            .bits
            .iter()
            .take_while(|&&bits| bits == u64::MAX)
            .count();
        self.settled = self.start + (full * 64 + self.bits[full].trailing_ones() as usize) * 8;
        self.start + live * 8
    }

    #[inline(always)]
    fn relocated(&self, value: Word) -> Word {
        let address = value.0 as usize;
        let moving = self.start + self.size - self.settled;
        if address.wrapping_sub(self.settled) >= moving || !value.is_object() {
            return value;
        }
        let word = (address - self.start) / 8;
        let below = self.bits[word / 64] & !(u64::MAX << (word % 64));
        Word((self.start + (self.sums[word / 64] + below.count_ones() as usize) * 8) as u64)
    }

    fn slide(&self) {
        let mut to = self.start as *mut Word;
        let mut word = 0;
        while let Some(found) = self.next_live(word) {
            let from = (self.start + found * 8) as *const Word;
            let header = Word(from as u64).header();
            // SAFETY: `from` is a live object that has not moved yet, and `to` is not above it,
            // so copying upwards word by word overwrites only what was already read.
            unsafe {
                if header.holds_values() {
                    *to = *from;
                    for index in 1..=header.size() {
                        *to.add(index) = self.relocated(*from.add(index));
                    }
                } else if !std::ptr::eq(to, from) {
                    to.copy_from(from, header.size() + 1);
                }
                to = to.add(header.size() + 1);
            }
            word = found + header.size() + 1;
        }
    }

    #[inline(always)]
    fn next_live(&self, word: usize) -> Option<usize> {
        let rest = self.bits[word / 64] >> (word % 64);
        if rest != 0 {
            return Some(word + rest.trailing_zeros() as usize);
        }
        let index = (word / 64 + 1..self.bits.len()).find(|&index| self.bits[index] != 0)?;
        Some(index * 64 + self.bits[index].trailing_zeros() as usize)
    }
}
