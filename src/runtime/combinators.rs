//! What a step can do with its branch: fork it, make it wait, or end it.

use super::node::{Flags, Node, NodeId, Role};
use super::scope::ScopeId;
use super::{Interruption, Phase, Raise, Runtime, Stop};
use crate::abi::prim::Predefined;
use crate::heap::{Generation, Word};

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

impl Runtime {
    #[inline]
    pub fn pause(&mut self, frame: Word) {
        let node = self
            .store
            .nodes
            .hold(&self.heap, self.current, [frame, Word::UNIT, Word::UNIT]);
        node.flags.set(Flags::QUEUED);
        self.next.push(node.label, self.current);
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
            self.store.nodes[id].role = if wait == Wait::Next {
                Role::Run
            } else {
                Role::Deliver
            };
            return self.schedule_next(id);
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
        let node = self.store.nodes.hold(&self.heap, self.current, values);
        node.role = role;
        node
    }

    /// Starts `count` branches just to the right of the running one. `start` gives the closure of
    /// each, counting from 0, and its argument.
    #[inline(always)]
    pub fn fork(&mut self, count: usize, start: impl Fn(usize) -> [Word; 2]) -> Result<(), Raise> {
        self.check_room(count)?;
        let nodes = &mut self.store.nodes;
        let parent = &nodes[self.current];
        let (scope, mut flags) = (parent.scope, parent.flags.only(Flags::GATED));
        flags.set(Flags::QUEUED);
        let (mut last, base) = (self.current, self.ready.stack.len());
        for index in 0..count {
            let child = nodes.create(Role::Run, scope, flags);
            let [closure, argument] = start(index);
            nodes.hold(&self.heap, child, [closure, argument, Word::UNIT]);
            nodes.link_after(last, child);
            self.ready.stack.push(child);
            last = child;
        }
        self.ready.stack[base..].reverse();
        nodes.label(self.current, last, count as u64 + 1);
        self.statistics.branches += count as u64;
        Ok(())
    }

    /// Starts a process to the right of all others and outside every scope.
    pub fn spawn(&mut self, process: Word) -> Result<(), Raise> {
        self.check_room(1)?;
        let id = self.append_branch(process, self.hooks.end_branch);
        self.schedule(id);
        Ok(())
    }

    pub(super) fn append_branch(&mut self, process: Word, end: Word) -> NodeId {
        let id = self
            .store
            .nodes
            .create(Role::Run, ScopeId::ROOT, Flags::default());
        self.store
            .nodes
            .hold(&self.heap, id, [process, end, Word::UNIT]);
        self.store.nodes.append(id);
        self.statistics.branches += 1;
        id
    }

    #[inline]
    pub fn end_branch(&mut self) {
        self.remove(self.current);
        if self.store.nodes.has_just_collapsed() {
            self.store.nodes.tidy(self.statistics.branches);
            self.heap.suggest_collection();
        }
    }

    #[inline]
    fn check_room(&mut self, count: usize) -> Result<(), Raise> {
        let wanted = self.store.nodes.live().saturating_add(count);
        if wanted > self.store.nodes.crowded {
            self.heap.request_collection(Generation::All);
        }
        match self.options.max_memory {
            Some(limit) if wanted > limit / size_of::<Node>() => Err(Raise::Stop(
                Stop::Interrupted(Interruption::Memory, super::Place::UNKNOWN),
            )),
            _ if wanted > self.store.nodes.most_branches() => {
                Err(Raise::plain(Predefined::OutOfMemory))
            }
            _ => Ok(()),
        }
    }

    /// Makes the node ready as soon as the phase allows.
    #[inline]
    pub(super) fn schedule(&mut self, id: NodeId) {
        self.store.nodes[id].flags.set(Flags::QUEUED);
        match (self.phase, self.outer_levels.first_mut()) {
            (Phase::Ending, _) => self.schedule_next(id),
            (Phase::Holding, Some((outermost, _))) => outermost.woken.push(id),
            _ => self.ready.woken.push(id),
        }
    }

    #[inline]
    pub(super) fn schedule_next(&mut self, id: NodeId) {
        let node = &mut self.store.nodes[id];
        node.flags.set(Flags::QUEUED);
        self.next.push(node.label, id);
    }

    #[inline]
    pub(super) fn decide_later(&mut self, id: NodeId) {
        let flags = &mut self.store.nodes[id].flags;
        if !flags.has(Flags::UNDECIDED) {
            flags.set(Flags::UNDECIDED);
            self.undecided.push(id);
        }
    }

    /// Takes a node off the source order and frees it. It is on no other list.
    #[inline]
    pub(super) fn remove(&mut self, id: NodeId) {
        self.store.nodes.unlink(id);
        self.store.nodes.release(id);
    }
}
