//! The running process and its surroundings.

use std::path::PathBuf;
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
