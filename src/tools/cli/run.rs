//! `rml run`, and the start of an executable that `rml build` wrote.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::{Exit, PassOptions, Reporter, SourceOptions, Status, fail};
use crate::flow::Passes;
use crate::host::driving::{DriveError, Driver};
use crate::host::outcome::{run_errors, size, waiting_branches};
use crate::host::{Engine, Lowered, Outcome, RunStatistics, Setup};
use crate::project::{Project, RunSettings};
use crate::runtime::{Interruption, Options, Stop, StopHandle};
use crate::source::{Code, Diagnostic, Level, Severity, Sources};
use crate::tools::bundle::Bundle;
use crate::{natives, sys};

/// Check, compile and run a program
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml run                                     run the project of the nearest rml.toml
  rml run sieve.rml -- 1000                   run a file, with an argument
  rml run clock.rml -s main --sampling 0.5    run the process `main`, two instants a second
  rml run lamp.rml --input - --watch lamp     type its inputs and see its outputs
  rml run boids.rml --headless -n 200 --record boids.gif")]
pub struct RunArgs {
    /// A source file or a project folder [default: the nearest rml.toml]
    path: Option<PathBuf>,

    /// Arguments of the program that need no `--` before them
    #[arg(hide = true, value_name = "ARGS")]
    words: Vec<OsString>,

    #[command(flatten)]
    run: RunSettings,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten, next_help_heading = "Compiling")]
    passes: PassOptions,
}

pub fn execute(mut args: RunArgs) -> Exit {
    let mut project = args.source.project(args.path.as_deref())?;
    args.run.args.splice(..0, args.words);
    project.run = args.run.or(&project.run);
    let mut setup = Setup::of(&project);
    setup.passes = args.passes.taken_from(setup.passes);
    run(&project, setup, args.source.reporter)
}

/// Runs the program packed in this executable. Arguments replace those that it was built with.
pub fn execute_bundle(bundle: Result<Bundle, String>) -> Exit {
    let mut bundle = bundle.map_err(|reason| fail(Status::REFUSED, reason))?;
    let (assets, project) = (bundle.take_assets(), bundle.into_project());
    let mut setup = Setup::of(&project);
    setup.options.assets = assets;
    // rml's own switches in the environment are not for the programs that it has built.
    (setup.passes, setup.options.stress) = (Passes::ALL, false);
    let given: Vec<Vec<u8>> = std::env::args_os()
        .map(OsString::into_encoded_bytes)
        .collect();
    let replaced = if given.len() > 1 {
        setup.options.arguments.len()
    } else {
        given.len()
    };
    setup.options.arguments.splice(..replaced, given);
    run(&project, setup, Reporter::default())
}

fn run(project: &Project, mut setup: Setup, reporter: Reporter) -> Exit {
    setup.options.owns_process = true;
    let start = Instant::now();
    // Freeing the program and the engine would only delay the exit.
    let program = Box::leak(Box::new(
        project
            .compile(natives::signature)
            .map_err(|refusal| reporter.refuse(&refusal))?,
    ));
    let checking = start.elapsed();
    setup.options.follows_wall = program.follows_wall(&project.run);
    reporter.report(
        &program.compilation.sources,
        &program.compilation.diagnostics,
    )?;
    if project.run.main.is_none()
        && let Some(remark) = program.compilation.forgotten_process()
    {
        reporter.note(&program.compilation.sources, &remark);
    }
    let mut driver =
        Driver::new(program, &project.run).map_err(|error| explain(error, reporter))?;
    let cannot_start = |error| {
        fail(
            Status::RUN_FAILED,
            format!("cannot start the program: {error}"),
        )
    };
    let engine = Engine::start(Lowered::taken_from(program), setup).map_err(cannot_start)?;
    let engine = Box::leak(Box::new(engine));
    forward_stop_requests(engine.stop_handle()).map_err(cannot_start)?;
    let (stop, failures) = match &mut driver {
        Some(driver) => driver.run(engine, &|line| _ = reporter.refuse(line)),
        None => (engine.run(), Vec::new()),
    };
    let mut driven = Ok(());
    for error in failures {
        driven = Err(explain(error, reporter));
    }
    let (outcome, sources) = (engine.finish(stop), &program.compilation.sources);
    let exit = conclude(
        &outcome,
        engine.options(),
        project.lints.level(Code::WAITING),
        sources,
        reporter,
    );
    if project.run.stats {
        let (compiled, all) = engine.schedule().counts();
        let mut text = statistics(&engine.statistics(), checking);
        if all > 0 {
            text += &format!("{:12} {compiled} of {all} `||`\n", "machines");
            text += &engine.schedule().describe(sources);
        }
        io::stderr().write_all(text.as_bytes()).ok();
    }
    let traced = driver.map_or(Ok(None), Driver::finish);
    if let Some(remark) = traced.map_err(|error| explain(error, reporter))? {
        reporter.note(sources, &remark);
    }
    driven.and(exit)
}

/// Reports what went wrong outside the program.
fn explain(error: DriveError, reporter: Reporter) -> Status {
    match error {
        DriveError::Settings(message) => fail(Status::USAGE, message),
        DriveError::File(message) => fail(Status::REFUSED, message),
        DriveError::BadLine(refusal) => reporter.refuse(&refusal),
        DriveError::Output => fail(Status::RUN_FAILED, "cannot write the watched signals"),
    }
}

/// The first request, such as Ctrl-C, ends the run in good order, and the second ends the process.
/// A program that waits for a request gets one before those.
fn forward_stop_requests(interrupter: StopHandle) -> io::Result<()> {
    let mut requests = sys::stop::requests()?;
    std::thread::Builder::new().spawn(move || {
        requests.next();
        if sys::stop::hand_over(|| interrupter.offer_stop()) {
            sys::stop::await_another(&mut requests, || _ = sys::stop::hand_over(|| true));
        }
        interrupter.interrupt(Interruption::User);
        sys::stop::exit_at_next(requests, Status::INTERRUPTED.0)
    })?;
    Ok(())
}

/// Says how the run ended, if that needs saying.
fn conclude(
    outcome: &Outcome,
    options: &Options,
    waiting: Level,
    sources: &Sources,
    reporter: Reporter,
) -> Exit {
    let mut errors = run_errors(outcome, options);
    match (waiting_branches(outcome, sources), waiting) {
        (Some(remark), Level::Warn) => reporter.note(sources, &remark),
        (Some(remark), Level::Deny) => errors.push(Diagnostic {
            severity: Severity::Error,
            ..remark
        }),
        _ => {}
    }
    let has_failed = reporter.report(sources, &errors).is_err();
    match outcome.stop {
        Stop::Interrupted(Interruption::User, _) => Err(Status::INTERRUPTED),
        Stop::Exit(status) if status != 0 => Err(Status(status)),
        _ if has_failed => Err(Status::RUN_FAILED),
        _ => Ok(()),
    }
}

fn statistics(run: &RunStatistics, checking: Duration) -> String {
    let time = |time: Duration| format!("{:.1} ms", time.as_secs_f64() * 1e3);
    let heap = &run.heap;
    let rows = [
        ("instants", run.instants.to_string()),
        ("steps", run.steps.to_string()),
        ("branches", run.branches.to_string()),
        (
            "collections",
            format!(
                "{} minor, {} major",
                heap.minor_collections, heap.major_collections
            ),
        ),
        ("allocated", size(heap.minor_bytes + heap.direct_bytes)),
        ("promoted", size(heap.promoted_bytes)),
        ("peak heap", size(heap.peak_old_bytes + heap.nursery_bytes)),
        (
            "code",
            format!(
                "{} in {} functions",
                size(run.code.bytes as u64),
                run.code.functions
            ),
        ),
        ("checking", time(checking)),
        ("compiling", time(run.compile_time)),
        (
            "running",
            format!(
                "{}, of which {} collecting",
                time(run.run_time),
                time(heap.time)
            ),
        ),
    ];
    rows.map(|(name, value)| format!("{name:12} {value}\n"))
        .concat()
}
