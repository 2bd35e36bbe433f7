//! What generated code calls when it needs its own stack examined: to collect, or to raise.
//!
//! Each of these is reached through a piece of glue that first saves its frame pointer in the
//! runtime. A walk goes from there to the frame of `Glue::Enter`; no Rust frame lies in between.

use crate::abi::prim::Predefined;
use crate::heap::{Tracer, Word};
use crate::runtime::{CallSite, CodeMap, Place, Raise, Runtime, Stop};
use crate::sys::processor::{Landing, caller_of, jump_to_handler, stack_pointer};

/// Why generated code cannot go on.
#[derive(Clone, Copy)]
#[repr(u64)]
pub(super) enum Trap {
    Raise,
    Reraise,
    /// A native has recorded its failure.
    Native,
    Index,
    Division,
    /// The stack pointer is below the limit, which may stand for an interruption.
    Limit,
}

pub(super) extern "C" fn collect(runtime: &mut Runtime, needed: usize) {
    if let Err(stop) = runtime.collect(needed, trace_stack) {
        runtime.exceptions.stopping = Some(stop);
        fail(runtime, Trap::Native, Word::UNIT);
    }
}

/// Continues at the nearest handler, or at that of `Glue::Enter` if the program is to stop.
pub(super) extern "C" fn fail(runtime: &mut Runtime, failure: Trap, exception: Word) -> ! {
    match failure {
        Trap::Raise | Trap::Reraise => runtime.exceptions.raised = exception,
        Trap::Native => {}
        Trap::Index => runtime.record(Raise::invalid_argument("index out of bounds")),
        Trap::Division => runtime.record(Raise::plain(Predefined::DivisionByZero)),
        Trap::Limit => match runtime.interrupts.take(Place::UNKNOWN) {
            Some(stop) => runtime.exceptions.stopping = Some(stop),
            None if runtime.interrupts.is_stack_rationed() => runtime.record(Raise::MEMORY_LIMIT),
            None => runtime.record(Raise::plain(Predefined::StackOverflow)),
        },
    }
    let mut place = if matches!(failure, Trap::Reraise) {
        runtime.exceptions.raised_at
    } else {
        Place::UNKNOWN
    };
    let mut landing = Landing::default();
    for (frame, site) in frames(&runtime.code, runtime.edge.frame_pointer, 0) {
        place = if place == Place::UNKNOWN {
            site.place
        } else {
            place
        };
        if site.handler != 0 {
            landing = Landing {
                code: site.handler,
                stack_pointer: stack_pointer(frame, site.frame_size),
                frame_pointer: frame,
            };
            if runtime.exceptions.stopping.is_none() {
                break;
            }
        }
    }
    runtime.exceptions.raised_at = place;
    if let Some(Stop::Interrupted(_, at)) = &mut runtime.exceptions.stopping {
        *at = place;
    }
    let exception = runtime.exceptions.raised.0;
    // SAFETY: the walk ends at `Glue::Enter`, which has a handler, so one was found. The Rust
    // frames left behind own nothing.
    unsafe { jump_to_handler(landing, exception, std::ptr::from_mut(runtime).cast()) }
}

/// The frame pointer and call site of each caller that the code map has something on. The frames
/// are read `shift` bytes from where they ran, and that is the pointer given.
fn frames(
    code: &CodeMap,
    mut frame: usize,
    shift: usize,
) -> impl Iterator<Item = (usize, &CallSite)> {
    let mut last: (usize, Option<&CallSite>) = (0, None);
    std::iter::from_fn(move || {
        while last.0 != code.entry_return {
            // SAFETY: the walk starts at a generated frame, and stops at the first one.
            let caller = unsafe { caller_of(frame.wrapping_add(shift)) };
            let returns_to = caller.return_address;
            if returns_to != last.0 {
                last = (returns_to, code.calls.get(&returns_to));
            }
            frame = caller.frame_pointer;
            if let Some(site) = last.1 {
                return Some((frame.wrapping_add(shift), site));
            }
        }
        None
    })
}

/// Shows the collector the values in the generated frames of one stack.
fn trace_stack(code: &CodeMap, newest: usize, shift: usize, tracer: &mut Tracer<'_>) {
    for (frame, site) in frames(code, newest, shift) {
        for &offset in &site.roots {
            let slot = stack_pointer(frame, site.frame_size) + offset as usize;
            // SAFETY: the stack map of this call says that the slot holds a value.
            tracer(unsafe { &mut *(slot as *mut Word) });
        }
        if site.roots.is_empty() {
            // The nursery is sized by the number of roots, and this frame costs as much as one.
            tracer(&mut Word::UNIT.clone());
        }
    }
}
