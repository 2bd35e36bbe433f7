//! The branches in loops that are better left to the processor's prediction.
//!
//! A choice costs a little each time, and waits for its test where a predicted branch would have
//! run ahead. So a branch stays if it goes the same way turn after turn, or if that wait would add
//! up from one turn to the next, as in the descent of a tree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::graph::{Atom, Atoms, Block, BlockId, ExitKind, IntOp, Op, Val};
use crate::flow::loops::{self, GraphLoop};

/// How many values are looked at in search of a dependence around a loop, and how far back the
/// operands of a test are followed.
const LONGEST_SEARCH: usize = 100;
const DEEPEST_OPERAND: usize = 4;

/// Where the values of a function come from. Empty if it has no loop.
#[derive(Default)]
pub struct Dependences {
    origins: FxHashMap<Val, ValueOrigin>,
    loops: Vec<GraphLoop>,
    /// For each block in a loop, the index of the innermost.
    innermost: FxHashMap<BlockId, usize>,
}

struct ValueOrigin {
    block: BlockId,
    /// `None` for a parameter, whose operands are all that jumps give it, in their order.
    op: Option<Op>,
    operands: Atoms,
    is_slow: bool,
}

/// How a value changes from one turn to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum TurnPace {
    Fixed,
    Counting,
    Erratic,
}

impl Dependences {
    pub fn of(blocks: &[Block]) -> Dependences {
        let mut found = Dependences {
            loops: loops::find(blocks),
            ..Dependences::default()
        };
        if found.loops.is_empty() {
            return found;
        }
        for (index, around) in found.loops.iter().enumerate().rev() {
            (found.innermost).extend(around.blocks.iter().map(|&id| (id, index)));
        }
        for (id, block) in (0..).map(BlockId).zip(blocks) {
            for inst in &block.insts {
                let origin = ValueOrigin {
                    block: id,
                    op: Some(inst.op.clone()),
                    operands: inst.args.clone(),
                    is_slow: super::work(inst).is_none(),
                };
                found.origins.insert(inst.result, origin);
            }
            if let ExitKind::Jump(target) = block.exit.kind {
                for (&param, &arg) in blocks[target.index()].params.iter().zip(&block.exit.args) {
                    found.add_input(target, param, arg);
                }
            }
        }
        found
    }

    pub fn add_input(&mut self, block: BlockId, param: Val, input: Atom) {
        let origin = self.origins.entry(param).or_insert_with(|| ValueOrigin {
            block,
            op: None,
            operands: Atoms::new(),
            is_slow: false,
        });
        origin.operands.push(input);
    }

    /// Whether a test of these operands seldom changes its answer in the loop around the block.
    /// That is no reason to keep it if the values are fixed too, as the choice then leaves the loop.
    pub fn is_predictable(&self, block: BlockId, tested: &[Atom], values: [Atom; 2]) -> bool {
        self.innermost.get(&block).is_some_and(|&index| {
            let pace = |atoms: &[Atom]| self.pace(atoms, &self.loops[index], DEEPEST_OPERAND);
            match pace(tested) {
                TurnPace::Fixed => pace(&values) != TurnPace::Fixed,
                other => other == TurnPace::Counting,
            }
        })
    }

    /// Whether something slow leads from the parameter, around a loop, to one of the sources.
    pub fn feeds_back(&self, param: Val, sources: &[Atom], is_slow: bool) -> bool {
        let mut pending: Vec<(Atom, bool)> = sources.iter().map(|&atom| (atom, is_slow)).collect();
        let mut seen = FxHashSet::default();
        while let Some((atom, is_slow)) = pending.pop().filter(|_| seen.len() < LONGEST_SEARCH) {
            if atom == Atom::Val(param) && is_slow {
                return true;
            }
            if let Some(origin) = self.origin(atom)
                && seen.insert((atom, is_slow))
            {
                let is_slow = is_slow || origin.is_slow;
                pending.extend(origin.operands.iter().map(|&operand| (operand, is_slow)));
            }
        }
        false
    }

    fn pace(&self, atoms: &[Atom], around: &GraphLoop, depth: usize) -> TurnPace {
        let pace_of = |&atom: &Atom| {
            let inside = |origin: &&ValueOrigin| around.blocks.binary_search(&origin.block).is_ok();
            let Some(origin) = self.origin(atom).filter(inside) else {
                return TurnPace::Fixed;
            };
            let operands = || self.pace(&origin.operands, around, depth - 1);
            match origin.op {
                _ if depth == 0 => TurnPace::Erratic,
                None if origin.block == around.head && self.counts(atom, origin, around) => {
                    TurnPace::Counting
                }
                Some(Op::Copy | Op::Int(IntOp::Add | IntOp::Sub)) => operands(),
                Some(Op::Int(_) | Op::Float(_) | Op::Test(_) | Op::Size)
                    if operands() == TurnPace::Fixed =>
                {
                    TurnPace::Fixed
                }
                _ => TurnPace::Erratic,
            }
        };
        atoms.iter().map(pace_of).max().unwrap_or(TurnPace::Fixed)
    }

    /// Whether each turn adds a constant to this parameter of the loop's head.
    fn counts(&self, param: Atom, origin: &ValueOrigin, around: &GraphLoop) -> bool {
        origin.operands[around.entries.len()..].iter().all(|&next| {
            self.origin(next).is_some_and(|next| {
                matches!(next.op, Some(Op::Int(IntOp::Add | IntOp::Sub)))
                    && matches!(next.operands[..], [before, Atom::Int(_)] if before == param)
            })
        })
    }

    fn origin(&self, atom: Atom) -> Option<&ValueOrigin> {
        self.origins.get(&atom.val()?)
    }
}
