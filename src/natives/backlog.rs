//! The messages that a mailbox stores, at one word each.
//!
//! They lie in *chunks*, which grow with their number and are dropped as they are emptied. The
//! mailbox points to the newest chunk, and the chunks form a ring, so the newest leads to the oldest.

use crate::abi::layout::place::{BACKLOG, LINE};
use crate::heap::{Heap, Shape, Word};

/// The next newer chunk, or the oldest, or `()` if there is no other.
const NEXT: usize = 0;
/// The fields of the oldest message, and of the first free slot.
const READ: usize = 1;
const WRITE: usize = 2;
const FIRST_SLOT: usize = 3;

const FEWEST_SLOTS: usize = 2;
/// So large a chunk is born in the old space, and is never copied.
const MOST_SLOTS: usize = 4096;
/// An empty mailbox keeps a chunk up to this size for its next messages.
const KEPT_SLOTS: usize = 32;

/// Nobody is in the mailbox's line.
#[inline(always)]
pub fn push(heap: &mut Heap, mailbox: Word, message: Word) {
    let count = mailbox.field(LINE).as_int().max(0);
    let mut newest = mailbox.field(BACKLOG);
    if newest.is_int() || index(newest, WRITE) == newest.size() {
        newest = make_room(heap, mailbox, count as usize);
    }
    let slot = index(newest, WRITE);
    heap.set_field(newest, slot, message);
    Heap::set_int_field(newest, WRITE, slot as i64 + 1);
    Heap::set_int_field(mailbox, LINE, count + 1);
}

/// Takes out the oldest message. There is one.
#[inline(always)]
pub fn pop(heap: &mut Heap, mailbox: Word) -> Word {
    let newest = mailbox.field(BACKLOG);
    let oldest = following(newest);
    let slot = index(oldest, READ);
    let message = oldest.field(slot);
    Heap::set_int_field(oldest, slot, 0);
    Heap::set_int_field(mailbox, LINE, mailbox.field(LINE).as_int() - 1);
    if slot + 1 < index(oldest, WRITE) {
        Heap::set_int_field(oldest, READ, slot as i64 + 1);
    } else if oldest == newest && newest.size() <= FIRST_SLOT + KEPT_SLOTS {
        rewind(newest);
    } else {
        drop_oldest_chunk(heap, mailbox);
    }
    message
}

/// Gives the newest chunk. A backlog that stays small slides back in the one that it has.
#[inline(never)]
fn make_room(heap: &mut Heap, mailbox: Word, count: usize) -> Word {
    let chunk = mailbox.field(BACKLOG);
    if chunk.is_int() || following(chunk) != chunk || index(chunk, READ) < FIRST_SLOT + count {
        return add_chunk(heap, mailbox, count);
    }
    for (from, to) in (index(chunk, READ)..chunk.size()).zip(FIRST_SLOT..) {
        heap.set_field(chunk, to, chunk.field(from));
        Heap::set_int_field(chunk, from, 0);
    }
    rewind(chunk);
    Heap::set_int_field(chunk, WRITE, (FIRST_SLOT + count) as i64);
    chunk
}

fn add_chunk(heap: &mut Heap, mailbox: Word, count: usize) -> Word {
    let slots = (count * 2).clamp(FEWEST_SLOTS, MOST_SLOTS);
    let chunk = heap.filled(Shape::Block, FIRST_SLOT + slots, Word::UNIT);
    rewind(chunk);
    let newest = mailbox.field(BACKLOG);
    if newest.is_object() {
        heap.set_field(chunk, NEXT, following(newest));
        heap.set_field(newest, NEXT, chunk);
    }
    heap.set_field(mailbox, BACKLOG, chunk);
    chunk
}

#[inline(never)]
fn drop_oldest_chunk(heap: &mut Heap, mailbox: Word) {
    let newest = mailbox.field(BACKLOG);
    let oldest = following(newest);
    match following(oldest) {
        _ if oldest == newest => Heap::set_int_field(mailbox, BACKLOG, 0),
        second if second == newest => Heap::set_int_field(newest, NEXT, 0),
        second => heap.set_field(newest, NEXT, second),
    }
}

#[inline(always)]
fn rewind(chunk: Word) {
    Heap::set_int_field(chunk, READ, FIRST_SLOT as i64);
    Heap::set_int_field(chunk, WRITE, FIRST_SLOT as i64);
}

#[inline(always)]
fn following(chunk: Word) -> Word {
    let next = chunk.field(NEXT);
    if next.is_int() { chunk } else { next }
}

#[inline(always)]
fn index(chunk: Word, field: usize) -> usize {
    chunk.field(field).as_int() as usize
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;
    use crate::heap::HeapOptions;

    #[test]
    fn a_steady_backlog_stops_allocating() {
        let mut heap = Heap::new(HeapOptions::default()).unwrap();
        let mailbox = heap.block(0, &[Word::UNIT; 3]);
        (0..10).for_each(|message| push(&mut heap, mailbox, Word::int(message)));
        for message in 10..10_000 {
            push(&mut heap, mailbox, Word::int(message));
            assert_eq!(pop(&mut heap, mailbox).as_int(), message - 10);
        }
        assert!(heap.bytes_in_use() < 1000);
    }

    #[test]
    fn messages_leave_in_the_order_in_which_they_came() {
        let mut random = fastrand::Rng::with_seed(1);
        for longest_burst in [1, 3, 40, 3 * MOST_SLOTS] {
            let mut heap = Heap::new(HeapOptions::default()).unwrap();
            let mailbox = heap.block(0, &[Word::UNIT; 3]);
            let (mut model, mut sent) = (VecDeque::new(), 0);
            while sent < 100_000 {
                for _ in 0..random.usize(..=longest_burst) {
                    sent += 1;
                    push(&mut heap, mailbox, Word::int(sent));
                    model.push_back(Word::int(sent));
                }
                for _ in 0..random.usize(..=longest_burst + 1).min(model.len()) {
                    assert!(Some(pop(&mut heap, mailbox)) == model.pop_front());
                }
                assert_eq!(mailbox.field(LINE).as_int(), model.len() as i64);
                let kept = mailbox.field(BACKLOG);
                assert!(
                    !model.is_empty() || kept.is_int() || kept.size() <= FIRST_SLOT + KEPT_SLOTS
                );
            }
        }
    }
}
