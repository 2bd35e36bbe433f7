//! Replacing a file by renaming a draft, which takes its permissions from the folder.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;

pub fn replace(
    path: &Path,
    folder: &Path,
    content: &mut (impl Read + Seek),
    _: Option<Metadata>,
    _: bool,
) -> io::Result<()> {
    let mut drafts = tempfile::Builder::new();
    let mut draft = drafts
        .prefix(".rml-")
        .suffix(".tmp")
        .make_in(folder, |name| File::create_new(name))?;
    io::copy(content, draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    Ok(draft.into_temp_path().persist(path)?)
}
