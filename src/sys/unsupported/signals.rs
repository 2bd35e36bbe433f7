//! No signal ever arrives.

use crate::sys::signals::Disposition;

pub fn set(number: i64, _: Disposition) -> i64 {
    number
}

pub fn has_arrived() -> bool {
    false
}

pub fn take_arrived() -> Option<i64> {
    None
}
