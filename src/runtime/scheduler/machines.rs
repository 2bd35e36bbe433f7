//! What a machine needs: the one branch that the compiler has made of a `||`.
//!
//! Its threads would be neighbours in source order, so one node can stand for them all.

use super::node::Role;
use super::{Scheduler, Wait};
use crate::heap::Word;

impl Scheduler {
    /// As a `present` whose `else` runs at the end of this instant. The configuration may be `()`.
    pub fn settle(&mut self, config: Word, frame: Word) {
        self.suspend(Role::Settling, [frame, Word::UNIT, config]);
        if config != Word::UNIT {
            self.watch(self.current);
        }
        self.decide_later(self.current);
    }

    pub fn rest(&mut self, config: Word, frame: Word) {
        match config {
            Word::UNIT => self.halt(frame),
            _ => self.wait(Wait::Immediate, config, Word::UNIT, frame),
        }
    }

    pub fn give_way(&mut self, frame: Word) {
        self.suspend(Role::Run, [frame, Word::UNIT, Word::UNIT]);
        self.schedule(self.current);
    }

    /// Whether one of those that the running branch has woken is to its left.
    pub fn is_overtaken(&mut self) -> bool {
        self.stirred = Word::UNIT;
        let own = self.nodes[self.current].label;
        (self.queues.ready.woken.iter()).any(|id| self.nodes[*id].label < own)
    }
}
