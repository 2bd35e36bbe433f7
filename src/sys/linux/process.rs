//! The running process and its surroundings.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, ExitStatus};
use std::{env, io};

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

/// Runs a command on this process's standard streams, and waits for its end.
pub fn run_in_shell(command: &OsStr) -> io::Result<ExitStatus> {
    Command::new("/bin/sh").arg("-c").arg(command).status()
}

pub fn host_name() -> io::Result<Vec<u8>> {
    Ok(rustix::system::uname().nodename().to_bytes().to_vec())
}
