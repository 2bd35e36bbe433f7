//! The model's clock, and what becomes of a branch whose timer expires.
//!
//! Equal deadlines need no order among themselves: they expire together, and their branches then run
//! in source order.

use super::Scheduler;
use super::deadlines::{Deadlines, LOOK_AHEAD};
use super::node::{Flags, Node, NodeId, Role};
use super::scope::ScopeId;
use crate::abi::prim::Predefined;
use crate::abi::time::Ticks;
use crate::heap::{Heap, Word, prefetch};
use crate::runtime::Raise;

/// This many rounds of timers in a row that leave the clock in place raise `Time.Zeno`.
const ZENO_ROUNDS: u32 = 10_000;

#[derive(Default)]
pub(super) struct Timers {
    pub deadlines: Deadlines,
    clock: Ticks,
    still_rounds: u32,
    last_due: Option<Ticks>,
    /// Room for sorting the emissions that are due, by their deadline and their rank.
    postponed: Vec<(Ticks, u64, [Word; 2])>,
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
        self.timers.deadlines.earliest()
    }

    /// The `due` of the latest [`Scheduler::expire`], if there has been one since this was last asked.
    pub fn take_last_due(&mut self) -> Option<Ticks> {
        self.timers.last_due.take()
    }

    /// Moves the clock forward to `time`, and has the timers up to `due` expire.
    #[inline(always)]
    pub fn expire(&mut self, time: Ticks, due: Ticks) {
        let timers = &mut self.timers;
        timers.still_rounds = if time > timers.clock {
            0
        } else {
            timers.still_rounds + 1
        };
        (timers.clock, timers.last_due) = (timers.clock.max(time), Some(due));
        if timers.still_rounds >= ZENO_ROUNDS {
            self.expire_as_zeno(due);
        }
        while let Some((deadline, id)) = self.timers.deadlines.take_due(due) {
            if self.timers.deadlines.is_crowded() {
                self.prefetch_coming();
            }
            self.expire_timer(id, deadline);
        }
        if !self.timers.postponed.is_empty() {
            self.release_postponed();
        }
    }

    /// Has the processor fetch the node of a timer that comes soon, and the frame of the next.
    #[inline(always)]
    fn prefetch_coming(&self) {
        let deadlines = &self.timers.deadlines;
        if let Some(soon) = deadlines.coming(LOOK_AHEAD) {
            self.nodes.prefetch(soon);
        }
        if let Some(next) = deadlines.coming(0) {
            prefetch(self.nodes[next].frame.0 as usize + 16);
        }
    }

    #[inline(always)]
    fn expire_timer(&mut self, id: NodeId, deadline: Ticks) {
        if self.nodes[id].flags.take(Flags::WORKING) {
            self.end_work(id);
        }
        let node = &mut self.nodes[id];
        node.flags.take(Flags::TIMED);
        match node.role {
            // Nothing is left to settle at its turn.
            Role::Sleeping => node.role = Role::Run,
            Role::Postponed => {
                let emission = [node.config, node.value];
                self.timers.postponed.push((deadline, node.label, emission));
                return self.nodes.release(id);
            }
            _ => node.flags.set(Flags::EXPIRED),
        }
        if !node.flags.has(Flags::QUEUED) {
            self.schedule(id);
        }
    }

    /// The leftmost of the branches whose timers expire is to raise `Time.Zeno`.
    #[cold]
    fn expire_as_zeno(&mut self, due: Ticks) {
        let expired: Vec<_> = std::iter::from_fn(|| self.timers.deadlines.take_due(due)).collect();
        let leftmost = (expired.iter().map(|&(_, id)| (id, self.nodes[id])))
            .filter(|(_, node)| node.role != Role::Postponed)
            .min_by_key(|(_, node)| node.label);
        for (deadline, id) in expired {
            self.expire_timer(id, deadline);
        }
        if let Some((id, Node { role, .. })) = leftmost {
            self.timers.still_rounds = 0;
            let node = &mut self.nodes[id];
            node.role = role;
            node.flags.set(Flags::EXPIRED);
            node.flags.set(Flags::ZENO);
        }
    }

    #[inline(never)]
    fn release_postponed(&mut self) {
        let postponed = &mut self.timers.postponed;
        postponed.sort_unstable_by_key(|&(deadline, rank, _)| (deadline, rank));
        self.deferred
            .extend(postponed.drain(..).map(|(.., emission)| emission));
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

    #[inline(always)]
    pub(super) fn set_timer(&mut self, id: NodeId, deadline: Ticks) {
        if deadline != Ticks::NEVER {
            self.nodes[id].flags.set(Flags::TIMED);
            self.timers.deadlines.insert(id, deadline);
        }
    }

    #[inline(always)]
    pub(super) fn cancel_timer(&mut self, id: NodeId) {
        if self.nodes[id].flags.take(Flags::TIMED) {
            self.timers.deadlines.remove(id);
        }
        if self.nodes[id].flags.take(Flags::WORKING) {
            self.end_work(id);
        }
    }
}

impl Timers {
    pub fn count(&self) -> usize {
        self.deadlines.count()
    }
}
