//! Files and the standard streams. Of permissions, only the owner's right to write has a meaning.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle, IntoRawHandle, OwnedHandle};
use std::path::{Path, PathBuf};

use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_READONLY, FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_WRITE_THROUGH,
    FILE_GENERIC_READ, FILE_GENERIC_WRITE, FILE_WRITE_DATA,
};
use windows_sys::Win32::System::Console::SetStdHandle;

use super::{console, errors::succeeded, handles};
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;
use crate::sys::files::{OpenFlag, StandardStream};
pub use crate::sys::unsupported::files::os_text;

pub fn open(path: &Path, flags: &[OpenFlag], permissions: u32) -> io::Result<File> {
    let has = |flag| flags.contains(&flag);
    let writes = has(OpenFlag::WriteOnly) || has(OpenFlag::ReadWrite);
    let mut options = File::options();
    options
        .write(true)
        .create(has(OpenFlag::Create))
        .create_new(has(OpenFlag::Create) && has(OpenFlag::Exclusive));
    // Without the right to write anywhere, each write goes to the end.
    let only_if = |is_so: bool, bits: u32| if is_so { bits } else { 0 };
    let to_write = FILE_GENERIC_WRITE
        & !only_if(
            has(OpenFlag::Append) && !has(OpenFlag::Truncate),
            FILE_WRITE_DATA,
        );
    options
        .truncate(has(OpenFlag::Truncate))
        .access_mode(
            only_if(writes, to_write) | only_if(!has(OpenFlag::WriteOnly), FILE_GENERIC_READ),
        )
        .attributes(only_if(
            has(OpenFlag::Create) && permissions & 0o200 == 0,
            FILE_ATTRIBUTE_READONLY,
        ))
        // The first lets a folder be opened, as it can be on Unix.
        .custom_flags(
            only_if(!writes, FILE_FLAG_BACKUP_SEMANTICS)
                | only_if(
                    has(OpenFlag::Sync) || has(OpenFlag::SyncData),
                    FILE_FLAG_WRITE_THROUGH,
                ),
        );
    options.open(path).map_err(|error| {
        if path.is_dir() {
            PosixError::EISDIR.into()
        } else {
            error
        }
    })
}

pub fn make_folder(path: &Path, _: u32) -> io::Result<()> {
    fs::create_dir(path)
}

pub fn duplicate(stream: StandardStream) -> io::Result<File> {
    handles::state_of(stream as Descriptor)?;
    handles::borrow(stream as Descriptor).try_clone()
}

pub fn descriptor_of(file: &File) -> io::Result<Descriptor> {
    Ok(file.as_raw_handle() as usize as Descriptor)
}

pub fn disconnect(stream: StandardStream) -> io::Result<()> {
    let nothing = File::options().read(true).write(true).open("NUL")?;
    let handles = [0, 1, 2].map(handles::handle_of);
    let old = handles[stream as usize];
    handles::unlist(stream as Descriptor);
    // SAFETY: the new handle stays open. The old one is closed only if no other stream has it.
    unsafe {
        succeeded(SetStdHandle(
            handles::STANDARD[stream as usize],
            nothing.into_raw_handle(),
        ))?;
        if !old.is_null() && handles.iter().filter(|other| **other == old).count() == 1 {
            drop(OwnedHandle::from_raw_handle(old));
        }
    }
    Ok(())
}

pub fn read(mut file: &File, target: &mut [u8]) -> io::Result<usize> {
    if console::is_console(file.as_raw_handle()) {
        console::read(target)
    } else {
        file.read(target).map_err(|error| match file.metadata() {
            Ok(folder) if folder.is_dir() => PosixError::EISDIR.into(),
            _ => error,
        })
    }
}

pub fn write(mut file: &File, source: &[u8]) -> io::Result<usize> {
    match file.as_raw_handle() {
        handle if console::is_console(handle) => console::write(handle, source),
        _ => file.write(source),
    }
}

pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    dunce::canonicalize(path)
}

pub fn is_executable(path: &Path) -> bool {
    let mut start = [0; 2];
    File::open(path)
        .and_then(|mut file| file.read_exact(&mut start))
        .is_ok()
        && start == *b"MZ"
}

pub fn into_descriptor(pipe: io::PipeReader) -> io::Result<Descriptor> {
    Ok(handles::adopt(pipe))
}
