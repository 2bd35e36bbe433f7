//! What a program waits for outside itself: descriptors, the wall clock, the window and a request
//! to stop. Background jobs and the library's `Io` share one poller.
//!
//! A descriptor stays with the poller after it was reported, since its reader will soon want it
//! again. It leaves when it is reported with nobody waiting, so a stream that nobody reads costs
//! nothing, and one that is read in a loop costs no system call for each wait.

use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::controls::GestureQueue;
use super::jobs::{JobId, JobWait};
use crate::heap::Root;
use crate::sys::Descriptor;
use crate::sys::poller::{Directions, PollEvents, Poller};

/// While branches keep running, the poller is asked this often, and after each system call of theirs.
const BETWEEN_LOOKS: Duration = Duration::from_micros(100);
const STOP_GRACE: Duration = Duration::from_millis(50);

/// How other threads get the attention of a program that sleeps.
#[derive(Default)]
pub struct Doorbell {
    poller: OnceLock<Poller>,
    has_window_news: AtomicBool,
    pub gestures: GestureQueue,
    has_io: AtomicBool,
    /// Whether a branch waits for a request to stop, and whether one has come for it.
    awaits_stop: AtomicBool,
    has_stop: AtomicBool,
}

/// What `Io` is told at the start of an instant.
#[derive(Clone, Copy)]
pub enum IoNews {
    /// With 0 for reading or 1 for writing.
    Ready(Descriptor, usize),
    /// By something other than `Io`.
    Closed(Descriptor),
    StopRequested,
    /// Nothing has happened for a while. This one comes between instants.
    Idle,
}

#[derive(Default)]
pub struct OutsideWaits {
    doorbell: Arc<Doorbell>,
    events: Option<PollEvents>,
    watches: FxHashMap<Descriptor, FileWatch>,
    /// Those that are waited for and that the poller has refused. They count as ready.
    unpolled: Vec<Descriptor>,
    alarms: BTreeSet<(Instant, Sleeper)>,
    at_window: Vec<JobId>,
    last_look: Option<Instant>,
    is_in_use: bool,
    /// Whether the program has `Keyboard` or `Mouse`.
    pub(super) hears_user: bool,
    has_told_stop: bool,
    /// The jobs whose wait may be over.
    pub(super) woken: BTreeSet<JobId>,
    pub(super) news: VecDeque<IoNews>,
    /// The function of `Io` that takes the news.
    pub(super) listener: Option<Root>,
    /// How many offers wait on `Io`, and how many of them for a request to stop.
    pub io_waits: i64,
    stop_waits: i64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sleeper {
    Job(JobId),
    /// `Io` is to try reading it again.
    Reader(Descriptor),
}

#[derive(Default)]
struct FileWatch {
    polled: Directions,
    by_io: Directions,
    /// Boxed, since most descriptors never have any.
    jobs: Option<Box<[BTreeSet<JobId>; 2]>>,
}

impl Doorbell {
    pub fn ring(&self) {
        self.poller.get().inspect(|poller| poller.wake());
    }

    pub fn ring_for_window(&self) {
        self.has_window_news.store(true, SeqCst);
        self.ring();
    }

    /// Hands a request to stop to the program, if it is the first and a branch waits for it.
    pub fn offer_stop(&self) -> bool {
        // A server says that it is ready a little before it gets to its wait.
        let began = Instant::now();
        while self.has_io.load(SeqCst)
            && !self.awaits_stop.load(SeqCst)
            && began.elapsed() < STOP_GRACE
        {
            std::thread::sleep(STOP_GRACE / 50);
        }
        let is_taken = self.awaits_stop.load(SeqCst) && !self.has_stop.swap(true, SeqCst);
        self.ring();
        is_taken
    }
}

impl OutsideWaits {
    pub(super) fn new(doorbell: Arc<Doorbell>) -> OutsideWaits {
        OutsideWaits {
            doorbell,
            ..OutsideWaits::default()
        }
    }

    #[inline]
    pub fn is_in_use(&self) -> bool {
        self.is_in_use
    }

    pub fn doorbell(&self) -> Arc<Doorbell> {
        self.doorbell.clone()
    }

    /// Makes the poller, unless there is one.
    pub fn start(&mut self) -> io::Result<()> {
        self.is_in_use = true;
        if self.doorbell.poller.get().is_none() {
            self.doorbell.poller.set(Poller::new()?).ok();
        }
        Ok(())
    }

    pub(super) fn listen_to_user(&mut self) -> &GestureQueue {
        self.start().ok();
        self.hears_user = true;
        self.gestures()
    }

    pub fn gestures(&self) -> &GestureQueue {
        &self.doorbell.gestures
    }

    pub fn set_listener(&mut self, function: Root) {
        self.listener = Some(function);
        self.doorbell.has_io.store(true, SeqCst);
    }

    /// Has `Io` told once when the descriptor is ready in that direction.
    #[inline]
    pub fn watch(&mut self, file: Descriptor, direction: usize) {
        let watch = self.watches.entry(file).or_default();
        if !std::mem::replace(&mut watch.by_io[direction], true) && !watch.polled[direction] {
            self.poll_for(file, direction);
        }
    }

    /// Has `Io` told after that long that the descriptor is readable.
    pub fn retry_after(&mut self, file: Descriptor, span: Duration) {
        self.alarms
            .insert((Instant::now() + span, Sleeper::Reader(file)));
    }

    pub fn count_stop_waits(&mut self, change: i64) {
        self.stop_waits += change;
        self.io_waits += change;
        // It is cleared only between instants, so that a loop around a `select` misses nothing.
        self.doorbell
            .awaits_stop
            .fetch_or(self.stop_waits > 0, SeqCst);
    }

    /// The program has done something that may have made a descriptor ready.
    #[inline]
    pub fn note_change(&mut self) {
        self.last_look = None;
    }

    /// `Io` has a new descriptor, of which nothing was closed before.
    pub fn adopt(&mut self, file: Descriptor) {
        self.news
            .retain(|news| !matches!(news, IoNews::Closed(other) if *other == file));
    }

    pub(super) fn add_job(&mut self, id: JobId, wait: &JobWait) {
        self.is_in_use = true;
        self.alarms
            .extend(wait.until.map(|time| (time, Sleeper::Job(id))));
        self.at_window.extend(wait.for_window.then_some(id));
        for &(file, direction) in &wait.files {
            self.watches
                .entry(file)
                .or_default()
                .jobs
                .get_or_insert_default()[direction]
                .insert(id);
            self.poll_for(file, direction);
        }
    }

    pub(super) fn remove_job(&mut self, id: JobId, wait: &JobWait) {
        wait.until
            .inspect(|time| _ = self.alarms.remove(&(*time, Sleeper::Job(id))));
        self.woken.remove(&id);
        for &(file, direction) in &wait.files {
            // A channel's descriptor may be closed without a word, so none is left behind.
            if let Some(watch) = self.watches.get_mut(&file)
                && watch
                    .jobs
                    .as_mut()
                    .is_some_and(|jobs| jobs[direction].remove(&id))
                && watch.wanted() == [false; 2]
            {
                self.forget(file);
            }
        }
    }

    /// Comes before the descriptor is closed. Gives the jobs that were waiting for it.
    pub(super) fn forget(&mut self, file: Descriptor) -> Vec<JobId> {
        self.note_change();
        let Some(watch) = self.watches.remove(&file) else {
            return Vec::new();
        };
        if let Some(poller) = self
            .doorbell
            .poller
            .get()
            .filter(|_| watch.polled != [false; 2])
        {
            poller.change(file, watch.polled, [false; 2]).ok();
        }
        watch
            .jobs
            .into_iter()
            .flat_map(|jobs| *jobs)
            .flatten()
            .collect()
    }

    pub fn has_io_news(&self) -> bool {
        !self.news.is_empty()
    }

    pub(super) fn has_news(&self) -> bool {
        !self.woken.is_empty()
            || self.has_io_news()
            || self.hears_user && !self.gestures().is_empty()
    }

    /// Gathers what has happened, without waiting.
    pub fn look(&mut self) {
        let is_due = |last: Instant| last.elapsed() >= BETWEEN_LOOKS;
        if !self.watches.is_empty() && self.last_look.is_none_or(is_due) {
            self.ask_poller(Some(Duration::ZERO));
        }
        self.gather();
    }

    /// The same, but if nothing has, sleeps until something does, the doorbell rings or that time.
    pub(super) fn sleep(&mut self, until: Option<Instant>) {
        self.gather();
        let end = until
            .into_iter()
            .chain(self.alarms.first().map(|(time, _)| *time))
            .min();
        let span = end.map(|end| end.saturating_duration_since(Instant::now()));
        if self.has_news() {
            return self.look();
        }
        self.ask_poller(span);
        self.gather();
    }

    /// All but the poller's events.
    fn gather(&mut self) {
        let mut now = None;
        while let Some(&(time, sleeper)) = self.alarms.first()
            && time <= *now.get_or_insert_with(Instant::now)
        {
            self.alarms.pop_first();
            match sleeper {
                Sleeper::Job(id) => _ = self.woken.insert(id),
                Sleeper::Reader(file) => self.news.push_back(IoNews::Ready(file, 0)),
            }
        }
        while let Some(file) = self.unpolled.pop() {
            self.report(file, [true; 2]);
        }
        if !self.at_window.is_empty() && self.doorbell.has_window_news.swap(false, SeqCst) {
            self.woken.extend(self.at_window.drain(..));
        }
        if self.stop_waits == 0 && self.doorbell.awaits_stop.load(SeqCst) {
            self.doorbell.awaits_stop.store(false, SeqCst);
        }
        if self.doorbell.has_stop.load(SeqCst) && !std::mem::replace(&mut self.has_told_stop, true)
        {
            self.news.push_back(IoNews::StopRequested);
        }
    }

    fn ask_poller(&mut self, longest: Option<Duration>) {
        let Some(poller) = self.doorbell.poller.get() else {
            return;
        };
        let mut events = self.events.take().unwrap_or_default();
        poller.wait(&mut events, longest);
        self.last_look = Some(Instant::now());
        events
            .iter()
            .for_each(|(file, ready)| self.report(file, ready));
        self.events = Some(events);
    }

    fn report(&mut self, file: Descriptor, ready: Directions) {
        let Some(watch) = self.watches.get_mut(&file) else {
            return;
        };
        let (wanted, mut polled) = (watch.wanted(), watch.polled);
        for direction in (0..2).filter(|direction| ready[*direction]) {
            if std::mem::take(&mut watch.by_io[direction]) {
                self.news.push_back(IoNews::Ready(file, direction));
            }
            self.woken
                .extend(watch.jobs.iter().flat_map(|jobs| &jobs[direction]));
            polled[direction] &= wanted[direction];
        }
        if let Some(poller) = self
            .doorbell
            .poller
            .get()
            .filter(|_| polled != watch.polled)
        {
            poller
                .change(file, std::mem::replace(&mut watch.polled, polled), polled)
                .ok();
        }
        if polled == [false; 2] && watch.wanted() == [false; 2] {
            self.watches.remove(&file);
        }
    }

    #[cold]
    fn poll_for(&mut self, file: Descriptor, direction: usize) {
        self.start().ok();
        let watch = self.watches.entry(file).or_default();
        let mut after = watch.polled;
        after[direction] = true;
        match self.doorbell.poller.get() {
            _ if after == watch.polled => {}
            Some(poller) if poller.change(file, watch.polled, after).is_ok() => {
                watch.polled = after
            }
            _ => self.unpolled.push(file),
        }
    }
}

impl FileWatch {
    fn wanted(&self) -> Directions {
        [0, 1].map(|direction| {
            self.by_io[direction]
                || self
                    .jobs
                    .as_ref()
                    .is_some_and(|jobs| !jobs[direction].is_empty())
        })
    }
}
