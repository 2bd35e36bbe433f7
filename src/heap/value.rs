//! The word that stands for any value, and the objects that it may point to.
//!
//! | low bits | meaning |
//! |---|---|
//! | `x1` | a 63-bit integer |
//! | `10` | a float whose exponent is in a common range, rotated into the word |
//! | `00` | the address of an object's header, which its fields follow |
//!
//! Floats follow Melançon, Feeley and Serrano, "Float Self-Tagging": zero, infinities, nan and
//! magnitudes from about 1e-38 to 1e38 need no box, wherever they are stored.
//!
//! The accessors trust their caller twice. The type checker vouches that a value has the form
//! asked for. And a `Word` is good only until the next collection, which never starts while a
//! native runs: whatever keeps one longer must be a root. So the type never leaves the crate, and
//! its safe methods give only copies.

/// Added to a float's bits so that the common exponents have `10` in bits 61 and 60.
pub const FLOAT_BIAS: u64 = 640 << 52;
pub const FLOAT_ROTATION: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word(pub(crate) u64);

/// What an object holds. Odd, so that a header is never mistaken for a forwarding address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Shape {
    /// A tuple, record, constructor, array or exception.
    Block = 1,
    /// Code for one argument, arity, code for all arguments, then the captured values.
    Closure = 3,
    /// The code of a process's next step, the frame to return to, then its saved values.
    Frame = 5,
    Signal = 7,
    /// Bytes, padded with zeros; the tag is the amount of padding. Shapes from here on hold no value.
    String = 9,
    Float = 11,
    Int32 = 13,
    Int64 = 15,
    /// An array of floats that is not empty, or a record of floats alone: the numbers themselves.
    Floats = 17,
}

/// The first word of an object: its size in words (32 bits), its tag (24) and its shape (8). The
/// size is written as an integer value is, so that an index compares with it as it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub(crate) u64);

impl Header {
    pub const fn new(shape: Shape, tag: u32, size: usize) -> Header {
        Header(Word::int(size as i64).0 << 32 | (tag as u64) << 8 | shape as u64)
    }

    pub const fn size(self) -> usize {
        (self.0 >> 33) as usize
    }

    pub const fn tag(self) -> u32 {
        self.0 as u32 >> 8
    }

    pub const fn shape(self) -> Shape {
        match self.0 as u8 {
            1 => Shape::Block,
            3 => Shape::Closure,
            5 => Shape::Frame,
            7 => Shape::Signal,
            9 => Shape::String,
            11 => Shape::Float,
            13 => Shape::Int32,
            15 => Shape::Int64,
            _ => Shape::Floats,
        }
    }

    pub const fn holds_values(self) -> bool {
        (self.0 as u8) < Shape::String as u8
    }
}

impl Word {
    /// Also `false`, `[]` and `None`.
    pub const UNIT: Word = Word::int(0);
    pub const ZERO_FLOAT: Word = Word::small_float(0.0).unwrap();

    pub const fn int(n: i64) -> Word {
        Word((n as u64) << 1 | 1)
    }

    pub const fn bool(b: bool) -> Word {
        Word::int(b as i64)
    }

    /// The float as one word, unless it needs a box.
    pub const fn small_float(x: f64) -> Option<Word> {
        let word = x
            .to_bits()
            .wrapping_add(FLOAT_BIAS)
            .rotate_left(FLOAT_ROTATION);
        if word & 3 == 2 {
            Some(Word(word))
        } else {
            None
        }
    }

    pub const fn is_int(self) -> bool {
        self.0 & 1 == 1
    }

    pub const fn is_object(self) -> bool {
        self.0 & 3 == 0
    }

    /// `None` for an integer. Every float has the shape `Float`, boxed or not.
    #[inline]
    pub fn shape(self) -> Option<Shape> {
        match self.0 & 3 {
            0 => Some(self.header().shape()),
            2 => Some(Shape::Float),
            _ => None,
        }
    }

    pub const fn as_int(self) -> i64 {
        self.0 as i64 >> 1
    }

    pub const fn as_bool(self) -> bool {
        self.0 != Word::UNIT.0
    }

    #[inline]
    pub fn as_float(self) -> f64 {
        f64::from_bits(if self.is_object() {
            self.field(0).0
        } else {
            self.0.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)
        })
    }

    /// The content of an `int32` (sign-extended), `int64` or `nativeint`.
    pub fn as_sized_int(self) -> i64 {
        self.field(0).0 as i64
    }

    #[inline]
    pub fn header(self) -> Header {
        debug_assert!(self.is_object());
        // SAFETY: an object value is the address of a live header.
        unsafe { *(self.0 as *const Header) }
    }

    pub fn tag(self) -> u32 {
        self.header().tag()
    }

    /// The number of fields.
    pub fn size(self) -> usize {
        self.header().size()
    }

    #[inline]
    pub fn field(self, index: usize) -> Word {
        // SAFETY: the field lies within a live object.
        unsafe { *self.slot(index) }
    }

    #[inline]
    pub(super) fn slot(self, index: usize) -> *mut Word {
        debug_assert!(index < self.size());
        (self.0 as *mut Word).wrapping_add(index + 1)
    }

    /// What follows the header.
    #[inline]
    pub(super) fn contents<T>(self) -> *mut T {
        (self.0 as *mut Word).wrapping_add(1).cast()
    }

    /// A copy of each field. `Heap::fields` gives a slice.
    #[inline]
    pub fn fields(self) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        (0..self.size()).map(move |index| self.field(index))
    }

    /// One number of an object whose shape is `Floats`.
    #[inline]
    pub fn number(self, index: usize) -> f64 {
        assert!(index < self.size());
        f64::from_bits(self.field(index).0)
    }

    #[inline]
    pub fn numbers(self) -> impl ExactSizeIterator<Item = f64> {
        self.fields().map(|bits| f64::from_bits(bits.0))
    }

    #[inline]
    pub fn is_flat(self) -> bool {
        self.shape() == Some(Shape::Floats)
    }

    #[inline]
    pub fn is_float(self) -> bool {
        self.shape() == Some(Shape::Float)
    }

    /// A copy of a string's bytes. `Heap::bytes` gives a slice.
    pub fn to_bytes(self) -> Vec<u8> {
        // SAFETY: the slice is gone before anything else runs.
        unsafe { self.unborrowed_bytes() }.to_vec()
    }

    /// The elements of a list. Of a cyclic one, each comes at least once and there is an end.
    pub fn elements(self) -> impl Iterator<Item = Word> {
        self.cells().map(|cell| cell.field(0))
    }

    /// The length of a list, unless it is cyclic.
    pub fn length(self) -> Option<usize> {
        let (count, rest) = self
            .cells()
            .fold((0, self), |(count, _), cell| (count + 1, cell.field(1)));
        rest.is_int().then_some(count)
    }

    /// It stops on meeting the cell that it noted last, and notes one at each power of two (Brent).
    fn cells(self) -> impl Iterator<Item = Word> {
        let (mut next, mut noted, mut count) = (self, Word::UNIT, 0usize);
        std::iter::from_fn(move || {
            let cell = Some(next).filter(|cell| cell.is_object() && *cell != noted)?;
            count += 1;
            noted = if count.is_power_of_two() { cell } else { noted };
            next = cell.field(1);
            Some(cell)
        })
    }

    #[inline]
    pub fn byte_length(self) -> usize {
        debug_assert_eq!(self.shape(), Some(Shape::String));
        self.size() * 8 - self.tag() as usize
    }
}
