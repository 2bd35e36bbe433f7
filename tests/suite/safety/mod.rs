//! What must hold however a program behaves or is stopped.

#[cfg(unix)]
mod files;
mod formats;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(unix)]
mod stopping;
mod waiting;

#[cfg(unix)]
use crate::support::{Output, RML, Sandbox, execute};

/// Runs a line of the shell, in which `$RML` is the binary under test.
#[cfg(unix)]
fn shell(sandbox: &Sandbox, line: &str) -> Output {
    execute(sandbox.program("sh").args(["-c", line]).env("RML", RML), "")
}
