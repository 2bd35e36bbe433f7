//! Replaces a branch whose two sides do next to nothing by a choice of values, which the processor
//! makes with a conditional move and so cannot mispredict.

mod turns;

use rustc_hash::FxHashMap;

use self::turns::Dependences;
use crate::flow::graph::{
    Atom, Block, BlockExit, BlockId, ExitKind, FloatOp, Function, Inst, IntOp, Op, Repr, Tables,
    Test, Val,
};
use crate::flow::order;

/// The most work, in simple instructions, that both sides and their choices may come to.
const MOST_WORK: usize = 6;

/// The function's blocks are in reverse postorder, and stay so.
pub fn choose(tables: &mut Tables, function: &mut Function) {
    let blocks = &mut function.blocks;
    let is_branch = |block: &Block| matches!(block.exit.kind, ExitKind::Branch(..));
    if !blocks.iter().any(is_branch) {
        return;
    }
    skip_empty_blocks(blocks);
    *blocks = order::reorder(blocks, BlockId::ENTRY);
    let mut chooser = Chooser {
        tables,
        ways_in: order::predecessors(blocks).iter().map(Vec::len).collect(),
        dependences: Dependences::of(blocks),
        blocks,
    };
    // Backwards, so that a branch within a side is gone before that side is looked at.
    let mut changed = false;
    for index in (0..chooser.blocks.len()).rev() {
        changed |= chooser.convert(index).is_some();
    }
    if changed {
        function.blocks = order::reorder(&mut function.blocks, BlockId::ENTRY);
    }
}

/// Makes a jump to a block that only jumps forward go straight on, so that the sides of nested
/// branches meet in one place.
fn skip_empty_blocks(blocks: &mut [Block]) {
    let mut uses: FxHashMap<Atom, usize> = FxHashMap::default();
    for atom in blocks.iter().flat_map(Block::operands) {
        *uses.entry(atom).or_default() += 1;
    }
    let is_skipped = |(index, block): (usize, &Block)| {
        let only_passes_on = |&param: &Val| {
            let passed = (block.exit.args.iter()).filter(|&&arg| arg == Atom::Val(param));
            passed.count() == uses.get(&Atom::Val(param)).copied().unwrap_or(0)
        };
        matches!(block.exit.kind, ExitKind::Jump(next) if next.index() > index)
            && block.insts.is_empty()
            && block.params.iter().all(only_passes_on)
    };
    let mut skipped: Vec<bool> = blocks.iter().enumerate().map(is_skipped).collect();
    for index in (0..blocks.len()).rev() {
        let ExitKind::Jump(target) = blocks[index].exit.kind else {
            continue;
        };
        // The jumps back to the head of a loop are all met before those that enter it.
        skipped[target.index()] &= target.index() > index;
        if skipped[target.index()] {
            let (empty, given) = (&blocks[target.index()], &blocks[index].exit.args);
            let mut exit = empty.exit.clone();
            for arg in &mut exit.args {
                let position = empty.params.iter().position(|&p| Atom::Val(p) == *arg);
                *arg = position.map_or(*arg, |position| given[position]);
            }
            blocks[index].exit = exit;
        }
    }
}

/// How many simple instructions it comes to, if they are few and can do no harm.
fn work(inst: &Inst) -> Option<usize> {
    match (&inst.op, &inst.args[..]) {
        (Op::Copy, _) => Some(0),
        (Op::Int(IntOp::Div | IntOp::Mod), [_, Atom::Int(n)]) if *n > 0 && n & (n - 1) == 0 => {
            Some(3)
        }
        (Op::Int(IntOp::Div | IntOp::Mod), _) => None,
        (Op::Int(IntOp::Mul) | Op::Test(Test::Word(_) | Test::Float(_)), _) => Some(2),
        (Op::Int(_) | Op::Float(FloatOp::Neg | FloatOp::Abs), _) => Some(1),
        (Op::Choose(Test::Word(_) | Test::Float(_) | Test::Below | Test::AreInts), _) => Some(2),
        _ => None,
    }
}

struct Chooser<'a> {
    tables: &'a mut Tables,
    blocks: &'a mut Vec<Block>,
    /// How many edges lead to each block.
    ways_in: Vec<usize>,
    dependences: Dependences,
}

impl Chooser<'_> {
    /// Gives nothing if the block is left as it is.
    fn convert(&mut self, index: usize) -> Option<()> {
        let branch = &self.blocks[index].exit;
        let ExitKind::Branch(test, sides) = branch.kind else {
            return None;
        };
        let [yes, no] = sides.map(|side| &self.blocks[side.index()]);
        let (params, reprs) = self.destination(&yes.exit, &no.exit)?;
        let tested = branch.args.clone();
        let mut total = 0;
        for inst in yes.insts.iter().chain(&no.insts) {
            total += work(inst).filter(|_| self.converts_nothing(inst))?;
        }
        for (position, &repr) in reprs.iter().enumerate() {
            let values = [yes.exit.args[position], no.exit.args[position]];
            if values[0] != values[1] {
                total += self.work_to_choose(repr, values)?;
                let param = params.get(position);
                if self
                    .dependences
                    .is_predictable(BlockId(index as u32), &tested, values)
                    || param.is_some_and(|&param| self.would_hold_up(param, &tested, values))
                {
                    return None;
                }
            }
        }
        if total > MOST_WORK {
            return None;
        }

        let [yes, no] = sides.map(|side| self.take(side));
        let (block, mut exit) = (&mut self.blocks[index], yes.exit);
        block.insts.extend(yes.insts.into_iter().chain(no.insts));
        for (position, (arg, &other)) in exit.args.iter_mut().zip(&no.exit.args).enumerate() {
            if *arg != other {
                *arg = if [*arg, other] == [Atom::Int(1), Atom::Int(0)] {
                    block.add(self.tables, Op::Test(test), &tested, Repr::Int)
                } else {
                    let operands = [&[*arg, other], &tested[..]].concat();
                    block.add(self.tables, Op::Choose(test), &operands, reprs[position])
                };
                if let (Some(&param), ExitKind::Jump(join)) = (params.get(position), &exit.kind) {
                    (tested.iter())
                        .for_each(|&atom| self.dependences.add_input(*join, param, atom));
                }
            }
        }
        block.exit = exit;
        self.absorb_join(index);
        Some(())
    }

    /// The parameters, if any, to which both exits give their operands, and how those are held.
    fn destination(&self, yes: &BlockExit, no: &BlockExit) -> Option<(Vec<Val>, Vec<Repr>)> {
        match yes.kind {
            _ if yes.kind != no.kind || yes.is_bounded != no.is_bounded => None,
            ExitKind::Jump(join) => {
                let params = self.blocks[join.index()].params.clone();
                let reprs = params.iter().map(|&p| self.tables.repr(Atom::Val(p)));
                Some((params.clone(), reprs.collect()))
            }
            ExitKind::Return => {
                let repr = self.tables.repr(yes.args[0]);
                let repr = if repr.is_word() { Repr::Any } else { repr };
                Some((Vec::new(), vec![repr]))
            }
            _ => None,
        }
    }

    /// Unboxing follows a pointer, and only the branch may show that the word is a float.
    fn converts_nothing(&self, inst: &Inst) -> bool {
        let is_word = |atom: &Atom| self.tables.repr(*atom).is_word();
        let is_float = |atom: &Atom| self.tables.repr(*atom) == Repr::Float;
        let tested = match inst.op {
            Op::Choose(_) => &inst.args[2..],
            _ => &inst.args[..],
        };
        match inst.op {
            Op::Copy => is_word(&inst.args[0]) == is_word(&Atom::Val(inst.result)),
            Op::Float(_) | Op::Test(Test::Float(_)) | Op::Choose(Test::Float(_)) => {
                tested.iter().all(is_float)
            }
            _ => tested.iter().all(is_word),
        }
    }

    fn work_to_choose(&self, repr: Repr, values: [Atom; 2]) -> Option<usize> {
        let reprs = values.map(|value| self.tables.repr(value));
        if repr.is_word() {
            reprs.iter().all(|repr| repr.is_word()).then_some(1)
        } else {
            (reprs == [repr; 2]).then_some(4)
        }
    }

    /// Whether a loop would wait longer in each turn if this parameter were chosen. A float may
    /// have to pass through other registers, which is slow in itself.
    fn would_hold_up(&self, param: Val, tested: &[Atom], values: [Atom; 2]) -> bool {
        let is_float = !self.tables.repr(Atom::Val(param)).is_word();
        self.dependences.feeds_back(param, tested, is_float)
            || is_float && self.dependences.feeds_back(param, &values, true)
    }

    /// Appends to a block that has lost its branch the block where the sides met, if nothing else
    /// leads there.
    fn absorb_join(&mut self, index: usize) {
        let ExitKind::Jump(join) = self.blocks[index].exit.kind else {
            return;
        };
        self.ways_in[join.index()] -= 1;
        let handler = self.blocks[index].handler;
        if self.ways_in[join.index()] == 1 && self.blocks[join.index()].handler == handler {
            let join = self.take(join);
            let block = &mut self.blocks[index];
            let given = std::mem::replace(&mut block.exit, join.exit).args;
            let copy = |(&param, arg): (&Val, Atom)| Inst::new(param, Op::Copy, &[arg]);
            block.insts.extend(join.params.iter().zip(given).map(copy));
            block.insts.extend(join.insts);
        }
    }

    fn take(&mut self, id: BlockId) -> Block {
        std::mem::replace(&mut self.blocks[id.index()], Block::new(Vec::new(), None))
    }
}
