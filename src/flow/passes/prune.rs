//! Dead code elimination, which also finds the values that a function takes from its creator.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::graph::{Atom, BlockId, ExitKind, FunId, Function, Inst, Op, Val};
use crate::flow::order;

enum Definition<'a> {
    Inst(&'a Inst),
    Param(BlockId, usize),
}

/// Removes what has no effect and no use, and gives the function's free values in order.
/// `captures` gives the same for a function whose closure is found to be needed.
pub fn prune<E>(
    function: &mut Function,
    mut captures: impl FnMut(FunId) -> Result<Vec<Val>, E>,
) -> Result<Vec<Val>, E> {
    function.blocks = order::reorder(&mut function.blocks, BlockId::ENTRY);
    let blocks = &function.blocks;
    let mut definitions = FxHashMap::default();
    let mut jumps: Vec<Vec<&[Atom]>> = vec![Vec::new(); blocks.len()];
    let mut pending: Vec<Atom> = Vec::new();
    for (id, block) in (0..).map(BlockId).zip(blocks) {
        definitions.extend(
            block
                .params
                .iter()
                .zip(0..)
                .map(|(&p, i)| (p, Definition::Param(id, i))),
        );
        definitions.extend(
            block
                .insts
                .iter()
                .map(|inst| (inst.result, Definition::Inst(inst))),
        );
        pending.extend(
            block
                .insts
                .iter()
                .filter(|i| i.op.has_effect())
                .map(|i| Atom::Val(i.result)),
        );
        match block.exit.kind {
            ExitKind::Jump(target) => jumps[target.index()].push(&block.exit.args),
            _ => pending.extend(&block.exit.args),
        }
    }

    let (mut live, mut free) = (FxHashSet::default(), Vec::new());
    while let Some(atom) = pending.pop() {
        let Some(val) = atom.val().filter(|&val| live.insert(val)) else {
            continue;
        };
        match definitions.get(&val) {
            Some(Definition::Inst(Inst {
                op: Op::Closure(id),
                ..
            })) => {
                pending.extend(captures(*id)?.into_iter().map(Atom::Val));
            }
            Some(Definition::Inst(inst)) => pending.extend(&inst.args),
            Some(Definition::Param(block, i)) => {
                pending.extend(jumps[block.index()].iter().map(|args| args[*i]))
            }
            None => free.push(val),
        }
    }

    // Only a block that is jumped to can lose parameters; the others have a fixed convention.
    let kept = |(block, jumps): (&crate::flow::graph::Block, &Vec<_>)| -> Vec<bool> {
        block
            .params
            .iter()
            .map(|param| jumps.is_empty() || live.contains(param))
            .collect()
    };
    let kept: Vec<Vec<bool>> = blocks.iter().zip(&jumps).map(kept).collect();
    for (block, own) in function.blocks.iter_mut().zip(&kept) {
        block.insts.retain(|inst| live.contains(&inst.result));
        let mut keep = own.iter();
        block.params.retain(|_| keep.next() == Some(&true));
        if let ExitKind::Jump(target) = block.exit.kind {
            let mut keep = kept[target.index()].iter();
            block.exit.args.retain(|_| keep.next() == Some(&true));
        }
    }
    free.sort_unstable();
    Ok(free)
}
