//! Finds and reads the files of modules.
//!
//! Module `Foo` is `foo.rml` or `foo.ml`, with an optional `foo.rmli` or `foo.mli` in the same
//! folder. The reactive file wins over the plain one, which rmlc may have generated from it.

use std::collections::BTreeMap;
use std::io::{
    Read, {self},
};
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::library;
use crate::source::suggest::nearest;
use crate::source::{Code, Diagnostic, decode};

/// The extensions of source files.
pub const EXTENSIONS: [&str; 4] = ["rml", "ml", "rmli", "mli"];

/// No file may be larger: it bounds the compiler's time and memory.
pub const LARGEST_FILE: u64 = 16 << 20;

/// Where the user's modules are.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Finder {
    /// Searched in order. The empty path is the current folder.
    pub folders: Vec<PathBuf>,
    /// Searched after the library, so that a test's name hides no module.
    pub tests: Option<PathBuf>,
    /// Texts that stand in for files on disk, by [`normalise`]d path.
    overlay: BTreeMap<PathBuf, String>,
    /// Whether the overlay is all there is.
    pub ignores_disk: bool,
}

/// The files of one module. At least one is present.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleFiles {
    pub implementation: Option<PathBuf>,
    pub interface: Option<PathBuf>,
}

impl Finder {
    pub fn new(folders: Vec<PathBuf>) -> Finder {
        Finder {
            folders,
            ..Finder::default()
        }
    }

    /// Makes `path` read as `text`, whether or not it exists. The text is taken as it is.
    pub fn overlay(&mut self, path: &Path, text: impl Into<String>) {
        self.overlay.insert(normalise(path), text.into());
    }

    /// The files of a module, from the first folder that has any.
    pub fn find(&self, module: &str) -> Option<ModuleFiles> {
        let stems = [file_stem(module), module.to_string()];
        let tests = self
            .tests
            .iter()
            .filter(|_| library::find(module).is_none());
        let folders = self.folders.iter().chain(tests);
        let mut bases = folders.flat_map(|folder| stems.iter().map(|stem| folder.join(stem)));
        bases.find_map(|base| ModuleFiles::among(&base, |path| self.exists(path)))
    }

    /// The files of the module that `path` is a file of. Any other extension means ReactiveML.
    pub fn module_of(&self, path: &Path) -> ModuleFiles {
        let beside = |extensions: [&str; 2]| {
            let mut paths = extensions
                .into_iter()
                .map(|extension| path.with_extension(extension));
            paths.find(|path| self.exists(path))
        };
        let itself = Some(path.to_path_buf());
        let (implementation, interface) = match path.extension().and_then(|e| e.to_str()) {
            Some("rmli") => (beside(["rml", "ml"]), itself),
            Some("mli") => (beside(["ml", "rml"]), itself),
            Some("ml") => (itself, beside(["mli", "rmli"])),
            Some("rml") => (itself, beside(["rmli", "mli"])),
            _ => (itself, None),
        };
        ModuleFiles {
            implementation,
            interface,
        }
    }

    /// The decoded text of a file.
    pub fn read(&self, path: &Path) -> io::Result<String> {
        match self.overlay.get(&normalise(path)) {
            Some(text) => Ok(text.clone()),
            None if self.ignores_disk => Err(io::ErrorKind::NotFound.into()),
            None => read_text(path),
        }
    }

    /// The names of the modules that have a file in `folder`, sorted.
    pub fn modules_in(&self, folder: &Path) -> Vec<String> {
        let folder = normalise(folder);
        let unsaved = self
            .overlay
            .keys()
            .filter(|path| path.parent() == Some(&folder))
            .cloned();
        let saved = if self.ignores_disk {
            Vec::new()
        } else {
            source_files(&folder)
        };
        let mut names: Vec<String> = unsaved
            .chain(saved)
            .map(|path| module_name(&path))
            .collect();
        names.sort();
        names.dedup();
        names
    }

    fn exists(&self, path: &Path) -> bool {
        self.overlay.contains_key(&normalise(path)) || !self.ignores_disk && path.is_file()
    }
}

impl ModuleFiles {
    /// The files named `base` plus an extension, of those that exist.
    pub(super) fn among(base: &Path, exists: impl Fn(&Path) -> bool) -> Option<ModuleFiles> {
        let existing = |extension| Some(base.with_extension(extension)).filter(|path| exists(path));
        let (implementation, interface) = match existing("rml") {
            Some(path) => (Some(path), existing("rmli").or_else(|| existing("mli"))),
            None => (existing("ml"), existing("mli").or_else(|| existing("rmli"))),
        };
        (implementation.is_some() || interface.is_some()).then_some(ModuleFiles {
            implementation,
            interface,
        })
    }
}

/// Reads a file from disk and decodes it, whatever its encoding and line ends.
pub fn read_text(path: &Path) -> io::Result<String> {
    decode_stream(std::fs::File::open(path)?)
}

pub(super) fn decode_stream(stream: impl Read) -> io::Result<String> {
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
    let entries = std::fs::read_dir(Path::new(".").join(folder))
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

pub fn is_source(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known))
}

/// `src/my_file.rml` is the module `My_file`.
pub fn module_name(path: &Path) -> String {
    let mut name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    if let Some(first) = name.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    name
}

/// The module `My_file` is usually in `my_file` plus an extension.
pub fn file_stem(module: &str) -> String {
    let mut stem = module.to_string();
    if let Some(first) = stem.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    stem
}

/// The path without its `.` parts.
pub fn normalise(path: &Path) -> PathBuf {
    path.components()
        .filter(|part| *part != Component::CurDir)
        .collect()
}

/// What went wrong with a file, without the system's error number.
pub fn io_reason(error: &io::Error) -> String {
    let text = error.to_string();
    file_stem(text.split(" (os error").next().unwrap_or_default())
}

/// The error for a file that could not be read. For a missing one it looks for a similar name.
pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let message = format!("cannot read `{}`: {}", path.display(), io_reason(error));
    if error.kind() == io::ErrorKind::FileTooLarge {
        return Diagnostic::error(Code::TOO_LARGE, message).help("split it into several modules");
    }
    let diagnostic = Diagnostic::error(Code::UNREADABLE_FILE, message);
    match similar_file(path).filter(|_| error.kind() == io::ErrorKind::NotFound) {
        Some(file) => diagnostic.help(format!("did you mean `{}`?", file.display())),
        None => diagnostic,
    }
}

fn similar_file(path: &Path) -> Option<PathBuf> {
    let folder = path.parent()?;
    let files = source_files(folder);
    let stems = files.iter().filter_map(|file| file.file_stem()?.to_str());
    let stem = nearest(path.file_stem()?.to_str()?, stems)?;
    let mut candidates = EXTENSIONS
        .iter()
        .map(|extension| folder.join(format!("{stem}.{extension}")));
    candidates.find(|file| files.contains(file))
}

/// Writes a file so that it never holds only a part of `bytes`. A file that exists keeps its
/// permissions, and a symbolic link is followed.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_path_buf());
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let draft = path.with_file_name(format!(".{name}.{}.tmp", std::process::id()));
    let written = std::fs::write(&draft, bytes).and_then(|()| {
        if let Ok(old) = path.metadata() {
            std::fs::set_permissions(&draft, old.permissions())?;
        }
        std::fs::rename(&draft, &path)
    });
    if written.is_err() {
        std::fs::remove_file(&draft).ok();
    }
    written
}
