//! No poller can be made.

use std::convert::Infallible;
use std::io;
use std::time::Duration;

pub use self::{NoPollEvents as PollEvents, NoPoller as Poller};
use crate::sys::poller::Directions;
use crate::sys::{Descriptor, refusal};

pub struct NoPoller(Infallible);

#[derive(Default)]
pub struct NoPollEvents(());

impl Poller {
    pub fn new() -> io::Result<Poller> {
        Err(refusal("wait for input and output"))
    }

    pub fn change(&self, _: Descriptor, _: Directions, _: Directions) -> io::Result<()> {
        match self.0 {}
    }

    pub fn wait(&self, _: &mut PollEvents, _: Option<Duration>) {
        match self.0 {}
    }

    pub fn wake(&self) {
        match self.0 {}
    }
}

impl PollEvents {
    pub fn iter(&self) -> impl Iterator<Item = (Descriptor, Directions)> {
        std::iter::empty()
    }
}
