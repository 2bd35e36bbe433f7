//! The nodes that have something to do: in this instant, at its end, or in the next.

use super::next::NextInstant;
use super::node::{Flags, NodeId, Nodes, Role};
use super::ready::Ready;
use super::upcoming::Upcoming;

#[derive(Default)]
pub(super) struct Queues {
    pub ready: Ready,
    /// A hook runs its handlers before anything else, in a ready set of their own (a *level*).
    /// These are the sets under the present one, each with the branch that waits to go on in it.
    pub outer_levels: Vec<(Ready, NodeId)>,
    pub next: NextInstant,
    /// Nodes to look at when the instant ends.
    pub undecided: Vec<NodeId>,
    /// Room for sorting those.
    decisions: Upcoming,
    /// How many nodes were aborted in these queues since they were last swept.
    pub unswept: usize,
}

impl Queues {
    /// Makes ready what was waiting for the next instant.
    #[inline]
    pub fn open_next_instant(&mut self, nodes: &mut Nodes) {
        let stack = &mut self.ready.stack;
        if !stack.is_empty() {
            self.ready.woken.append(stack);
        }
        self.next.pour(nodes, stack);
    }

    /// Starts an empty ready set. When it is empty again `caller` goes on, unless it is `NONE`.
    pub fn open_level(&mut self, caller: NodeId) {
        self.outer_levels
            .push((std::mem::take(&mut self.ready), caller));
    }

    /// Goes back to the ready set under an empty one, and gives the branch that waited for that.
    #[inline]
    pub fn close_level(&mut self) -> Option<NodeId> {
        if self.outer_levels.is_empty() {
            None
        } else {
            self.restore_level()
        }
    }

    #[inline(never)]
    fn restore_level(&mut self) -> Option<NodeId> {
        let caller;
        (self.ready, caller) = self.outer_levels.pop()?;
        (caller != NodeId::NONE).then_some(caller)
    }

    /// Makes one ready set of all the levels, after a step was abandoned within them.
    pub fn merge_levels(&mut self) {
        for (level, caller) in std::mem::take(&mut self.outer_levels) {
            let caller = (caller != NodeId::NONE).then_some(caller);
            self.ready.woken.extend(level.all().chain(caller));
        }
    }

    /// Puts the undecided nodes in order, the leftmost on top.
    pub fn sort_undecided(&mut self, nodes: &Nodes) {
        if self.undecided.len() > 1 {
            for &id in &self.undecided {
                if nodes[id].flags.has(Flags::UNDECIDED) {
                    self.decisions.push(nodes[id].label, id);
                }
            }
            self.undecided.clear();
            self.decisions.pour(nodes, &mut self.undecided);
        }
    }

    /// Frees the nodes that were aborted while in a queue.
    pub fn sweep(&mut self, nodes: &mut Nodes) {
        self.unswept = 0;
        self.undecided.sort_unstable_by_key(|id| id.0);
        self.undecided.dedup();
        self.undecided
            .retain(|&id| nodes[id].flags.has(Flags::UNDECIDED));
        let keep = |nodes: &mut Nodes, id: NodeId| {
            let is_dead = nodes[id].role == Role::Dead;
            if is_dead {
                nodes.unlink(id);
                nodes.release(id);
            }
            !is_dead
        };
        self.next.retain(nodes, keep);
        self.ready.retain(|id| keep(nodes, id));
        for (level, _) in &mut self.outer_levels {
            level.retain(|id| keep(nodes, id));
        }
    }
}
