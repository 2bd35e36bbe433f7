//! A collection: shows the heap the values that each part of the runtime holds, and those on the
//! stacks of generated code, which only the back end can find.

use super::exception::Exceptions;
use super::globals::Globals;
use super::jobs::Jobs;
use super::{CodeMap, Interruption, Place, Runtime, Scheduler, Stop};
use crate::heap::{Generation, Marks, Roots, Tracer};

/// Shows the values on one stack, given the code map, the stack's newest frame, and how far from
/// their own addresses its frames are kept.
pub type StackWalk = fn(&CodeMap, usize, usize, &mut Tracer<'_>);

impl Runtime {
    /// Makes room for `needed` bytes. It fails if the program's live data is over its limit.
    pub fn collect(&mut self, needed: usize, walk: StackWalk) -> Result<(), Stop> {
        let stack = self.interrupts.stack().used_above(self.edge.frame_pointer);
        let outside = self.scheduler.bytes() + self.jobs.bytes() + stack;
        let mut roots = AllRoots {
            newest: self.edge.frame_pointer,
            jobs: &mut self.jobs,
            walk,
            code: &self.code,
            globals: &mut self.globals,
            exceptions: &mut self.exceptions,
            scheduler: &mut self.scheduler,
        };
        let outcome = self.heap.collect(&mut roots, needed, outside);
        self.interrupts
            .set_stack_allowance(self.heap.room().saturating_add(stack));
        outcome.map_err(|_| Stop::Interrupted(Interruption::Memory, Place::UNKNOWN))
    }
}

struct AllRoots<'a> {
    /// The newest frame of the running stack.
    newest: usize,
    jobs: &'a mut Jobs,
    walk: StackWalk,
    code: &'a CodeMap,
    globals: &'a mut Globals,
    exceptions: &'a mut Exceptions,
    scheduler: &'a mut Scheduler,
}

impl Roots for AllRoots<'_> {
    fn trace(&mut self, generation: Generation, tracer: &mut Tracer<'_>) {
        self.trace_values(tracer);
        self.scheduler.trace(generation, tracer);
        self.trace_stacks(generation, tracer);
    }

    fn mark(&mut self, marks: &mut Marks) {
        self.trace_stacks(Generation::All, &mut |root| marks.mark(*root));
        self.trace_values(&mut |root| marks.mark(*root));
        self.scheduler.mark(marks, self.code);
    }
}

impl AllRoots<'_> {
    fn trace_values(&mut self, tracer: &mut Tracer<'_>) {
        self.globals
            .values()
            .chain(self.exceptions.values())
            .for_each(tracer);
    }

    fn trace_stacks(&mut self, generation: Generation, tracer: &mut Tracer<'_>) {
        (self.walk)(self.code, self.newest, 0, tracer);
        self.jobs
            .trace(generation, tracer, |newest, shift, tracer| {
                (self.walk)(self.code, newest, shift, tracer)
            });
    }
}
