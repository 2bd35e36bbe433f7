//! `--input`, `--watch` and `--trace`: runs a program one instant at a time, and looks at its
//! top-level signals after each.

use std::io;
use std::path::{Path, PathBuf};

use super::{Exit, Reporter, Status, fail};
use crate::host::Engine;
use crate::host::driving::input::{
    InputLine, {self},
};
use crate::host::driving::lines::Lines;
use crate::host::driving::trace::{Sample, TraceFile, TraceFormat};
use crate::host::driving::{
    Interface, Moment, PortId, {self},
};
use crate::host::values::CopyLimits;
use crate::natives::files::{channel_flush, channel_write};
use crate::project::finder::io_reason;
use crate::project::{Program, RunSettings};
use crate::runtime::{Raise, Stop};
use crate::source::{Code, Diagnostic, Sources};

const STDOUT: i64 = 1;
/// A deadline this close to a time, relatively, is due then: ten lines `+0.1` make a second.
const TOLERANCE: f64 = 1e-12;

pub struct Driver {
    interface: Interface,
    input: Option<(PathBuf, Lines)>,
    watched: Vec<(String, PortId)>,
    trace: Option<(PathBuf, TraceFile)>,
    /// Whether each answer is written out at once.
    is_live: bool,
    reporter: Reporter,
    /// What went wrong outside the program. It has been reported.
    failure: Option<Status>,
}

/// How the driver ends a run for a reason of its own. No branch is said to be stuck.
const ENDED: Stop = Stop::InstantLimit;

impl Driver {
    /// `None` if the settings ask for no driving. It must come before the program is loaded.
    pub fn new(
        program: &mut Program,
        settings: &RunSettings,
        reporter: Reporter,
    ) -> Result<Option<Driver>, Status> {
        if settings.input.is_none() && settings.watch.is_empty() && settings.trace.is_none() {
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
        let is_live =
            input.as_ref().is_some_and(|(_, lines)| lines.is_live()) || settings.sampling.is_some();
        Ok(Some(Driver {
            interface,
            input,
            watched,
            trace,
            is_live,
            reporter,
            failure: None,
        }))
    }

    /// Runs instants until the input ends or there is another reason to stop.
    pub fn run(&mut self, machine: &mut Engine) -> Stop {
        if let Some((path, mut lines)) = self.input.take() {
            return self
                .follow(&path, &mut lines, machine)
                .err()
                .unwrap_or(ENDED);
        }
        loop {
            if let Err(stop) = machine
                .runtime()
                .prepare_instant()
                .and_then(|()| self.react(machine))
            {
                return stop;
            }
        }
    }

    /// Completes the trace, and says whether the driving itself went well.
    pub fn finish(self) -> Exit {
        if let Some((path, trace)) = self.trace {
            let remark = trace
                .finish()
                .map_err(|error| cannot("write", &path, &error))?;
            if let Some(remark) = remark {
                self.reporter.note(
                    &Sources::new(),
                    &Diagnostic::warning(Code::LONG_TRACE, remark),
                );
            }
        }
        self.failure.map_or(Ok(()), Err)
    }

    fn follow(&mut self, path: &Path, lines: &mut Lines, machine: &mut Engine) -> Result<(), Stop> {
        let name = if path == Path::new("-") {
            "stdin".into()
        } else {
            path.to_string_lossy()
        };
        for number in 1.. {
            let rt = machine.runtime();
            rt.check_limits()?;
            let text = lines
                .next(rt)
                .map_err(|error| self.give_up(cannot("read", path, &error)))?;
            let Some(text) = text else { break };
            match input::parse(&text, &self.interface, rt) {
                Ok(InputLine::Comment) => {}
                Ok(InputLine::Pass(seconds)) => self.pass(seconds, machine)?,
                Ok(InputLine::Instant(inputs)) => {
                    if let Some(period) = rt.options.sampling {
                        rt.wait_for_sample(period)?;
                    }
                    inputs
                        .into_iter()
                        .try_for_each(|input| input.emit(machine))?;
                    self.react(machine)?;
                }
                Err(error) => {
                    rt.idle_services();
                    let status = self.reporter.refuse(&error.locate(&name, number, &text));
                    // A person can type the line again.
                    if !lines.is_terminal() {
                        return Err(self.give_up(status));
                    }
                }
            }
        }
        machine.runtime().check_limits()
    }

    /// Lets time pass, with an instant for each moment at which a timer is due.
    fn pass(&mut self, seconds: f64, machine: &mut Engine) -> Result<(), Stop> {
        if let Some(period) = machine.runtime().options.sampling {
            return (0..(seconds / period * (1.0 - TOLERANCE)).ceil() as u64).try_for_each(|_| {
                machine.runtime().check_limits()?;
                machine.runtime().wait_for_sample(period)?;
                self.react(machine)
            });
        }
        // The program starts at time 0, whatever the first line says.
        if machine.runtime().instant() == 0 {
            self.react(machine)?;
        }
        let wanted = machine.runtime().clock() + seconds;
        let end = machine
            .runtime()
            .options
            .until_time
            .map_or(wanted, |limit| wanted.min(limit));
        while let Some(deadline) = machine
            .runtime()
            .next_deadline()
            .filter(|&due| due <= end * (1.0 + TOLERANCE))
        {
            machine.runtime().check_limits()?;
            machine.runtime().advance_clock(deadline);
            self.react(machine)?;
        }
        if wanted > end * (1.0 + TOLERANCE) {
            return Err(Stop::TimeLimit);
        }
        if end > machine.runtime().clock() {
            machine.runtime().advance_clock(end);
        }
        Ok(())
    }

    fn react(&mut self, machine: &mut Engine) -> Result<(), Stop> {
        let outcome = driving::react(machine);
        let moment = if outcome.is_ok() {
            Moment::LastEnded
        } else {
            Moment::Open
        };
        let observed = self
            .watch(machine, moment)
            .and(self.record(machine, moment));
        if self.is_live {
            machine.runtime().idle_services();
        }
        outcome.and(observed)
    }

    /// An instant that was cut short gets a line only if there is something to say.
    fn watch(&mut self, machine: &mut Engine, moment: Moment) -> Result<(), Stop> {
        let (rt, mut line) = (machine.runtime(), String::new());
        for (name, port) in &self.watched {
            if let Some(reading) = self.interface.read(rt, *port, moment, CopyLimits::WHOLE) {
                input::write(&mut line, name, &reading);
            }
        }
        if self.watched.is_empty() || moment == Moment::Open && line.is_empty() {
            return Ok(());
        }
        line.push('\n');
        // Through the program's own channel, so that its output and these lines stay in order.
        let written = channel_write(rt, STDOUT, line.as_bytes());
        match written.and_then(|()| {
            if self.is_live {
                channel_flush(rt, STDOUT)
            } else {
                Ok(())
            }
        }) {
            Ok(()) => Ok(()),
            Err(Raise::Stop(stop)) => Err(stop),
            Err(_) => {
                Err(self.give_up(fail(Status::RUN_FAILED, "cannot write the watched signals")))
            }
        }
    }

    fn record(&mut self, machine: &mut Engine, moment: Moment) -> Result<(), Stop> {
        let Some((path, trace)) = &mut self.trace else {
            return Ok(());
        };
        let (rt, interface) = (machine.runtime(), &self.interface);
        let readings = interface
            .ports()
            .map(|port| interface.read(rt, port, moment, CopyLimits::WHOLE))
            .collect();
        let instant = rt.instant() - i64::from(moment == Moment::LastEnded);
        let added = trace.add(Sample {
            instant,
            time: rt.clock(),
            readings,
        });
        let Err(error) = added.and_then(|()| if self.is_live { trace.flush() } else { Ok(()) })
        else {
            return Ok(());
        };
        let status = cannot("write", path, &error);
        self.trace = None;
        Err(self.give_up(status))
    }

    fn give_up(&mut self, status: Status) -> Stop {
        self.failure = Some(status);
        ENDED
    }
}

fn find_watched(interface: &Interface, names: &[String]) -> Result<Vec<(String, PortId)>, Status> {
    let mut watched: Vec<(String, PortId)> = Vec::new();
    for name in names
        .iter()
        .map(|name| name.trim())
        .filter(|name| !name.is_empty())
    {
        let port = interface.find(name).map_err(|help| {
            fail(
                Status::USAGE,
                format!("cannot watch `{name}`: it is not a top-level signal\nhelp: {help}"),
            )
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
) -> Result<TraceFile, Status> {
    let refuse = |reason: &str| {
        fail(
            Status::USAGE,
            format!("cannot trace to {}: {reason}", path.display()),
        )
    };
    let format = TraceFormat::of_path(path)
        .ok_or_else(|| refuse("its name must end in .vcd, .svg or .jsonl"))?;
    let input = settings
        .input
        .as_ref()
        .and_then(|input| input.canonicalize().ok());
    if input.is_some() && input == path.canonicalize().ok() {
        return Err(refuse("it is also the input"));
    }
    TraceFile::create(path, format, interface).map_err(|error| cannot("write", path, &error))
}

fn cannot(verb: &str, path: &Path, error: &io::Error) -> Status {
    fail(
        Status::REFUSED,
        format!("cannot {verb} {}: {}", path.display(), io_reason(error)),
    )
}
