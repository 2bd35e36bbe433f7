//! Top-level branches that a host can follow and abort one by one, as the REPL does.

use super::node::{NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::{Phase, Scheduler};
use crate::heap::{Heap, Word};
use crate::runtime::Interrupts;

/// A top-level branch with all that it forks, but not what it spawns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task(u64);

#[derive(Default)]
pub(super) struct Tasks {
    running: Vec<(Task, ScopeId)>,
    started: u64,
}

impl Scheduler {
    /// Starts the process in the open instant, to the right of all others. It returns to `end`.
    pub fn start_task(&mut self, process: Word, end: Word) -> Task {
        let (task, branch) = self.new_task(process, end);
        self.schedule(branch);
        task
    }

    /// Starts the process as the only ready branch. Until [`Scheduler::release_others`], the other
    /// branches and those that it wakes are held back.
    pub fn start_task_alone(&mut self, process: Word, end: Word) -> Task {
        self.queues.open_level(NodeId::NONE);
        let (task, branch) = self.new_task(process, end);
        self.queues.ready.stack.push(branch);
        self.phase = Phase::Holding;
        task
    }

    pub fn release_others(&mut self) {
        self.phase = Phase::Running;
    }

    pub fn is_running(&self, task: Task) -> bool {
        self.tasks.running.iter().any(|entry| entry.0 == task)
    }

    /// Whether every top-level branch has reached its end or was aborted.
    pub fn top_level_finished(&self) -> bool {
        self.tasks.running.is_empty()
    }

    /// The running branch, a task's own, has reached its end.
    pub fn end_top_level(&mut self, heap: &mut Heap, interrupts: &Interrupts) {
        let scope = self.current_scope();
        self.tasks.running.retain(|entry| entry.1 != scope);
        self.leave(interrupts);
        self.end_branch(heap);
    }

    /// Takes away the task's branches, if it has any left, and queues their clean-ups.
    pub fn abort_task(&mut self, task: Task) {
        let running = &mut self.tasks.running;
        if let Some(index) = running.iter().position(|entry| entry.0 == task) {
            let (_, scope) = running.remove(index);
            self.empty(scope);
            self.retire(self.scopes[scope].marker);
            self.close(scope);
        }
    }

    /// Takes away every branch, and queues the clean-ups.
    pub fn abort_everything(&mut self) {
        self.tasks.running.clear();
        self.empty(ScopeId::ROOT);
    }

    /// The task whose step was just abandoned, unless no single one is at fault.
    pub fn task_at_fault(&self) -> Option<Task> {
        let node = &self.nodes[self.current];
        let in_a_step = node.role == Role::Run && !self.is_ending() && !self.has_cleanups();
        let mut scope = if in_a_step { node.scope } else { ScopeId::ROOT };
        while self.scopes[scope].parent != ScopeId::ROOT {
            scope = self.scopes[scope].parent;
        }
        let mut running = self.tasks.running.iter();
        running.find(|entry| entry.1 == scope).map(|entry| entry.0)
    }

    /// Leaves whatever was under way when a step was abandoned, so that an instant is open.
    pub fn reopen(&mut self) {
        self.queues.merge_levels();
        if self.is_ending() {
            self.open_next_instant();
        }
    }

    fn new_task(&mut self, process: Word, end: Word) -> (Task, NodeId) {
        self.current = self.append_branch(process, end);
        self.enter(Construct::Task, Word::UNIT, Word::UNIT, Word::UNIT);
        let task = Task(self.tasks.started);
        self.tasks.started += 1;
        self.tasks
            .running
            .push((task, self.nodes[self.current].scope));
        (task, std::mem::replace(&mut self.current, NodeId::NONE))
    }
}
