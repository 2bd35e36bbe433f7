//! One instant: run the ready branches leftmost first, then decide guards and preemptions.

use super::scheduler::{NodeId, ScopeId, Turn, Verdict};
use super::{Raise, Runtime, Stop, Task};
use crate::abi::prim::Predefined;
use crate::heap::Word;

impl Runtime {
    /// Runs the open instant to its end, and opens the next.
    #[inline(always)]
    pub fn react(&mut self) -> Result<(), Stop> {
        self.interrupts.note_activity(self.instant(), true);
        let outcome = self.run_instant();
        self.interrupts.note_activity(self.instant(), false);
        outcome
    }

    /// Emits into the open instant, from outside the program.
    pub fn emit(&mut self, signal: Word, value: Word) -> Result<(), Stop> {
        self.scheduler.defer_emission(signal, value);
        self.emit_deferred()
    }

    /// Starts the process in the open instant, to the right of all others.
    pub fn start_task(&mut self, process: Word) -> Task {
        self.scheduler
            .start_task(process, self.edge.hooks.end_top_level)
    }

    /// Starts the process and runs it until it blocks or ends. The other branches, and those that
    /// it wakes, are left for the next `react`.
    pub fn run_task_alone(&mut self, process: Word) -> (Task, Result<(), Stop>) {
        let task = self
            .scheduler
            .start_task_alone(process, self.edge.hooks.end_top_level);
        let outcome = self.run_ready();
        self.scheduler.release_others();
        (task, outcome)
    }

    #[inline(always)]
    fn run_instant(&mut self) -> Result<(), Stop> {
        self.scheduler.begin_instant();
        if self.scheduler.has_deferred() {
            self.emit_deferred()?;
        }
        if self.has_signal() {
            self.run_handlers()?;
        }
        if self.outside.is_in_use() {
            self.attend_to_outside()?;
        }
        self.run_ready()?;
        if self.scheduler.end_turns() {
            self.decide_all()?;
        }
        self.scheduler.open_next_instant();
        Ok(())
    }

    fn emit_deferred(&mut self) -> Result<(), Stop> {
        while let Some(pair) = self.scheduler.take_deferred() {
            let pair = self.heap.block(0, &pair);
            self.call(self.edge.hooks.emit, pair)?
                .ok_or_else(|| self.exceptions.uncaught())?;
        }
        Ok(())
    }

    /// Makes the next ready branch the running one, if it has only to be resumed.
    #[inline(always)]
    pub fn next_frame(&mut self) -> Option<Word> {
        match self.scheduler.usual_turn() {
            Ok([frame, value]) => {
                self.edge.resumed_with = value;
                Some(frame)
            }
            Err(true) => self.find_frame(),
            Err(false) => None,
        }
    }

    #[inline(never)]
    fn find_frame(&mut self) -> Option<Word> {
        match self.scheduler.next_turn() {
            Some(Turn::Resume { frame, value }) => {
                self.edge.resumed_with = value;
                Some(frame)
            }
            other => {
                self.edge.unusual_turn = other;
                None
            }
        }
    }

    #[inline(always)]
    fn run_ready(&mut self) -> Result<(), Stop> {
        if self.scheduler.is_shuffled() {
            return self.run_shuffled();
        }
        loop {
            let has_ended = self.call(Word::UNIT, Word::UNIT)?.is_some()
                && match self.edge.unusual_turn.take() {
                    Some(turn) => self.take_turn(turn)?,
                    None => return Ok(()),
                };
            if !has_ended {
                self.resume_handlers()?;
            }
        }
    }

    #[cold]
    fn run_shuffled(&mut self) -> Result<(), Stop> {
        while let Some(turn) = self.scheduler.next_shuffled_turn() {
            if !self.take_turn(turn)? {
                self.resume_handlers()?;
            }
        }
        Ok(())
    }

    /// Runs one step of the running branch. Says whether it ended without raising.
    fn take_turn(&mut self, turn: Turn) -> Result<bool, Stop> {
        match turn {
            Turn::Resume { frame, value } => Ok(self.call(frame, value)?.is_some()),
            Turn::Zeno { frame } => {
                self.raise_zeno(frame);
                Ok(false)
            }
            Turn::Cancel(scope) => self.cancel(scope),
        }
    }

    /// What a clean-up raises is raised in the branch that cancels.
    #[inline(never)]
    fn cancel(&mut self, scope: ScopeId) -> Result<bool, Stop> {
        let Some(caller) = self.scheduler.abort_beside(scope) else {
            self.record(Raise::ESCAPE);
            return Ok(false);
        };
        if self.run_cleanups()? {
            return Ok(false);
        }
        let turn = self.scheduler.start_turn(caller);
        self.take_turn(turn)
    }

    #[cold]
    fn raise_zeno(&mut self, frame: Word) {
        self.exceptions.raised_at = self.code.place_of_frame(frame);
        self.record(Raise::plain(Predefined::Zeno));
    }

    /// After the running branch has raised, runs one step of each handler that takes over from it.
    #[cold]
    fn resume_handlers(&mut self) -> Result<(), Stop> {
        loop {
            // A clean-up that raised has left interruptions deferred.
            self.interrupts.allow();
            let from = self.scheduler.take_raising_scope();
            let Some(handler) = self.unwind(from)? else {
                return Ok(());
            };
            let turn = self.scheduler.start_turn(handler);
            if self.take_turn(turn)? {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn decide_all(&mut self) -> Result<(), Stop> {
        self.scheduler.begin_decisions();
        while let Some((id, verdict)) = self.scheduler.next_undecided() {
            self.decide(id, verdict)?;
        }
        Ok(())
    }

    fn decide(&mut self, id: NodeId, verdict: Verdict) -> Result<(), Stop> {
        let value = match verdict {
            Verdict::Known(value) => value,
            Verdict::Ask(code) | Verdict::Resume(code) => match self.call(code, Word::UNIT)? {
                None => return self.unwind(self.scheduler.enclosing(id)).map(drop),
                // That is also how a step ends.
                Some(Word::UNIT) => return Ok(()),
                Some(chosen) => chosen.field(0),
            },
        };
        match self.scheduler.go_on(id, value) {
            Some(preempted) => self.finish_preemption(preempted, value),
            None => Ok(()),
        }
    }
}
