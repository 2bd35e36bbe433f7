//! The numbers of errors, and how a C function reports one.

use std::ffi::c_int;
use std::io;

use crate::sys::errors::{PosixError, with_error_names};

pub fn code(error: PosixError) -> Option<i32> {
    macro_rules! look_up {
        ($($name:ident $words:literal)*) => { match error { $(PosixError::$name => Some(libc::$name)),* } };
    }
    with_error_names!(look_up)
}

/// The first name that the system gives this number.
pub fn name_of_code(number: i32) -> Option<PosixError> {
    let mut names = PosixError::ALL.iter().copied();
    names.find(|&name| code(name) == Some(number))
}

/// Reads the result of the C call that was just made, which is negative if `errno` is set.
pub(super) fn succeeded(result: c_int) -> io::Result<()> {
    if result < 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}
