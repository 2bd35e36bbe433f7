//! Paths and URIs, and copies of the library's files for an editor to open.

use std::path::{Path, PathBuf};

use gen_lsp_types::Uri;

use crate::host::disk::library;
use crate::sys::files::{real_path, write_atomically};

/// The one name by which the server knows a file, whether or not the file exists.
pub fn real(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| real_path(folder).ok());
    match (folder, path.file_name()) {
        (Some(folder), Some(name)) => folder.join(name),
        _ => path.to_path_buf(),
    }
}

/// The [`real`] path of a file. Any other document, such as a new buffer, gets a relative one.
pub fn path_of(uri: &Uri) -> PathBuf {
    match file_path(uri) {
        Some(path) => real(&path),
        None => uri.as_str().replace(['/', '\\'], "%2F").into(),
    }
}

/// A host that this system's paths cannot name is taken to be this machine.
fn file_path(uri: &Uri) -> Option<PathBuf> {
    if uri.scheme() != "file" {
        return None;
    }
    let path = uri.to_file_path().ok().or_else(|| {
        let local = Uri::parse(&format!("file://{}", uri.path())).ok()?;
        local.to_file_path().ok()
    });
    // A buffer without a name may come as `file://`.
    path.filter(|path| path.file_name().is_some())
}

/// Nothing for a relative path.
pub fn uri_of(path: &Path) -> Option<Uri> {
    Uri::from_file_path(path).ok()
}

/// Writes a read-only copy of a file of the library in the user's cache, unless it is there.
pub fn library_copy(name: &str) -> Option<PathBuf> {
    let (folder, text) = (library_folder()?, library().file(name)?);
    let path = folder.join(name);
    if !std::fs::read(&path).is_ok_and(|bytes| bytes == text.as_bytes()) {
        std::fs::create_dir_all(&folder).ok()?;
        write_atomically(&path, text.as_bytes()).ok()?;
        let mut permissions = path.metadata().ok()?.permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(&path, permissions).ok()?;
    }
    Some(real(&path))
}

pub fn is_library_copy(path: &Path) -> bool {
    let folder = library_folder().and_then(|folder| real_path(&folder).ok());
    folder.is_some_and(|folder| path.parent() == Some(&folder))
}

fn library_folder() -> Option<PathBuf> {
    let absolute = |path: Option<PathBuf>| path.filter(|path| path.is_absolute());
    let chosen = absolute(std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from));
    let cache = chosen.or_else(|| Some(absolute(std::env::home_dir())?.join(".cache")))?;
    Some(cache.join(concat!("rml/library-", env!("CARGO_PKG_VERSION"))))
}
