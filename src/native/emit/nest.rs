//! How deep in loops each block is, and how often each loop must look for an interruption.
//!
//! A loop with another inside looks at every turn. So only an innermost loop can delay a stop, and
//! by no more than one run of it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::graph::{Atom, Block, BlockId, Inst, IntOp, Op, Val};
use crate::flow::loops::{self, GraphLoop};

/// A power of two.
pub(super) const TURNS_PER_LOOK: i64 = 1024;
/// A sweep with more instructions than this in a turn is still watched.
const LARGEST_SWEEP: usize = 100;

#[derive(Default)]
pub(super) struct LoopNest {
    depths: Vec<u32>,
    /// By the head of the loop.
    watches: FxHashMap<BlockId, LoopWatch>,
    /// The blocks of the loops that are never watched.
    sweeping: FxHashSet<BlockId>,
    /// The values that a loop with another inside takes from outside.
    lasting: FxHashSet<Val>,
}

#[derive(Clone, Copy)]
pub(super) enum LoopWatch {
    Always,
    /// When this, which counts the turns, is a multiple of [`TURNS_PER_LOOK`].
    Seldom(Atom),
    /// The loop sweeps over an array or a string, so it soon ends or fails.
    Never,
}

impl LoopNest {
    pub fn of(blocks: &[Block]) -> LoopNest {
        let mut nest = LoopNest {
            depths: vec![0; blocks.len()],
            ..LoopNest::default()
        };
        for found in loops::find(blocks) {
            (found.blocks.iter()).for_each(|id| nest.depths[id.index()] += 1);
            let watch = match counter(blocks, &found) {
                Some((param, _)) if is_sweep(blocks, &found, param) => LoopWatch::Never,
                Some((_, next)) => LoopWatch::Seldom(Atom::Val(next)),
                None => LoopWatch::Always,
            };
            nest.watches.insert(found.head, watch);
            if let LoopWatch::Never = watch {
                nest.sweeping.extend(&found.blocks);
            }
            if !found.is_innermost {
                let all = || found.blocks.iter().map(|id| &blocks[id.index()]);
                let defined: FxHashSet<Val> = all().flat_map(Block::definitions).collect();
                let used = all().flat_map(Block::operands).filter_map(Atom::val);
                nest.lasting
                    .extend(used.filter(|val| !defined.contains(val)));
            }
        }
        nest
    }

    pub fn is_in_sweep(&self, id: BlockId) -> bool {
        self.sweeping.contains(&id)
    }

    pub fn outlasts_a_nest(&self, val: Val) -> bool {
        self.lasting.contains(&val)
    }

    pub fn depth(&self, id: BlockId) -> u32 {
        self.depths[id.index()]
    }

    pub fn watch(&self, head: BlockId) -> LoopWatch {
        self.watches[&head]
    }
}

/// A parameter of an innermost loop that every turn moves by one, the same way, and its next value.
fn counter(blocks: &[Block], found: &GraphLoop) -> Option<(Val, Val)> {
    let (true, &[latch]) = (found.is_innermost, &found.latches[..]) else {
        return None;
    };
    let params = &blocks[found.head.index()].params;
    let passed = || params.iter().zip(&blocks[latch.index()].exit.args);
    instructions(blocks, found).find_map(|inst| match (&inst.op, &inst.args[..]) {
        (Op::Int(IntOp::Add | IntOp::Sub), [Atom::Val(param), Atom::Int(1 | -1)]) => passed()
            .any(|given| given == (param, &Atom::Val(inst.result)))
            .then_some((*param, inst.result)),
        _ => None,
    })
}

/// Whether the turns are short, and each checks an index that moves with the counter.
fn is_sweep(blocks: &[Block], found: &GraphLoop, counter: Val) -> bool {
    let all = || found.blocks.iter().map(|id| &blocks[id.index()]);
    let may_be_long = |inst: &Inst| match &inst.op {
        Op::Native(name) => !name.starts_with("step_"),
        op => matches!(op, Op::Call(_)),
    };
    if instructions(blocks, found).count() > LARGEST_SWEEP
        || instructions(blocks, found).any(may_be_long)
        || all().any(|block| block.handler.is_some())
    {
        return false;
    }
    let defined: FxHashSet<Val> = all().flat_map(Block::definitions).collect();
    let is_fixed = |atom: Atom| atom.val().is_none_or(|val| !defined.contains(&val));
    let mut moving = vec![Atom::Val(counter)];
    // The furthest block of the loop that an edge has led to so far. No turn can skip that one.
    let mut furthest = found.head;
    for (&id, block) in found.blocks.iter().zip(all()) {
        for inst in &block.insts {
            let moves = |atom: Atom| moving.contains(&atom);
            match (&inst.op, &inst.args[..]) {
                (Op::CheckElement | Op::CheckByte, &[_, index])
                    if id == furthest && moves(index) =>
                {
                    return true;
                }
                (Op::Int(IntOp::Add | IntOp::Sub), &[a, b])
                    if moves(a) && is_fixed(b) || is_fixed(a) && moves(b) =>
                {
                    moving.push(Atom::Val(inst.result));
                }
                _ => {}
            }
        }
        let inside = |next: &BlockId| found.blocks.binary_search(next).is_ok();
        let targets = block.exit.targets().into_iter();
        furthest = targets.filter(inside).fold(furthest, BlockId::max);
    }
    false
}

fn instructions<'a>(blocks: &'a [Block], found: &'a GraphLoop) -> impl Iterator<Item = &'a Inst> {
    found.blocks.iter().flat_map(|id| &blocks[id.index()].insts)
}
