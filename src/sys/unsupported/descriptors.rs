//! No descriptor can be opened or used.

use std::ffi::OsStr;
use std::io;

use crate::sys::descriptors::Readiness;
use crate::sys::files::OpenFlag;
use crate::sys::{Descriptor, refusal};

pub fn open(_: &OsStr, _: &[OpenFlag], _: u32) -> io::Result<Descriptor> {
    Err(refusal("open a file"))
}

pub fn close(_: Descriptor) -> io::Result<()> {
    Err(refusal("close a descriptor"))
}

pub fn pipe() -> io::Result<(Descriptor, Descriptor)> {
    Err(refusal("make a pipe"))
}

pub fn read(_: Descriptor, _: &mut [u8]) -> io::Result<usize> {
    Err(refusal("read from a descriptor"))
}

pub fn write(_: Descriptor, _: &[u8]) -> io::Result<usize> {
    Err(refusal("write to a descriptor"))
}

pub use self::{read as read_at_once, write as write_at_once};

pub fn is_ready(_: Descriptor, _: Readiness) -> io::Result<bool> {
    Err(refusal("tell whether a descriptor is ready"))
}

pub fn is_blocking(_: Descriptor) -> io::Result<bool> {
    Err(refusal("tell whether a descriptor blocks"))
}

pub fn set_blocking(_: Descriptor, _: bool) -> io::Result<()> {
    Err(refusal("choose whether a descriptor blocks"))
}

pub fn set_inherited(_: Descriptor, _: bool) -> io::Result<()> {
    Err(refusal("pass a descriptor to a command"))
}

pub fn is_terminal(_: Descriptor) -> bool {
    false
}
