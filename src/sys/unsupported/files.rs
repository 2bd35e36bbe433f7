//! Only what the standard library can do with files is possible.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::sys::files::{OpenFlag, StandardStream};
use crate::sys::{Descriptor, refusal};

pub fn open(_: &Path, _: &[OpenFlag], _: u32) -> io::Result<File> {
    Err(refusal("open a file"))
}

pub fn make_folder(_: &Path, _: u32) -> io::Result<()> {
    Err(refusal("make a folder"))
}

pub fn os_text(bytes: &[u8]) -> Cow<'_, OsStr> {
    Cow::Owned(String::from_utf8_lossy(bytes).into_owned().into())
}

pub fn duplicate(_: StandardStream) -> io::Result<File> {
    Err(refusal("use the standard streams"))
}

pub fn descriptor_of(_: &File) -> io::Result<Descriptor> {
    Err(refusal("find the descriptor of a file"))
}

pub fn disconnect(_: StandardStream) -> io::Result<()> {
    Err(refusal("close a standard stream"))
}

pub fn read(mut file: &File, target: &mut [u8]) -> io::Result<usize> {
    file.read(target)
}

pub fn write(mut file: &File, source: &[u8]) -> io::Result<usize> {
    file.write(source)
}

pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

pub fn is_executable(_: &Path) -> bool {
    false
}

pub fn into_descriptor(_: io::PipeReader) -> io::Result<Descriptor> {
    Err(refusal("use a pipe as a descriptor"))
}
