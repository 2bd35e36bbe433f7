//! When instants happen: the limits of a run, the model's clock and the wall clock.

use std::convert::Infallible;
use std::time::Instant;

use super::Engine;
use crate::abi::time::Ticks;
use crate::runtime::{JobWait, Place, Runtime, Stop, StopHandle};
use crate::sys::Descriptor;

const JUMP_NOTE: &str = "the clock has jumped to a timer while a job or `Io` was waiting; \
                         with `--clock wall`, time is real";

/// Ties instants to the wall clock.
#[derive(Default)]
pub(super) struct Pace {
    /// A moment of real time, and the time on the program's clock that it stands for.
    origin: Option<(Instant, Ticks)>,
    /// `--until-time`.
    limit: Option<Ticks>,
    has_noted_jump: bool,
}

/// What was done with the clock before an instant, in a form that a replay can repeat.
#[derive(Clone, Copy)]
pub enum ClockMove {
    To(Ticks),
    ToNextTimer,
}

impl Engine {
    /// How the clock got to the open instant from the last, at which it said `before`.
    pub fn take_clock_move(&mut self, before: Ticks) -> Option<ClockMove> {
        match self.runtime.scheduler.take_last_due() {
            Some(due) if due != self.clock().with_slack() => Some(ClockMove::ToNextTimer),
            None if self.clock() == before => None,
            _ => Some(ClockMove::To(self.clock())),
        }
    }

    /// It takes real time only if there is a window to watch.
    pub fn repeat_clock_move(&mut self, change: ClockMove) -> Result<(), Stop> {
        self.paced(|pace, runtime| {
            match (change, runtime.scheduler.next_deadline()) {
                (ClockMove::To(time), _) => pace.reach(runtime, time)?,
                (ClockMove::ToNextTimer, Some(deadline)) => pace.jump(runtime, deadline)?,
                (ClockMove::ToNextTimer, None) => {}
            }
            if runtime.outside.gestures().has_window() {
                pace.wait_for_clock(runtime)
            } else {
                Ok(())
            }
        })
    }

    /// The number of the open instant, which is also how many have ended.
    pub fn instant(&self) -> i64 {
        self.runtime.instant()
    }

    pub fn clock(&self) -> Ticks {
        self.runtime.scheduler.clock()
    }

    /// When the earliest timer is due.
    pub fn next_deadline(&self) -> Option<Ticks> {
        self.runtime.scheduler.next_deadline()
    }

    /// Moves the clock forward to `time`. The timers due by then expire in the open instant.
    pub fn advance_clock(&mut self, time: Ticks) {
        self.runtime.scheduler.expire(time, time.with_slack());
    }

    /// Gets an instant ready for the next timer or, under the wall clock, for whatever needs one.
    /// Says `false` if `end` comes first, where the clock then stands, or if the file is readable.
    pub fn pass_until(&mut self, end: Ticks, file: Option<Descriptor>) -> Result<bool, Stop> {
        self.paced(|pace, runtime| pace.pass_until(runtime, end, file))
    }

    /// Whether a branch waits on `Io`.
    pub fn awaits_io(&self) -> bool {
        self.runtime.outside.io_waits > 0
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

    /// Waits for the open instant's turn if instants are sampled, or sets the clock to real time.
    pub fn wait_for_sample(&mut self) -> Result<(), Stop> {
        match self.runtime.options.sampling {
            Some(period) => self.paced(|pace, runtime| pace.wait_for_sample(runtime, period)),
            None if self.runtime.options.follows_wall => self.paced(Pace::catch_up),
            None => Ok(()),
        }
    }

    /// Waits outside any instant. Says whether the thing came, rather than a request to stop.
    pub fn wait_for(&mut self, awaited: &JobWait) -> bool {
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
    pub fn new(until_time: Option<f64>) -> Pace {
        Pace {
            limit: until_time.map(Ticks::of_seconds),
            ..Pace::default()
        }
    }

    /// Runs instants until there is a reason to stop.
    pub fn run(&mut self, runtime: &mut Runtime) -> Result<Infallible, Stop> {
        let options = &runtime.options;
        let is_real = options.sampling.is_some() || options.follows_wall;
        let last = options.instants.unwrap_or(u64::MAX);
        let horizon = self.limit.unwrap_or(Ticks::NEVER);
        loop {
            // What `prepare_instant` would come to, which is how a simulation spends its time.
            let is_usual =
                !is_real && (runtime.instant() as u64) < last && !runtime.interrupts.is_pending();
            if !is_usual || !runtime.scheduler.can_run() {
                match runtime.scheduler.next_deadline() {
                    Some(next) if is_usual && next <= horizon && !runtime.awaits_outside() => {
                        runtime.scheduler.expire(next, next);
                    }
                    _ => self.prepare_instant(runtime)?,
                }
            }
            runtime.react()?;
        }
    }

    #[inline(never)]
    pub fn prepare_instant(&mut self, runtime: &mut Runtime) -> Result<(), Stop> {
        let can_run = runtime.scheduler.can_run();
        if !can_run && awaits_nothing(runtime) {
            return Err(Stop::Quiet);
        }
        check_limits(runtime)?;
        if runtime.options.sampling.is_some() || runtime.options.follows_wall {
            return self.prepare_in_real_time(runtime, can_run);
        }
        match runtime.scheduler.next_deadline() {
            _ if can_run => Ok(()),
            Some(deadline) if runtime.awaits_outside() => self.jump_past_outside(runtime, deadline),
            Some(deadline) => self.jump(runtime, deadline),
            None => runtime
                .sleep(None, None)
                .and_then(|_| check_interruption(runtime)),
        }
    }

    #[inline(never)]
    fn prepare_in_real_time(&mut self, runtime: &mut Runtime, can_run: bool) -> Result<(), Stop> {
        match runtime.options.sampling {
            Some(period) => self.wait_for_sample(runtime, period),
            None if can_run => self.catch_up(runtime),
            None => self.pass_until(runtime, Ticks::NEVER, None).map(drop),
        }
    }

    fn jump(&mut self, runtime: &mut Runtime, deadline: Ticks) -> Result<(), Stop> {
        let time = self.limit.map_or(deadline, |limit| deadline.min(limit));
        if time < deadline && time.with_slack() < deadline {
            runtime.scheduler.set_clock(time);
            return Err(Stop::TimeLimit);
        }
        runtime.scheduler.expire(time, deadline);
        Ok(())
    }

    /// What has already come for `Io` is not jumped over.
    #[cold]
    fn jump_past_outside(&mut self, runtime: &mut Runtime, deadline: Ticks) -> Result<(), Stop> {
        if runtime.outside.io_waits > 0 {
            runtime.outside.look();
            if runtime.outside.has_io_news() {
                return Ok(());
            }
        }
        let moves = deadline > runtime.scheduler.clock();
        self.jump(runtime, deadline)?;
        let has_work = runtime.outside.io_waits > 0 || !runtime.jobs.are_over();
        if moves && has_work && !std::mem::replace(&mut self.has_noted_jump, true) {
            runtime.note(JUMP_NOTE);
        }
        Ok(())
    }

    fn pass_until(
        &mut self,
        runtime: &mut Runtime,
        end: Ticks,
        file: Option<Descriptor>,
    ) -> Result<bool, Stop> {
        let deadline = runtime
            .scheduler
            .next_deadline()
            .filter(|deadline| *deadline <= end.with_slack());
        let (next, limit) = (deadline.unwrap_or(end), self.limit.unwrap_or(Ticks::NEVER));
        if runtime.options.follows_wall {
            let wake = self.real_time(runtime, next.min(limit));
            let is_needed = runtime.sleep(wake, file)?;
            check_interruption(runtime)?;
            let now = self.wall_time(runtime);
            if is_needed
                || deadline.is_some_and(|deadline| deadline <= now)
                || now >= limit && limit < end
            {
                return self.reach(runtime, now.min(end)).map(|()| true);
            }
            runtime.scheduler.set_clock(now.min(end).min(limit));
            return Ok(false);
        }
        match deadline {
            Some(deadline) if deadline > end && end <= limit => {
                runtime.scheduler.expire(end, deadline)
            }
            Some(deadline) => self.jump(runtime, deadline)?,
            None if end > limit.with_slack() => self.jump(runtime, end)?,
            None => runtime.scheduler.set_clock(end.min(limit)),
        }
        Ok(deadline.is_some())
    }

    /// Sets the clock to real time, which starts with the first instant.
    fn catch_up(&mut self, runtime: &mut Runtime) -> Result<(), Stop> {
        let now = self.wall_time(runtime);
        if runtime.instant() == 0 {
            Ok(())
        } else {
            self.reach(runtime, now)
        }
    }

    /// Waits for the open instant's turn on the wall clock, and sets the model's clock to it. Turns
    /// are counted from the first instant, so lateness does not add up.
    fn wait_for_sample(&mut self, runtime: &mut Runtime, period: f64) -> Result<(), Stop> {
        let time = Ticks::of_seconds(period).times(runtime.instant() as u128);
        self.origin.get_or_insert_with(|| (Instant::now(), time));
        if runtime.instant() > 0 {
            self.reach(runtime, time)?;
        }
        self.wait_for_clock(runtime)
    }

    /// Waits until real time has caught up with the program's clock.
    fn wait_for_clock(&mut self, runtime: &mut Runtime) -> Result<(), Stop> {
        runtime.services.idle();
        let turn = self.real_time(runtime, runtime.scheduler.clock());
        runtime.wait_between_instants(&JobWait::until(turn))?;
        check_interruption(runtime)
    }

    /// Moves the clock to a time that no timer has chosen. If that is past the limit, there is one
    /// last instant at the limit for the timers that are due by then.
    fn reach(&mut self, runtime: &mut Runtime, time: Ticks) -> Result<(), Stop> {
        let (scheduler, limit) = (&mut runtime.scheduler, self.limit.unwrap_or(Ticks::NEVER));
        let is_due = scheduler
            .next_deadline()
            .is_some_and(|deadline| deadline <= limit.with_slack());
        if time > limit.with_slack() && !(is_due && scheduler.clock() < limit) {
            scheduler.set_clock(limit);
            return Err(Stop::TimeLimit);
        }
        scheduler.expire(time.min(limit), time.min(limit).with_slack());
        Ok(())
    }

    /// Real time, on the program's clock. If a host has moved that ahead, it goes on from there.
    fn wall_time(&mut self, runtime: &Runtime) -> Ticks {
        let clock = runtime.scheduler.clock();
        let time = self
            .origin
            .map(|(start, time)| time.plus(Ticks::of_duration(start.elapsed())));
        time.filter(|time| *time >= clock)
            .unwrap_or_else(|| self.origin.insert((Instant::now(), clock)).1)
    }

    fn real_time(&mut self, runtime: &Runtime, time: Ticks) -> Option<Instant> {
        let (start, first) = *self
            .origin
            .get_or_insert_with(|| (Instant::now(), runtime.scheduler.clock()));
        start.checked_add(time.since(first).duration()?)
    }
}

fn awaits_nothing(runtime: &Runtime) -> bool {
    runtime.scheduler.next_deadline().is_none() && !runtime.awaits_outside()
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
