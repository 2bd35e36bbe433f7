//! Files, their permissions and the standard streams.

use std::borrow::Cow;
use std::ffi::{OsStr, c_int};
use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use crate::sys::Descriptor;
use crate::sys::files::{OpenFlag, StandardStream};

/// Opens a file for reading or, with `WriteOnly`, for writing. Commands do not inherit it.
pub fn open(path: &Path, flags: &[OpenFlag], permissions: u32) -> io::Result<File> {
    let flags = flag_bits(flags);
    let writes = flags & libc::O_WRONLY != 0;
    OpenOptions::new()
        .read(!writes)
        .write(writes)
        .custom_flags(flags)
        .mode(permissions)
        .open(path)
}

pub fn make_folder(path: &Path, permissions: u32) -> io::Result<()> {
    DirBuilder::new().mode(permissions).create(path)
}

/// A path, a name or a command that a program gave as bytes. `OsStr::as_encoded_bytes` is the way back.
pub fn os_text(bytes: &[u8]) -> Cow<'_, OsStr> {
    Cow::Borrowed(OsStr::from_bytes(bytes))
}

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

/// Lets go of what is behind one of the process's streams, so that a reader sees its end. The number
/// stays taken, or the next file to be opened would get it.
pub fn disconnect(stream: StandardStream) -> io::Result<()> {
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    // SAFETY: the stream's number goes on naming an open file.
    super::errors::succeeded(unsafe { libc::dup2(nothing.as_raw_fd(), stream as c_int) })
}

/// Reads once from a file that may be a terminal.
#[inline]
pub fn read(mut file: &File, target: &mut [u8]) -> io::Result<usize> {
    file.read(target)
}

#[inline]
pub fn write(mut file: &File, source: &[u8]) -> io::Result<usize> {
    file.write(source)
}

/// The absolute path without links, in the form that people and editors write.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

pub fn is_executable(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|file| file.permissions().mode() & 0o111 != 0)
}

pub(super) fn flag_bits(flags: &[OpenFlag]) -> c_int {
    let bits = |flag: &OpenFlag| match flag {
        OpenFlag::WriteOnly => libc::O_WRONLY,
        OpenFlag::ReadWrite => libc::O_RDWR,
        OpenFlag::NonBlocking => libc::O_NONBLOCK,
        OpenFlag::Append => libc::O_APPEND,
        OpenFlag::Create => libc::O_CREAT,
        OpenFlag::Truncate => libc::O_TRUNC,
        OpenFlag::Exclusive => libc::O_EXCL,
        OpenFlag::NoTerminal => libc::O_NOCTTY,
        OpenFlag::SyncData => libc::O_DSYNC,
        OpenFlag::Sync => libc::O_SYNC,
        OpenFlag::CloseOnExec => libc::O_CLOEXEC,
    };
    flags
        .iter()
        .fold(libc::O_RDONLY, |all, flag| all | bits(flag))
}

/// The caller must close it.
pub fn into_descriptor(pipe: io::PipeReader) -> io::Result<Descriptor> {
    Ok(std::os::fd::IntoRawFd::into_raw_fd(pipe))
}
