//! The shape of `src/`: the order of its layers, what stays inside `sys`, and its names.
//!
//! The order is that of the table in `docs/architecture.md`, so the page cannot fall behind. Files
//! are read as Rust tokens: a comment or a string breaks no rule, and a macro hides nothing.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::support::repository;

/// The layers that understand programs. They must work where there are no files and no clock.
const PORTABLE: &[&str] = &[
    "source", "syntax", "types", "abi", "analysis", "format", "core", "flow", "project",
];
const FRONT_END: &[&str] = &["syntax", "types", "analysis", "format", "core", "project"];
/// What a running program needs, which must not drag the compiler along.
const RUN_TIME: &[&str] = &["sys", "heap", "runtime", "graphics", "natives"];
const BACK_ENDS: &[&str] = &["backend", "native"];

/// Sequences of tokens that tie code to a system or a processor.
const OF_A_SYSTEM: &[&str] = &[
    "libc",
    "rustix",
    "socket2",
    "corosensei",
    "signal_hook",
    "tempfile",
    "winit",
    "softbuffer",
    "windows_sys",
    "libsui",
    "cpal",
    "libloading",
    "x11_dl",
    "os : :",
    "arch : :",
    "asm !",
    "global_asm !",
    "extern \"C\" {",
    "target_os",
    "target_arch",
    "target_family",
    "target_env",
    "target_pointer_width",
    "( unix )",
    "( windows )",
    "SystemV",
    "WindowsFastcall",
];
const INPUT_AND_OUTPUT: &[&str] = &[
    "fs : :",
    "env : : var",
    "env : : var_os",
    "env : : current_dir",
    "std : : process",
    "net : :",
    "thread : :",
    "SystemTime",
    "Instant : : now",
    "stdin",
    "stdout",
    "stderr",
    "println !",
    "eprintln !",
    ". exists ( )",
    ". is_file ( )",
    ". is_dir ( )",
    ". read_dir (",
    ". metadata (",
];

#[test]
fn the_architecture_page_lists_every_folder() {
    let mut found: Vec<String> = sources()
        .iter()
        .map(|file| file.layer().to_string())
        .collect();
    found.retain(|name| !["lib", "main", "internals"].contains(&&**name));
    found.dedup();
    let mut listed = layers();
    listed.sort();
    assert_eq!(found, listed);
}

#[test]
fn a_layer_imports_only_what_it_may() {
    let layers = layers();
    assert_no_faults(|file| wrong_imports(file, &layers));
}

#[test]
fn only_sys_knows_a_system_or_a_processor() {
    assert_no_faults(system_calls);
}

#[test]
fn the_compiler_does_no_input_or_output() {
    assert_no_faults(input_and_output);
}

#[test]
fn only_the_engine_starts_a_program() {
    assert_no_faults(starts);
}

#[test]
fn no_two_types_share_a_name() {
    assert_eq!(shared_names(&sources()), Vec::<String>::new());
}

#[test]
fn each_rule_catches_its_fault() {
    let layers = layers();
    let imports = |path, text| wrong_imports(&RustFile::new(path, text), &layers);
    assert_eq!(
        imports("types/a.rs", "use crate::source::Span; // crate::heap"),
        [""; 0]
    );
    assert_eq!(
        imports("types/a.rs", "fn f() { m!(crate::heap::Word) }"),
        ["imports heap"]
    );
    assert_eq!(
        imports("types/a.rs", "use crate::{source::{a, host}, sys};"),
        ["imports sys"]
    );
    assert_eq!(
        imports("types/mod.rs", "use super::flow;"),
        ["imports flow"]
    );
    assert_eq!(
        imports("types/a.rs", "use super::super::flow;"),
        ["imports flow"]
    );
    assert_eq!(imports("types/a.rs", "use super::flow;"), [""; 0]);
    assert_eq!(
        imports("runtime/a.rs", "use crate::flow::Batch;"),
        ["imports flow"]
    );
    assert_eq!(
        imports("native/a.rs", "use crate::core::Var;"),
        ["imports core"]
    );

    let call = "#[cfg(unix)] fn f() { libc::sync() }";
    assert_eq!(system_calls(&RustFile::new("heap/a.rs", call)).len(), 2);
    assert_eq!(system_calls(&RustFile::new("sys/a.rs", call)).len(), 0);
    let read = "fn f() { std::fs::read(p) }";
    assert_eq!(
        input_and_output(&RustFile::new("project/a.rs", read)).len(),
        1
    );
    let start = "fn f() { Runtime::new(options) }";
    assert_eq!(starts(&RustFile::new("tools/a.rs", start)).len(), 1);

    let twins = [
        ("heap/a.rs", "pub struct Place;"),
        ("flow/b.rs", "enum Place {}"),
    ];
    assert_eq!(
        shared_names(&twins.map(|(path, text)| RustFile::new(path, text))).len(),
        1
    );
}

fn assert_no_faults(rule: impl Fn(&RustFile) -> Vec<String>) {
    let located = |file: &RustFile| -> Vec<String> {
        let faults = rule(file).into_iter();
        faults
            .map(|fault| format!("src/{} {fault}", file.path))
            .collect()
    };
    let faults: Vec<String> = sources().iter().flat_map(located).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

fn wrong_imports(file: &RustFile, layers: &[String]) -> Vec<String> {
    let rank = |name: &str| layers.iter().position(|layer| layer == name);
    let Some(own) = rank(file.layer()) else {
        return Vec::new();
    };
    let is_forbidden = |name: &str| {
        let is_front_end = FRONT_END.contains(&name);
        rank(name).is_some_and(|other| other > own)
            || RUN_TIME.contains(&file.layer()) && (is_front_end || name == "flow")
            || BACK_ENDS.contains(&file.layer()) && is_front_end
    };
    let names = file.names_from_the_root().into_iter();
    names
        .filter(|name| is_forbidden(name))
        .map(|name| format!("imports {name}"))
        .collect()
}

fn system_calls(file: &RustFile) -> Vec<String> {
    file.mentions(if file.layer() == "sys" {
        &[]
    } else {
        OF_A_SYSTEM
    })
}

fn input_and_output(file: &RustFile) -> Vec<String> {
    file.mentions(if PORTABLE.contains(&file.layer()) {
        INPUT_AND_OUTPUT
    } else {
        &[]
    })
}

/// The evaluator has a runtime too, but only as a heap in which natives work on copies.
fn starts(file: &RustFile) -> Vec<String> {
    match &*file.path {
        "host/engine/start.rs" | "eval/borrow.rs" => Vec::new(),
        _ => file.mentions(&["Runtime : : new", "native : : backend"]),
    }
}

/// In `sys`, each system has its own version of a type, under the same name.
fn shared_names(files: &[RustFile]) -> Vec<String> {
    let mut places: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for file in files {
        for name in file.type_names() {
            places.entry(name).or_default().push(&file.path);
        }
    }
    places.retain(|_, paths| paths.len() > 1 && !paths.iter().all(|path| path.starts_with("sys/")));
    places
        .iter()
        .map(|(name, paths)| format!("{name} in {paths:?}"))
        .collect()
}

/// The first column of the page's table of folders.
fn layers() -> Vec<String> {
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows = page
        .lines()
        .skip_while(|line| !line.starts_with("| `src/`"))
        .skip(2);
    let first_cell = |row: &str| {
        Some(
            row.strip_prefix("| `")?
                .split(['/', '.'])
                .next()?
                .to_string(),
        )
    };
    rows.map_while(first_cell).collect()
}

fn sources() -> Vec<RustFile> {
    fn collect(path: &Path, name: &str, files: &mut Vec<RustFile>) {
        if name.ends_with(".rs") {
            files.push(RustFile::new(
                &name[1..],
                &fs::read_to_string(path).unwrap(),
            ));
        } else if path.is_dir() {
            for entry in fs::read_dir(path).unwrap().map(Result::unwrap) {
                collect(
                    &entry.path(),
                    &format!("{name}/{}", entry.file_name().display()),
                    files,
                );
            }
        }
    }
    let mut files = Vec::new();
    collect(&repository("src"), "", &mut files);
    files.sort_by(|a, b| a.layer().cmp(b.layer()));
    files
}

struct RustFile {
    /// From `src/`.
    path: String,
    /// Each with how many brackets are around it.
    tokens: Vec<(String, usize)>,
}

impl RustFile {
    fn new(path: &str, text: &str) -> RustFile {
        let mut tokens = Vec::new();
        flatten(text.parse().unwrap(), 0, &mut tokens);
        RustFile {
            path: path.to_string(),
            tokens,
        }
    }

    fn layer(&self) -> &str {
        self.path.split(['/', '.']).next().unwrap()
    }

    fn has_at(&self, index: usize, sequence: &str) -> bool {
        let mut here = self.tokens.iter().skip(index);
        sequence
            .split(' ')
            .all(|word| here.next().is_some_and(|token| token.0 == word))
    }

    fn mentions(&self, sequences: &[&str]) -> Vec<String> {
        let is_there =
            |sequence: &&&str| (0..self.tokens.len()).any(|at| self.has_at(at, sequence));
        let shown = |sequence: &&str| format!("mentions `{}`", sequence.replace(' ', ""));
        sequences.iter().filter(is_there).map(shown).collect()
    }

    /// What follows `crate::`, or enough `super::` to get there.
    fn names_from_the_root(&self) -> Vec<&str> {
        let depth = self.path.trim_end_matches("/mod.rs").split('/').count();
        let up = vec!["super : :"; depth].join(" ");
        let mut names = Vec::new();
        for (prefix, length) in [("crate : :", 3), (&*up, 3 * depth)] {
            for at in (0..self.tokens.len()).filter(|&at| self.has_at(at, prefix)) {
                names.extend(self.first_segments(at + length));
            }
        }
        names
    }

    /// The start of the path at `index`, or of each path in the braces there.
    fn first_segments(&self, index: usize) -> Vec<&str> {
        let (first, outside) = &self.tokens[index];
        if first != "{" {
            return vec![first];
        }
        let pairs = self.tokens[index..]
            .windows(2)
            .take_while(|pair| pair[1].1 > *outside);
        let starts =
            pairs.filter(|pair| pair[1].1 == outside + 1 && matches!(&*pair[0].0, "{" | ","));
        starts.map(|pair| &*pair[1].0).collect()
    }

    fn type_names(&self) -> impl Iterator<Item = &str> {
        self.tokens.windows(2).filter_map(|pair| {
            let [(keyword, 0), (name, _)] = pair else {
                return None;
            };
            matches!(&**keyword, "struct" | "enum" | "union" | "trait" | "type").then_some(&**name)
        })
    }
}

fn flatten(stream: TokenStream, depth: usize, tokens: &mut Vec<(String, usize)>) {
    for tree in stream {
        let TokenTree::Group(group) = tree else {
            tokens.push((tree.to_string(), depth));
            continue;
        };
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::Parenthesis | Delimiter::None => ("(", ")"),
        };
        tokens.push((open.to_string(), depth));
        flatten(group.stream(), depth + 1, tokens);
        tokens.push((close.to_string(), depth));
    }
}
