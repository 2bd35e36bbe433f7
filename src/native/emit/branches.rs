//! Jumps and branches, arranged so that a loop is one stretch of code with one jump back.
//!
//! Cranelift places a branch's second target next, and its first only after all that the second
//! leads to. A loop that went on by the first would be cut in two, and the register allocator would
//! move values about at each turn.

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;

use super::nest::{LoopWatch, TURNS_PER_LOOK};
use super::{Emitter, block_args};
use crate::flow::graph::{Atom, BlockExit, BlockId, ExitKind, Test};
use crate::heap::Word;

impl<'a> Emitter<'a, '_, '_> {
    pub(super) fn branch(&mut self, test: Test, args: &[Atom], sides: [BlockId; 2]) {
        let [yes, no] = sides;
        let swaps = self.nest.depth(yes) > self.nest.depth(no) && !matches!(test, Test::Float(_));
        let mut holds = self.test(test, args);
        if let Some((head, back)) = self.only_goes_back(yes) {
            self.at(back.site);
            self.before_jump(head, back);
            let (head, values) = self.edge(head, &back.args);
            let no = self.settle(no);
            self.b
                .ins()
                .brif(holds, head, &block_args(&values), no, &[]);
            return;
        }
        let mut labels = sides.map(|side| self.settle(side));
        if swaps {
            holds = self.b.ins().icmp_imm_u(IntCC::Equal, holds, 0);
            labels.reverse();
        }
        self.b.ins().brif(holds, labels[0], &[], labels[1], &[]);
    }

    /// Looks for an interruption if the jump closes a loop.
    pub(super) fn before_jump(&mut self, target: BlockId, exit: &BlockExit) {
        if target > self.current || exit.is_bounded {
            return;
        }
        let counter = match self.nest.watch(target) {
            LoopWatch::Always => return self.check_interruption(),
            LoopWatch::Seldom(counter) => counter,
            LoopWatch::Never => return,
        };
        let (counter, mask) = (self.word(counter), Word::int(TURNS_PER_LOOK - 1).0 - 1);
        let turn = self.b.ins().band_imm_u(counter, mask as i64);
        let is_due = self.b.ins().icmp_imm_u(IntCC::Equal, turn, 0);
        let usual = self.rarely(is_due, &[]);
        self.check_interruption();
        if let Some(block) = self.b.current_block() {
            self.b.set_cold_block(block);
        }
        self.rejoin(usual, &[]);
    }

    /// The head of a loop and the jump there, if the block has nothing else.
    fn only_goes_back(&self, id: BlockId) -> Option<(BlockId, &'a BlockExit)> {
        let block = &self.function.blocks[id.index()];
        match block.exit.kind {
            ExitKind::Jump(head) if head <= self.current && block.insts.is_empty() => {
                Some((head, &block.exit))
            }
            _ => None,
        }
    }
}
