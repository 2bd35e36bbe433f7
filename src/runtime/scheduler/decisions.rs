//! The end of an instant, when every signal is known: which waits are over, which `until`s preempt
//! and which `control`s toggle.
//!
//! Nodes are decided outermost first and left to right, which is the order of their labels. So an
//! outer preemption takes away what is inside it before that has any effect.

use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::{Phase, Scheduler};
use crate::abi::layout::signal::{CLOSED, DEFAULT, VALUE};
use crate::heap::Word;

/// How to know whether a node goes on, and with what.
pub enum Verdict {
    /// It goes on with this value.
    Known(Word),
    /// This function matches its patterns and guards, and gives an option of the value.
    Ask(Word),
    /// It is a machine, and now the running branch. Its frame is resumed to decide for itself.
    Resume(Word),
}

impl Scheduler {
    /// No branch is ready any more. Says whether there is anything to decide.
    #[inline]
    pub fn end_turns(&mut self) -> bool {
        self.phase = Phase::Ending;
        self.emitting = Word::int(CLOSED);
        !self.queues.undecided.is_empty()
    }

    /// Comes once before the calls of [`Scheduler::next_undecided`].
    #[inline]
    pub fn begin_decisions(&mut self) {
        self.queues.sort_undecided(&self.nodes);
    }

    #[inline]
    pub fn next_undecided(&mut self) -> Option<(NodeId, Verdict)> {
        loop {
            let id = self.queues.undecided.pop()?;
            if !self.nodes[id].flags.take(Flags::UNDECIDED) {
                continue;
            }
            if self.is_active(id) {
                return Some((id, self.verdict(id)));
            }
            self.doze(id);
        }
    }

    /// Has the node go on with `value` in the next instant. For an `until`, empties its scope and
    /// gives that, whose clean-ups must run before [`Scheduler::resume_after`].
    #[inline]
    pub fn go_on(&mut self, id: NodeId, value: Word) -> Option<ScopeId> {
        let node = &self.nodes[id];
        let (scope, frame) = (node.scope, node.frame);
        match node.role {
            Role::Marker(Construct::Until) => {
                self.empty(scope);
                return Some(scope);
            }
            Role::Marker(_) => self.toggle(id),
            _ => {
                self.unwatch(id);
                self.nodes.hold(id, [frame, value, Word::UNIT]).role = Role::Run;
                self.schedule_next(id);
            }
        }
        None
    }

    #[inline]
    fn verdict(&mut self, id: NodeId) -> Verdict {
        let node = &self.nodes[id];
        let (select, config) = (node.value, node.config);
        match node.role {
            Role::AwaitValue | Role::Sample => {
                Verdict::Known(config.field(if self.holds(config) { VALUE } else { DEFAULT }))
            }
            Role::Settling => {
                self.unwatch(id);
                (self.current, self.nodes[id].role) = (id, Role::Run);
                Verdict::Resume(self.nodes[id].frame)
            }
            _ if select.is_int() => Verdict::Known(Word::UNIT),
            _ => Verdict::Ask(select),
        }
    }
}
