//! How the compiler reaches files. Nothing else in `project` does any input or output, so the
//! checker also runs where there is no disk.
//!
//! The empty path is the current folder.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::finder::{is_source, normalise};
use super::library::Library;

/// A tree of folders and texts, with a standard library.
pub trait Files: Debug + Send + Sync {
    /// The text of a file, decoded, with `\n` for line ends.
    fn read(&self, path: &Path) -> io::Result<String>;

    fn is_file(&self, path: &Path) -> bool;

    fn is_folder(&self, path: &Path) -> bool;

    /// Whether the path ends in a link, so that its `..` is not its parent.
    fn is_link(&self, path: &Path) -> bool;

    /// The source files directly in `folder`, joined to it and sorted.
    fn sources_in(&self, folder: &Path) -> Vec<PathBuf>;

    /// The one name that all the paths to an existing file or folder share. It starts from the
    /// root, so it has a part for each folder above.
    fn real(&self, path: &Path) -> Option<PathBuf>;

    fn library(&self) -> Library;
}

/// Files held in memory. A folder exists if it holds one, and `..` is a name like any other.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles {
    /// By [`normalise`]d path.
    texts: BTreeMap<PathBuf, String>,
    library: Library,
}

impl MemoryFiles {
    /// The texts are taken as they are.
    pub fn new(
        texts: impl IntoIterator<Item = (impl AsRef<Path>, impl Into<String>)>,
        library: Library,
    ) -> MemoryFiles {
        let texts = texts
            .into_iter()
            .map(|(path, text)| (normalise(path.as_ref()), text.into()));
        MemoryFiles {
            texts: texts.collect(),
            library,
        }
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<String> {
        let text = self.texts.get(&normalise(path));
        text.cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.texts.contains_key(&normalise(path))
    }

    fn is_folder(&self, path: &Path) -> bool {
        let folder = normalise(path);
        let is_inside = |file: &PathBuf| *file != folder && file.starts_with(&folder);
        folder.as_os_str().is_empty() || self.texts.keys().any(is_inside)
    }

    fn is_link(&self, _: &Path) -> bool {
        false
    }

    fn sources_in(&self, folder: &Path) -> Vec<PathBuf> {
        let parent = normalise(folder);
        let inside = self
            .texts
            .keys()
            .filter(|path| path.parent() == Some(&parent) && is_source(path));
        inside
            .filter_map(|path| Some(folder.join(path.file_name()?)))
            .collect()
    }

    fn real(&self, path: &Path) -> Option<PathBuf> {
        (self.is_file(path) || self.is_folder(path)).then(|| Path::new("/").join(normalise(path)))
    }

    fn library(&self) -> Library {
        self.library
    }
}

/// Some files in memory, which hide those of the same path in a tree.
#[derive(Debug)]
pub struct Overlay {
    pub above: MemoryFiles,
    pub below: Arc<dyn Files>,
}

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<String> {
        self.above.read(path).or_else(|_| self.below.read(path))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.above.is_file(path) || self.below.is_file(path)
    }

    fn is_folder(&self, path: &Path) -> bool {
        self.below.is_folder(path)
    }

    fn is_link(&self, path: &Path) -> bool {
        self.below.is_link(path)
    }

    fn sources_in(&self, folder: &Path) -> Vec<PathBuf> {
        let mut paths = [self.above.sources_in(folder), self.below.sources_in(folder)].concat();
        paths.sort();
        paths.dedup();
        paths
    }

    fn real(&self, path: &Path) -> Option<PathBuf> {
        self.below.real(path)
    }

    fn library(&self) -> Library {
        self.below.library()
    }
}
