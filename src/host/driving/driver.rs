//! `--input`, `--save-input`, `--watch` and `--trace`: runs a program one instant at a time, and looks at its
//! top-level signals after each.

use std::io;
use std::path::{Path, PathBuf};

use super::input::{self, InputLine};
use super::lines::Lines;
use super::saving::SavedInput;
use super::trace::{Sample, TraceFile, TraceFormat};
use super::{Interface, PortId};
use crate::abi::time::Ticks;
use crate::host::values::CopyLimits;
use crate::host::{Engine, Moment};
use crate::project::finder::{io_reason, is_source};
use crate::project::{Program, Refusal, RunSettings, manifest};
use crate::runtime::{Raise, Stop};
use crate::source::{Code, Diagnostic, WithSlashes};
use crate::sys::Descriptor;

pub struct Driver {
    interface: Interface,
    input: Option<(PathBuf, Lines)>,
    watched: Vec<(String, PortId)>,
    trace: Option<(PathBuf, TraceFile)>,
    saved: Option<(PathBuf, SavedInput)>,
    /// Whether each answer is written out at once.
    is_live: bool,
    failures: Vec<DriveError>,
}

/// What goes wrong outside the program.
pub enum DriveError {
    /// The settings ask for what cannot be done.
    Settings(String),
    /// The input cannot be read, or the trace cannot be written.
    File(String),
    BadLine(Refusal),
    /// The lines of `--watch` cannot be written.
    Output,
}

impl Driver {
    /// `None` if the settings ask for no driving. It must come before the program is started.
    pub fn new(
        program: &mut Program,
        settings: &RunSettings,
    ) -> Result<Option<Driver>, DriveError> {
        let files = [&settings.input, &settings.save_input, &settings.trace];
        if files.iter().all(|file| file.is_none()) && settings.watch.is_empty() {
            return Ok(None);
        }
        let interface = Interface::connect(program);
        let watched = find_watched(&interface, &settings.watch)?;
        let open = |path: &PathBuf| match Lines::open(path) {
            Ok(lines) => Ok((path.clone(), lines)),
            Err(error) => Err(cannot("read", path, &error)),
        };
        let input = settings.input.as_ref().map(open).transpose()?;
        let create = |path: &PathBuf| Ok((path.clone(), create_trace(path, settings, &interface)?));
        let trace = settings.trace.as_ref().map(create).transpose()?;
        let create = |path: &PathBuf| Ok((path.clone(), create_saved(path, settings)?));
        let saved = settings.save_input.as_ref().map(create).transpose()?;
        let is_live =
            input.as_ref().is_some_and(|(_, lines)| lines.is_live()) || settings.sampling.is_some();
        Ok(Some(Driver {
            interface,
            input,
            watched,
            trace,
            saved,
            is_live,
            failures: Vec::new(),
        }))
    }

    /// Runs instants until the input ends or there is another reason to stop, and gives that with
    /// what went wrong. A bad line from a terminal only goes to `mistyped`: a person can try again.
    pub fn run(
        &mut self,
        engine: &mut Engine,
        mistyped: &dyn Fn(&Refusal),
    ) -> (Stop, Vec<DriveError>) {
        let stop = match self.input.take() {
            Some((path, mut lines)) => {
                engine.ignore_user();
                let outcome = self.follow(&path, &mut lines, engine, mistyped);
                outcome.err().unwrap_or(Stop::Dismissed)
            }
            None => loop {
                if let Err(stop) = engine.prepare_instant().and_then(|()| self.react(engine)) {
                    break stop;
                }
            },
        };
        self.save(SavedInput::flush).ok();
        (stop, std::mem::take(&mut self.failures))
    }

    /// Completes the trace, and gives a remark if that leaves something out.
    pub fn finish(self) -> Result<Option<Diagnostic>, DriveError> {
        let Some((path, trace)) = self.trace else {
            return Ok(None);
        };
        let remark = trace
            .finish()
            .map_err(|error| cannot("write", &path, &error))?;
        Ok(remark.map(|remark| Diagnostic::warning(Code::LONG_TRACE, remark)))
    }

    fn follow(
        &mut self,
        path: &Path,
        lines: &mut Lines,
        engine: &mut Engine,
        mistyped: &dyn Fn(&Refusal),
    ) -> Result<(), Stop> {
        let name = if path == Path::new("-") {
            "stdin".into()
        } else {
            path.to_string_lossy()
        };
        for number in 1.. {
            engine.check_limits()?;
            if let Some(file) = lines
                .awaited()
                .filter(|_| engine.options().follows_wall && engine.instant() > 0)
            {
                self.pass_until(Ticks::NEVER, Some(file), engine)?;
            }
            let text = lines
                .next(engine)
                .map_err(|error| self.give_up(cannot("read", path, &error)))?;
            let Some(text) = text else { break };
            match input::parse(&text, &self.interface, engine) {
                Ok(InputLine::Comment) => {}
                Ok(InputLine::Pass(seconds)) => self.pass(seconds, engine)?,
                Ok(InputLine::Seed(seed)) => _ = engine.entropy(Some(seed)),
                Ok(InputLine::Instant(change, inputs, start)) => {
                    match change {
                        Some(change) => engine.repeat_clock_move(change)?,
                        None => engine.wait_for_sample()?,
                    }
                    if let Some((_, saved)) = &mut self.saved {
                        saved.emissions = text[start..].to_owned();
                    }
                    inputs
                        .into_iter()
                        .try_for_each(|input| input.emit(engine))?;
                    self.react(engine)?;
                }
                Err(error) => {
                    engine.flush();
                    let refusal = error.locate(&name, number, &text);
                    if !lines.is_terminal() {
                        return Err(self.give_up(DriveError::BadLine(refusal)));
                    }
                    mistyped(&refusal);
                }
            }
        }
        engine.check_limits()
    }

    /// Lets time pass, with an instant for each moment at which a timer is due.
    fn pass(&mut self, seconds: f64, engine: &mut Engine) -> Result<(), Stop> {
        let span = Ticks::of_seconds(seconds);
        if let Some(period) = engine.options().sampling {
            return (0..span.periods(Ticks::of_seconds(period).max(Ticks(1)))).try_for_each(|_| {
                engine.check_limits()?;
                engine.wait_for_sample()?;
                self.react(engine)
            });
        }
        // The program starts at time 0, whatever the first line says.
        if engine.instant() == 0 {
            self.react(engine)?;
        }
        self.pass_until(engine.clock().plus(span), None, engine)
    }

    fn pass_until(
        &mut self,
        end: Ticks,
        file: Option<Descriptor>,
        engine: &mut Engine,
    ) -> Result<(), Stop> {
        let is_due = |engine: &Engine| {
            engine
                .next_deadline()
                .is_some_and(|deadline| deadline <= end.with_slack())
        };
        loop {
            if is_due(engine) || engine.options().follows_wall {
                engine.check_limits()?;
            }
            if !engine.pass_until(end, file)? {
                return Ok(());
            }
            self.react(engine)?;
        }
    }

    fn react(&mut self, engine: &mut Engine) -> Result<(), Stop> {
        self.save(|saved| saved.begin(engine))?;
        let outcome = engine.react();
        let written = (self.saved.as_mut()).map(|(_, saved)| saved.end(engine, &self.interface));
        let outcome = outcome.and(self.save(|_| written.unwrap_or(Ok(()))));
        let moment = if outcome.is_ok() {
            Moment::LastEnded
        } else {
            Moment::Open
        };
        let observed = self.watch(engine, moment).and(self.record(engine, moment));
        if self.is_live {
            engine.flush();
        }
        outcome.and(observed)
    }

    /// An instant that was cut short gets a line only if there is something to say.
    fn watch(&mut self, engine: &mut Engine, moment: Moment) -> Result<(), Stop> {
        let mut line = String::new();
        for (name, port) in &self.watched {
            if let Some(reading) = self
                .interface
                .read(engine, *port, moment, CopyLimits::WHOLE)
            {
                input::write(&mut line, name, &reading);
            }
        }
        if self.watched.is_empty() || moment == Moment::Open && line.is_empty() {
            return Ok(());
        }
        line.push('\n');
        engine
            .print(&line, self.is_live)
            .map_err(|failure| match failure {
                Raise::Stop(stop) => stop,
                _ => self.give_up(DriveError::Output),
            })
    }

    fn record(&mut self, engine: &mut Engine, moment: Moment) -> Result<(), Stop> {
        let Some((path, trace)) = &mut self.trace else {
            return Ok(());
        };
        let read = |port| self.interface.read(engine, port, moment, CopyLimits::WHOLE);
        let added = trace.add(Sample {
            readings: self.interface.ports().map(read).collect(),
            instant: engine.instant() - i64::from(moment == Moment::LastEnded),
            time: engine.clock().seconds(),
        });
        let Err(error) = added.and_then(|()| if self.is_live { trace.flush() } else { Ok(()) })
        else {
            return Ok(());
        };
        let failure = cannot("write", path, &error);
        self.trace = None;
        Err(self.give_up(failure))
    }

    fn save(&mut self, write: impl FnOnce(&mut SavedInput) -> io::Result<()>) -> Result<(), Stop> {
        let Some((path, saved)) = &mut self.saved else {
            return Ok(());
        };
        let Err(failure) = write(saved).map_err(|error| cannot("write", path, &error)) else {
            return Ok(());
        };
        self.saved = None;
        Err(self.give_up(failure))
    }

    fn give_up(&mut self, failure: DriveError) -> Stop {
        self.failures.push(failure);
        Stop::Dismissed
    }
}

fn find_watched(
    interface: &Interface,
    names: &[String],
) -> Result<Vec<(String, PortId)>, DriveError> {
    let mut watched: Vec<(String, PortId)> = Vec::new();
    for name in names
        .iter()
        .map(|name| name.trim())
        .filter(|name| !name.is_empty())
    {
        let port = interface.find(name).map_err(|help| {
            DriveError::Settings(format!(
                "cannot watch `{name}`: it is not a top-level signal\nhelp: {help}"
            ))
        })?;
        if watched.iter().all(|known| known.1 != port) {
            watched.push((name.to_string(), port));
        }
    }
    Ok(watched)
}

fn create_trace(
    path: &Path,
    settings: &RunSettings,
    interface: &Interface,
) -> Result<TraceFile, DriveError> {
    let refuse = |reason: &str| {
        DriveError::Settings(format!("cannot trace to {}: {reason}", path.with_slashes()))
    };
    let format = TraceFormat::of_path(path)
        .ok_or_else(|| refuse("its name must end in .vcd, .svg or .jsonl"))?;
    if is_input(path, settings) {
        return Err(refuse("it is also the input"));
    }
    TraceFile::create(path, format, interface).map_err(|error| cannot("write", path, &error))
}

fn create_saved(path: &Path, settings: &RunSettings) -> Result<SavedInput, DriveError> {
    let refuse = |reason: &str| {
        Err(DriveError::Settings(format!(
            "cannot save the input to {}: {reason}",
            path.with_slashes()
        )))
    };
    if is_input(path, settings) {
        refuse("it is also the input")
    } else if is_source(path) || path.ends_with(manifest::FILE_NAME) {
        refuse("that is the name of a source file")
    } else {
        SavedInput::create(path).map_err(|error| cannot("write", path, &error))
    }
}

fn is_input(path: &Path, settings: &RunSettings) -> bool {
    let input = settings
        .input
        .as_ref()
        .and_then(|input| input.canonicalize().ok());
    input.is_some() && input == path.canonicalize().ok()
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> DriveError {
    DriveError::File(format!(
        "cannot {verb} {}: {}",
        path.with_slashes(),
        io_reason(error)
    ))
}
