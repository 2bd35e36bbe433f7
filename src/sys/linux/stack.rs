//! Stacks and coroutines, on corosensei. Each stack has a guard page below it.

use std::io;
use std::ops::ControlFlow;

use corosensei::CoroutineResult;
use corosensei::stack::{DefaultStack, Stack as _};

pub struct Stack(DefaultStack);

impl Stack {
    pub fn new(size: usize) -> io::Result<Stack> {
        DefaultStack::new(size).map(Stack)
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

/// A function on a stack of its own. It gives a `Y` each time it is suspended, and an `R` at its end.
pub struct Coroutine<Y, R>(corosensei::Coroutine<(), Y, R>);

impl<Y: 'static, R: 'static> Coroutine<Y, R> {
    /// `body` starts at the first `resume`. Its yielder stays at one address until it returns.
    pub fn new(stack: Stack, body: impl FnOnce(&Yielder<'_, Y>) -> R + 'static) -> Self {
        let start = move |yielder: &corosensei::Yielder<(), Y>, ()| body(&Yielder(yielder));
        Coroutine(corosensei::Coroutine::with_stack(stack.0, start))
    }

    /// Runs the body until it is suspended or returns. Once it has returned, it cannot be resumed.
    pub fn resume(&mut self) -> ControlFlow<R, Y> {
        match self.0.resume(()) {
            CoroutineResult::Yield(given) => ControlFlow::Continue(given),
            CoroutineResult::Return(result) => ControlFlow::Break(result),
        }
    }

    /// Forgets the frames on the stack, which dropping the coroutine would otherwise unwind.
    ///
    /// # Safety
    /// None of those frames owns anything that relies on being dropped.
    pub unsafe fn abandon(&mut self) {
        // SAFETY: the caller vouches for the frames.
        unsafe { self.0.force_reset() }
    }
}

/// How the body of a coroutine suspends itself.
pub struct Yielder<'a, Y>(&'a corosensei::Yielder<(), Y>);

impl<Y> Yielder<'_, Y> {
    /// Returns at the next `resume`.
    pub fn suspend(&self, given: Y) {
        self.0.suspend(given);
    }
}
