//! A program as it runs: its runtime, the optimiser and the back end that feed it code, and its
//! stack. Every command and the Rust API start and drive a program through an [`Engine`].
//!
//! The runtime stays inside it. Generated code runs only within [`Engine::on_stack`], so how deep a
//! program can recurse does not depend on the thread that calls it.
#![allow(unsafe_code)]

mod clock;
mod ports;
mod start;

use std::time::{Duration, Instant};

pub use clock::ClockMove;
pub use ports::Moment;
pub use start::{Lowered, Setup};

use crate::backend::{Backend, CodeSize};
use crate::flow::{Optimiser, ParReport};
use crate::heap::HeapStatistics;
use crate::natives::files::{channel_flush, channel_write};
use crate::runtime::{Options, Raise, Runtime, StackBounds, Stop, Task};
use crate::source::Span;
use crate::sys::stack::Stack;

const STDOUT: i64 = 1;

/// Dropping it frees the program's code and data, without running clean-ups: see [`Engine::finish`].
pub struct Engine {
    runtime: Box<Runtime>,
    optimiser: Optimiser,
    backend: Box<dyn Backend>,
    stack: Stack,
    pace: clock::Pace,
    /// How a signal's handler ended the run while the host was waiting.
    stopped: Option<Stop>,
    schedule: ParReport,
    compile_time: Duration,
    run_time: Duration,
}

/// How a run ended.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub stop: Stop,
    /// Where the exception was raised, or the program was interrupted.
    pub place: Option<Span>,
    /// If the top level could not finish: the places where branches wait, and how many at each.
    pub waiting: Vec<(Option<Span>, usize)>,
    /// What went wrong in flushing files and saving recordings.
    pub errors: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct RunStatistics {
    pub instants: u64,
    pub steps: u64,
    pub branches: u64,
    /// How many branches, scopes and links to signals exist now, and how many timers are pending.
    pub nodes: usize,
    pub timers: usize,
    pub code: CodeSize,
    pub heap: HeapStatistics,
    pub compile_time: Duration,
    pub run_time: Duration,
}

// SAFETY: an engine owns all that its raw pointers reach. The stacks of waiting jobs hold only
// generated frames and natives that keep nothing tied to a thread.
unsafe impl Send for Engine {}

impl Engine {
    /// Runs instants until there is a reason to stop.
    pub fn run(&mut self) -> Stop {
        self.paced(|pace, runtime| {
            let Err(stop) = pace.run(runtime);
            stop
        })
    }

    /// Runs one instant, leaving the clock alone. After an error, call `recover` or `finish`.
    pub fn react(&mut self) -> Result<(), Stop> {
        let outcome = self.on_stack(Runtime::react);
        self.drop_early_inputs();
        outcome
    }

    pub fn options(&self) -> &Options {
        &self.runtime.options
    }

    /// Writes through the program's own standard output, so that the two stay in order.
    pub fn print(&mut self, text: &str, flushes: bool) -> Result<(), Raise> {
        channel_write(&mut self.runtime, STDOUT, text.as_bytes())?;
        if flushes {
            channel_flush(&mut self.runtime, STDOUT)
        } else {
            Ok(())
        }
    }

    /// Shows what the program has printed or drawn and is still held back.
    pub fn flush(&mut self) {
        self.runtime.services.idle();
    }

    pub fn is_running(&self, task: Task) -> bool {
        self.runtime.scheduler.is_running(task)
    }

    /// Whether every top-level branch has reached its end or was aborted.
    pub fn top_level_finished(&self) -> bool {
        self.runtime.scheduler.top_level_finished()
    }

    /// Where the exception was raised, or the program was interrupted.
    pub fn place_of(&self, stop: &Stop) -> Option<Span> {
        match *stop {
            Stop::Uncaught { place, .. } | Stop::Interrupted(_, place) => {
                self.runtime.code.span(place)
            }
            _ => None,
        }
    }

    /// After an error, aborts the top-level branch at fault, or all if there is no telling which.
    /// Gives the first failure among the clean-ups. The program keeps its definitions and can go on.
    pub fn recover(&mut self) -> Option<Stop> {
        self.on_stack(Runtime::recover)
    }

    /// Gives the first failure among the task's clean-ups.
    pub fn abort_task(&mut self, task: Task) -> Option<Stop> {
        self.on_stack(|runtime| runtime.abort_task(task))
    }

    /// Ends the run: pending clean-ups, then the `at_exit` functions, then the services.
    pub fn finish(&mut self, stop: Stop) -> Outcome {
        let stuck = stop == Stop::Quiet && !self.top_level_finished();
        let waiting = if stuck {
            self.waiting_places()
        } else {
            Vec::new()
        };
        let failure = self
            .on_stack(Runtime::abort_everything)
            .or(self.on_stack(Runtime::run_at_exit));
        let stop = match stop {
            Stop::Uncaught { .. } | Stop::Interrupted(..) => stop,
            _ => failure.unwrap_or(stop),
        };
        let place = self.place_of(&stop);
        crate::natives::media::finish_sound(&mut self.runtime);
        Outcome {
            stop,
            place,
            waiting,
            errors: self.runtime.services.finish(self.instant()),
        }
    }

    /// Which `||` were scheduled statically.
    pub fn schedule(&self) -> &ParReport {
        &self.schedule
    }

    pub fn statistics(&self) -> RunStatistics {
        let scheduler = &self.runtime.scheduler;
        let (counts, (nodes, timers)) = (scheduler.counts(), scheduler.population());
        RunStatistics {
            instants: self.instant() as u64,
            steps: counts.steps,
            branches: counts.branches,
            nodes,
            timers,
            code: self.backend.size(),
            heap: self.runtime.heap.statistics(),
            compile_time: self.compile_time,
            run_time: self.run_time,
        }
    }

    fn waiting_places(&self) -> Vec<(Option<Span>, usize)> {
        let mut places: Vec<(Option<Span>, usize)> = Vec::new();
        let mut index = rustc_hash::FxHashMap::default();
        for (place, count) in self.runtime.scheduler.waiting_places(&self.runtime.code) {
            let span = self.runtime.code.span(place);
            let entry = *index.entry(span).or_insert_with(|| {
                places.push((span, 0));
                places.len() - 1
            });
            places[entry].1 += count;
        }
        places
    }

    fn paced<T>(&mut self, work: impl FnOnce(&mut clock::Pace, &mut Runtime) -> T) -> T {
        let mut pace = std::mem::take(&mut self.pace);
        let result = self.on_stack(|runtime| work(&mut pace, runtime));
        self.pace = pace;
        result
    }

    fn on_stack<T>(&mut self, work: impl FnOnce(&mut Runtime) -> T) -> T {
        let started = Instant::now();
        self.runtime
            .interrupts
            .set_stack(StackBounds::of(&self.stack));
        let result = self.stack.run(|| work(&mut self.runtime));
        self.run_time += started.elapsed();
        result
    }
}
