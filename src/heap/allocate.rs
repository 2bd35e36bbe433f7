//! Making and changing objects from Rust. Nothing here collects.

use std::ops::Range;

use super::{Generation, Header, Heap, Shape, Word};

/// Objects of more words than this are never copied through the nursery.
const LARGE: usize = 2048;

impl Heap {
    pub fn block(&mut self, tag: u32, fields: &[Word]) -> Word {
        self.object(Shape::Block, tag, fields)
    }

    #[inline]
    pub fn object(&mut self, shape: Shape, tag: u32, fields: &[Word]) -> Word {
        let object = self.allocate(Header::new(shape, tag, fields.len()));
        // SAFETY: the new object has room for exactly these fields.
        unsafe {
            object
                .contents::<Word>()
                .copy_from_nonoverlapping(fields.as_ptr(), fields.len())
        };
        object
    }

    /// A new object with some of the fields of another, which are in bounds.
    #[inline]
    pub fn part_of(&mut self, source: Word, shape: Shape, tag: u32, fields: Range<usize>) -> Word {
        assert!(fields.end <= source.size());
        let object = self.allocate(Header::new(shape, tag, fields.len()));
        // SAFETY: the range was just checked, and the new object has room for exactly that.
        unsafe {
            let start = source.contents::<Word>().add(fields.start);
            start.copy_to_nonoverlapping(object.contents(), fields.len());
        }
        object
    }

    /// An array of one value. For a length that the program chose, ask `can_hold` first.
    pub fn array(&mut self, length: usize, fill: Word) -> Word {
        if length > 0 && fill.is_float() {
            self.filled(Shape::Floats, length, Word(fill.as_float().to_bits()))
        } else {
            self.filled(Shape::Block, length, fill)
        }
    }

    /// An array of these elements, flat if they are floats.
    pub fn array_of(&mut self, elements: &[Word]) -> Word {
        if !elements.is_empty() && elements.iter().all(|element| element.is_float()) {
            self.floats(elements.iter().map(|element| element.as_float()))
        } else {
            self.block(0, elements)
        }
    }

    pub fn floats(&mut self, numbers: impl ExactSizeIterator<Item = f64>) -> Word {
        let object = self.filled(Shape::Floats, numbers.len(), Word(0));
        for (field, number) in self.numbers_mut(object).iter_mut().zip(numbers) {
            *field = number;
        }
        object
    }

    pub fn filled(&mut self, shape: Shape, length: usize, word: Word) -> Word {
        let object = self.allocate(Header::new(shape, 0, length));
        // SAFETY: the new object has `length` fields, and every bit pattern is a `Word`.
        unsafe { std::slice::from_raw_parts_mut(object.contents::<Word>(), length).fill(word) };
        object
    }

    /// An element of an array or a field of a record, of either layout.
    pub fn element(&mut self, object: Word, index: usize) -> Word {
        if object.is_flat() {
            self.float(object.number(index))
        } else {
            object.field(index)
        }
    }

    pub fn set_element(&mut self, object: Word, index: usize, value: Word) {
        if !object.is_flat() {
            self.set_field(object, index, value);
        } else if value.is_float() {
            self.numbers_mut(object)[index] = value.as_float();
        }
    }

    /// Gives a block that holds only integers the layout and the contents of another of its size.
    pub fn overwrite(&mut self, target: Word, source: Word) {
        assert!(target.size() == source.size() && target.fields().all(Word::is_int));
        // SAFETY: the object keeps its size, and none of its fields is remembered.
        unsafe { *(target.0 as *mut Header) = source.header() };
        self.blit(source, 0, target, 0, source.size());
    }

    pub fn list(&mut self, elements: &[Word]) -> Word {
        elements
            .iter()
            .rfold(Word::UNIT, |rest, &element| self.block(0, &[element, rest]))
    }

    pub fn string(&mut self, bytes: &[u8]) -> Word {
        let string = self.zeroed_string(bytes.len());
        self.bytes_mut(string).copy_from_slice(bytes);
        string
    }

    /// For a length that the program chose, ask `can_hold` first.
    #[inline]
    pub fn zeroed_string(&mut self, length: usize) -> Word {
        let words = length.div_ceil(8);
        let object = self.allocate(Header::new(
            Shape::String,
            (words * 8 - length) as u32,
            words,
        ));
        // SAFETY: the new object has `words` fields.
        unsafe { object.contents::<Word>().write_bytes(0, words) };
        object
    }

    #[inline]
    pub fn float(&mut self, x: f64) -> Word {
        Word::small_float(x).unwrap_or_else(|| self.object(Shape::Float, 0, &[Word(x.to_bits())]))
    }

    pub fn int32(&mut self, n: i32) -> Word {
        self.object(Shape::Int32, 0, &[Word(i64::from(n) as u64)])
    }

    pub fn int64(&mut self, n: i64) -> Word {
        self.object(Shape::Int64, 0, &[Word(n as u64)])
    }

    /// Whether one object of that many bytes can be made; if not, the answer is `Out_of_memory`.
    pub fn can_hold(&self, bytes: usize) -> bool {
        (bytes as u64) < 8 << 31
            && bytes
                <= self
                    .capacity()
                    .min(self.budget().saturating_sub(self.outside))
            && self.old_size() + bytes < self.old.size() - self.nursery_room
            && self.old.try_commit(self.old_top + bytes)
    }

    /// An upper bound on the bytes of all objects, apart from static ones.
    pub fn bytes_in_use(&self) -> usize {
        self.old_size() + (self.top - self.nursery_start)
    }

    /// Stores into a field, with the write barrier.
    #[inline]
    pub fn set_field(&mut self, object: Word, index: usize, value: Word) {
        let slot = object.slot(index);
        // SAFETY: the field lies within a live object.
        let before = unsafe { slot.replace(value) };
        let was_remembered = || self.is_young(before) && before.is_object();
        if self.is_young(value) && !self.is_young(object) && !was_remembered() {
            self.remember(slot as usize);
        }
    }

    /// Stores an integer, which needs no barrier.
    #[inline]
    pub fn set_int_field(object: Word, index: usize, n: i64) {
        // SAFETY: the field lies within a live object.
        unsafe { *object.slot(index) = Word::int(n) };
    }

    /// Copies fields between arrays, or within one. Both ranges are in bounds.
    pub fn blit(&mut self, source: Word, from: usize, target: Word, to: usize, count: usize) {
        assert!(from + count <= source.size() && to + count <= target.size());
        if source.is_flat() != target.is_flat() {
            // One of them is empty, or was made with a placeholder from `Obj.magic`.
            for offset in 0..count {
                let element = self.element(source, from + offset);
                self.set_element(target, to + offset, element);
            }
            return;
        }
        // SAFETY: both ranges were just checked; `copy_from` allows them to overlap.
        unsafe {
            target
                .contents::<Word>()
                .add(to)
                .copy_from(source.contents::<Word>().add(from), count)
        };
        if !self.is_young(target) && !target.is_flat() {
            for index in to..to + count {
                if self.is_young(target.field(index)) {
                    self.remember(target.slot(index) as usize);
                }
            }
        }
    }

    #[inline]
    fn allocate(&mut self, header: Header) -> Word {
        let bytes = (header.size() + 1) * 8;
        let address = if self.top + bytes <= self.limit && header.size() <= LARGE {
            self.top += bytes;
            self.top - bytes
        } else {
            self.allocate_past_limit(header.size())
        };
        // SAFETY: the address was just taken from a mapped space.
        unsafe { *(address as *mut Header) = header };
        Word(address as u64)
    }

    #[cold]
    fn allocate_past_limit(&mut self, words: usize) -> usize {
        let bytes = (words + 1) * 8;
        if words <= LARGE && self.top + bytes <= self.nursery_start + self.nursery_room / 8 * 7 {
            self.top += bytes;
            self.nursery.commit(self.top);
            return self.top - bytes;
        }
        assert!(
            self.old_size() + bytes <= self.old.size(),
            "the address space is used up"
        );
        self.old_top += bytes;
        self.old.commit(self.old_top);
        self.statistics.direct_bytes += bytes as u64;
        if self.old_size() >= self.next_major
            || self.footprint() >= self.next_footprint
            || words <= LARGE
        {
            self.request_collection(Generation::Young);
        }
        self.old_top - bytes
    }
}
