//! Waiting for input, with a time limit in nanoseconds.

use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::descriptors::borrow;
use crate::sys::Descriptor;

/// Waits for at most `longest`, and says whether one of the files would now not block: for
/// reading if it comes with 0, for writing if with 1. With no files, it sleeps. It may return early.
pub fn until_ready<'a>(files: &'a [(Descriptor, usize)], longest: Duration) -> bool {
    let entry = |(file, direction): &'a (Descriptor, usize)| {
        Some(PollFd::from_borrowed_fd(
            borrow(file).ok()?,
            [PollFlags::IN, PollFlags::OUT][*direction],
        ))
    };
    let mut entries: Vec<PollFd<'_>> = files.iter().filter_map(entry).collect();
    let limit = Timespec::try_from(longest).ok();
    poll(&mut entries, limit.as_ref()).is_ok_and(|ready| ready > 0)
}
