//! Waiting for the outside: between instants, in a job, or in the middle of an instant.

use std::time::{Duration, Instant};

use super::jobs::{JobId, JobWait};
use super::outside::IoNews;
use super::{Runtime, Stop};
use crate::heap::Word;
use crate::sys::{Descriptor, wait};

/// A wait that nothing else would end is cut into slices, to notice an interruption or a signal.
const SLICE: Duration = Duration::from_millis(20);
const IDLE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WaitEnd {
    Came,
    /// By a request to stop, or a signal that has a handler. A job's wait never is.
    Cut,
    /// One of the descriptors was closed meanwhile.
    Closed,
}

impl Runtime {
    /// In a job, lets the program go on meanwhile. Elsewhere nothing else runs.
    pub fn wait_for(&mut self, awaited: JobWait) -> WaitEnd {
        if self.jobs.is_in_one() {
            return self.suspend_job(awaited);
        }
        while !self.interrupts.is_pending() && !self.has_signal() {
            let left = awaited
                .until
                .map(|time| time.saturating_duration_since(Instant::now()));
            if awaited.files.is_empty() && left == Some(Duration::ZERO)
                || wait::until_ready(&awaited.files, left.unwrap_or(SLICE).min(SLICE))
                || left == Some(Duration::ZERO)
            {
                return WaitEnd::Came;
            }
        }
        WaitEnd::Cut
    }

    /// Waits between two instants, until the thing comes or the program is asked to stop.
    pub fn wait_between_instants(&mut self, awaited: &JobWait) -> Result<(), Stop> {
        while self.wait_for(awaited.clone()) == WaitEnd::Cut && !self.interrupts.is_pending() {
            self.run_handlers()?;
            self.services.idle();
        }
        Ok(())
    }

    /// Whether a job or a branch is waiting for something outside that may yet come.
    #[inline]
    pub fn awaits_outside(&self) -> bool {
        self.outside.io_waits > 0
            || !self.jobs.are_over()
            || self.outside.hears_user && self.awaits_user()
    }

    /// Sleeps between two instants, until the outside needs one, or that time, or the host's own
    /// file is readable. Says whether it is the outside.
    pub fn sleep(
        &mut self,
        until: Option<Instant>,
        file: Option<Descriptor>,
    ) -> Result<bool, Stop> {
        // A server may now wait for hours, and need not hold on to what its last burst of work took.
        let rested = Instant::now() + IDLE;
        if self.outside.listener.is_some()
            && self.heap.is_worth_shrinking()
            && until.is_none_or(|time| time > rested + IDLE)
        {
            if self.sleep_until(Some(rested), file) {
                return Ok(true);
            }
            self.tell_io(IoNews::Idle)?;
        }
        Ok(self.sleep_until(until, file))
    }

    fn sleep_until(&mut self, until: Option<Instant>, file: Option<Descriptor>) -> bool {
        self.services.idle();
        let own = JobWait {
            files: file.map(|file| (file, 0)).into_iter().collect(),
            ..JobWait::default()
        };
        let has_poller = self.outside.start().is_ok();
        self.outside.add_job(JobId::HOST, &own);
        let is_over = |this: &Runtime| {
            this.outside.has_news() || this.has_signal() || this.interrupts.is_pending()
        };
        while !is_over(self) {
            // A signal's handler cannot ring the doorbell.
            let slice = (self.has_handlers() || !has_poller).then(|| Instant::now() + SLICE);
            if !has_poller {
                wait::until_ready(&[], SLICE / 20);
            }
            self.outside.sleep(until.into_iter().chain(slice).min());
            if until.is_some_and(|time| time <= Instant::now()) {
                break;
            }
        }
        self.outside.remove_job(JobId::HOST, &own);
        is_over(self)
    }

    /// Comes before a descriptor is closed. Whatever waits for it fails, and never sees the file
    /// that gets its number next.
    pub fn note_closing(&mut self, file: Descriptor, is_by_io: bool) {
        for id in self.outside.forget(file) {
            self.fail_job(id);
        }
        if !is_by_io && self.outside.listener.is_some() {
            self.outside.news.push_back(IoNews::Closed(file));
        }
    }

    /// At the start of an instant, emits keys and clicks, tells `Io` its news, and resumes the jobs whose wait is over.
    #[inline(never)]
    pub(super) fn attend_to_outside(&mut self) -> Result<(), Stop> {
        self.outside.look();
        if self.outside.hears_user {
            self.emit_gestures()?;
        }
        while let Some(news) = self.outside.news.pop_front() {
            self.tell_io(news)?;
        }
        while let Some(id) = self.outside.woken.pop_first() {
            self.resume_job(id)?;
        }
        Ok(())
    }

    fn tell_io(&mut self, news: IoNews) -> Result<(), Stop> {
        let Some(listener) = &self.outside.listener else {
            return Ok(());
        };
        let code = match news {
            IoNews::Ready(file, direction) => i64::from(file) * 8 + direction as i64,
            IoNews::Closed(file) => i64::from(file) * 8 + 2,
            IoNews::StopRequested => 3,
            IoNews::Idle => 4,
        };
        let heard = self.call(self.heap.rooted(listener), Word::int(code))?;
        heard.map(drop).ok_or_else(|| self.exceptions.uncaught())
    }
}
