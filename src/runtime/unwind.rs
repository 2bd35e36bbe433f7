//! Runs the clean-ups of what was aborted: by a preemption, by an exception that crosses
//! processes, or by the host. A value that must outlive them is kept in `Exceptions::carried`,
//! since they may collect.

use super::exception::ESCAPE;
use super::scheduler::{NodeId, ScopeId};
use super::{Construct, Place, Runtime, Stop, Task};
use crate::heap::Word;

impl Runtime {
    /// Aborts the task and runs its clean-ups, and gives the first failure among them.
    pub fn abort_task(&mut self, task: Task) -> Option<Stop> {
        self.scheduler.abort_task(task);
        self.finish_cleanups()
    }

    /// Aborts every branch and runs all pending clean-ups, and gives the first failure among them.
    pub fn abort_everything(&mut self) -> Option<Stop> {
        self.scheduler.abort_everything();
        let failure = self.finish_cleanups();
        self.scheduler.reopen();
        failure
    }

    /// Makes the runtime fit to go on after a step was abandoned, by aborting that step's task, or
    /// every branch if no single one is at fault.
    pub fn recover(&mut self) -> Option<Stop> {
        let Some(task) = self.scheduler.task_at_fault() else {
            return self.abort_everything();
        };
        self.scheduler.reopen();
        self.abort_task(task)
    }

    /// Calls the `at_exit` functions, each once, and gives the first failure among them.
    pub fn run_at_exit(&mut self) -> Option<Stop> {
        let mut failure = None;
        while let Some(function) = self.globals.take_at_exit() {
            let outcome = self
                .call(function, Word::UNIT)
                .map(|result| result.is_none());
            failure = failure.or(self.failure_of(outcome));
        }
        failure
    }

    /// Carries the exception just raised, within `from`, to its handler. Gives the branch to
    /// resume at once, unless the instant is ending.
    #[cold]
    pub(super) fn unwind(&mut self, mut from: ScopeId) -> Result<Option<NodeId>, Stop> {
        loop {
            let (exception, place) = (self.exceptions.raised, self.exceptions.raised_at);
            let wanted = if exception == ESCAPE {
                Construct::Escapable
            } else {
                Construct::Try
            };
            let emptied = self.scheduler.empty_up_to(wanted, from);
            from = emptied.ok_or_else(|| self.exceptions.uncaught())?;
            let (exception, cleanup_raised) = self.run_cleanups_keeping(exception);
            if !(cleanup_raised? && exception == ESCAPE) {
                self.exceptions.raised_at = place;
                return Ok(self.scheduler.resume_after(from, exception));
            }
        }
    }

    /// The body of an `until` is gone. Its handler will start with `value` in the next instant.
    pub(super) fn finish_preemption(&mut self, scope: ScopeId, value: Word) -> Result<(), Stop> {
        let (value, cleanup_raised) = self.run_cleanups_keeping(value);
        if cleanup_raised? {
            return self.unwind(scope).map(drop);
        }
        self.scheduler.resume_after(scope, value);
        Ok(())
    }

    /// Runs all pending clean-ups, however they end, and gives the first failure among them.
    fn finish_cleanups(&mut self) -> Option<Stop> {
        let mut failure = None;
        while self.scheduler.has_cleanups() {
            let outcome = self.run_cleanups();
            failure = failure.or(self.failure_of(outcome));
        }
        failure
    }

    fn failure_of(&self, raised: Result<bool, Stop>) -> Option<Stop> {
        raised.map_or_else(Some, |raised| raised.then(|| self.exceptions.uncaught()))
    }

    /// Gives `value` back where it is after the clean-ups.
    #[inline]
    fn run_cleanups_keeping(&mut self, value: Word) -> (Word, Result<bool, Stop>) {
        if !self.scheduler.has_cleanups() {
            return (value, Ok(false));
        }
        self.exceptions.carried.push(value);
        let raised = self.run_cleanups();
        (self.exceptions.carried.pop().unwrap_or(ESCAPE), raised)
    }

    /// Calls the queued clean-ups. Says whether any raised, leaving the first such exception raised.
    pub(super) fn run_cleanups(&mut self) -> Result<bool, Stop> {
        self.interrupts.defer();
        let mut first: Option<Place> = None;
        let mut outcome = Ok(());
        while outcome.is_ok()
            && let Some([function, argument]) = self.scheduler.take_cleanup()
        {
            outcome = self.call(function, argument).map(|result| {
                let exceptions = &mut self.exceptions;
                if result.is_none() && first.is_none() {
                    first = Some(exceptions.raised_at);
                    exceptions.carried.push(exceptions.raised);
                }
            });
        }
        if let Some(place) = first {
            self.exceptions.raised = self.exceptions.carried.pop().unwrap_or(ESCAPE);
            self.exceptions.raised_at = place;
        }
        self.interrupts.allow();
        outcome.map(|()| first.is_some())
    }
}
