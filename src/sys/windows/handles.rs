//! What is behind each descriptor. Windows cannot be asked whether a handle blocks, and tells a
//! socket from a pipe only by failing, so the descriptors that rml hands out are listed here.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::os::windows::io::{FromRawHandle, IntoRawHandle, OwnedHandle};
use std::sync::Mutex;
use std::time::Instant;

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_PIPE, FILE_TYPE_UNKNOWN, GetFileType};
use windows_sys::Win32::System::Console::{
    GetStdHandle, STD_ERROR_HANDLE, STD_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE,
};

use super::{console, lock};
use crate::sys::Descriptor;
use crate::sys::errors::PosixError;

pub const STANDARD: [STD_HANDLE; 3] = [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE];

static LISTED: Mutex<BTreeMap<Descriptor, HandleState>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HandleKind {
    File,
    Pipe,
    Console,
    Socket,
    Process,
}

#[derive(Clone, Copy)]
pub struct HandleState {
    pub kind: HandleKind,
    pub blocks: bool,
    /// When a pipe last had no room, which is the only way to know.
    pub was_full: Option<Instant>,
    /// Whether the program has heard that a socket's connection was reset.
    pub was_reset: bool,
}

pub fn handle_of(file: Descriptor) -> HANDLE {
    match STANDARD.get(file as usize) {
        // SAFETY: it takes no pointer.
        Some(&stream) => unsafe { GetStdHandle(stream) },
        None => file as isize as HANDLE,
    }
}

/// The descriptor as a file, for the length of one call.
pub fn borrow(file: Descriptor) -> ManuallyDrop<File> {
    // SAFETY: it is never closed this way. If it names nothing open, the system refuses the call.
    ManuallyDrop::new(unsafe { File::from_raw_handle(handle_of(file)) })
}

/// One that is not listed is a standard stream or a channel's, and the system is asked.
pub fn state_of(file: Descriptor) -> io::Result<HandleState> {
    let listed = lock(&LISTED).get(&file).copied();
    listed.map_or_else(|| kind_of(handle_of(file)).map(new_state), Ok)
}

fn kind_of(handle: HANDLE) -> io::Result<HandleKind> {
    // SAFETY: any value may be passed.
    match unsafe { GetFileType(handle) } {
        _ if handle.is_null() || handle == INVALID_HANDLE_VALUE => Err(PosixError::EBADF.into()),
        FILE_TYPE_UNKNOWN => Err(PosixError::EBADF.into()),
        FILE_TYPE_PIPE => Ok(HandleKind::Pipe),
        _ if console::is_console(handle) => Ok(HandleKind::Console),
        _ => Ok(HandleKind::File),
    }
}

fn new_state(kind: HandleKind) -> HandleState {
    HandleState {
        kind,
        blocks: true,
        was_full: None,
        was_reset: false,
    }
}

/// Takes over the handle of a file or a pipe.
pub fn adopt(handle: impl Into<OwnedHandle>) -> Descriptor {
    let handle = handle.into().into_raw_handle();
    list(handle as usize, kind_of(handle).unwrap_or(HandleKind::File))
}

/// Only the low 32 bits of a handle count.
pub fn list(handle: usize, kind: HandleKind) -> Descriptor {
    lock(&LISTED).insert(handle as Descriptor, new_state(kind));
    handle as Descriptor
}

pub fn unlist(file: Descriptor) -> Option<HandleKind> {
    lock(&LISTED).remove(&file).map(|state| state.kind)
}

/// A channel's descriptor is closed without a word, so nothing is remembered of it.
pub fn change(file: Descriptor, act: impl FnOnce(&mut HandleState)) -> io::Result<()> {
    let mut state = state_of(file)?;
    act(&mut state);
    let mut listed = lock(&LISTED);
    if listed.contains_key(&file) || (0..3).contains(&file) {
        listed.insert(file, state);
    }
    Ok(())
}
