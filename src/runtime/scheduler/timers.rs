//! The model's clock, and a heap of deadlines from which any can be removed.
//!
//! A table gives each node's place in the heap. Equal deadlines need no order among themselves:
//! they expire together, and their branches then run in source order.

use super::Scheduler;
use super::node::{Flags, NodeId};
use crate::heap::prefetch;

/// This many rounds of timers in a row that leave the clock in place raise `Time.Zeno`.
const ZENO_ROUNDS: u32 = 10_000;
const CHILDREN: usize = 4;

#[derive(Default)]
pub(super) struct Timers {
    heap: Vec<(f64, NodeId)>,
    /// By node number. Kept apart from the nodes, so that moving timers about stays in the cache.
    places: Vec<u32>,
    clock: f64,
    still_rounds: u32,
}

impl Scheduler {
    /// The model's time in seconds.
    pub fn clock(&self) -> f64 {
        self.timers.clock
    }

    pub fn next_deadline(&self) -> Option<f64> {
        self.timers.heap.first().map(|timer| timer.0)
    }

    /// Moves the clock forward to `time`, and has the timers up to `due` expire.
    #[inline]
    pub fn expire(&mut self, time: f64, due: f64) {
        let timers = &mut self.timers;
        timers.still_rounds = if time > timers.clock {
            0
        } else {
            timers.still_rounds + 1
        };
        timers.clock = timers.clock.max(time);
        while let Some(&(deadline, id)) = self.timers.heap.first()
            && deadline <= due
        {
            self.cancel_timer(id);
            if let Some(&(_, following)) = self.timers.heap.first() {
                self.nodes.prefetch(following);
            }
            let flags = &mut self.nodes[id].flags;
            flags.set(Flags::EXPIRED);
            if self.timers.still_rounds >= ZENO_ROUNDS {
                self.timers.still_rounds = 0;
                flags.set(Flags::ZENO);
            }
            if !flags.has(Flags::QUEUED) {
                self.schedule(id);
            }
        }
    }

    #[inline]
    pub(super) fn set_timer(&mut self, id: NodeId, deadline: f64) {
        if deadline < f64::INFINITY {
            self.nodes[id].flags.set(Flags::TIMED);
            if self.timers.places.len() <= id.0 as usize {
                self.timers.places.resize(id.0 as usize + 1, 0);
            }
            self.timers.heap.push((deadline, id));
            self.timers.settle(self.timers.heap.len() - 1);
        }
    }

    #[inline]
    pub(super) fn cancel_timer(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        if node.flags.take(Flags::TIMED) {
            let place = self.timers.places[id.0 as usize] as usize;
            self.timers.heap.swap_remove(place);
            if place < self.timers.heap.len() {
                self.timers.settle(place);
            }
        }
    }
}

impl Timers {
    pub fn count(&self) -> usize {
        self.heap.len()
    }

    /// Moves the timer at `hole` up or down to where it belongs.
    #[inline]
    fn settle(&mut self, mut hole: usize) {
        let heap = &mut self.heap;
        let timer = heap[hole];
        loop {
            let parent = hole.saturating_sub(1) / CHILDREN;
            let swapped = if hole > 0 && heap[parent].0 > timer.0 {
                parent
            } else if hole * CHILDREN + 1 >= heap.len() {
                break;
            } else {
                // The next round will want the children of one of these children.
                let below = heap
                    .as_ptr()
                    .wrapping_add((hole * CHILDREN + 1) * CHILDREN + 1)
                    as usize;
                (0..=CHILDREN)
                    .for_each(|line| prefetch(below + line * CHILDREN * size_of_val(&timer)));
                let children = hole * CHILDREN + 1..heap.len().min((hole + 1) * CHILDREN + 1);
                match children.reduce(|a, b| if heap[b].0 < heap[a].0 { b } else { a }) {
                    Some(least) if heap[least].0 < timer.0 => least,
                    _ => break,
                }
            };
            heap[hole] = heap[swapped];
            self.places[heap[hole].1.0 as usize] = hole as u32;
            hole = swapped;
        }
        heap[hole] = timer;
        self.places[timer.1.0 as usize] = hole as u32;
    }
}
