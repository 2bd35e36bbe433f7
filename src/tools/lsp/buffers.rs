//! The files as the editor sees them: its unsaved texts, and the disk for the rest.
//!
//! A relative path is a document that has no file, such as a new buffer. It never leads to the disk.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::files;
use crate::host::disk::Disk;
use crate::project::finder::{is_source, normalise};
use crate::project::{Files, Library};

#[derive(Debug)]
pub struct Buffers {
    /// By [`files::real`] path.
    pub texts: BTreeMap<PathBuf, String>,
}

impl Buffers {
    /// A manifest may spell a folder with `..`, or reach it through a link. The disk is asked
    /// about that only if a text has the file's name.
    fn text(&self, path: &Path) -> Option<&String> {
        self.texts.get(&normalise(path)).or_else(|| {
            let mut names = self.texts.keys().map(|open| open.file_name());
            let may_be_open = path.is_absolute() && names.any(|name| name == path.file_name());
            self.texts.get(&may_be_open.then(|| files::real(path))?)
        })
    }
}

impl Files for Buffers {
    fn read(&self, path: &Path) -> io::Result<String> {
        match self.text(path) {
            Some(text) => Ok(text.clone()),
            None if path.is_absolute() => Disk.read(path),
            None => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        self.text(path).is_some() || path.is_absolute() && Disk.is_file(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_absolute() && Disk.is_folder(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_absolute() && Disk.is_link(path)
    }

    fn sources_in(&self, folder: &Path) -> Vec<PathBuf> {
        let parent = self.real(folder).unwrap_or_else(|| normalise(folder));
        let open = self
            .texts
            .keys()
            .filter(|path| path.parent() == Some(&parent) && is_source(path));
        let mut paths: Vec<PathBuf> = open
            .filter_map(|path| Some(folder.join(path.file_name()?)))
            .collect();
        if folder.is_absolute() {
            paths.extend(Disk.sources_in(folder));
        }
        paths.sort();
        paths.dedup();
        paths
    }

    fn real(&self, path: &Path) -> Option<PathBuf> {
        path.is_absolute().then(|| Disk.real(path))?
    }

    fn library(&self) -> Library {
        Disk.library()
    }
}
