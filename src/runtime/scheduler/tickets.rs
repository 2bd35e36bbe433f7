//! Blocking on a ticket: the few operations on which the library builds channels, mailboxes,
//! hooks and background jobs. `abi::prim::ProcessPrim` states their contract.

use super::node::{Flags, Role};
use super::{Phase, Scheduler};
use crate::abi::time::Ticks;
use crate::heap::Word;

impl Scheduler {
    pub fn ticket(&self) -> i64 {
        self.current.0.into()
    }

    /// A number above all those given before.
    pub fn seniority(&mut self) -> i64 {
        self.enlisted += 1;
        self.enlisted
    }

    /// Lets the running branch be freed during its next wait, once only it reaches its function.
    pub fn anchor(&mut self) {
        self.nodes[self.current].flags.set(Flags::ANCHORED);
    }

    pub fn unanchor(&mut self, ticket: i64) {
        let id = self.nodes.checked(ticket);
        self.nodes[id].flags.take(Flags::ANCHORED);
    }

    /// Whether guards and preemptions are being decided.
    pub fn is_ending(&self) -> bool {
        self.phase == Phase::Ending
    }

    #[inline]
    pub fn block(&mut self, withdraw: Word, deadline: Ticks, frame: Word) {
        self.suspend(Role::Blocked, [frame, withdraw, Word::UNIT]);
        self.set_timer(self.current, deadline);
    }

    /// A branch that sleeps for ever halts, and so can be reclaimed.
    #[inline(always)]
    pub fn sleep(&mut self, span: Ticks, frame: Word) {
        let deadline = self.clock().plus(span);
        if deadline == Ticks::NEVER {
            return self.halt(frame);
        }
        self.suspend(Role::Sleeping, [frame, Word::UNIT, Word::UNIT]);
        self.set_timer(self.current, deadline);
    }

    pub fn wake(&mut self, ticket: i64) {
        self.cancel_timer(self.nodes.checked(ticket));
        self.nudge(ticket);
    }

    pub fn nudge(&mut self, ticket: i64) {
        let id = self.nodes.checked(ticket);
        let node = &self.nodes[id];
        if node.role == Role::Blocked && !node.flags.has(Flags::QUEUED) {
            self.schedule(id);
        }
    }

    /// 0 if the branch could run now, 1 if it is suspended, 2 if its deadline has expired.
    pub fn status(&mut self, ticket: i64) -> i64 {
        let id = self.nodes.checked(ticket);
        if self.nodes[id].flags.has(Flags::EXPIRED) {
            2
        } else {
            (!self.is_active(id)).into()
        }
    }

    /// Wakes these branches in a ready set of their own; the caller resumes when it is empty.
    pub fn run_now(&mut self, tickets: Word, frame: Word) {
        self.suspend(Role::Run, [frame, Word::UNIT, Word::UNIT])
            .flags
            .set(Flags::QUEUED);
        self.queues.open_level(self.current);
        tickets
            .elements()
            .for_each(|ticket| self.wake(ticket.as_int()));
    }
}
