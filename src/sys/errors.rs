//! The errors that POSIX names, apart from the numbers that each system gives them.

use std::io;

use super::system::errors::code;

/// Calls a macro on all the names, in the order of OCaml's `Unix.error`.
macro_rules! with_error_names {
    ($then:ident) => {
        $then! {
            E2BIG EACCES EAGAIN EBADF EBUSY ECHILD EDEADLK EDOM EEXIST EFAULT EFBIG EINTR EINVAL EIO
            EISDIR EMFILE EMLINK ENAMETOOLONG ENFILE ENODEV ENOENT ENOEXEC ENOLCK ENOMEM ENOSPC
            ENOSYS ENOTDIR ENOTEMPTY ENOTTY ENXIO EPERM EPIPE ERANGE EROFS ESPIPE ESRCH EXDEV
            EWOULDBLOCK EINPROGRESS EALREADY ENOTSOCK EDESTADDRREQ EMSGSIZE EPROTOTYPE ENOPROTOOPT
            EPROTONOSUPPORT ESOCKTNOSUPPORT EOPNOTSUPP EPFNOSUPPORT EAFNOSUPPORT EADDRINUSE
            EADDRNOTAVAIL ENETDOWN ENETUNREACH ENETRESET ECONNABORTED ECONNRESET ENOBUFS EISCONN
            ENOTCONN ESHUTDOWN ETOOMANYREFS ETIMEDOUT ECONNREFUSED EHOSTDOWN EHOSTUNREACH ELOOP
            EOVERFLOW
        }
    };
}
#[allow(
    unused_imports,
    reason = "a system without error numbers has no use for the list"
)]
pub(super) use with_error_names;

macro_rules! declare {
    ($($name:ident)*) => {
        /// `Debug` writes the name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(clippy::upper_case_acronyms, reason = "these are the standard's names")]
        pub enum PosixError { $($name),* }

        impl PosixError {
            /// In the order of their declaration.
            pub const ALL: &[PosixError] = &[$(PosixError::$name),*];
        }
    };
}
with_error_names!(declare);

impl PosixError {
    /// The first name that the system gives this number.
    pub fn from_code(number: i32) -> Option<PosixError> {
        PosixError::ALL
            .iter()
            .copied()
            .find(|&error| code(error) == Some(number))
    }
}

impl From<PosixError> for io::Error {
    fn from(error: PosixError) -> io::Error {
        code(error).map_or_else(
            || io::Error::other(format!("{error:?}")),
            io::Error::from_raw_os_error,
        )
    }
}
