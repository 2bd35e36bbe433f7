//! Background jobs, and waiting on the outside world.
//!
//! A job is a function that runs on a stack of its own. When it would sleep or wait for input it
//! yields, and it goes on at the start of the first instant after its wait is over. Only one piece
//! of a program ever runs at a time, so jobs need no locks.
#![allow(unsafe_code)]

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::{Raise, Runtime, StackBounds, Stop};
use crate::abi::prim::Predefined;
use crate::heap::Word;
use crate::sys::memory::address_share;
use crate::sys::stack::{Coroutine, Stack, Yielder};
use crate::sys::{Descriptor, wait};

const JOB_STACK: u64 = 128 << 20;
/// What a job takes besides its frames.
const JOB_BYTES: usize = 8 << 10;
/// Waits are cut into slices, to notice an interruption.
const SLICE: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug)]
pub enum JobWait {
    /// `None` is never.
    Time(Option<Instant>),
    Readable(Descriptor),
}

#[derive(Default)]
pub struct Jobs {
    waiting: Vec<Job>,
    /// How the running job yields; null outside a job.
    yielder: usize,
}

struct Job {
    coroutine: Coroutine<JobWait, Result<(), Stop>>,
    awaited: JobWait,
    stack: StackBounds,
    yielder: usize,
    /// The newest frame of generated code on its stack, or 0 before it starts.
    frame_pointer: usize,
}

impl Jobs {
    /// Whether no job can ever go on.
    pub fn are_over(&self) -> bool {
        self.waiting
            .iter()
            .all(|job| matches!(job.awaited, JobWait::Time(None)))
    }

    /// Whether the code that is running is a job's.
    pub fn is_in_one(&self) -> bool {
        self.yielder != 0
    }

    pub(super) fn stack_bytes(&self) -> usize {
        self.waiting
            .iter()
            .map(|job| JOB_BYTES + job.stack.used_above(job.frame_pointer))
            .sum()
    }

    pub(super) fn frame_pointers(&self) -> impl Iterator<Item = usize> {
        self.waiting
            .iter()
            .map(|job| job.frame_pointer)
            .filter(|&pointer| pointer != 0)
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        // SAFETY: generated frames cannot be unwound, and the Rust frames among them own nothing.
        unsafe { self.coroutine.abandon() };
    }
}

impl Runtime {
    /// Calls the function in the background, from the next instant on.
    pub fn start_job(&mut self, function: Word) -> Result<(), Raise> {
        let stack = Stack::new(address_share(JOB_STACK, 64))
            .map_err(|_| Raise::plain(Predefined::OutOfMemory))?;
        let bounds = StackBounds::of(&stack);
        let function = self.heap.root(function);
        let address: *mut Runtime = self;
        let coroutine = Coroutine::new(stack, move |yielder: &Yielder<'_, JobWait>| {
            // SAFETY: the runtime is boxed, owns this job, and resumes it only from `poll_jobs`.
            let runtime = unsafe { &mut *address };
            runtime.jobs.yielder = std::ptr::from_ref(yielder) as usize;
            let function = runtime.heap.unroot(function);
            runtime
                .call(function, Word::UNIT)?
                .map(drop)
                .ok_or_else(|| runtime.exceptions.uncaught())
        });
        let awaited = JobWait::Time(Some(Instant::now()));
        self.jobs.waiting.push(Job {
            coroutine,
            awaited,
            stack: bounds,
            yielder: 0,
            frame_pointer: 0,
        });
        Ok(())
    }

    /// In a job, lets the program go on meanwhile. Elsewhere, an interruption or a signal that has a
    /// handler ends the wait too. Says whether the thing has come.
    pub fn wait_for(&mut self, awaited: JobWait) -> bool {
        if self.jobs.is_in_one() {
            // SAFETY: the yielder lives on the stack of the job that is running this code.
            let yielder = unsafe { &*(self.jobs.yielder as *const Yielder<'_, JobWait>) };
            yielder.suspend(awaited);
            // The rest of the program has changed the runtime meanwhile.
            std::hint::black_box(self);
            return true;
        }
        self.wait_for_first(&[awaited])
    }

    /// Waits until some job can go on, or there is something else to attend to.
    pub fn wait_for_job(&self) {
        let awaited: Vec<JobWait> = self.jobs.waiting.iter().map(|job| job.awaited).collect();
        self.wait_for_first(&awaited);
    }

    fn wait_for_first(&self, awaited: &[JobWait]) -> bool {
        while !self.interrupts.is_pending() && !self.has_signal() {
            if wait_for_any(awaited, SLICE) {
                return true;
            }
        }
        false
    }

    /// Resumes each job whose wait is over, once.
    #[inline]
    pub(super) fn poll_jobs(&mut self) -> Result<(), Stop> {
        let mut index = 0;
        for _ in 0..self.jobs.waiting.len() {
            let due = wait_for_any(&[self.jobs.waiting[index].awaited], Duration::ZERO);
            if !due || self.resume_job(index)? {
                index += 1;
            }
        }
        Ok(())
    }

    /// Says whether the job is still waiting afterwards.
    fn resume_job(&mut self, index: usize) -> Result<bool, Stop> {
        let mut job = self.jobs.waiting.remove(index);
        let outer = self.interrupts.set_stack(job.stack);
        self.jobs.yielder = job.yielder;
        // The job changes the runtime through the address that it kept.
        std::hint::black_box(&mut *self);
        let outcome = job.coroutine.resume();
        std::hint::black_box(&mut *self);
        (job.yielder, job.frame_pointer) = (
            std::mem::take(&mut self.jobs.yielder),
            self.edge.frame_pointer,
        );
        self.interrupts.set_stack(outer);
        match outcome {
            ControlFlow::Continue(awaited) => {
                job.awaited = awaited;
                self.jobs.waiting.insert(index, job);
                Ok(true)
            }
            ControlFlow::Break(outcome) => outcome.map(|()| false),
        }
    }
}

/// Waits for at most `longest`, and says whether one of the things has happened.
fn wait_for_any(awaited: &[JobWait], longest: Duration) -> bool {
    let mut files = Vec::new();
    let mut earliest: Option<Instant> = None;
    for &thing in awaited {
        match thing {
            JobWait::Time(time) => earliest = earliest.into_iter().chain(time).min(),
            JobWait::Readable(file) => files.push(file),
        }
    }
    let left = earliest.map(|time| time.saturating_duration_since(Instant::now()));
    let span = left.map_or(longest, |left| left.min(longest));
    if files.is_empty() && span.is_zero() {
        return left == Some(Duration::ZERO);
    }
    wait::until_readable(&files, span) || earliest.is_some_and(|time| time <= Instant::now())
}
