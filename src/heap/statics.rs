//! Constants of compiled code. They point only at each other, so the collector ignores them.

use super::{Header, Shape, Word};

const CHUNK_WORDS: usize = 2048;

#[derive(Default)]
pub struct Statics {
    /// Never grown past their capacity, so objects keep their addresses.
    chunks: Vec<Vec<Word>>,
}

impl Statics {
    pub fn object(&mut self, shape: Shape, tag: u32, fields: &[Word]) -> Word {
        if self
            .chunks
            .last()
            .is_none_or(|last| last.capacity() - last.len() <= fields.len())
        {
            self.chunks
                .push(Vec::with_capacity(CHUNK_WORDS.max(fields.len() + 1)));
        }
        let last = self.chunks.len() - 1;
        let chunk = &mut self.chunks[last];
        let start = chunk.len();
        chunk.push(Word(Header::new(shape, tag, fields.len()).0));
        chunk.extend_from_slice(fields);
        Word(chunk.as_mut_ptr().wrapping_add(start) as u64)
    }

    pub fn string(&mut self, bytes: &[u8]) -> Word {
        let words = bytes.len().div_ceil(8);
        let padding = (words * 8 - bytes.len()) as u32;
        let string = self.object(Shape::String, padding, &vec![Word(0); words]);
        // SAFETY: the new string has room for exactly these bytes.
        unsafe {
            bytes
                .as_ptr()
                .copy_to_nonoverlapping(string.contents(), bytes.len())
        };
        string
    }

    pub fn float(&mut self, x: f64) -> Word {
        Word::small_float(x).unwrap_or_else(|| self.object(Shape::Float, 0, &[Word(x.to_bits())]))
    }

    /// Fills in the address of code that did not exist when its closure was made.
    pub fn set_code(&mut self, object: Word, index: usize, code: usize) {
        // SAFETY: the field lies within one of our objects, and code is not a heap pointer.
        unsafe { *object.slot(index) = Word(code as u64) };
    }
}
