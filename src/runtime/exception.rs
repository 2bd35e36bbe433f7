//! Exceptions as natives raise them and users read them, and the other ways a run can end.

use std::fmt::Write;

use super::Interruption;
use crate::abi::prim::Predefined;
use crate::heap::{Heap, Shape, Word};
use crate::sys::errors::PosixError;

/// Raised in place of an exception to reach the nearest `Construct::Escapable`.
pub(super) const ESCAPE: Word = Word::UNIT;

/// The failure that is on its way to a handler, or to the host.
pub struct Exceptions {
    /// The exception that a native, or generated code, has just raised.
    pub raised: Word,
    /// Where. Generated code writes it.
    pub raised_at: Place,
    /// Why generated code is being abandoned, when it is not for an exception.
    pub stopping: Option<Stop>,
    /// What is being carried to a handler while clean-ups run.
    pub(super) carried: Vec<Word>,
    /// How many exception constructors the program has made.
    declared: i64,
}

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
    /// The host has no more use for it: its input has ended, say. No branch is said to be stuck.
    Dismissed,
    Exit(i32),
    Uncaught {
        exception: Box<str>,
        place: Place,
    },
    Interrupted(Interruption, Place),
}

/// A position in the source, as a number that the code generator gave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Place(pub(crate) u32);

impl Place {
    pub const UNKNOWN: Place = Place(0);
}

impl Raise {
    /// Leaves the nearest `Construct::Escapable`.
    pub const ESCAPE: Raise = Raise::Exception(ESCAPE);

    pub const MEMORY_LIMIT: Raise =
        Raise::Stop(Stop::Interrupted(Interruption::Memory, Place::UNKNOWN));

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

impl Exceptions {
    pub(super) const NONE: Exceptions = Exceptions {
        raised: Word::UNIT,
        raised_at: Place::UNKNOWN,
        stopping: None,
        carried: Vec::new(),
        declared: 0,
    };

    /// An identity for an exception constructor that no other has.
    pub fn fresh(&mut self) -> i64 {
        self.declared += 1;
        Predefined::ALL.len() as i64 + self.declared
    }

    /// Leaves a native's failure where generated code looks for it.
    pub(super) fn record(&mut self, heap: &mut Heap, raise: Raise) {
        match raise {
            Raise::Predefined(exception, message) => {
                let name = heap.string(exception.name().as_bytes());
                let mut fields = vec![Word::int(exception as i64), name];
                fields.extend(message.map(|message| heap.string(&message)));
                self.raised = heap.block(0, &fields);
            }
            Raise::Exception(exception) => self.raised = exception,
            Raise::Stop(stop) => self.stopping = Some(stop),
        }
    }

    /// How the run ends when nothing handles the exception just raised.
    pub(super) fn uncaught(&self) -> Stop {
        Stop::Uncaught {
            exception: describe_exception(self.raised).into(),
            place: self.raised_at,
        }
    }

    pub(super) fn values(&mut self) -> impl Iterator<Item = &mut Word> {
        std::iter::once(&mut self.raised).chain(&mut self.carried)
    }
}

/// The exception as OCaml prints it: `Failure("boom")`, with `_` for a structured argument.
pub fn describe_exception(exception: Word) -> String {
    let mut text = String::from_utf8_lossy(&exception.field(1).to_bytes()).into_owned();
    let mut arguments: Vec<Word> = exception.fields().skip(2).collect();
    let located = [Predefined::MatchFailure, Predefined::AssertFailure];
    if let [place] = arguments[..]
        && located
            .iter()
            .any(|&known| exception.field(0) == Word::int(known as i64))
    {
        arguments = place.fields().collect();
    }
    let is_of_unix = text == "Unix.Unix_error";
    for (index, &argument) in arguments.iter().enumerate() {
        text.push_str(if index == 0 { "(" } else { ", " });
        let error = (is_of_unix && argument.is_int())
            .then(|| PosixError::ALL.get(argument.as_int() as usize));
        match error.flatten() {
            Some(error) => text += &format!("Unix.{error:?}"),
            None => describe_argument(argument, &mut text),
        }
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
        Some(Shape::String) => match String::from_utf8(argument.to_bytes()) {
            Ok(string) => write!(text, "{string:?}"),
            Err(error) => write!(text, "\"{}\"", error.as_bytes().escape_ascii()),
        },
        Some(_) => write!(text, "_"),
    };
}
