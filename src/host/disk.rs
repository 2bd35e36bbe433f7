//! The machine's own files: reading them for the compiler, and writing them.
//!
//! `RML_LIB=folder` takes the library from there, to work on it without rebuilding.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use crate::project::finder::{is_source, unreadable};
use crate::project::{Files, Library, MemoryFiles, Overlay, Project, Refusal};
use crate::source::decode;
use crate::sys::files::{self, real_path};

/// No file may be larger: it bounds the compiler's time and memory.
const LARGEST_FILE: u64 = 16 << 20;

/// The folders of `lib/`. They are no part of a file's name.
const LIBRARY_FOLDERS: [&str; 4] = ["std", "reactive", "system", "internal"];

/// The file system, with paths that start from the process's current folder.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<String> {
        read_text(path)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        Path::new(".").join(path).is_dir()
    }

    fn is_link(&self, path: &Path) -> bool {
        path.is_symlink()
    }

    fn sources_in(&self, folder: &Path) -> Vec<PathBuf> {
        source_files(folder)
    }

    fn real(&self, path: &Path) -> Option<PathBuf> {
        real_path(&Path::new(".").join(path)).ok()
    }

    fn library(&self) -> Library {
        library()
    }
}

/// The project that the `PATH` of a command names: see [`Project::locate`]. The path `-` is
/// standard input, whose modules are looked for in the current folder.
pub fn locate(path: Option<&Path>) -> Result<Project, Refusal> {
    if path.is_none_or(|path| path != "-") {
        return Project::locate(Arc::new(Disk), path);
    }
    let name = Path::new("<stdin>");
    let text = decode_stream(io::stdin()).map_err(|error| unreadable(&Disk, name, &error))?;
    let files = Overlay {
        above: MemoryFiles::new([(name, text)], library()),
        below: Arc::new(Disk),
    };
    Project::of_file(Arc::new(files), name)
}

/// The library that `RML_LIB` names, or else the embedded one.
pub fn library() -> Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| match std::env::var_os("RML_LIB") {
        Some(root) => read_library(root.as_ref()),
        None => Library::default(),
    });
    *LIBRARY
}

/// The files directly in `root` win over those in its [`LIBRARY_FOLDERS`].
fn read_library(root: &Path) -> Library {
    let read = |path: PathBuf| {
        let name = path.file_name()?.to_str()?.to_string();
        Some((name, fs::read_to_string(path).ok()?))
    };
    let folders = [root.to_path_buf()]
        .into_iter()
        .chain(LIBRARY_FOLDERS.map(|name| root.join(name)));
    Library::leak(
        folders
            .flat_map(|folder| source_files(&folder))
            .filter_map(read),
    )
}

/// Reads a file from disk and decodes it, whatever its encoding and line ends.
pub fn read_text(path: &Path) -> io::Result<String> {
    decode_stream(files::open(path, &[], 0)?)
}

fn decode_stream(stream: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    stream.take(LARGEST_FILE + 1).read_to_end(&mut bytes)?;
    // No text has four zero bytes in a row, even in UTF-16.
    if bytes.windows(4).take(1024).any(|four| four == [0; 4]) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "it is not a text file",
        ));
    }
    if bytes.len() as u64 > LARGEST_FILE {
        let message = format!("it is larger than {} MB", LARGEST_FILE >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
    }
    Ok(decode(&bytes))
}

/// The source files directly in `folder`, sorted, without the hidden ones that editors leave.
pub fn source_files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.map(|entry| entry.file_name());
    let names = names.filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = names.map(|name| folder.join(name)).collect();
    files.retain(|path| is_source(path) && path.is_file());
    files.sort();
    files
}
