//! Stacks and coroutines, on corosensei. Each stack has a guard page below it.

use std::io;
use std::ops::ControlFlow;

use corosensei::CoroutineResult;
use corosensei::stack::{DefaultStack, Stack as _, StackPointer};

#[cfg(windows)]
use crate::sys::windows::growth::Growth;

/// How far a stack has grown, which only Windows must be told.
#[cfg(not(windows))]
#[derive(Default)]
struct Growth {}

#[cfg(not(windows))]
impl Growth {
    fn share(&self) {}
}

/// More than a switch of stacks puts below its caller: a copy of the value, and the registers.
const SWITCH_FRAME: usize = 512;

pub struct Stack(DefaultStack, Box<Growth>);

impl Stack {
    pub fn new(size: usize) -> io::Result<Stack> {
        DefaultStack::new(size).map(|stack| Stack(stack, Box::default()))
    }

    /// The lowest address of the stack.
    #[inline]
    pub fn limit(&self) -> usize {
        self.0.limit().get()
    }

    /// The address just above the stack.
    #[inline]
    pub fn base(&self) -> usize {
        self.0.base().get()
    }

    /// Calls `work` on this stack, without leaving the thread.
    #[inline]
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        corosensei::on_stack(&mut self.0, work)
    }
}

/// A function on another stack. It gives a `Y` each time it is suspended, and an `R` at its end.
pub struct Coroutine<Y, R> {
    inner: corosensei::Coroutine<(), (Y, usize), R, LentStack>,
    lowest: usize,
}

struct LentStack {
    base: StackPointer,
    limit: StackPointer,
    #[cfg(windows)]
    fields: corosensei::stack::StackTebFields,
}

// SAFETY: the bounds are those of a `DefaultStack`, which `Coroutine::new` requires to last.
unsafe impl corosensei::stack::Stack for LentStack {
    fn base(&self) -> StackPointer {
        self.base
    }

    fn limit(&self) -> StackPointer {
        self.limit
    }

    #[cfg(windows)]
    fn teb_fields(&self) -> corosensei::stack::StackTebFields {
        self.fields
    }

    #[cfg(windows)]
    fn update_teb_fields(&mut self, _: usize, _: usize) {}
}

impl<Y: 'static, R: 'static> Coroutine<Y, R> {
    /// `body` starts at the first `resume`. Its yielder stays at one address until it returns.
    ///
    /// # Safety
    /// At each `resume` the stack still exists, and from [`Coroutine::lowest`] up it holds what it
    /// held after the one before, or after this call.
    pub unsafe fn new(stack: &Stack, body: impl FnOnce(&Yielder<'_, Y>) -> R + 'static) -> Self {
        let growth = std::ptr::from_ref::<Growth>(&stack.1);
        let start = move |yielder: &corosensei::Yielder<(), (Y, usize)>, ()| {
            // SAFETY: the stack exists whenever the body runs.
            let growth = unsafe { &*growth };
            growth.share();
            let result = body(&Yielder(yielder, growth));
            growth.share();
            result
        };
        let lent = LentStack {
            base: stack.0.base(),
            limit: stack.0.limit(),
            #[cfg(windows)]
            fields: stack.0.teb_fields(),
        };
        Coroutine {
            inner: corosensei::Coroutine::with_stack(lent, start),
            lowest: stack.limit(),
        }
    }

    /// Runs the body until it is suspended or returns. Once it has returned, it cannot be resumed.
    pub fn resume(&mut self) -> ControlFlow<R, Y> {
        match self.inner.resume(()) {
            CoroutineResult::Yield((given, lowest)) => {
                self.lowest = lowest;
                ControlFlow::Continue(given)
            }
            CoroutineResult::Return(result) => ControlFlow::Break(result),
        }
    }

    /// An aligned address below all that it has on the stack.
    pub fn lowest(&self) -> usize {
        self.lowest
    }

    /// Forgets the frames on the stack, which dropping the coroutine would otherwise unwind.
    ///
    /// # Safety
    /// None of those frames owns anything that relies on being dropped.
    pub unsafe fn abandon(&mut self) {
        // SAFETY: the caller vouches for the frames.
        unsafe { self.inner.force_reset() }
    }
}

/// How the body of a coroutine suspends itself.
pub struct Yielder<'a, Y>(&'a corosensei::Yielder<(), (Y, usize)>, &'a Growth);

impl<Y> Yielder<'_, Y> {
    /// Returns at the next `resume`.
    #[inline(never)]
    pub fn suspend(&self, given: Y) {
        self.1.share();
        self.0
            .suspend((given, (below_caller() - SWITCH_FRAME) & !15));
        self.1.share();
    }
}

#[inline(never)]
fn below_caller() -> usize {
    let local = 0_u8;
    std::hint::black_box(&raw const local) as usize
}
