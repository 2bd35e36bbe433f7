//! One path around an innermost loop, as a straight line whose branches and checks are guards.

use super::stage::is_slow;
use crate::core::Comparison;
use crate::flow::graph::{
    Atom, Atoms, Block, BlockExit, BlockId, ExitKind, Inst, Op, Repr, Tables, Test, Val,
};

/// In a longer turn the divider is not what takes the time.
const MOST_STEPS: usize = 160;
const MOST_BLOCKS: usize = 64;

pub struct LoopTrace {
    pub head: BlockId,
    pub params: Vec<Val>,
    pub steps: Vec<TraceStep>,
    /// The jump back. Each operand has the representation of its parameter.
    pub exit: BlockExit,
}

pub enum TraceStep {
    /// Never a call, and never raises.
    Do(Inst),
    /// The path goes on only if the test gives this answer.
    Guard(Test, Atoms, bool),
}

impl TraceStep {
    pub fn operands(&self) -> &[Atom] {
        match self {
            TraceStep::Do(inst) => &inst.args,
            TraceStep::Guard(_, args, _) => args,
        }
    }
}

/// The path with the most slow operations, if `head` starts an innermost loop that has any.
pub fn find(
    tables: &mut Tables,
    blocks: &[Block],
    predecessors: &[Vec<BlockId>],
    head: BlockId,
) -> Option<LoopTrace> {
    let path = best_path(blocks, predecessors, head)?;
    let mut writer = TraceBuilder {
        tables,
        steps: Vec::new(),
    };
    for pair in path.windows(2) {
        let (block, next) = (&blocks[pair[0].index()], &blocks[pair[1].index()]);
        block.insts.iter().for_each(|inst| writer.inst(inst));
        writer.edge(&block.exit, pair[1], &next.params);
    }
    let (last, params) = (
        &blocks[path[path.len() - 1].index()],
        blocks[head.index()].params.clone(),
    );
    last.insts.iter().for_each(|inst| writer.inst(inst));
    let mut exit = last.exit.clone();
    for (arg, &param) in exit.args.iter_mut().zip(&params) {
        let repr = writer.tables.repr(Atom::Val(param));
        if writer.tables.repr(*arg) != repr {
            *arg = writer.add(Op::Copy, &[*arg], repr);
        }
    }
    let steps = writer.steps;
    (steps.len() <= MOST_STEPS).then_some(LoopTrace {
        head,
        params,
        steps,
        exit,
    })
}

fn best_path(
    blocks: &[Block],
    predecessors: &[Vec<BlockId>],
    head: BlockId,
) -> Option<Vec<BlockId>> {
    let is_head = |index: usize| predecessors[index].iter().any(|from| from.index() >= index);
    let entries = &predecessors[head.index()];
    let is_jump = |from: &BlockId| blocks[from.index()].exit.kind == ExitKind::Jump(head);
    let span = entries.last()?.index().checked_sub(head.index())? + 1;
    if span > MOST_BLOCKS || !entries.iter().all(is_jump) {
        return None;
    }
    // For each block, whether it leads back to the head, and the best score and successor if a
    // trace can. Among equals the first wins, which is the one that the source expects.
    let mut returns = vec![false; span];
    let mut best: Vec<Option<(usize, BlockId)>> = vec![None; span];
    for offset in (0..span).rev() {
        let block = &blocks[head.index() + offset];
        for next in block.successors().into_iter().rev() {
            let ahead = next.index().wrapping_sub(head.index());
            let is_ahead = offset < ahead && ahead < span;
            returns[offset] |= next == head || is_ahead && returns[ahead];
            let score = match next {
                _ if next == head => Some(usize::from(block.exit.is_bounded)),
                _ if is_ahead && Some(next) != block.handler => best[ahead].map(|best| best.0),
                _ => None,
            };
            if score >= best[offset].map(|best| best.0) {
                best[offset] = score.map(|score| (score, next));
            }
        }
        if offset > 0 && returns[offset] && is_head(head.index() + offset) {
            return None;
        }
        let own = 2 * block.insts.iter().filter(|inst| is_slow(inst)).count();
        let is_plain = block
            .insts
            .iter()
            .all(|inst| !matches!(inst.op, Op::Call(_) | Op::Native(_) | Op::SetGlobal(_)));
        best[offset] = best[offset]
            .filter(|_| is_plain)
            .map(|(score, next)| (score + own, next));
    }
    best[0].filter(|best| best.0 >= 2)?;
    let next = |id: &BlockId| Some(best[id.index() - head.index()]?.1).filter(|&next| next != head);
    Some(std::iter::successors(Some(head), next).collect())
}

struct TraceBuilder<'a> {
    tables: &'a mut Tables,
    steps: Vec<TraceStep>,
}

impl TraceBuilder<'_> {
    /// Even an unchecked read gets a guard: the second turn starts before the first is sure to end.
    fn inst(&mut self, inst: &Inst) {
        match inst.op {
            Op::CheckElement => return self.within(Op::Size, &inst.args),
            Op::CheckByte => return self.within(Op::StringLength, &inst.args),
            Op::CheckDivisor => return self.is(inst.args[0], 0, false),
            Op::LoadElement(_) => self.within(Op::Size, &inst.args),
            Op::LoadByte => self.within(Op::StringLength, &inst.args),
            _ => {}
        }
        self.steps.push(TraceStep::Do(inst.clone()));
    }

    fn within(&mut self, measure: Op, args: &[Atom]) {
        if let [
            ..,
            TraceStep::Do(size),
            TraceStep::Guard(Test::Below, checked, _),
        ] = &self.steps[..]
            && (size.args[0], checked[0]) == (args[0], args[1])
        {
            return;
        }
        let length = self.add(measure, &args[..1], Repr::Int);
        self.steps.push(TraceStep::Guard(
            Test::Below,
            [args[1], length][..].into(),
            true,
        ));
    }

    fn edge(&mut self, exit: &BlockExit, target: BlockId, params: &[Val]) {
        match &exit.kind {
            ExitKind::Branch(test, [yes, _]) => {
                self.steps
                    .push(TraceStep::Guard(*test, exit.args.clone(), *yes == target));
            }
            ExitKind::Switch(cases, _) => match cases.iter().find(|case| case.1 == target) {
                Some(case) => self.is(exit.args[0], case.0, true),
                None => cases
                    .iter()
                    .for_each(|case| self.is(exit.args[0], case.0, false)),
            },
            _ => {
                for (&result, &arg) in params.iter().zip(&exit.args) {
                    self.steps
                        .push(TraceStep::Do(Inst::new(result, Op::Copy, &[arg])));
                }
            }
        }
    }

    fn is(&mut self, word: Atom, number: i64, holds: bool) {
        let args = [word, Atom::Int(number)][..].into();
        self.steps
            .push(TraceStep::Guard(Test::Word(Comparison::Equal), args, holds));
    }

    fn add(&mut self, op: Op, args: &[Atom], repr: Repr) -> Atom {
        let result = self.tables.fresh(repr);
        self.steps.push(TraceStep::Do(Inst::new(result, op, args)));
        Atom::Val(result)
    }
}
