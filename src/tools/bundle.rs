//! A program packed at the end of a copy of the `rml` executable.
//!
//! The file is the executable, then the bundle as JSON, its length in 8 bytes, and [`MAGIC`].
//! Loaders ignore what follows an executable's sections.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::host::disk;
use crate::project::{Compilation, Finder, MemoryFiles, Project, RunSettings};
use crate::sys::process::own_executable;

const MAGIC: [u8; 8] = *b"rml\0pack";

/// The user's files that a program loads, and how to run it.
#[derive(Serialize, Deserialize)]
pub struct Bundle {
    main: Option<PathBuf>,
    finder: PackedFiles,
    run: RunSettings,
}

/// A [`Finder`], with the texts that it gave.
#[derive(Serialize, Deserialize)]
struct PackedFiles {
    folders: Vec<PathBuf>,
    tests: Option<PathBuf>,
    overlay: BTreeMap<PathBuf, String>,
}

impl Bundle {
    pub fn new(project: &Project, compilation: &Compilation) -> Bundle {
        let own = compilation
            .sources
            .iter()
            .filter(|(_, file)| !file.is_library);
        let texts = own.map(|(_, file)| (PathBuf::from(&file.name), file.text().to_string()));
        let finder = PackedFiles {
            folders: project.finder.folders.clone(),
            tests: project.finder.tests.clone(),
            overlay: texts.collect(),
        };
        Bundle {
            main: project.main.clone(),
            finder,
            run: project.run.clone(),
        }
    }

    /// The bytes of the running executable, with this bundle after them.
    pub fn executable(&self) -> io::Result<Vec<u8>> {
        let mut bytes = std::fs::read(own_executable()?)?;
        let start = bytes.len();
        serde_json::to_writer(&mut bytes, self)?;
        bytes.extend(((bytes.len() - start) as u64).to_le_bytes());
        bytes.extend(MAGIC);
        Ok(bytes)
    }

    /// The bundle at the end of the running executable, if it has one.
    pub fn own() -> Option<io::Result<Bundle>> {
        let mut file = File::open(own_executable().ok()?).ok()?;
        let mut trailer = [[0; 8]; 2];
        let end = file.seek(SeekFrom::End(-16)).ok()?;
        file.read_exact(trailer.as_flattened_mut()).ok()?;
        let [length, magic] = trailer;
        (magic == MAGIC).then(|| {
            let length = u64::from_le_bytes(length);
            file.seek(SeekFrom::Start(end.saturating_sub(length)))?;
            Ok(serde_json::from_reader(io::BufReader::new(
                file.take(length),
            ))?)
        })
    }

    /// Its warnings were shown when it was built.
    pub fn into_project(self) -> Project {
        Project {
            main: self.main,
            finder: Finder {
                folders: self.finder.folders,
                tests: self.finder.tests,
                files: Arc::new(MemoryFiles::new(self.finder.overlay, disk::library())),
                is_homeless: true,
            },
            run: self.run,
            skips_analysis: true,
            ..Project::default()
        }
    }
}
