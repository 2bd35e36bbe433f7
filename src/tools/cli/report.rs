//! Writes results and messages, and never fails because the reader has gone.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use super::{Exit, Status};
use crate::project::Refusal;
use crate::project::finder::io_reason;
use crate::source::{Diagnostic, Sources};

/// People read the first messages, and rendering thousands takes time.
const MOST_SHOWN: usize = 100;

/// How diagnostics are written to stderr.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[command(next_help_heading = "Messages", about = None, long_about = None)]
pub struct Reporter {
    /// Write diagnostics for people, or as one JSON object per line
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,

    /// When to colour diagnostics; auto means on a terminal, unless NO_COLOR is set
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    color: ColourChoice,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
enum MessageFormat {
    #[default]
    Human,
    Json,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
enum ColourChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl Reporter {
    /// Writes the diagnostics, and refuses the program if one is an error.
    pub fn report(self, sources: &Sources, diagnostics: &[Diagnostic]) -> Exit {
        let text = match self.message_format {
            MessageFormat::Json => diagnostics
                .iter()
                .map(|d| d.to_json(sources) + "\n")
                .collect(),
            MessageFormat::Human => self.render(sources, diagnostics),
        };
        io::stderr().write_all(text.as_bytes()).ok();
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err(Status::REFUSED)
        } else {
            Ok(())
        }
    }

    /// Writes the reasons for a refusal: `project.compile(…).map_err(|r| reporter.refuse(&r))?`.
    pub fn refuse(self, refusal: &Refusal) -> Status {
        self.report(&refusal.sources, &refusal.diagnostics)
            .err()
            .unwrap_or(Status::REFUSED)
    }

    /// Writes a remark that is no fault of the program: for people, only its message and notes.
    pub fn note(self, sources: &Sources, remark: &Diagnostic) {
        let text = if self.is_json() {
            remark.to_json(sources)
        } else {
            let lines = [format!("note: {}", remark.message)]
                .into_iter()
                .chain(remark.notes.clone());
            lines.collect::<Vec<_>>().join("\n  ")
        };
        writeln!(io::stderr(), "{text}").ok();
    }

    pub fn is_json(self) -> bool {
        self.message_format == MessageFormat::Json
    }

    pub fn is_coloured(self) -> bool {
        let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
        match self.color {
            ColourChoice::Auto => io::stderr().is_terminal() && !is_set("NO_COLOR"),
            forced => forced == ColourChoice::Always,
        }
    }

    /// Errors come last, where a terminal leaves them in sight.
    fn render(self, sources: &Sources, diagnostics: &[Diagnostic]) -> String {
        let (errors, warnings): (Vec<_>, Vec<_>) = diagnostics.iter().partition(|d| d.is_error());
        let mut text = String::new();
        for (group, name) in [(warnings, "warnings"), (errors, "errors")] {
            for diagnostic in group.iter().take(MOST_SHOWN) {
                text += &diagnostic.render(sources, self.is_coloured());
            }
            if group.len() > MOST_SHOWN {
                let count = group.len();
                text += &format!("note: of {count} {name}, the first {MOST_SHOWN} are shown\n\n");
            }
        }
        text
    }
}

/// Writes a result to stdout. A closed pipe ends the command quietly.
pub fn print(text: &str) -> Exit {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Exit {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Status::SUCCESS),
        Err(error) => Err(fail(
            Status::REFUSED,
            format!("cannot write the output: {}", io_reason(&error)),
        )),
    }
}

/// Writes an error that has no place in a source file, and passes the status on.
pub fn fail(status: Status, message: impl Display) -> Status {
    writeln!(io::stderr(), "error: {message}").ok();
    status
}
