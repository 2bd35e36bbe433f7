//! Makes one loop of neighbouring branches that pause and resume at the same step.
//!
//! After such a pause, the step asks for the next ready branch if that resumes there too, and starts
//! again with its frame. So the iterations of a `dopar` run as one loop over their frames.

use super::splice::renamed;
use crate::abi::layout::frame;
use crate::flow::graph::{
    Atom, Block, BlockExit, BlockId, Callee, ExitKind, FunId, Function, Op, Repr, Tables, Test,
};
use crate::flow::order;

/// The most instructions and blocks in a step that is copied into the loop.
const SMALL: usize = 48;

/// `steps` are those of one process, its entry first.
pub fn follow(tables: &mut Tables, steps: &mut [Function]) {
    for index in 1..steps.len() {
        let (own, blocks) = (steps[index].id, &steps[index].blocks);
        let predecessors = order::predecessors(blocks);
        let pauses = (0..blocks.len()).filter_map(|block| {
            let resumed = resumed_at(blocks, &predecessors, block)?;
            let step = steps.iter().find(|step| step.id == resumed)?;
            let size: usize = step.blocks.iter().map(|block| block.insts.len() + 1).sum();
            let comes_back = size <= SMALL && step.blocks.iter().any(|b| calls(b, own));
            let way_back = (resumed != own).then(|| step.blocks.clone());
            (resumed == own || comes_back).then_some((block, resumed, way_back))
        });
        let pauses: Vec<_> = pauses.collect();
        if pauses.is_empty() {
            continue;
        }
        let blocks = &mut steps[index].blocks;
        for (block, resumed, way_back) in pauses {
            let mut target = BlockId::ENTRY;
            if let Some(way_back) = way_back {
                target = BlockId(blocks.len() as u32);
                let mut copy = renamed(tables, &way_back, target.0);
                for block in copy.iter_mut().filter(|block| calls(block, own)) {
                    block.exit.kind = ExitKind::Jump(BlockId::ENTRY);
                }
                blocks.extend(copy);
            }
            go_on(tables, blocks, block, resumed, target);
        }
        // No edge may lead to the entry.
        let params = blocks[0].params.iter();
        let params = params.map(|param| tables.fresh(tables.repr(Atom::Val(*param))));
        let mut entry = Block::new(params.collect(), None);
        let args: Vec<Atom> = entry.params.iter().copied().map(Atom::Val).collect();
        entry.exit = BlockExit::new(ExitKind::Jump(BlockId::ENTRY), &args, None);
        blocks.push(entry);
        let entry = BlockId(blocks.len() as u32 - 1);
        *blocks = order::reorder(blocks, entry);
    }
}

fn calls(block: &Block, function: FunId) -> bool {
    block.exit.kind == ExitKind::TailCall(Callee::Known(function))
}

/// If the block pauses with its process's own frame, the step at which that goes on.
fn resumed_at(blocks: &[Block], predecessors: &[Vec<BlockId>], block: usize) -> Option<FunId> {
    let ([pause], [before]) = (&blocks[block].insts[..], &predecessors[block][..]) else {
        return None;
    };
    let is_pause = matches!(&pause.op, Op::Native(name) if &**name == "step_pause");
    match blocks[before.index()].insts.last().filter(|_| is_pause)? {
        store if store.op == Op::Store(frame::CODE) => match store.args[1] {
            Atom::Code(step) => Some(step),
            _ => None,
        },
        _ => None,
    }
}

/// Has the block, instead of ending the step, jump to `target` with the next frame that is at `step`.
fn go_on(tables: &mut Tables, blocks: &mut Vec<Block>, block: usize, step: FunId, target: BlockId) {
    let next = blocks[block].add(tables, Op::Follow, &[Atom::Code(step)], Repr::Any);
    let ways = [0, 1].map(|way| BlockId((blocks.len() + way) as u32));
    let (mut end, mut again) = (Block::new(Vec::new(), None), Block::new(Vec::new(), None));
    let site = blocks[block].exit.site;
    let choice = BlockExit::new(ExitKind::Branch(Test::AreInts, ways), &[next], site);
    end.exit = std::mem::replace(&mut blocks[block].exit, choice);
    again.exit = BlockExit::new(ExitKind::Jump(target), &[next, Atom::UNIT], site);
    blocks.extend([end, again]);
}
