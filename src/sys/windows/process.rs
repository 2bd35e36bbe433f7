//! The running process and its surroundings.

use std::ffi::OsStr;
use std::os::windows::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::sync::Once;
use std::{env, io};

use windows_sys::Win32::System::SystemInformation::{ComputerNameDnsHostname, GetComputerNameExW};
use windows_sys::Win32::System::Threading::GetCurrentProcess;

use super::children::job_for;
use super::errors::succeeded;
use super::quoting::requote;

pub const FAMILY: &str = "Win32";

pub fn own_executable() -> io::Result<PathBuf> {
    env::current_exe()
}

pub fn state_folder() -> Option<PathBuf> {
    let mut folders = ["XDG_STATE_HOME", "LOCALAPPDATA"]
        .into_iter()
        .filter_map(env::var_os);
    folders.find(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// With `/s`, the shell removes the outer quotes and no others.
pub fn start_in_shell(command: &OsStr) -> io::Result<Child> {
    let shell = env::var_os("ComSpec").unwrap_or("cmd.exe".into());
    let line = format!(
        "/d /v:off /s /c \"{}\"",
        requote(&command.to_string_lossy())?
    );
    Command::new(shell).raw_arg(line).spawn()
}

/// The tie is to the process, which joins a job that its children inherit.
pub fn tie_to_this_thread(_: &mut Command) {
    static JOINED: Once = Once::new();
    // SAFETY: it takes no pointer. The job stays open until the process ends.
    JOINED.call_once(|| std::mem::forget(job_for(unsafe { GetCurrentProcess() })));
}

pub fn host_name() -> io::Result<Vec<u8>> {
    let (mut name, mut length) = ([0; 256], 256);
    // SAFETY: there is room for that many units.
    succeeded(unsafe {
        GetComputerNameExW(ComputerNameDnsHostname, name.as_mut_ptr(), &mut length)
    })?;
    Ok(String::from_utf16_lossy(&name[..length as usize]).into_bytes())
}
