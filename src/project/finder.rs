//! Finds the files of modules.
//!
//! Module `Foo` is `foo.rml` or `foo.ml`, with an optional `foo.rmli` or `foo.mli` in the same
//! folder. The reactive file wins over the plain one, which rmlc may have generated from it.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::{Files, Library, MemoryFiles};
use crate::source::suggest::nearest;
use crate::source::{Code, Diagnostic, WithSlashes};

/// The library has gained these since its first release. A helper of a project's tests may have had
/// such a name before, and keeps it.
const LATER_MODULES: &[&str] = &["Image", "Io", "Keyboard", "Mouse", "Sound", "Task"];

/// The extensions of source files.
pub const EXTENSIONS: [&str; 4] = ["rml", "ml", "rmli", "mli"];

/// Where the user's modules are.
#[derive(Clone, Debug)]
pub struct Finder {
    /// Searched in order. The empty path is the current folder.
    pub folders: Vec<PathBuf>,
    /// Searched after the library, so that a test's name hides no module.
    pub tests: Option<PathBuf>,
    pub files: Arc<dyn Files>,
    /// Whether the program is a text that is in no folder, so that messages should name none.
    pub is_homeless: bool,
}

/// The files of one module. At least one is present.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleFiles {
    pub implementation: Option<PathBuf>,
    pub interface: Option<PathBuf>,
}

impl Default for Finder {
    /// Finds only the embedded library.
    fn default() -> Finder {
        Finder::new(Arc::new(MemoryFiles::default()))
    }
}

impl Finder {
    /// It has no folder to search yet.
    pub fn new(files: Arc<dyn Files>) -> Finder {
        Finder {
            folders: Vec::new(),
            tests: None,
            files,
            is_homeless: false,
        }
    }

    pub fn library(&self) -> Library {
        self.files.library()
    }

    /// The files of a module, from the first folder that has any.
    pub fn find(&self, module: &str) -> Option<ModuleFiles> {
        let stems = [file_stem(module), module.to_string()];
        let is_helper = |tests: &PathBuf| {
            let has = |extension| {
                self.files
                    .is_file(&tests.join(&stems[0]).with_extension(extension))
            };
            LATER_MODULES.contains(&module) && has("ml") && !has("out") && !has("rml")
        };
        let tests = (self.tests.iter())
            .filter(|tests| self.library().find(module).is_none() || is_helper(tests));
        let folders = self.folders.iter().chain(tests);
        let mut bases = folders.flat_map(|folder| stems.iter().map(|stem| folder.join(stem)));
        bases.find_map(|base| ModuleFiles::among(&base, |path| self.files.is_file(path)))
    }

    /// The files of the module that `path` is a file of. Any other extension means ReactiveML.
    pub fn module_of(&self, path: &Path) -> ModuleFiles {
        let beside = |extensions: [&str; 2]| {
            let mut paths = extensions
                .into_iter()
                .map(|extension| path.with_extension(extension));
            paths.find(|path| self.files.is_file(path))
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

    /// The names of the modules that have a file in `folder`, sorted.
    pub fn modules_in(&self, folder: &Path) -> Vec<String> {
        let paths = self.files.sources_in(&normalise(folder));
        let mut names: Vec<String> = paths.iter().map(|path| module_name(path)).collect();
        names.sort();
        names.dedup();
        names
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
    // Systems have different words for it, and a snapshot may hold them.
    if error.raw_os_error().is_some() && error.kind() == io::ErrorKind::NotFound {
        return "no such file or directory".to_owned();
    }
    let text = error.to_string();
    file_stem(text.split(" (os error").next().unwrap_or_default())
}

/// The error for a file that could not be read. For a missing one it looks for a similar name.
pub fn unreadable(files: &dyn Files, path: &Path, error: &io::Error) -> Diagnostic {
    let message = format!(
        "cannot read `{}`: {}",
        path.with_slashes(),
        io_reason(error)
    );
    if error.kind() == io::ErrorKind::FileTooLarge {
        return Diagnostic::error(Code::TOO_LARGE, message).help("split it into several modules");
    }
    let diagnostic = Diagnostic::error(Code::UNREADABLE_FILE, message);
    match similar_file(files, path).filter(|_| error.kind() == io::ErrorKind::NotFound) {
        Some(file) => diagnostic.help(format!("did you mean `{}`?", file.with_slashes())),
        None => diagnostic,
    }
}

fn similar_file(files: &dyn Files, path: &Path) -> Option<PathBuf> {
    let folder = path.parent()?;
    let files = files.sources_in(folder);
    let stems = files.iter().filter_map(|file| file.file_stem()?.to_str());
    let stem = nearest(path.file_stem()?.to_str()?, stems)?;
    let mut candidates = EXTENSIONS
        .iter()
        .map(|extension| folder.join(format!("{stem}.{extension}")));
    candidates.find(|file| files.contains(file))
}
