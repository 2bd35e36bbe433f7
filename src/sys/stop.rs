//! Requests to stop that come from outside the process, such as Ctrl-C.

use std::time::{Duration, Instant};

use super::system::stop::exit_at_once;
pub use super::system::stop::{end_if_terminated, hand_over, requests};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopCause {
    /// Ctrl-C: stop what is running.
    Interrupt,
    /// End the process: its terminal is gone, or a supervisor says so.
    Terminate,
}

/// After one request, waits for another.
pub fn await_another(requests: &mut impl Iterator<Item = StopCause>, on_repeat: impl Fn()) {
    // `timeout` and the like send one request twice, to the process and to its group.
    let first = Instant::now();
    while requests.next().is_some() && first.elapsed() < Duration::from_millis(100) {
        on_repeat();
    }
}

/// The same, and then ends the process there and then.
pub fn exit_at_next(mut requests: impl Iterator<Item = StopCause>, status: i32) -> ! {
    await_another(&mut requests, || ());
    exit_at_once(status)
}
