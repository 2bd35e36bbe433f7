//! A compiled program with its heap, its scheduler and its stack.

#![allow(unsafe_code)]

use std::io;
use std::time::{Duration, Instant};

use crate::core::{CorePhrase, Var, Vars};
use crate::flow::Load;
use crate::heap::{HeapStatistics, Word};
use crate::native::Compiler;
use crate::runtime::{Options, Place, Runtime, STACK_MARGIN, Stop, Task};
use crate::source::Span;
use crate::sys::memory::address_share;
use crate::sys::stack::Stack;

/// Deep enough for several million ordinary calls. Only the part in use takes memory.
const STACK_SIZE: usize = 512 << 20;

/// Dropping it frees the program's code and data, without running clean-ups: see [`Machine::finish`].
pub struct Engine {
    runtime: Box<Runtime>,
    compiler: Compiler,
    stack: Stack,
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
    pub functions: usize,
    pub code_bytes: usize,
    pub heap: HeapStatistics,
    pub compile_time: Duration,
    pub run_time: Duration,
}

// SAFETY: a machine owns all that its raw pointers reach. The stacks of waiting jobs hold only
// generated frames and natives that keep nothing tied to a thread.
unsafe impl Send for Engine {}

impl Engine {
    pub fn new(options: Options) -> io::Result<Engine> {
        let stack = Stack::new(address_share(STACK_SIZE as u64, 8))
            .or_else(|_| Stack::new(STACK_SIZE / 8))?;
        let (compiler, runtime) = (Compiler::new(&options)?, Runtime::new(options)?);
        Ok(Engine {
            compiler,
            runtime,
            stack,
            compile_time: Duration::ZERO,
            run_time: Duration::ZERO,
        })
    }

    /// Compiles the phrases, which will start in the open instant as a new top-level branch.
    pub fn load(
        &mut self,
        vars: &Vars,
        phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> io::Result<()> {
        let process = self.compile(vars, phrases, load)?;
        self.runtime.start_task(process);
        Ok(())
    }

    /// Compiles the phrases and runs them at once until they end or block. No other branch runs,
    /// and the instant stays open.
    pub fn evaluate(
        &mut self,
        vars: &Vars,
        phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> io::Result<(Task, Result<(), Stop>)> {
        let process = self.compile(vars, phrases, load)?;
        Ok(self.on_stack(|runtime| runtime.run_task_alone(process)))
    }

    /// Compiles the phrases, and gives their assembly instead of running them.
    pub fn assembly(
        mut self,
        vars: &Vars,
        phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> io::Result<String> {
        self.compiler.listing = Some(String::new());
        self.compile(vars, phrases, load)?;
        Ok(self.compiler.listing.unwrap_or_default())
    }

    /// Runs instants until there is a reason to stop.
    pub fn run(&mut self) -> Stop {
        self.on_stack(|runtime| {
            loop {
                if let Err(stop) = runtime.prepare_instant().and_then(|()| runtime.react()) {
                    return stop;
                }
            }
        })
    }

    /// Runs one instant, leaving the clock alone. After an error, call `recover` or `finish`.
    pub fn react(&mut self) -> Result<(), Stop> {
        self.on_stack(Runtime::react)
    }

    /// Emits into the open instant. The value has the signal's emitted type. This may collect.
    pub fn emit(&mut self, signal: Word, value: Word) -> Result<(), Stop> {
        self.on_stack(|runtime| runtime.emit(signal, value))
    }

    /// The value of an exported variable, once its phrase has run. Good until code next runs.
    pub fn global(&mut self, var: Var) -> Option<Word> {
        self.compiler.global(&self.runtime, var)
    }

    pub fn runtime(&mut self) -> &mut Runtime {
        &mut self.runtime
    }

    pub fn span(&self, place: Place) -> Option<Span> {
        self.runtime.code.span(place)
    }

    /// Where the exception was raised, or the program was interrupted.
    pub fn place_of(&self, stop: &Stop) -> Option<Span> {
        match *stop {
            Stop::Uncaught { place, .. } | Stop::Interrupted(_, place) => self.span(place),
            _ => None,
        }
    }

    /// After an error, aborts the top-level branch at fault, or all if there is no telling which.
    /// Gives the first failure among the clean-ups. The machine keeps its definitions and can go on.
    pub fn recover(&mut self) -> Option<Stop> {
        self.on_stack(Runtime::recover)
    }

    /// Gives the first failure among the task's clean-ups.
    pub fn abort_task(&mut self, task: Task) -> Option<Stop> {
        self.on_stack(|runtime| runtime.abort_task(task))
    }

    /// Ends the run: pending clean-ups, then the `at_exit` functions, then the services.
    pub fn finish(&mut self, stop: Stop) -> Outcome {
        let stuck = stop == Stop::Quiet && !self.runtime.top_level_finished();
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
        Outcome {
            stop,
            place,
            waiting,
            errors: self.runtime.finish_services(),
        }
    }

    pub fn statistics(&self) -> RunStatistics {
        RunStatistics {
            instants: self.runtime.instant() as u64,
            steps: self.runtime.statistics.steps,
            branches: self.runtime.statistics.branches,
            functions: self.compiler.image.function_count(),
            code_bytes: self.compiler.image.code_bytes,
            heap: self.runtime.heap.statistics(),
            compile_time: self.compile_time,
            run_time: self.run_time,
        }
    }

    fn compile(
        &mut self,
        vars: &Vars,
        phrases: Vec<CorePhrase>,
        load: &Load<'_>,
    ) -> io::Result<Word> {
        let started = Instant::now();
        let process = self
            .compiler
            .compile(&mut self.runtime, vars, phrases, load);
        self.compile_time += started.elapsed();
        process
    }

    fn waiting_places(&self) -> Vec<(Option<Span>, usize)> {
        let mut places: Vec<(Option<Span>, usize)> = Vec::new();
        let mut index = rustc_hash::FxHashMap::default();
        for (place, count) in self.runtime.waiting_places() {
            let span = self.span(place);
            let entry = *index.entry(span).or_insert_with(|| {
                places.push((span, 0));
                places.len() - 1
            });
            places[entry].1 += count;
        }
        places
    }

    /// Generated code always runs on the machine's own stack, whatever thread calls it.
    fn on_stack<T>(&mut self, work: impl FnOnce(&mut Runtime) -> T) -> T {
        let started = Instant::now();
        self.runtime
            .set_stack_floor(self.stack.limit() + STACK_MARGIN);
        let result = self.stack.run(|| work(&mut self.runtime));
        self.run_time += started.elapsed();
        result
    }
}
