//! No stack can be made, so no value of these types exists.

use std::convert::Infallible;
use std::io;
use std::marker::PhantomData;
use std::ops::ControlFlow;

pub use self::{NoCoroutine as Coroutine, NoStack as Stack, NoYielder as Yielder};
use crate::sys::refusal;

pub struct NoStack(Infallible);

impl Stack {
    pub fn new(_: usize) -> io::Result<Stack> {
        Err(refusal("make a stack for a program"))
    }

    pub fn limit(&self) -> usize {
        match self.0 {}
    }

    pub fn base(&self) -> usize {
        match self.0 {}
    }

    pub fn run<T>(&mut self, _: impl FnOnce() -> T) -> T {
        match self.0 {}
    }
}

pub struct NoCoroutine<Y, R>(Infallible, PhantomData<(Y, R)>);

impl<Y: 'static, R: 'static> Coroutine<Y, R> {
    /// # Safety
    /// Nothing is asked here.
    pub unsafe fn new(stack: &Stack, _: impl FnOnce(&Yielder<'_, Y>) -> R + 'static) -> Self {
        match stack.0 {}
    }

    pub fn resume(&mut self) -> ControlFlow<R, Y> {
        match self.0 {}
    }

    pub fn lowest(&self) -> usize {
        match self.0 {}
    }

    /// # Safety
    /// Nothing is asked here.
    pub unsafe fn abandon(&mut self) {}
}

pub struct NoYielder<'a, Y>(Infallible, PhantomData<&'a Y>);

impl<Y> Yielder<'_, Y> {
    pub fn suspend(&self, _: Y) {
        match self.0 {}
    }
}
