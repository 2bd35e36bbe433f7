//! Making and copying arrays. Every native here checks its own bounds.

use std::ops::Range;

use crate::abi::prim::Predefined;
use crate::heap::{Heap, Shape, Word};
use crate::runtime::Raise;

/// `Sys.max_array_length`.
const LONGEST: i64 = (1 << 54) - 1;

natives! {
    [Heap, makes(State), checks(length)]
    fn array_make(rt: &mut Runtime, length: i64, fill: Word) -> Result<Word, Raise> {
        if !(0..=LONGEST).contains(&length) {
            return Err(Raise::invalid_argument("Array.make"));
        }
        ensure_room(&rt.heap, length as usize * 8)?;
        Ok(rt.heap.array(length as usize, fill))
    }
    [Heap, makes(State), checks(start, length)]
    fn array_sub(rt: &mut Runtime, array: Word, start: i64, length: i64) -> Result<Word, Raise> {
        let range = slice(array.size(), start, length, "Array.sub")?;
        let shape = if range.is_empty() { Shape::Block } else { array.header().shape() };
        Ok(rt.heap.part_of(array, shape, 0, range))
    }
    [Heap, makes(State), accidents]
    fn array_append(rt: &mut Runtime, a: Word, b: Word) -> Result<Word, Raise> {
        join(&mut rt.heap, &[a, b])
    }
    [Heap, makes(State), accidents]
    fn array_concat(rt: &mut Runtime, arrays: Word) -> Result<Word, Raise> {
        length_of(arrays)?;
        join(&mut rt.heap, &arrays.elements().collect::<Vec<_>>())
    }
    [Heap, makes(State), accidents]
    fn array_of_list(rt: &mut Runtime, list: Word) -> Result<Word, Raise> {
        let length = length_of(list)?;
        ensure_room(&rt.heap, length * 8)?;
        let is_flat = length > 0 && list.elements().all(Word::is_float);
        let array = rt.heap.filled(if is_flat { Shape::Floats } else { Shape::Block }, length, Word::UNIT);
        for (index, element) in list.elements().enumerate() {
            rt.heap.set_element(array, index, element);
        }
        Ok(array)
    }
    // These two serve literals whose type does not say whether they hold floats.
    [Heap]
    fn array_settle(rt: &mut Runtime, array: Word) -> Word {
        let is_flat = array.fields().all(Word::is_float);
        if is_flat { rt.heap.floats(array.fields().map(Word::as_float)) } else { array }
    }
    [Heap, changes(stand_in)]
    fn array_become(rt: &mut Runtime, stand_in: Word, array: Word) { rt.heap.overwrite(stand_in, array) }
    [Heap, changes(array), checks(start, length)]
    fn array_fill(rt: &mut Runtime, array: Word, start: i64, length: i64, fill: Word)
        -> Result<(), Raise> {
        let range = slice(array.size(), start, length, "Array.fill")?;
        if array.is_flat() {
            let fill = if fill.is_float() { fill.as_float() } else { 0.0 };
            rt.heap.numbers_mut(array)[range].fill(fill);
        } else if fill.is_int() {
            range.for_each(|index| Heap::set_int_field(array, index, fill.as_int()));
        } else {
            range.for_each(|index| rt.heap.set_field(array, index, fill));
        }
        Ok(())
    }
    [Heap, changes(target), checks(from, to, count)]
    fn array_blit(rt: &mut Runtime, source: Word, from: i64, target: Word, to: i64, count: i64)
        -> Result<(), Raise> {
        let from = slice(source.size(), from, count, "Array.blit")?;
        let to = slice(target.size(), to, count, "Array.blit")?;
        rt.heap.blit(source, from.start, target, to.start, from.len());
        Ok(())
    }
}

fn join(heap: &mut Heap, arrays: &[Word]) -> Result<Word, Raise> {
    let length = arrays.iter().map(|array| array.size()).sum::<usize>();
    ensure_room(heap, length.saturating_mul(8))?;
    let mut filled = arrays.iter().filter(|array| array.size() > 0);
    let is_flat = length > 0 && filled.all(|array| array.is_flat());
    let shape = if is_flat { Shape::Floats } else { Shape::Block };
    let joined = heap.filled(shape, length, Word::UNIT);
    let mut at = 0;
    for &array in arrays {
        heap.blit(array, 0, joined, at, array.size());
        at += array.size();
    }
    Ok(joined)
}

/// No memory could hold all the elements of a cyclic list.
pub fn length_of(list: Word) -> Result<usize, Raise> {
    list.length().ok_or(Raise::plain(Predefined::OutOfMemory))
}

/// The indexes of a slice of something that long, or `Invalid_argument` with the message.
#[inline]
pub fn slice(total: usize, start: i64, length: i64, message: &str) -> Result<Range<usize>, Raise> {
    if start < 0 || length < 0 || start + length > total as i64 {
        return Err(Raise::invalid_argument(message));
    }
    Ok(start as usize..(start + length) as usize)
}

/// `Out_of_memory` unless the heap can take an object of a size that the program chose.
#[inline]
pub fn ensure_room(heap: &Heap, bytes: usize) -> Result<(), Raise> {
    if bytes < 4096 || heap.can_hold(bytes) {
        Ok(())
    } else {
        Err(Raise::plain(Predefined::OutOfMemory))
    }
}
