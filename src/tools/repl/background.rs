//! The instants of a session: when they run, and what happens when one fails.

use std::time::{Duration, Instant};

use super::session::Session;
use super::{Halt, unless_exit};
use crate::abi::time::Ticks;
use crate::host::Outcome;
use crate::host::outcome::run_errors;
use crate::runtime::{Interruption, JobWait, Stop, Task};
use crate::source::{Code, Diagnostic};

const DEFAULT_SAMPLING: f64 = 0.01;
/// When piped input ends, the processes get this many more instants to finish.
const LAST_INSTANTS: usize = 1000;

pub(super) struct Background {
    pub suspended: bool,
    /// The length of an instant in seconds.
    pub sampling: f64,
    /// When the last instant was due.
    turn: Instant,
}

impl Background {
    pub fn new(sampling: Option<f64>) -> Background {
        Background {
            suspended: false,
            sampling: sampling.unwrap_or(DEFAULT_SAMPLING),
            turn: Instant::now(),
        }
    }

    fn next_turn(&self) -> Option<Instant> {
        self.turn
            .checked_add(Duration::try_from_secs_f64(self.sampling).ok()?)
    }
}

impl Session {
    /// When the next instant should run, if no phrase comes first.
    pub(super) fn next_turn(&mut self) -> Option<Instant> {
        let is_wanted = !self.background.suspended && !self.engine.is_quiet();
        self.background.next_turn().filter(|_| is_wanted)
    }

    pub(super) fn after_phrase(&mut self) -> Result<(), Halt> {
        if self.background.suspended {
            Ok(())
        } else {
            unless_exit(self.instant(false))
        }
    }

    /// Runs one instant. In a hurry, the clock jumps to the next timer if nothing else can run.
    pub(super) fn instant(&mut self, hurry: bool) -> Result<(), Halt> {
        // What comes from outside cannot be hurried, so a timeout around it takes real time.
        let is_real = hurry && self.engine.awaits_io() && !self.engine.can_run();
        if is_real {
            self.engine.flush();
            self.engine
                .wait_for(&JobWait::until(self.background.next_turn()));
        }
        let (hurry, now, sampling) = (hurry && !is_real, Instant::now(), self.background.sampling);
        // An instant that is a little late keeps the rhythm; an early or a very late one resets it.
        let on_time = |turn: &Instant| *turn <= now && (now - *turn).as_secs_f64() < sampling;
        self.background.turn = self.background.next_turn().filter(on_time).unwrap_or(now);
        let engine = &mut self.engine;
        match engine.next_deadline() {
            Some(deadline) if (hurry || sampling == 0.0) && !engine.can_run() => {
                engine.advance_clock(deadline)
            }
            _ if sampling > 0.0 => {
                engine.advance_clock(engine.clock().plus(Ticks::of_seconds(sampling)))
            }
            _ => {}
        }
        let outcome = self.engine.react();
        self.settle(outcome)
    }

    /// Runs instants without waiting, until one fails or Ctrl-C is pressed.
    pub(super) fn step(&mut self, count: i64) -> Result<(), Halt> {
        (0..count).try_for_each(|_| self.check_ctrl_c().and_then(|()| self.instant(false)))
    }

    /// Runs instants until the task has ended. If it fails, or never can end, it is aborted.
    pub(super) fn wait_for(&mut self, task: Task) -> Result<(), Halt> {
        while self.engine.is_running(task) {
            let waited = if self.engine.is_quiet() {
                let error = Diagnostic::error(
                    Code::WAITING,
                    "this phrase waits for something that cannot happen",
                );
                Err(self.refuse(error.help("start it in the background with `#exec`")))
            } else {
                self.check_ctrl_c()
            };
            if waited.is_err() {
                let failure = self.engine.abort_task(task);
                return self.explain(failure).and(waited);
            }
            // A failure is another task's if this one lives on.
            match self.instant(true) {
                Err(Halt::Failed) if self.engine.is_running(task) => {}
                outcome => outcome?,
            }
        }
        Ok(())
    }

    pub(super) fn wind_down(&mut self) -> Result<(), Halt> {
        for _ in 0..LAST_INSTANTS {
            if self.next_turn().is_some() {
                unless_exit(self.instant(true))?;
            }
        }
        Ok(())
    }

    /// Shows what the program has printed and, if it was stopped, why.
    pub(super) fn settle(&mut self, outcome: Result<(), Stop>) -> Result<(), Halt> {
        if let Err(Stop::Exit(status)) = outcome {
            return Err(Halt::Exit(status));
        }
        let second = outcome.is_err().then(|| self.engine.recover()).flatten();
        let first = self.explain(outcome.err());
        self.explain(second).and(first)
    }

    fn check_ctrl_c(&mut self) -> Result<(), Halt> {
        let stop = self.engine.check_interruption().err();
        if stop.is_some() {
            self.explain(stop)
        } else {
            Ok(())
        }
    }

    fn explain(&mut self, stop: Option<Stop>) -> Result<(), Halt> {
        self.engine.flush();
        match stop {
            None => Ok(()),
            Some(Stop::Exit(status)) => Err(Halt::Exit(status)),
            Some(Stop::Interrupted(Interruption::Closed, _)) => Err(Halt::Exit(0)),
            Some(stop) => {
                let place = self.engine.place_of(&stop);
                let outcome = Outcome {
                    stop,
                    place,
                    waiting: Vec::new(),
                    errors: Vec::new(),
                };
                let errors = run_errors(&outcome, self.engine.options());
                self.report(&errors).and(Err(Halt::Failed))
            }
        }
    }
}
