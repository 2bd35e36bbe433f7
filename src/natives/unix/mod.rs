//! The natives of `Unix` and `Filename`: they convert values, and `sys` does the work.
//!
//! A call that can fail gives `('a, error) result`, which `Unix` turns into an exception.
//! The tables here are in the order of that file's constructors. No native waits for input: the
//! library first waits in the scheduler.

mod address;
mod files;
mod sockets;
mod time;

use std::hash::{BuildHasher, RandomState};
use std::io;

use super::Native;
use super::system::reason;
use crate::heap::{Heap, Word};
use crate::runtime::Runtime;
use crate::sys::errors::PosixError;

pub const FILE_NATIVES: &[Native] = files::NATIVES;
pub const SOCKET_NATIVES: &[Native] = sockets::NATIVES;
pub const TIME_NATIVES: &[Native] = time::NATIVES;

natives! {
    [Arguments]
    fn unix_error_message(_: &mut Runtime, error: Word) -> String {
        if error.is_int() {
            reason(&choose(PosixError::ALL, error).into())
        } else {
            reason(&io::Error::from_raw_os_error(error.field(0).as_int() as i32))
        }
    }

    [Arguments]
    fn unix_error_name(_: &mut Runtime, error: Word) -> String {
        if error.is_int() {
            format!("{:?}", choose(PosixError::ALL, error))
        } else {
            format!("EUNKNOWNERR {}", error.field(0).as_int())
        }
    }

    [Environment]
    fn unix_environment(rt: &mut Runtime, _: ()) -> Word {
        let entries: Vec<Word> = std::env::vars_os()
            .map(|(name, value)| [name.as_encoded_bytes(), b"=", value.as_encoded_bytes()].concat())
            .map(|entry| rt.heap.string(&entry))
            .collect();
        rt.heap.block(0, &entries)
    }

    [Environment]
    fn unix_getpid(_: &mut Runtime, _: ()) -> i64 {
        std::process::id().into()
    }

    [Environment]
    fn filename_unique_digits(_: &mut Runtime, _: ()) -> String {
        format!("{:06x}", RandomState::new().hash_one(()) & 0xFF_FFFF)
    }
}

/// What a system call can give to a program.
trait SystemAnswer {
    fn into_value(self, heap: &mut Heap) -> Word;
}

impl SystemAnswer for () {
    fn into_value(self, _: &mut Heap) -> Word {
        Word::UNIT
    }
}

impl SystemAnswer for bool {
    fn into_value(self, _: &mut Heap) -> Word {
        Word::bool(self)
    }
}

impl SystemAnswer for i32 {
    fn into_value(self, _: &mut Heap) -> Word {
        Word::int(self.into())
    }
}

impl SystemAnswer for usize {
    fn into_value(self, _: &mut Heap) -> Word {
        Word::int(self as i64)
    }
}

impl SystemAnswer for f64 {
    fn into_value(self, heap: &mut Heap) -> Word {
        heap.float(self)
    }
}

impl<A: SystemAnswer, B: SystemAnswer> SystemAnswer for (A, B) {
    fn into_value(self, heap: &mut Heap) -> Word {
        let fields = [self.0.into_value(heap), self.1.into_value(heap)];
        heap.block(0, &fields)
    }
}

/// `Ok outcome` or `Error error`.
fn answer(rt: &mut Runtime, outcome: io::Result<impl SystemAnswer>) -> Word {
    rt.outside.note_change();
    let (tag, content) = match outcome {
        Ok(outcome) => (0, outcome.into_value(&mut rt.heap)),
        Err(error) => (1, error_value(&mut rt.heap, &error)),
    };
    rt.heap.block(tag, &[content])
}

/// The constructor of `Unix.error`.
fn error_value(heap: &mut Heap, error: &io::Error) -> Word {
    let named = match error.raw_os_error() {
        Some(code) => PosixError::of(error).ok_or(code),
        None if error.kind() == io::ErrorKind::Unsupported => Ok(PosixError::ENOSYS),
        // The only other failure that is not the system's is a name with a zero byte.
        None => Ok(PosixError::ENOENT),
    };
    match named {
        Ok(name) => Word::int(name as i64),
        Err(code) => heap.block(0, &[Word::int(code.into())]),
    }
}

fn choose<T: Copy>(table: &[T], constructor: Word) -> T {
    table[constructor.as_int() as usize]
}

fn choose_each<T: Copy>(table: &[T], constructors: Word) -> impl Iterator<Item = T> {
    constructors
        .elements()
        .map(|constructor| choose(table, constructor))
}

/// The bytes of a `(buffer, start, length)`.
fn span(heap: &mut Heap, triple: Word) -> &mut [u8] {
    let [start, length] = [1, 2].map(|index| triple.field(index).as_int() as usize);
    &mut heap.bytes_mut(triple.field(0))[start..start + length]
}
