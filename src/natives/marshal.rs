//! `Marshal`, in OCaml's format so that files written by earlier programs can be read.
//!
//! A header of 20 bytes is followed by the values in prefix order. Every string, float, sized
//! integer and block with fields is numbered as it is met, and is written again as the distance
//! back to that number. Neither direction uses the native stack.

use rustc_hash::FxHashMap;

use super::arrays::{ensure_room, slice};
use crate::abi::prim::Predefined;
use crate::heap::{Heap, Shape, Word};
use crate::runtime::{Interrupts, Raise};

const MAGIC: [u8; 4] = [0x84, 0x95, 0xa6, 0xbe];
const HEADER_SIZE: usize = 20;

/// The first of several codes that are followed by 1, 2, 4 (and for `INT`, 8) bytes.
const INT: u8 = 0x00;
const SHARED: u8 = 0x04;
const BLOCK_32: u8 = 0x08;
const STRING_8: u8 = 0x09;
const STRING_32: u8 = 0x0a;
const FLOAT: u8 = 0x0c;
const FLOATS_8: u8 = 0x0e;
const FLOATS_32: u8 = 0x07;
const BLOCK_64: u8 = 0x13;
const SIZED: u8 = 0x19;
/// These hold a length, a number, or a size and tag in their own low bits.
const SMALL_STRING: u8 = 0x20;
const SMALL_INT: u8 = 0x40;
const SMALL_BLOCK: u8 = 0x80;

natives! {
    [Heap]
    fn marshal(rt: &mut Runtime, value: Word, sharing: bool) -> Result<Vec<u8>, Raise> {
        let mut writer = Marshaller { bytes: vec![0; HEADER_SIZE], sharing, ..Marshaller::default() };
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            pending.extend(writer.value(&rt.heap, value)?.iter().rev());
            rt.interrupts.check()?;
            ensure_room(&rt.heap, writer.bytes.len() + pending.len() * 8)?;
            if !sharing && pending.len() > rt.heap.bytes_in_use() / 8 + (1 << 24) {
                return Err(Raise::plain(Predefined::OutOfMemory));
            }
            if writer.bytes.len() > u32::MAX as usize {
                return Err(Raise::failure("output_value: object too big"));
            }
        }
        Ok(writer.finish())
    }
    [Arguments]
    fn marshal_data_size(_: &mut Runtime, bytes: &[u8], start: i64) -> Result<i64, Raise> {
        let header = &bytes[slice(bytes.len(), start, HEADER_SIZE as i64, "Marshal.data_size")?];
        if header[..4] != MAGIC {
            return Err(Raise::failure("input_value: bad object"));
        }
        Ok(big_endian(&header[4..8]) as i64)
    }
    [Heap]
    fn unmarshal(rt: &mut Runtime, bytes: &[u8], start: i64) -> Result<Word, Raise> {
        slice(bytes.len(), start, HEADER_SIZE as i64, "Marshal.from_bytes")?;
        let size = marshal_data_size(rt, bytes, start)?;
        let data = slice(bytes.len(), start + HEADER_SIZE as i64, size, "Marshal.from_bytes")?;
        Unmarshaller { rest: &bytes[data], heap: &mut rt.heap, objects: Vec::new(), owed: 0 }.whole(&rt.interrupts)
    }
}

#[derive(Default)]
struct Marshaller {
    bytes: Vec<u8>,
    sharing: bool,
    numbers: FxHashMap<Word, usize>,
    objects: usize,
    /// The room that OCaml needs to read it back, with words of 32 and of 64 bits.
    words: [usize; 2],
}

impl Marshaller {
    /// Writes the start of the value, and gives the fields that must follow.
    fn value<'a>(&mut self, heap: &'a Heap, value: Word) -> Result<&'a [Word], Raise> {
        if let Some(&number) = self.numbers.get(&value) {
            let distance = self.objects - number;
            let step = u8::from(distance > 0xff) + u8::from(distance > 0xffff);
            self.code(SHARED + step, distance as u64, 1 << step);
            return Ok(&[]);
        }
        match value.shape() {
            None => self.int(value.as_int()),
            Some(Shape::Block) => {
                self.block(value);
                return Ok(heap.fields(value));
            }
            Some(Shape::String) => self.string(heap, value),
            Some(Shape::Float) => {
                self.code(FLOAT, value.as_float().to_bits().swap_bytes(), 8);
                self.count(value, [2, 1]);
            }
            Some(Shape::Floats) => self.floats(value),
            Some(shape @ (Shape::Int32 | Shape::Int64)) => {
                let (name, width) = if shape == Shape::Int32 {
                    (b'i', 4)
                } else {
                    (b'j', 8)
                };
                self.bytes.extend([SIZED, b'_', name]);
                self.code(0, value.as_sized_int() as u64, width);
                self.count(value, [1 + width / 4, 2]);
            }
            Some(Shape::Signal) => {
                return Err(Raise::invalid_argument("output_value: abstract value"));
            }
            Some(_) => return Err(Raise::invalid_argument("output_value: functional value")),
        }
        Ok(&[])
    }

    fn int(&mut self, n: i64) {
        match n {
            0..0x40 => self.bytes.push(SMALL_INT + n as u8),
            -0x80..0x80 => self.code(INT, n as u64, 1),
            -0x8000..0x8000 => self.code(INT + 1, n as u64, 2),
            -0x4000_0000..0x4000_0000 => self.code(INT + 2, n as u64, 4),
            _ => self.code(INT + 3, n as u64, 8),
        }
    }

    fn block(&mut self, block: Word) {
        let (tag, size) = (u64::from(block.tag()), block.size());
        match size {
            ..8 if tag < 16 => self.bytes.push(SMALL_BLOCK + (size << 4) as u8 + tag as u8),
            ..0x40_0000 if tag < 256 => self.code(BLOCK_32, (size as u64) << 10 | tag, 4),
            // A tag beyond OCaml's keeps its high bits above the size.
            _ => self.code(
                BLOCK_64,
                tag >> 8 << 48 | (size as u64) << 10 | tag & 0xff,
                8,
            ),
        }
        if size > 0 {
            self.count(block, [size, size]);
        }
    }

    fn floats(&mut self, object: Word) {
        let size = object.size();
        match size {
            ..0x100 => self.code(FLOATS_8, size as u64, 1),
            _ => self.code(FLOATS_32, size as u64, 4),
        }
        self.bytes
            .extend(object.numbers().flat_map(f64::to_le_bytes));
        self.count(object, [2 * size, size]);
    }

    fn string(&mut self, heap: &Heap, string: Word) {
        let length = string.byte_length();
        match length {
            ..0x20 => self.bytes.push(SMALL_STRING + length as u8),
            0x20..0x100 => self.code(STRING_8, length as u64, 1),
            _ => self.code(STRING_32, length as u64, 4),
        }
        self.bytes.extend(heap.bytes(string));
        self.count(string, [length / 4 + 1, length / 8 + 1]);
    }

    fn code(&mut self, code: u8, n: u64, width: usize) {
        self.bytes.push(code);
        self.bytes.extend(&n.to_be_bytes()[8 - width..]);
    }

    fn count(&mut self, value: Word, fields: [usize; 2]) {
        self.words = [0, 1].map(|index| self.words[index] + fields[index] + 1);
        if self.sharing {
            if value.is_object() {
                self.numbers.insert(value, self.objects);
            }
            self.objects += 1;
        }
    }

    fn finish(mut self) -> Vec<u8> {
        let sizes = [
            self.bytes.len() - HEADER_SIZE,
            self.objects,
            self.words[0],
            self.words[1],
        ];
        self.bytes[..4].copy_from_slice(&MAGIC);
        self.bytes[4..HEADER_SIZE]
            .copy_from_slice(sizes.map(|n| (n as u32).to_be_bytes()).as_flattened());
        self.bytes
    }
}

struct Unmarshaller<'a> {
    rest: &'a [u8],
    heap: &'a mut Heap,
    objects: Vec<Word>,
    /// Fields still to read. Each takes a byte or more, which bounds what damaged data can allocate.
    owed: usize,
}

impl<'a> Unmarshaller<'a> {
    fn whole(&mut self, interrupts: &Interrupts) -> Result<Word, Raise> {
        let before = self.heap.bytes_in_use();
        let holder = self.heap.array(1, Word::UNIT);
        let mut holes = vec![(holder, 0)];
        while let Some((block, index)) = holes.pop() {
            if index + 1 < block.size() {
                holes.push((block, index + 1));
            }
            let owed = self.owed;
            let value = self
                .value()
                .ok_or_else(|| Raise::failure("input_value: ill-formed message"))?;
            interrupts.check()?;
            ensure_room(self.heap, self.heap.bytes_in_use() - before)?;
            self.heap.set_field(block, index, value);
            if self.owed > owed {
                holes.push((value, 0));
            }
            self.owed = self.owed.saturating_sub(1);
        }
        Ok(holder.field(0))
    }

    /// The next value. A new block comes with its fields owed.
    fn value(&mut self) -> Option<Word> {
        let object = match self.number(1)? as u8 {
            code @ SMALL_BLOCK.. => {
                return self.block(u64::from(code >> 4 & 7) << 10 | u64::from(code & 15));
            }
            code @ SMALL_INT.. => return Some(Word::int((code - SMALL_INT).into())),
            code @ SMALL_STRING.. => self.string((code - SMALL_STRING).into())?,
            code @ INT..SHARED => return self.signed(1 << code).map(Word::int),
            code @ SHARED..FLOATS_32 => {
                let distance = self.number(1 << (code - SHARED))? as usize;
                return self
                    .objects
                    .get(self.objects.len().checked_sub(distance)?)
                    .copied();
            }
            BLOCK_32 => return self.number(4).and_then(|header| self.block(header)),
            BLOCK_64 => return self.number(8).and_then(|header| self.block(header)),
            STRING_8 => self.number(1).and_then(|length| self.string(length))?,
            STRING_32 => self.number(4).and_then(|length| self.string(length))?,
            FLOAT => self.float()?,
            code @ (FLOATS_8 | FLOATS_32) => {
                let length = self.number(if code == FLOATS_8 { 1 } else { 4 })?;
                let floats: Vec<Word> = (0..length).map(|_| self.float()).collect::<Option<_>>()?;
                self.heap.array_of(&floats)
            }
            SIZED => self.sized()?,
            _ => return None,
        };
        self.objects.push(object);
        Some(object)
    }

    fn block(&mut self, header: u64) -> Option<Word> {
        let size = (header >> 10 & ((1 << 38) - 1)) as usize;
        self.owed += size;
        if self.owed > self.rest.len() + 1 || !self.heap.can_hold(size * 8) {
            return None;
        }
        let block = self.heap.block(
            (header >> 48 << 8 | header & 0xff) as u32,
            &vec![Word::UNIT; size],
        );
        self.objects.extend((size > 0).then_some(block));
        Some(block)
    }

    fn sized(&mut self) -> Option<Word> {
        let width = match self.take(3)? {
            b"_i\0" => return self.signed(4).map(|n| self.heap.int32(n as i32)),
            b"_j\0" => 8,
            b"_n\0" => 4 * self.number(1).filter(|words| (1..=2).contains(words))? as usize,
            _ => return None,
        };
        self.signed(width).map(|n| self.heap.int64(n))
    }

    fn string(&mut self, length: u64) -> Option<Word> {
        self.take(length as usize)
            .map(|bytes| self.heap.string(bytes))
    }

    fn float(&mut self) -> Option<Word> {
        self.number(8)
            .map(|bits| self.heap.float(f64::from_bits(bits.swap_bytes())))
    }

    fn signed(&mut self, width: usize) -> Option<i64> {
        self.number(width)
            .map(|n| (n as i64) << (64 - 8 * width) >> (64 - 8 * width))
    }

    fn number(&mut self, width: usize) -> Option<u64> {
        self.take(width).map(big_endian)
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }
}

fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |n, &byte| n << 8 | u64::from(byte))
}
