//! Nothing is known of the process or its surroundings.

use std::io;
use std::path::PathBuf;

use crate::sys::refusal;

pub fn own_executable() -> io::Result<PathBuf> {
    Err(refusal("find its own executable"))
}

pub fn state_folder() -> Option<PathBuf> {
    None
}
