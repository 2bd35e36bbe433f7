//! The rules about the shape of a graph: its order, loops, branches, handlers and cuts.

use rustc_hash::FxHashSet;

use super::dominators::{BlockPoint, Dominators};
use super::{Examined, GraphRule, Violation};
use crate::flow::Pass;
use crate::flow::graph::{Block, BlockId, ExitKind, Function, Repr};

/// One way into a block.
#[derive(Clone, Copy)]
struct Inlet {
    from: BlockId,
    is_raise: bool,
}

/// What must hold before any edge can be followed.
pub(super) fn check_targets(function: &Function) -> Result<(), Violation> {
    if function.blocks.is_empty() {
        return Err(GraphRule::HasEntry.in_block(BlockId::ENTRY));
    }
    for (id, block) in (0..).map(BlockId).zip(&function.blocks) {
        for next in block.successors() {
            (GraphRule::TargetsExist.require(next.index() < function.blocks.len()))
                .and(GraphRule::HasEntry.require(next != BlockId::ENTRY))
                .map_err(|rule| rule.in_block(id))?;
        }
    }
    Ok(())
}

impl Examined<'_> {
    pub(super) fn check_edges(&self) -> Result<Dominators, Violation> {
        let inlets = self.inlets();
        let dominators = self.check_order(&inlets)?;
        for (id, block) in self.blocks() {
            let raises = inlets[id.index()]
                .iter()
                .filter(|inlet| inlet.is_raise)
                .count();
            let only_handles = raises == inlets[id.index()].len() && self.takes_one_word(id);
            (GraphRule::HandlersOnlyHandle.require(raises == 0 || only_handles))
                .map_err(|rule| rule.in_block(id))?;
            (self.check_ways_out(block, &inlets)).map_err(|rule| rule.at(id, block.insts.len()))?;
        }
        self.check_nesting_of_cuts()?;
        Ok(dominators)
    }

    fn inlets(&self) -> Vec<Vec<Inlet>> {
        let mut inlets = vec![Vec::new(); self.function.blocks.len()];
        for (from, block) in self.blocks() {
            let ordinary = block.exit.targets().into_iter().map(|next| (next, false));
            for (next, is_raise) in ordinary.chain(block.handler.map(|next| (next, true))) {
                inlets[next.index()].push(Inlet { from, is_raise });
            }
        }
        inlets
    }

    fn check_order(&self, inlets: &[Vec<Inlet>]) -> Result<Dominators, Violation> {
        let mut dominators = Dominators::new();
        for (id, _) in self.blocks().skip(1) {
            let forward = inlets[id.index()].iter().filter(|inlet| inlet.from < id);
            let nearest = forward
                .map(Inlet::source)
                .reduce(|a, b| dominators.common(a, b));
            dominators.add_block(nearest.ok_or(GraphRule::BlocksInOrder.in_block(id))?);
        }
        for (id, _) in self.blocks() {
            for inlet in inlets[id.index()].iter().filter(|inlet| inlet.from >= id) {
                let exit = &self.function.blocks[inlet.from.index()].exit;
                let is_jump = !inlet.is_raise && exit.kind == ExitKind::Jump(id);
                if !is_jump || !dominators.dominates(BlockPoint::start(id), inlet.source()) {
                    return Err(GraphRule::LoopsHaveOneHead.in_block(inlet.from));
                }
            }
        }
        Ok(dominators)
    }

    fn check_ways_out(&self, block: &Block, inlets: &[Vec<Inlet>]) -> Result<(), GraphRule> {
        let (blocks, targets) = (&self.function.blocks, block.exit.targets());
        let are_private = targets
            .iter()
            .all(|target| inlets[target.index()].len() == 1);
        let take_nothing = targets
            .iter()
            .all(|target| blocks[target.index()].params.is_empty());
        match &block.exit.kind {
            ExitKind::Branch(..) | ExitKind::Switch(..) => {
                GraphRule::BranchTargetsArePrivate.require(are_private)?;
                GraphRule::BranchTargetsTakeNothing.require(take_nothing)?;
                GraphRule::CasesAreDistinct.require(!repeats_a_case(&block.exit.kind))
            }
            ExitKind::Cut { .. } => {
                GraphRule::NoCutRemains.require(self.pass < Pass::Cut)?;
                GraphRule::HandlersAreNotLeft.require(block.handler.is_none())?;
                GraphRule::BranchTargetsArePrivate.require(are_private)?;
                let has_parent = blocks[0].params.len() >= 2;
                let take_words = targets.iter().all(|&target| self.takes_one_word(target));
                GraphRule::CutsPassOneWord.require(has_parent && take_words)
            }
            ExitKind::TailCall(_) => GraphRule::HandlersAreNotLeft.require(block.handler.is_none()),
            _ => Ok(()),
        }
    }

    fn check_nesting_of_cuts(&self) -> Result<(), Violation> {
        let mut hands_over = vec![false; self.function.blocks.len()];
        for (id, block) in self.blocks() {
            match (&block.exit.kind, hands_over[id.index()]) {
                (ExitKind::Cut { .. }, true) => {
                    return Err(GraphRule::CutsDoNotNest.at(id, block.insts.len()));
                }
                (ExitKind::Cut { now, .. }, false) => hands_over[now.index()] = true,
                (_, true) => {
                    for next in block.successors() {
                        hands_over[next.index()] = true;
                    }
                }
                (_, false) => {}
            }
        }
        Ok(())
    }

    fn takes_one_word(&self, id: BlockId) -> bool {
        let reprs = &self.outside.tables.reprs;
        let params = &self.function.blocks[id.index()].params;
        matches!(params[..], [param] if reprs.get(param.0 as usize) == Some(&Repr::Any))
    }
}

impl Inlet {
    fn source(&self) -> BlockPoint {
        if self.is_raise {
            BlockPoint::start(self.from)
        } else {
            BlockPoint::end(self.from)
        }
    }
}

fn repeats_a_case(exit: &ExitKind) -> bool {
    let mut seen = FxHashSet::default();
    matches!(exit, ExitKind::Switch(cases, _) if !cases.iter().all(|case| seen.insert(case.0)))
}
