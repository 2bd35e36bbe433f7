//! The list of nodes in source order, with labels that compare in constant time.
//!
//! This is the list labelling of Bender, Cole, Demaine, Farach-Colton and Zito, "Two Simplified
//! Algorithms for Maintaining Order in a List". New nodes share out the gap around them. When it is
//! too narrow, the smallest aligned range of labels that is sparse enough is spread evenly, which
//! costs a logarithm per insertion, amortised. Spreading never changes the order of two nodes.

use super::node::{Flags, NodeId, Nodes};

/// A range of 2^i labels is sparse enough when it holds at most this to the power i nodes.
const CAPACITY_GROWTH: f64 = 1.42;
/// The gap left before a node added at the very end, since more will follow it.
const APPEND_GAP: u64 = 1 << 32;

impl Nodes {
    /// Puts `new` after `anchor`, without a label yet.
    #[inline]
    pub fn link_after(&mut self, anchor: NodeId, new: NodeId) {
        let next = std::mem::replace(&mut self[anchor].next, new);
        self[next].previous = new;
        let node = &mut self[new];
        (node.previous, node.next) = (anchor, next);
    }

    #[inline]
    pub fn unlink(&mut self, id: NodeId) {
        let (previous, next) = (self[id].previous, self[id].next);
        self[previous].next = next;
        self[next].previous = previous;
    }

    /// Takes a node out of the order while a queue still holds it. It then compares before all
    /// others, and unlinking it again does nothing.
    pub fn detach(&mut self, id: NodeId) {
        self.unlink(id);
        let node = &mut self[id];
        (node.previous, node.next, node.label) = (id, id, 0);
    }

    pub fn append(&mut self, new: NodeId) {
        let last = self[NodeId::LAST].previous;
        self.link_after(last, new);
        match self[last].label.checked_add(APPEND_GAP) {
            Some(label) if label < u64::MAX && last != NodeId::NONE => self[new].label = label,
            _ => self.label(new, new, 1),
        }
    }

    /// Labels the `count` nodes from `first` to `last`, none of which is in a queue.
    #[inline]
    pub fn label(&mut self, first: NodeId, last: NodeId, count: u64) {
        let (low, high) = (
            self[self[first].previous].label,
            self[self[last].next].label,
        );
        let gap = if count == 2 {
            (high - low) / 3
        } else {
            (high - low) / (count + 1)
        };
        if gap == 0 {
            return self.make_room(first, last, count, low);
        }
        self.spread(first, count, low + gap, gap);
    }

    /// Labels a node that is the first of `count`. Each of the others will be put just after the last.
    #[inline]
    pub fn label_ahead(&mut self, id: NodeId, count: u64) {
        let (low, high) = (self[self[id].previous].label, self[self[id].next].label);
        match (high - low) / (count + 1) {
            0 => self.label(id, id, 1),
            gap => self[id].label = low + gap,
        }
    }

    /// Copies of labels are now stale.
    pub fn note_relabelling(&mut self) {
        (self.relabellings, self.frontier) = (self.relabellings + 1, u64::MAX);
    }

    #[inline]
    fn spread(&mut self, first: NodeId, count: u64, start: u64, gap: u64) {
        let mut id = first;
        for index in 0..count {
            let node = &mut self[id];
            node.label = start + index * gap;
            node.flags.take(Flags::RANKED);
            id = node.next;
        }
    }

    #[cold]
    fn make_room(&mut self, mut first: NodeId, mut last: NodeId, mut count: u64, around: u64) {
        self.note_relabelling();
        let mut capacity = 1.0;
        for bits in 1..=64 {
            capacity *= CAPACITY_GROWTH;
            let mask = u64::MAX >> (64 - bits);
            let (low, high) = (around & !mask, around | mask);
            while self[first].previous != NodeId::NONE && self[self[first].previous].label >= low {
                first = self[first].previous;
                count += 1;
            }
            while self[last].next != NodeId::LAST && self[self[last].next].label <= high {
                last = self[last].next;
                count += 1;
            }
            if ((count + 2) as f64) < capacity || bits == 64 {
                let gap = mask / (count + 1);
                return self.spread(first, count, low + gap, gap);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::node::Role;
    use super::super::scope::ScopeId;
    use super::*;
    use crate::heap::{Heap, HeapOptions};

    #[test]
    fn labels_increase_however_nodes_are_inserted() {
        let mut random = fastrand::Rng::with_seed(1);
        for stickiness in [0, 50, 99, 100] {
            let mut nodes =
                Nodes::new(Heap::new(HeapOptions::default()).unwrap().nursery()).unwrap();
            let mut anchor = nodes.create(Role::Run, ScopeId::ROOT, Flags::default());
            nodes.append(anchor);
            for _ in 0..20_000 {
                let new = nodes.create(Role::Run, ScopeId::ROOT, Flags::default());
                nodes.link_after(anchor, new);
                nodes.label(anchor, new, 2);
                if random.u32(0..100) < stickiness {
                    anchor = new;
                }
            }
            let (mut id, mut seen) = (NodeId::NONE, 0);
            while id != NodeId::LAST {
                assert!(nodes[id].label < nodes[nodes[id].next].label);
                (id, seen) = (nodes[id].next, seen + 1);
            }
            assert_eq!(seen, 20_002);
            assert!(nodes.relabellings > 0);
        }
    }
}
