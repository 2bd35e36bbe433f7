//! The files that come with a program: in its project's folder, or packed in its executable.
//!
//! An asset's *name* is its path from the project's folder, with `/` between the parts. The folders
//! above an asset count as assets too. Packing goes through the same look-ups as running, so a
//! built program finds what it found before.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

/// For each name, where its contents are among the packed bytes, or `None` for a folder.
pub type AssetIndex = BTreeMap<String, Option<Range<usize>>>;

#[derive(Clone, Debug)]
pub enum Assets {
    /// The listed names, and what is in those that are folders, apart from hidden files.
    OnDisk {
        folder: PathBuf,
        listed: Vec<String>,
    },
    Packed(Arc<(AssetIndex, Vec<u8>)>),
}

pub enum Asset<'a> {
    File(PathBuf),
    Bytes(&'a [u8]),
    Folder,
}

impl Assets {
    /// What a path of the program stands for, if that is an asset.
    pub fn find(&self, path: &Path) -> Option<Asset<'_>> {
        let name = name_of(path)?;
        match self {
            Assets::Packed(packed) => match packed.0.get(&name)? {
                Some(range) => packed.1.get(range.clone()).map(Asset::Bytes),
                None => Some(Asset::Folder),
            },
            Assets::OnDisk { folder, listed } => {
                let path = is_listed(listed, &name).then(|| folder.join(&name))?;
                match fs::metadata(&path).ok()? {
                    found if found.is_dir() => Some(Asset::Folder),
                    found => found.is_file().then_some(Asset::File(path)),
                }
            }
        }
    }

    /// The last parts of the names of the assets directly in a folder of assets.
    pub fn entries(&self, path: &Path) -> io::Result<BTreeSet<String>> {
        let name = name_of(path).ok_or(io::ErrorKind::NotFound)?;
        match self {
            Assets::Packed(packed) => {
                let inside = packed.0.keys().filter_map(|other| below(&name, other));
                let direct = inside.filter(|rest| !rest.is_empty() && !rest.contains('/'));
                Ok(direct.map(String::from).collect())
            }
            Assets::OnDisk { folder, listed } => {
                let mut entries = BTreeSet::new();
                for entry in fs::read_dir(folder.join(&name))? {
                    entries.insert(entry?.file_name().to_string_lossy().into_owned());
                }
                entries.retain(|entry| is_listed(listed, &joined(&name, entry)));
                Ok(entries)
            }
        }
    }

    /// Reads them all, apart from the file `except`. An error comes with the asset's name.
    pub fn pack(&self, except: &Path) -> Result<(AssetIndex, Vec<u8>), (String, io::Error)> {
        let (mut index, mut bytes) = (AssetIndex::new(), Vec::new());
        let (mut pending, except) = (vec![String::new()], except.canonicalize().ok());
        while let Some(name) = pending.pop() {
            let (path, start) = (Path::new(".").join(&name), bytes.len());
            let failed = |error: io::Error| (name.clone(), error);
            match self.find(&path) {
                Some(Asset::Folder) if self.is_in_itself(&name) => {
                    return Err(failed(io::Error::other(
                        "it leads to a folder that holds it",
                    )));
                }
                Some(Asset::Folder) => {
                    let entries = self.entries(&path).map_err(failed)?;
                    pending.extend(entries.iter().map(|entry| joined(&name, entry)));
                    index.insert(name, None);
                    continue;
                }
                Some(Asset::File(file)) if file.canonicalize().ok() == except => continue,
                Some(Asset::File(file)) => bytes.extend(fs::read(file).map_err(failed)?),
                Some(Asset::Bytes(contents)) => bytes.extend(contents),
                None => {
                    let why = "it is not an ordinary file or folder with a name in Unicode";
                    return Err(failed(io::Error::other(why)));
                }
            }
            index.insert(name, Some(start..bytes.len()));
        }
        Ok((index, bytes))
    }

    /// Whether it is a link to one of the folders above it.
    fn is_in_itself(&self, name: &str) -> bool {
        let Assets::OnDisk { folder, .. } = self else {
            return false;
        };
        let mut real = (Path::new(name).ancestors()).map(|at| folder.join(at).canonicalize().ok());
        let own = real.next().flatten();
        own.is_some() && real.any(|above| above == own)
    }
}

/// `None` for a path that is absolute or leads outside. The project's folder has the empty name.
fn name_of(path: &Path) -> Option<String> {
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::Normal(part) => parts.push(part.to_str()?),
            Component::ParentDir => _ = parts.pop()?,
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    (!path.as_os_str().is_empty()).then(|| parts.join("/"))
}

fn is_listed(listed: &[String], name: &str) -> bool {
    let is_visible = |rest: &str| !rest.split('/').any(|part| part.starts_with('.'));
    let covers =
        |item: &String| below(name, item).is_some() || below(item, name).is_some_and(is_visible);
    listed.iter().any(covers)
}

/// The rest of `name`, if it is that folder or inside it.
fn below<'a>(folder: &str, name: &'a str) -> Option<&'a str> {
    let rest = name.strip_prefix(folder)?;
    if folder.is_empty() || rest.is_empty() {
        Some(rest)
    } else {
        rest.strip_prefix('/')
    }
}

fn joined(folder: &str, entry: &str) -> String {
    match folder {
        "" => entry.to_string(),
        _ => format!("{folder}/{entry}"),
    }
}
