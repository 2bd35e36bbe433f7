//! The branches of the next instant, which come in three ways and are merged when it opens.
//!
//! Those that pause do so as they run, from left to right, and are only appended. Those that are
//! woken come in any order. They are sorted until that has cost as much as ranking all the nodes,
//! and from then on set a bit.

use super::id_list::IdList;
use super::node::{Flags, NodeId, Nodes, Role};
use super::ranks::RankSet;
use super::upcoming::Upcoming;

/// So few are sorted at once, whichever way they came.
const FEW: usize = 8;
/// A list this many times shorter than another is merged into it by searching.
const LOPSIDED: usize = 16;

/// Sorting and merging one node costs about as much as ranking this many.
const RANKS_PER_SORTED: usize = 4;

#[derive(Default)]
pub(super) struct NextInstant {
    /// Leftmost first. `Nodes::frontier` is the label of the last, or above all labels.
    pub in_order: IdList,
    ranked: RankSet,
    others: Upcoming,
    /// How many nodes have been sorted since the last ranking.
    sorted: usize,
    /// Whether one of them may have been aborted, and so have lost its label.
    pub has_dead: bool,
    spare: [Vec<NodeId>; 2],
}

impl NextInstant {
    /// For the running branch. Generated code does the usual case itself.
    #[inline(always)]
    pub fn push_running(&mut self, nodes: &mut Nodes, id: NodeId) {
        let label = nodes[id].label;
        if label >= nodes.frontier || nodes.frontier == u64::MAX && self.follows_last(nodes, id) {
            nodes.frontier = label;
            self.in_order.push(id);
        } else {
            self.push(nodes, id);
        }
    }

    #[inline(always)]
    pub fn push(&mut self, nodes: &Nodes, id: NodeId) {
        let node = &nodes[id];
        if node.flags.has(Flags::RANKED) {
            self.ranked.insert(node.label);
        } else {
            self.others.push(node.label, id);
        }
    }

    fn follows_last(&self, nodes: &Nodes, id: NodeId) -> bool {
        let mut living = self.in_order.iter().rev().take(1).map(|last| &nodes[*last]);
        living.all(|last| last.role != Role::Dead && last.label < nodes[id].label)
    }

    pub fn retain(&mut self, nodes: &mut Nodes, mut keep: impl FnMut(&mut Nodes, NodeId) -> bool) {
        let mut ranked = Vec::new();
        self.ranked.pour(&mut ranked);
        for id in ranked.into_iter().rev() {
            self.others.push(nodes[id].label, id);
        }
        self.others.retain(|id| keep(nodes, id));
        self.in_order.edit(|ids| ids.retain(|id| keep(nodes, *id)));
    }

    /// Moves all the nodes onto an empty stack, rightmost first.
    #[inline(always)]
    pub fn pour(&mut self, nodes: &mut Nodes, stack: &mut IdList) {
        if self.ranked.is_used || !self.others.is_empty() {
            self.pour_mixed(nodes, stack);
        } else if self.in_order.len() <= 1 {
            self.in_order
                .pop()
                .into_iter()
                .for_each(|id| stack.push(id));
        } else {
            self.in_order.reverse();
            std::mem::swap(stack, &mut self.in_order);
        }
        (nodes.frontier, self.has_dead) = (0, false);
    }

    fn pour_mixed(&mut self, nodes: &mut Nodes, stack: &mut IdList) {
        if self.in_order.len() <= FEW && self.others.len() <= FEW {
            while let Some(id) = self.in_order.pop() {
                self.others.push(nodes[id].label, id);
            }
        }
        let count = self.others.len();
        if self.others.pour(nodes, stack) && count > FEW {
            self.sorted += count + self.in_order.len().min(count);
        }
        if self.ranked.is_used || !self.in_order.is_empty() {
            stack.edit(|stack| {
                let [more, merged] = &mut self.spare;
                more.extend(self.in_order.iter().rev());
                merge(nodes, !self.has_dead, stack, more, merged);
                self.ranked.pour(more);
                merge(nodes, !self.has_dead, stack, more, merged);
            });
            self.in_order.clear();
        }
        if self.sorted * RANKS_PER_SORTED > nodes.live() {
            self.sorted = 0;
            self.ranked.rank(nodes);
        }
    }
}

/// Leaves in `all` its own nodes and those of `more`, rightmost first. The others are left empty.
fn merge(
    nodes: &Nodes,
    has_labels: bool,
    all: &mut Vec<NodeId>,
    more: &mut Vec<NodeId>,
    merged: &mut Vec<NodeId>,
) {
    if more.len() > all.len() {
        std::mem::swap(all, more);
    }
    if more.is_empty() {
        return;
    }
    let (mut rest, searches) = (&all[..], has_labels && more.len() * LOPSIDED < all.len());
    for id in more.drain(..) {
        let label = nodes[id].label;
        // An aborted node may stand anywhere.
        let is_right = |other: &NodeId| nodes[*other].label.wrapping_sub(1) >= label;
        if searches {
            let (right, left) = rest.split_at(rest.partition_point(is_right));
            merged.extend_from_slice(right);
            rest = left;
        }
        while let [first, others @ ..] = rest
            && label > 0
            && is_right(first)
        {
            merged.push(*first);
            rest = others;
        }
        merged.push(id);
    }
    merged.extend_from_slice(rest);
    std::mem::swap(all, merged);
    merged.clear();
}

#[cfg(test)]
mod tests {
    use super::super::scope::ScopeId;
    use super::*;
    use crate::heap::{Heap, HeapOptions};

    #[test]
    fn nodes_come_out_in_source_order_however_they_went_in() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut nodes = Nodes::new(Heap::new(HeapOptions::default()).unwrap().nursery()).unwrap();
        let (mut next, mut stack) = (NextInstant::default(), IdList::default());
        let mut all = vec![nodes.create(Role::Run, ScopeId::ROOT, Flags::default())];
        nodes.append(all[0]);
        let mut ranked_rounds = 0;
        for round in 0..400 {
            let (running, woken) = (random.u32(0..4).pow(3), random.u32(0..5).pow(3));
            let (mut chosen, mut late) = (Vec::new(), Vec::new());
            for id in all.clone() {
                if random.u32(0..100) < running {
                    next.push_running(&mut nodes, id);
                    chosen.push(id);
                } else if random.u32(0..100) < woken {
                    late.push(id);
                    chosen.push(id);
                }
            }
            random.shuffle(&mut late);
            late.iter().for_each(|id| next.push(&nodes, *id));
            // Many in one place, so that others are relabelled.
            let place = random.usize(..all.len());
            for _ in 0..random.usize(..if round % 8 == 0 { 150 } else { 3 }) {
                let new = nodes.create(Role::Run, ScopeId::ROOT, Flags::default());
                nodes.link_after(all[place], new);
                nodes.label(new, new, 1);
                all.insert(place + 1, new);
            }
            if round % 3 == 0 && chosen.len() > 1 {
                let dead = chosen.remove(random.usize(..chosen.len()));
                all.retain(|id| *id != dead);
                (nodes[dead].role, next.has_dead) = (Role::Dead, true);
                nodes.detach(dead);
            }
            ranked_rounds += usize::from(next.ranked.is_used);
            next.pour(&mut nodes, &mut stack);
            let poured = std::iter::from_fn(|| stack.pop());
            let poured: Vec<NodeId> = poured.filter(|id| nodes[*id].role != Role::Dead).collect();
            assert_eq!(poured, chosen, "round {round}");
        }
        assert!(ranked_rounds > 100);
    }
}
