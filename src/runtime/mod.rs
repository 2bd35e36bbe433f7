//! What a running program needs, whatever back end compiled it. It knows frames, signals and
//! closures, and nothing of syntax or types.
//!
//! A [`Runtime`] is made of parts that each own their state and know nothing of the whole. Its own
//! methods are the few that call generated code, which may use any part: an instant (`instant`),
//! clean-ups (`unwind`), background jobs (`jobs`) and news from outside (`waiting`).
//!
//! Between two calls of [`Runtime::react`] the next instant is already open, so signals may be
//! emitted into it.

mod assets;
mod code_map;
mod collect;
mod controls;
mod edge;
mod exception;
mod globals;
mod handlers;
mod instant;
mod interrupt;
mod jobs;
mod options;
mod outside;
mod scheduler;
mod service;
mod unwind;
mod waiting;

use std::io;

pub use assets::{Asset, AssetIndex, Assets};
pub use code_map::{CallSite, CodeMap};
pub use controls::{CONTROL_SIGNALS, Gesture};
pub use edge::{Enter, Hooks};
pub use exception::{Place, Raise, Stop, describe_exception};
pub use interrupt::{Interruption, Interrupts, StackBounds, StopHandle};
pub use jobs::JobWait;
pub use options::{Options, SharedOutput};
pub use outside::Doorbell;
pub use scheduler::{Construct, Scheduler, Task, Wait, exposed};
pub use service::Service;
pub use waiting::WaitEnd;

use crate::heap::{Heap, HeapOptions};
use crate::sys::memory::memory_limit;

/// All the state of one running program. Generated code holds its address in a register, and takes
/// that for the heap's too.
#[repr(C)]
pub struct Runtime {
    pub heap: Heap,
    pub edge: edge::Edge,
    pub interrupts: Interrupts,
    pub scheduler: Scheduler,
    pub exceptions: exception::Exceptions,
    pub globals: globals::Globals,
    pub code: CodeMap,
    pub jobs: jobs::Jobs,
    pub outside: outside::OutsideWaits,
    pub controls: controls::Controls,
    handlers: handlers::Handlers,
    pub services: service::Services,
    pub options: Options,
}

impl Runtime {
    /// Boxed, because generated code and stop handles keep its address.
    pub fn new(options: Options) -> io::Result<Box<Runtime>> {
        // A container ends a process that passes its limit, without a word. Some is left for rml itself.
        let of_container = || usize::try_from(memory_limit()? / 4 * 3).ok();
        let max_memory = options.max_memory.or_else(of_container);
        let heap = Heap::new(HeapOptions {
            stress: options.stress,
            max_memory,
        })?;
        let interrupts = Interrupts::default();
        let mut runtime = Box::new(Runtime {
            edge: edge::Edge::UNLINKED,
            outside: outside::OutsideWaits::new(interrupts.doorbell()),
            controls: controls::Controls::default(),
            interrupts,
            scheduler: Scheduler::new(heap.nursery(), options.shuffle, max_memory)?,
            exceptions: exception::Exceptions::NONE,
            globals: globals::Globals::new()?,
            code: CodeMap::default(),
            jobs: jobs::Jobs::default(),
            handlers: handlers::Handlers::default(),
            services: service::Services::default(),
            heap,
            options,
        });
        runtime
            .interrupts
            .connect(runtime.options.instant_timeout)?;
        runtime.interrupts.set_stack_allowance(runtime.heap.room());
        Ok(runtime)
    }

    /// The number of the open instant, which is also how many have ended.
    #[inline]
    pub fn instant(&self) -> i64 {
        self.scheduler.instant()
    }

    /// The program's own `T`, which is started if this is its first use.
    pub fn service<T: Service>(&mut self) -> &mut T {
        self.services.get(&self.options)
    }

    /// Tells the user something, after what the program has printed so far.
    pub fn note(&mut self, message: &str) {
        self.services.idle();
        let line = format!("note: {message}\n");
        let _ = match &self.options.stderr {
            Some(output) => output
                .0
                .lock()
                .map_or(Ok(()), |mut sink| sink.write_all(line.as_bytes())),
            None => std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()),
        };
    }

    /// Leaves a native's failure where generated code looks for it.
    #[cold]
    pub fn record(&mut self, raise: Raise) {
        self.exceptions.record(&mut self.heap, raise);
    }
}
