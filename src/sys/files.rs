//! Files, where the standard library has no portable way.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

pub use super::system::files::{
    descriptor_of, disconnect, duplicate, into_descriptor, is_executable, make_folder, open,
    os_text, read, real_path, write,
};
use super::system::replace::replace;

/// In the order of their descriptors.
#[derive(Clone, Copy)]
pub enum StandardStream {
    Input,
    Output,
    Error,
}

/// A file is opened for reading alone unless a flag says otherwise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OpenFlag {
    WriteOnly,
    ReadWrite,
    NonBlocking,
    Append,
    Create,
    Truncate,
    /// With `Create`, fails if the file exists.
    Exclusive,
    /// A terminal does not become the one that controls the process.
    NoTerminal,
    /// A write waits until its data is on the disk.
    SyncData,
    /// So does what describes the file.
    Sync,
    CloseOnExec,
}

/// Writes a file so that it never holds only a part of `bytes`. A file that exists keeps its owner
/// and its permissions, and a symbolic link is followed.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_whole(path, &mut Cursor::new(bytes), false)
}

/// The same for a file that can be run. It keeps nothing of the old one.
pub fn write_executable(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_whole(path, &mut Cursor::new(bytes), true)
}

/// Like [`write_atomically`], with all that another file holds.
pub fn copy_atomically(path: &Path, mut source: File) -> io::Result<()> {
    source.rewind()?;
    write_whole(path, &mut source, false)
}

/// A file without a name, which is gone when it is closed.
pub fn scratch_file() -> io::Result<File> {
    tempfile::tempfile()
}

/// Fails as writing the file would, without changing it.
pub fn check_writable(path: &Path) -> io::Result<()> {
    match path.metadata() {
        Ok(old) if old.is_file() || old.is_dir() => {
            File::options().write(true).open(path).map(drop)
        }
        Ok(_) => Ok(()),
        Err(_) => tempfile::tempfile_in(folder_of(path)).map(drop),
    }
}

fn write_whole(
    path: &Path,
    content: &mut (impl Read + Seek),
    is_executable: bool,
) -> io::Result<()> {
    let old = path.metadata().ok();
    // A pipe or a device is not to be replaced.
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return io::copy(content, &mut File::create(path)?).map(drop);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    replace(
        &path,
        &folder_of(&path),
        content,
        old.filter(|_| !is_executable),
        is_executable,
    )
}

fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path.parent().unwrap_or(path))
}
