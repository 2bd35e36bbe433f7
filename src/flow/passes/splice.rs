//! Copies small steps into the steps that jump to them.
//!
//! Cutting makes a step of every point where paths meet, such as the head of a loop that pauses.
//! Left alone, each turn of that loop would pay for one more call.

use rustc_hash::FxHashMap;

use crate::flow::graph::{Atom, Block, BlockId, Callee, ExitKind, FunId, Function, Tables, Val};
use crate::flow::order;

/// The most instructions and blocks in a step that is copied, and the most copies of it.
const SMALL: usize = 48;
const MOST_COPIES: usize = 3;

/// `steps` are those of one process, its entry first.
pub fn splice(tables: &mut Tables, steps: &mut Vec<Function>) {
    bypass(steps);
    let mut jumps: FxHashMap<FunId, usize> = FxHashMap::default();
    steps
        .iter()
        .flat_map(|step| &step.blocks)
        .filter_map(target)
        .for_each(|id| *jumps.entry(id).or_default() += 1);
    let is_leaf = |step: &Function| {
        let size: usize = step.blocks.iter().map(|block| block.insts.len() + 1).sum();
        let goes_on = |id: FunId| steps[1..].binary_search_by_key(&id, |s| s.id).is_ok();
        size <= SMALL && !step.blocks.iter().filter_map(target).any(goes_on)
    };
    let copied: FxHashMap<FunId, Vec<Block>> = (steps[1..].iter())
        .filter(|step| {
            !step.is_step && jumps.get(&step.id).is_some_and(|&n| n <= MOST_COPIES) && is_leaf(step)
        })
        .map(|step| (step.id, step.blocks.clone()))
        .collect();
    if copied.is_empty() {
        return;
    }
    steps.retain(|step| !copied.contains_key(&step.id));
    for step in steps {
        for index in 0..step.blocks.len() {
            if let Some(blocks) = target(&step.blocks[index]).and_then(|id| copied.get(&id)) {
                let start = step.blocks.len() as u32;
                step.blocks[index].exit.kind = ExitKind::Jump(BlockId(start));
                step.blocks.extend(renamed(tables, blocks, start));
            }
        }
        step.blocks = order::reorder(&mut step.blocks, BlockId::ENTRY);
    }
}

/// Drops the steps that only hand their frame to another.
fn bypass(steps: &mut Vec<Function>) {
    let mut onwards: FxHashMap<FunId, FunId> = FxHashMap::default();
    for step in steps[1..].iter().filter(|step| !step.is_step) {
        if let [block] = &step.blocks[..]
            && block.insts.is_empty()
            && (block.params.iter().copied().map(Atom::Val)).eq(block.exit.args.iter().copied())
            && let Some(next) = target(block)
 // So they form no cycle.
            && next != step.id
            && !onwards.contains_key(&next)
        {
            onwards.insert(step.id, next);
        }
    }
    steps.retain(|step| !onwards.contains_key(&step.id));
    for block in steps.iter_mut().flat_map(|step| &mut step.blocks) {
        while let Some(next) = target(block).and_then(|id| onwards.get(&id)) {
            block.exit.kind = ExitKind::TailCall(Callee::Known(*next));
        }
    }
}

fn target(block: &Block) -> Option<FunId> {
    match block.exit.kind {
        ExitKind::TailCall(Callee::Known(id)) => Some(id),
        _ => None,
    }
}

/// A copy of the blocks with values of its own, numbered from `start`.
pub(super) fn renamed(tables: &mut Tables, blocks: &[Block], start: u32) -> Vec<Block> {
    let fresh = |val: Val| (val, tables.fresh(tables.repr(Atom::Val(val))));
    let values: FxHashMap<Val, Val> = blocks
        .iter()
        .flat_map(Block::definitions)
        .map(fresh)
        .collect();
    let mut copy = blocks.to_vec();
    for block in &mut copy {
        block
            .params
            .iter_mut()
            .for_each(|param| *param = values[param]);
        block
            .insts
            .iter_mut()
            .for_each(|inst| inst.result = values[&inst.result]);
        for atom in block.operands_mut() {
            *atom = atom.val().map_or(*atom, |val| Atom::Val(values[&val]));
        }
        block
            .exit
            .targets_mut()
            .into_iter()
            .chain(&mut block.handler)
            .for_each(|target| target.0 += start);
    }
    copy
}
