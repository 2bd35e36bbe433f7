//! Stopping a program from another thread.
//!
//! Generated code compares the stack pointer with a limit at each call, and looks at that limit in
//! each loop. Raising it to `usize::MAX` therefore stops any computation at no further cost. While
//! a clean-up runs the limit is odd, and Ctrl-C waits.
#![allow(unsafe_code)]

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use super::outside::Doorbell;
use super::{Place, Raise, Stop};
use crate::sys::stack::Stack;

/// Stack kept free under the limit, for natives and the collector.
const STACK_MARGIN: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// Ctrl-C.
    User,
    /// The program's window was closed.
    Closed,
    Timeout,
    Memory,
}

/// Stops a program, from any thread. Does nothing once the program is gone.
#[derive(Clone, Default)]
pub struct StopHandle(Arc<Shared>);

#[derive(Default)]
struct Shared {
    request: Mutex<StopRequest>,
    pending: AtomicBool,
    doorbell: Arc<Doorbell>,
    /// Odd while an instant runs, and different for each.
    activity: AtomicU64,
}

#[derive(Default)]
struct StopRequest {
    reason: Option<Interruption>,
    /// The address of the runtime's stack limit, or 0 once it is dropped.
    limit: usize,
}

/// The program's side of its [`StopHandle`]s.
#[derive(Default)]
pub struct Interrupts {
    /// The lowest allowed stack pointer, or `usize::MAX` to ask for an interruption.
    pub(crate) stack_limit: AtomicUsize,
    handle: StopHandle,
    stack: StackBounds,
    /// How much stack the limit on memory leaves room for.
    allowance: usize,
    /// The lowest stack pointer that those two allow.
    floor: usize,
}

/// The part of a stack that generated code may use.
#[derive(Clone, Copy, Default)]
pub struct StackBounds {
    floor: usize,
    top: usize,
}

impl StackBounds {
    pub fn of(stack: &Stack) -> StackBounds {
        StackBounds {
            floor: stack.limit() + STACK_MARGIN,
            top: stack.base(),
        }
    }

    /// 0 for an address that is not on this stack.
    pub(super) fn used_above(self, address: usize) -> usize {
        if (self.floor - self.floor.min(STACK_MARGIN)..self.top).contains(&address) {
            self.top - address
        } else {
            0
        }
    }
}

impl StopHandle {
    pub fn interrupt(&self, reason: Interruption) {
        let mut request = self.0.lock();
        request.reason = Some(reason);
        self.0.pending.store(true, Ordering::SeqCst);
        if request.limit != 0 {
            // SAFETY: the runtime clears this address, under the same lock, before it is freed.
            let limit = unsafe { &*(request.limit as *const AtomicUsize) };
            let urgent = matches!(reason, Interruption::Timeout | Interruption::Memory);
            let raised = |floor: usize| (urgent || floor & 1 == 0).then_some(usize::MAX);
            // Refused only during a clean-up, whose end looks at `pending`.
            let _ = limit.fetch_update(Ordering::SeqCst, Ordering::SeqCst, raised);
        }
        self.0.doorbell.ring();
    }

    /// Says whether a branch was waiting for a request to stop, and has been given this one.
    pub fn offer_stop(&self) -> bool {
        self.0.doorbell.offer_stop()
    }

    #[inline]
    pub fn is_pending(&self) -> bool {
        self.0.pending.load(Ordering::SeqCst)
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, StopRequest> {
        self.request.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Interrupts {
    fn drop(&mut self) {
        self.handle.0.lock().limit = 0;
    }
}

impl Interrupts {
    pub(super) fn doorbell(&self) -> Arc<Doorbell> {
        self.handle.0.doorbell.clone()
    }

    pub fn handle(&self) -> StopHandle {
        self.handle.clone()
    }

    #[inline]
    pub fn is_pending(&self) -> bool {
        self.handle.is_pending()
    }

    /// The requested stop, if any, which is then no longer pending.
    pub fn take(&self, place: Place) -> Option<Stop> {
        if !self.is_pending() {
            return None;
        }
        let shared = &self.handle.0;
        let mut request = shared.lock();
        shared.pending.store(false, Ordering::SeqCst);
        self.stack_limit.store(self.floor, Ordering::SeqCst);
        request
            .reason
            .take()
            .map(|reason| Stop::Interrupted(reason, place))
    }

    /// Whether generated code would stop here.
    #[inline]
    pub fn is_asked(&self) -> bool {
        self.stack_limit.load(Ordering::Relaxed) == usize::MAX && self.is_pending()
    }

    /// For a native that may run long: fails with that stop.
    #[inline]
    pub fn check(&self) -> Result<(), Raise> {
        self.is_asked()
            .then(|| self.take(Place::UNKNOWN))
            .flatten()
            .map_or(Ok(()), |stop| Err(Raise::Stop(stop)))
    }

    /// Declares the stack that generated code now runs on, and gives the previous one.
    pub fn set_stack(&mut self, stack: StackBounds) -> StackBounds {
        let previous = std::mem::replace(&mut self.stack, stack);
        self.set_stack_allowance(self.allowance);
        self.allow();
        previous
    }

    pub(super) fn stack(&self) -> StackBounds {
        self.stack
    }

    /// Whether it is the limit on memory that bounds the stack, and not the stack's own size.
    pub fn is_stack_rationed(&self) -> bool {
        self.floor > self.stack.floor
    }

    pub(super) fn set_stack_allowance(&mut self, bytes: usize) {
        self.allowance = bytes;
        self.floor = self
            .stack
            .floor
            .max(self.stack.top.saturating_sub(bytes.max(STACK_MARGIN)) & !1);
        let moved = |limit: usize| (limit != usize::MAX).then_some(self.floor | limit & 1);
        // Refused only while a stop is asked for, and `take` then sets the limit.
        let _ = self
            .stack_limit
            .fetch_update(Ordering::SeqCst, Ordering::SeqCst, moved);
    }

    /// Holds Ctrl-C back while a clean-up runs, until [`Interrupts::allow`].
    pub(super) fn defer(&self) {
        self.stack_limit.store(self.floor | 1, Ordering::SeqCst);
    }

    pub fn allow(&self) {
        self.stack_limit.store(self.floor, Ordering::SeqCst);
        if self.is_pending() {
            self.stack_limit.store(usize::MAX, Ordering::SeqCst);
        }
    }

    /// Tells the watchdog that an instant starts or ends.
    #[inline]
    pub(super) fn note_activity(&self, instant: i64, running: bool) {
        let stamp = (instant as u64) << 1 | u64::from(running);
        self.handle.0.activity.store(stamp, Ordering::Relaxed);
    }

    /// Comes once this value is where it will stay. `timeout` is the longest instant, in seconds.
    pub(super) fn connect(&mut self, timeout: Option<f64>) -> io::Result<()> {
        let shared = &self.handle.0;
        shared.lock().limit = &raw const self.stack_limit as usize;
        if let Some(Ok(timeout)) = timeout.map(Duration::try_from_secs_f64) {
            let shared = Arc::downgrade(shared);
            std::thread::Builder::new().spawn(move || watch(&shared, timeout))?;
        }
        Ok(())
    }
}

/// Interrupts each instant that lasts longer than `timeout`, until the program is gone.
fn watch(shared: &Weak<Shared>, timeout: Duration) {
    let nap = (timeout / 10).clamp(Duration::from_millis(1), Duration::from_millis(50));
    let (mut seen, mut since) = (0, Instant::now());
    while let Some(shared) = shared.upgrade() {
        let activity = shared.activity.load(Ordering::Relaxed);
        if activity != seen {
            (seen, since) = (activity, Instant::now());
        } else if activity & 1 == 1 && since.elapsed() > timeout {
            StopHandle(shared).interrupt(Interruption::Timeout);
            since = Instant::now();
        }
        std::thread::sleep(nap);
    }
}
