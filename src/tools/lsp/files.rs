//! Paths and URIs, and copies of the library's files for an editor to open.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use lsp_types::Uri;

use crate::project::finder::write_atomically;
use crate::project::library;

/// The one name by which the server knows a file, whether or not the file exists.
pub fn real(path: &Path) -> PathBuf {
    let folder = path.parent().and_then(|folder| folder.canonicalize().ok());
    match (folder, path.file_name()) {
        (Some(folder), Some(name)) => folder.join(name),
        _ => path.to_path_buf(),
    }
}

/// The [`real`] path of a file. Any other document, such as a new buffer, gets a relative one.
pub fn path_of(uri: &Uri) -> PathBuf {
    let is_file = uri.scheme().is_some_and(|s| s.eq_lowercase("file"));
    if !is_file {
        return uri.as_str().replace('/', "%2F").into();
    }
    let bytes = uri.path().as_estr().decode().into_bytes().into_owned();
    real(Path::new(&OsString::from_vec(bytes)))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let mut uri = String::from("file://");
    for &byte in path.as_os_str().as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(char::from(byte));
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri.parse().ok().filter(|_| path.is_absolute())
}

/// Writes a read-only copy of a file of the library in the user's cache, unless it is there.
pub fn library_copy(name: &str) -> Option<PathBuf> {
    let (folder, text) = (library_folder()?, library::file(name)?);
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
    let folder = library_folder().and_then(|folder| folder.canonicalize().ok());
    folder.is_some_and(|folder| path.parent() == Some(&folder))
}

fn library_folder() -> Option<PathBuf> {
    let folder = |name| Some(PathBuf::from(std::env::var_os(name)?)).filter(|p| p.is_absolute());
    let cache = folder("XDG_CACHE_HOME").or_else(|| Some(folder("HOME")?.join(".cache")))?;
    Some(cache.join(concat!("rml/library-", env!("CARGO_PKG_VERSION"))))
}
