//! Files, where the standard library has no portable way.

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
