//! Nodes gathered in any order, to be put in source order once.

use super::node::{NodeId, Nodes};

type LabelledNode = (u64, NodeId);

/// How far back an entry is moved by insertion.
const REACH: usize = 12;
/// With more sorted runs than this, merging them is slower than starting afresh.
const MOST_RUNS: usize = 8;

#[derive(Default)]
pub(super) struct Upcoming {
    /// With copies of their labels, so that sorting does not visit the nodes.
    entries: Vec<LabelledNode>,
    /// `Nodes::relabellings` when the list was last empty; the copies are stale if it moved.
    relabellings: u64,
    spare: Vec<LabelledNode>,
    counts: Vec<u32>,
}

impl Upcoming {
    #[inline]
    pub fn push(&mut self, label: u64, id: NodeId) {
        self.entries.push((label, id));
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(NodeId) -> bool) {
        self.entries.retain(|entry| keep(entry.1));
    }

    /// Moves all the nodes onto `stack`, rightmost first. Says whether they were far from in order.
    #[inline]
    pub fn pour(&mut self, nodes: &Nodes, stack: &mut impl Extend<NodeId>) -> bool {
        let stale =
            std::mem::replace(&mut self.relabellings, nodes.relabellings) != nodes.relabellings;
        let was_mixed = self.entries.len() > 1 && self.sort(stale.then_some(nodes));
        stack.extend(self.entries.iter().rev().map(|entry| entry.1));
        self.entries.clear();
        was_mixed
    }

    fn sort(&mut self, relabelled: Option<&Nodes>) -> bool {
        if let Some(nodes) = relabelled {
            self.entries
                .iter_mut()
                .for_each(|entry| entry.0 = nodes[entry.1].label);
        }
        // Branches mostly come in order, or wake near neighbours. Those that are decided when the
        // instant ends, or that wait on a signal of their own, make another run.
        let (mut bounds, mut runs, mut start) = ([0; MOST_RUNS + 1], 1, 0);
        let (entries, mut moves) = (&mut self.entries[..], 0);
        for index in 1..entries.len() {
            let entry = entries[index];
            if entries[index - 1].0 <= entry.0 {
                continue;
            }
            if index - start <= REACH || entries[index - REACH - 1].0 <= entry.0 {
                let mut hole = index;
                while hole > start && entries[hole - 1].0 > entry.0 {
                    entries[hole] = entries[hole - 1];
                    hole -= 1;
                }
                entries[hole] = entry;
                moves += 1;
            } else if runs == MOST_RUNS {
                self.distribute();
                return true;
            } else {
                (bounds[runs], start, runs) = (index, index, runs + 1);
            }
        }
        if runs > 1 {
            bounds[runs] = entries.len();
            self.merge_runs(&bounds[..=runs]);
        }
        runs > 1 || moves > self.entries.len() / 8
    }

    /// Each run ends where the next starts.
    #[inline(never)]
    fn merge_runs(&mut self, bounds: &[usize]) {
        let runs = bounds.len() - 1;
        self.spare.resize(self.entries.len(), (0, NodeId::NONE));
        let mut width = 1;
        while width < runs {
            for first in (0..runs).step_by(2 * width) {
                let [start, middle, end] =
                    [0, 1, 2].map(|step| bounds[runs.min(first + step * width)]);
                let (left, right) = self.entries[start..end].split_at(middle - start);
                merge(left, right, &mut self.spare[start..end]);
            }
            std::mem::swap(&mut self.entries, &mut self.spare);
            width *= 2;
        }
    }

    /// A bucket sort. The branches of a `dopar` have evenly spaced labels, so most buckets get one.
    #[inline(never)]
    fn distribute(&mut self) {
        let labels = self.entries.iter().map(|entry| entry.0);
        let (low, high) = labels.fold((u64::MAX, 0), |(low, high), label| {
            (low.min(label), high.max(label))
        });
        let shift = (high - low)
            .max(1)
            .ilog2()
            .saturating_sub(self.entries.len().ilog2() + 1);
        let bucket = |entry: &LabelledNode| ((entry.0 - low) >> shift) as usize;
        self.counts.clear();
        self.counts.resize(((high - low) >> shift) as usize + 1, 0);
        self.entries
            .iter()
            .for_each(|entry| self.counts[bucket(entry)] += 1);
        let (mut total, mut fullest) = (0, 0);
        for count in &mut self.counts {
            fullest = fullest.max(*count);
            total += std::mem::replace(count, total);
        }
        self.spare.resize(self.entries.len(), (0, NodeId::NONE));
        for entry in &self.entries {
            let place = &mut self.counts[bucket(entry)];
            self.spare[*place as usize] = *entry;
            *place += 1;
        }
        std::mem::swap(&mut self.entries, &mut self.spare);
        if fullest > 1 {
            let crowded = self
                .entries
                .chunk_by_mut(|a, b| bucket(a) == bucket(b))
                .filter(|run| run.len() > 1);
            crowded.for_each(|run| run.sort_unstable_by_key(|entry| entry.0));
        }
    }
}

fn merge(mut left: &[LabelledNode], mut right: &[LabelledNode], merged: &mut [LabelledNode]) {
    let mut filled = 0;
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
        if a.0 <= b.0 {
            (merged[filled], left) = (*a, after_a);
        } else {
            (merged[filled], right) = (*b, after_b);
        }
        filled += 1;
    }
    merged[filled..].copy_from_slice(if left.is_empty() { right } else { left });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorts(labels: impl Iterator<Item = u64>) {
        let mut upcoming = Upcoming::default();
        labels
            .zip(0..)
            .for_each(|(label, id)| upcoming.push(label, NodeId(id)));
        let labels = |upcoming: &Upcoming| {
            upcoming
                .entries
                .iter()
                .map(|entry| entry.0)
                .collect::<Vec<_>>()
        };
        let mut expected = labels(&upcoming);
        expected.sort_unstable();
        upcoming.sort(None);
        assert_eq!(labels(&upcoming), expected);
    }

    #[test]
    fn sorts_even_and_skewed_labels() {
        let mut random = fastrand::Rng::with_seed(2);
        for count in [2, 13, 14, 49, 1000] {
            for skew in [0, 20, 63] {
                sorts((0..count).map(|_| random.u64(..) >> random.u32(0..=skew)));
            }
        }
    }

    #[test]
    fn sorts_any_number_of_nearly_sorted_runs() {
        let mut random = fastrand::Rng::with_seed(3);
        for runs in 1..=MOST_RUNS as u64 + 2 {
            for jitter in [0, 50, 200] {
                sorts((0..runs * 100).map(|index| index % 100 * 10 + random.u64(0..=jitter)));
            }
        }
    }
}
