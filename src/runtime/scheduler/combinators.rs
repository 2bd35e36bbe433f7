//! What a step can do with its branch: fork it, make it wait, or end it.

use super::node::{Flags, Node, NodeId, Role};
use super::scope::ScopeId;
use super::{BYTES_PER_NODE, Phase, Scheduler};
use crate::abi::prim::Predefined;
use crate::heap::{Generation, Heap, Word};
use crate::runtime::Raise;

/// The ways to wait on signals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wait {
    /// For `Present` and `Immediate`, the step has seen that the configuration does not hold yet.
    Present,
    Immediate,
    Next,
    Value,
    Select,
    Sample,
}

impl Scheduler {
    #[inline]
    pub fn pause(&mut self, frame: Word) {
        let node = self
            .nodes
            .hold(self.current, [frame, Word::UNIT, Word::UNIT]);
        node.flags.set(Flags::QUEUED);
        self.queues.next.push_running(&mut self.nodes, self.current);
    }

    pub fn halt(&mut self, frame: Word) {
        self.suspend(Role::Halted, [frame, Word::UNIT, Word::UNIT]);
    }

    #[inline(always)]
    pub fn wait(&mut self, wait: Wait, config: Word, select: Word, frame: Word) {
        let role = match wait {
            Wait::Present => Role::Present,
            Wait::Immediate => Role::AwaitImmediate,
            Wait::Next => Role::Await,
            Wait::Value => Role::AwaitValue,
            Wait::Select => Role::AwaitSelect,
            Wait::Sample => Role::Sample,
        };
        let id = self.current;
        let gated = self
            .suspend(role, [frame, select, config])
            .flags
            .has(Flags::GATED);
        let holds = !matches!(wait, Wait::Present | Wait::Immediate) && self.holds(config);
        if holds && (wait == Wait::Next || wait == Wait::Value && !gated) {
            self.nodes[id].role = if wait == Wait::Next {
                Role::Run
            } else {
                Role::Deliver
            };
            let flags = &mut self.nodes[id].flags;
            flags.set(Flags::QUEUED);
            // Where there are ranks, many others are woken, and two long lists are slow to merge.
            return match flags.has(Flags::RANKED) {
                true => self.queues.next.push(&self.nodes, id),
                false => self.queues.next.push_running(&mut self.nodes, id),
            };
        }
        if wait != Wait::Sample {
            self.watch(id);
        }
        if holds || matches!(wait, Wait::Present | Wait::Sample) {
            self.decide_later(id);
        }
    }

    #[inline]
    pub(super) fn suspend(&mut self, role: Role, values: [Word; 3]) -> &mut Node {
        let node = self.nodes.hold(self.current, values);
        node.role = role;
        node
    }

    /// Starts `count` branches just to the right of the running one. `start` gives the closure of
    /// each, counting from 0, and its argument.
    #[inline(always)]
    pub fn fork(
        &mut self,
        heap: &mut Heap,
        count: usize,
        start: impl Fn(usize) -> [Word; 2],
    ) -> Result<(), Raise> {
        self.check_room(heap, count)?;
        let nodes = &mut self.nodes;
        let parent = &nodes[self.current];
        let (scope, mut flags) = (parent.scope, parent.flags.only(Flags::GATED));
        flags.set(Flags::QUEUED);
        let (mut last, base) = (self.current, self.queues.ready.stack.len());
        for index in 0..count {
            let child = nodes.create(Role::Run, scope, flags);
            let [closure, argument] = start(index);
            nodes.hold(child, [closure, argument, Word::UNIT]);
            nodes.link_after(last, child);
            self.queues.ready.stack.push(child);
            last = child;
        }
        self.queues.ready.stack[base..].reverse();
        nodes.label(self.current, last, count as u64 + 1);
        self.counts.branches += count as u64;
        Ok(())
    }

    /// Starts one branch just to the right of the running one, to stand for the `count` iterations
    /// that a `dopar` has left. So only those that have waited exist at once.
    #[inline(always)]
    pub fn fork_rest(&mut self, heap: &mut Heap, frame: Word, count: u64) -> Result<(), Raise> {
        self.check_room(heap, 1)?;
        let nodes = &mut self.nodes;
        let parent = &nodes[self.current];
        let (scope, mut flags) = (parent.scope, parent.flags.only(Flags::GATED));
        flags.set(Flags::QUEUED);
        let rest = nodes.create(Role::Run, scope, flags);
        nodes.hold(rest, [frame, Word::UNIT, Word::UNIT]);
        nodes.link_after(self.current, rest);
        nodes.label_ahead(rest, count);
        self.queues.ready.stack.push(rest);
        self.counts.branches += 1;
        Ok(())
    }

    /// Starts a process to the right of all others and outside every scope. It returns to `end`.
    pub fn spawn(&mut self, heap: &mut Heap, process: Word, end: Word) -> Result<(), Raise> {
        self.check_room(heap, 1)?;
        let id = self.append_branch(process, end);
        self.schedule(id);
        Ok(())
    }

    pub(super) fn append_branch(&mut self, process: Word, end: Word) -> NodeId {
        let id = self
            .nodes
            .create(Role::Run, ScopeId::ROOT, Flags::default());
        self.nodes.hold(id, [process, end, Word::UNIT]);
        self.nodes.append(id);
        self.counts.branches += 1;
        id
    }

    #[inline]
    pub fn end_branch(&mut self, heap: &mut Heap) {
        self.remove(self.current);
        if self.nodes.has_just_collapsed() {
            self.nodes.tidy(self.counts.branches);
            heap.suggest_collection();
        }
    }

    /// Fails if there cannot be that many more branches.
    #[inline]
    pub fn check_room(&mut self, heap: &mut Heap, count: usize) -> Result<(), Raise> {
        let wanted = self.nodes.live().saturating_add(count);
        if wanted > self.nodes.crowded {
            heap.request_collection(Generation::All);
        }
        match self.max_memory {
            Some(limit) if wanted > limit / BYTES_PER_NODE => Err(Raise::MEMORY_LIMIT),
            _ if wanted > self.nodes.most_branches() => Err(Raise::plain(Predefined::OutOfMemory)),
            _ => Ok(()),
        }
    }

    /// Makes the node ready as soon as the phase allows.
    #[inline(always)]
    pub(super) fn schedule(&mut self, id: NodeId) {
        self.nodes[id].flags.set(Flags::QUEUED);
        self.stirred = Word::bool(true);
        match (self.phase, self.queues.outer_levels.first_mut()) {
            (Phase::Ending, _) => self.schedule_next(id),
            (Phase::Holding, Some((outermost, _))) => outermost.woken.push(id),
            _ => self.queues.ready.woken.push(id),
        }
    }

    #[inline]
    pub(super) fn schedule_next(&mut self, id: NodeId) {
        self.nodes[id].flags.set(Flags::QUEUED);
        self.queues.next.push(&self.nodes, id);
    }

    #[inline]
    pub(super) fn decide_later(&mut self, id: NodeId) {
        let flags = &mut self.nodes[id].flags;
        if !flags.has(Flags::UNDECIDED) {
            flags.set(Flags::UNDECIDED);
            self.queues.undecided.push(id);
        }
    }

    /// Takes a node off the source order and frees it. It is on no other list.
    #[inline]
    pub(super) fn remove(&mut self, id: NodeId) {
        self.nodes.unlink(id);
        self.nodes.release(id);
    }
}
