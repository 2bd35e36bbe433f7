//! Where generated code finds the parts of the scheduler that it needs in order to pause a branch
//! and to take the next, as [`Scheduler::pause`] and [`Scheduler::usual_turn`] would.

use std::mem::offset_of;

use super::Scheduler;
use super::id_list::IdList;
use super::node::{Flags, Node};

/// Offsets in the scheduler. The first is that of a 32-bit node number, and the rest are of words.
pub const CURRENT: usize = offset_of!(Scheduler, current);
pub const STEPS: usize = offset_of!(Scheduler, counts.steps);
pub const FIRST_NODE: usize = offset_of!(Scheduler, nodes.address);
pub const FRONTIER: usize = offset_of!(Scheduler, nodes.frontier);

/// Offsets of lists of node numbers in the scheduler, and of the words of one.
pub const PAUSED: usize = offset_of!(Scheduler, queues.next.in_order);
pub const READY: usize = offset_of!(Scheduler, queues.ready.stack);
pub const WOKEN: [usize; 2] = [
    offset_of!(Scheduler, queues.ready.woken),
    offset_of!(Scheduler, queues.ready.heap),
];
pub const START: usize = offset_of!(IdList, start);
pub const LENGTH: usize = offset_of!(IdList, length);
pub const CAPACITY: usize = offset_of!(IdList, capacity);

/// The size of a node, and offsets in one.
pub const NODE_SIZE: usize = size_of::<Node>();
pub const LABEL: usize = offset_of!(Node, label);
pub const FRAME: usize = offset_of!(Node, frame);
pub const VALUES: [usize; 2] = [offset_of!(Node, value), offset_of!(Node, config)];
/// Of 16 bits.
pub const FLAGS: usize = offset_of!(Node, flags);
/// Of a byte, which is 0 if the branch has only to be resumed.
pub const ROLE: usize = offset_of!(Node, role);

pub const QUEUED: u16 = Flags::QUEUED.0;
pub const GATED: u16 = Flags::GATED.0;
