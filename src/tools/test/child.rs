//! Runs a test's process within limits of time and output.

use std::io::Read;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crate::project::finder::io_reason;
use crate::sys::process::tie_to_this_thread;

/// A test that prints more is taken to print for ever.
const MOST_BYTES: u64 = 64 << 20;

pub struct Finished {
    pub status: i32,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Finished {
    /// Whether a line of standard error starts with `prefix`.
    pub fn stderr_has(&self, prefix: &[u8]) -> bool {
        self.stderr
            .split(|byte| *byte == b'\n')
            .any(|line| line.starts_with(prefix))
    }

    /// The note on standard error that starts with these words, or nothing. It may follow an
    /// unfinished line of the program's own.
    pub fn note(&self, start: &str) -> String {
        let text = String::from_utf8_lossy(&self.stderr);
        let place = text.rfind(&format!("note: {start}")).unwrap_or(text.len());
        let mut lines = text[place..].split_inclusive('\n');
        let first = lines.next().into_iter();
        first
            .chain(lines.take_while(|line| line.starts_with(' ')))
            .collect()
    }
}

/// An error says why the process did not end by itself.
pub fn run(command: &mut Command, limit: Duration) -> Result<Finished, String> {
    tie_to_this_thread(command);
    let child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn();
    let mut child = child.map_err(|error| format!("cannot start rml: {}", io_reason(&error)))?;
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let Some(status) = wait(&mut child, limit) else {
        return Err(format!(
            "stopped after {} s: give it an end, a line (* test: run --instants 100 *), or a longer --timeout",
            limit.as_secs_f64()
        ));
    };
    let (stdout, stderr) = (
        stdout.join().unwrap_or_default(),
        stderr.join().unwrap_or_default(),
    );
    if stdout.len().max(stderr.len()) as u64 >= MOST_BYTES {
        return Err(format!("stopped after {} MB of output", MOST_BYTES >> 20));
    }
    let status = status.code().ok_or_else(|| format!("ended by {status}"))?;
    Ok(Finished {
        status,
        stdout,
        stderr,
    })
}

/// Kills the child at the limit.
fn wait(child: &mut Child, limit: Duration) -> Option<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < limit {
        match child.try_wait() {
            Ok(None) => thread::sleep(Duration::from_millis(1).max(start.elapsed() / 50)),
            ended => return ended.ok().flatten(),
        }
    }
    child.kill().and_then(|()| child.wait()).ok();
    None
}

fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        pipe.map(|pipe| pipe.take(MOST_BYTES).read_to_end(&mut bytes));
        bytes
    })
}
