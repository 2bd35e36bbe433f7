//! The standard library's source files, which `build.rs` embeds.
//!
//! `RML_LIB=folder` reads them from disk instead, to work on the library without rebuilding.

use std::path::Path;
use std::sync::LazyLock;

use super::finder::{ModuleFiles, file_stem, is_source, module_name};

/// A file's name, such as `list.ml`, and its text.
type File = (&'static str, &'static str);

/// The folders of `lib/`. They are no part of a file's name.
const FOLDERS: [&str; 4] = ["std", "reactive", "system", "internal"];

static EMBEDDED: &[File] = include!(concat!(env!("OUT_DIR"), "/library.rs"));

static FILES: LazyLock<&[File]> = LazyLock::new(|| match std::env::var_os("RML_LIB") {
    Some(folder) => read_folder(Path::new(&folder)).leak(),
    None => EMBEDDED,
});

/// The text of a file of the library.
pub fn file(name: &str) -> Option<&'static str> {
    let index = FILES.binary_search_by_key(&name, |(name, _)| name).ok()?;
    Some(FILES[index].1)
}

/// The names of the files of a module.
pub fn find(module: &str) -> Option<ModuleFiles> {
    let exists = |path: &Path| path.to_str().and_then(file).is_some();
    ModuleFiles::among(file_stem(module).as_ref(), exists)
}

/// The modules that users can name, sorted.
pub fn modules() -> Vec<String> {
    let mut names: Vec<String> = FILES
        .iter()
        .map(|(file, _)| module_name(file.as_ref()))
        .collect();
    names.retain(|name| !is_internal(name));
    names.sort();
    names.dedup();
    names
}

/// Whether only the library may use this module.
pub fn is_internal(module: &str) -> bool {
    module.starts_with("Internal_")
}

/// The files in `root` and in its [`FOLDERS`]. Of two that share a name, the first found is kept.
fn read_folder(root: &Path) -> Vec<File> {
    let read = |entry: std::fs::DirEntry| -> Option<File> {
        let text = std::fs::read_to_string(entry.path()).ok()?;
        Some((entry.file_name().into_string().ok()?.leak(), text.leak()))
    };
    let folders = [root.to_path_buf()]
        .into_iter()
        .chain(FOLDERS.map(|name| root.join(name)));
    let entries = folders.flat_map(std::fs::read_dir).flatten().flatten();
    let sources = entries.filter(|entry| is_source(&entry.path()));
    let mut files: Vec<File> = sources.filter_map(read).collect();
    files.sort_by_key(|(name, _)| *name);
    files.dedup_by_key(|(name, _)| *name);
    files
}
