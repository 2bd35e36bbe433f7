//! Every occurrence of one thing, in all the files of a project.
//!
//! Declarations that must have the same name, as a `val` and the `let` that it describes, are one
//! thing. The files near the starting one that hold the name are checked afresh.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::analysis::{Analysis, StableSpan};
use super::files;
use super::workspace::{Drafts, Workspace};
use crate::host::disk::source_files;
use crate::project::Project;
use crate::project::finder::module_name;
use crate::source::Span;
use crate::types::{Namespace, Reference};

/// How many folders down from a manifest its files are looked for.
const DEEPEST_FOLDER: usize = 6;

/// What to look for.
#[derive(Clone)]
pub struct Target {
    pub namespace: Namespace,
    pub definition: StableSpan,
    pub name: String,
    /// The files that may name it.
    pub files: Vec<PathBuf>,
}

pub struct Survey {
    pub analyses: Vec<Analysis>,
    /// The declarations that are the target.
    pub declarations: BTreeSet<StableSpan>,
    pub found: BTreeMap<StableSpan, Found>,
}

#[derive(Clone, Copy)]
pub struct Found {
    /// An index into the survey's analyses, and a span of that one.
    pub analysis: usize,
    pub span: Span,
    pub is_declaration: bool,
}

impl Target {
    /// Its files are those that hold its name or `other_name`.
    pub fn new(
        workspace: &Workspace,
        analysis: &Analysis,
        occurrence: &Reference,
        other_name: Option<&str>,
    ) -> Target {
        let name = analysis.sources().snippet(occurrence.span).to_string();
        let [here, definition] =
            [occurrence.span, occurrence.definition].map(|s| analysis.place(s));
        let mut files = BTreeSet::new();
        if !(occurrence.namespace == Namespace::Value && is_local(analysis, occurrence.definition))
        {
            for place in [&here, &definition].into_iter().filter(|p| !p.is_library) {
                files.extend(neighbours(
                    &workspace.project(&place.path, &Drafts::new()).0,
                ));
            }
            files.extend(workspace.documents.keys().cloned());
            let holds_name =
                |text: String| other_name.iter().chain([&&*name]).any(|n| text.contains(n));
            files.retain(|path| workspace.text(path).is_ok_and(holds_name));
        }
        files.extend((!here.is_library).then(|| here.path.to_path_buf()));
        files.retain(|path| !files::is_library_copy(path));
        Target {
            namespace: occurrence.namespace,
            definition,
            name,
            files: files.into_iter().collect(),
        }
    }
}

fn is_local(analysis: &Analysis, definition: Span) -> bool {
    let mut pairs = analysis.namesakes.iter();
    analysis.locals.contains(&definition)
        && pairs.all(|(_, first, other)| *other != definition || analysis.locals.contains(first))
}

impl Survey {
    pub fn new(workspace: &Workspace, target: &Target, drafts: &Drafts) -> Survey {
        let analyses = analyse_all(workspace, &target.files, drafts);
        let declarations = namesakes(&analyses, target.namespace, &target.definition);
        let mut found = BTreeMap::new();
        for (index, analysis) in analyses.iter().enumerate() {
            for occurrence in occurrences(analysis, target.namespace, &declarations) {
                found
                    .entry(analysis.place(occurrence.span))
                    .or_insert(Found {
                        analysis: index,
                        span: occurrence.span,
                        is_declaration: occurrence.span == occurrence.definition,
                    });
            }
        }
        Survey {
            analyses,
            declarations,
            found,
        }
    }
}

/// The occurrences of these declarations.
pub fn occurrences<'a>(
    analysis: &'a Analysis,
    namespace: Namespace,
    declarations: &'a BTreeSet<StableSpan>,
) -> impl Iterator<Item = &'a Reference> {
    analysis.occurrences.iter().filter(move |occurrence| {
        occurrence.namespace == namespace
            && declarations.contains(&analysis.place(occurrence.definition))
    })
}

/// `start` and all that must be named like it. The search stops at a declaration in the library,
/// so the `compare` of one argument of `Set.Make` does not lead to that of another.
pub fn namesakes(
    analyses: &[Analysis],
    namespace: Namespace,
    start: &StableSpan,
) -> BTreeSet<StableSpan> {
    let mut links: FxHashMap<StableSpan, Vec<StableSpan>> = FxHashMap::default();
    for analysis in analyses {
        for &(_, a, b) in analysis.namesakes.iter().filter(|p| p.0 == namespace) {
            for (from, to) in [(a, b), (b, a)] {
                let others = links.entry(analysis.place(from)).or_default();
                others.push(analysis.place(to));
            }
        }
    }
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start.clone()]);
    while let Some(place) = pending.pop() {
        if !place.is_library || place == *start {
            pending.extend(links.remove(&place).unwrap_or_default());
        }
        reached.insert(place);
    }
    reached
}

/// Checks the files. Those that search the same folders share a compilation.
fn analyse_all(workspace: &Workspace, paths: &[PathBuf], drafts: &Drafts) -> Vec<Analysis> {
    let mut groups = BTreeMap::new();
    for path in paths {
        let (project, _) = workspace.project(path, drafts);
        let finder = &project.finder;
        // A file that its module's name does not lead to would hide the one that it leads to.
        let is_named = finder.find(&module_name(path)) == Some(finder.module_of(path));
        let key = (path.parent(), (!is_named).then_some(path.as_path()));
        let group = groups.entry(key).or_insert((project, Vec::new()));
        group.1.push(path.clone());
    }
    let groups = groups.values();
    groups
        .map(|(project, paths)| Analysis::new(project, paths))
        .collect()
}

/// The source files in the project's folders, and below its manifest.
fn neighbours(project: &Project) -> Vec<PathBuf> {
    let mut folders = project.finder.folders.clone();
    let mut level: Vec<PathBuf> = project.manifest.iter().map(|m| m.folder.clone()).collect();
    for _ in 0..=DEEPEST_FOLDER {
        let below = level.iter().flat_map(|folder| subfolders(folder)).collect();
        folders.extend(std::mem::replace(&mut level, below));
    }
    let folders = folders.iter().filter(|folder| folder.is_absolute());
    let paths = folders.flat_map(|folder| source_files(folder));
    paths.map(|path| files::real(&path)).collect()
}

/// Links, hidden folders and the output of build tools are left out.
fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let wanted = entries.filter(|entry| {
        let name = entry.file_name();
        entry.file_type().is_ok_and(|kind| kind.is_dir())
            && !name.as_encoded_bytes().starts_with(b".")
            && !["target", "_build", "node_modules"]
                .iter()
                .any(|n| name == *n)
    });
    wanted.map(|entry| entry.path()).collect()
}
