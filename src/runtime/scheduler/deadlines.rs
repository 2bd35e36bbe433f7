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
use std::collections::BinaryHeap;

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
const NO_CHUNK: u32 = u32::MAX;

pub(super) struct Deadlines {
    /// The latest first. This and the overflow hold nothing after the base, and both are empty only if
    /// the wheel is too. The earliest timer in them has not been removed.
    run: Vec<PendingTimer>,
    overflow: BinaryHeap<Reverse<PendingTimer>>,
    wheel: Wheel,
    /// By node number: how many times its timer has been removed.
    stamps: Vec<u32>,
    /// How many timers are pending, and how many removed ones are still held.
    count: usize,
    removed: usize,
    debt: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(C, packed(8))]
struct PendingTimer {
    deadline: Ticks,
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
        self.first().map(|timer| timer.deadline)
    }

    /// A node whose timer is likely to be taken that many after the next.
    #[inline(always)]
    pub fn coming(&self, ahead: usize) -> Option<NodeId> {
        let timer = self.run.iter().nth_back(ahead);
        timer.map(|timer| NodeId(timer.node))
    }

    /// The node has no timer, and the deadline is not `NEVER`.
    #[inline(always)]
    pub fn insert(&mut self, id: NodeId, deadline: Ticks) {
        if self.stamps.len() <= id.index() {
            self.stamps.resize(id.index() + 1, 0);
        }
        let timer = PendingTimer {
            deadline,
            node: id.0,
            stamp: self.stamps[id.index()],
        };
        self.count += 1;
        if deadline >= self.wheel.base {
            self.wheel.push(timer);
        } else if self.run.len() < FEW {
            insert_in_order(&mut self.run, timer);
        } else {
            self.insert_past_run(timer);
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
        let timer = self.first().filter(|timer| { timer.deadline } <= due)?;
        self.drop_first();
        self.count -= 1;
        if self.removed > 0 || self.run.is_empty() && self.wheel.base != Ticks::NEVER {
            self.settle();
        }
        Some((timer.deadline, NodeId(timer.node)))
    }

    #[inline(always)]
    fn first(&self) -> Option<PendingTimer> {
        if self.overflow_is_first() {
            self.overflow.peek().map(|timer| timer.0)
        } else {
            self.run.last().copied()
        }
    }

    #[inline(always)]
    fn drop_first(&mut self) {
        if self.overflow_is_first() {
            self.drop_first_of_overflow();
        } else {
            self.run.pop();
        }
    }

    #[inline(always)]
    fn overflow_is_first(&self) -> bool {
        let (overflow, run) = (self.overflow.peek(), self.run.last());
        overflow.is_some_and(|first| run.is_none_or(|other| first.0.precedes(*other)))
    }

    #[inline(never)]
    fn drop_first_of_overflow(&mut self) {
        self.overflow.pop();
    }

    /// Brings the earliest pending timer to the front.
    #[inline(never)]
    fn settle(&mut self) {
        loop {
            match self.first() {
                Some(timer) if self.removed == 0 || timer.is_pending(&self.stamps) => return,
                Some(_) => {
                    self.drop_first();
                    self.removed -= 1;
                }
                None if self.wheel.levels == 0 => return self.wheel.base = Ticks::NEVER,
                None if self.count + self.removed <= FEW / 2 => return self.rebuild(),
                None => self.wheel.advance(&mut self.run),
            }
        }
    }

    #[inline(never)]
    fn insert_past_run(&mut self, timer: PendingTimer) {
        self.overflow.push(Reverse(timer));
        self.add_debt();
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
        let deadlines = all.iter().map(|timer| timer.deadline);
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
        let deadline = timer.deadline;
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

    /// Moves the base on, and some of the earliest timers to the run, which is empty.
    fn advance(&mut self, run: &mut Vec<PendingTimer>) {
        let bucket = self.take_first_bucket();
        let chunk = &self.chunks[bucket.chunk as usize];
        if chunk.next == NO_CHUNK {
            let timers = &chunk.timers[..bucket.filled as usize];
            timers.iter().for_each(|timer| insert_in_order(run, *timer));
            self.base = run[0].deadline;
            self.free_chunk(bucket.chunk);
            return;
        }
        self.base = bucket.earliest;
        self.empty(bucket, |wheel, timer| {
            if { timer.deadline } == bucket.earliest {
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
    fn precedes(self, other: PendingTimer) -> bool {
        let (own, other) = (self.deadline, other.deadline);
        own < other
    }

    #[inline(always)]
    fn is_pending(self, stamps: &[u32]) -> bool {
        stamps[self.node as usize] == self.stamp
    }
}

/// Of equal timers the older is taken first, since branches mostly set them in source order.
#[inline(always)]
fn insert_in_order(run: &mut Vec<PendingTimer>, timer: PendingTimer) {
    let mut hole = run.len();
    run.push(timer);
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
        for nodes in [1, 2, 10, 17, 100, 3000] {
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
        assert!(queue.overflow.is_empty() && queue.run.len() <= FEW);
    }
}
