//! `rml run`, and the start of an executable that `rml build` wrote.

use std::ffi::OsString;
use std::io::{
    Write, {self},
};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::drive::Driver;
use super::{Exit, Reporter, SourceOptions, Status, fail};
use crate::flow::Load;
use crate::host::outcome::{run_errors, size, waiting_branches};
use crate::host::{Engine, Outcome, RunStatistics};
use crate::natives;
use crate::project::{Project, RunSettings};
use crate::runtime::{Interruption, Options, Stop, StopHandle};
use crate::source::Sources;
use crate::sys;
use crate::tools::bundle::Bundle;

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
}

pub fn execute(mut args: RunArgs) -> Exit {
    let mut project = args.source.project(args.path.as_deref())?;
    args.run.args.splice(..0, args.words);
    project.run = args.run.or(&project.run);
    run(&project, project.options(), args.source.reporter)
}

/// Runs the program packed in this executable. Arguments replace those that it was built with.
pub fn execute_bundle(bundle: io::Result<Bundle>) -> Exit {
    let damaged = |error| {
        fail(
            Status::REFUSED,
            format!("this executable is damaged: {error}"),
        )
    };
    let project = bundle.map_err(damaged)?.into_project();
    let mut options = project.options();
    let given: Vec<Vec<u8>> = std::env::args_os()
        .map(OsString::into_encoded_bytes)
        .collect();
    let replaced = if given.len() > 1 {
        options.arguments.len()
    } else {
        given.len()
    };
    options.arguments.splice(..replaced, given);
    run(&project, options, Reporter::default())
}

fn run(project: &Project, options: Options, reporter: Reporter) -> Exit {
    let start = Instant::now();
    // Freeing the program and the machine would only delay the exit.
    let program = Box::leak(Box::new(
        project
            .compile(natives::signature)
            .map_err(|refusal| reporter.refuse(&refusal))?,
    ));
    let checking = start.elapsed();
    reporter.report(
        &program.compilation.sources,
        &program.compilation.diagnostics,
    )?;
    if project.run.main.is_none()
        && let Some(remark) = program.compilation.forgotten_process()
    {
        reporter.note(&program.compilation.sources, &remark);
    }
    let mut driver = Driver::new(program, &project.run, reporter)?;
    let sources = &program.compilation.sources;
    let cannot_start = |error| {
        fail(
            Status::RUN_FAILED,
            format!("cannot start the program: {error}"),
        )
    };
    let machine = Box::leak(Box::new(Engine::new(options).map_err(cannot_start)?));
    let load = Load {
        sources,
        exports: &[],
        open_ended: false,
    };
    let phrases = std::mem::take(&mut program.phrases);
    machine
        .load(program.lowerer.vars(), phrases, &load)
        .map_err(cannot_start)?;
    forward_ctrl_c(machine.runtime().interrupter()).map_err(cannot_start)?;
    let stop = match &mut driver {
        Some(driver) => driver.run(machine),
        None => machine.run(),
    };
    let outcome = machine.finish(stop);
    let exit = conclude(&outcome, &machine.runtime().options, sources, reporter);
    if project.run.stats {
        io::stderr()
            .write_all(statistics(&machine.statistics(), checking).as_bytes())
            .ok();
    }
    driver.map_or(Ok(()), Driver::finish).and(exit)
}

/// The first Ctrl-C ends the run in good order, and the second ends the process.
fn forward_ctrl_c(interrupter: StopHandle) -> io::Result<()> {
    let mut presses = sys::stop::requests()?;
    std::thread::Builder::new().spawn(move || {
        presses.next();
        interrupter.interrupt(Interruption::User);
        // `timeout` and the like send one request twice, to the process and to its group.
        let first = Instant::now();
        presses.find(|_| first.elapsed() > Duration::from_millis(100));
        sys::stop::exit_at_once(Status::INTERRUPTED.0)
    })?;
    Ok(())
}

/// Says how the run ended, if that needs saying.
fn conclude(outcome: &Outcome, options: &Options, sources: &Sources, reporter: Reporter) -> Exit {
    if let Some(remark) = waiting_branches(outcome, sources) {
        reporter.note(sources, &remark);
    }
    let has_failed = reporter
        .report(sources, &run_errors(outcome, options))
        .is_err();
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
                size(run.code_bytes as u64),
                run.functions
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
