//! The moments at which the outside acts.
//!
//! Time passes in equal steps, a fraction of a *unit* that divides every delay. A timer's *phase*
//! is its deadline modulo the unit. While all timers share one phase, an input comes either with
//! them or between two of them, so half a unit covers every case. With more phases, or with a
//! program that measures time, no step does.

use super::{StateGraph, TraceDraft};
use crate::abi::time::Ticks;
use crate::eval::fingerprint::nanoseconds;
use crate::eval::state::{Detail, Flow, Need, Rewriter, Stuck};
use crate::eval::{Ending, gcd};
use crate::verify::search::moves::{Event, StateId};

/// The unit of a program that has neither delays nor constants to take one from.
const DEFAULT_UNIT: u64 = 2_000_000_000;
/// A constant is left out of the unit if the largest would then be more units than this.
const MOST_UNITS: u64 = 200;

/// All in nanoseconds.
#[derive(Clone, Copy)]
pub struct Grid {
    /// 0 if time does not matter.
    unit: u64,
    divisions: u64,
    /// For how long a reading of the clock is followed, when no timer is pending.
    pub patience: u64,
}

impl Grid {
    /// A program that measures time compares it with its constants, so they count as delays.
    pub fn new(detail: &Detail, durations: &[f64], divisions: u64) -> Grid {
        let (mut unit, mut sum) = (detail.delay_unit, 0);
        if detail.clock || detail.measures_time {
            let mut lengths: Vec<u64> = durations
                .iter()
                .map(|seconds| nanoseconds(*seconds) as u64)
                .collect();
            lengths.sort_unstable();
            lengths.dedup();
            // The smallest are kept first, since they are the soonest to make a difference.
            for length in lengths.into_iter().filter(|length| *length > 0) {
                if length / gcd(unit, length) <= MOST_UNITS
                    && unit / gcd(unit, length) <= MOST_UNITS
                {
                    (unit, sum) = (gcd(unit, length), length.saturating_add(sum));
                }
            }
            unit = if unit == 0 { DEFAULT_UNIT } else { unit };
        }
        Grid {
            unit,
            divisions,
            patience: sum.max(unit.saturating_mul(2)).saturating_mul(2),
        }
    }

    pub fn step(self) -> Option<u64> {
        let step = if self.unit.is_multiple_of(self.divisions) {
            self.unit / self.divisions
        } else {
            self.unit
        };
        (step > 0).then_some(step)
    }

    pub fn has_steps_between(self) -> bool {
        self.step() < Some(self.unit)
    }

    /// How many phases these times have.
    pub fn phases<'a>(self, times: impl Iterator<Item = &'a i64>) -> usize {
        let mut phases: Vec<i64> = times
            .map(|time| time.rem_euclid(self.unit.max(1) as i64))
            .collect();
        phases.sort_unstable();
        phases.dedup();
        phases.len()
    }

    /// Asks for a smaller unit if an instant has set a timer that does not fit this one.
    pub(super) fn check(self, rewriter: &Rewriter) -> Result<(), Stuck> {
        let mut unit = gcd(self.unit, rewriter.script.delays);
        for deadline in rewriter.deadlines() {
            let left = deadline.nanoseconds_from(rewriter.state.clock).max(0) as u64;
            if self.step().is_none_or(|step| !left.is_multiple_of(step)) {
                unit = if gcd(unit, left) == 0 {
                    DEFAULT_UNIT
                } else {
                    gcd(unit, left)
                };
            }
        }
        if unit == self.unit {
            Ok(())
        } else {
            Err(Stuck::Needs(Need::DelayUnit(unit)))
        }
    }
}

impl<'a, 'p> StateGraph<'a, 'p> {
    /// A reading of the clock makes a new state at each step, so it is followed only for a while.
    pub(super) fn lets_time_pass(&self, state: StateId) -> bool {
        let times = || self.times[state].iter().copied();
        let is_stale = self.detail.measures_time
            && self.meter.limits.horizon.until_time.is_none()
            && times().all(|time| time <= 0)
            && times().any(|time| time.unsigned_abs() >= self.grid.patience);
        self.grid.step().is_some() && !is_stale
    }

    pub(super) fn elapse(
        &mut self,
        recording: &mut TraceDraft<'a, 'p>,
    ) -> Flow<'p, Option<Ending>> {
        let (now, step) = (
            recording.rewriter.state.clock,
            self.grid.step().unwrap_or(0),
        );
        let (target, limit) = (
            now.plus(Ticks::of_nanoseconds(step)),
            self.meter.limits.horizon.last_moment(),
        );
        if let Some(ending) = self.run_timers(now, recording)? {
            return Ok(Some(ending));
        }
        if target.nanoseconds_from(limit) > 0 {
            recording.rewriter.state.clock = limit.max(now);
            return Ok(Some(Ending::TimeLimit));
        }
        recording.events.push(Event::Elapse);
        let ending = self.run_timers(target, recording)?;
        let state = &mut recording.rewriter.state;
        // A timer that missed the step by under a nanosecond takes its place.
        if state.clock.nanoseconds_from(target) < 0 {
            state.clock = target;
        }
        state.still_rounds = 0;
        Ok(ending)
    }

    /// Runs the instants of the timers that are due by `time`.
    fn run_timers(
        &mut self,
        time: Ticks,
        recording: &mut TraceDraft<'a, 'p>,
    ) -> Flow<'p, Option<Ending>> {
        let is_due = |deadline: &Ticks| deadline.nanoseconds_from(time) <= 0;
        while let Some(deadline) = recording.rewriter.deadlines().min().filter(is_due) {
            self.has_rounded |= !deadline.is_whole_nanoseconds();
            recording.rewriter.expire(deadline, deadline);
            if let Some(ending) = self.instant(recording)? {
                return Ok(Some(ending));
            }
        }
        Ok(None)
    }
}
