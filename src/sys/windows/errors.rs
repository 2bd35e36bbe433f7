//! The errors of Win32 and of Winsock, under the names of POSIX.

use std::io;

use windows_sys::Win32::Foundation::*;
use windows_sys::Win32::Networking::WinSock::*;

use crate::sys::errors::PosixError::{self, *};

/// A name that Windows has no number for gets one with this bit, which is left to applications.
const OWN: i32 = 1 << 29;

const OF_FILES: &[(PosixError, &[u32])] = &[
    (
        ENOENT,
        &[
            ERROR_FILE_NOT_FOUND,
            ERROR_PATH_NOT_FOUND,
            ERROR_INVALID_NAME,
            ERROR_INVALID_DRIVE,
            ERROR_BAD_PATHNAME,
        ],
    ),
    (
        EACCES,
        &[
            ERROR_ACCESS_DENIED,
            ERROR_SHARING_VIOLATION,
            ERROR_LOCK_VIOLATION,
        ],
    ),
    (EEXIST, &[ERROR_FILE_EXISTS, ERROR_ALREADY_EXISTS]),
    (EBADF, &[ERROR_INVALID_HANDLE]),
    (EBUSY, &[ERROR_BUSY, ERROR_PIPE_BUSY]),
    (EFBIG, &[ERROR_FILE_TOO_LARGE]),
    (EINVAL, &[ERROR_INVALID_PARAMETER, ERROR_NEGATIVE_SEEK]),
    (EISDIR, &[ERROR_DIRECTORY_NOT_SUPPORTED]),
    (ELOOP, &[ERROR_CANT_RESOLVE_FILENAME]),
    (EMFILE, &[ERROR_TOO_MANY_OPEN_FILES]),
    (ENAMETOOLONG, &[ERROR_FILENAME_EXCED_RANGE]),
    (ENOEXEC, &[ERROR_BAD_EXE_FORMAT, ERROR_BAD_FORMAT]),
    (
        ENOMEM,
        &[
            ERROR_NOT_ENOUGH_MEMORY,
            ERROR_OUTOFMEMORY,
            ERROR_COMMITMENT_LIMIT,
        ],
    ),
    (ENOSPC, &[ERROR_DISK_FULL, ERROR_HANDLE_DISK_FULL]),
    (ENOSYS, &[ERROR_CALL_NOT_IMPLEMENTED]),
    (ENOTDIR, &[ERROR_DIRECTORY]),
    (ENOTEMPTY, &[ERROR_DIR_NOT_EMPTY]),
    (
        EPIPE,
        &[ERROR_BROKEN_PIPE, ERROR_NO_DATA, ERROR_PIPE_NOT_CONNECTED],
    ),
    (EROFS, &[ERROR_WRITE_PROTECT]),
    (ESPIPE, &[ERROR_SEEK_ON_DEVICE]),
    (EXDEV, &[ERROR_NOT_SAME_DEVICE]),
];

const OF_SOCKETS: &[(PosixError, i32)] = &[
    (EACCES, WSAEACCES),
    (EADDRINUSE, WSAEADDRINUSE),
    (EADDRNOTAVAIL, WSAEADDRNOTAVAIL),
    (EAFNOSUPPORT, WSAEAFNOSUPPORT),
    (EALREADY, WSAEALREADY),
    (EBADF, WSAEBADF),
    (ECONNABORTED, WSAECONNABORTED),
    (ECONNREFUSED, WSAECONNREFUSED),
    (ECONNRESET, WSAECONNRESET),
    (EDESTADDRREQ, WSAEDESTADDRREQ),
    (EFAULT, WSAEFAULT),
    (EHOSTDOWN, WSAEHOSTDOWN),
    (EHOSTUNREACH, WSAEHOSTUNREACH),
    (EINPROGRESS, WSAEINPROGRESS),
    (EINTR, WSAEINTR),
    (EINVAL, WSAEINVAL),
    (EISCONN, WSAEISCONN),
    (EMFILE, WSAEMFILE),
    (EMSGSIZE, WSAEMSGSIZE),
    (ENETDOWN, WSAENETDOWN),
    (ENETRESET, WSAENETRESET),
    (ENETUNREACH, WSAENETUNREACH),
    (ENOBUFS, WSAENOBUFS),
    (ENOPROTOOPT, WSAENOPROTOOPT),
    (ENOTCONN, WSAENOTCONN),
    (ENOTSOCK, WSAENOTSOCK),
    (EOPNOTSUPP, WSAEOPNOTSUPP),
    (EPFNOSUPPORT, WSAEPFNOSUPPORT),
    (EPROTONOSUPPORT, WSAEPROTONOSUPPORT),
    (EPROTOTYPE, WSAEPROTOTYPE),
    (ESOCKTNOSUPPORT, WSAESOCKTNOSUPPORT),
    (ETIMEDOUT, WSAETIMEDOUT),
    // These two are what Linux says.
    (EAGAIN, WSAEWOULDBLOCK),
    (EPIPE, WSAESHUTDOWN),
];

fn pairs() -> impl Iterator<Item = (PosixError, i32)> {
    let each = |&(name, codes): &(PosixError, &'static [u32])| {
        codes.iter().map(move |&code| (name, code as i32))
    };
    OF_FILES
        .iter()
        .flat_map(each)
        .chain(OF_SOCKETS.iter().copied())
}

pub fn code(error: PosixError) -> Option<i32> {
    let known = pairs().find(|pair| pair.0 == error);
    Some(known.map_or(OWN | error as i32, |pair| pair.1))
}

pub fn name_of_code(number: i32) -> Option<PosixError> {
    let known = pairs().find(|pair| pair.1 == number).map(|pair| pair.0);
    known.or_else(|| PosixError::ALL.get((number ^ OWN) as usize).copied())
}

/// Reads the result of the call that was just made, which is 0 if it failed.
pub(super) fn succeeded(result: i32) -> io::Result<()> {
    if result == 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}
