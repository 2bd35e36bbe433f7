//! Background jobs.
//!
//! A job is a function that runs on a stack other than the program's. When it would sleep or wait
//! for a descriptor it yields, and it goes on at the start of the first instant after its wait is
//! over. Only one piece of a program ever runs at a time, so jobs need no locks.
//!
//! A system allows only so many stacks, so beyond the first few, jobs share them. The frames of one
//! that waits are copied out when another needs the stack, and back to the same place.
#![allow(unsafe_code)]

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Raise, Runtime, StackBounds, Stop, WaitEnd};
use crate::abi::prim::Predefined;
use crate::heap::{Generation, Tracer, Word};
use crate::sys::memory::address_share;
use crate::sys::stack::{Coroutine, Stack, Yielder};
use crate::sys::{Descriptor, wait};

const JOB_STACK: u64 = 128 << 20;
const MOST_STACKS: usize = 16;
/// What a job takes besides its frames.
const JOB_BYTES: usize = 400;

/// It is over when any of its parts is. With none, it never is.
#[derive(Clone, Default)]
pub struct JobWait {
    pub until: Option<Instant>,
    /// Each with 0 to read it, or 1 to write.
    pub files: SmallVec<[(Descriptor, usize); 1]>,
    pub for_window: bool,
}

/// Jobs that can go on in one instant do so in the order of these.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct JobId(u64);

#[derive(Default)]
pub struct Jobs {
    waiting: FxHashMap<JobId, Job>,
    stacks: Vec<JobStack>,
    started: u64,
    /// How many wait for something that can come.
    hopeful: usize,
    bytes: usize,
    /// Those that have run since the last collection. No other holds a young value.
    recent: Vec<JobId>,
    collections: u64,
    /// How the running job yields, and why its wait has ended. Null outside a job.
    yielder: usize,
    was_closed: bool,
}

struct JobStack {
    stack: Stack,
    /// The job whose frames are on it.
    occupant: Option<JobId>,
    users: usize,
}

struct Job {
    /// Until it starts.
    function: Word,
    running: Option<SuspendedJob>,
    awaited: JobWait,
    was_closed: bool,
    is_recent: bool,
}

struct SuspendedJob {
    coroutine: Coroutine<JobWait, Result<(), Stop>>,
    stack: usize,
    yielder: usize,
    /// The newest frame of generated code, as an address in the stack.
    frame_pointer: usize,
    /// Its part of the stack, while another job has that.
    saved: Option<Box<[usize]>>,
}

impl JobWait {
    pub fn until(time: Option<Instant>) -> JobWait {
        JobWait {
            until: time,
            ..JobWait::default()
        }
    }

    pub fn readable(file: Descriptor) -> JobWait {
        JobWait {
            files: [(file, 0)].into(),
            ..JobWait::default()
        }
    }

    fn can_end(&self) -> bool {
        self.until.is_some() || !self.files.is_empty() || self.for_window
    }

    /// Another job may have taken what the poller saw.
    fn is_over(&self) -> bool {
        self.files.is_empty()
            || self.until.is_some_and(|time| time <= Instant::now())
            || wait::until_ready(&self.files, Duration::ZERO)
    }
}

impl JobId {
    /// Stands for the host, while it waits for a file of its own.
    pub const HOST: JobId = JobId(0);
}

impl Jobs {
    /// Whether no job can ever go on.
    pub fn are_over(&self) -> bool {
        self.hopeful == 0
    }

    /// Whether the code that is running is a job's.
    pub fn is_in_one(&self) -> bool {
        self.yielder != 0
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Shows the values of the jobs that wait. `walk` takes a stack's newest frame, and how far its
    /// frames have been moved.
    pub(super) fn trace(
        &mut self,
        generation: Generation,
        tracer: &mut Tracer<'_>,
        walk: impl Fn(usize, usize, &mut Tracer<'_>),
    ) {
        let mut trace = |job: &mut Job| {
            job.is_recent = false;
            let Some(job) = &mut job.running else {
                return tracer(&mut job.function);
            };
            let lowest = job.coroutine.lowest();
            let shift = job.saved.as_mut().map_or(0, |saved| {
                (saved.as_mut_ptr() as usize).wrapping_sub(lowest)
            });
            walk(job.frame_pointer, shift, tracer);
        };
        self.collections += 1;
        match generation {
            Generation::Young => self
                .recent
                .drain(..)
                .for_each(|id| self.waiting.get_mut(&id).into_iter().for_each(&mut trace)),
            Generation::All => {
                self.recent.clear();
                self.waiting.values_mut().for_each(trace)
            }
        }
    }

    fn add_stack(&mut self) -> Option<usize> {
        let stack = Stack::new(address_share(JOB_STACK, 64)).ok()?;
        self.stacks.push(JobStack {
            stack,
            occupant: None,
            users: 0,
        });
        Some(self.stacks.len() - 1)
    }

    /// The stack with the fewest jobs, or a new one.
    fn choose_stack(&mut self) -> usize {
        let least = (0..self.stacks.len())
            .min_by_key(|index| self.stacks[*index].users)
            .unwrap_or(0);
        let is_worth_adding = self.stacks[least].users > 0 && self.stacks.len() < MOST_STACKS;
        let index = is_worth_adding
            .then(|| self.add_stack())
            .flatten()
            .unwrap_or(least);
        self.stacks[index].users += 1;
        index
    }

    /// Gives the stack to that job, after copying out the frames of any other.
    fn occupy(&mut self, index: usize, id: JobId) {
        let JobStack {
            stack, occupant, ..
        } = &mut self.stacks[index];
        let other = occupant
            .replace(id)
            .and_then(|other| self.waiting.get_mut(&other));
        if let Some(other) = other.and_then(|other| other.running.as_mut()) {
            let words = (stack.base() - other.coroutine.lowest()) / size_of::<usize>();
            let mut saved = Box::new_uninit_slice(words);
            // SAFETY: the range is the top of the stack, on which nothing runs now. To a later copy
            // back and to the collector, it is only the slots that the frames have written.
            other.saved = Some(unsafe {
                std::ptr::copy_nonoverlapping(
                    other.coroutine.lowest() as *const _,
                    saved.as_mut_ptr(),
                    words,
                );
                saved.assume_init()
            });
        }
    }

    fn cost(&self, job: &Job) -> usize {
        let frames =
            |job: &SuspendedJob| self.stacks[job.stack].stack.base() - job.coroutine.lowest();
        JOB_BYTES + job.running.as_ref().map_or(0, frames)
    }
}

impl Drop for SuspendedJob {
    fn drop(&mut self) {
        // SAFETY: generated frames cannot be unwound, and the Rust frames among them own nothing.
        unsafe { self.coroutine.abandon() };
    }
}

impl Runtime {
    /// Calls the function in the background, from the next instant on.
    pub fn start_job(&mut self, function: Word) -> Result<(), Raise> {
        if self.jobs.stacks.is_empty() {
            self.jobs
                .add_stack()
                .ok_or(Raise::plain(Predefined::OutOfMemory))?;
        }
        self.jobs.started += 1;
        let awaited = JobWait::until(Some(Instant::now()));
        let job = Job {
            function,
            running: None,
            awaited,
            was_closed: false,
            is_recent: false,
        };
        self.put_job(JobId(self.jobs.started), job);
        Ok(())
    }

    pub(super) fn suspend_job(&mut self, awaited: JobWait) -> WaitEnd {
        // SAFETY: the yielder lives on the stack of the job that is running this code.
        let yielder = unsafe { &*(self.jobs.yielder as *const Yielder<'_, JobWait>) };
        yielder.suspend(awaited);
        // The rest of the program has changed the runtime meanwhile.
        if std::hint::black_box(self).jobs.was_closed {
            WaitEnd::Closed
        } else {
            WaitEnd::Came
        }
    }

    pub(super) fn fail_job(&mut self, id: JobId) {
        if let Some(job) = self.jobs.waiting.get_mut(&id) {
            job.was_closed = true;
            self.outside.woken.insert(id);
        }
    }

    /// Runs the job until it waits again or ends, if its wait is over.
    pub(super) fn resume_job(&mut self, id: JobId) -> Result<(), Stop> {
        let Some(mut job) = self.take_job(id) else {
            return Ok(());
        };
        let collections = self.jobs.collections;
        let mut running = job
            .running
            .take()
            .unwrap_or_else(|| self.begin_job(id, job.function));
        self.jobs.occupy(running.stack, id);
        if let Some(saved) = running.saved.take() {
            // SAFETY: they go back where they came from, and the stack's last user has been saved.
            unsafe {
                std::ptr::copy_nonoverlapping(
                    saved.as_ptr(),
                    running.coroutine.lowest() as *mut usize,
                    saved.len(),
                )
            };
        }
        let outer = self
            .interrupts
            .set_stack(StackBounds::of(&self.jobs.stacks[running.stack].stack));
        (self.jobs.yielder, self.jobs.was_closed) = (running.yielder, job.was_closed);
        // The job changes the runtime through the address that it kept.
        std::hint::black_box(&mut *self);
        let outcome = running.coroutine.resume();
        std::hint::black_box(&mut *self);
        (running.yielder, running.frame_pointer) = (
            std::mem::take(&mut self.jobs.yielder),
            self.edge.frame_pointer,
        );
        self.interrupts.set_stack(outer);
        match outcome {
            ControlFlow::Continue(awaited) => {
                // A collection while it ran has emptied the list of the recent.
                let is_recent = job.is_recent && self.jobs.collections == collections;
                self.put_job(
                    id,
                    Job {
                        function: Word::UNIT,
                        running: Some(running),
                        awaited,
                        was_closed: false,
                        is_recent,
                    },
                );
                Ok(())
            }
            ControlFlow::Break(outcome) => {
                self.jobs.stacks[running.stack].users -= 1;
                outcome
            }
        }
    }

    fn begin_job(&mut self, id: JobId, function: Word) -> SuspendedJob {
        let (address, stack): (*mut Runtime, usize) = (self, self.jobs.choose_stack());
        self.jobs.occupy(stack, id);
        let body = move |yielder: &Yielder<'_, JobWait>| {
            // SAFETY: the runtime is boxed, owns this job, and resumes it only from `resume_job`.
            let runtime = unsafe { &mut *address };
            runtime.jobs.yielder = std::ptr::from_ref(yielder) as usize;
            runtime
                .call(function, Word::UNIT)?
                .map(drop)
                .ok_or_else(|| runtime.exceptions.uncaught())
        };
        // SAFETY: stacks are freed only with the jobs, and hold this one's frames whenever it runs.
        let coroutine = unsafe { Coroutine::new(&self.jobs.stacks[stack].stack, body) };
        SuspendedJob {
            coroutine,
            stack,
            yielder: 0,
            frame_pointer: 0,
            saved: None,
        }
    }

    fn put_job(&mut self, id: JobId, mut job: Job) {
        self.outside.add_job(id, &job.awaited);
        let jobs = &mut self.jobs;
        jobs.recent
            .extend((!std::mem::replace(&mut job.is_recent, true)).then_some(id));
        jobs.hopeful += usize::from(job.awaited.can_end());
        jobs.bytes += jobs.cost(&job);
        jobs.waiting.insert(id, job);
    }

    fn take_job(&mut self, id: JobId) -> Option<Job> {
        let jobs = &mut self.jobs;
        jobs.waiting
            .get(&id)
            .filter(|job| job.was_closed || job.awaited.is_over())?;
        let job = jobs.waiting.remove(&id)?;
        jobs.hopeful -= usize::from(job.awaited.can_end());
        jobs.bytes -= jobs.cost(&job);
        self.outside.remove_job(id, &job.awaited);
        Some(job)
    }
}
