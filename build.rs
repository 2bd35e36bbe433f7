//! Embeds the source files in the folders of `lib/`, as a table sorted by file name.
//!
//! A folder is no part of a module's name, so two files of one name are refused.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs, io};

const EXTENSIONS: [&str; 4] = [".ml", ".mli", ".rml", ".rmli"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=lib");
    let mut paths = BTreeMap::new();
    for folder in names_in("lib")? {
        let folder = format!("lib/{folder}");
        if is_source(&folder) {
            return Err(io::Error::other(format!("{folder} belongs in a folder")));
        } else if !Path::new(&folder).is_dir() {
            continue;
        }
        for name in names_in(&folder)?
            .into_iter()
            .filter(|name| is_source(name))
        {
            let path = format!("{folder}/{name}");
            if let Some(other) = paths.insert(name, path.clone()) {
                return Err(io::Error::other(format!("{path} has the name of {other}")));
            }
        }
    }
    let row = |(name, path): (&String, &String)| {
        format!(
            "({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?}))),\n"
        )
    };
    let table = format!("&[\n{}]\n", paths.iter().map(row).collect::<String>());
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("library.rs"), table)
}

/// Leaves out the hidden files that editors make.
fn names_in(folder: &str) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| !name.starts_with('.'));
    Ok(names)
}

fn is_source(name: &str) -> bool {
    EXTENSIONS.iter().any(|end| name.ends_with(end))
}
