//! Embeds the source files in the folders of `lib/`, as a table sorted by file name, and says how to
//! link the command.
//!
//! A folder is no part of a module's name, so two files of one name are refused.

use std::collections::BTreeMap;
use std::path::Path;
use std::{env, fs, io};

const EXTENSIONS: [&str; 4] = [".ml", ".mli", ".rml", ".rmli"];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=lib");
    link_at_a_fixed_address();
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

/// Relocating the command's tables is a tenth of the time of a short run. Its heap, its stacks, the
/// program's code and the system's libraries still get random addresses, and a host links as it likes.
fn link_at_a_fixed_address() {
    let setting = |name: &str| env::var(name).unwrap_or_default();
    let is_static = setting("CARGO_CFG_TARGET_FEATURE").contains("crt-static");
    if setting("TARGET") == "x86_64-unknown-linux-gnu" && !is_static {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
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
