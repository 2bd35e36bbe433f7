//! The scheduler and its combinators. It knows frames, signals and closures, and nothing of syntax.
//!
//! A branch is a frame and a value to resume it with. Generated code runs one step of it, which
//! ends by handing the branch to a combinator: pause, await this, fork these, guard this.
//!
//! Branches and the markers of enclosing constructs (*scopes*) are [`node`]s on one list in source
//! order, each marker before its contents. Labels make positions comparable, the ready set yields
//! the leftmost, and aborting a scope is a walk to the right of its marker. Nothing is polled: a
//! node is reached only through a signal it watches, a timer, a ticket or the gate it is parked on.
//!
//! Between two calls of [`Runtime::react`] the next instant is already open, so signals may be
//! emitted into it.

mod abort;
pub(crate) mod code_map;
mod combinators;
mod edge;
mod exception;
mod gates;
mod instant;
mod interrupt;
mod jobs;
mod node;
mod options;
mod order;
mod pace;
mod ready;
mod scope;
mod service;
pub mod signal;
mod store;
mod stranded;
mod tasks;
mod tickets;
mod timers;
mod upcoming;

use std::io;
use std::sync::atomic::AtomicUsize;

pub use combinators::Wait;
pub use edge::{Enter, Hooks, STACK_MARGIN};
pub use exception::{Place, Raise, Stop, describe_exception};
pub use interrupt::{Interruption, StopHandle};
pub use jobs::JobWait;
use node::NodeId;
pub use options::{Options, SharedOutput};
pub use scope::Construct;
pub use service::Service;
pub(crate) use store::RootStore;
pub use tasks::Task;

use crate::heap::{FLOAT_BIAS, Heap, HeapOptions, Word};

/// All the state of one running program. Generated code holds its address in a register.
#[repr(C)]
pub struct Runtime {
    pub heap: Heap,
    /// The lowest allowed stack pointer, or `usize::MAX` to ask for an interruption.
    pub(crate) stack_limit: AtomicUsize,
    /// The number of this instant.
    pub(crate) now: Word,
    /// `now`, except at the end of an instant, when it matches no signal.
    pub(crate) emitting: Word,
    /// Where the latest exception was raised.
    pub(crate) raised_at: Place,
    /// The frame through which generated code last called out in a way that may collect.
    pub(crate) frame_pointer: usize,
    /// The float that generated code has just had boxed.
    pub(crate) boxed: Word,
    /// Always `FLOAT_BIAS`.
    pub(crate) float_bias: u64,
    pub(crate) store: RootStore,
    pub(crate) hooks: Hooks,
    pub(crate) code: code_map::CodeMap,
    /// Why generated code is being abandoned, when it is not for an exception.
    pub(crate) stopping: Option<Stop>,
    pub options: Options,
    pub statistics: BranchCounts,
    phase: Phase,
    current: NodeId,
    scopes: scope::Scopes,
    ready: ready::Ready,
    /// The ready sets under the present one, each with the branch that waits for it to empty.
    outer_levels: Vec<(ready::Ready, NodeId)>,
    next: upcoming::Upcoming,
    /// Nodes to look at when the instant ends.
    undecided: Vec<NodeId>,
    decisions: upcoming::Upcoming,
    /// How many nodes were aborted in one of those queues since they were last swept.
    unswept: usize,
    /// The last instant at whose end a `control` was toggled.
    last_toggle: i64,
    timers: timers::Timers,
    pub(crate) jobs: jobs::Jobs,
    pace: pace::Pace,
    shuffle: Option<fastrand::Rng>,
    interrupts: interrupt::Interrupts,
    services: service::Services,
    tasks: tasks::Tasks,
    declared_exceptions: i64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct BranchCounts {
    pub steps: u64,
    pub branches: u64,
}

/// Decides where a branch goes when it becomes ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    Running,
    /// Guards and preemptions are being decided; what starts now is for the next instant.
    Ending,
    /// One branch runs alone, and what it wakes waits for the rest of the instant.
    Holding,
}

impl Runtime {
    /// Boxed, because generated code and interrupters keep its address.
    pub(crate) fn new(options: Options) -> io::Result<Box<Runtime>> {
        let heap = HeapOptions {
            stress: options.stress,
            max_memory: options.max_memory,
        };
        let mut runtime = Box::new(Runtime {
            heap: Heap::new(heap)?,
            stack_limit: AtomicUsize::new(0),
            now: Word::int(0),
            emitting: Word::int(0),
            raised_at: Place::UNKNOWN,
            frame_pointer: 0,
            boxed: Word::UNIT,
            float_bias: FLOAT_BIAS,
            store: RootStore::new()?,
            hooks: Hooks::MISSING,
            code: code_map::CodeMap::default(),
            stopping: None,
            statistics: BranchCounts::default(),
            phase: Phase::Running,
            current: NodeId::NONE,
            scopes: scope::Scopes::new(),
            ready: ready::Ready::default(),
            outer_levels: Vec::new(),
            next: upcoming::Upcoming::default(),
            undecided: Vec::new(),
            decisions: upcoming::Upcoming::default(),
            unswept: 0,
            last_toggle: -1,
            timers: timers::Timers::default(),
            jobs: jobs::Jobs::default(),
            pace: pace::Pace::default(),
            shuffle: options.shuffle.map(fastrand::Rng::with_seed),
            interrupts: interrupt::Interrupts::default(),
            services: service::Services::default(),
            tasks: tasks::Tasks::default(),
            declared_exceptions: 0,
            options,
        });
        runtime.connect_interrupts()?;
        Ok(runtime)
    }

    /// The number of the open instant, which is also how many have ended.
    pub fn instant(&self) -> i64 {
        self.now.as_int()
    }

    /// How many branches, scopes and links to signals exist, and how many timers are pending.
    pub fn population(&self) -> (usize, usize) {
        (self.store.nodes.live(), self.timers.count())
    }

    /// Keeps a function to call when the run ends; the last one given is called first.
    pub fn at_exit(&mut self, function: Word) {
        self.store.at_exit.push(function);
    }

    /// Which of `count` enabled alternatives to take: the first, unless shuffling.
    pub fn choice(&mut self, count: i64) -> i64 {
        self.shuffle
            .as_mut()
            .map_or(0, |random| random.i64(0..count.max(1)))
    }
}
