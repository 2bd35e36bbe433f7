//! Suspension: `when` and `control`.
//!
//! Closing a gate costs nothing. A branch that turns out to be under a closed gate when its turn
//! comes parks on its innermost gate. A gate with something parked waits like a branch, on its own
//! signals or parked on the gate around it, and releases its contents when its own turn comes. Its
//! marker stands before them in source order, so none of them runs late.

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use crate::heap::Word;

impl Scheduler {
    /// Enters a `when`. If it is closed the branch parks, to start `body` later, and the answer is
    /// `false`.
    pub fn enter_when(&mut self, config: Word, body: Word, after: Word) -> bool {
        self.enter(Construct::When, after, Word::UNIT, config);
        let open = self.holds(config);
        if !open {
            self.nodes.hold(self.current, [body, after, Word::UNIT]);
            self.park(self.current);
        }
        open
    }

    /// Whether every gate around the node is open, so far in this instant.
    #[inline]
    pub(super) fn is_active(&mut self, id: NodeId) -> bool {
        !self.nodes[id].flags.has(Flags::GATED) || self.gates_are_open(id)
    }

    #[inline]
    fn gates_are_open(&mut self, id: NodeId) -> bool {
        let (gate, now) = (self.gate_around(id), self.instant());
        if self.scopes[gate].active_at == now {
            return true;
        }
        if gate == ScopeId::ROOT || self.scopes[gate].outer_gate != ScopeId::ROOT {
            return self.nested_gates_are_open(gate);
        }
        let is_open = self.is_open(gate);
        if is_open {
            self.scopes[gate].active_at = now;
        }
        is_open
    }

    #[inline(never)]
    fn nested_gates_are_open(&mut self, innermost: ScopeId) -> bool {
        let now = self.instant();
        let mut known = innermost;
        while known != ScopeId::ROOT && self.scopes[known].active_at != now {
            if !self.is_open(known) {
                return false;
            }
            known = self.next_doubtful_gate(known);
        }
        let mut gate = innermost;
        while gate != known {
            let next = self.next_doubtful_gate(gate);
            self.scopes[gate].active_at = now;
            gate = next;
        }
        true
    }

    /// The next gate outwards that may be closed. A `control` that was seen open stays so until
    /// one is toggled.
    fn next_doubtful_gate(&self, gate: ScopeId) -> ScopeId {
        let scope = &self.scopes[gate];
        if scope.active_at > self.scopes.last_toggle {
            scope.outer_when
        } else {
            scope.outer_gate
        }
    }

    #[inline]
    pub(super) fn is_open(&self, gate: ScopeId) -> bool {
        let scope = &self.scopes[gate];
        let marker = &self.nodes[scope.marker];
        match marker.role {
            Role::Marker(Construct::When) => self.holds(marker.config),
            _ => scope.suspended == (scope.toggled_at == self.instant()),
        }
    }

    /// Sets aside a node that is not active, and has the gates around it watch for their opening.
    pub(super) fn park(&mut self, mut id: NodeId) {
        loop {
            let gate = self.gate_around(id);
            self.nodes[id].flags.set(Flags::QUEUED);
            let scope = &mut self.scopes[gate];
            scope.parked.push(id);
            id = scope.marker;
            if scope.parked.len() > 1 || self.nodes[id].flags.has(Flags::QUEUED) {
                return;
            }
            if !self.is_open(gate) {
                return self.wait_to_open(id);
            }
        }
    }

    /// The turn of a gate's marker, under gates that are all open.
    #[inline]
    pub(super) fn try_gate(&mut self, marker: NodeId) {
        let gate = self.nodes[marker].scope;
        if self.is_open(gate) {
            let now = self.instant();
            let scope = &mut self.scopes[gate];
            scope.active_at = now;
            self.queues.ready.woken.extend(scope.parked.iter().copied());
            scope.parked.clear();
        } else {
            self.wait_to_open(marker);
        }
    }

    /// A `control` always watches its signals, and is queued when it is toggled.
    #[inline]
    fn wait_to_open(&mut self, marker: NodeId) {
        if self.nodes[marker].role == Role::Marker(Construct::When) {
            self.watch(marker);
        }
    }

    /// Suspends or resumes a `control`, from the next instant on.
    pub(super) fn toggle(&mut self, marker: NodeId) {
        let (node, now) = (&self.nodes[marker], self.instant());
        self.scopes.last_toggle = now;
        let scope = &mut self.scopes[node.scope];
        (scope.suspended, scope.toggled_at) = (!scope.suspended, now);
        if !scope.suspended && !scope.parked.is_empty() && !node.flags.has(Flags::QUEUED) {
            self.schedule_next(marker);
        }
        if !self.shifts.is_empty() {
            self.shifts.note_toggle(self.nodes[marker].scope);
        }
        let shelved = self.scopes.take_shelved(self.nodes[marker].scope);
        self.unshelved.extend(shelved.into_iter().flatten());
    }
}
