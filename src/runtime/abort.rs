//! Abortion: preemption, exceptions that cross processes, and the end of a run.
//!
//! A scope is emptied first and its clean-ups are called afterwards, so a clean-up never sees a
//! half-aborted tree. They wait in a queue that outlives a failure, so each runs exactly once.

use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::{Phase, Place, Raise, Runtime, Stop, describe_exception};
use crate::heap::Word;

/// Raised in place of an exception to reach the nearest `Escapable`.
const ESCAPE: Word = Word::UNIT;
/// Fewer aborted nodes than this are not worth a sweep of the queues.
const FEW_ABORTED: usize = 64;

impl Runtime {
    pub fn escape(&self) -> Raise {
        Raise::Exception(ESCAPE)
    }

    /// Carries the exception just raised, within `from`, to its handler. Gives the branch to
    /// resume at once, unless the instant is ending.
    #[cold]
    pub(super) fn unwind(&mut self, mut from: ScopeId) -> Result<Option<NodeId>, Stop> {
        loop {
            let (exception, place) = (self.store.raised, self.raised_at);
            let wanted = if exception == ESCAPE {
                Construct::Escapable
            } else {
                Construct::Try
            };
            while self.store.nodes[self.scopes[from].marker].role != Role::Marker(wanted) {
                if from == ScopeId::ROOT {
                    return Err(self.uncaught());
                }
                from = self.scopes[from].parent;
            }
            self.store.carried.push(exception);
            self.empty(from);
            self.sweep_queues();
            let cleanup_raised = self.run_cleanups();
            let exception = self.store.carried.pop().unwrap_or(ESCAPE);
            if !(cleanup_raised? && exception == ESCAPE) {
                self.raised_at = place;
                let branch = self.resume_after(from, exception);
                return Ok((self.phase != Phase::Ending).then_some(branch));
            }
        }
    }

    /// Aborts the body of an `until`, whose handler will start with `value` in the next instant.
    pub(super) fn preempt(&mut self, marker: NodeId, value: Word) -> Result<(), Stop> {
        let scope = self.store.nodes[marker].scope;
        self.empty(scope);
        self.store.carried.push(value);
        let cleanup_raised = self.run_cleanups();
        let value = self.store.carried.pop().unwrap_or(Word::UNIT);
        if cleanup_raised? {
            return self.unwind(scope).map(drop);
        }
        self.resume_after(scope, value);
        Ok(())
    }

    /// Runs all pending clean-ups, however they end, and gives the first failure among them.
    pub(super) fn finish_cleanups(&mut self) -> Option<Stop> {
        let mut failure = None;
        while !self.store.cleanups.is_empty() {
            let outcome = self.run_cleanups();
            failure = failure.or(self.failure_of(outcome));
        }
        failure
    }

    /// Calls the `at_exit` functions, each once, and gives the first failure among them.
    pub(crate) fn run_at_exit(&mut self) -> Option<Stop> {
        let mut failure = None;
        while let Some(function) = self.store.at_exit.pop() {
            let outcome = self
                .call(function, Word::UNIT)
                .map(|result| result.is_none());
            failure = failure.or(self.failure_of(outcome));
        }
        failure
    }

    fn failure_of(&self, raised: Result<bool, Stop>) -> Option<Stop> {
        raised.map_or_else(Some, |raised| raised.then(|| self.uncaught()))
    }

    pub(super) fn uncaught(&self) -> Stop {
        let exception = describe_exception(self.store.raised).into();
        Stop::Uncaught {
            exception,
            place: self.raised_at,
        }
    }

    /// Turns the marker of an emptied scope into the branch that runs what follows it.
    fn resume_after(&mut self, scope: ScopeId, value: Word) -> NodeId {
        let marker = self.scopes[scope].marker;
        self.unwatch(marker);
        let frame = self.store.nodes[marker].frame;
        let node = self
            .store
            .nodes
            .hold(&self.heap, marker, [frame, value, Word::UNIT]);
        (node.role, node.scope) = (Role::Run, self.scopes[scope].parent);
        node.flags.set(Flags::ABORTED);
        self.close(scope);
        if self.phase == Phase::Ending {
            self.schedule_next(marker);
        }
        marker
    }

    /// Removes all that a scope contains, and queues its clean-ups: left to right, inner first.
    pub(super) fn empty(&mut self, scope: ScopeId) {
        let depth = self.scopes[scope].depth;
        let mut innermost = scope;
        let mut id = self.store.nodes[self.scopes[scope].marker].next;
        while id != NodeId::LAST {
            if self.store.nodes[id].role == Role::Dead {
                id = self.store.nodes[id].next;
                continue;
            }
            let enclosing = self.enclosing(id);
            if self.scopes[enclosing].depth < depth {
                break;
            }
            self.close_until(innermost, enclosing);
            let node = self.store.nodes[id];
            innermost = node.scope;
            if node.role == Role::Blocked {
                self.store.cleanups.push_front([node.value, Word::int(0)]);
                self.store.cleanups.push_back([node.value, Word::int(1)]);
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
            let node = &self.store.nodes[marker];
            if node.role == Role::Marker(Construct::Protect) {
                self.store.cleanups.push_back([node.value, Word::UNIT]);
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
        let node = &mut self.store.nodes[id];
        let is_queued = node.flags.has(Flags::QUEUED);
        self.unswept += usize::from(node.flags.take(Flags::UNDECIDED) || is_queued);
        if !is_queued {
            return self.remove(id);
        }
        node.role = Role::Dead;
        (node.frame, node.value, node.config) = (Word::UNIT, Word::UNIT, Word::UNIT);
        if !node.flags.has(Flags::IN_HEAP) {
            // Or each later abortion around it would have to step over it.
            self.store.nodes.detach(id);
        }
    }

    /// Frees the dead nodes of the queues once they may outnumber the living. A loop can abort
    /// branches without end within one instant, and never let their turn come.
    fn sweep_queues(&mut self) {
        let nodes = &mut self.store.nodes;
        if self.phase == Phase::Ending || self.unswept < FEW_ABORTED + nodes.live() / 2 {
            return;
        }
        self.unswept = 0;
        self.undecided.sort_unstable_by_key(|id| id.0);
        self.undecided.dedup();
        self.undecided
            .retain(|&id| nodes[id].flags.has(Flags::UNDECIDED));
        let mut keep = |id: NodeId| {
            let is_dead = nodes[id].role == Role::Dead;
            if is_dead {
                nodes.unlink(id);
                nodes.release(id);
            }
            !is_dead
        };
        self.next.retain(&mut keep);
        self.ready.retain(&mut keep);
        for (level, _) in &mut self.outer_levels {
            level.retain(&mut keep);
        }
    }

    /// Calls the queued clean-ups. Says whether any raised, leaving the first exception in the store.
    fn run_cleanups(&mut self) -> Result<bool, Stop> {
        if self.store.cleanups.is_empty() {
            return Ok(false);
        }
        self.defer_interruption();
        let mut first: Option<Place> = None;
        let mut outcome = Ok(());
        while outcome.is_ok()
            && let Some([function, argument]) = self.store.cleanups.pop_front()
        {
            outcome = self.call(function, argument).map(|result| {
                if result.is_none() && first.is_none() {
                    first = Some(self.raised_at);
                    self.store.carried.push(self.store.raised);
                }
            });
        }
        if let Some(place) = first {
            (self.store.raised, self.raised_at) =
                (self.store.carried.pop().unwrap_or(ESCAPE), place);
        }
        self.allow_interruption();
        outcome.map(|()| first.is_some())
    }
}
