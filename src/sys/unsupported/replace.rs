//! No file can be replaced.

use std::fs::Metadata;
use std::io;
use std::path::Path;

use crate::sys::refusal;

pub fn replace(
    _: &Path,
    _: &Path,
    _: &mut (impl io::Read + io::Seek),
    _: Option<Metadata>,
    _: bool,
) -> io::Result<()> {
    Err(refusal("replace a file"))
}
