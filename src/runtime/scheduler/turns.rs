//! Whose turn it is: the leftmost ready branch that no closed gate holds back.

use super::node::{Flags, NodeId, Role};
use super::{Phase, Scheduler, ScopeId};
use crate::abi::layout::signal::opening;
use crate::heap::Word;

/// What the branch that now runs is to do.
pub enum Turn {
    Resume {
        frame: Word,
        value: Word,
    },
    /// Its timers keep expiring without time passing, so it raises `Time.Zeno` where it waits.
    Zeno {
        frame: Word,
    },
    /// It aborts this scope, and then goes on.
    Cancel(ScopeId),
}

impl Scheduler {
    /// Takes the leftmost branch that can run, which becomes the running one.
    pub fn next_turn(&mut self) -> Option<Turn> {
        loop {
            let ready = self.queues.ready.pop(&mut self.nodes);
            let id = ready.or_else(|| self.queues.close_level())?;
            if self.admit(id) {
                return Some(self.start_turn(id));
            }
        }
    }

    /// What [`Scheduler::next_turn`] comes to for most branches: a frame and its value. Otherwise it
    /// changes nothing, and says whether that may find a turn.
    #[inline(always)]
    pub fn usual_turn(&mut self) -> Result<[Word; 2], bool> {
        let list = self.queues.ready.leading(&self.nodes).ok_or(true)?;
        let id = *list.last().ok_or(!self.queues.outer_levels.is_empty())?;
        let node = &mut self.nodes[id];
        if !node.is_runnable() {
            return Err(true);
        }
        list.pop();
        node.flags.take(Flags::QUEUED);
        let (frame, value, signal) = (node.frame, node.value, node.config);
        let delivers = std::mem::replace(&mut node.role, Role::Run) == Role::Deliver;
        self.current = id;
        self.counts.steps += 1;
        Ok([
            frame,
            if delivers {
                self.last_value(signal)
            } else {
                value
            },
        ])
    }

    pub fn is_shuffled(&self) -> bool {
        self.shuffle.is_some()
    }

    /// The same, for a run that takes the ready branches in a random order.
    pub fn next_shuffled_turn(&mut self) -> Option<Turn> {
        loop {
            let ready = self.queues.ready.pop_random(self.shuffle.as_mut()?);
            let id = ready.or_else(|| self.queues.close_level())?;
            if self.admit(id) {
                return Some(self.start_turn(id));
            }
        }
    }

    /// Makes this branch the running one.
    #[inline(always)]
    pub fn start_turn(&mut self, id: NodeId) -> Turn {
        self.current = id;
        self.counts.steps += 1;
        let node = &self.nodes[id];
        let frame = node.frame;
        let value = match node.role {
            Role::Run | Role::Lent => Some(node.value),
            Role::Deliver => Some(self.last_value(node.config)),
            Role::Cancelling => return Turn::Cancel(self.begin_cancelling()),
            _ => self.end_wait(id),
        };
        let Some(value) = value else {
            return Turn::Zeno { frame };
        };
        self.nodes[id].role = Role::Run;
        Turn::Resume { frame, value }
    }

    /// The open instant is about to run, and no branch is running yet.
    #[inline]
    pub fn begin_instant(&mut self) {
        self.current = NodeId::NONE;
    }

    #[inline(always)]
    pub fn open_next_instant(&mut self) {
        if !self.shifts.is_empty() {
            self.review_shifts();
        }
        self.now = Word::int(self.instant() + 1);
        self.phase = Phase::Running;
        self.emitting = Word::int(opening(self.instant()));
        self.queues.open_next_instant(&mut self.nodes);
    }

    /// Whether some branch will run in the open instant even if nothing is emitted into it.
    #[inline]
    pub fn can_run(&mut self) -> bool {
        let top = self.queues.ready.stack.last();
        match top {
            Some(&id) if self.nodes[id].is_runnable() => true,
            None if self.queues.ready.is_empty() => !self.deferred.is_empty(),
            _ => self.find_runnable(),
        }
    }

    fn find_runnable(&mut self) -> bool {
        while let Some(id) = self.queues.ready.pop(&mut self.nodes) {
            if self.admit(id) {
                self.nodes[id].flags.set(Flags::QUEUED);
                self.queues.ready.stack.push(id);
                return true;
            }
        }
        !self.deferred.is_empty()
    }

    /// Takes a node whose turn has come. Says whether it is a branch that runs now; any other is
    /// freed, parked or sent back to its signals.
    #[inline(always)]
    fn admit(&mut self, id: NodeId) -> bool {
        let node = &mut self.nodes[id];
        node.flags.take(Flags::QUEUED);
        let role = node.role;
        match role {
            Role::Dead => self.remove(id),
            _ if !self.is_active(id) => self.park(id),
            _ if self.nodes[id].flags.take(Flags::DOZING) => self.watch_again(id),
            Role::Marker(_) => self.try_gate(id),
            Role::AwaitImmediate if !self.holds(self.nodes[id].config) => self.watch(id),
            _ => return true,
        }
        false
    }

    /// Gives whether the branch's deadline expired, or `None` if it raises instead.
    #[inline]
    fn end_wait(&mut self, id: NodeId) -> Option<Word> {
        self.cancel_timer(id);
        let node = &mut self.nodes[id];
        node.flags.take(Flags::ANCHORED);
        let expired = node.flags.take(Flags::EXPIRED);
        let value = Word::bool(expired && node.role == Role::Blocked);
        (!node.flags.take(Flags::ZENO)).then_some(value)
    }
}
