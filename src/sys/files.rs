//! Files, where the standard library has no portable way.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

pub use super::system::files::{
    descriptor_of, duplicate, is_executable, make_executable, make_folder, open, os_text,
};

#[derive(Clone, Copy)]
pub enum StandardStream {
    Input,
    Output,
    Error,
}

/// A file is opened for reading alone unless a flag says otherwise.
#[derive(Clone, Copy)]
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

/// Writes a file so that it never holds only a part of `bytes`. A file that exists keeps its
/// permissions, and a symbolic link is followed.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    let folder = Path::new(".").join(path.parent().unwrap_or(&path));
    // Made as any file is, since a temporary one would be for its owner alone.
    let mut draft = tempfile::Builder::new()
        .prefix(".rml-")
        .suffix(".tmp")
        .make_in(folder, |draft| File::create_new(draft))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Ok(old) = path.metadata() {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft.into_temp_path().persist(&path)?)
}
