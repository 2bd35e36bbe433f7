//! Order and liveness in a flow graph.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Atom, Block, BlockId, Val};

/// Drops unreachable blocks and puts the others in reverse postorder from `entry`, so that an edge
/// goes backwards only to the head of a loop.
pub fn reorder(blocks: &mut [Block], entry: BlockId) -> Vec<Block> {
    let mut seen = FxHashSet::from_iter([entry]);
    let mut stack = vec![(entry, blocks[entry.index()].successors())];
    let mut order = Vec::new();
    while let Some((id, successors)) = stack.last_mut() {
        match successors.pop() {
            Some(next) if seen.insert(next) => {
                stack.push((next, blocks[next.index()].successors()))
            }
            Some(_) => {}
            None => {
                order.push(*id);
                stack.pop();
            }
        }
    }
    order.reverse();
    let renamed: FxHashMap<BlockId, BlockId> =
        order.iter().copied().zip((0..).map(BlockId)).collect();
    let take = |id: &BlockId| {
        let mut block = std::mem::replace(&mut blocks[id.index()], Block::new(Vec::new(), None));
        let targets = block
            .exit
            .targets_mut()
            .into_iter()
            .chain(&mut block.handler);
        targets.for_each(|target| *target = renamed[target]);
        block
    };
    order.iter().map(take).collect()
}

pub fn predecessors(blocks: &[Block]) -> Vec<Vec<BlockId>> {
    let mut predecessors = vec![Vec::new(); blocks.len()];
    for (id, block) in (0..).map(BlockId).zip(blocks) {
        block
            .successors()
            .into_iter()
            .for_each(|next| predecessors[next.index()].push(id));
    }
    predecessors
}

/// For each block, in increasing order, the wanted values that are live at its start, apart from
/// its parameters. Each use is followed back to its definition, so the cost is that of the answer.
pub fn live_in(blocks: &[Block], wanted: impl Fn(Val) -> bool) -> Vec<Vec<Val>> {
    let predecessors = predecessors(blocks);
    let mut defined_in = FxHashMap::default();
    let mut uses = Vec::new();
    for (id, block) in (0..).map(BlockId).zip(blocks) {
        defined_in.extend(
            block
                .definitions()
                .filter(|&val| wanted(val))
                .map(|val| (val, id)),
        );
        uses.extend(
            block
                .operands()
                .filter_map(Atom::val)
                .filter(|&val| wanted(val))
                .map(|val| (val, id)),
        );
    }
    uses.sort_unstable();
    let mut live: Vec<Vec<Val>> = vec![Vec::new(); blocks.len()];
    let mut pending = Vec::new();
    for (val, user) in uses {
        let home = defined_in.get(&val).copied();
        pending.push(user);
        while let Some(id) = pending.pop() {
            if Some(id) != home && live[id.index()].last() != Some(&val) {
                live[id.index()].push(val);
                pending.extend(&predecessors[id.index()]);
            }
        }
    }
    live
}
