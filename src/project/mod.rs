//! From files to a running program: manifests, finding modules, and driving the stages.
//!
//! A [`Project`] says what to compile. [`Project::check`] gives a [`Compilation`], which is whole
//! even when it has errors. One without errors becomes a [`Program`], which a machine runs.
//! Every file is found and read through [`Files`].
//!
//! The stages recurse on the nesting of the source, so call them under `sys::on_large_stack`.

mod compilation;
mod files;
pub mod finder;
pub mod library;
mod locate;
pub mod manifest;
mod program;
mod refine;
pub mod settings;

use std::fmt;

pub use compilation::{Compilation, Module};
pub use files::{Files, MemoryFiles, Overlay};
pub use finder::Finder;
pub use library::Library;
pub use locate::{Project, TESTS};
pub use program::{Global, Program};
pub use settings::RunSettings;

use crate::source::{Diagnostic, Sources};

/// Why a project or a program was refused. At least one of the diagnostics is an error.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl From<Diagnostic> for Refusal {
    /// For an error that points at no place.
    fn from(error: Diagnostic) -> Refusal {
        Refusal {
            sources: Sources::new(),
            diagnostics: vec![error],
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut messages = self
            .diagnostics
            .iter()
            .map(|found| found.render(&self.sources, false));
        messages.try_for_each(|message| out.write_str(&message))
    }
}

impl std::error::Error for Refusal {}
