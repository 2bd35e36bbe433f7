//! Waiting for input, with a time limit in nanoseconds.

use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::descriptors::borrow;
use crate::sys::Descriptor;

/// Waits for at most `longest`, and says whether reading one of the files would now not block.
/// With no files, it sleeps. It may return early.
pub fn until_readable(files: &[Descriptor], longest: Duration) -> bool {
    let entry = |file| Some(PollFd::from_borrowed_fd(borrow(file).ok()?, PollFlags::IN));
    let mut entries: Vec<PollFd<'_>> = files.iter().filter_map(entry).collect();
    let limit = Timespec::try_from(longest).ok();
    poll(&mut entries, limit.as_ref()).is_ok_and(|ready| ready > 0)
}
