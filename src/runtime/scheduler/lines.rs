//! Branches that wait on one channel or mailbox and on nothing else, which allocates nothing.
//!
//! They stand in that *place*'s *line*, oldest first: a ring through their nodes, whose first the
//! place names. None is inside a `when` or a `control`, so the first can always go on, and all in
//! one line want the same: to send, or to receive. The library keeps every other wait, as offers,
//! and sees to it that a line is older than the offers beside it.
//!
//! A message that a listener has been handed is on *loan* until the listener runs. If that is
//! aborted first, the library is called to put the message back.

use super::Scheduler;
use super::node::{Flags, Node, NodeId, Role};
use crate::abi::layout::place::{self, LINE};
use crate::heap::{Heap, Word};

#[derive(Default)]
pub(super) struct Loans {
    /// The library's functions for each that is aborted: one to call before any clean-up, and one to
    /// call with the mailbox at the listener's place among the clean-ups.
    handlers: Option<[Word; 2]>,
    /// The mailbox, the message and the number of those that the library has not asked for yet.
    aborted: Vec<[Word; 3]>,
}

impl Scheduler {
    /// Whether the running branch is inside a `when` or a `control`.
    #[inline]
    pub fn is_gated(&self) -> bool {
        self.nodes[self.current].flags.has(Flags::GATED)
    }

    /// The running branch goes to the end of the line. `side` is 1 to send the value, or else -1.
    #[inline]
    pub fn stand_in_line(&mut self, place: Word, side: i64, value: Word, frame: Word) {
        let (id, first) = (self.current, self.first_in_line(place));
        self.suspend(Role::InLine, [frame, value, place]);
        let (last, first) = match first {
            Some(first) => (self.nodes[first].previous_watcher, first),
            None => {
                Heap::set_int_field(place, LINE, side * i64::from(id.0));
                (id, id)
            }
        };
        let node = &mut self.nodes[id];
        (node.previous_watcher, node.next_watcher) = (last, first);
        self.nodes[last].next_watcher = id;
        self.nodes[first].previous_watcher = id;
    }

    /// Has the first in a channel's line go on with the value, and gives what it had to send.
    #[inline(always)]
    pub fn meet(&mut self, channel: Word, value: Word) -> Option<Word> {
        let id = self.first_in_line(channel)?;
        let sent = self.nodes[id].value;
        self.leave_line(id);
        let frame = self.nodes[id].frame;
        self.nodes.hold(id, [frame, value, Word::UNIT]).role = Role::Run;
        self.schedule(id);
        Some(sent)
    }

    /// Hands the message to the first in a mailbox's line, and says whether there was one.
    #[inline(always)]
    pub fn lend(&mut self, mailbox: Word, message: Word) -> bool {
        let Some(id) = self.first_in_line(mailbox) else {
            return false;
        };
        self.leave_line(id);
        let (frame, number) = (self.nodes[id].frame, self.seniority());
        let node = self.nodes.hold(id, [frame, message, mailbox]);
        node.role = Role::Lent;
        node.set_loan_number(number);
        self.schedule(id);
        true
    }

    pub fn set_loan_handlers(&mut self, handlers: [Word; 2]) {
        self.loans.handlers = Some(handlers);
    }

    /// There is one for each call of the first handler.
    pub fn take_aborted_loan(&mut self) -> Option<[Word; 3]> {
        self.loans.aborted.pop()
    }

    /// The listener is being aborted with a message that it has not seen.
    #[cold]
    pub(super) fn abort_loan(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        if let Some([withdraw, clean_up]) = self.loans.handlers {
            let number = Word::int(node.loan_number());
            self.loans.aborted.push([node.config, node.value, number]);
            self.cleanups.push_front([withdraw, Word::UNIT]);
            self.cleanups.push_back([clean_up, node.config]);
        }
    }

    #[inline(always)]
    pub(super) fn leave_line(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        let (previous, next, place) = (node.previous_watcher, node.next_watcher, node.config);
        if next == id {
            return Heap::set_int_field(place, LINE, 0);
        }
        self.nodes[previous].next_watcher = next;
        self.nodes[next].previous_watcher = previous;
        let line = place.field(LINE).as_int();
        if line.abs() == i64::from(id.0) {
            Heap::set_int_field(place, LINE, line.signum() * i64::from(next.0));
        }
    }

    /// A copy of a place, which `Marshal` can make, has nobody in its line.
    #[inline(always)]
    fn first_in_line(&self, place: Word) -> Option<NodeId> {
        let line = place.field(LINE).as_int();
        if line == 0 {
            return None;
        }
        let id = self.nodes.checked(line.abs());
        let node = &self.nodes[id];
        (node.role == Role::InLine && node.config == place).then_some(id)
    }

    /// Those in the line of a block, which need not be a place at all.
    pub(super) fn line_of(&self, block: Word) -> impl Iterator<Item = NodeId> {
        let may_be_place = place::SIZES.contains(&block.size()) && block.field(LINE).is_int();
        let first = may_be_place.then(|| self.first_in_line(block)).flatten();
        std::iter::successors(first, move |id| {
            Some(self.nodes[*id].next_watcher).filter(|next| Some(*next) != first)
        })
    }
}

impl Loans {
    pub fn values(&mut self) -> impl Iterator<Item = &mut Word> {
        let handlers = self.handlers.iter_mut().flatten();
        handlers.chain(self.aborted.iter_mut().flatten())
    }
}

/// A listener that has its message is in no line, so its two links are free to hold the number.
impl Node {
    #[inline(always)]
    fn set_loan_number(&mut self, number: i64) {
        (self.previous_watcher.0, self.next_watcher.0) = (number as u32, (number >> 32) as u32);
    }

    fn loan_number(&self) -> i64 {
        i64::from(self.next_watcher.0) << 32 | i64::from(self.previous_watcher.0)
    }
}
