//! Taking branches away: what preemption, an exception and the end of a run do to a scope.
//!
//! A scope is emptied first and its clean-ups are only queued, so a clean-up never sees a
//! half-aborted tree. The queue outlives a failure, so each runs exactly once.

use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::{Phase, Scheduler};
use crate::heap::Word;

/// Fewer aborted nodes than this are not worth a sweep of the queues.
const FEW_ABORTED: usize = 64;

impl Scheduler {
    /// Empties the innermost scope of that kind, from `from` outwards, to which an exception goes.
    pub fn empty_up_to(&mut self, wanted: Construct, mut from: ScopeId) -> Option<ScopeId> {
        while self.nodes[self.scopes[from].marker].role != Role::Marker(wanted) {
            if from == ScopeId::ROOT {
                return None;
            }
            from = self.scopes[from].parent;
        }
        self.empty(from);
        self.sweep_queues();
        Some(from)
    }

    /// The next function to call for what was aborted, with its argument.
    pub fn take_cleanup(&mut self) -> Option<[Word; 2]> {
        self.cleanups.pop_front()
    }

    #[inline]
    pub fn has_cleanups(&self) -> bool {
        !self.cleanups.is_empty()
    }

    /// The innermost scope of the running branch.
    pub fn current_scope(&self) -> ScopeId {
        self.nodes[self.current].scope
    }

    /// Where what the running branch has just raised starts to look for its handler.
    pub fn take_raising_scope(&mut self) -> ScopeId {
        self.cancelled.take().unwrap_or(self.current_scope())
    }

    /// Names the innermost scope of the running branch, for [`Scheduler::cancel`].
    pub fn scope_ticket(&self) -> i64 {
        self.scopes[self.current_scope()].marker.0.into()
    }

    /// Clean-ups cannot run within a step, so the running branch ends its own and has the next turn.
    pub fn cancel(&mut self, scope: i64, frame: Word) {
        let node = self.suspend(Role::Cancelling, [frame, Word::int(scope), Word::UNIT]);
        node.flags.set(Flags::QUEUED);
        self.queues.open_level(self.current);
    }

    pub(super) fn begin_cancelling(&mut self) -> ScopeId {
        let node = &mut self.nodes[self.current];
        node.role = Role::Run;
        let marker = std::mem::replace(&mut node.value, Word::UNIT).as_int();
        self.nodes[self.nodes.checked(marker)].scope
    }

    /// Aborts a scope and makes what follows it ready, and gives the running branch to go on with.
    /// If that is inside the scope, it must escape from it instead.
    pub fn abort_beside(&mut self, scope: ScopeId) -> Option<NodeId> {
        let mut own = self.current_scope();
        while self.scopes[own].depth > self.scopes[scope].depth {
            own = self.scopes[own].parent;
        }
        if own == scope {
            self.cancelled = Some(scope);
            return None;
        }
        self.empty(scope);
        self.sweep_queues();
        if let Some(after) = self.resume_after(scope, Word::UNIT) {
            self.schedule(after);
        }
        Some(self.current)
    }

    /// Turns the marker of an emptied scope into the branch that runs what follows it. Gives that
    /// branch, to resume at once, unless the instant is ending and it is left for the next.
    pub fn resume_after(&mut self, scope: ScopeId, value: Word) -> Option<NodeId> {
        let marker = self.scopes[scope].marker;
        self.unwatch(marker);
        let frame = self.nodes[marker].frame;
        let node = self.nodes.hold(marker, [frame, value, Word::UNIT]);
        (node.role, node.scope) = (Role::Run, self.scopes[scope].parent);
        node.flags.set(Flags::ABORTED);
        self.close(scope);
        if self.phase == Phase::Ending {
            self.schedule_next(marker);
            return None;
        }
        Some(marker)
    }

    /// Removes all that a scope contains, and queues its clean-ups: left to right, inner first.
    pub(super) fn empty(&mut self, scope: ScopeId) {
        let depth = self.scopes[scope].depth;
        let mut innermost = scope;
        let mut id = self.nodes[self.scopes[scope].marker].next;
        while id != NodeId::LAST {
            if self.nodes[id].role == Role::Dead {
                id = self.nodes[id].next;
                continue;
            }
            let enclosing = self.enclosing(id);
            if self.scopes[enclosing].depth < depth {
                break;
            }
            self.close_until(innermost, enclosing);
            let node = self.nodes[id];
            innermost = node.scope;
            match node.role {
                Role::Blocked => {
                    self.cleanups.push_front([node.value, Word::int(0)]);
                    self.cleanups.push_back([node.value, Word::int(1)]);
                }
                Role::InLine => self.leave_line(id),
                Role::Lent => self.abort_loan(id),
                _ => {}
            }
            if !node.is_marker() {
                self.retire(id);
            }
            id = node.next;
        }
        self.close_until(innermost, scope);
    }

    /// Closes the emptied scopes from `scope` outwards, up to but without `outer`.
    #[inline]
    fn close_until(&mut self, mut scope: ScopeId, outer: ScopeId) {
        while scope != outer {
            let marker = self.scopes[scope].marker;
            let node = &self.nodes[marker];
            if node.role == Role::Marker(Construct::Protect) {
                self.cleanups.push_back([node.value, Word::UNIT]);
            }
            self.retire(marker);
            self.close(scope);
            scope = self.scopes[scope].parent;
        }
    }

    /// Ends a node, whatever it waits for.
    pub(super) fn retire(&mut self, id: NodeId) {
        self.unwatch(id);
        self.cancel_timer(id);
        let node = &mut self.nodes[id];
        let is_queued = node.flags.has(Flags::QUEUED);
        self.queues.unswept += usize::from(node.flags.take(Flags::UNDECIDED) || is_queued);
        if !is_queued {
            return self.remove(id);
        }
        (node.role, self.queues.next.has_dead) = (Role::Dead, true);
        node.flags.take(Flags::SHELVED);
        (node.frame, node.value, node.config) = (Word::UNIT, Word::UNIT, Word::UNIT);
        if !node.flags.has(Flags::IN_HEAP) {
            // Or each later abortion around it would have to step over it.
            self.nodes.detach(id);
        }
    }

    /// Frees the dead nodes of the queues once they may outnumber the living. A loop can abort
    /// branches without end within one instant, and never let their turn come.
    fn sweep_queues(&mut self) {
        if self.phase != Phase::Ending && self.queues.unswept >= FEW_ABORTED + self.nodes.live() / 2
        {
            self.queues.sweep(&mut self.nodes);
        }
    }
}
