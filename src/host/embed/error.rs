//! What can go wrong between a host and its program.

use std::fmt;

use crate::project::Refusal;

/// Why a call on a [`Machine`](super::Machine) failed.
///
/// `UnknownSignal`, `WrongType` and `TooLarge` leave the machine as it was. After any other the
/// program has ended, and each call that would run it gives the same error again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// The program does not compile.
    Refused(Refusal),
    /// There is no top-level signal of that name.
    UnknownSignal { signal: String, help: String },
    /// A value does not fit its signal, or the Rust type that was asked for.
    WrongType {
        signal: String,
        expected: String,
        reason: String,
    },
    /// The signal's value is cyclic, over 500 levels deep, or has over four million parts.
    TooLarge { signal: String },
    /// The program called `exit`.
    Exited(i32),
    /// `exception` reads as in `Failure("boom")`; `report` also shows where it was raised.
    Uncaught { exception: String, report: String },
    /// The limit on memory or on the length of an instant was reached.
    Limit(String),
    /// An [`Interrupter`](super::Interrupter) stopped the program.
    Interrupted,
    /// The system refused memory or a file.
    System(String),
    /// [`Machine::finish`](super::Machine::finish) was called, or the program's window was closed.
    Finished,
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Error::Refused(refusal)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Refused(refusal) => refusal.fmt(out),
            Error::UnknownSignal { signal, help } => {
                write!(out, "there is no top-level signal `{signal}`: {help}")
            }
            Error::WrongType {
                signal,
                expected,
                reason,
            } => {
                write!(
                    out,
                    "expected `{expected}` for the signal `{signal}`, but {reason}"
                )
            }
            Error::TooLarge { signal } => write!(
                out,
                "the value of `{signal}` is cyclic, or too large to copy"
            ),
            Error::Exited(status) => write!(out, "the program exited with status {status}"),
            Error::Uncaught { report, .. } | Error::Limit(report) | Error::System(report) => {
                out.write_str(report.trim_end())
            }
            Error::Interrupted => out.write_str("the program was interrupted"),
            Error::Finished => out.write_str("the program has finished"),
        }
    }
}

impl std::error::Error for Error {}
