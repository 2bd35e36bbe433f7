//! The natives that wait for the outside. Each takes one boxed argument, and a collection can happen
//! during it.

use std::time::{Duration, Instant};

use super::system::io_error;
use crate::heap::Word;
use crate::runtime::{JobWait, Place, Raise, Runtime, WaitEnd};
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;

/// Outside a job, the window is looked at this often.
const BETWEEN_LOOKS: Duration = Duration::from_millis(4);

natives! {
    [Runtime, accidents]
    fn start_job(rt: &mut Runtime, function: Word) -> Result<(), Raise> { rt.start_job(function) }
    [Environment]
    fn in_job(rt: &mut Runtime, _: ()) -> bool { rt.jobs.is_in_one() }

    // Gives the seconds that are left.
    [Environment, waits, accidents]
    fn wait_seconds(rt: &mut Runtime, seconds: Word) -> Result<f64, Raise> {
        let end = time_in(seconds.as_float());
        let left = |end: Instant| end.saturating_duration_since(Instant::now()).as_secs_f64();
        Ok(if wait_for(rt, JobWait::until(end))? == WaitEnd::Came { 0.0 } else { end.map_or(f64::INFINITY, left) })
    }
    // For a channel. Says whether there is something to read.
    [Environment, waits, accidents]
    fn wait_readable(rt: &mut Runtime, file: i64) -> Result<bool, Raise> {
        match wait_for(rt, JobWait::readable(file as Descriptor))? {
            WaitEnd::Closed => Err(io_error(None, &PosixError::EBADF.into())),
            end => Ok(end == WaitEnd::Came),
        }
    }
    // Takes those to read, those to write and the most seconds. Says whether all are still open.
    [Environment, waits, accidents]
    fn wait_descriptors(rt: &mut Runtime, wanted: Word) -> Result<bool, Raise> {
        let side = |direction| wanted.field(direction).fields().map(move |file| (file.as_int() as Descriptor, direction));
        let awaited = JobWait { files: side(0).chain(side(1)).collect(), ..JobWait::until(time_in(wanted.field(2).as_float())) };
        Ok(wait_for(rt, awaited)? != WaitEnd::Closed)
    }
    [Environment, waits, accidents]
    fn wait_window(rt: &mut Runtime, _: Word) -> Result<(), Raise> {
        let for_window = rt.jobs.is_in_one() && rt.outside.start().is_ok();
        let until = (!for_window).then(|| Instant::now() + BETWEEN_LOOKS);
        wait_for(rt, JobWait { for_window, ..JobWait::until(until) }).map(drop)
    }
}

fn time_in(seconds: f64) -> Option<Instant> {
    Instant::now().checked_add(Duration::try_from_secs_f64(seconds.max(0.0)).ok()?)
}

fn wait_for(rt: &mut Runtime, awaited: JobWait) -> Result<WaitEnd, Raise> {
    let end = rt.wait_for(awaited);
    rt.interrupts
        .take(Place::UNKNOWN)
        .map_or(Ok(end), |stop| Err(Raise::Stop(stop)))
}
