//! Nothing is known of the process or its surroundings.

use std::ffi::OsStr;
use std::io;
use std::path::PathBuf;
use std::process::{Child, Command};

use crate::sys::refusal;

pub const FAMILY: &str = "Unix";

pub fn own_executable() -> io::Result<PathBuf> {
    Err(refusal("find its own executable"))
}

pub fn state_folder() -> Option<PathBuf> {
    None
}

pub fn start_in_shell(_: &OsStr) -> io::Result<Child> {
    Err(refusal("run a command"))
}

pub fn tie_to_this_thread(_: &mut Command) {}

pub fn host_name() -> io::Result<Vec<u8>> {
    Err(refusal("find the name of the host"))
}
