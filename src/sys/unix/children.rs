//! A child leads a process group, and is not reaped until it is dropped. So the group's number
//! stays its own for as long as a signal may be sent to it.

use std::ffi::OsStr;
use std::io;
use std::os::fd::{IntoRawFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, setpgid, waitid};

use super::flavour::watch_process;
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;

pub struct ChildProcess(Child);

impl ChildProcess {
    /// Also gives a descriptor for its input, one for its output, and one that is readable once it
    /// has ended.
    pub fn start(
        mut command: Command,
        merges_errors: bool,
    ) -> io::Result<(ChildProcess, [Descriptor; 3])> {
        if is_missing(command.get_program()) {
            return Err(PosixError::ENOENT.into());
        }
        let ((its_input, input), (output, its_output)) = (io::pipe()?, io::pipe()?);
        let errors = if merges_errors {
            its_output.try_clone()?.into()
        } else {
            Stdio::inherit()
        };
        command
            .stdin(its_input)
            .stdout(its_output)
            .stderr(errors)
            .process_group(0);
        let child = ChildProcess(command.spawn()?);
        // Under an emulator, the child may not have got that far yet.
        setpgid(Some(child.pid()), Some(child.pid())).ok();
        let end = watch_process(child.pid()).map_or_else(|| child.watch_in_thread(), Ok)?;
        Ok((
            child,
            [input.into(), output.into(), end].map(OwnedFd::into_raw_fd),
        ))
    }

    /// Its exit status, or 128 and the signal that ended it. `None` while it runs.
    pub fn status(&self) -> io::Result<Option<i32>> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT | WaitIdOptions::NOHANG;
        let status = waitid(WaitId::Pid(self.pid()), options)?;
        Ok(status.and_then(|status| {
            status
                .exit_status()
                .or_else(|| Some(128 + status.terminating_signal()?))
        }))
    }

    /// Asks it to end, and all that it has started.
    pub fn terminate(&self) {
        kill_process_group(self.pid(), Signal::TERM).ok();
    }

    fn pid(&self) -> Pid {
        Pid::from_child(&self.0)
    }

    /// For a kernel that has no descriptors for processes.
    fn watch_in_thread(&self) -> io::Result<OwnedFd> {
        let (pid, (reader, writer)) = (self.pid(), io::pipe()?);
        std::thread::Builder::new().spawn(move || {
            let wait = || {
                waitid(
                    WaitId::Pid(pid),
                    WaitIdOptions::EXITED | WaitIdOptions::NOWAIT,
                )
            };
            rustix::io::retry_on_intr(wait).ok();
            drop(writer);
        })?;
        Ok(reader.into())
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        kill_process_group(self.pid(), Signal::KILL).ok();
        // It may have left its group, or become another user's.
        if self.0.kill().is_ok() {
            self.0.wait().ok();
        }
    }
}

/// An emulator has no true `vfork`, without which a child that cannot start only ends with 127.
fn is_missing(program: &OsStr) -> bool {
    let is_absent = |path: &Path| matches!(path.try_exists(), Ok(false));
    if program.as_encoded_bytes().contains(&b'/') {
        return is_absent(program.as_ref());
    }
    std::env::var_os("PATH").is_some_and(|path| {
        std::env::split_paths(&path).all(|folder| is_absent(&folder.join(program)))
    })
}
