//! Waiting for a few descriptors, by looking at them between ever longer naps.

use std::time::{Duration, Instant};

use super::descriptors::is_ready;
use super::handles::{HandleKind, state_of};
use super::sockets;
use crate::sys::Descriptor;
use crate::sys::descriptors::Readiness;

pub(super) const READINESS: [Readiness; 2] = [Readiness::Readable, Readiness::Writable];

/// The time between two looks, after that much waiting.
pub(super) fn nap(waited: Duration) -> Duration {
    (waited / 8).clamp(Duration::from_micros(200), Duration::from_millis(10))
}

pub fn until_ready(files: &[(Descriptor, usize)], longest: Duration) -> bool {
    let files: Vec<(Descriptor, Readiness)> = files
        .iter()
        .map(|&(file, direction)| (file, READINESS[direction]))
        .collect();
    let is_socket = |file| state_of(file).is_ok_and(|state| state.kind == HandleKind::Socket);
    if files.is_empty() {
        std::thread::sleep(longest);
        return false;
    } else if files.len() <= sockets::MOST_AWAITED && files.iter().all(|entry| is_socket(entry.0)) {
        return sockets::until_ready(&files, longest);
    }
    let start = Instant::now();
    while !files
        .iter()
        .any(|&(file, readiness)| is_ready(file, readiness).unwrap_or(true))
    {
        let waited = start.elapsed();
        if waited >= longest {
            return false;
        }
        std::thread::sleep(nap(waited).min(longest - waited));
    }
    true
}
