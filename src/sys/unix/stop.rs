//! Requests to stop, which come as the signals SIGINT, SIGTERM and SIGHUP.

use std::io;
use std::sync::atomic::{AtomicI32, Ordering};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level;

use super::signals::action_of;
use crate::sys::stop::StopCause;

/// The signal that asked for the process to end, or 0.
static TERMINATED_BY: AtomicI32 = AtomicI32::new(0);

/// From now on a request no longer ends the process. Each step of the iterator waits for one. What
/// the parent had ignored, as `nohup` does, stays ignored.
pub fn requests() -> io::Result<impl Iterator<Item = StopCause> + Send> {
    let is_heeded = |signal: &i32| action_of(*signal).sa_sigaction != libc::SIG_IGN;
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(is_heeded))?;
    Ok(std::iter::from_fn(move || {
        match signals.forever().next()? {
            SIGINT => Some(StopCause::Interrupt),
            signal => {
                TERMINATED_BY.store(signal, Ordering::SeqCst);
                Some(StopCause::Terminate)
            }
        }
    }))
}

/// Offers the latest request to `take`. One that it takes no longer decides how the process ends.
pub fn hand_over(take: impl FnOnce() -> bool) -> bool {
    // Once it has been taken, the process may end before this thread goes on.
    let signal = TERMINATED_BY.swap(0, Ordering::SeqCst);
    let is_taken = take();
    TERMINATED_BY.store(if is_taken { 0 } else { signal }, Ordering::SeqCst);
    is_taken
}

/// If the process was asked to terminate, ends it as that request would have.
pub fn end_if_terminated() {
    if let signal @ 1.. = TERMINATED_BY.load(Ordering::SeqCst) {
        low_level::emulate_default_handler(signal).ok();
    }
}

/// Ends the process without running anything more, whatever its other threads are doing.
pub fn exit_at_once(status: i32) -> ! {
    end_if_terminated();
    low_level::exit(status)
}
