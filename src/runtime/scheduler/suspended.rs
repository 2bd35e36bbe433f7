//! Waiters under a closed gate, which must cost nothing however often what they wait for comes.
//!
//! One that waits on signals *dozes* the first time it misses them: it stops watching, parks on its
//! gate, and watches again when its turn comes.
//!
//! One that is blocked on a ticket is *shelved* by the library, which takes it out of its queues.
//! It must be back there as soon as it is active, which may be before its turn. So it watches for
//! the opening of one closed gate, and the library asks for those that have seen theirs open.

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use crate::heap::Word;

impl Scheduler {
    /// The instant is ending, and the node's signals came while it was suspended.
    #[cold]
    pub(super) fn doze(&mut self, id: NodeId) {
        self.unwatch(id);
        self.nodes[id].flags.set(Flags::DOZING);
        // A `control` may be queued already, for what is parked on it.
        if !self.nodes[id].flags.has(Flags::QUEUED) {
            self.schedule_next(id);
        }
    }

    /// The turn of a node that dozed, under gates that are all open.
    #[cold]
    pub(super) fn watch_again(&mut self, id: NodeId) {
        self.watch(id);
        if self.holds(self.nodes[id].config) {
            self.decide_later(id);
        }
        if self.nodes[id].role == Role::Marker(Construct::Control) {
            self.try_gate(id);
        }
    }

    /// Has a blocked branch that is suspended reported by [`Scheduler::next_resumed`] once it is not.
    pub fn shelve(&mut self, ticket: i64) {
        let id = self.nodes.checked(ticket);
        if self.nodes[id].role == Role::Blocked && !self.nodes[id].flags.has(Flags::SHELVED) {
            self.watch_closed_gate(id);
        }
    }

    /// The function with which a shelved branch blocked, if that branch is now active.
    pub fn next_resumed(&mut self) -> Option<Word> {
        // A `control` that was just toggled is not open yet.
        while !self.is_ending() {
            let id = self.unshelved.pop()?;
            if self.nodes[id].flags.take(Flags::SHELVED) {
                self.unwatch(id);
                if self.is_active(id) {
                    return Some(self.nodes[id].value);
                }
                self.watch_closed_gate(id);
            }
        }
        None
    }

    fn watch_closed_gate(&mut self, id: NodeId) {
        self.nodes[id].flags.set(Flags::SHELVED);
        let mut gate = self.gate_around(id);
        while gate != ScopeId::ROOT && self.is_open(gate) {
            gate = self.scopes[gate].outer_gate;
        }
        let marker = self.nodes[self.scopes[gate].marker];
        match marker.role {
            Role::Marker(Construct::When) => {
                let node = self.nodes[id];
                self.nodes.hold(id, [node.frame, node.value, marker.config]);
                self.watch(id);
            }
            Role::Marker(Construct::Control) if self.scopes[gate].suspended => {
                self.scopes.shelve(gate, id)
            }
            _ => self.unshelved.push(id),
        }
    }
}
