//! The running process and its surroundings.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::{env, io};

pub use super::flavour::tie_to_this_thread;

/// `Sys.os_type`.
pub const FAMILY: &str = "Unix";

/// A path from which the running executable can be read, even if another has since taken its name.
pub fn own_executable() -> io::Result<PathBuf> {
    let link = PathBuf::from("/proc/self/exe");
    if link.exists() {
        Ok(link)
    } else {
        env::current_exe()
    }
}

/// Where the user's programs keep what they remember from one run to the next.
pub fn state_folder() -> Option<PathBuf> {
    let chosen = env::var_os("XDG_STATE_HOME").filter(|folder| !folder.is_empty());
    chosen
        .map(PathBuf::from)
        .or_else(|| Some(env::home_dir()?.join(".local/state")))
}

/// Starts a command on this process's standard streams.
pub fn start_in_shell(command: &OsStr) -> io::Result<Child> {
    Command::new("/bin/sh").arg("-c").arg(command).spawn()
}

pub fn host_name() -> io::Result<Vec<u8>> {
    Ok(rustix::system::uname().nodename().to_bytes().to_vec())
}
