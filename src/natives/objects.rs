//! `Gc`, `Obj` and `Printexc`: what a program may learn of the heap and of how values are laid out.

use rustc_hash::FxHashSet;

use super::arrays::{ensure_room, slice};
use super::numbers::show_float;
use super::strings::escape;
use crate::abi::prim::Predefined;
use crate::heap::{Generation, Heap, Shape, Word};
use crate::runtime::{Options, Raise, Service};

natives! {
    // These two give a `Value` because generated code looks for a request only after such natives.
    [Runtime]
    fn gc_minor(rt: &mut Runtime, _: ()) -> Word {
        rt.heap.request_collection(Generation::Young);
        Word::UNIT
    }
    [Runtime]
    fn gc_major(rt: &mut Runtime, _: ()) -> Word {
        rt.service::<ForcedCollections>().0 += 1;
        rt.heap.request_collection(Generation::All);
        Word::UNIT
    }
    [Runtime]
    fn gc_minor_words(rt: &mut Runtime, _: ()) -> f64 { words(rt.heap.statistics().minor_bytes) as f64 }
    [Runtime]
    fn gc_nursery_words(rt: &mut Runtime, _: ()) -> i64 { words(rt.heap.statistics().nursery_bytes) }
    [Runtime]
    fn gc_minor_free(rt: &mut Runtime, _: ()) -> i64 {
        words(rt.heap.limit.saturating_sub(rt.heap.top) as u64)
    }
    // The fields of `Gc.stat`, in order.
    [Runtime]
    fn gc_stat(rt: &mut Runtime, _: ()) -> Word {
        let now = rt.heap.statistics();
        let totals = [now.minor_bytes, now.promoted_bytes, now.promoted_bytes + now.direct_bytes];
        let (minor, major) = (now.minor_collections as i64, now.major_collections as i64);
        let (old, peak) = (words(now.old_bytes), words(now.peak_old_bytes.max(now.old_bytes)));
        let forced = rt.service::<ForcedCollections>().0;
        let counts = [minor, major, old, 1, old, 0, 0, 0, 0, 0, major, peak, 0, forced];
        let totals = totals.map(|bytes| rt.heap.float(words(bytes) as f64));
        rt.heap.block(0, &[&totals[..], &counts.map(Word::int)].concat())
    }

    [Arguments]
    fn obj_tag(_: &mut Runtime, value: Word) -> i64 {
        match value.shape() {
            None => 1000,
            Some(Shape::Block) => value.tag().into(),
            Some(Shape::Closure | Shape::Frame) => 247,
            Some(Shape::Signal) => 251,
            Some(Shape::String) => 252,
            Some(Shape::Float) => 253,
            Some(Shape::Floats) => 254,
            Some(Shape::Int32 | Shape::Int64) => 255,
        }
    }
    [Arguments]
    fn obj_size(_: &mut Runtime, value: Word) -> i64 {
        if value.is_object() { value.size() as i64 } else { i64::from(!value.is_int()) }
    }
    [Heap, checks(index)]
    fn obj_field(rt: &mut Runtime, block: Word, index: i64) -> Result<Word, Raise> {
        Ok(rt.heap.element(block, position(block, index, "Obj.field")?))
    }
    [Heap, changes(block), checks(index)]
    fn obj_set_field(rt: &mut Runtime, block: Word, index: i64, value: Word) -> Result<(), Raise> {
        rt.heap.set_element(block, position(block, index, "Obj.set_field")?, value);
        Ok(())
    }
    [Heap, makes(State), checks(tag, size)]
    fn obj_new_block(rt: &mut Runtime, tag: i64, size: i64) -> Result<Word, Raise> {
        if !matches!(tag, 0..246 | 254) || !(0..1 << 54).contains(&size) {
            return Err(Raise::invalid_argument("Obj.new_block"));
        }
        ensure_room(&rt.heap, size as usize * 8)?;
        if tag == 254 {
            return Ok(rt.heap.array(size as usize, Word::ZERO_FLOAT));
        }
        Ok(rt.heap.block(tag as u32, &vec![Word::UNIT; size as usize]))
    }
    [Heap, makes(State)]
    fn obj_dup(rt: &mut Runtime, value: Word) -> Word {
        match value.shape() {
            Some(shape @ (Shape::Block | Shape::Floats | Shape::String)) => {
                rt.heap.part_of(value, shape, value.tag(), 0..value.size())
            }
            _ => value,
        }
    }
    [Heap]
    fn obj_reachable_words(_: &mut Runtime, root: Word) -> i64 {
        let (mut seen, mut pending, mut total) = (FxHashSet::default(), vec![root], 0);
        while let Some(value) = pending.pop() {
            if value.is_object() && seen.insert(value) {
                total += value.size() as i64 + 1;
                pending.extend(value.fields().take(visible_fields(value)));
            }
        }
        total
    }

    [Arguments]
    fn exception_text(rt: &mut Runtime, exception: Word) -> Vec<u8> {
        show_exception(&rt.heap, exception)
    }
}

struct ForcedCollections(i64);

impl Service for ForcedCollections {
    fn start(_: &Options) -> ForcedCollections {
        ForcedCollections(0)
    }
}

fn words(bytes: u64) -> i64 {
    (bytes / 8) as i64
}

fn position(block: Word, index: i64, message: &str) -> Result<usize, Raise> {
    let size = if block.is_flat() {
        block.size()
    } else {
        visible_fields(block)
    };
    Ok(slice(size, index, 1, message)?.start)
}

/// How many values within it are a program's to see.
fn visible_fields(value: Word) -> usize {
    if value.shape() == Some(Shape::Block) {
        value.size()
    } else {
        0
    }
}

/// `Printexc.to_string`, to the byte: programs print it and compare it.
fn show_exception(heap: &Heap, exception: Word) -> Vec<u8> {
    let is = |known: Predefined| exception.field(0) == Word::int(known as i64);
    let located = |width: i64, what: &str| {
        let place = exception.field(2);
        let (line, column) = (place.field(1).as_int(), place.field(2).as_int());
        let rest = format!(
            "\", line {line}, characters {column}-{}: {what}",
            column + width
        );
        [b"File \"", heap.bytes(place.field(0)), rest.as_bytes()].concat()
    };
    match &heap.fields(exception)[2..] {
        _ if is(Predefined::OutOfMemory) => b"Out of memory".to_vec(),
        _ if is(Predefined::StackOverflow) => b"Stack overflow".to_vec(),
        _ if is(Predefined::MatchFailure) => located(5, "Pattern matching failed"),
        _ if is(Predefined::AssertFailure) => located(6, "Assertion failed"),
        [] => heap.bytes(exception.field(1)).to_vec(),
        arguments => {
            let shown: Vec<Vec<u8>> = arguments
                .iter()
                .map(|&value| show_argument(heap, value))
                .collect();
            [
                heap.bytes(exception.field(1)),
                b"(",
                &shown.join(&b", "[..]),
                b")",
            ]
            .concat()
        }
    }
}

fn show_argument(heap: &Heap, value: Word) -> Vec<u8> {
    match value.shape() {
        None => value.as_int().to_string().into_bytes(),
        Some(Shape::Float) => show_float(value.as_float()),
        Some(Shape::String) => [b"\"", &escape(heap.bytes(value), b'"')[..], b"\""].concat(),
        Some(_) => b"_".to_vec(),
    }
}
