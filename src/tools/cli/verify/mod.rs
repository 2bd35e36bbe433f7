//! The commands that run on the evaluator, and what they share: bounds, progress and wording.

pub mod automaton;
pub mod equiv;
pub mod explore;
mod extent;
mod inputs;
mod observe;
pub mod selftest;

use std::cell::Cell;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use super::{Reporter, Status};
use crate::core::Var;
use crate::eval::{Ending, Horizon, Stuck};
use crate::host::Setup;
use crate::natives;
use crate::project::settings::{parse_count, parse_time};
use crate::project::{Program, Project};
use crate::source::{Code, Diagnostic, Sources};
use crate::verify::search::SearchLimits;

const USUAL_STATES: usize = 200_000;

#[derive(clap::Args)]
#[command(next_help_heading = "Bounds", about = None, long_about = None)]
struct BoundOptions {
    /// Look at the first N instants only
    #[arg(long, short = 'n', value_name = "N", value_parser = parse_count)]
    instants: Option<u64>,

    /// Look no further than T seconds on the model's clock
    #[arg(long, value_name = "T", value_parser = parse_time)]
    until_time: Option<f64>,

    /// Give up after N states [default: 200000]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_states: Option<u64>,

    /// For tests of the search: do not leave out orders of independent branches
    #[arg(long, hide = true)]
    every_order: bool,
}

/// What the program finds in `Sys.argv`.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
struct ProgramArguments {
    /// Arguments of the program
    #[arg(last = true, value_name = "ARGS", help_heading = None::<&str>)]
    args: Vec<OsString>,
}

impl ProgramArguments {
    /// They replace those of the manifest.
    fn of(&self, project: &Project) -> Vec<Vec<u8>> {
        let mut project = project.clone();
        if !self.args.is_empty() {
            project.run.args.clone_from(&self.args);
        }
        Setup::of(&project).options.arguments
    }

    /// As they end a command.
    fn words(&self) -> String {
        let words = self
            .args
            .iter()
            .map(|word| format!(" {}", shell_word(word.as_ref())));
        (!self.args.is_empty())
            .then(|| " --".to_string())
            .into_iter()
            .chain(words)
            .collect()
    }
}

impl BoundOptions {
    fn horizon(&self) -> Horizon {
        Horizon {
            instants: self.instants,
            until_time: self.until_time,
        }
    }

    /// Runs a search within the bounds, showing its progress if it is long.
    fn search<T>(&self, reporter: Reporter, search: impl FnOnce(SearchLimits) -> T) -> T {
        let progress = Progress::new(!reporter.is_json());
        let show = |states| progress.show(|| format!("{states} states so far"));
        search(SearchLimits {
            horizon: self.horizon(),
            max_states: self.max_states.map_or(USUAL_STATES, |count| count as usize),
            tries_every_order: self.every_order,
            progress: &show,
        })
    }

    /// Such as "up to 10 instants".
    fn up_to(&self) -> String {
        let instants = self
            .instants
            .map(|count| counted(count as usize, "instant"));
        let bounds: Vec<String> = instants
            .into_iter()
            .chain(self.until_time.map(|time| format!("time {time}")))
            .collect();
        format!("up to {}", bounds.join(" and "))
    }

    /// The options that cut a run in the same place.
    fn options(&self) -> String {
        let instants = self.instants.map(|count| format!(" --instants {count}"));
        instants
            .into_iter()
            .chain(self.until_time.map(|time| format!(" --until-time {time}")))
            .collect()
    }
}

/// A line on stderr, from the second second on.
struct Progress {
    next: Cell<Option<Instant>>,
    is_on_screen: Cell<bool>,
}

impl Progress {
    fn new(is_wanted: bool) -> Progress {
        let first = is_wanted.then(|| Instant::now() + Duration::from_secs(1));
        Progress {
            next: Cell::new(first),
            is_on_screen: Cell::new(false),
        }
    }

    fn show(&self, text: impl FnOnce() -> String) {
        if self.next.get().is_some_and(|next| Instant::now() >= next) {
            self.is_on_screen.set(io::stderr().is_terminal());
            let (end, pause) = if self.is_on_screen.get() {
                ("\r", 200)
            } else {
                ("\n", 5000)
            };
            write!(io::stderr(), "{}{end}", text()).ok();
            self.next
                .set(Some(Instant::now() + Duration::from_millis(pause)));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.is_on_screen.get() {
            write!(io::stderr(), "\x1b[K").ok();
        }
    }
}

/// Checks and lowers a project, without its main process.
fn compile(project: &Project, reporter: Reporter) -> Result<&'static Program, Status> {
    let program = Program::lower(project.check(natives::signature))
        .map_err(|refusal| reporter.refuse(&refusal))?;
    reporter.report(
        &program.compilation.sources,
        &program.compilation.diagnostics,
    )?;
    // A search in which no key is ever pressed would say nothing of such a program.
    let mut units = program
        .compilation
        .modules
        .iter()
        .map(|module| &module.unit);
    if let Some(unit) =
        units.find(|unit| unit.is_library && ["Keyboard", "Mouse"].contains(&&*unit.name))
    {
        let error = Diagnostic::error(
            Code::MISSING_NATIVE,
            format!("the evaluator has no `{}`", unit.name),
        )
        .help("put the processes in a module that takes its inputs from signals of its own");
        reporter.report(&program.compilation.sources, &[error]).ok();
        return Err(Status::RUN_FAILED);
    }
    // Freeing the trees would only delay the exit.
    Ok(Box::leak(Box::new(program)))
}

fn find_process(program: &Program, name: &str, reporter: Reporter) -> Result<Var, Status> {
    program.process(name).map(|(var, _)| var).map_err(|error| {
        reporter
            .report(&program.compilation.sources, &[*error])
            .ok();
        Status::REFUSED
    })
}

/// Says why the evaluator could not give an answer.
fn give_up(stuck: &Stuck, sources: &Sources, reporter: Reporter) -> Status {
    let limit = |message| Diagnostic::error(Code::SEARCH_LIMIT, message);
    let error = match stuck {
        Stuck::Native(name, place) => {
            Diagnostic::error(Code::MISSING_NATIVE, format!("the evaluator lacks the native `{name}`"))
                .primary(*place, "the program gets here")
                .help("it has no files, input, graphics, wall clock or background jobs: model those with signals")
        }
        Stuck::IllTyped | Stuck::Needs(_) => {
            Diagnostic::error(Code::MISSING_NATIVE, "the evaluator cannot follow a value that `Obj.magic` has recast")
        }
        Stuck::OutOfFuel => limit("a computation is too long for the evaluator")
            .help("look for a loop or a recursion that neither pauses nor waits"),
        Stuck::TooDeep => limit("a recursion is too deep for the evaluator"),
        Stuck::TooLarge => limit("a value is too large for the evaluator"),
        Stuck::TooManyStates => limit("the search has reached its limit on states")
            .help("raise --max-states, or bound the runs with --instants or --until-time"),
    };
    reporter.report(sources, &[error]).ok();
    Status::RUN_FAILED
}

fn describe_ending(ending: &Ending) -> String {
    match ending {
        Ending::Finished => "ends".into(),
        Ending::Deadlock => "deadlock".into(),
        Ending::InstantLimit => "reaches the limit on instants".into(),
        Ending::TimeLimit => "reaches the limit on time".into(),
        Ending::Exit(status) => format!("exits with status {status}"),
        Ending::Uncaught(text) if text.starts_with("Assert_failure(") => {
            format!("failed assertion: {text}")
        }
        Ending::Uncaught(text) => format!("uncaught exception {text}"),
    }
}

/// Printed text, as a string literal.
fn quoted(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => format!("{text:?}"),
        Err(_) => format!("\"{}\"", bytes.escape_ascii()),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn seconds(nanoseconds: u64) -> f64 {
    nanoseconds as f64 / 1e9
}

/// A word as a shell reads it.
fn shell_word(word: &Path) -> String {
    let word = word.to_string_lossy();
    if !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || "_-./".contains(c))
    {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}
