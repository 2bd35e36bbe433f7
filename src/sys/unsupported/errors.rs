//! No error has a number.

use crate::sys::errors::PosixError;

pub fn code(_: PosixError) -> Option<i32> {
    None
}
