//! Branches that wait on a signal which nothing else can reach, and so nothing can emit.
//!
//! A waiter does not keep its own signal alive: a major collection marks its frame only once the
//! signal is marked. The others are *stranded*. They can never run again, so all that remains of
//! those at one place in one scope is a single halted node with their number, for the note that
//! ends a run. The signal of any other watcher, or of a larger configuration, counts as reachable.

use rustc_hash::FxHashMap;

use super::Scheduler;
use super::node::{Flags, Node, NodeId, Nodes, Role};
use super::signal::first_watcher;
use crate::abi::layout::signal::STAMP;
use crate::heap::{Marks, Shape, Word};
use crate::runtime::{CodeMap, Place};

/// Freeing a waiter pays for a collection of this much heap.
const BYTES_PER_WAITER: usize = 512;
/// Fewer waiters than this are not worth a collection of their own.
const FEW_WAITERS: usize = 1 << 15;

impl Scheduler {
    /// Where the branches wait, in source order, each place with how many branches it stands for.
    pub fn waiting_places(&self, code: &CodeMap) -> impl Iterator<Item = (Place, usize)> {
        let nodes = &self.nodes;
        std::iter::successors(Some(NodeId::NONE), |&id| {
            (id != NodeId::LAST).then(|| nodes[id].next)
        })
        .map(|id| &nodes[id])
        .filter(|node| !node.is_marker())
        .filter(|node| node.frame.is_object() || node.is_stranded())
        .map(|node| node.waits_at(code))
    }
}

impl Nodes {
    /// Marks what the nodes can still use, and frees the stranded. All other roots are marked.
    pub(super) fn mark(&mut self, marks: &mut Marks, now: Word, code: &CodeMap) {
        let mut doubtful = Vec::new();
        for id in self.ids() {
            let node = &self[id];
            // A present signal's waiter may be the one whose guard is running.
            if node.is_idle() && !marks.is_live(node.config) && node.config.field(STAMP) != now {
                doubtful.push(id);
            } else {
                node.values().into_iter().for_each(|root| marks.mark(root));
            }
        }
        for &id in &doubtful {
            if marks.is_live(self[id].config) {
                self.mark_waiter(marks, id);
            }
        }
        doubtful.retain(|&id| !marks.is_live(self[id].config));
        if !doubtful.is_empty() {
            self.strand(&doubtful, code);
        }
        // The heap would let more and more of them gather between collections.
        let were_most = doubtful.len() > self.live().max(marks.bytes() / BYTES_PER_WAITER);
        self.crowded = if were_most {
            self.live() + doubtful.len().max(FEW_WAITERS)
        } else {
            usize::MAX
        };
    }

    /// Marks from the node, and from the watchers of each signal that this reaches.
    fn mark_waiter(&self, marks: &mut Marks, id: NodeId) {
        let mut signals = Vec::new();
        let mut mark = |id: NodeId, signals: &mut Vec<Word>| {
            for root in self[id].values() {
                marks.mark_noting_signals(root, |signal| signals.push(signal));
            }
        };
        mark(id, &mut signals);
        while let Some(signal) = signals.pop() {
            let mut watcher = first_watcher(signal);
            while watcher != NodeId::NONE {
                mark(watcher, &mut signals);
                watcher = self[watcher].next_watcher;
            }
        }
    }

    /// Merges the waiters, and those stranded before, into the leftmost of each place and scope.
    fn strand(&mut self, waiters: &[NodeId], code: &CodeMap) {
        for &id in waiters {
            let node = &mut self[id];
            let (place, _) = node.waits_at(code);
            node.flags.take(Flags::WATCHING);
            (node.role, node.frame) = (Role::Halted, Word::UNIT);
            (node.value, node.config) = (Word::int(place.0.into()), Word::int(1));
        }
        let mut kept = FxHashMap::default();
        for id in self.ids() {
            let node = self[id];
            if !node.is_stranded() {
                continue;
            }
            let leftmost = kept.entry((node.scope, node.value.as_int())).or_insert(id);
            if *leftmost != id {
                let other = if node.label < self[*leftmost].label {
                    std::mem::replace(leftmost, id)
                } else {
                    id
                };
                let count = self[*leftmost].config.as_int() + self[other].config.as_int();
                self[*leftmost].config = Word::int(count);
                self.unlink(other);
                self.release(other);
            }
        }
    }
}

impl Node {
    fn values(&self) -> [Word; 3] {
        [self.frame, self.value, self.config]
    }

    /// Whether only an emission of its one signal can make this branch run.
    fn is_idle(&self) -> bool {
        matches!(
            self.role,
            Role::Await | Role::AwaitImmediate | Role::AwaitValue | Role::AwaitSelect
        ) && self.flags.has(Flags::WATCHING)
            && self.first_link == NodeId::NONE
    }

    /// Such a node has its place as its value, and its number of branches as its configuration.
    fn is_stranded(&self) -> bool {
        self.role == Role::Halted && self.frame.is_int()
    }

    fn waits_at(&self, code: &CodeMap) -> (Place, usize) {
        if self.is_stranded() {
            return (
                Place(self.value.as_int() as u32),
                self.config.as_int() as usize,
            );
        }
        // A branch that has not started yet knows only the frame that it will return to.
        let has_started = self.role != Role::Run || self.frame.shape() == Some(Shape::Frame);
        let frame = if has_started { self.frame } else { self.value };
        (code.place_of_frame(frame), 1)
    }
}
