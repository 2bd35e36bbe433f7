//! A set of nodes that gives them back in source order without sorting: a bit for each place.
//!
//! The places, or *ranks*, are given out in one walk along the order. A node's is then the top of its
//! label. One that is made or relabelled later has none until the next walk.

use super::node::{Flags, NodeId, Nodes};

const LEVELS: usize = 3;

#[derive(Default)]
pub(super) struct RankSet {
    by_rank: Vec<NodeId>,
    /// How far a rank is shifted in a label.
    shift: u32,
    /// Each bit of a level says whether a word of the one before has any set.
    bits: [Vec<u64>; LEVELS],
    pub is_used: bool,
}

impl RankSet {
    /// Ranks all the nodes, while the set is empty.
    #[cold]
    pub fn rank(&mut self, nodes: &mut Nodes) {
        // The upper half of the labels is left for what is added at the end.
        self.shift = (nodes.live() as u64 + 1).leading_zeros() - 1;
        self.by_rank.clear();
        self.by_rank.push(NodeId::NONE);
        let mut id = nodes[NodeId::NONE].next;
        while id != NodeId::LAST {
            let node = &mut nodes[id];
            node.label = (self.by_rank.len() as u64) << self.shift;
            node.flags.set(Flags::RANKED);
            self.by_rank.push(id);
            id = node.next;
        }
        nodes.note_relabelling();
        let mut words = self.by_rank.len();
        for level in &mut self.bits {
            words = words.div_ceil(64);
            level.resize(words, 0);
        }
    }

    /// Adds the ranked node that has this label.
    #[inline(always)]
    pub fn insert(&mut self, label: u64) {
        let rank = (label >> self.shift) as usize;
        let word = &mut self.bits[0][rank / 64];
        if std::mem::replace(word, *word | 1 << (rank % 64)) == 0 {
            self.bits[1][rank >> 12] |= 1 << ((rank >> 6) % 64);
            self.bits[2][rank >> 18] |= 1 << ((rank >> 12) % 64);
            self.is_used = true;
        }
    }

    /// Moves all the nodes onto `stack`, rightmost first.
    pub fn pour(&mut self, stack: &mut Vec<NodeId>) {
        let [low, middle, high] = &mut self.bits;
        for top in (0..high.len()).rev() {
            for group in take_bits(high, top) {
                for word in take_bits(middle, group) {
                    stack.extend(take_bits(low, word).map(|rank| self.by_rank[rank]));
                }
            }
        }
        self.is_used = false;
    }
}

/// Clears a word, and gives the numbers of the bits that were set, the highest first.
#[inline(always)]
fn take_bits(level: &mut [u64], index: usize) -> impl Iterator<Item = usize> + use<> {
    let mut word = std::mem::take(&mut level[index]);
    (0..word.count_ones()).map(move |_| {
        let bit = word.ilog2();
        word ^= 1 << bit;
        index * 64 + bit as usize
    })
}
