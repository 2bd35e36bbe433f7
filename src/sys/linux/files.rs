//! Files, their permissions and the standard streams.

use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use crate::sys::Descriptor;
use crate::sys::files::StandardStream;

/// The stream without the standard library's buffer. Closing the copy leaves the stream open.
pub fn duplicate(stream: StandardStream) -> io::Result<File> {
    let copy = match stream {
        StandardStream::Input => io::stdin().as_fd().try_clone_to_owned(),
        StandardStream::Output => io::stdout().as_fd().try_clone_to_owned(),
        StandardStream::Error => io::stderr().as_fd().try_clone_to_owned(),
    };
    copy.map(File::from)
}

#[inline]
pub fn descriptor_of(file: &File) -> io::Result<Descriptor> {
    Ok(file.as_raw_fd())
}

pub fn make_executable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

pub fn is_executable(file: &Metadata) -> bool {
    file.permissions().mode() & 0o111 != 0
}
