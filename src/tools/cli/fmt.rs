//! `rml fmt`
//!
//! A file is either left as it was or replaced whole, in the encoding that it had.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Exit, Reporter, Status, fail, print};
use crate::format::format_source;
use crate::host::disk::{self, read_text, source_files};
use crate::project::finder::{io_reason, normalise};
use crate::source::{Sources, decode, encode_like};
use crate::syntax::{Dialect, is_interface_path};
use crate::sys::files::write_atomically;

/// Lay out source files in the standard way
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml fmt                  format every source file of the project
  rml fmt src blink.rml    format a folder, with the folders in it, and a file
  rml fmt --check          show what would change; status 1 if anything would
  rml fmt - < blink.rml    write the formatted text to stdout")]
pub struct FmtArgs {
    /// Source files or folders, or - for stdin [default: the folder of the nearest rml.toml]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Change nothing, and print the differences
    #[arg(long)]
    check: bool,

    /// The name of the text on stdin, whose extension gives its language
    #[arg(long, value_name = "NAME", default_value = "stdin.rml")]
    stdin_name: String,

    #[command(flatten)]
    reporter: Reporter,
}

pub fn execute(args: FmtArgs) -> Exit {
    let mut files = Vec::new();
    if args.paths.is_empty() {
        let project = disk::locate(None).map_err(|refusal| args.reporter.refuse(&refusal))?;
        collect(
            &project
                .manifest
                .map(|manifest| manifest.folder)
                .unwrap_or_default(),
            &mut files,
        );
    }
    for path in &args.paths {
        if path.is_dir() {
            collect(&normalise(path), &mut files)
        } else {
            files.push(path.clone())
        }
    }
    let format = |path: &PathBuf| {
        if path == "-" {
            filter(&args)
        } else {
            format_file(&args, path)
        }
    };
    // One file that cannot be formatted does not hold back the others.
    let exits: Vec<Exit> = files.iter().map(format).collect();
    exits.into_iter().collect()
}

/// The source files under `folder`, apart from links to folders, hidden folders and build output.
fn collect(folder: &Path, files: &mut Vec<PathBuf>) {
    files.extend(source_files(folder));
    let entries = fs::read_dir(Path::new(".").join(folder))
        .into_iter()
        .flatten()
        .flatten();
    let mut names: Vec<_> = entries
        .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
        .map(|entry| entry.file_name())
        .filter(|name| {
            !name.as_encoded_bytes().starts_with(b".") && name != "target" && name != "_build"
        })
        .collect();
    names.sort();
    names
        .iter()
        .for_each(|name| collect(&folder.join(name), files));
}

fn filter(args: &FmtArgs) -> Exit {
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map_err(|error| cannot("read", &args.stdin_name, &error))?;
    let old = decode(&bytes);
    let new = formatted(args, &args.stdin_name, &old)?;
    if args.check {
        compare(&args.stdin_name, &old, &new)
    } else {
        print(&new)
    }
}

fn format_file(args: &FmtArgs, path: &Path) -> Exit {
    let name = path.to_string_lossy();
    let old = read_text(path).map_err(|error| cannot("read", &name, &error))?;
    let new = formatted(args, &name, &old)?;
    if args.check || new == old {
        return compare(&name, &old, &new);
    }
    replace(path, &new).map_err(|error| cannot("write", &name, &error))
}

fn formatted(args: &FmtArgs, name: &str, text: &str) -> Result<String, Status> {
    // Whether a file may use `external` is for `rml check` to say.
    let mut sources = Sources::new();
    let file = sources.add_library(name, text.to_owned());
    format_source(
        &sources,
        file,
        Dialect::of_path(name),
        is_interface_path(name),
    )
    .map_err(|errors| {
        args.reporter
            .report(&sources, &errors)
            .err()
            .unwrap_or(Status::REFUSED)
    })
}

fn compare(name: &str, old: &str, new: &str) -> Exit {
    if old == new {
        return Ok(());
    }
    let diff = similar::TextDiff::from_lines(old, new);
    // The status says that the file differs even if nobody reads how.
    print(&diff.unified_diff().header(name, name).to_string()).ok();
    Err(Status::REFUSED)
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    if fs::metadata(path)?.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let bytes = encode_like(&fs::read(path)?, text)
        .ok_or_else(|| io::Error::other("it has bytes that are not text in its encoding"))?;
    write_atomically(path, &bytes)
}

fn cannot(action: &str, name: &str, error: &io::Error) -> Status {
    fail(
        Status::REFUSED,
        format!("cannot {action} `{name}`: {}", io_reason(error)),
    )
}
