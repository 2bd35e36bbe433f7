//! Files by name and by descriptor.

#![allow(unsafe_code)]

use std::ffi::{CString, OsStr, c_int};
use std::os::fd::IntoRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::{fs, io};

use super::{answer, checked, choose, combine, span, succeeded};
use crate::heap::Word;

#[rustfmt::skip]
const OPEN_FLAGS: &[c_int] = &[
    libc::O_RDONLY, libc::O_WRONLY, libc::O_RDWR, libc::O_NONBLOCK, libc::O_APPEND, libc::O_CREAT,
    libc::O_TRUNC, libc::O_EXCL, libc::O_NOCTTY, libc::O_DSYNC, libc::O_SYNC, libc::O_SYNC, 0,
    libc::O_CLOEXEC, 0,
];

natives! {
    [World, makes(File)]
    fn unix_open(rt: &mut Runtime, name: &[u8], flags: Word, permissions: i64) -> Word {
        let opened = CString::new(name)
            .map_err(io::Error::from)
            .and_then(|name| {
                // SAFETY: the name ends with a zero byte.
                checked(unsafe {
                    libc::open(
                        name.as_ptr(),
                        combine(OPEN_FLAGS, flags),
                        permissions as c_int,
                    )
                })
            });
        answer(rt, opened)
    }

    [World, closes(fd)]
    fn unix_close(rt: &mut Runtime, fd: i64) -> Word {
        // SAFETY: the descriptor is the program's, and no memory is involved.
        answer(rt, succeeded(unsafe { libc::close(fd as c_int) }))
    }

    [World]
    fn unix_pipe(rt: &mut Runtime, _: ()) -> Word {
        let ends = io::pipe().map(|ends| {
            (
                i64::from(ends.0.into_raw_fd()),
                i64::from(ends.1.into_raw_fd()),
            )
        });
        answer(rt, ends)
    }

    [World, changes(target)]
    fn unix_read(rt: &mut Runtime, fd: i64, target: Word) -> Word {
        let target = span(target);
        // SAFETY: the pointer and the length are those of a slice.
        answer(
            rt,
            checked(unsafe { libc::read(fd as c_int, target.as_mut_ptr().cast(), target.len()) }),
        )
    }

    [World]
    fn unix_write(rt: &mut Runtime, fd: i64, source: Word) -> Word {
        let source = span(source);
        // SAFETY: the pointer and the length are those of a slice.
        answer(
            rt,
            checked(unsafe { libc::write(fd as c_int, source.as_ptr().cast(), source.len()) }),
        )
    }

    [Environment]
    fn unix_is_ready(rt: &mut Runtime, fd: i64, condition: Word) -> Word {
        let events = choose(&[libc::POLLIN, libc::POLLOUT, libc::POLLPRI], condition);
        let mut entry = libc::pollfd {
            fd: fd as c_int,
            events,
            revents: 0,
        };
        // SAFETY: the pointer is to one live entry.
        unsafe { libc::poll(&mut entry, 1, 0) };
        // An error or a hang-up counts as ready, since a read or a write would not wait.
        let wanted = if events == libc::POLLPRI { events } else { !0 };
        let is_ready = match entry.revents & libc::POLLNVAL {
            0 => Ok(i64::from(entry.revents & wanted != 0)),
            _ => Err(io::Error::from_raw_os_error(libc::EBADF)),
        };
        answer(rt, is_ready)
    }

    [Environment]
    fn unix_is_blocking(_: &mut Runtime, fd: i64) -> bool {
        status_flags(fd).is_ok_and(|flags| flags & libc::O_NONBLOCK == 0)
    }

    [World]
    fn unix_set_blocking(rt: &mut Runtime, fd: i64, blocks: bool) -> Word {
        let changed = status_flags(fd).and_then(|flags| {
            let flags = if blocks {
                flags & !libc::O_NONBLOCK
            } else {
                flags | libc::O_NONBLOCK
            };
            // SAFETY: this command takes an integer.
            succeeded(unsafe { libc::fcntl(fd as c_int, libc::F_SETFL, flags) })
        });
        answer(rt, changed)
    }

    [Environment]
    fn unix_isatty(_: &mut Runtime, fd: i64) -> bool {
        // SAFETY: no memory is involved.
        unsafe { libc::isatty(fd as c_int) == 1 }
    }

    [World]
    fn unix_unlink(rt: &mut Runtime, name: &[u8]) -> Word {
        answer(rt, fs::remove_file(OsStr::from_bytes(name)))
    }

    [World]
    fn unix_rename(rt: &mut Runtime, name: &[u8], new_name: &[u8]) -> Word {
        answer(
            rt,
            fs::rename(OsStr::from_bytes(name), OsStr::from_bytes(new_name)),
        )
    }

    [World]
    fn unix_mkdir(rt: &mut Runtime, name: &[u8], permissions: i64) -> Word {
        answer(
            rt,
            fs::DirBuilder::new()
                .mode(permissions as u32)
                .create(OsStr::from_bytes(name)),
        )
    }

    [World]
    fn unix_rmdir(rt: &mut Runtime, name: &[u8]) -> Word {
        answer(rt, fs::remove_dir(OsStr::from_bytes(name)))
    }
}

fn status_flags(fd: i64) -> io::Result<c_int> {
    // SAFETY: this command takes no argument.
    checked(unsafe { libc::fcntl(fd as c_int, libc::F_GETFL) }).map(|flags| flags as c_int)
}
