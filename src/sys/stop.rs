//! Requests to stop that come from outside the process, such as Ctrl-C.

use std::time::{Duration, Instant};

use super::system::stop::exit_at_once;
pub use super::system::stop::{end_if_terminated, requests};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StopCause {
    /// Ctrl-C: stop what is running.
    Interrupt,
    /// End the process: its terminal is gone, or a supervisor says so.
    Terminate,
}

/// After one request, waits for another and ends the process there and then.
pub fn exit_at_next(mut requests: impl Iterator<Item = StopCause>, status: i32) -> ! {
    // `timeout` and the like send one request twice, to the process and to its group.
    let first = Instant::now();
    requests.find(|_| first.elapsed() > Duration::from_millis(100));
    exit_at_once(status)
}
