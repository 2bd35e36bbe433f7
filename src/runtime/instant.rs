//! One instant: run the ready branches leftmost first, then decide guards and preemptions.

use super::node::{Flags, NodeId, Role};
use super::scope::Construct;
use super::signal::{DEFAULT, VALUE};
use super::{Phase, Raise, Runtime, Stop};
use crate::abi::prim::Predefined;
use crate::heap::Word;

impl Runtime {
    /// Runs the open instant to its end, and opens the next.
    #[inline]
    pub(crate) fn react(&mut self) -> Result<(), Stop> {
        self.note_activity(true);
        let outcome = self.run_instant();
        self.note_activity(false);
        outcome
    }

    #[inline]
    fn run_instant(&mut self) -> Result<(), Stop> {
        self.current = NodeId::NONE;
        if !self.store.deferred.is_empty() {
            self.emit_deferred()?;
        }
        self.poll_jobs()?;
        self.run_ready()?;
        self.phase = Phase::Ending;
        self.emitting = Word::int(-1);
        if !self.undecided.is_empty() {
            self.decide_all()?;
        }
        self.open_next_instant();
        Ok(())
    }

    #[inline]
    pub(super) fn open_next_instant(&mut self) {
        self.now = Word::int(self.instant() + 1);
        (self.phase, self.emitting) = (Phase::Running, self.now);
        let stack = &mut self.ready.stack;
        if !stack.is_empty() {
            self.ready.woken.append(stack);
        }
        self.next.pour(&self.store.nodes, stack);
    }

    /// Emits into the open instant, from outside the program.
    pub(crate) fn emit(&mut self, signal: Word, value: Word) -> Result<(), Stop> {
        self.store.deferred.push_back([signal, value]);
        self.emit_deferred()
    }

    fn emit_deferred(&mut self) -> Result<(), Stop> {
        while let Some(pair) = self.store.deferred.pop_front() {
            let pair = self.heap.block(0, &pair);
            self.call(self.hooks.emit, pair)?
                .ok_or_else(|| self.uncaught())?;
        }
        Ok(())
    }

    /// Whether some branch will run in the open instant even if nothing is emitted into it.
    #[inline]
    pub fn can_run(&mut self) -> bool {
        let top = self.ready.stack.last();
        top.is_some_and(|&id| self.store.nodes[id].is_runnable()) || self.find_runnable()
    }

    fn find_runnable(&mut self) -> bool {
        while let Some(id) = self.ready.pop(&mut self.store.nodes) {
            if self.admit(id) {
                self.store.nodes[id].flags.set(Flags::QUEUED);
                self.ready.stack.push(id);
                return true;
            }
        }
        !self.store.deferred.is_empty()
    }

    pub(super) fn run_ready(&mut self) -> Result<(), Stop> {
        if self.shuffle.is_some() {
            return self.run_shuffled();
        }
        while let Some(id) = self
            .ready
            .pop(&mut self.store.nodes)
            .or_else(|| self.close_level())
        {
            let node = &mut self.store.nodes[id];
            if !node.is_runnable() {
                self.take_turn(id)?;
                continue;
            }
            // What `take_turn` would come to, which is how most branches run.
            node.flags.take(Flags::QUEUED);
            let (frame, value, signal) = (node.frame, node.value, node.config);
            let delivers = std::mem::replace(&mut node.role, Role::Run) == Role::Deliver;
            let value = if delivers {
                self.last_value(signal)
            } else {
                value
            };
            self.current = id;
            self.statistics.steps += 1;
            if self.call(frame, value)?.is_none() {
                self.resume_handlers()?;
            }
        }
        Ok(())
    }

    #[cold]
    fn run_shuffled(&mut self) -> Result<(), Stop> {
        while let Some(random) = &mut self.shuffle
            && let Some(id) = self.ready.pop_random(random).or_else(|| self.close_level())
        {
            self.take_turn(id)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn take_turn(&mut self, id: NodeId) -> Result<(), Stop> {
        if self.admit(id) && !self.resume(id)? {
            self.resume_handlers()?;
        }
        Ok(())
    }

    /// Goes back to the ready set under an empty one, and gives the branch that waited for that.
    #[inline]
    fn close_level(&mut self) -> Option<NodeId> {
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

    /// Takes a node whose turn has come. Says whether it is a branch that runs now; any other is
    /// freed, parked or sent back to its signals.
    #[inline(always)]
    fn admit(&mut self, id: NodeId) -> bool {
        let node = &mut self.store.nodes[id];
        node.flags.take(Flags::QUEUED);
        let role = node.role;
        match role {
            Role::Dead => self.remove(id),
            _ if !self.is_active(id) => self.park(id),
            Role::Marker(_) => self.try_gate(id),
            Role::AwaitImmediate if !self.holds(self.store.nodes[id].config) => self.watch(id),
            _ => return true,
        }
        false
    }

    /// Runs one step of the branch. Says whether it ended without raising.
    #[inline(always)]
    fn resume(&mut self, id: NodeId) -> Result<bool, Stop> {
        self.current = id;
        self.statistics.steps += 1;
        let node = &self.store.nodes[id];
        let value = match node.role {
            Role::Run => Some(node.value),
            Role::Deliver => Some(self.last_value(node.config)),
            _ => self.end_wait(id),
        };
        let Some(value) = value else { return Ok(false) };
        let node = &mut self.store.nodes[id];
        node.role = Role::Run;
        let frame = node.frame;
        Ok(self.call(frame, value)?.is_some())
    }

    /// After the running branch has raised, runs one step of each handler that takes over from it.
    #[cold]
    fn resume_handlers(&mut self) -> Result<(), Stop> {
        loop {
            // A clean-up that raised has left interruptions deferred.
            self.allow_interruption();
            match self.unwind(self.store.nodes[self.current].scope)? {
                Some(handler) if !self.resume(handler)? => {}
                _ => return Ok(()),
            }
        }
    }

    /// Gives whether the branch's deadline expired, or `None` if it raises instead.
    #[inline]
    fn end_wait(&mut self, id: NodeId) -> Option<Word> {
        self.cancel_timer(id);
        let node = &mut self.store.nodes[id];
        let expired = node.flags.take(Flags::EXPIRED);
        if node.flags.take(Flags::ZENO) {
            self.raised_at = self.code.place_of_frame(node.frame);
            self.record(Raise::plain(Predefined::Zeno));
            return None;
        }
        Some(Word::bool(expired && node.role == Role::Blocked))
    }

    /// Decides outermost first and left to right, which is the order of the labels.
    #[inline(never)]
    fn decide_all(&mut self) -> Result<(), Stop> {
        let nodes = &self.store.nodes;
        if self.undecided.len() > 1 {
            for &id in &self.undecided {
                if nodes[id].flags.has(Flags::UNDECIDED) {
                    self.decisions.push(nodes[id].label, id);
                }
            }
            self.undecided.clear();
            self.decisions.pour(nodes, &mut self.undecided);
        }
        while let Some(id) = self.undecided.pop() {
            if self.store.nodes[id].flags.take(Flags::UNDECIDED) && self.is_active(id) {
                self.decide(id)?;
            }
        }
        Ok(())
    }

    fn decide(&mut self, id: NodeId) -> Result<(), Stop> {
        let node = &self.store.nodes[id];
        let (role, select, config) = (node.role, node.value, node.config);
        let value = match role {
            Role::AwaitValue | Role::Sample => {
                config.field(if self.holds(config) { VALUE } else { DEFAULT })
            }
            _ if select.is_int() => Word::UNIT,
            _ => match self.call(select, Word::UNIT)? {
                None => return self.unwind(self.enclosing(id)).map(drop),
                Some(Word::UNIT) => return Ok(()),
                Some(chosen) => chosen.field(0),
            },
        };
        match role {
            Role::Marker(Construct::Until) => self.preempt(id, value)?,
            Role::Marker(_) => self.toggle(id),
            _ => {
                self.unwatch(id);
                let frame = self.store.nodes[id].frame;
                self.store
                    .nodes
                    .hold(&self.heap, id, [frame, value, Word::UNIT])
                    .role = Role::Run;
                self.schedule_next(id);
            }
        }
        Ok(())
    }
}
