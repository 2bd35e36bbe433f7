//! The console, as a stream of UTF-8 whose lines end with a line feed.
//!
//! It echoes what is typed only while it is being read, and a read cannot be polled. So a thread
//! reads a line whenever one is wanted.

use std::collections::VecDeque;
use std::io;
use std::ptr::null;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::Console::{GetConsoleMode, ReadConsoleW, WriteConsoleW};

use super::errors::succeeded;
use super::handles::handle_of;
use super::lock;

const CONTROL_Z: u16 = 26;

struct TypedText {
    bytes: VecDeque<u8>,
    is_at_end: bool,
    is_being_read: bool,
}

static TYPED: Mutex<TypedText> = Mutex::new(TypedText {
    bytes: VecDeque::new(),
    is_at_end: false,
    is_being_read: false,
});
static HAS_NEWS: Condvar = Condvar::new();

pub fn is_console(handle: HANDLE) -> bool {
    // SAFETY: any value may be passed.
    unsafe { GetConsoleMode(handle, &mut 0) != 0 }
}

pub fn is_readable() -> bool {
    ask(&mut lock(&TYPED))
}

pub fn read(target: &mut [u8]) -> io::Result<usize> {
    let mut typed = lock(&TYPED);
    while !ask(&mut typed) {
        typed = HAS_NEWS.wait(typed).unwrap_or_else(PoisonError::into_inner);
    }
    typed.is_at_end = false;
    io::Read::read(&mut typed.bytes, target)
}

/// Says whether a read would not wait, and has a line read if it would.
fn ask(typed: &mut MutexGuard<'_, TypedText>) -> bool {
    if typed.bytes.is_empty() && !typed.is_at_end && !typed.is_being_read {
        typed.is_being_read = std::thread::Builder::new().spawn(read_line).is_ok();
        typed.is_at_end = !typed.is_being_read;
    }
    !typed.bytes.is_empty() || typed.is_at_end
}

fn read_line() {
    let (mut units, mut count) = ([0_u16; 8192], 0);
    // SAFETY: there is room for that many units.
    let is_read = unsafe {
        ReadConsoleW(
            handle_of(0),
            units.as_mut_ptr().cast(),
            units.len() as u32,
            &mut count,
            null(),
        )
    } != 0;
    let (units, mut typed) = (&units[..count as usize], lock(&TYPED));
    // Ctrl-C ends a read with nothing, which is not the end of the input.
    typed.is_at_end = !is_read || units.first() == Some(&CONTROL_Z);
    if !typed.is_at_end {
        typed
            .bytes
            .extend(String::from_utf16_lossy(units).replace('\r', "").bytes());
    }
    typed.is_being_read = false;
    HAS_NEWS.notify_all();
}

/// It stops between two characters if it does not write everything.
pub fn write(handle: HANDLE, source: &[u8]) -> io::Result<usize> {
    let is_start = |at: &usize| source.get(*at).is_none_or(|byte| byte & 0xc0 != 0x80);
    let length = (4093..4097)
        .find(is_start)
        .unwrap_or(4096)
        .min(source.len());
    let units: Vec<u16> = String::from_utf8_lossy(&source[..length])
        .encode_utf16()
        .collect();
    // SAFETY: the pointer is to that many units.
    succeeded(unsafe {
        WriteConsoleW(handle, units.as_ptr(), units.len() as u32, &mut 0, null())
    })?;
    Ok(length)
}
