//! Only what the standard library can do with files is possible.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use crate::sys::files::StandardStream;
use crate::sys::{Descriptor, refusal};

pub fn duplicate(_: StandardStream) -> io::Result<File> {
    Err(refusal("use the standard streams"))
}

pub fn descriptor_of(_: &File) -> io::Result<Descriptor> {
    Err(refusal("find the descriptor of a file"))
}

pub fn make_executable(_: &Path) -> io::Result<()> {
    Err(refusal("make a file executable"))
}

pub fn is_executable(_: &Metadata) -> bool {
    false
}
