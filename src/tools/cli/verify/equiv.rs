//! `rml equiv`

use std::fmt::Write;
use std::path::PathBuf;

use super::extent::{extent, left_out, restrictions};
use super::inputs::InputOptions;
use super::observe::{deeds, observe};
use super::{BoundOptions, ProgramArguments, compile, counted, give_up, seconds, shell_word};
use crate::eval::Ending;
use crate::project::finder::{io_reason, is_source};
use crate::source::WithSlashes;
use crate::sys::files::write_atomically;
use crate::tools::cli::{Exit, SourceOptions, Status, fail, print};
use crate::verify::search::{
    Counterexample, Equivalence, InputAction, Likeness, Reaction, compare,
};

/// Decide whether two processes behave alike for every sequence of inputs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml equiv lamp.rml simple fast                       compare two processes
  rml equiv lamp.rml simple fast --inputs button       only `button` comes from outside
  rml equiv heat.rml low high --values temp=10,30      try these values of `temp`
  rml equiv lamp.rml simple fast -o difference.txt     save the inputs that tell them apart

Exit status: 0 they are alike; 1 they differ; 2 a limit was hit first.")]
pub struct EquivArgs {
    /// A source file or a project folder
    path: PathBuf,

    /// A top-level process
    #[arg(value_name = "P")]
    first: String,

    /// The process to compare it with
    #[arg(value_name = "Q")]
    second: String,

    /// If they differ, write the input file that shows it to FILE
    #[arg(long, short = 'o', value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    inputs: InputOptions,

    #[command(flatten)]
    bounds: BoundOptions,

    #[command(flatten)]
    source: SourceOptions,

    #[command(flatten)]
    arguments: ProgramArguments,
}

pub fn execute(args: EquivArgs) -> Exit {
    if let Some(path) = args.output.as_ref().filter(|path| is_source(path)) {
        return Err(fail(
            Status::USAGE,
            format!(
                "`{}` is the name of a source file, not of an input file",
                path.with_slashes()
            ),
        ));
    }
    let (project, reporter) = (args.source.project(Some(&args.path))?, args.source.reporter);
    let program = compile(&project, reporter)?;
    let sources = &program.compilation.sources;
    let comparison = observe(
        program,
        &[&args.first, &args.second],
        &args.inputs,
        args.arguments.of(&project),
        reporter,
        |observer| {
            let found = args
                .bounds
                .search(reporter, |limits| compare(observer, limits));
            found.map_err(|stuck| give_up(&stuck, sources, reporter))
        },
    )?;
    let both = format!("{} and {}", args.first, args.second);
    let states = counted(comparison.states, "state");
    match &comparison.verdict {
        Likeness::Alike { needs_open_choices } => {
            let mut restrictions = restrictions(&comparison.coverage, &args.bounds);
            let repeated = comparison.coverage.repeated.iter();
            restrictions.extend(
                repeated.map(|name| format!("apart from how often `{name}` comes in an instant")),
            );
            restrictions.extend(needs_open_choices.then(|| {
                "if any enabled event may be chosen, where `rml run` takes the first".into()
            }));
            let extent = extent(&restrictions);
            print(&format!(
                "{both} behave alike ({extent}, {states})\n{}",
                remarks(&comparison)
            ))
        }
        Likeness::Unknown(depth, stuck) => {
            print(&format!(
                "undecided: no difference between {both} up to {} ({states})\n",
                counted(*depth, "step")
            ))?;
            Err(give_up(stuck, sources, reporter))
        }
        Likeness::Differ(difference) => {
            print(&format!(
                "{both} differ (exact)\n{}",
                explain(&args, difference, comparison.has_choices)
            ))?;
            if let Some(path) = &args.output {
                let written = write_atomically(path, input_file(&difference.input).as_bytes());
                written.map_err(|error| {
                    fail(
                        Status::REFUSED,
                        format!(
                            "cannot write {}: {}",
                            path.with_slashes(),
                            io_reason(&error)
                        ),
                    )
                })?;
            }
            Err(Status::REFUSED)
        }
    }
}

fn remarks(comparison: &Equivalence) -> String {
    let choices = comparison
        .has_choices
        .then(|| "there are choices, so they were compared by weak bisimulation".into());
    choices
        .into_iter()
        .chain(left_out(&comparison.coverage))
        .map(|remark: String| format!("note: {remark}\n"))
        .collect()
}

fn explain(args: &EquivArgs, difference: &Counterexample, has_choices: bool) -> String {
    let input = input_file(&difference.input);
    let mut text = format!(
        "\nshortest input, {}:\n",
        counted(input.lines().count(), "line")
    );
    for (number, line) in (1..).zip(input.lines()) {
        let _ = writeln!(text, "{}", format!("{number:4} | {line}").trim_end());
    }
    let is_at_end = difference.input.last() == Some(&InputAction::End);
    text += if is_at_end {
        "\nwhen the input ends:\n"
    } else {
        "\nat its last line:\n"
    };
    match &difference.reactions {
        Some(reactions) => {
            let shows_instants = matches!(difference.input.last(), Some(InputAction::Elapse(_)));
            for (name, reaction) in [&args.first, &args.second].into_iter().zip(reactions) {
                let _ = writeln!(text, "  {name}: {}", describe(reaction, shows_instants));
            }
        }
        None => {
            text += "  both can do the same things, but they commit to their choices at different points\n"
        }
    }
    let file = args
        .output
        .as_ref()
        .map_or("FILE".into(), |path| shell_word(path));
    let _ = writeln!(
        text,
        "\nreplay: rml run {} --main {} --input {file}{}",
        shell_word(&args.path),
        shell_word(args.first.as_ref()),
        args.arguments.words()
    );
    if args.output.is_none() {
        text += "note: `--output FILE` saves the input\n";
    }
    if has_choices {
        text += "note: there are choices; `rml run` takes the first that is enabled, and others under --shuffle\n";
    }
    text
}

fn describe(reaction: &Reaction, shows_instants: bool) -> String {
    let ending = reaction
        .ending
        .clone()
        .filter(|ending| *ending != Ending::Finished);
    let instants = (shows_instants && reaction.instants > 0)
        .then(|| format!("runs {}", counted(reaction.instants, "instant")));
    let emitted =
        (!reaction.emitted.is_empty()).then(|| format!("emits {}", reaction.emitted.join(", ")));
    let all: Vec<String> = instants
        .into_iter()
        .chain(emitted)
        .chain(deeds(&Reaction {
            ending,
            ..reaction.clone()
        }))
        .collect();
    if all.is_empty() {
        "does nothing".into()
    } else {
        all.join("; ")
    }
}

/// In the form that `rml run --input` reads.
fn input_file(lines: &[InputAction]) -> String {
    let groups =
        lines.chunk_by(|a, b| matches!((a, b), (InputAction::Elapse(_), InputAction::Elapse(_))));
    let lines = groups.map(|group| match &group[0] {
        InputAction::Instant(present) => present.join("; ") + "\n",
        InputAction::Elapse(step) => format!("+{}\n", seconds(step * group.len() as u64)),
        InputAction::End => String::new(),
    });
    lines.collect()
}
