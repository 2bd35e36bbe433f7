//! The scheduler's one kind of record, and the table that holds them.
//!
//! A node is a branch, the marker of a scope, or a link from a signal to one of those. Nodes are
//! roots of the heap; a minor collection visits only those marked dirty.
#![allow(unsafe_code)]

use std::io;
use std::ops::{Index, IndexMut};

use super::scope::{Construct, ScopeId};
use crate::heap::{Generation, Nursery, Table, Tracer, Word};

/// Only [`Nodes`] makes up new numbers; one that has been kept as an integer comes back unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub(super) u32);

impl NodeId {
    /// Also the marker of the outermost scope, which heads the source order.
    pub const NONE: NodeId = NodeId(0);
    /// Ends the source order.
    pub const LAST: NodeId = NodeId(1);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Node {
    /// Increases along the source order.
    pub label: u64,
    /// What to resume; for a marker, what follows the construct.
    pub frame: Word,
    /// The value to resume with, or else the selector or clean-up.
    pub value: Word,
    /// The signal or configuration watched.
    pub config: Word,
    /// Neighbours in source order. A link keeps its owner in `previous` and its sibling in `next`.
    pub previous: NodeId,
    pub next: NodeId,
    /// Neighbours among the watchers of one signal, oldest first. The first has the last as its previous.
    /// One that watches through links has the first of them as its next.
    pub previous_watcher: NodeId,
    pub next_watcher: NodeId,
    /// A branch's innermost scope, or a marker's own.
    pub scope: ScopeId,

    pub flags: Flags,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Role {
    /// Running, or to be resumed with its value. Generated code relies on its being the first.
    Run,
    /// To be resumed with what its signal gathered in the last instant.
    Deliver,
    /// To be resumed with a message, which goes back to its mailbox if the branch is aborted first.
    Lent,
    Present,
    AwaitImmediate,
    Await,
    AwaitValue,
    AwaitSelect,
    Sample,
    /// A machine that runs again when its signals come, or else at the end of the instant.
    Settling,
    Halted,
    Sleeping,
    /// Waits on a ticket; its value is the function that withdraws its offers.
    Blocked,
    /// In the line of the channel or mailbox that is its configuration, with the value that it sends.
    InLine,
    /// Its turn comes next, and first aborts the scope whose marker its value names.
    Cancelling,
    Marker(Construct),
    Link,
    /// No branch, but an emission that a timer will make. Its label orders it among the others.
    Postponed,
    /// Aborted while in a queue, which will free it.
    Dead,
    Free,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Flags(pub u16);

impl Flags {
    /// In a ready set, in the next instant's, or parked on a gate.
    pub const QUEUED: Flags = Flags(1);
    pub const WATCHING: Flags = Flags(2);
    pub const UNDECIDED: Flags = Flags(4);
    pub const DIRTY: Flags = Flags(8);
    /// Inside a `when` or a `control`.
    pub const GATED: Flags = Flags(16);
    /// Resumes after a scope that was aborted, and so is already outside it.
    pub const ABORTED: Flags = Flags(32);
    pub const TIMED: Flags = Flags(64);
    pub const EXPIRED: Flags = Flags(128);
    /// Raises `Time.Zeno` instead of resuming.
    pub const ZENO: Flags = Flags(256);
    /// In the heap of a ready set, which relies on its label until it leaves.
    pub const IN_HEAP: Flags = Flags(512);
    /// Has stopped watching until the gates around it open.
    pub const DOZING: Flags = Flags(1024);
    /// Blocked, and out of the library's queues until the gates around it open.
    pub const SHELVED: Flags = Flags(2048);
    /// Blocked, and whoever could wake it reaches its function. Its abortion shows nowhere else.
    pub const ANCHORED: Flags = Flags(4096);
    /// In a shift: its timer stands still while it is suspended.
    pub const WORKING: Flags = Flags(8192);
    /// Watches a configuration of several signals, through a link to each.
    pub const LINKED: Flags = Flags(16384);
    /// Its label is still the one that it got with its rank.
    pub const RANKED: Flags = Flags(32768);
    /// Any of those by which something other than a queue or a signal knows the node.
    pub const BUSY: Flags = Flags(Flags::UNDECIDED.0 | Flags::TIMED.0 | Flags::SHELVED.0);

    #[inline]
    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    #[inline]
    pub fn set(&mut self, flag: Flags) {
        self.0 |= flag.0;
    }

    /// Clears the flag, and says whether it was set.
    #[inline]
    pub fn take(&mut self, flag: Flags) -> bool {
        let was_set = self.has(flag);
        self.0 &= !flag.0;
        was_set
    }

    #[inline]
    pub fn only(self, flag: Flags) -> Flags {
        Flags(self.0 & flag.0)
    }
}

impl Node {
    const FREE: Node = Node {
        label: 0,
        frame: Word::UNIT,
        value: Word::UNIT,
        config: Word::UNIT,
        previous: NodeId::NONE,
        next: NodeId::NONE,
        previous_watcher: NodeId::NONE,
        next_watcher: NodeId::NONE,
        scope: ScopeId::ROOT,

        flags: Flags(0),
        role: Role::Free,
    };

    /// Whether it is a branch that has only to be resumed when its turn comes.
    #[inline(always)]
    pub fn is_runnable(&self) -> bool {
        matches!(self.role, Role::Run | Role::Deliver | Role::Lent) && !self.flags.has(Flags::GATED)
    }

    #[inline]
    pub fn is_marker(&self) -> bool {
        matches!(self.role, Role::Marker(_))
    }
}

const MOST_NODES: usize = 1 << 29;

pub(super) struct Nodes {
    table: Table<Node>,
    /// That of node 0.
    pub address: usize,
    nursery: Nursery,
    free: Vec<NodeId>,
    dirty: Vec<NodeId>,
    tidied_at: u64,
    /// Counts the times that labels were spread out, so that copies of them can be refreshed.
    pub relabellings: u64,
    /// A branch with at least this label is right of all those that have paused in order.
    pub frontier: u64,
    /// With more nodes than this, a major collection is likely to find many of them stranded.
    pub crowded: usize,
}

impl Nodes {
    pub fn new(nursery: Nursery) -> io::Result<Nodes> {
        let marker = Node {
            role: Role::Marker(Construct::Root),
            ..Node::FREE
        };
        let first = Node {
            next: NodeId::LAST,
            ..marker
        };
        let last = Node {
            label: u64::MAX,
            ..marker
        };
        let mut table = Table::new(MOST_NODES)?;
        table.push(first);
        table.push(last);
        Ok(Nodes {
            address: table.as_ptr() as usize,
            table,
            nursery,
            free: Vec::new(),
            dirty: Vec::new(),
            tidied_at: 0,
            relabellings: 0,
            frontier: 0,
            crowded: usize::MAX,
        })
    }

    /// A node that is on no list yet.
    #[inline]
    pub fn create(&mut self, role: Role, scope: ScopeId, flags: Flags) -> NodeId {
        let Some(id) = self.free.pop() else {
            self.table.push(Node {
                role,
                scope,
                flags,
                ..Node::FREE
            });
            return NodeId(self.table.len() as u32 - 1);
        };
        if let Some([soon, ..]) = self.free.last_chunk::<4>() {
            self.prefetch(*soon);
        }
        let node = &mut self[id];
        (node.role, node.scope) = (role, scope);
        node.flags.set(flags);
        id
    }

    /// Frees a node that is on no list any more.
    #[inline]
    pub fn release(&mut self, id: NodeId) {
        let node = &mut self[id];
        (node.frame, node.value, node.config) = (Word::UNIT, Word::UNIT, Word::UNIT);
        (node.role, node.flags) = (Role::Free, node.flags.only(Flags::DIRTY));
        self.free.push(id);
    }

    /// Stores a node's three values, with the write barrier.
    #[inline]
    pub fn hold(&mut self, id: NodeId, [frame, value, config]: [Word; 3]) -> &mut Node {
        let nursery = self.nursery;
        let is_young = |value: Word| value != Word::UNIT && nursery.contains(value);
        if !self[id].flags.has(Flags::DIRTY)
            && (nursery.contains(frame) || is_young(value) || is_young(config))
        {
            self.mark_dirty(id);
        }
        let node = &mut self[id];
        (node.frame, node.value, node.config) = (frame, value, config);
        node
    }

    #[inline]
    fn mark_dirty(&mut self, id: NodeId) {
        self[id].flags.set(Flags::DIRTY);
        self.dirty.push(id);
    }

    /// The node that a number from the program stands for, or else the outermost marker.
    #[inline]
    pub fn checked(&self, number: i64) -> NodeId {
        if (0..self.table.len() as i64).contains(&number) {
            NodeId(number as u32)
        } else {
            NodeId::NONE
        }
    }

    #[inline]
    pub fn prefetch(&self, id: NodeId) {
        self.table.prefetch(id.0 as usize);
    }

    /// How many branches there may be, which leaves room for their scopes and links.
    #[inline]
    pub fn most_branches(&self) -> usize {
        self.table.capacity() / 2
    }

    /// Whether the population has just fallen to a small part of the large one that it once was.
    #[inline]
    pub fn has_just_collapsed(&self) -> bool {
        self.live() == self.table.len() / 64 && self.live() > 16
    }

    /// Has the free nodes reused in the order of their addresses, and drops them from the dirty
    /// list. Does nothing until enough branches have started, of `started` in all, to pay for it.
    #[cold]
    pub fn tidy(&mut self, started: u64) {
        if started - self.tidied_at < self.table.len() as u64 / 2 {
            return;
        }
        self.tidied_at = started;
        self.free.clear();
        self.dirty.clear();
        for (index, node) in self.table.iter_mut().enumerate().rev() {
            if node.role == Role::Free {
                node.flags = Flags::default();
                self.free.push(NodeId(index as u32));
            } else if node.flags.has(Flags::DIRTY) {
                self.dirty.push(NodeId(index as u32));
            }
        }
    }

    pub fn live(&self) -> usize {
        self.table.len() - self.free.len() - 2
    }

    /// All the nodes, the free ones too.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.table.len() as u32).map(NodeId)
    }

    pub fn trace(&mut self, generation: Generation, tracer: &mut Tracer<'_>) {
        let mut trace = |node: &mut Node| {
            node.flags.take(Flags::DIRTY);
            for root in [&mut node.frame, &mut node.value, &mut node.config] {
                if root.is_object() {
                    tracer(root);
                }
            }
        };
        match generation {
            Generation::Young => {
                for (index, id) in self.dirty.iter().enumerate() {
                    if let Some(soon) = self.dirty.get(index + 8) {
                        self.table.prefetch(soon.0 as usize);
                    }
                    trace(&mut self.table[id.0 as usize]);
                }
                self.dirty.clear();
            }
            Generation::All => self.table.iter_mut().for_each(trace),
        }
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        // SAFETY: the number is that of a node of this table.
        unsafe { &*self.table.at(id.0 as usize) }
    }
}

impl IndexMut<NodeId> for Nodes {
    #[inline]
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        // SAFETY: as for `index`, and the table is borrowed exclusively.
        unsafe { &mut *self.table.at(id.0 as usize) }
    }
}
