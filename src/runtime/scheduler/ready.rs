//! The branches that can run in this instant, leftmost first.

use super::id_list::IdList;
use super::node::{Flags, NodeId, Nodes};
use crate::heap::{Word, prefetch};

/// So few nodes are likely to be in the nearest cache already.
const CACHED: usize = 1024;

/// A woken branch is looked for among this many at the top of the stack.
const NEAR: usize = 6;

/// A sorted stack, which is all that most instants need, and a heap for branches woken meanwhile.
#[derive(Default)]
pub(super) struct Ready {
    /// Rightmost first. The children of the running branch go on top, since it was the leftmost.
    pub stack: IdList,
    /// Woken since the last pick, in no order.
    pub woken: IdList,
    pub heap: IdList,
}

impl Ready {
    #[inline(always)]
    pub fn pop(&mut self, nodes: &mut Nodes) -> Option<NodeId> {
        match self.leading(nodes) {
            Some(list) => list.pop(),
            None => self.pop_mixed(nodes),
        }
    }

    /// The list that has the leftmost branch on top, if that is plain to see.
    #[inline(always)]
    pub fn leading(&mut self, nodes: &Nodes) -> Option<&mut IdList> {
        match (&self.woken[..], self.heap.is_empty()) {
            ([], true) => {
                self.look_ahead(nodes);
                Some(&mut self.stack)
            }
            ([only], true) if self.precedes_stack(nodes, *only) => Some(&mut self.woken),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.stack.is_empty() && self.woken.is_empty() && self.heap.is_empty()
    }

    #[inline(always)]
    fn precedes_stack(&self, nodes: &Nodes, id: NodeId) -> bool {
        self.stack
            .last()
            .is_none_or(|&top| nodes[id].label < nodes[top].label)
    }

    /// Has the processor fetch the nodes that come soon, and then what those point to.
    #[inline(always)]
    fn look_ahead(&self, nodes: &Nodes) {
        if let [.., far, _, _, _, _, _, _, near, _, _, _, _] = &self.stack[..]
            && nodes.ids().len() > CACHED
        {
            nodes.prefetch(*far);
            let near = &nodes[*near];
            prefetch(near.frame.0 as usize + 16);
            if near.config != Word::UNIT {
                prefetch(near.config.0 as usize + 16);
            }
        }
    }

    fn pop_mixed(&mut self, nodes: &mut Nodes) -> Option<NodeId> {
        if self.woken.len() > 32 && self.woken.len() > self.stack.len() / 8 {
            self.stack.append(&mut self.woken);
            self.stack.sort_by_key(|&id| !nodes[id].label);
        }
        while let Some(id) = self.woken.pop() {
            if self.slip_into_stack(nodes, id) {
                continue;
            }
            nodes[id].flags.set(Flags::IN_HEAP);
            self.push_heap(nodes, id);
        }
        match self.heap.first() {
            Some(&least) if self.precedes_stack(nodes, least) => {
                self.remove_least(nodes);
                nodes[least].flags.take(Flags::IN_HEAP);
                Some(least)
            }
            _ => self.stack.pop(),
        }
    }

    /// Puts the branch in its place in the stack, if that is near the top.
    fn slip_into_stack(&mut self, nodes: &Nodes, id: NodeId) -> bool {
        let is_left = |other: &&NodeId| nodes[**other].label < nodes[id].label;
        let passed = self
            .stack
            .iter()
            .rev()
            .take(NEAR)
            .take_while(is_left)
            .count();
        if passed == NEAR {
            return false;
        }
        self.stack.push(id);
        let top = self.stack.len() - 1;
        (top - passed..top)
            .rev()
            .for_each(|place| self.stack.swap(place, place + 1));
        true
    }

    pub fn pop_random(&mut self, random: &mut fastrand::Rng) -> Option<NodeId> {
        self.stack.append(&mut self.woken);
        self.stack.append(&mut self.heap);
        self.stack
            .edit(|ids| (!ids.is_empty()).then(|| ids.swap_remove(random.usize(..ids.len()))))
    }

    pub fn all(&self) -> impl Iterator<Item = NodeId> {
        self.stack
            .iter()
            .chain(&*self.woken)
            .chain(&*self.heap)
            .copied()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(NodeId) -> bool) {
        self.woken.append(&mut self.heap);
        self.woken.edit(|ids| ids.retain(|&id| keep(id)));
        self.stack.edit(|ids| ids.retain(|&id| keep(id)));
    }

    fn push_heap(&mut self, nodes: &Nodes, id: NodeId) {
        let label = nodes[id].label;
        let mut hole = self.heap.len();
        self.heap.push(id);
        while hole > 0 && nodes[self.heap[(hole - 1) / 2]].label > label {
            self.heap[hole] = self.heap[(hole - 1) / 2];
            hole = (hole - 1) / 2;
        }
        self.heap[hole] = id;
    }

    fn remove_least(&mut self, nodes: &Nodes) {
        self.heap.edit(|heap| heap.swap_remove(0));
        let Some(&moved) = self.heap.first() else {
            return;
        };
        let label = nodes[moved].label;
        let mut hole = 0;
        while let Some(&left) = self.heap.get(2 * hole + 1) {
            let right = self.heap.get(2 * hole + 2);
            let go_right = right.is_some_and(|&right| nodes[right].label < nodes[left].label);
            let child = 2 * hole + 1 + usize::from(go_right);
            if label < nodes[self.heap[child]].label {
                break;
            }
            self.heap[hole] = self.heap[child];
            hole = child;
        }
        self.heap[hole] = moved;
    }
}
