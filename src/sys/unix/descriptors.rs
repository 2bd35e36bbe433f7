//! Files by descriptor. Each function makes its system call once, and does not retry it.

use std::ffi::{CString, OsStr};
use std::io;
use std::os::fd::{BorrowedFd, IntoRawFd};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use rustix::fs::{FileType, Mode, OFlags, fcntl_getfl, fcntl_setfl, fstat};
use rustix::io::{FdFlags, fcntl_setfd};
use socket2::SockRef;

use super::errors::succeeded;
use super::files::flag_bits;
use super::flavour::{CAN_SEND_AT_ONCE, poll};
use crate::sys::Descriptor;
use crate::sys::descriptors::Readiness;
use crate::sys::errors::PosixError;
use crate::sys::files::OpenFlag;

/// Commands inherit the descriptor, unless a flag says otherwise.
pub fn open(path: &OsStr, flags: &[OpenFlag], permissions: u32) -> io::Result<Descriptor> {
    let path = CString::new(path.as_bytes())?;
    let flags = OFlags::from_bits_retain(flag_bits(flags).cast_unsigned());
    let file = rustix::fs::open(path, flags, Mode::from_bits_truncate(permissions as _))?;
    Ok(file.into_raw_fd())
}

pub fn close(file: Descriptor) -> io::Result<()> {
    // SAFETY: the descriptor is the program's, and no memory is involved.
    succeeded(unsafe { libc::close(file) })
}

/// The end for reading, and the end for writing.
pub fn pipe() -> io::Result<(Descriptor, Descriptor)> {
    let (reader, writer) = io::pipe()?;
    Ok((reader.into_raw_fd(), writer.into_raw_fd()))
}

pub fn read(file: Descriptor, target: &mut [u8]) -> io::Result<usize> {
    Ok(rustix::io::read(borrow(&file)?, target)?)
}

pub fn write(file: Descriptor, source: &[u8]) -> io::Result<usize> {
    Ok(rustix::io::write(borrow(&file)?, source)?)
}

/// Fails with `WouldBlock` rather than wait, even if the descriptor is a blocking one.
pub fn read_at_once(file: Descriptor, target: &mut [u8]) -> io::Result<usize> {
    if !is_ready(file, Readiness::Readable)? {
        return Err(PosixError::EAGAIN.into());
    }
    read(file, target)
}

/// The same for writing, of as much as there is room for.
pub fn write_at_once(file: Descriptor, source: &[u8]) -> io::Result<usize> {
    match FileType::from_raw_mode(fstat(borrow(&file)?)?.st_mode) {
        FileType::RegularFile => write(file, source),
        FileType::Socket if CAN_SEND_AT_ONCE => {
            SockRef::from(&borrow(&file)?).send_with_flags(source, libc::MSG_DONTWAIT)
        }
        // A pipe that is writable has room for this much.
        _ if is_ready(file, Readiness::Writable)? => {
            write(file, &source[..source.len().min(libc::PIPE_BUF)])
        }
        _ => Err(PosixError::EAGAIN.into()),
    }
}

/// Looks without waiting.
pub fn is_ready(file: Descriptor, readiness: Readiness) -> io::Result<bool> {
    // An error or a hang-up counts as ready, since a read or a write would not wait.
    let (asked, enough) = match readiness {
        Readiness::Readable => (libc::POLLIN, !0),
        Readiness::Writable => (libc::POLLOUT, !0),
        Readiness::Urgent => (libc::POLLPRI, libc::POLLPRI),
    };
    borrow(&file)?;
    let mut entry = [libc::pollfd {
        fd: file,
        events: asked,
        revents: 0,
    }];
    poll(&mut entry, Duration::ZERO);
    if entry[0].revents & libc::POLLNVAL != 0 {
        return Err(PosixError::EBADF.into());
    }
    Ok(entry[0].revents & enough != 0)
}

pub fn is_blocking(file: Descriptor) -> io::Result<bool> {
    Ok(!fcntl_getfl(borrow(&file)?)?.contains(OFlags::NONBLOCK))
}

pub fn set_blocking(file: Descriptor, blocks: bool) -> io::Result<()> {
    let file = borrow(&file)?;
    let mut flags = fcntl_getfl(file)?;
    flags.set(OFlags::NONBLOCK, !blocks);
    Ok(fcntl_setfl(file, flags)?)
}

/// Whether the commands that the process runs get the descriptor too.
pub fn set_inherited(file: Descriptor, is_inherited: bool) -> io::Result<()> {
    let flags = if is_inherited {
        FdFlags::empty()
    } else {
        FdFlags::CLOEXEC
    };
    Ok(fcntl_setfd(borrow(&file)?, flags)?)
}

pub fn is_terminal(file: Descriptor) -> bool {
    borrow(&file).is_ok_and(|file| io::IsTerminal::is_terminal(&file))
}

/// The number in the form that crates take, for the length of one call.
pub(super) fn borrow(file: &Descriptor) -> io::Result<BorrowedFd<'_>> {
    if *file < 0 {
        return Err(PosixError::EBADF.into());
    }
    // SAFETY: the number is not -1. If it names nothing open, the system refuses the call.
    Ok(unsafe { BorrowedFd::borrow_raw(*file) })
}
