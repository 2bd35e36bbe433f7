//! What must hold however a program behaves or is stopped.

mod files;
mod formats;
mod limits;
mod stopping;
mod waiting;

use crate::support::{Output, RML, Sandbox, execute};

/// Runs `source` as `main.rml`, with these options.
fn run(source: &str, options: &str) -> Output {
    let words = ["run", "main.rml"]
        .into_iter()
        .chain(options.split_whitespace());
    Sandbox::with(&[("main.rml", source)]).rml(words)
}

/// Runs a line of the shell, in which `$RML` is the binary under test.
fn shell(sandbox: &Sandbox, line: &str) -> Output {
    execute(sandbox.program("sh").args(["-c", line]).env("RML", RML), "")
}
