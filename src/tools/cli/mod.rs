//! The command line: a file per command, each with its `Args` and its `execute`.
//!
//! Results go to stdout and messages to stderr. A command never ends the process itself: it
//! returns a [`Status`].

mod build;
mod check;
mod completions;
mod doc;
mod dump;
mod fmt;
mod lsp;
mod new;
mod options;
mod passes;
mod repl;
mod report;
mod run;
mod spellings;
mod test;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;

use clap::{CommandFactory, Parser, Subcommand};
pub use options::SourceOptions;
pub use passes::PassOptions;
pub use report::{Reporter, fail, print};

use crate::project::finder;
use crate::sys::{on_large_stack, stop, window};
use crate::tools::bundle::Bundle;

/// ReactiveML compiled to native code: an ML with synchronous processes and valued signals
#[derive(Parser)]
#[command(name = "rml", version, arg_required_else_help = true, after_help = EXAMPLES)]
#[command(args_override_self = true)]
#[command(override_usage = "rml <COMMAND> [OPTIONS]\n       rml <FILE> [OPTIONS] [-- <ARGS>...]")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  rml new blink          start a project in the folder blink
  rml blink.rml          run a file; short for `rml run blink.rml`
  rml help run           the options of a command, with examples

Exit status: 0 success; 1 the program was refused, or a test or comparison failed;
2 an uncaught exception or a limit hit while running; 64 wrong usage.";

#[derive(Subcommand)]
enum Command {
    Run(run::RunArgs),
    Check(check::CheckArgs),
    New(new::NewArgs),
    Test(test::TestArgs),
    Build(build::BuildArgs),
    Dump(dump::DumpArgs),
    Fmt(fmt::FmtArgs),
    Repl(repl::ReplArgs),
    Doc(doc::DocArgs),
    Lsp(lsp::LspArgs),
    Explore(verify::explore::ExploreArgs),
    Equiv(verify::equiv::EquivArgs),
    Automaton(verify::automaton::AutomatonArgs),
    Selftest(verify::selftest::SelftestArgs),
    Completions(completions::CompletionsArgs),
}

impl Command {
    fn execute(self) -> Exit {
        match self {
            Command::Run(args) => run::execute(args),
            Command::Check(args) => check::execute(args),
            Command::New(args) => new::execute(args),
            Command::Test(args) => test::execute(args),
            Command::Build(args) => build::execute(args),
            Command::Dump(args) => dump::execute(args),
            Command::Repl(args) => repl::execute(args),
            Command::Fmt(args) => fmt::execute(args),
            Command::Doc(args) => doc::execute(args),
            Command::Lsp(args) => lsp::execute(args),
            Command::Explore(args) => verify::explore::execute(args),
            Command::Equiv(args) => verify::equiv::execute(args),
            Command::Automaton(args) => verify::automaton::execute(args),
            Command::Selftest(args) => verify::selftest::execute(args),
            Command::Completions(args) => completions::execute(args),
        }
    }
}

/// How a command ends. By the time of an `Err`, its reason has been printed.
pub type Exit = Result<(), Status>;

/// An exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub i32);

impl Status {
    pub const SUCCESS: Status = Status(0);
    /// The program was refused, or a test or a comparison failed.
    pub const REFUSED: Status = Status(1);
    /// An uncaught exception, or a limit hit while running.
    pub const RUN_FAILED: Status = Status(2);
    pub const USAGE: Status = Status(64);
    /// A fault in rml itself.
    pub const BUG: Status = Status(70);
    pub const INTERRUPTED: Status = Status(130);
}

/// Runs the command that the process's arguments name, and ends the process.
pub fn main() -> ! {
    std::panic::set_hook(Box::new(report_bug));
    window::lend_main_thread(execute_and_exit)
}

fn execute_and_exit() -> ! {
    on_large_stack(|| {
        let exit = match Bundle::own() {
            Some(bundle) => run::execute_bundle(bundle),
            None => parse().and_then(Command::execute),
        };
        // A reader that has gone away needs no message.
        std::io::stdout().flush().ok();
        stop::end_if_terminated();
        std::process::exit(exit.err().unwrap_or(Status::SUCCESS).0)
    })
}

fn parse() -> Result<Command, Status> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    if means_run(words.get(1..).unwrap_or_default()) {
        words.insert(1, "run".into());
    }
    spellings::respell(&mut words)?;
    Cli::try_parse_from(words)
        .map(|cli| cli.command)
        .map_err(|error| {
            error.print().ok();
            if error.use_stderr() {
                Status::USAGE
            } else {
                Status::SUCCESS
            }
        })
}

/// Whether the words name a program to run rather than a command.
fn means_run(words: &[OsString]) -> bool {
    let is_command =
        |word: &OsString| word == "help" || word.to_str().is_some_and(Command::has_subcommand);
    match words.first() {
        None => false,
        Some(first) if is_command(first) => false,
        Some(first) if first.as_encoded_bytes().starts_with(b"-") => {
            !words.iter().any(is_command)
                && words.iter().any(|word| finder::is_source(word.as_ref()))
        }
        Some(first) => finder::is_source(first.as_ref()) || Path::new(first).exists(),
    }
}

fn command_line() -> clap::Command {
    Cli::command()
}

fn report_bug(panic: &std::panic::PanicHookInfo) {
    // These threads catch their panics, and report what is wrong with a file or a display.
    let is_decoding = std::thread::current().name() == Some(crate::natives::media::DECODER_THREAD);
    if is_decoding || window::is_window_thread() {
        return;
    }
    let place = panic
        .location()
        .map(|place| format!(" at {place}"))
        .unwrap_or_default();
    let message = panic.payload_as_str().unwrap_or("a panic");
    let mut text = format!(
        "error: rml {} failed{place}: {message}\n\
         This is a bug in rml, not in your program. Please report it with the program.\n",
        env!("CARGO_PKG_VERSION")
    );
    let backtrace = std::backtrace::Backtrace::capture();
    if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
        text += &backtrace.to_string();
    }
    std::io::stderr().write_all(text.as_bytes()).ok();
    // A command that can survive a fault, as the language server can, runs on a named thread.
    if std::thread::current()
        .name()
        .is_none_or(|name| name == "main")
    {
        std::process::exit(Status::BUG.0);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_command_is_well_formed_and_shows_examples() {
        super::command_line().debug_assert();
        for command in super::command_line().get_subcommands() {
            let after = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            let example = format!("rml {}", command.get_name());
            assert!(after.contains(&example), "`{example}` has no example");
        }
    }
}
