//! Structural comparison.
//!
//! It keeps its own stack, so no depth of data is too much. A signal equals only itself and has no
//! order; functions and processes have neither, except that `compare` finds one equal to itself.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::abi::prim::Predefined;
use crate::heap::{Shape, Word};
use crate::runtime::{Raise, Runtime};

/// More than the depth of any constant, which is not in the heap.
const STATIC_DEPTH: usize = 1 << 20;

natives! {
    [Heap, accidents]
    fn compare(rt: &mut Runtime, a: Word, b: Word) -> Result<i64, Raise> {
        Ok(walk::<true>(rt, a, b).order(rt)?.map_or(0, |order| order as i64))
    }
    // `compare a b = 0`, which is how lists and tables find a key.
    [Heap, accidents]
    fn equivalent(rt: &mut Runtime, a: Word, b: Word) -> Result<bool, Raise> {
        walk::<true>(rt, a, b).is_equal(rt)
    }
    [Heap, accidents]
    fn equal(rt: &mut Runtime, a: Word, b: Word) -> Result<bool, Raise> {
        walk::<false>(rt, a, b).is_equal(rt)
    }
    [Heap, accidents]
    fn less(rt: &mut Runtime, a: Word, b: Word) -> Result<bool, Raise> {
        Ok(walk::<false>(rt, a, b).order(rt)?.is_some_and(Ordering::is_lt))
    }
    [Heap, accidents]
    fn less_equal(rt: &mut Runtime, a: Word, b: Word) -> Result<bool, Raise> {
        Ok(walk::<false>(rt, a, b).order(rt)?.is_some_and(Ordering::is_le))
    }
    [Arguments]
    fn string_compare(_: &mut Runtime, a: Word, b: Word) -> i64 { order_strings(a, b) as i64 }
    [Arguments]
    fn string_equal(_: &mut Runtime, a: Word, b: Word) -> bool {
        a.header() == b.header() && a.fields().zip(b.fields()).all(|(x, y)| x == y)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Compares {
    Ordered(Ordering),
    Nan,
    DistinctSignals,
    Functional,
    Endless,
    Interrupted,
}

const EQUAL: Compares = Compares::Ordered(Ordering::Equal);

impl Compares {
    #[inline]
    fn order(self, rt: &Runtime) -> Result<Option<Ordering>, Raise> {
        match self {
            Compares::Ordered(order) => Ok(Some(order)),
            Compares::Nan => Ok(None),
            _ => Err(self.failure(rt)),
        }
    }

    #[inline]
    fn is_equal(self, rt: &Runtime) -> Result<bool, Raise> {
        match self {
            Compares::Ordered(_) | Compares::Nan | Compares::DistinctSignals => Ok(self == EQUAL),
            _ => Err(self.failure(rt)),
        }
    }

    #[cold]
    fn failure(self, rt: &Runtime) -> Raise {
        match self {
            Compares::Interrupted if let Err(stop) = rt.interrupts.check() => stop,
            Compares::Interrupted | Compares::Endless => Raise::plain(Predefined::OutOfMemory),
            _ => Raise::invalid_argument("compare: functional value"),
        }
    }
}

/// In the `TOTAL` order, a nan equals itself and precedes every other float. Atoms and blocks of
/// atoms are settled here, with no stack.
#[inline(always)]
fn walk<const TOTAL: bool>(rt: &Runtime, a: Word, b: Word) -> Compares {
    if let Some(verdict) = shallow::<TOTAL>(a, b) {
        return verdict;
    }
    let (a, b) = (rt.heap.fields(a), rt.heap.fields(b));
    for (index, (&x, &y)) in a.iter().zip(b).enumerate() {
        match shallow::<TOTAL>(x, y) {
            Some(EQUAL) => {}
            Some(verdict) => return verdict,
            None => return deep::<TOTAL>(rt, &a[index..], &b[index..]),
        }
    }
    EQUAL
}

#[inline(never)]
fn deep<'a, const TOTAL: bool>(
    rt: &'a Runtime,
    mut left: &'a [Word],
    mut right: &'a [Word],
) -> Compares {
    let mut pending: SmallVec<[(&[Word], &[Word]); 16]> = SmallVec::new();
    // A level takes an object of three words on each side, so only a cycle is deeper than this.
    let deepest = rt.heap.bytes_in_use() / 24 + STATIC_DEPTH;
    loop {
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
            (left, right) = match shallow::<TOTAL>(*a, *b) {
                Some(EQUAL) => (after_a, after_b),
                Some(verdict) => return verdict,
                None => {
                    if !after_a.is_empty() {
                        pending.push((after_a, after_b));
                    }
                    if rt.interrupts.is_asked() {
                        return Compares::Interrupted;
                    }
                    if pending.len() > deepest {
                        return Compares::Endless;
                    }
                    (rt.heap.fields(*a), rt.heap.fields(*b))
                }
            };
        }
        let Some(next) = pending.pop() else {
            return EQUAL;
        };
        (left, right) = next;
    }
}

/// `None` for two blocks of one tag and size, whose fields must decide.
#[inline(always)]
fn shallow<const TOTAL: bool>(a: Word, b: Word) -> Option<Compares> {
    if TOTAL && a == b {
        return Some(EQUAL);
    }
    let order = match (a.shape(), b.shape()) {
        (None, None) => a.as_int().cmp(&b.as_int()),
        (None, _) => Ordering::Less,
        (_, None) => Ordering::Greater,
        (Some(Shape::Block), Some(Shape::Block)) if a.header() == b.header() => return None,
        (Some(Shape::Block), Some(Shape::Block)) => (a.tag(), a.size()).cmp(&(b.tag(), b.size())),
        (Some(Shape::String), Some(Shape::String)) => order_strings(a, b),
        (Some(Shape::Float), Some(Shape::Float)) => {
            return Some(order_floats::<TOTAL>(a.as_float(), b.as_float()));
        }
        (Some(Shape::Floats), Some(Shape::Floats)) => {
            return Some(order_flat::<TOTAL>(a, b));
        }
        (Some(left), Some(right)) => return Some(rare(a, left, b, right)),
    };
    Some(Compares::Ordered(order))
}

#[inline]
fn order_floats<const TOTAL: bool>(x: f64, y: f64) -> Compares {
    match x.partial_cmp(&y) {
        Some(order) => Compares::Ordered(order),
        None if TOTAL => Compares::Ordered(y.is_nan().cmp(&x.is_nan())),
        None => Compares::Nan,
    }
}

#[inline(never)]
fn order_flat<const TOTAL: bool>(a: Word, b: Word) -> Compares {
    let elements = a
        .numbers()
        .zip(b.numbers())
        .map(|(x, y)| order_floats::<TOTAL>(x, y));
    let mut verdicts = [Compares::Ordered(a.size().cmp(&b.size()))]
        .into_iter()
        .chain(elements);
    verdicts.find(|&verdict| verdict != EQUAL).unwrap_or(EQUAL)
}

fn rare(a: Word, left: Shape, b: Word, right: Shape) -> Compares {
    match (left, right) {
        (Shape::Closure | Shape::Frame, _) | (_, Shape::Closure | Shape::Frame) => {
            Compares::Functional
        }
        _ if left != right => Compares::Ordered((left as u8).cmp(&(right as u8))),
        (Shape::Signal, _) if a == b => EQUAL,
        (Shape::Signal, _) => Compares::DistinctSignals,
        _ => Compares::Ordered(a.as_sized_int().cmp(&b.as_sized_int())),
    }
}

/// A word at a time: the padding is zeros, so where all shared words agree the lengths decide.
#[inline]
fn order_strings(a: Word, b: Word) -> Ordering {
    match a.fields().zip(b.fields()).find(|(x, y)| x != y) {
        Some((x, y)) => u64::from_be(x.0).cmp(&u64::from_be(y.0)),
        None => a.byte_length().cmp(&b.byte_length()),
    }
}
