//! How the natives that read files see the program's assets.
//!
//! An asset hides the file of the same name in the current folder. Nothing that writes sees one.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;

use crate::runtime::{Asset, Options};
use crate::sys::files::OpenFlag;

pub fn find<'a>(options: &'a Options, path: &Path) -> Option<Asset<'a>> {
    options.assets.as_ref()?.find(path)
}

/// Calls `open` on the path, or on the file of the asset that it names if it is only to be read.
/// A packed asset is copied to a file that has no name once it is open, so that it has a descriptor
/// like any other.
pub fn open<T>(
    options: &Options,
    path: &Path,
    flags: &[OpenFlag],
    open: impl FnOnce(&Path) -> io::Result<T>,
) -> io::Result<T> {
    use OpenFlag::{Append, Create, ReadWrite, Truncate, WriteOnly};
    let writes =
        |flag: &OpenFlag| matches!(flag, WriteOnly | ReadWrite | Append | Create | Truncate);
    match find(options, path).filter(|_| !flags.iter().any(writes)) {
        Some(Asset::File(file)) => open(&file),
        Some(Asset::Bytes(contents)) => {
            let name = format!("rml-{:016x}", RandomState::new().hash_one(()));
            let copy = std::env::temp_dir().join(name);
            let unusable = |error: io::Error| {
                let why = super::system::reason(&error);
                io::Error::other(format!(
                    "no temporary copy of this asset can be made ({why})"
                ))
            };
            let written = File::create_new(&copy)
                .map_err(unusable)?
                .write_all(contents);
            let opened = written.map_err(unusable).and_then(|()| open(&copy));
            fs::remove_file(copy).ok();
            opened
        }
        Some(Asset::Folder) | None => open(path),
    }
}

/// The names in a folder: those of the assets, and those that are really there.
pub fn entries(options: &Options, path: &Path) -> io::Result<Vec<Vec<u8>>> {
    let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().into_encoded_bytes());
    let real = fs::read_dir(path).and_then(|entries| entries.map(name).collect());
    let (Some(assets), Some(Asset::Folder)) = (&options.assets, find(options, path)) else {
        return real;
    };
    let mut names: Vec<Vec<u8>> = real.unwrap_or_default();
    names.extend(assets.entries(path)?.into_iter().map(String::into_bytes));
    names.sort();
    names.dedup();
    Ok(names)
}
