//! No error has a number.

use crate::sys::errors::PosixError;

pub fn name_of_code(_: i32) -> Option<PosixError> {
    None
}

pub fn code(_: PosixError) -> Option<i32> {
    None
}
