//! From the `PATH` of a command to a project: a main file, source folders and settings.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::finder::{Finder, normalise, unreadable};
use super::manifest::{FILE_NAME, Manifest};
use super::{Compilation, Files, Library, MemoryFiles, Refusal, RunSettings};
use crate::abi::native::NativeTable;
use crate::analysis::Lints;
use crate::source::{Code, Diagnostic, Sources, WithSlashes};

/// The main files that a folder may have without saying so.
const USUAL_MAINS: [&str; 4] = ["main.rml", "src/main.rml", "main.ml", "src/main.ml"];

/// The folder of a project's tests.
pub const TESTS: &str = "tests";

/// What to compile, and how to run it.
#[derive(Clone, Debug, Default)]
pub struct Project {
    /// Absent in a project that is only a set of modules.
    pub main: Option<PathBuf>,
    pub finder: Finder,
    pub lints: Lints,
    /// The manifest's defaults, if `main` is the manifest's main file.
    pub run: RunSettings,
    pub manifest: Option<Manifest>,
    /// Whether to leave out the search for warnings.
    pub skips_analysis: bool,
}

impl Project {
    /// The project of a source file or of a folder; without a path, that of the nearest manifest.
    pub fn locate(files: Arc<dyn Files>, path: Option<&Path>) -> Result<Project, Refusal> {
        match path {
            Some(file) if file == "" || !files.is_folder(file) => Project::of_file(files, file),
            Some(folder) => Project::of_folder(files, &normalise(folder)),
            None => {
                let folder = manifest_folder(&*files, Path::new("")).unwrap_or_default();
                Project::of_folder(files, &folder)
            }
        }
    }

    /// A file takes its source folders and lint levels from the nearest manifest above it. The
    /// file need not exist.
    pub fn of_file(files: Arc<dyn Files>, file: &Path) -> Result<Project, Refusal> {
        let file = normalise(file);
        let folder = manifest_folder(&*files, file.parent().unwrap_or(Path::new("")));
        let manifest = folder
            .map(|folder| read_manifest(&*files, &folder))
            .transpose()?;
        Ok(Project::new(files, Some(file), manifest))
    }

    /// A program of one file that is not on disk, and uses only the library.
    #[cfg(feature = "internals")]
    pub fn of_text(name: &str, text: &str) -> Project {
        Project::of_text_with(Library::default(), name, text)
    }

    /// The same, with another library than the embedded one.
    pub fn of_text_with(library: Library, name: &str, text: &str) -> Project {
        let files = MemoryFiles::new([(name, crate::source::decode(text.as_bytes()))], library);
        let mut project = Project::new(Arc::new(files), Some(name.into()), None);
        project.finder.is_homeless = true;
        project
    }

    fn of_folder(files: Arc<dyn Files>, folder: &Path) -> Result<Project, Refusal> {
        if files.is_file(&folder.join(FILE_NAME)) {
            let manifest = read_manifest(&*files, folder)?;
            return Ok(Project::new(files, manifest.main.clone(), Some(manifest)));
        }
        if let Some(main) = usual_main(&*files, folder) {
            return Project::of_file(files, &main);
        }
        let message = if folder.as_os_str().is_empty() {
            format!("there is no {FILE_NAME} in this folder or above it")
        } else {
            format!(
                "`{}` has neither an {FILE_NAME} nor a main.rml",
                folder.with_slashes()
            )
        };
        let help = "name a source file, or start a project with `rml new NAME`";
        Err(Diagnostic::error(Code::NO_PROJECT, message)
            .help(help)
            .into())
    }

    /// A project with this main file, under this manifest.
    pub fn new(
        files: Arc<dyn Files>,
        main: Option<PathBuf>,
        manifest: Option<Manifest>,
    ) -> Project {
        let mut project = Project {
            main,
            finder: Finder::new(files.clone()),
            ..Project::default()
        };
        let folder_of = |file: &Option<PathBuf>| Some(file.as_ref()?.parent()?.to_path_buf());
        let real = |path: &Option<PathBuf>| files.real(path.as_ref()?);
        let home = folder_of(&project.main);
        let tests = manifest
            .as_ref()
            .map(|manifest| manifest.folder.join(TESTS));
        if real(&tests).is_some_and(|tests| Some(tests) == real(&home)) {
            project.finder.tests = home;
        } else {
            project.add_folders(home);
        }
        if let Some(manifest) = &manifest {
            project.add_folders(folder_of(&manifest.main));
            project.add_folders(manifest.sources.iter().cloned());
            project.lints = manifest.lints.clone();
            if real(&manifest.main) == real(&project.main) {
                project.run = manifest.run.clone();
            }
        }
        project.manifest = manifest;
        project
    }

    /// Adds folders to the end of the search path.
    pub fn add_folders(&mut self, folders: impl IntoIterator<Item = PathBuf>) {
        for folder in folders.into_iter().map(|folder| normalise(&folder)) {
            if !self.finder.folders.contains(&folder) {
                self.finder.folders.push(folder);
            }
        }
    }

    /// Checks the main file and the modules that it uses. The result is whole even after errors.
    pub fn check(&self, natives: NativeTable) -> Compilation {
        let mut compilation = Compilation::new(self.finder.clone(), self.lints.clone(), natives);
        compilation.skips_analysis = self.skips_analysis;
        match &self.main {
            Some(main) => compilation.main = compilation.load_file(main),
            None => compilation.diagnostics.push(
                Diagnostic::error(Code::NO_PROJECT, "this project has no main file")
                    .help(format!("add `main = \"src/main.rml\"` to {FILE_NAME}")),
            ),
        }
        compilation
    }

    /// Also checks the modules of the manifest's `sources` that the main file does not use.
    pub fn check_all(&self, natives: NativeTable) -> Compilation {
        let folders = self
            .manifest
            .as_ref()
            .map_or(&[][..], |manifest| &manifest.sources);
        let mut compilation = if self.main.is_none() && !folders.is_empty() {
            Compilation::new(self.finder.clone(), self.lints.clone(), natives)
        } else {
            self.check(natives)
        };
        for name in folders
            .iter()
            .flat_map(|folder| self.finder.modules_in(folder))
        {
            compilation.load_module(&name);
        }
        compilation
    }
}

/// The nearest folder with a manifest, from `start` upwards. It is relative if `start` is.
fn manifest_folder(files: &dyn Files, start: &Path) -> Option<PathBuf> {
    let depth = files.real(start)?.components().count();
    let above = |folder: &PathBuf| {
        let is_plain = folder.file_name().is_some() && !files.is_link(folder);
        Some(if is_plain {
            folder.parent()?.to_path_buf()
        } else {
            folder.join("..")
        })
    };
    let mut folders = std::iter::successors(Some(start.to_path_buf()), above).take(depth);
    folders.find(|folder| files.is_file(&folder.join(FILE_NAME)))
}

fn read_manifest(files: &dyn Files, folder: &Path) -> Result<Manifest, Refusal> {
    let path = folder.join(FILE_NAME);
    let text = files
        .read(&path)
        .map_err(|error| unreadable(files, &path, &error))?;
    let mut sources = Sources::new();
    let file = sources.add(path.to_string_lossy(), text);
    let parsed = Manifest::parse(files, &sources, file, folder);
    let mut manifest = parsed.map_err(|diagnostics| Refusal {
        sources,
        diagnostics,
    })?;
    manifest.main = manifest.main.or_else(|| usual_main(files, folder));
    Ok(manifest)
}

fn usual_main(files: &dyn Files, folder: &Path) -> Option<PathBuf> {
    USUAL_MAINS
        .iter()
        .map(|name| folder.join(name))
        .find(|path| files.is_file(path))
}
