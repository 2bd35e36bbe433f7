//! When instants happen: the limits of a run, the model's clock and the wall clock.

use std::time::{Duration, Instant};

use super::{JobWait, Place, Runtime, Stop};

/// A deadline this close to an instant's time, in instants, is not missed for a rounding error.
const TOLERANCE: f64 = 1e-9;

#[derive(Default)]
pub(super) struct Pace {
    /// When the first sampled instant began, and its number.
    origin: Option<(Instant, i64)>,
}

impl Runtime {
    /// Gets the open instant ready to run when no input can come, or says why the run is over.
    #[inline]
    pub fn prepare_instant(&mut self) -> Result<(), Stop> {
        let can_run = self.can_run();
        if !can_run && self.awaits_nothing() {
            return Err(Stop::Quiet);
        }
        self.check_limits()?;
        match (self.options.sampling, self.next_deadline()) {
            (Some(period), _) => self.wait_for_sample(period),
            _ if can_run => Ok(()),
            (None, Some(deadline)) => self.pass_time(deadline, deadline),
            (None, None) => self.wait_for_jobs(),
        }
    }

    /// Whether no branch can ever run again, unless something is emitted from outside.
    pub fn is_quiet(&mut self) -> bool {
        !self.can_run() && self.awaits_nothing()
    }

    fn awaits_nothing(&self) -> bool {
        self.next_deadline().is_none() && self.jobs.are_over()
    }

    /// Fails if the run has used up its instants or was interrupted.
    #[inline]
    pub fn check_limits(&mut self) -> Result<(), Stop> {
        if self
            .options
            .instants
            .is_some_and(|limit| self.instant() as u64 >= limit)
        {
            return Err(Stop::InstantLimit);
        }
        self.check_interruption()
    }

    #[inline]
    pub fn check_interruption(&mut self) -> Result<(), Stop> {
        if self.is_interrupted() {
            self.stop_between_steps()
        } else {
            Ok(())
        }
    }

    #[cold]
    fn stop_between_steps(&mut self) -> Result<(), Stop> {
        let places = self.waiting_places().map(|(place, _)| place);
        let place = places.into_iter().find(|&place| place != Place::UNKNOWN);
        self.take_interruption(place.unwrap_or(Place::UNKNOWN))
            .map_or(Ok(()), Err)
    }

    /// Waits for the open instant's turn on the wall clock, and sets the model's clock to it. Turns
    /// are counted from the first instant, so lateness does not add up.
    pub fn wait_for_sample(&mut self, period: f64) -> Result<(), Stop> {
        let now = self.instant();
        let (start, first) = *self
            .pace
            .origin
            .get_or_insert_with(|| (Instant::now(), now));
        let time = now as f64 * period;
        if now > 0 {
            self.pass_time(time, time + period * TOLERANCE)?;
        }
        let offset = Duration::try_from_secs_f64((now - first) as f64 * period);
        self.idle_services();
        self.wait_for(JobWait::Time(
            offset.ok().and_then(|offset| start.checked_add(offset)),
        ));
        self.check_interruption()
    }

    fn pass_time(&mut self, time: f64, due: f64) -> Result<(), Stop> {
        if self
            .options
            .until_time
            .is_some_and(|limit| time - (due - time) > limit)
        {
            return Err(Stop::TimeLimit);
        }
        self.expire(time, due);
        Ok(())
    }
}
