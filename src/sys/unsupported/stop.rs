//! No request to stop can be caught.

use std::io;
use std::iter::Empty;

use crate::sys::refusal;
use crate::sys::stop::StopCause;

pub fn requests() -> io::Result<Empty<StopCause>> {
    Err(refusal("catch Ctrl-C"))
}

pub fn end_if_terminated() {}

pub fn exit_at_once(status: i32) -> ! {
    std::process::exit(status)
}

pub fn hand_over(take: impl FnOnce() -> bool) -> bool {
    take()
}
