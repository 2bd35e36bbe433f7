//! The Rust API: compile a program, emit inputs, run an instant, read outputs.
//!
//! Every value is checked against its signal's type, and every way in which a program can end comes
//! back as an [`Error`]. A machine shares nothing with any other.

mod builder;
mod error;

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

pub use builder::Builder;
pub use error::Error;

use super::Moment;
use super::driving::{Interface, PortId, Reading};
use super::outcome::run_errors;
use super::values::{CopyLimits, Value};
use crate::abi::time::Ticks;
use crate::host::Engine;
use crate::runtime::{self, Interruption, Stop};
use crate::source::{Diagnostic, Sources};

/// A running program, driven through its top-level signals.
///
/// It can move to another thread. Dropping it runs the pending clean-ups and the `at_exit`
/// functions, then frees its code and its heap.
///
/// ```
/// use rml::{Machine, Value};
///
/// let mut machine = Machine::compile(
///     "signal step default 0 gather (+)
///      signal total default 0 gather (+)
///      let rec process add sum = await step(n) in emit total (sum + n); run add (sum + n)
///      let () = run add 0",
/// )?;
/// machine.emit("step", 5)?;
/// machine.react()?;
/// assert_eq!(machine.read("total")?, None);
/// machine.react()?;
/// assert_eq!(machine.read("total")?, Some(Value::Int(5)));
/// # Ok::<(), rml::Error>(())
/// ```
pub struct Machine {
    engine: Engine,
    interface: Interface,
    sources: Sources,
    warnings: Vec<Diagnostic>,
    captured: Arc<Mutex<Vec<u8>>>,
    /// Whether something was emitted into the open instant, which must then run.
    has_input: bool,
    /// Once the program has ended, the answer to all that would run it.
    ended: Option<Error>,
}

/// What a machine has done, and what it holds now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    pub instants: u64,
    /// Branches, the constructs around them, and their links to signals.
    pub nodes: usize,
    pub timers: usize,
    /// The most that the heap has held, in bytes.
    pub peak_heap: u64,
}

/// Stops a [`Machine`] from any thread, even in the middle of a computation.
#[derive(Clone)]
pub struct Interrupter(runtime::StopHandle);

impl Interrupter {
    /// Ends the program: the call that runs it, now or next, gives [`Error::Interrupted`].
    pub fn interrupt(&self) {
        self.0.interrupt(Interruption::User);
    }
}

impl Machine {
    /// Compiles a program that uses only the standard library. Nothing runs yet.
    ///
    /// ```
    /// let error = rml::Machine::compile("let x = 1 + true").unwrap_err();
    /// assert!(matches!(error, rml::Error::Refused(_)));
    /// assert!(error.to_string().contains("main.rml:1:13"));
    /// ```
    pub fn compile(source: &str) -> Result<Machine, Error> {
        Builder::default().compile(source)
    }

    /// Compiles a source file with the modules that it uses, or a project's folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Machine, Error> {
        Builder::default().open(path)
    }

    /// For a machine with a seed, limits or captured output.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The compiler's warnings, as the command line prints them.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings
            .iter()
            .map(|warning| warning.render(&self.sources, false))
    }

    /// The name of each top-level signal, with the type of what is emitted on it.
    pub fn signals(&self) -> impl Iterator<Item = (&str, String)> {
        self.interface
            .ports()
            .map(|port| (self.interface.name(port), self.interface.emitted_type(port)))
    }

    /// Emits into the instant that the next [`react`](Machine::react) runs. An unknown name or a
    /// value of the wrong type leaves the machine as it was.
    ///
    /// ```
    /// # use rml::{Error, Machine};
    /// let mut machine = Machine::compile("signal speed default 0 gather max")?;
    /// assert!(matches!(machine.emit("speed", "fast"), Err(Error::WrongType { .. })));
    /// machine.emit("speed", 3)?;
    /// # Ok::<(), Error>(())
    /// ```
    pub fn emit(&mut self, signal: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.check_running()?;
        let port = self.port(signal)?;
        let input = self
            .interface
            .check(&mut self.engine, port, &value.into())
            .map_err(|reason| Error::WrongType {
                signal: signal.to_string(),
                expected: self.interface.emitted_type(port),
                reason,
            })?;
        self.has_input = true;
        input.emit(&mut self.engine).map_err(|stop| self.end(stop))
    }

    /// Runs one instant. The first one starts the program's top-level phrases. After an error the
    /// program has ended, and its clean-ups have run.
    ///
    /// ```
    /// # use rml::{Error, Machine};
    /// let mut machine = Machine::compile("let () = pause; exit 3")?;
    /// machine.react()?;
    /// assert!(matches!(machine.react(), Err(Error::Exited(3))));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn react(&mut self) -> Result<(), Error> {
        self.check_running()?;
        self.has_input = false;
        let outcome = self
            .engine
            .check_limits()
            .and_then(|()| self.engine.react());
        self.engine.flush();
        outcome.map_err(|stop| self.end(stop))
    }

    /// Runs instants, with the clock jumping from timer to timer, until only an input could make
    /// anything happen.
    pub fn run(&mut self) -> Result<(), Error> {
        self.check_running()?;
        if self.has_input {
            self.react()?;
        }
        let stop = self.engine.run();
        self.engine.flush();
        if stop == Stop::Quiet {
            Ok(())
        } else {
            Err(self.end(stop))
        }
    }

    /// What the signal gathered in the last instant, or `None` if it was absent. As in the program,
    /// a plain signal gives the list of its values, latest first.
    pub fn read(&mut self, signal: &str) -> Result<Option<Value>, Error> {
        match self.reading(signal, CopyLimits::WHOLE)? {
            Some(Reading {
                is_whole: false, ..
            }) => Err(Error::TooLarge {
                signal: signal.to_string(),
            }),
            reading => Ok(reading.map(|reading| reading.gathered)),
        }
    }

    /// [`read`](Machine::read), converted to a Rust type.
    ///
    /// ```
    /// let mut machine = rml::Machine::compile(r#"signal s let () = emit s (1, "a"); emit s (2, "b")"#)?;
    /// machine.react()?;
    /// let pairs: Option<Vec<(i64, String)>> = machine.get("s")?;
    /// assert_eq!(pairs, Some(vec![(2, "b".to_string()), (1, "a".to_string())]));
    /// # Ok::<(), rml::Error>(())
    /// ```
    pub fn get<T: TryFrom<Value, Error = Value>>(
        &mut self,
        signal: &str,
    ) -> Result<Option<T>, Error> {
        self.read(signal)?
            .map(T::try_from)
            .transpose()
            .map_err(|part| Error::WrongType {
                signal: signal.to_string(),
                expected: std::any::type_name::<T>().to_string(),
                reason: format!("it holds `{part}`"),
            })
    }

    /// Whether the signal was present in the last instant.
    pub fn is_present(&mut self, signal: &str) -> Result<bool, Error> {
        Ok(self
            .reading(signal, CopyLimits { depth: 0, parts: 0 })?
            .is_some())
    }

    /// Whether the next instant has work to do even if nothing more is emitted into it.
    pub fn is_busy(&mut self) -> bool {
        self.ended.is_none() && (self.has_input || self.engine.can_run())
    }

    /// The model's time in seconds. [`react`](Machine::react) never moves it.
    pub fn clock(&mut self) -> f64 {
        self.engine.clock().seconds()
    }

    /// When the earliest timer is due.
    pub fn next_deadline(&mut self) -> Option<f64> {
        self.engine.next_deadline().map(Ticks::seconds)
    }

    /// Moves the clock forward to `time`, if that is finite and not past. The timers due by then
    /// expire in the next instant.
    ///
    /// ```
    /// let mut machine = rml::Machine::compile("signal ring let () = run Time.delay 2.5; emit ring")?;
    /// machine.react()?;
    /// assert_eq!(machine.next_deadline(), Some(2.5));
    /// machine.advance_clock(2.5);
    /// machine.react()?;
    /// assert!(machine.is_present("ring")?);
    /// # Ok::<(), rml::Error>(())
    /// ```
    pub fn advance_clock(&mut self, time: f64) {
        // What `next_deadline` gave stands for that deadline, however it was rounded.
        let deadline = self.engine.next_deadline();
        let exact = deadline
            .filter(|deadline| deadline.seconds() == time)
            .unwrap_or(Ticks::of_seconds(time));
        let is_due = deadline.is_some_and(|deadline| deadline <= exact.with_slack());
        if time >= 0.0 && time.is_finite() && (time > self.clock() || is_due) {
            self.engine.advance_clock(exact);
        }
    }

    /// What the program has printed since the last call, under [`Builder::capture_output`].
    pub fn take_output(&mut self) -> String {
        let bytes =
            std::mem::take(&mut *self.captured.lock().unwrap_or_else(PoisonError::into_inner));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    pub fn interrupter(&mut self) -> Interrupter {
        Interrupter(self.engine.stop_handle())
    }

    pub fn usage(&mut self) -> Usage {
        let statistics = self.engine.statistics();
        let peak_heap = statistics.heap.peak_old_bytes + statistics.heap.nursery_bytes;
        Usage {
            instants: statistics.instants,
            nodes: statistics.nodes,
            timers: statistics.timers,
            peak_heap,
        }
    }

    /// Ends the program, if it has not ended: aborts its branches, runs their clean-ups and the
    /// `at_exit` functions, and flushes its files. Gives the first failure among these.
    pub fn finish(&mut self) -> Result<(), Error> {
        if self.ended.is_some() {
            return Ok(());
        }
        match self.end(Stop::Dismissed) {
            Error::Finished => Ok(()),
            failure => Err(failure),
        }
    }

    fn port(&self, signal: &str) -> Result<PortId, Error> {
        self.interface
            .find(signal)
            .map_err(|help| Error::UnknownSignal {
                signal: signal.to_string(),
                help,
            })
    }

    fn reading(&mut self, signal: &str, limits: CopyLimits) -> Result<Option<Reading>, Error> {
        let port = self.port(signal)?;
        Ok(self
            .interface
            .read(&mut self.engine, port, Moment::LastEnded, limits))
    }

    fn check_running(&self) -> Result<(), Error> {
        self.ended.clone().map_or(Ok(()), Err)
    }

    fn end(&mut self, stop: Stop) -> Error {
        let outcome = self.engine.finish(stop);
        let errors = run_errors(&outcome, self.engine.options());
        let report: String = errors
            .iter()
            .map(|error| error.render(&self.sources, false))
            .collect();
        let error = match outcome.stop {
            Stop::Exit(status) => Error::Exited(status),
            Stop::Uncaught { exception, .. } => Error::Uncaught {
                exception: exception.into(),
                report,
            },
            Stop::Interrupted(Interruption::User, _) => Error::Interrupted,
            Stop::Interrupted(Interruption::Timeout | Interruption::Memory, _) => {
                Error::Limit(report)
            }
            _ if errors.is_empty() => Error::Finished,
            _ => Error::System(report),
        };
        self.ended.insert(error).clone()
    }
}

/// Emits what a line of `--input` says. Gives the error as the user would see it.
#[cfg(feature = "internals")]
pub fn emit_line(machine: &mut Machine, text: &str) -> Result<(), String> {
    use super::driving::input::{InputLine, parse};
    let Machine {
        engine, interface, ..
    } = machine;
    match parse(text, interface, engine) {
        Ok(InputLine::Instant(_, inputs, _)) => {
            let emitted = inputs.into_iter().try_for_each(|input| input.emit(engine));
            emitted.map_err(|stop| machine.end(stop).to_string())
        }
        Ok(InputLine::Pass(_) | InputLine::Seed(_) | InputLine::Comment) => Ok(()),
        Err(error) => Err(error.locate("input", 1, text).to_string()),
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            // Whoever wants to know how that went calls `finish` first.
            self.finish().ok();
        }
    }
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let signals: Vec<_> = self.signals().collect();
        out.debug_struct("Machine")
            .field("signals", &signals)
            .field("ended", &self.ended)
            .finish_non_exhaustive()
    }
}
