//! Files, pipes and sockets by descriptor. Commands inherit only the standard streams.

use std::ffi::OsStr;
use std::io::{self, Read};
use std::os::windows::io::{FromRawHandle, OwnedHandle};
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use socket2::{Socket, Type};
use windows_sys::Win32::Foundation::{
    CloseHandle, HANDLE_FLAG_INHERIT, SetHandleInformation, WAIT_TIMEOUT,
};
use windows_sys::Win32::Networking::WinSock::{SOCKET, closesocket};
use windows_sys::Win32::System::Pipes::{
    CreatePipe, PIPE_NOWAIT, PIPE_WAIT, PeekNamedPipe, SetNamedPipeHandleState,
};
use windows_sys::Win32::System::Threading::WaitForSingleObject;

use super::errors::succeeded;
use super::handles::{self, HandleKind, borrow, handle_of, state_of};
use super::{console, files, sockets};
use crate::sys::Descriptor;
use crate::sys::descriptors::Readiness;
use crate::sys::errors::PosixError;
use crate::sys::files::{OpenFlag, StandardStream};

const PIPE_SIZE: usize = 1 << 16;
/// A pipe that had no room is taken to have none for this long.
const STILL_FULL: Duration = Duration::from_millis(1);

pub fn open(path: &OsStr, flags: &[OpenFlag], permissions: u32) -> io::Result<Descriptor> {
    files::open(path.as_ref(), flags, permissions).map(handles::adopt)
}

/// A number that is not listed may by now be the handle of anything, and is left alone.
pub fn close(file: Descriptor) -> io::Result<()> {
    let streams = [
        StandardStream::Input,
        StandardStream::Output,
        StandardStream::Error,
    ];
    if let Some(&stream) = streams.get(file as usize) {
        return files::disconnect(stream);
    }
    let kind = handles::unlist(file).ok_or(PosixError::EBADF)?;
    // SAFETY: the handle was the program's, and is no longer listed.
    unsafe {
        match kind {
            HandleKind::Socket => sockets::succeeded(closesocket(file as SOCKET)),
            _ => succeeded(CloseHandle(handle_of(file))),
        }
    }
}

pub fn pipe() -> io::Result<(Descriptor, Descriptor)> {
    let (reader, writer) = owned_pipe()?;
    Ok((handles::adopt(reader), handles::adopt(writer)))
}

/// It holds as much as one of Linux.
pub(super) fn owned_pipe() -> io::Result<(OwnedHandle, OwnedHandle)> {
    let (mut reader, mut writer) = (null_mut(), null_mut());
    // SAFETY: the call gives two new handles if it succeeds.
    unsafe {
        succeeded(CreatePipe(
            &mut reader,
            &mut writer,
            null(),
            PIPE_SIZE as u32,
        ))?;
        Ok((
            OwnedHandle::from_raw_handle(reader),
            OwnedHandle::from_raw_handle(writer),
        ))
    }
}

pub fn read(file: Descriptor, target: &mut [u8]) -> io::Result<usize> {
    let state = state_of(file)?;
    match state.kind {
        HandleKind::Socket => match sockets::with(file, |mut socket| socket.read(target)) {
            Err(error) if PosixError::of(&error) == Some(PosixError::EMSGSIZE) => Ok(target.len()),
            Err(_) if state.was_reset => Ok(0),
            outcome => outcome.inspect_err(|error| note_reset(file, error)),
        },
        _ if !state.blocks && !is_ready(file, Readiness::Readable)? => {
            Err(PosixError::EAGAIN.into())
        }
        _ => files::read(&borrow(file), target).map_err(wrong_direction),
    }
}

pub fn write(file: Descriptor, source: &[u8]) -> io::Result<usize> {
    let state = state_of(file)?;
    match state.kind {
        HandleKind::Socket if state.was_reset => Err(PosixError::EPIPE.into()),
        HandleKind::Socket => sockets::with(file, |socket| socket.send(source))
            .inspect_err(|error| note_reset(file, error)),
        HandleKind::Pipe if !state.blocks => write_to_pipe_at_once(file, source),
        _ => files::write(&borrow(file), source).map_err(wrong_direction),
    }
}

/// Windows reports a reset at every call, and Linux only at the first.
fn note_reset(socket: Descriptor, error: &io::Error) {
    let is_stream = || sockets::with(socket, Socket::r#type).is_ok_and(|kind| kind == Type::STREAM);
    if error.kind() == io::ErrorKind::ConnectionReset && is_stream() {
        handles::change(socket, |state| state.was_reset = true).ok();
    }
}

/// What Windows says of a write to a file that is open for reading, or the reverse.
fn wrong_direction(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::PermissionDenied {
        PosixError::EBADF.into()
    } else {
        error
    }
}

pub fn read_at_once(file: Descriptor, target: &mut [u8]) -> io::Result<usize> {
    if !is_ready(file, Readiness::Readable)? {
        return Err(PosixError::EAGAIN.into());
    }
    read(file, target)
}

pub fn write_at_once(file: Descriptor, source: &[u8]) -> io::Result<usize> {
    match state_of(file)?.kind {
        HandleKind::Pipe => write_to_pipe_at_once(file, source),
        HandleKind::Socket => sockets::at_once(file, |socket| socket.send(source)),
        _ => write(file, source),
    }
}

/// A pipe that does not wait takes all of a write or none of it, so smaller ones are tried.
fn write_to_pipe_at_once(file: Descriptor, source: &[u8]) -> io::Result<usize> {
    // SAFETY: the one pointer is to a live value. A pipe that refuses the mode just waits.
    let set_mode =
        |mode| unsafe { SetNamedPipeHandleState(handle_of(file), &mode, null(), null()) };
    set_mode(PIPE_NOWAIT);
    let halve = |length: &usize| (*length > 512).then_some(length / 2);
    let mut attempts = std::iter::successors(Some(source.len().min(PIPE_SIZE)), halve)
        .map(|length| io::Write::write(&mut *borrow(file), &source[..length]));
    let outcome = attempts.find(|count| !matches!(count, Ok(0)) || source.is_empty());
    set_mode(PIPE_WAIT);
    handles::change(file, |state| {
        state.was_full = outcome.is_none().then(Instant::now)
    })?;
    outcome
        .unwrap_or(Err(PosixError::EAGAIN.into()))
        .map_err(wrong_direction)
}

pub fn is_ready(file: Descriptor, readiness: Readiness) -> io::Result<bool> {
    let state = state_of(file)?;
    Ok(match (state.kind, readiness) {
        (HandleKind::Socket, _) => sockets::until_ready(&[(file, readiness)], Duration::ZERO),
        (_, Readiness::Urgent) => false,
        (HandleKind::Pipe, Readiness::Readable) => {
            let mut count = 0;
            // SAFETY: the one pointer is to a live value.
            let result = unsafe {
                PeekNamedPipe(
                    handle_of(file),
                    null_mut(),
                    0,
                    null_mut(),
                    &mut count,
                    null_mut(),
                )
            };
            result == 0 || count > 0
        }
        (HandleKind::Pipe, _) => state
            .was_full
            .is_none_or(|time| time.elapsed() > STILL_FULL),
        (HandleKind::Console, Readiness::Readable) => console::is_readable(),
        (HandleKind::Process, _) => {
            // SAFETY: it takes no pointer.
            let outcome = unsafe { WaitForSingleObject(handle_of(file), 0) };
            outcome != WAIT_TIMEOUT
        }
        (HandleKind::Console | HandleKind::File, _) => true,
    })
}

pub fn is_blocking(file: Descriptor) -> io::Result<bool> {
    Ok(state_of(file)?.blocks)
}

pub fn set_blocking(file: Descriptor, blocks: bool) -> io::Result<()> {
    if state_of(file)?.kind == HandleKind::Socket {
        sockets::with(file, |socket| socket.set_nonblocking(!blocks))?;
    }
    handles::change(file, |state| state.blocks = blocks)
}

pub fn set_inherited(file: Descriptor, is_inherited: bool) -> io::Result<()> {
    state_of(file)?;
    let flags = if is_inherited { HANDLE_FLAG_INHERIT } else { 0 };
    // SAFETY: it takes no pointer.
    succeeded(unsafe { SetHandleInformation(handle_of(file), HANDLE_FLAG_INHERIT, flags) })
}

pub fn is_terminal(file: Descriptor) -> bool {
    state_of(file).is_ok_and(|state| state.kind == HandleKind::Console)
}
