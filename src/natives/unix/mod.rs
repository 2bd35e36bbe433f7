//! The natives of `Unix` and `Filename`: thin wrappers of system calls.
//!
//! A call that can fail gives `('a, error) result`, which `lib/unix.ml` turns into an exception.
//! The tables here are in the order of that file's constructors. No native waits for input: the
//! library first waits in the scheduler.

mod address;
mod files;
mod sockets;
mod time;

use std::ffi::c_int;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::os::unix::ffi::OsStrExt;

use super::Native;
use crate::heap::{Heap, Word};
use crate::runtime::Runtime;

pub const FILE_NATIVES: &[Native] = files::NATIVES;
pub const SOCKET_NATIVES: &[Native] = sockets::NATIVES;
pub const TIME_NATIVES: &[Native] = time::NATIVES;

macro_rules! named {
    ($($name:ident)*) => { &[$((libc::$name, stringify!($name))),*] };
}

const ERRORS: &[(c_int, &str)] = named! {
    E2BIG EACCES EAGAIN EBADF EBUSY ECHILD EDEADLK EDOM EEXIST EFAULT EFBIG EINTR EINVAL EIO
    EISDIR EMFILE EMLINK ENAMETOOLONG ENFILE ENODEV ENOENT ENOEXEC ENOLCK ENOMEM ENOSPC ENOSYS
    ENOTDIR ENOTEMPTY ENOTTY ENXIO EPERM EPIPE ERANGE EROFS ESPIPE ESRCH EXDEV EWOULDBLOCK
    EINPROGRESS EALREADY ENOTSOCK EDESTADDRREQ EMSGSIZE EPROTOTYPE ENOPROTOOPT EPROTONOSUPPORT
    ESOCKTNOSUPPORT EOPNOTSUPP EPFNOSUPPORT EAFNOSUPPORT EADDRINUSE EADDRNOTAVAIL ENETDOWN
    ENETUNREACH ENETRESET ECONNABORTED ECONNRESET ENOBUFS EISCONN ENOTCONN ESHUTDOWN ETOOMANYREFS
    ETIMEDOUT ECONNREFUSED EHOSTDOWN EHOSTUNREACH ELOOP EOVERFLOW
};

natives! {
    [Arguments]
    fn unix_error_message(_: &mut Runtime, error: Word) -> String {
        let code = if error.is_int() {
            choose(ERRORS, error).0
        } else {
            error.field(0).as_int() as c_int
        };
        let text = io::Error::from_raw_os_error(code).to_string();
        text.split(" (os error")
            .next()
            .unwrap_or_default()
            .to_owned()
    }

    [Arguments]
    fn unix_error_name(_: &mut Runtime, error: Word) -> String {
        if error.is_int() {
            choose(ERRORS, error).1.to_owned()
        } else {
            format!("EUNKNOWNERR {}", error.field(0).as_int())
        }
    }

    [Environment]
    fn unix_environment(rt: &mut Runtime, _: ()) -> Word {
        let entries: Vec<Word> = std::env::vars_os()
            .map(|(name, value)| {
                rt.heap
                    .string(&[name.as_bytes(), b"=", value.as_bytes()].concat())
            })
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

impl SystemAnswer for i64 {
    fn into_value(self, _: &mut Heap) -> Word {
        Word::int(self)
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
    let (tag, content) = match outcome {
        Ok(outcome) => (0, outcome.into_value(&mut rt.heap)),
        Err(error) => {
            // The only failure that is not the system's is a name with a zero byte.
            let code = error.raw_os_error().unwrap_or(libc::ENOENT);
            match ERRORS.iter().position(|known| known.0 == code) {
                Some(index) => (1, Word::int(index as i64)),
                None => (1, rt.heap.block(0, &[Word::int(code.into())])),
            }
        }
    };
    rt.heap.block(tag, &[content])
}

/// Reads the result of the call that was just made.
fn checked(result: impl TryInto<i64>) -> io::Result<i64> {
    result
        .try_into()
        .ok()
        .filter(|&result| result >= 0)
        .ok_or_else(io::Error::last_os_error)
}

fn succeeded(result: c_int) -> io::Result<()> {
    checked(result).map(drop)
}

fn choose<T: Copy>(table: &[T], constructor: Word) -> T {
    table[constructor.as_int() as usize]
}

fn combine(table: &[c_int], constructors: Word) -> c_int {
    constructors
        .elements()
        .fold(0, |flags, constructor| flags | choose(table, constructor))
}

/// The bytes of a `(buffer, start, length)`.
fn span<'a>(triple: Word) -> &'a mut [u8] {
    let [start, length] = [1, 2].map(|index| triple.field(index).as_int() as usize);
    &mut triple.field(0).bytes_mut()[start..start + length]
}
