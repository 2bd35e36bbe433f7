//! Exceptions as natives raise them and users read them, and the other ways a run can end.

use std::fmt::Write;

use super::{Interruption, Runtime};
use crate::abi::prim::Predefined;
use crate::heap::{Shape, Word};

/// How a native fails.
#[derive(Clone, Debug)]
pub enum Raise {
    /// A predefined exception, with its message if it has one.
    Predefined(Predefined, Option<Box<[u8]>>),
    Exception(Word),
    /// Abandons the program; no handler sees it.
    Stop(Stop),
}

/// Why a run ended.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// No branch can ever run again.
    Quiet,
    InstantLimit,
    TimeLimit,
    Exit(i32),
    Uncaught {
        exception: Box<str>,
        place: Place,
    },
    Interrupted(Interruption, Place),
}

/// A position in the source, as a number that the code generator gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Place(pub(crate) u32);

impl Place {
    pub const UNKNOWN: Place = Place(0);
}

impl Raise {
    pub fn plain(exception: Predefined) -> Raise {
        Raise::Predefined(exception, None)
    }

    pub fn failure(message: impl AsRef<[u8]>) -> Raise {
        Raise::Predefined(Predefined::Failure, Some(message.as_ref().into()))
    }

    pub fn invalid_argument(message: impl AsRef<[u8]>) -> Raise {
        Raise::Predefined(Predefined::InvalidArgument, Some(message.as_ref().into()))
    }

    pub fn sys_error(message: impl AsRef<[u8]>) -> Raise {
        Raise::Predefined(Predefined::SysError, Some(message.as_ref().into()))
    }
}

impl Runtime {
    /// An identity for an exception constructor that no other has.
    pub fn fresh_exception(&mut self) -> i64 {
        self.declared_exceptions += 1;
        Predefined::ALL.len() as i64 + self.declared_exceptions
    }

    /// Leaves a native's failure where generated code looks for it.
    #[cold]
    pub fn record(&mut self, raise: Raise) {
        match raise {
            Raise::Predefined(exception, message) => {
                let name = self.heap.string(exception.name().as_bytes());
                let mut fields = vec![Word::int(exception as i64), name];
                fields.extend(message.map(|message| self.heap.string(&message)));
                self.store.raised = self.heap.block(0, &fields);
            }
            Raise::Exception(exception) => self.store.raised = exception,
            Raise::Stop(stop) => self.stopping = Some(stop),
        }
    }
}

/// The exception as OCaml prints it: `Failure("boom")`, with `_` for a structured argument.
pub fn describe_exception(exception: Word) -> String {
    let mut text = String::from_utf8_lossy(exception.field(1).bytes()).into_owned();
    let mut arguments = &exception.fields()[2..];
    let located = [Predefined::MatchFailure, Predefined::AssertFailure];
    if let [place] = arguments
        && located
            .iter()
            .any(|&known| exception.field(0) == Word::int(known as i64))
    {
        arguments = place.fields();
    }
    for (index, &argument) in arguments.iter().enumerate() {
        text.push_str(if index == 0 { "(" } else { ", " });
        describe_argument(argument, &mut text);
    }
    if !arguments.is_empty() {
        text.push(')');
    }
    text
}

fn describe_argument(argument: Word, text: &mut String) {
    // Writing to a string cannot fail.
    let _ = match argument.shape() {
        None => write!(text, "{}", argument.as_int()),
        Some(Shape::Float) => {
            let digits = format!("{:?}", argument.as_float());
            write!(
                text,
                "{}",
                digits
                    .strip_suffix(".0")
                    .map_or(digits.clone(), |n| format!("{n}."))
            )
        }
        Some(Shape::String) => match std::str::from_utf8(argument.bytes()) {
            Ok(string) => write!(text, "{string:?}"),
            Err(_) => write!(text, "\"{}\"", argument.bytes().escape_ascii()),
        },
        Some(_) => write!(text, "_"),
    };
}
