//! `rml new`

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Exit, Status, fail, print};
use crate::project::finder::io_reason;
use crate::source::WithSlashes;

/// Start a project that runs, checks and passes its test
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml new blink     make the folder blink, with rml.toml, src and tests
  rml new .         fill the current folder; no file is overwritten")]
pub struct NewArgs {
    /// The project's folder; its last part names the project
    name: PathBuf,
}

macro_rules! template {
    ($($path:literal)*) => { [$(($path, include_str!(concat!("template/", $path)))),*] };
}

const FILES: [(&str, &str); 5] = template!("src/main.rml" "src/lamp.rml" "tests/presses.rml" "tests/presses.input" "tests/presses.out");

pub fn execute(args: NewArgs) -> Exit {
    let folder = &args.name;
    let manifest = manifest(folder);
    let files: Vec<(&str, &str)> = [("rml.toml", &*manifest)]
        .into_iter()
        .chain(FILES)
        .collect();
    let mut paths = files.iter().map(|(name, _)| folder.join(name));
    if let Some(path) = paths.find(|path| path.symlink_metadata().is_ok()) {
        let message = format!(
            "`{}` exists already; nothing was written",
            path.with_slashes()
        );
        return Err(fail(Status::REFUSED, message));
    }
    for (name, text) in files {
        let path = folder.join(name);
        write(&path, text).map_err(|error| {
            fail(
                Status::REFUSED,
                format!(
                    "cannot write `{}`: {}",
                    path.with_slashes(),
                    io_reason(&error)
                ),
            )
        })?;
    }
    print(&format!(
        "Created `{}`. In that folder, try `rml run` and `rml test`.\n",
        folder.with_slashes()
    ))
}

fn manifest(folder: &Path) -> String {
    let whole = folder
        .canonicalize()
        .unwrap_or_else(|_| folder.to_path_buf());
    let name = whole
        .file_name()
        .map_or("main".into(), |name| name.to_string_lossy());
    let name = toml::Value::from(&*name);
    format!("name = {name}\nmain = \"src/main.rml\"\nprocess = \"main\"\nsources = [\"src\"]\n")
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, text)
}
