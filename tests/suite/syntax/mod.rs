//! The lexer, the parser and the formatter.

mod errors;
mod files;
mod format;
mod fuzzed;
mod grammar;
mod limits;
mod queries;
mod trees;

use std::path::{Path, PathBuf};

use rml::internals::syntax::{self, Dialect};
use rml::internals::{FileId, Sources};

use crate::support::{files_in, repository};

/// What the parser makes of one file.
struct Outcome {
    tree: String,
    errors: String,
    codes: Vec<&'static str>,
}

fn load(name: &str, text: &str) -> (Sources, FileId) {
    let mut sources = Sources::new();
    let file = match name.starts_with("lib/") {
        true => sources.add_library(name, text.to_owned()),
        false => sources.add(name, text),
    };
    (sources, file)
}

fn parse(name: &str, text: &str) -> Outcome {
    let ((sources, file), dialect) = (load(name, text), Dialect::of_path(name));
    let (tree, diagnostics) = if syntax::is_interface_path(name) {
        let parsed = syntax::parse_interface(&sources, file, dialect);
        (syntax::dump_signature(&parsed.tree), parsed.diagnostics)
    } else {
        let parsed = syntax::parse_implementation(&sources, file, dialect);
        (syntax::dump_structure(&parsed.tree), parsed.diagnostics)
    };
    Outcome {
        tree,
        errors: diagnostics
            .iter()
            .map(|error| error.render(&sources, false))
            .collect(),
        codes: diagnostics.iter().map(|error| error.code.name).collect(),
    }
}

/// Each source above its result. In `sources`, an empty line ends a source.
fn table(sources: &str, result: impl Fn(&str) -> String) -> String {
    let entry = |source: &str| format!("{source}\n----\n{}\n", result(source).trim_end());
    sources
        .trim()
        .split("\n\n")
        .map(entry)
        .collect::<Vec<_>>()
        .join("\n")
}

/// Every source file of the checkout, by its path from the root.
fn programs() -> Vec<(String, PathBuf)> {
    fn walk(folder: &Path, found: &mut Vec<PathBuf>) {
        found.extend(files_in(folder, &["rml", "rmli", "ml", "mli"]));
        let entries = folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        entries
            .filter(|path| path.is_dir())
            .for_each(|inner| walk(&inner, found));
    }
    let mut found = Vec::new();
    let folders = ["benches", "docs", "examples", "lib", "tests"].map(repository);
    folders.iter().for_each(|folder| walk(folder, &mut found));
    let name = |path: &Path| {
        path.strip_prefix(repository(""))
            .unwrap()
            .to_string_lossy()
            .replace('\\', "/")
    };
    found.into_iter().map(|path| (name(&path), path)).collect()
}
