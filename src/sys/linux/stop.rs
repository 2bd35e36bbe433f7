//! Requests to stop, which come as the signal SIGINT.

use std::io;

use signal_hook::consts::SIGINT;
use signal_hook::iterator::Signals;

/// From now on a request no longer ends the process. Each step of the iterator waits for one.
pub fn requests() -> io::Result<impl Iterator<Item = ()> + Send> {
    let mut signals = Signals::new([SIGINT])?;
    Ok(std::iter::from_fn(move || {
        signals.forever().next().map(drop)
    }))
}

/// Ends the process without running anything more, whatever its other threads are doing.
pub fn exit_at_once(status: i32) -> ! {
    signal_hook::low_level::exit(status)
}
