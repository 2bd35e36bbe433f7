//! A program packed, as JSON, into a copy of the `rml` executable.

use std::collections::BTreeMap;
use std::io;
use std::mem::take;
use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::project::finder::io_reason;
use crate::project::{Compilation, Finder, Library, MemoryFiles, Project, RunSettings};
use crate::runtime::{AssetIndex, Assets};
use crate::sys::payload;
use crate::sys::process::own_executable;

/// Its last byte is 1 in a copy that holds a bundle, which so knows what it is without reading
/// its own file.
static MARK: [u8; 24] = *b"rml\0is this one packed?\0";

/// As it is in this process's memory, and not as it was compiled.
fn own_mark() -> &'static [u8; 24] {
    std::hint::black_box(&MARK)
}

/// The user's files that a program loads, and how to run it.
#[derive(Serialize, Deserialize)]
pub struct Bundle {
    main: Option<PathBuf>,
    finder: PackedFiles,
    run: RunSettings,
    assets: AssetIndex,
    /// These follow the JSON, after a zero byte.
    #[serde(skip)]
    asset_bytes: Vec<u8>,
}

/// A [`Finder`], with the texts that it gave.
#[derive(Serialize, Deserialize)]
struct PackedFiles {
    folders: Vec<PathBuf>,
    tests: Option<PathBuf>,
    overlay: BTreeMap<PathBuf, String>,
}

impl Bundle {
    pub fn new(
        project: &Project,
        compilation: &Compilation,
        (assets, asset_bytes): (AssetIndex, Vec<u8>),
    ) -> Bundle {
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
            assets,
            asset_bytes,
        }
    }

    /// What is attached to the executable.
    fn to_payload(&self) -> io::Result<Vec<u8>> {
        Ok([&serde_json::to_vec(self)?, &[0][..], &self.asset_bytes].concat())
    }

    fn of_payload(mut payload: Vec<u8>) -> io::Result<Bundle> {
        let end = memchr::memchr(0, &payload).ok_or(io::ErrorKind::UnexpectedEof)?;
        let bundle: Bundle = serde_json::from_slice(&payload[..end])?;
        payload.drain(..=end);
        Ok(Bundle {
            asset_bytes: payload,
            ..bundle
        })
    }

    pub fn take_assets(&mut self) -> Option<Assets> {
        let packed = (take(&mut self.assets), take(&mut self.asset_bytes));
        (!packed.0.is_empty()).then(|| Assets::Packed(Arc::new(packed)))
    }

    /// The bytes of the running executable, with this bundle attached.
    pub fn executable(&self) -> io::Result<Vec<u8>> {
        let mut bytes = std::fs::read(own_executable()?)?;
        let mark = own_mark();
        let place = memchr::memmem::find(&bytes, mark)
            .ok_or_else(|| io::Error::other("rml's own file is damaged"))?;
        bytes[place + mark.len() - 1] = 1;
        payload::attach(bytes, self.to_payload()?)
    }

    /// The bundle of the running executable if it has one, or why that cannot be had.
    pub fn own() -> Option<Result<Bundle, String>> {
        (own_mark().last() == Some(&1)).then(|| {
            let bytes = payload::own().map_err(|error| {
                format!("this executable cannot read itself: {}", io_reason(&error))
            })?;
            bytes
                .and_then(Bundle::of_payload)
                .map_err(|error| format!("this executable is damaged: {error}"))
        })
    }

    /// Its warnings were shown when it was built.
    pub fn into_project(self) -> Project {
        Project {
            main: self.main,
            finder: Finder {
                folders: self.finder.folders,
                tests: self.finder.tests,
                files: Arc::new(MemoryFiles::new(self.finder.overlay, Library::default())),
                is_homeless: true,
            },
            run: self.run,
            skips_analysis: true,
            ..Project::default()
        }
    }
}
