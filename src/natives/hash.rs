//! `Hashtbl.hash`: MurmurHash3 over the first parts of a value, breadth first.
//!
//! The words mixed in are those that OCaml mixes, because programs see the order of a table.

use smallvec::SmallVec;

use crate::heap::{Heap, Shape, Word};

/// The most parts of a value that are ever looked at.
const MOST_PARTS: usize = 256;

natives! {
    [Arguments]
    fn hash(rt: &mut Runtime, seed: i64, value: Word) -> i64 {
        hash_value(&rt.heap, 10, 100, seed, value)
    }
    [Arguments]
    fn hash_with_limits(rt: &mut Runtime, atoms: i64, parts: i64, seed: i64, value: Word) -> i64 {
        let parts = usize::try_from(parts).map_or(MOST_PARTS, |parts| parts.min(MOST_PARTS));
        if atoms > 0 {
            hash_value(&rt.heap, atoms, parts, seed, value)
        } else {
            Hasher(seed as u32).finish()
        }
    }
}

#[inline]
fn hash_value(heap: &Heap, atoms: i64, parts: usize, seed: i64, value: Word) -> i64 {
    let mut hasher = Hasher(seed as u32);
    if !hasher.atom(heap, value) {
        hasher.structure(heap, atoms, parts, value);
    }
    hasher.finish()
}

struct Hasher(u32);

impl Hasher {
    #[inline(never)]
    fn structure(&mut self, heap: &Heap, mut atoms: i64, parts: usize, root: Word) {
        let mut queue: SmallVec<[Word; 32]> = SmallVec::new();
        queue.push(root);
        let mut next = 0;
        while atoms > 0
            && let Some(&value) = queue.get(next)
        {
            next += 1;
            if self.atom(heap, value) {
                atoms -= 1;
            } else if value.is_flat() {
                for number in value.numbers().take(atoms as usize) {
                    self.float(number);
                    atoms -= 1;
                }
            } else {
                self.block(value.tag(), value.size());
                let room = parts.saturating_sub(queue.len());
                value
                    .fields()
                    .take(room)
                    .for_each(|field| queue.push(field));
            }
        }
    }

    /// Mixes in anything but a block. Functions and signals add nothing: all they have is an
    /// address, which changes.
    #[inline(always)]
    fn atom(&mut self, heap: &Heap, value: Word) -> bool {
        match value.shape() {
            None => self.int(value.as_int()),
            Some(Shape::Block | Shape::Floats) => return false,
            Some(Shape::String) => self.string(heap.bytes(value)),
            Some(Shape::Float) => self.float(value.as_float()),
            Some(Shape::Int32) => self.mix(value.as_sized_int() as u32),
            Some(Shape::Int64) => {
                self.mix((value.as_sized_int() ^ value.as_sized_int() >> 32) as u32)
            }
            Some(Shape::Closure | Shape::Frame | Shape::Signal) => {}
        }
        true
    }

    pub fn block(&mut self, tag: u32, size: usize) {
        self.mix((size << 10) as u32 | tag);
    }

    #[inline]
    pub fn int(&mut self, n: i64) {
        let word = n << 1 | 1;
        self.mix((word >> 32 ^ word >> 63 ^ word) as u32);
    }

    pub fn float(&mut self, x: f64) {
        let bits = if x.is_nan() {
            0x7ff0_0000_0000_0001
        } else {
            (x + 0.0).to_bits()
        };
        self.mix(bits as u32);
        self.mix((bits >> 32) as u32);
    }

    #[inline]
    pub fn string(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks::<4>();
        words
            .iter()
            .for_each(|&word| self.mix(u32::from_le_bytes(word)));
        if !rest.is_empty() {
            self.mix(
                rest.iter()
                    .rfold(0, |word, &byte| word << 8 | u32::from(byte)),
            );
        }
        self.0 ^= bytes.len() as u32;
    }

    #[inline]
    fn mix(&mut self, word: u32) {
        let word = word
            .wrapping_mul(0xcc9e_2d51)
            .rotate_left(15)
            .wrapping_mul(0x1b87_3593);
        self.0 = (self.0 ^ word)
            .rotate_left(13)
            .wrapping_mul(5)
            .wrapping_add(0xe654_6b64);
    }

    #[inline]
    pub fn finish(self) -> i64 {
        let state = (self.0 ^ self.0 >> 16).wrapping_mul(0x85eb_ca6b);
        let state = (state ^ state >> 13).wrapping_mul(0xc2b2_ae35);
        i64::from((state ^ state >> 16) & 0x3fff_ffff)
    }
}
