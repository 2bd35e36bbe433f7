//! The running process and its surroundings.

use std::ffi::OsStr;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::{env, io};

use rustix::process::{Signal, getpid, getppid, set_parent_process_death_signal};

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

/// Has the child killed when the thread that starts it ends, however that happens.
pub fn tie_to_this_thread(command: &mut Command) {
    let parent = getpid();
    let tie = move || {
        set_parent_process_death_signal(Some(Signal::KILL))?;
        // The parent may have ended just before.
        if getppid() == Some(parent) {
            Ok(())
        } else {
            Err(io::ErrorKind::Interrupted.into())
        }
    };
    // SAFETY: it makes two system calls, and takes no lock and no memory.
    unsafe { command.pre_exec(tie) };
}

pub fn host_name() -> io::Result<Vec<u8>> {
    Ok(rustix::system::uname().nodename().to_bytes().to_vec())
}
