//! The loops of a flow graph whose blocks are in reverse postorder.

use rustc_hash::FxHashSet;

use super::graph::{Block, BlockId};
use super::order;

pub struct GraphLoop {
    pub head: BlockId,
    /// The blocks that jump to the head from outside, and from inside.
    pub entries: Vec<BlockId>,
    pub latches: Vec<BlockId>,
    /// In order, so the head is first. Those of the loops within it are among them.
    pub blocks: Vec<BlockId>,
    pub is_innermost: bool,
}

/// Each loop comes before those around it.
pub fn find(blocks: &[Block]) -> Vec<GraphLoop> {
    let goes_back = |(block, id): (&Block, u32)| block.exit.targets().iter().any(|to| to.0 <= id);
    if !blocks.iter().zip(0..).any(goes_back) {
        return Vec::new();
    }
    let predecessors = order::predecessors(blocks);
    let is_head = |id: &BlockId| predecessors[id.index()].iter().any(|from| from >= id);
    let heads = (0..blocks.len() as u32).rev().map(BlockId).filter(is_head);
    let describe = |head: BlockId| {
        let ways_in = predecessors[head.index()].iter();
        let (entries, latches): (Vec<BlockId>, _) = ways_in.partition(|&&from| from < head);
        let (mut inside, mut pending) = (FxHashSet::from_iter([head]), latches.clone());
        while let Some(id) = pending.pop() {
            if inside.insert(id) {
                pending.extend(&predecessors[id.index()]);
            }
        }
        let mut blocks: Vec<BlockId> = inside.into_iter().collect();
        blocks.sort_unstable();
        GraphLoop {
            is_innermost: !blocks[1..].iter().any(is_head),
            head,
            entries,
            latches,
            blocks,
        }
    };
    heads.map(describe).collect()
}
