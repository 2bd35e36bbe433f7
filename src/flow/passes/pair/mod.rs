//! Runs two turns of a loop at once, so that they share its divisions and square roots.
//!
//! The processor's divider bounds such a loop, and takes no longer on two numbers than on one. The
//! paired loop follows one path through the body, its [`trace`], and does nothing visible until both
//! turns are known to stay on it. If one would not, the original loop takes over from the same
//! state for a while. It alone leaves the loop or raises, so results and errors are as before: sums
//! keep their order, and each lane rounds as a single operation does.
//!
//! ```text
//! paired(state):        early ×2, middle side by side, late ×2, then paired(state″)
//!                       on any doubt: head(state, PATIENCE)
//! head(state, wait):    the original body, then again(state′)
//! again(state):         paired(state) if wait = 0, else head(state, wait − 1)
//! ```

mod stage;
mod trace;

use rustc_hash::FxHashMap;

use self::stage::Stage;
use self::trace::{LoopTrace, TraceStep};
use crate::core::Comparison;
use crate::flow::graph::{
    Atom, Atoms, Block, BlockExit, BlockId, ExitKind, Function, Inst, IntOp, Op, Repr, Tables,
    Test, Val,
};
use crate::flow::order;

/// How many single turns follow a failed pair. This bounds the waste in a loop that seldom keeps to
/// its trace.
const PATIENCE: i64 = 15;

/// The function's blocks are in reverse postorder, and stay so.
pub fn pair_loops(tables: &mut Tables, function: &mut Function) {
    let blocks = &mut function.blocks;
    if !blocks
        .iter()
        .flat_map(|block| &block.insts)
        .any(stage::is_slow)
    {
        return;
    }
    let predecessors = order::predecessors(blocks);
    let traces: Vec<LoopTrace> = (1..blocks.len() as u32)
        .filter_map(|head| trace::find(tables, blocks, &predecessors, BlockId(head)))
        .collect();
    let before = blocks.len();
    for trace in &traces {
        if let Some(stages) = stage::assign(trace) {
            let paired = Pairer::build(tables, blocks, trace, &stages);
            hand_over(
                tables,
                blocks,
                trace.head,
                paired,
                &predecessors[trace.head.index()],
            );
        }
    }
    if blocks.len() > before {
        function.blocks = order::reorder(blocks, BlockId::ENTRY);
    }
}

/// Makes the original loop start in the paired one, and go back there when it has waited enough.
fn hand_over(
    tables: &mut Tables,
    blocks: &mut Vec<Block>,
    head: BlockId,
    paired: BlockId,
    entries: &[BlockId],
) {
    let first = blocks.len() as u32;
    let [again, retry, stay] = [0, 1, 2].map(|offset| BlockId(first + offset));
    for &from in entries {
        blocks[from.index()].exit.kind = ExitKind::Jump(if from < head { paired } else { again });
    }
    let params = like(tables, &blocks[head.index()].params);
    let mut state: Atoms = params.iter().copied().map(Atom::Val).collect();
    let wait = tables.fresh(Repr::Int);
    blocks[head.index()].params.push(wait);

    let site = blocks[entries[entries.len() - 1].index()].exit.site;
    let mut added = [params, vec![], vec![]].map(|params| Block::new(params, None));
    let is_over = ExitKind::Branch(Test::Word(Comparison::NotEqual), [stay, retry]);
    added[0].exit = BlockExit::new(is_over, &[Atom::Val(wait), Atom::Int(0)], site);
    added[1].exit = BlockExit::new(ExitKind::Jump(paired), &state, site);
    state.push(added[2].add(
        tables,
        Op::Int(IntOp::Sub),
        &[Atom::Val(wait), Atom::Int(1)],
        Repr::Int,
    ));
    added[2].exit = BlockExit::new(ExitKind::Jump(head), &state, site);
    added[2].exit.is_bounded = true;
    blocks.extend(added);
}

fn like(tables: &mut Tables, vals: &[Val]) -> Vec<Val> {
    vals.iter()
        .map(|&val| tables.fresh(tables.repr(Atom::Val(val))))
        .collect()
}

/// Writes the paired loop at the end of the blocks, always into the last of them.
struct Pairer<'a> {
    tables: &'a mut Tables,
    blocks: &'a mut Vec<Block>,
    /// Where a failed guard goes.
    retreat: BlockId,
    /// What each value of the trace is in the first turn and in the second, and in both at once.
    turns: [FxHashMap<Atom, Atom>; 2],
    pairs: FxHashMap<Atom, Atom>,
}

impl Pairer<'_> {
    fn build(
        tables: &mut Tables,
        blocks: &mut Vec<Block>,
        trace: &LoopTrace,
        stages: &stage::Stages,
    ) -> BlockId {
        let (retreat, paired) = (
            BlockId(blocks.len() as u32),
            BlockId(blocks.len() as u32 + 1),
        );
        let params = like(tables, &trace.params);
        let state: Vec<Atom> = params.iter().copied().map(Atom::Val).collect();
        let mut back = Block::new(Vec::new(), None);
        back.exit = BlockExit::new(
            ExitKind::Jump(trace.head),
            &[&state[..], &[Atom::Int(PATIENCE)]].concat(),
            None,
        );
        blocks.extend([back, Block::new(params, None)]);

        let first = trace
            .params
            .iter()
            .copied()
            .map(Atom::Val)
            .zip(state)
            .collect();
        let turns = [first, FxHashMap::default()];
        let mut pairer = Pairer {
            tables,
            blocks,
            retreat,
            turns,
            pairs: FxHashMap::default(),
        };
        let steps = |stage| {
            let all = trace.steps.iter().zip(&stages.steps);
            all.filter(move |entry| *entry.1 == stage)
                .map(|entry| entry.0)
        };
        for stage in [Stage::Early, Stage::Middle, Stage::Late] {
            if stage == Stage::Middle {
                steps(stage).for_each(|step| pairer.side_by_side(step));
                continue;
            }
            steps(stage).for_each(|step| pairer.step(0, step));
            for ((&param, &next), _) in (trace
                .params
                .iter()
                .zip(&trace.exit.args)
                .zip(&stages.params))
            .filter(|entry| *entry.1 == stage)
            {
                let next = pairer.single(0, next);
                pairer.turns[1].insert(Atom::Val(param), next);
            }
            steps(stage).for_each(|step| pairer.step(1, step));
        }
        let args = pairer.singles(1, &trace.exit.args);
        pairer.last().exit = BlockExit {
            kind: ExitKind::Jump(paired),
            args,
            ..trace.exit.clone()
        };
        paired
    }

    fn side_by_side(&mut self, step: &TraceStep) {
        match step {
            TraceStep::Do(inst) if matches!(inst.op, Op::Float(_)) => {
                let args: Atoms = inst.args.iter().map(|&arg| self.pair(arg)).collect();
                let both = self.add(inst.op.clone(), &args, Repr::Pair);
                self.pairs.insert(Atom::Val(inst.result), both);
            }
            TraceStep::Do(inst)
                if inst.op == Op::Copy
                    && self.tables.repr(Atom::Val(inst.result)) == Repr::Float
                    && self.tables.repr(inst.args[0]) != Repr::Bits =>
            {
                let both = self.pair(inst.args[0]);
                self.pairs.insert(Atom::Val(inst.result), both);
            }
            TraceStep::Do(inst) => {
                self.inst(0, inst);
                if self.singles(0, &inst.args) == self.singles(1, &inst.args) {
                    let result = Atom::Val(inst.result);
                    let same = self.single(0, result);
                    self.turns[1].insert(result, same);
                } else {
                    self.inst(1, inst);
                }
            }
            TraceStep::Guard(..) => (0..2).for_each(|turn| self.step(turn, step)),
        }
    }

    fn step(&mut self, turn: usize, step: &TraceStep) {
        match step {
            TraceStep::Do(inst) => self.inst(turn, inst),
            TraceStep::Guard(test, args, holds) => {
                let args = self.singles(turn, args);
                let first = self.blocks.len() as u32;
                let (fail, pass) = (BlockId(first), BlockId(first + 1));
                let targets = if *holds { [pass, fail] } else { [fail, pass] };
                self.last().exit = BlockExit::new(ExitKind::Branch(*test, targets), &args, None);
                let mut added = [(); 2].map(|()| Block::new(Vec::new(), None));
                added[0].exit = BlockExit::new(ExitKind::Jump(self.retreat), &[], None);
                self.blocks.extend(added);
            }
        }
    }

    fn inst(&mut self, turn: usize, inst: &Inst) {
        let (args, result) = (self.singles(turn, &inst.args), Atom::Val(inst.result));
        let copy = self.add(inst.op.clone(), &args, self.tables.repr(result));
        self.turns[turn].insert(result, copy);
    }

    fn singles(&mut self, turn: usize, atoms: &[Atom]) -> Atoms {
        atoms.iter().map(|&atom| self.single(turn, atom)).collect()
    }

    fn single(&mut self, turn: usize, atom: Atom) -> Atom {
        match (self.turns[turn].get(&atom), self.pairs.get(&atom)) {
            (Some(&copy), _) => copy,
            (None, Some(&both)) => {
                let lane = self.add(Op::Lane(turn as u8), &[both], Repr::Float);
                self.turns[turn].insert(atom, lane);
                lane
            }
            (None, None) => atom,
        }
    }

    fn pair(&mut self, atom: Atom) -> Atom {
        if let Some(&both) = self.pairs.get(&atom) {
            return both;
        }
        let lanes = [0, 1].map(|turn| self.single(turn, atom));
        let both = self.add(Op::Pair, &lanes, Repr::Pair);
        for (turn, lane) in self.turns.iter_mut().zip(lanes) {
            turn.insert(atom, lane);
        }
        self.pairs.insert(atom, both);
        both
    }

    fn add(&mut self, op: Op, args: &[Atom], repr: Repr) -> Atom {
        let last = self.blocks.len() - 1;
        self.blocks[last].add(self.tables, op, args, repr)
    }

    fn last(&mut self) -> &mut Block {
        let last = self.blocks.len() - 1;
        &mut self.blocks[last]
    }
}
