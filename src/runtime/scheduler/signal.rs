//! Signals and the nodes that watch them.
//!
//! A signal is present when its stamp is of the current instant, so nothing is reset between
//! instants and an idle signal costs no time. Generated code emits by itself, and calls here only
//! to wake the watchers of a signal, or to put an emission off.
//!
//! A configuration is a signal, or a block of two configurations tagged `AND` or `OR`.

use super::Scheduler;
use super::node::{Flags, NodeId, Role};
use super::scope::{Construct, ScopeId};
use crate::abi::layout::signal::{AND, PREVIOUS_VALUE, STAMP, VALUE, WATCHERS, opening};
use crate::heap::{Heap, Shape, Word};

impl Scheduler {
    /// The signal has just become present.
    #[inline]
    pub fn wake_watchers(&mut self, signal: Word) {
        let mut watcher = first_watcher(signal);
        while watcher != NodeId::NONE {
            let node = &self.nodes[watcher];
            let (owner, next) = (node.previous, node.next_watcher);
            if node.role != Role::Link {
                self.notify(watcher);
            } else if self.holds(self.nodes[owner].config) {
                self.notify(owner);
            }
            watcher = next;
        }
    }

    /// Keeps an emission until generated code can be called to gather it.
    #[cold]
    pub fn defer_emission(&mut self, signal: Word, value: Word) {
        self.deferred.push_back([signal, value]);
    }

    /// The oldest emission that was kept, as a signal and a value.
    #[inline]
    pub fn take_deferred(&mut self) -> Option<[Word; 2]> {
        self.deferred.pop_front()
    }

    #[inline]
    pub fn has_deferred(&self) -> bool {
        !self.deferred.is_empty()
    }

    /// The node's configuration has come to hold.
    #[inline(always)]
    fn notify(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        let gated = node.flags.has(Flags::GATED);
        match node.role {
            Role::Await | Role::AwaitValue if !gated => {
                node.role = if node.role == Role::Await {
                    Role::Run
                } else {
                    Role::Deliver
                };
                self.unwatch(id);
                self.schedule_next(id);
            }
            Role::Present
            | Role::Settling
            | Role::AwaitImmediate
            | Role::Marker(Construct::When) => {
                let looks_again = node.is_marker() || node.role == Role::AwaitImmediate && gated;
                if !looks_again {
                    (node.role, node.value) = (Role::Run, Word::bool(true));
                    node.flags.take(Flags::UNDECIDED);
                }
                self.unwatch(id);
                self.schedule(id);
            }
            Role::Blocked => {
                self.unwatch(id);
                self.unshelved.push(id);
            }
            _ => self.decide_later(id),
        }
    }

    #[inline(always)]
    pub(super) fn holds(&self, config: Word) -> bool {
        if config.header().shape() == Shape::Signal {
            self.is_present(config)
        } else {
            self.compound_holds(config)
        }
    }

    #[inline]
    pub(super) fn is_present(&self, signal: Word) -> bool {
        signal.field(STAMP).as_int() >= opening(self.instant())
    }

    #[inline(never)]
    fn compound_holds(&self, config: Word) -> bool {
        match config.tag() {
            AND => self.holds(config.field(0)) && self.holds(config.field(1)),
            _ => self.holds(config.field(0)) || self.holds(config.field(1)),
        }
    }

    /// `last ?s`.
    #[inline]
    pub(super) fn last_value(&self, signal: Word) -> Word {
        signal.field(if self.is_present(signal) {
            PREVIOUS_VALUE
        } else {
            VALUE
        })
    }

    /// What the signal gathered in the instant that last ended, if it was present then.
    pub fn previous_value(&self, signal: Word) -> Option<Word> {
        let stamps = opening(self.instant() - 1)..=opening(self.instant());
        (stamps.contains(&signal.field(STAMP).as_int())).then(|| self.last_value(signal))
    }

    /// What the signal has gathered so far in the open instant, if it is present.
    pub fn present_value(&self, signal: Word) -> Option<Word> {
        self.holds(signal).then(|| signal.field(VALUE))
    }

    /// Puts the node on the list of each signal of its configuration.
    #[inline]
    pub(super) fn watch(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        node.flags.set(Flags::WATCHING);

        let config = node.config;
        if config.header().shape() == Shape::Signal {
            self.push_watcher(config, id);
        } else {
            node.flags.set(Flags::LINKED);
            node.next_watcher = NodeId::NONE;
            self.watch_through_links(id, config);
        }
    }

    fn watch_through_links(&mut self, owner: NodeId, config: Word) {
        if config.header().shape() != Shape::Signal {
            return config
                .fields()
                .for_each(|side| self.watch_through_links(owner, side));
        }
        let nodes = &mut self.nodes;
        let latest = &nodes[nodes[first_watcher(config)].previous_watcher];
        // One link for each signal, so that a walk of its watchers never loses its next node.
        if latest.role != Role::Link || latest.previous != owner {
            let link = nodes.create(Role::Link, ScopeId::ROOT, Flags::default());
            let sibling = std::mem::replace(&mut nodes[owner].next_watcher, link);
            let node = nodes.hold(link, [Word::UNIT, Word::UNIT, config]);
            (node.previous, node.next) = (owner, sibling);
            self.push_watcher(config, link);
        }
    }

    #[inline]
    fn push_watcher(&mut self, signal: Word, id: NodeId) {
        let (first, nodes) = (first_watcher(signal), &mut self.nodes);
        let mut last = id;
        if first == NodeId::NONE {
            Heap::set_int_field(signal, WATCHERS, id.0.into());
        } else {
            last = std::mem::replace(&mut nodes[first].previous_watcher, id);
            nodes[last].next_watcher = id;
        }
        let node = &mut nodes[id];
        (node.previous_watcher, node.next_watcher) = (last, NodeId::NONE);
    }

    #[inline(always)]
    pub(super) fn unwatch(&mut self, id: NodeId) {
        let node = &mut self.nodes[id];
        if node.flags.take(Flags::WATCHING) {
            if node.flags.take(Flags::LINKED) {
                let first = node.next_watcher;
                self.remove_links(first)
            } else {
                self.remove_watcher(id)
            }
        }
    }

    fn remove_links(&mut self, mut link: NodeId) {
        while link != NodeId::NONE {
            self.remove_watcher(link);
            self.nodes.release(link);
            link = self.nodes[link].next;
        }
    }

    #[inline(always)]
    fn remove_watcher(&mut self, id: NodeId) {
        let nodes = &mut self.nodes;
        let node = &nodes[id];
        let (previous, next, signal) = (node.previous_watcher, node.next_watcher, node.config);
        let first = first_watcher(signal);
        if id == first {
            Heap::set_int_field(signal, WATCHERS, next.0.into());
        } else {
            nodes[previous].next_watcher = next;
        }
        nodes[if next == NodeId::NONE { first } else { next }].previous_watcher = previous;
    }
}

#[inline]
pub(super) fn first_watcher(signal: Word) -> NodeId {
    NodeId(signal.field(WATCHERS).as_int() as u32)
}
