//! The standard library's source files, which `build.rs` embeds.

use std::fmt;
use std::path::Path;

use super::finder::{ModuleFiles, file_stem, module_name};

/// A set of files, each a name such as `list.ml` and a text. The default is the embedded one.
#[derive(Clone, Copy)]
pub struct Library {
    /// Sorted by name.
    files: &'static [(&'static str, &'static str)],
}

impl Default for Library {
    fn default() -> Library {
        Library {
            files: include!(concat!(env!("OUT_DIR"), "/library.rs")),
        }
    }
}

impl Library {
    /// A library that is never freed. Of two files that share a name, the first is kept.
    pub fn leak(files: impl IntoIterator<Item = (String, String)>) -> Library {
        let files = files
            .into_iter()
            .map(|(name, text)| (&*name.leak(), &*text.leak()));
        let mut files: Vec<(&str, &str)> = files.collect();
        files.sort_by_key(|(name, _)| *name);
        files.dedup_by_key(|(name, _)| *name);
        Library {
            files: files.leak(),
        }
    }

    /// The text of a file.
    pub fn file(self, name: &str) -> Option<&'static str> {
        let index = self
            .files
            .binary_search_by_key(&name, |(name, _)| name)
            .ok()?;
        Some(self.files[index].1)
    }

    /// The names of the files of a module.
    pub fn find(self, module: &str) -> Option<ModuleFiles> {
        let exists = |path: &Path| path.to_str().and_then(|name| self.file(name)).is_some();
        ModuleFiles::among(file_stem(module).as_ref(), exists)
    }

    /// The modules that users can name, sorted.
    pub fn modules(self) -> Vec<String> {
        let names = self
            .files
            .iter()
            .map(|(file, _)| module_name(file.as_ref()));
        let mut names: Vec<String> = names.filter(|name| !is_internal(name)).collect();
        names.sort();
        names.dedup();
        names
    }
}

impl fmt::Debug for Library {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "a library of {} files", self.files.len())
    }
}

/// Whether only the library may use this module.
pub fn is_internal(module: &str) -> bool {
    module.starts_with("Internal_")
}
