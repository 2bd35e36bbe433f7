//! Nothing can be waited for.

use std::time::Duration;

use crate::sys::Descriptor;

/// Any file counts as ready, so that the read that follows reports the trouble.
pub fn until_ready(files: &[(Descriptor, usize)], _: Duration) -> bool {
    !files.is_empty()
}
