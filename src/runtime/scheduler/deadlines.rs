//! The pending timers, at a constant expected cost for each, however their deadlines are spread.
//!
//! The earliest few are a sorted *run*, which is all that a small simulation needs. The rest lie in a
//! *wheel*, a radix heap over the digits of a deadline: a timer's bucket is named by the highest digit
//! in which it differs from the wheel's *base*, and by the value that it has there. So the buckets are
//! in order, though their contents are not. When the run is used up, the first bucket becomes the next
//! run, or, if it is large, is shared out among lower ones around a new base.
//!
//! Timers that come before the base when the run is full *overflow* into a binary heap. A timer that
//! is removed only loses its *stamp*, and is dropped when it comes first. Both run up a *debt*, and
//! when that would pay for it, all the timers are put in their places afresh.

use std::cmp::Reverse;
use std::collections::binary_heap::{BinaryHeap, PeekMut};

use super::node::NodeId;
use crate::abi::time::Ticks;
use crate::heap::prefetch;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = u128::BITS.div_ceil(DIGIT_BITS) as usize;
/// The most timers that are kept in order by insertion, and so the most in a chunk.
const FEW: usize = 16;
/// Less debt than this is not worth putting anything in its place.
const SMALL_DEBT: usize = 64;
const CACHED_TIMERS: usize = 2048;
pub const LOOK_AHEAD: usize = 4;
const NO_CHUNK: u32 = u32::MAX;

pub(super) struct Deadlines {
    /// The latest first. Its last timer is the earliest of all, and has not been removed. Neither this
    /// nor the overflow holds anything after the wheel's base.
    run: Vec<PendingTimer>,
    overflow: BinaryHeap<Reverse<PendingTimer>>,
    wheel: Wheel,
    /// Empty, and only room for the next run.
    spare: Vec<PendingTimer>,
    /// By node number: how many times its timer has been removed.
    stamps: Vec<u32>,
    /// How many timers are pending, and how many removed ones are still held.
    count: usize,
    removed: usize,
    debt: usize,
}

/// Its deadline is in halves, which spares it the alignment of a `u128`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PendingTimer {
    high: u64,
    low: u64,
    node: u32,
    stamp: u32,
}

struct Wheel {
    /// It holds nothing before this, which is `NEVER` while the run is to take all new timers.
    base: Ticks,
    /// One bit for each level that has a timer, and for each such bucket of a level.
    levels: u32,
    digits: [u64; LEVELS],
    buckets: Vec<WheelBucket>,
    chunks: Vec<TimerChunk>,
    free: u32,
}

/// It means nothing unless its bit is set.
#[derive(Clone, Copy, Default)]
struct WheelBucket {
    earliest: Ticks,
    /// Its newest chunk, and how many timers that has. The older ones are full.
    chunk: u32,
    filled: u32,
}

struct TimerChunk {
    /// The next older one of its bucket, or the next free one.
    next: u32,
    timers: [PendingTimer; FEW],
}

impl Default for Deadlines {
    fn default() -> Deadlines {
        Deadlines {
            run: Vec::new(),
            overflow: BinaryHeap::new(),
            wheel: Wheel {
                base: Ticks::NEVER,
                levels: 0,
                digits: [0; LEVELS],
                buckets: Vec::new(),
                chunks: Vec::new(),
                free: NO_CHUNK,
            },
            spare: Vec::new(),
            stamps: Vec::new(),
            count: 0,
            removed: 0,
            debt: 0,
        }
    }
}

impl Deadlines {
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn earliest(&self) -> Option<Ticks> {
        self.run.last().map(|timer| timer.deadline())
    }

    /// Whether the branches of so many timers are likely to be out of the processor's cache.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.count > CACHED_TIMERS
    }

    /// A node whose timer is likely to be taken that many after the next, up to [`LOOK_AHEAD`].
    #[inline(always)]
    pub fn coming(&self, ahead: usize) -> Option<NodeId> {
        self.run.iter().nth_back(ahead).map(|timer| timer.node())
    }

    /// The node has no timer, and the deadline is not `NEVER`.
    #[inline(always)]
    pub fn insert(&mut self, id: NodeId, deadline: Ticks) {
        self.count += 1;
        match self.stamps.get(id.index()) {
            Some(&stamp) if deadline < self.wheel.base && self.run.len() < FEW => {
                insert_in_order(&mut self.run, PendingTimer::new(deadline, id, stamp));
            }
            _ => self.insert_anywhere(id, deadline),
        }
    }

    /// The node has a timer.
    #[inline(never)]
    pub fn remove(&mut self, id: NodeId) {
        let stamp = &mut self.stamps[id.index()];
        *stamp = stamp.wrapping_add(1);
        (self.count, self.removed) = (self.count - 1, self.removed + 1);
        self.settle();
        self.add_debt();
    }

    /// Takes the earliest timer, if it is due by then.
    #[inline(always)]
    pub fn take_due(&mut self, due: Ticks) -> Option<(Ticks, NodeId)> {
        let timer = self.run.pop_if(|timer| timer.deadline() <= due)?;
        self.count -= 1;
        if self.removed > 0 || self.count != self.run.len() {
            self.settle();
        }
        Some((timer.deadline(), timer.node()))
    }

    #[inline(never)]
    fn insert_anywhere(&mut self, id: NodeId, deadline: Ticks) {
        if self.stamps.len() <= id.index() {
            self.stamps.resize(id.index() + 1, 0);
        }
        let timer = PendingTimer::new(deadline, id, self.stamps[id.index()]);
        if self.wheel.levels == 0 && self.run.is_empty() {
            self.wheel.base = Ticks::NEVER;
        }
        if deadline >= self.wheel.base {
            self.wheel.push(timer);
        } else if self.run.len() < FEW || self.earliest() > Some(deadline) {
            insert_in_order(&mut self.run, timer);
        } else {
            self.overflow.push(Reverse(timer));
            self.add_debt();
        }
    }

    /// Brings the earliest pending timer to the end of the run.
    #[inline(never)]
    fn settle(&mut self) {
        loop {
            if let Some(first) = self.overflow.peek_mut()
                && self.run.last().is_none_or(|other| first.0.precedes(*other))
            {
                self.run.push(PeekMut::pop(first).0);
            }
            match self.run.last() {
                Some(timer) if self.removed == 0 || timer.is_pending(&self.stamps) => {
                    return self.look_ahead();
                }
                Some(_) => {
                    self.run.pop();
                    self.removed -= 1;
                }
                None if self.wheel.levels == 0 => return,
                None if self.count + self.removed <= FEW / 2 => return self.rebuild(),
                None => self.wheel.advance(&mut self.run),
            }
        }
    }

    /// Lengthens the run, so that [`Deadlines::coming`] can see far enough.
    #[inline(always)]
    fn look_ahead(&mut self) {
        while self.is_crowded() && self.run.len() <= LOOK_AHEAD && self.wheel.levels != 0 {
            self.wheel.advance(&mut self.spare);
            self.spare.append(&mut self.run);
            std::mem::swap(&mut self.run, &mut self.spare);
        }
    }

    /// The debt also keeps a removed timer from lasting until its stamp comes round again.
    #[inline]
    fn add_debt(&mut self) {
        self.debt += 1;
        if self.debt > SMALL_DEBT + self.count / 2 {
            self.rebuild();
        }
    }

    #[cold]
    fn rebuild(&mut self) {
        let mut all = std::mem::take(&mut self.run);
        all.reverse();
        all.extend(self.overflow.drain().map(|timer| timer.0));
        self.wheel.pour(&mut all);
        all.retain(|timer| timer.is_pending(&self.stamps));
        (self.removed, self.debt, self.wheel.base) = (0, 0, Ticks::NEVER);
        if all.len() <= FEW {
            let in_order = |timer| insert_in_order(&mut self.run, timer);
            return all.into_iter().for_each(in_order);
        }
        let deadlines = all.iter().map(|timer| timer.deadline());
        self.wheel.base = deadlines.fold(Ticks::NEVER, Ticks::min);
        let buckets = &mut self.wheel.buckets;
        buckets.resize(LEVELS * DIGITS, WheelBucket::default());
        all.into_iter().for_each(|timer| self.wheel.push(timer));
        self.wheel.advance(&mut self.run);
    }
}

impl Wheel {
    #[inline]
    fn push(&mut self, timer: PendingTimer) {
        let deadline = timer.deadline();
        let level = (deadline.0 ^ self.base.0 | 1).ilog2() / DIGIT_BITS;
        let digit = (deadline.0 >> (level * DIGIT_BITS)) as usize % DIGITS;
        let index = level as usize * DIGITS + digit;
        let mut bucket = self.buckets[index];
        if self.digits[level as usize] & 1 << digit == 0 {
            self.digits[level as usize] |= 1 << digit;
            self.levels |= 1 << level;
            bucket.earliest = deadline;
            (bucket.chunk, bucket.filled) = (self.new_chunk(NO_CHUNK, timer), 0);
        } else if bucket.filled as usize == FEW {
            (bucket.chunk, bucket.filled) = (self.new_chunk(bucket.chunk, timer), 0);
        }
        self.chunks[bucket.chunk as usize].timers[bucket.filled as usize] = timer;
        bucket.filled += 1;
        bucket.earliest = bucket.earliest.min(deadline);
        self.buckets[index] = bucket;
    }

    /// Moves the base on, and some of the earliest timers to a run, which is empty.
    fn advance(&mut self, run: &mut Vec<PendingTimer>) {
        let bucket = self.take_first_bucket();
        let chunk = &self.chunks[bucket.chunk as usize];
        if chunk.next == NO_CHUNK {
            let timers = &chunk.timers[..bucket.filled as usize];
            timers.iter().for_each(|timer| insert_in_order(run, *timer));
            self.base = run[0].deadline();
            self.free_chunk(bucket.chunk);
            return;
        }
        self.base = bucket.earliest;
        self.empty(bucket, |wheel, timer| {
            if timer.deadline() == bucket.earliest {
                run.push(timer);
            } else {
                wheel.push(timer);
            }
        });
    }

    fn pour(&mut self, all: &mut Vec<PendingTimer>) {
        while self.levels != 0 {
            let bucket = self.take_first_bucket();
            self.empty(bucket, |_, timer| all.push(timer));
        }
    }

    #[inline]
    fn take_first_bucket(&mut self) -> WheelBucket {
        let level = self.levels.trailing_zeros() as usize;
        let digits = &mut self.digits[level];
        let digit = digits.trailing_zeros() as usize;
        *digits &= *digits - 1;
        self.levels &= !(u32::from(*digits == 0) << level);
        self.buckets[level * DIGITS + digit]
    }

    /// Hands over the timers of a bucket that has been taken, the newest first.
    #[inline]
    fn empty(&mut self, bucket: WheelBucket, mut take: impl FnMut(&mut Wheel, PendingTimer)) {
        let (mut chunk, mut filled) = (bucket.chunk, bucket.filled as usize);
        while chunk != NO_CHUNK {
            let older = self.chunks[chunk as usize].next;
            if let Some(soon) = self.chunks.get(older as usize) {
                (0..size_of::<TimerChunk>())
                    .step_by(64)
                    .for_each(|offset| prefetch(std::ptr::from_ref(soon).addr() + offset));
            }
            for slot in (0..filled).rev() {
                let timer = self.chunks[chunk as usize].timers[slot];
                take(self, timer);
            }
            self.free_chunk(chunk);
            (chunk, filled) = (older, FEW);
        }
    }

    #[inline]
    fn new_chunk(&mut self, next: u32, filler: PendingTimer) -> u32 {
        let Some(chunk) = self.chunks.get_mut(self.free as usize) else {
            let timers = [filler; FEW];
            self.chunks.push(TimerChunk { next, timers });
            return self.chunks.len() as u32 - 1;
        };
        std::mem::replace(&mut self.free, std::mem::replace(&mut chunk.next, next))
    }

    #[inline]
    fn free_chunk(&mut self, chunk: u32) {
        self.chunks[chunk as usize].next = std::mem::replace(&mut self.free, chunk);
    }
}

impl PendingTimer {
    #[inline(always)]
    fn new(deadline: Ticks, NodeId(node): NodeId, stamp: u32) -> PendingTimer {
        PendingTimer {
            high: (deadline.0 >> 64) as u64,
            low: deadline.0 as u64,
            node,
            stamp,
        }
    }

    #[inline(always)]
    fn deadline(self) -> Ticks {
        Ticks(u128::from(self.high) << 64 | u128::from(self.low))
    }

    #[inline(always)]
    fn node(self) -> NodeId {
        NodeId(self.node)
    }

    #[inline(always)]
    fn precedes(self, other: PendingTimer) -> bool {
        self.deadline() < other.deadline()
    }

    #[inline(always)]
    fn is_pending(self, stamps: &[u32]) -> bool {
        stamps[self.node as usize] == self.stamp
    }
}

/// Of equal timers the older is taken first, since branches mostly set them in source order.
#[inline(always)]
fn insert_in_order(run: &mut Vec<PendingTimer>, timer: PendingTimer) {
    let Some(&last) = run.last().filter(|last| !timer.precedes(**last)) else {
        return run.push(timer);
    };
    let mut hole = run.len() - 1;
    run.push(last);
    while hole > 0 && !timer.precedes(run[hole - 1]) {
        run[hole] = run[hole - 1];
        hole -= 1;
    }
    run[hole] = timer;
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// Sets, removes and takes timers at random, around that many, and does the same to a sorted set.
    fn agrees_with_a_sorted_set(nodes: u32, span: impl Fn(&mut fastrand::Rng) -> u128) {
        let mut random = fastrand::Rng::with_seed(nodes.into());
        let (mut queue, mut model) = (Deadlines::default(), BTreeSet::new());
        let (mut set, mut clock) = (vec![None; nodes as usize], 0);
        for _ in 0..12 {
            let (takes, removals) = (random.u32(..100), random.u32(..100));
            for _ in 0..500 + nodes * 2 {
                let node = random.u32(..nodes);
                if random.u32(..100) < takes {
                    let Some((deadline, id)) = queue.take_due(Ticks::NEVER) else {
                        continue;
                    };
                    assert!(model.remove(&(deadline, id.0)));
                    (set[id.index()], clock) = (None, deadline.0 % (1 << 126));
                } else if set[node as usize].is_none() {
                    let deadline = Ticks(clock + span(&mut random));
                    set[node as usize] = Some(deadline);
                    model.insert((deadline, node));
                    queue.insert(NodeId(node), deadline);
                } else if random.u32(..100) < removals {
                    assert!(model.remove(&(set[node as usize].take().unwrap(), node)));
                    queue.remove(NodeId(node));
                }
                assert_eq!(queue.earliest(), model.first().map(|first| first.0));
                assert_eq!(queue.count(), model.len());
                assert!(queue.removed <= SMALL_DEBT + nodes as usize);
                if let Some(Ticks(earliest @ 1..)) = queue.earliest() {
                    assert!(queue.take_due(Ticks(earliest - 1)).is_none());
                }
            }
        }
    }

    #[test]
    fn even_skewed_and_equal_deadlines_come_in_order() {
        for nodes in [1, 2, 10, 17, 100, 6000] {
            agrees_with_a_sorted_set(nodes, |random| random.u128(..1 << 80));
            agrees_with_a_sorted_set(nodes, |random| random.u128(..) >> random.u32(1..128));
            agrees_with_a_sorted_set(nodes, |random| random.u128(..3) << 73);
            agrees_with_a_sorted_set(nodes, |random| random.u128(..100));
            agrees_with_a_sorted_set(nodes, |_| 0);
        }
    }

    #[test]
    fn near_timers_move_to_the_wheel_though_far_ones_came_first() {
        let mut queue = Deadlines::default();
        (1000..5000).for_each(|node| queue.insert(NodeId(node), Ticks(1 << 100)));
        (0..1000).for_each(|node| queue.insert(NodeId(node), Ticks(node.into())));
        for _ in 0..5000 {
            let (deadline, id) = queue.take_due(Ticks::NEVER).unwrap();
            queue.insert(id, Ticks(deadline.0 + 1000));
        }
        assert!(queue.overflow.is_empty() && queue.run.len() <= FEW + LOOK_AHEAD);
    }
}
