//! The model's clock, and a heap of deadlines from which any can be removed.
//!
//! A table gives each node's place in the heap. Equal deadlines need no order among themselves:
//! they expire together, and their branches then run in source order.

use std::hint::select_unpredictable;

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use super::scope::ScopeId;
use crate::abi::prim::Predefined;
use crate::abi::time::Ticks;
use crate::heap::{Heap, Word, prefetch};
use crate::runtime::Raise;

/// This many rounds of timers in a row that leave the clock in place raise `Time.Zeno`.
const ZENO_ROUNDS: u32 = 10_000;
const CHILDREN: usize = 4;

#[derive(Default)]
pub(super) struct Timers {
    heap: Vec<PendingTimer>,
    /// By node number. Kept apart from the nodes, so that moving timers about stays in the cache.
    places: Vec<u32>,
    clock: Ticks,
    still_rounds: u32,
    last_due: Option<Ticks>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct PendingTimer {
    deadline: Ticks,
    id: NodeId,
}

impl Scheduler {
    #[inline]
    pub fn clock(&self) -> Ticks {
        self.timers.clock
    }

    /// Moves the clock forward, and leaves the timers alone.
    pub fn set_clock(&mut self, time: Ticks) {
        self.timers.clock = self.timers.clock.max(time);
    }

    #[inline]
    pub fn next_deadline(&self) -> Option<Ticks> {
        self.timers.heap.first().map(|timer| timer.deadline)
    }

    /// The `due` of the latest [`Scheduler::expire`], if there has been one since this was last asked.
    pub fn take_last_due(&mut self) -> Option<Ticks> {
        self.timers.last_due.take()
    }

    /// Moves the clock forward to `time`, and has the timers up to `due` expire.
    #[inline]
    pub fn expire(&mut self, time: Ticks, due: Ticks) {
        let timers = &mut self.timers;
        timers.still_rounds = if time > timers.clock {
            0
        } else {
            timers.still_rounds + 1
        };
        (timers.clock, timers.last_due) = (timers.clock.max(time), Some(due));
        let mut postponed = Vec::new();
        while let Some(&PendingTimer { deadline, id }) = self.timers.heap.first()
            && deadline <= due
        {
            self.timers.remove_at(0);
            if let Some(following) = self.timers.heap.first() {
                self.nodes.prefetch(following.id);
            }
            if self.nodes[id].flags.take(Flags::WORKING) {
                self.end_work(id);
            }
            let node = &mut self.nodes[id];
            node.flags.take(Flags::TIMED);
            if node.role == Role::Postponed {
                postponed.push((deadline, node.label, [node.config, node.value]));
                self.nodes.release(id);
                continue;
            }
            if self.timers.still_rounds >= ZENO_ROUNDS {
                self.timers.still_rounds = 0;
                node.flags.set(Flags::EXPIRED);
                node.flags.set(Flags::ZENO);
            } else if node.role == Role::Sleeping {
                // Nothing is left to settle at its turn.
                node.role = Role::Run;
            } else {
                node.flags.set(Flags::EXPIRED);
            }
            if !node.flags.has(Flags::QUEUED) {
                self.schedule(id);
            }
        }
        if !postponed.is_empty() {
            postponed.sort_unstable_by_key(|&(deadline, rank, _)| (deadline, rank));
            self.deferred
                .extend(postponed.into_iter().map(|(.., emission)| emission));
        }
    }

    /// Has the value emitted at the start of the instant in which a timer that long would expire.
    pub fn postpone(
        &mut self,
        heap: &mut Heap,
        span: Ticks,
        signal: Word,
        value: Word,
    ) -> Result<(), Raise> {
        let deadline = self.clock().plus(span);
        if deadline == self.clock() && self.timers.still_rounds >= ZENO_ROUNDS {
            self.timers.still_rounds = 0;
            return Err(Raise::plain(Predefined::Zeno));
        }
        self.check_room(heap, 1)?;
        if deadline != Ticks::NEVER {
            let (id, rank) = (
                self.nodes
                    .create(Role::Postponed, ScopeId::ROOT, Flags::default()),
                self.seniority(),
            );
            self.nodes.hold(id, [Word::UNIT, value, signal]).label = rank as u64;
            self.set_timer(id, deadline);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn set_timer(&mut self, id: NodeId, deadline: Ticks) {
        if deadline != Ticks::NEVER {
            self.nodes[id].flags.set(Flags::TIMED);
            self.timers.insert(id, deadline);
        }
    }

    #[inline(always)]
    pub(super) fn cancel_timer(&mut self, id: NodeId) {
        if self.nodes[id].flags.take(Flags::TIMED) {
            self.timers.remove(id);
        }
        if self.nodes[id].flags.take(Flags::WORKING) {
            self.end_work(id);
        }
    }
}

impl Timers {
    pub fn clock(&self) -> Ticks {
        self.clock
    }

    pub fn count(&self) -> usize {
        self.heap.len()
    }

    #[inline]
    pub fn insert(&mut self, id: NodeId, deadline: Ticks) {
        if self.places.len() <= id.index() {
            self.places.resize(id.index() + 1, 0);
        }
        let timer = PendingTimer { deadline, id };
        self.heap.push(timer);
        self.rise(self.heap.len() - 1, timer);
    }

    /// Gives the deadline that the node had.
    #[inline(never)]
    pub fn remove(&mut self, id: NodeId) -> Ticks {
        let place = self.places[id.index()] as usize;
        let deadline = self.heap[place].deadline;
        self.remove_at(place);
        deadline
    }

    #[inline(always)]
    fn remove_at(&mut self, place: usize) {
        if let Some(last) = self.heap.pop().filter(|_| place < self.heap.len()) {
            // The last timer nearly always belongs near the bottom, so it is compared from there.
            let bottom = self.sink(place);
            self.rise(bottom, last);
        }
    }

    /// Fills a hole with its earliest child, and so on down. Gives where the hole ends up.
    #[inline(always)]
    fn sink(&mut self, mut hole: usize) -> usize {
        loop {
            let (heap, first) = (&self.heap, hole * CHILDREN + 1);
            // No processor can guess which it is.
            let earlier =
                |a: usize, b: usize| select_unpredictable(heap[b].precedes(heap[a]), b, a);
            let least = if first + CHILDREN <= heap.len() {
                // The next round will want the children of one of these children.
                let below = heap.as_ptr().wrapping_add(first * CHILDREN + 1) as usize;
                (0..=CHILDREN * CHILDREN * size_of::<PendingTimer>())
                    .step_by(64)
                    .for_each(|offset| prefetch(below + offset));
                earlier(earlier(first, first + 1), earlier(first + 2, first + 3))
            } else if let Some(least) = (first..heap.len()).reduce(earlier) {
                least
            } else {
                return hole;
            };
            self.put(hole, self.heap[least]);
            hole = least;
        }
    }

    /// Puts the timer in the hole, or as far above it as it belongs.
    #[inline(always)]
    fn rise(&mut self, mut hole: usize, timer: PendingTimer) {
        while hole > 0 && timer.precedes(self.heap[(hole - 1) / CHILDREN]) {
            self.put(hole, self.heap[(hole - 1) / CHILDREN]);
            hole = (hole - 1) / CHILDREN;
        }
        self.put(hole, timer);
    }

    #[inline(always)]
    fn put(&mut self, place: usize, timer: PendingTimer) {
        self.heap[place] = timer;
        self.places[timer.id.index()] = place as u32;
    }
}

impl PendingTimer {
    #[inline(always)]
    fn precedes(self, other: PendingTimer) -> bool {
        let (own, other) = (self.deadline, other.deadline);
        own < other
    }
}
