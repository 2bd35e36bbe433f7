//! A level-triggered poller. Sockets go to the crate `polling`, and the rest are looked at in turn.

use std::collections::BTreeMap;
use std::io;
use std::os::windows::io::{BorrowedSocket, RawSocket};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use polling::{Event, PollMode};
use windows_sys::Win32::Media::{timeBeginPeriod, timeEndPeriod};

use super::descriptors::is_ready;
use super::handles::{HandleKind, state_of};
use super::lock;
use super::wait::{READINESS, nap};
use crate::sys::Descriptor;
use crate::sys::poller::Directions;

pub struct Poller {
    sockets: polling::Poller,
    others: Mutex<BTreeMap<Descriptor, Directions>>,
    is_woken: AtomicBool,
}

#[derive(Default)]
pub struct PollEvents {
    sockets: polling::Events,
    others: Vec<(Descriptor, Directions)>,
}

impl Poller {
    pub fn new() -> io::Result<Poller> {
        let sockets = polling::Poller::new()?;
        // SAFETY: it takes no pointer. Without it, a wait is rounded up to 16 ms.
        unsafe { timeBeginPeriod(1) };
        Ok(Poller {
            sockets,
            others: Mutex::default(),
            is_woken: false.into(),
        })
    }

    pub fn change(
        &self,
        file: Descriptor,
        before: Directions,
        after: Directions,
    ) -> io::Result<()> {
        lock(&self.others).remove(&file);
        match state_of(file)?.kind {
            HandleKind::Socket => {}
            HandleKind::File => return Err(io::ErrorKind::Unsupported.into()),
            _ => {
                lock(&self.others).extend((after != [false; 2]).then_some((file, after)));
                return Ok(());
            }
        }
        let (raw, event) = (
            file as RawSocket,
            Event::new(file as usize, after[0], after[1]),
        );
        // SAFETY: a listed socket is open, and it is taken out of the poller before it is closed.
        unsafe {
            match (before, after) {
                (_, [false, false]) => self.sockets.delete(BorrowedSocket::borrow_raw(raw)),
                ([false, false], _) => self.sockets.add_with_mode(raw, event, PollMode::Level),
                _ => self.sockets.modify_with_mode(
                    BorrowedSocket::borrow_raw(raw),
                    event,
                    PollMode::Level,
                ),
            }
        }
    }

    pub fn wait(&self, events: &mut PollEvents, longest: Option<Duration>) {
        let start = Instant::now();
        events.sockets.clear();
        loop {
            let (has_others, waited) = (self.look(&mut events.others), start.elapsed());
            let left = longest.map(|longest| longest.saturating_sub(waited));
            let slice = match has_others {
                _ if !events.others.is_empty() => Some(Duration::ZERO),
                true => Some(nap(waited).min(left.unwrap_or(Duration::MAX))),
                false => left,
            };
            let count = self.sockets.wait(&mut events.sockets, slice).unwrap_or(0);
            if self.is_woken.swap(false, SeqCst)
                || count > 0
                || !events.others.is_empty()
                || slice == left
            {
                return;
            }
        }
    }

    /// Finds those of the others that are ready, and says whether any is watched.
    fn look(&self, found: &mut Vec<(Descriptor, Directions)>) -> bool {
        let others = lock(&self.others);
        let look = |(&file, wanted): (&Descriptor, &Directions)| {
            (
                file,
                [0, 1].map(|way| wanted[way] && is_ready(file, READINESS[way]).unwrap_or(true)),
            )
        };
        *found = others
            .iter()
            .map(look)
            .filter(|(_, ready)| *ready != [false; 2])
            .collect();
        !others.is_empty()
    }

    pub fn wake(&self) {
        self.is_woken.store(true, SeqCst);
        self.sockets.notify().ok();
    }
}

impl Drop for Poller {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer.
        unsafe { timeEndPeriod(1) };
    }
}

impl PollEvents {
    pub fn iter(&self) -> impl Iterator<Item = (Descriptor, Directions)> {
        let sockets = self.sockets.iter();
        sockets
            .map(|event| (event.key as Descriptor, [event.readable, event.writable]))
            .chain(self.others.iter().copied())
    }
}
