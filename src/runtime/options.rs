//! How one program is to be run.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `Sys.argv`, the program's name first.
    pub arguments: Vec<Vec<u8>>,
    pub assets: Option<super::Assets>,
    /// The most instants to run.
    pub instants: Option<u64>,
    /// The length of an instant in seconds, on the wall clock and on the model's.
    pub sampling: Option<f64>,
    pub until_time: Option<f64>,
    pub seed: Option<i64>,
    /// Runs ready branches in a random order drawn from this seed.
    pub shuffle: Option<u64>,
    pub headless: bool,
    pub record: Option<PathBuf>,
    /// The WAV file that takes the place of the sound device.
    pub sound: Option<PathBuf>,
    /// In bytes.
    pub max_memory: Option<usize>,
    /// In seconds.
    pub instant_timeout: Option<f64>,
    /// Whether the clock follows real time, rather than jump to the next timer.
    pub follows_wall: bool,
    /// Collects at nearly every allocation.
    pub stress: bool,
    /// Whether the process is the program's own, so that it may handle signals and close streams.
    pub owns_process: bool,
    /// Replace the process's own streams.
    pub stdout: Option<SharedOutput>,
    pub stderr: Option<SharedOutput>,
}

/// A writer that the host shares with the program.
#[derive(Clone)]
pub struct SharedOutput(pub Arc<Mutex<dyn Write + Send>>);

impl fmt::Debug for SharedOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Output")
    }
}
