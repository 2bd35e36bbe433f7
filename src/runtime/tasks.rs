//! Top-level branches that a host can follow and abort one by one, as the REPL does.

use super::node::{NodeId, Role};
use super::scope::{Construct, ScopeId};
use super::{Phase, Runtime, Stop};
use crate::heap::Word;

/// A top-level branch with all that it forks, but not what it spawns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Task(u64);

#[derive(Default)]
pub(super) struct Tasks {
    running: Vec<(Task, ScopeId)>,
    started: u64,
}

impl Runtime {
    /// Starts the process in the open instant, to the right of all others.
    pub(crate) fn start_task(&mut self, process: Word) -> Task {
        let (task, branch) = self.new_task(process);
        self.schedule(branch);
        task
    }

    /// Starts the process and runs it until it blocks or ends. The other branches, and those that
    /// it wakes, are left for the next `react`.
    pub(crate) fn run_task_alone(&mut self, process: Word) -> (Task, Result<(), Stop>) {
        self.outer_levels
            .push((std::mem::take(&mut self.ready), NodeId::NONE));
        let (task, branch) = self.new_task(process);
        self.ready.stack.push(branch);
        self.phase = Phase::Holding;
        let outcome = self.run_ready();
        self.phase = Phase::Running;
        (task, outcome)
    }

    pub fn is_running(&self, task: Task) -> bool {
        self.tasks.running.iter().any(|entry| entry.0 == task)
    }

    /// Whether every top-level branch has reached its end or was aborted.
    pub fn top_level_finished(&self) -> bool {
        self.tasks.running.is_empty()
    }

    pub fn end_top_level(&mut self) {
        let scope = self.store.nodes[self.current].scope;
        self.tasks.running.retain(|entry| entry.1 != scope);
        self.leave();
        self.end_branch();
    }

    /// Aborts the task and runs its clean-ups, and gives the first failure among them.
    pub(crate) fn abort_task(&mut self, task: Task) -> Option<Stop> {
        let index = self
            .tasks
            .running
            .iter()
            .position(|entry| entry.0 == task)?;
        let (_, scope) = self.tasks.running.remove(index);
        self.empty(scope);
        self.retire(self.scopes[scope].marker);
        self.close(scope);
        self.finish_cleanups()
    }

    /// Makes the runtime fit to go on after a step was abandoned, by aborting that step's task, or
    /// every branch if no single one is at fault.
    pub(crate) fn recover(&mut self) -> Option<Stop> {
        let node = &self.store.nodes[self.current];
        let in_a_step =
            node.role == Role::Run && self.phase != Phase::Ending && self.store.cleanups.is_empty();
        let mut scope = if in_a_step { node.scope } else { ScopeId::ROOT };
        while self.scopes[scope].parent != ScopeId::ROOT {
            scope = self.scopes[scope].parent;
        }
        let Some(&(task, _)) = self.tasks.running.iter().find(|entry| entry.1 == scope) else {
            return self.abort_everything();
        };
        self.merge_levels();
        self.abort_task(task)
    }

    /// Aborts every branch and runs all pending clean-ups, and gives the first failure among them.
    pub(crate) fn abort_everything(&mut self) -> Option<Stop> {
        self.tasks.running.clear();
        self.empty(ScopeId::ROOT);
        let failure = self.finish_cleanups();
        self.merge_levels();
        if self.phase == Phase::Ending {
            self.open_next_instant();
        }
        failure
    }

    fn merge_levels(&mut self) {
        for (mut level, caller) in std::mem::take(&mut self.outer_levels) {
            self.ready.woken.extend(
                level
                    .drain()
                    .chain((caller != NodeId::NONE).then_some(caller)),
            );
        }
    }

    fn new_task(&mut self, process: Word) -> (Task, NodeId) {
        self.current = self.append_branch(process, self.hooks.end_top_level);
        self.enter(Construct::Task, Word::UNIT, Word::UNIT, Word::UNIT);
        let task = Task(self.tasks.started);
        self.tasks.started += 1;
        self.tasks
            .running
            .push((task, self.store.nodes[self.current].scope));
        (task, std::mem::replace(&mut self.current, NodeId::NONE))
    }
}
