//! What must hold however a program behaves or is stopped.

mod files;
mod formats;
mod limits;
mod stopping;
mod waiting;

use crate::support::{Output, RML, Sandbox, execute};

/// Runs a line of the shell, in which `$RML` is the binary under test.
fn shell(sandbox: &Sandbox, line: &str) -> Output {
    execute(sandbox.program("sh").args(["-c", line]).env("RML", RML), "")
}
