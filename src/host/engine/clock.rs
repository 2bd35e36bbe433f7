//! When instants happen: the limits of a run, the model's clock and the wall clock.

use std::time::{Duration, Instant};

use super::Engine;
use crate::runtime::{JobWait, Place, Runtime, Stop, StopHandle};

/// A deadline this close to an instant's time, in instants, is not missed for a rounding error.
const TOLERANCE: f64 = 1e-9;

/// Ties sampled instants to the wall clock.
#[derive(Default)]
pub(super) struct Pace {
    /// When the first sampled instant began, and its number.
    origin: Option<(Instant, i64)>,
}

impl Engine {
    /// The number of the open instant, which is also how many have ended.
    pub fn instant(&self) -> i64 {
        self.runtime.instant()
    }

    /// The model's time in seconds.
    pub fn clock(&self) -> f64 {
        self.runtime.scheduler.clock()
    }

    /// When the earliest timer is due.
    pub fn next_deadline(&self) -> Option<f64> {
        self.runtime.scheduler.next_deadline()
    }

    /// Moves the clock forward to `time`. The timers due by then expire in the open instant.
    pub fn advance_clock(&mut self, time: f64) {
        self.runtime.scheduler.expire(time, time);
    }

    /// Whether some branch will run in the open instant even if nothing is emitted into it.
    pub fn can_run(&mut self) -> bool {
        self.runtime.scheduler.can_run()
    }

    /// Whether no branch can ever run again, unless something is emitted from outside.
    pub fn is_quiet(&mut self) -> bool {
        !self.can_run() && awaits_nothing(&self.runtime)
    }

    /// Gets the open instant ready to run when no input can come, or says why the run is over.
    pub fn prepare_instant(&mut self) -> Result<(), Stop> {
        self.paced(Pace::prepare_instant)
    }

    /// Waits for the open instant's turn, if instants are sampled.
    pub fn wait_for_sample(&mut self) -> Result<(), Stop> {
        match self.runtime.options.sampling {
            Some(period) => self.paced(|pace, runtime| pace.wait_for_sample(runtime, period)),
            None => Ok(()),
        }
    }

    /// Waits outside any instant. Says whether the thing came, rather than a request to stop.
    pub fn wait_for(&mut self, awaited: JobWait) -> bool {
        self.stopped = self
            .on_stack(|runtime| runtime.wait_between_instants(awaited))
            .err();
        self.stopped.is_none() && !self.runtime.interrupts.is_pending()
    }

    /// Fails if the run has used up its instants or was asked to stop.
    pub fn check_limits(&self) -> Result<(), Stop> {
        self.stopped.clone().map_or(Ok(()), Err)?;
        check_limits(&self.runtime)
    }

    /// Fails if the run was asked to stop, which is then no longer asked.
    pub fn check_interruption(&self) -> Result<(), Stop> {
        check_interruption(&self.runtime)
    }

    pub fn stop_handle(&self) -> StopHandle {
        self.runtime.interrupts.handle()
    }
}

impl Pace {
    #[inline]
    pub fn prepare_instant(&mut self, runtime: &mut Runtime) -> Result<(), Stop> {
        let can_run = runtime.scheduler.can_run();
        if !can_run && awaits_nothing(runtime) {
            return Err(Stop::Quiet);
        }
        check_limits(runtime)?;
        match (runtime.options.sampling, runtime.scheduler.next_deadline()) {
            (Some(period), _) => self.wait_for_sample(runtime, period),
            _ if can_run => Ok(()),
            (None, Some(deadline)) => pass_time(runtime, deadline, deadline),
            (None, None) => {
                runtime.services.idle();
                runtime.wait_for_job();
                check_interruption(runtime)
            }
        }
    }

    /// Waits for the open instant's turn on the wall clock, and sets the model's clock to it. Turns
    /// are counted from the first instant, so lateness does not add up.
    fn wait_for_sample(&mut self, runtime: &mut Runtime, period: f64) -> Result<(), Stop> {
        let now = runtime.instant();
        let (start, first) = *self.origin.get_or_insert_with(|| (Instant::now(), now));
        let time = now as f64 * period;
        if now > 0 {
            pass_time(runtime, time, time + period * TOLERANCE)?;
        }
        let offset = Duration::try_from_secs_f64((now - first) as f64 * period);
        runtime.services.idle();
        runtime.wait_between_instants(JobWait::Time(
            offset.ok().and_then(|offset| start.checked_add(offset)),
        ))?;
        check_interruption(runtime)
    }
}

fn awaits_nothing(runtime: &Runtime) -> bool {
    runtime.scheduler.next_deadline().is_none() && runtime.jobs.are_over()
}

fn pass_time(runtime: &mut Runtime, time: f64, due: f64) -> Result<(), Stop> {
    let limit = runtime.options.until_time;
    if limit.is_some_and(|limit| time - (due - time) > limit) {
        return Err(Stop::TimeLimit);
    }
    runtime.scheduler.expire(time, due);
    Ok(())
}

#[inline]
fn check_limits(runtime: &Runtime) -> Result<(), Stop> {
    let limit = runtime.options.instants;
    if limit.is_some_and(|limit| runtime.instant() as u64 >= limit) {
        return Err(Stop::InstantLimit);
    }
    check_interruption(runtime)
}

#[inline]
fn check_interruption(runtime: &Runtime) -> Result<(), Stop> {
    if runtime.interrupts.is_pending() {
        stop_between_steps(runtime)
    } else {
        Ok(())
    }
}

/// No code is running, so the place given is where the leftmost branch waits.
#[cold]
fn stop_between_steps(runtime: &Runtime) -> Result<(), Stop> {
    let waiting = runtime.scheduler.waiting_places(&runtime.code);
    let place = waiting
        .map(|(place, _)| place)
        .find(|&place| place != Place::UNKNOWN);
    runtime
        .interrupts
        .take(place.unwrap_or(Place::UNKNOWN))
        .map_or(Ok(()), Err)
}
