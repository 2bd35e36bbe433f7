//! No request to stop can be caught.

use std::io;
use std::iter::Empty;

use crate::sys::refusal;

pub fn requests() -> io::Result<Empty<()>> {
    Err(refusal("catch Ctrl-C"))
}

pub fn exit_at_once(status: i32) -> ! {
    std::process::exit(status)
}
