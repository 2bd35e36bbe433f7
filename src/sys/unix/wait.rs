//! Waiting for input, with a time limit finer than a millisecond.

use std::time::Duration;

use super::flavour::poll;
use crate::sys::Descriptor;

/// Waits for at most `longest`, and says whether one of the files would now not block: for
/// reading if it comes with 0, for writing if with 1. With no files, it sleeps. It may return early.
pub fn until_ready(files: &[(Descriptor, usize)], longest: Duration) -> bool {
    let entry = |&(fd, direction): &(Descriptor, usize)| {
        let events = [libc::POLLIN, libc::POLLOUT][direction];
        (fd >= 0).then_some(libc::pollfd {
            fd,
            events,
            revents: 0,
        })
    };
    let mut entries: Vec<libc::pollfd> = files.iter().filter_map(entry).collect();
    poll(&mut entries, longest);
    entries.iter().any(|entry| entry.revents != 0)
}
