//! `rml explore`

use std::fmt::Write;
use std::path::PathBuf;

use super::{
    BoundOptions, ProgramArguments, compile, counted, describe_ending, find_process, give_up,
    quoted, shell_word,
};
use crate::core::Var;
use crate::eval::{self, Ending, EvalCode, Script, Stuck};
use crate::source::{Code, Diagnostic, Sources, Span};
use crate::tools::cli::report::print_bytes;
use crate::tools::cli::{Exit, SourceOptions, Status, fail, print};
use crate::verify::search::{Exploration, RunResult, SearchLimits, explore};

/// Of a longer output, the start and the end are shown.
const LONGEST_OUTPUT: usize = 400;
const MOST_PLACES: usize = 8;
/// Unless it is given a limit, a search that has found a failure by this many states goes no further.
const FIRST_STATES: usize = 25_000;
const REPLAY_FUEL: u64 = 2_000_000_000;

/// Try every order of branches and every choice, and report the different outcomes
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml explore dining.rml                       find deadlocks, failures and differing outputs
  rml explore server.rml --main test -n 20     explore 20 instants of the process `test`
  rml explore dining.rml --schedule 1.0.2      replay one of the schedules that it reported

Exit status: 0 one outcome; 1 several; 2 a limit was hit first.")]
pub struct ExploreArgs {
    /// A source file or a project folder [default: the nearest rml.toml]
    path: Option<PathBuf>,

    /// Run the process P after the top-level phrases
    #[arg(long, short = 's', value_name = "P")]
    main: Option<String>,

    /// Run this one schedule instead, and print what the program prints
    #[arg(long, value_name = "N.N…", value_parser = parse_schedule)]
    schedule: Option<ScheduleText>,

    #[command(flatten)]
    bounds: BoundOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    arguments: ProgramArguments,
}

#[derive(Clone)]
struct ScheduleText(Vec<usize>);

pub fn execute(args: ExploreArgs) -> Exit {
    let reporter = args.source.reporter;
    let project = args.source.project(args.path.as_deref())?;
    let program = compile(&project, reporter)?;
    let sources = &program.compilation.sources;
    let name = args.main.as_ref().or(project.run.main.as_ref());
    let main = name
        .map(|name| find_process(program, name, reporter))
        .transpose()?;
    if name.is_none()
        && let Some(remark) = program.compilation.forgotten_process()
    {
        reporter.note(sources, &remark);
    }
    let mut code = EvalCode::new(sources, &program.phrases, main.as_slice(), Vec::new());
    code.arguments = args.arguments.of(&project);
    if let Some(ScheduleText(answers)) = &args.schedule {
        return replay(&args, &code, main, answers, sources);
    }
    let is_large = |found: &Exploration| matches!(found.stopped, Some(Stuck::TooManyStates));
    let is_settled = |found: &Exploration| {
        args.bounds.max_states.is_none()
            && found.outcomes.len() > 1
            && found.outcomes.iter().any(is_failure)
    };
    let found = args.bounds.search(reporter, |limits| {
        let first = args.bounds.max_states.is_none().then(|| {
            explore(
                &code,
                main,
                SearchLimits {
                    max_states: FIRST_STATES,
                    ..limits
                },
            )
        });
        let first = first.filter(|found| !is_large(found) || is_settled(found));
        first.unwrap_or_else(|| explore(&code, main, limits))
    });
    print(&report(&args, &found, sources))?;
    if is_large(&found) && is_settled(&found) {
        let remark = "the search stopped early, since a run can fail; `--max-states N` looks for more outcomes";
        reporter.note(sources, &Diagnostic::warning(Code::SEARCH_LIMIT, remark));
        return Err(Status::REFUSED);
    }
    let stopped = found
        .stopped
        .as_ref()
        .map(|stuck| give_up(stuck, sources, reporter));
    if found.outcomes.len() > 1 {
        return Err(Status::REFUSED);
    }
    stopped.map_or(Ok(()), Err)
}

fn is_failure(outcome: &RunResult) -> bool {
    matches!(outcome.ending, Some(Ending::Uncaught(_) | Ending::Deadlock))
}

fn replay(
    args: &ExploreArgs,
    code: &EvalCode,
    main: Option<Var>,
    answers: &[usize],
    sources: &Sources,
) -> Exit {
    let script = Script {
        any_order: true,
        answers: answers.to_vec(),
        ..Script::default()
    };
    let run = eval::run(code, main, args.bounds.horizon(), script, REPLAY_FUEL);
    let run = run.map_err(|stuck| give_up(&stuck, sources, args.source.reporter))?;
    print_bytes(&run.output)?;
    let text = format!(
        "{}\n{}",
        describe_ending(&run.ending),
        places(&run.ending, &run.places, sources)
    );
    match run.ending {
        Ending::Uncaught(_) => Err(fail(Status::RUN_FAILED, text.trim_end())),
        Ending::Deadlock => Err(fail(Status::REFUSED, text.trim_end())),
        Ending::Exit(status) if status != 0 => Err(Status(status)),
        _ => Ok(()),
    }
}

fn report(args: &ExploreArgs, found: &Exploration, sources: &Sources) -> String {
    let states = counted(found.states, "state");
    let is_cut = |outcome: &RunResult| {
        matches!(
            outcome.ending,
            Some(Ending::InstantLimit | Ending::TimeLimit)
        )
    };
    let extent = match found.stopped {
        Some(_) => format!("incomplete, up to {states}"),
        None if found.outcomes.iter().any(is_cut) => format!("{}, {states}", args.bounds.up_to()),
        None => format!("exact, {states}"),
    };
    let mut text = match (found.outcomes.len(), &found.stopped) {
        (0, _) => format!("no run has ended ({extent})\n"),
        (1, Some(_)) => format!("one outcome so far ({extent})\n"),
        (1, None) => format!("every schedule gives one outcome ({extent})\n"),
        (count, _) if found.has_more => {
            format!("schedules differ: over {count} outcomes ({extent})\n")
        }
        (count, _) => format!("schedules differ: {count} outcomes ({extent})\n"),
    };
    let mut outcomes: Vec<&RunResult> = found.outcomes.iter().collect();
    outcomes.sort_by_key(|outcome| !is_failure(outcome));
    for (index, outcome) in outcomes.iter().enumerate() {
        let _ = write!(
            text,
            "\n{}. {}",
            index + 1,
            describe(args, outcome, sources)
        );
    }
    text
}

fn describe(args: &ExploreArgs, outcome: &RunResult, sources: &Sources) -> String {
    let mut text = match &outcome.ending {
        Some(ending) => format!(
            "{}\n{}",
            describe_ending(ending),
            places(ending, &outcome.places, sources)
        ),
        None if outcome.is_instantaneous => {
            format!("can stay in instant {} for ever\n", outcome.instants)
        }
        None => format!(
            "is still running after {}\n",
            counted(outcome.instants as usize, "instant")
        ),
    };
    let _ = match &outcome.output[..] {
        [] => writeln!(text, "   output: none"),
        all if all.len() <= LONGEST_OUTPUT => writeln!(text, "   output: {}", quoted(all)),
        all => {
            let (start, end) = (
                &all[..LONGEST_OUTPUT / 2],
                &all[all.len() - LONGEST_OUTPUT / 2..],
            );
            writeln!(text, "   output: {} … {}", quoted(start), quoted(end))
        }
    };
    if outcome.is_instantaneous {
        return text;
    }
    let length = outcome
        .schedule
        .iter()
        .rposition(|answer| *answer > 0)
        .map_or(0, |last| last + 1);
    let answers: Vec<String> = outcome.schedule[..length]
        .iter()
        .map(usize::to_string)
        .collect();
    let path = args
        .path
        .iter()
        .map(|path| format!(" {}", shell_word(path)));
    let folders = args
        .source
        .include
        .iter()
        .map(|folder| format!(" -I {}", shell_word(folder)));
    let main = args
        .main
        .iter()
        .map(|main| format!(" --main {}", shell_word(main.as_ref())));
    let bounds = match outcome.ending {
        Some(_) => args.bounds.options(),
        None => format!(" --instants {}", outcome.instants),
    };
    let words: String = path.chain(folders).chain(main).collect();
    let schedule = if answers.is_empty() {
        "0".into()
    } else {
        answers.join(".")
    };
    text + &format!(
        "   replay: rml explore{words}{bounds} --schedule {schedule}{}\n",
        args.arguments.words()
    )
}

fn places(ending: &Ending, places: &[Span], sources: &Sources) -> String {
    let mut distinct: Vec<Span> = places
        .iter()
        .copied()
        .filter(|place| !sources.is_library(place.file))
        .collect();
    distinct.sort();
    let lines =
        distinct
            .chunk_by(Span::eq)
            .take(MOST_PLACES)
            .map(|same| match (ending, same.len()) {
                (Ending::Deadlock, 1) => {
                    format!("   1 branch waits at {}\n", sources.describe(same[0]))
                }
                (Ending::Deadlock, count) => format!(
                    "   {count} branches wait at {}\n",
                    sources.describe(same[0])
                ),
                _ => format!("   raised at {}\n", sources.describe(same[0])),
            });
    lines.collect()
}

fn parse_schedule(text: &str) -> Result<ScheduleText, &'static str> {
    let answers: Result<Vec<usize>, _> = text.split('.').map(str::parse).collect();
    answers
        .map(ScheduleText)
        .map_err(|_| "expected numbers with dots between them, such as 1.0.2")
}
