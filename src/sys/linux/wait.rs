//! Waiting for input, with a time limit in nanoseconds.

use std::os::fd::BorrowedFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::sys::Descriptor;

/// Waits for at most `longest`, and says whether reading one of the files would now not block.
/// With no files, it sleeps. It may return early.
pub fn until_readable(files: &[Descriptor], longest: Duration) -> bool {
    let entry = |&file: &Descriptor| {
        // SAFETY: the number is not -1, and `poll` reports a file that is not open as ready.
        PollFd::from_borrowed_fd(unsafe { BorrowedFd::borrow_raw(file) }, PollFlags::IN)
    };
    let mut entries: Vec<PollFd<'_>> = files.iter().filter(|&&file| file >= 0).map(entry).collect();
    let limit = Timespec::try_from(longest).ok();
    poll(&mut entries, limit.as_ref()).is_ok_and(|ready| ready > 0)
}
