//! A poller on the crate `polling`, which has epoll and kqueue. It is level-triggered: a
//! descriptor is reported by every wait for as long as it is ready.

use std::io;
use std::time::Duration;

use polling::{Event, PollMode};

use super::descriptors::borrow;
use super::flavour::is_pollable;
use crate::sys::Descriptor;
use crate::sys::poller::Directions;

pub struct Poller(polling::Poller);

/// What the last wait found.
#[derive(Default)]
pub struct PollEvents(polling::Events);

impl Poller {
    pub fn new() -> io::Result<Poller> {
        polling::Poller::new().map(Poller)
    }

    /// Changes what a descriptor is watched for. It fails for one that is always ready, as a file is.
    pub fn change(
        &self,
        file: Descriptor,
        before: Directions,
        after: Directions,
    ) -> io::Result<()> {
        let (source, event) = (
            borrow(&file)?,
            Event::new(file as usize, after[0], after[1]),
        );
        match (before, after) {
            (_, [false, false]) => self.0.delete(source),
            ([false, false], _) if !is_pollable(file) => Err(io::ErrorKind::Unsupported.into()),
            // SAFETY: only the number is kept. If it is closed first, the system drops or refuses it.
            ([false, false], _) => unsafe { self.0.add_with_mode(file, event, PollMode::Level) },
            _ => self.0.modify_with_mode(source, event, PollMode::Level),
        }
    }

    /// An error or a hang-up counts as ready.
    pub fn wait(&self, events: &mut PollEvents, longest: Option<Duration>) {
        events.0.clear();
        // It can only fail if the program has closed the poller's own descriptor.
        if self.0.wait(&mut events.0, longest).is_err() {
            std::thread::sleep(
                longest
                    .unwrap_or(Duration::MAX)
                    .min(Duration::from_millis(20)),
            );
        }
    }

    /// Ends the wait in progress, or else the next. Any thread may call it.
    pub fn wake(&self) {
        self.0.notify().ok();
    }
}

impl PollEvents {
    pub fn iter(&self) -> impl Iterator<Item = (Descriptor, Directions)> {
        self.0
            .iter()
            .map(|event| (event.key as Descriptor, [event.readable, event.writable]))
    }
}
