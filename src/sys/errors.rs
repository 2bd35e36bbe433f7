//! The errors that POSIX names, apart from the numbers and the words that each system gives them.

use std::io;

use super::system::errors::{code, name_of_code};

/// Calls a macro on all the names, in the order of OCaml's `Unix.error`. Each comes with the words
/// that Linux has for it, so that a program prints the same on every system.
macro_rules! with_error_names {
    ($then:ident) => {
        $then! {
            E2BIG "Argument list too long"
            EACCES "Permission denied"
            EAGAIN "Resource temporarily unavailable"
            EBADF "Bad file descriptor"
            EBUSY "Device or resource busy"
            ECHILD "No child processes"
            EDEADLK "Resource deadlock avoided"
            EDOM "Numerical argument out of domain"
            EEXIST "File exists"
            EFAULT "Bad address"
            EFBIG "File too large"
            EINTR "Interrupted system call"
            EINVAL "Invalid argument"
            EIO "Input/output error"
            EISDIR "Is a directory"
            EMFILE "Too many open files"
            EMLINK "Too many links"
            ENAMETOOLONG "File name too long"
            ENFILE "Too many open files in system"
            ENODEV "No such device"
            ENOENT "No such file or directory"
            ENOEXEC "Exec format error"
            ENOLCK "No locks available"
            ENOMEM "Cannot allocate memory"
            ENOSPC "No space left on device"
            ENOSYS "Function not implemented"
            ENOTDIR "Not a directory"
            ENOTEMPTY "Directory not empty"
            ENOTTY "Inappropriate ioctl for device"
            ENXIO "No such device or address"
            EPERM "Operation not permitted"
            EPIPE "Broken pipe"
            ERANGE "Numerical result out of range"
            EROFS "Read-only file system"
            ESPIPE "Illegal seek"
            ESRCH "No such process"
            EXDEV "Invalid cross-device link"
            EWOULDBLOCK "Resource temporarily unavailable"
            EINPROGRESS "Operation now in progress"
            EALREADY "Operation already in progress"
            ENOTSOCK "Socket operation on non-socket"
            EDESTADDRREQ "Destination address required"
            EMSGSIZE "Message too long"
            EPROTOTYPE "Protocol wrong type for socket"
            ENOPROTOOPT "Protocol not available"
            EPROTONOSUPPORT "Protocol not supported"
            ESOCKTNOSUPPORT "Socket type not supported"
            EOPNOTSUPP "Operation not supported"
            EPFNOSUPPORT "Protocol family not supported"
            EAFNOSUPPORT "Address family not supported by protocol"
            EADDRINUSE "Address already in use"
            EADDRNOTAVAIL "Cannot assign requested address"
            ENETDOWN "Network is down"
            ENETUNREACH "Network is unreachable"
            ENETRESET "Network dropped connection on reset"
            ECONNABORTED "Software caused connection abort"
            ECONNRESET "Connection reset by peer"
            ENOBUFS "No buffer space available"
            EISCONN "Transport endpoint is already connected"
            ENOTCONN "Transport endpoint is not connected"
            ESHUTDOWN "Cannot send after transport endpoint shutdown"
            ETOOMANYREFS "Too many references: cannot splice"
            ETIMEDOUT "Connection timed out"
            ECONNREFUSED "Connection refused"
            EHOSTDOWN "Host is down"
            EHOSTUNREACH "No route to host"
            ELOOP "Too many levels of symbolic links"
            EOVERFLOW "Value too large for defined data type"
        }
    };
}
#[allow(unused_imports, reason = "only Unix has a number for each name")]
pub(super) use with_error_names;

macro_rules! declare {
    ($($name:ident $words:literal)*) => {
        /// `Debug` writes the name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(clippy::upper_case_acronyms, reason = "these are the standard's names")]
        pub enum PosixError { $($name),* }

        impl PosixError {
            /// In the order of their declaration.
            pub const ALL: &[PosixError] = &[$(PosixError::$name),*];
            const WORDS: &[&str] = &[$($words),*];
        }
    };
}
with_error_names!(declare);

impl PosixError {
    /// The name of an error that came from the system, if it has one.
    pub fn of(error: &io::Error) -> Option<PosixError> {
        name_of_code(error.raw_os_error()?)
    }
}

impl From<PosixError> for io::Error {
    fn from(error: PosixError) -> io::Error {
        code(error).map_or_else(
            || io::Error::other(PosixError::WORDS[error as usize]),
            io::Error::from_raw_os_error,
        )
    }
}

/// What went wrong, without the number that Rust adds.
pub fn reason(error: &io::Error) -> String {
    if let Some(name) = PosixError::of(error) {
        return PosixError::WORDS[name as usize].to_owned();
    }
    let text = error.to_string();
    text.split(" (os error")
        .next()
        .unwrap_or_default()
        .to_owned()
}
