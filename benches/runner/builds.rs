//! Builds the programs of `benches/rivals` into the target folder, or finds them in `RML_RIVALS`.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::measure::once;
use crate::rivals::rival;

const SYSTEMC_SOURCE: &str = "systemc.cpp";

/// How an executable is made.
#[derive(Clone, Copy)]
pub enum Recipe {
    /// A crate, whose folder and executable have this name.
    Cargo(&'static str),
    Go,
    SystemC,
}

impl Recipe {
    /// The executable, or why there is none.
    pub fn executable(self) -> Result<PathBuf> {
        let file = format!("{}{EXE_SUFFIX}", self.name());
        if let Some(folder) = std::env::var_os("RML_RIVALS") {
            let path = Path::new(&folder).join(file);
            return match path.is_file() {
                true => Ok(path),
                false => Err(format!("there is no {}", path.display())),
            };
        }
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join("rivals");
        let folder = target.join("release");
        fs::create_dir_all(&folder).map_err(|error| format!("{}: {error}", folder.display()))?;
        let path = folder.join(file);
        // The other tools know for themselves when there is nothing to do.
        if matches!(self, Recipe::SystemC) && is_newer(&path, &rival(SYSTEMC_SOURCE)) {
            return Ok(path);
        }
        let mut build = self.build(&target, &path);
        let tool = build.get_program();
        if Command::new(tool).output().is_err() {
            return Err(format!("{} is not installed", tool.display()));
        }
        once(&mut build).map_err(|error| summary(&error))?;
        Ok(path)
    }

    fn name(self) -> &'static str {
        match self {
            Recipe::Cargo(name) => name,
            Recipe::Go => "go_savina",
            Recipe::SystemC => "systemc",
        }
    }

    fn build(self, target: &Path, executable: &Path) -> Command {
        let mut command;
        match self {
            Recipe::Cargo(name) => {
                command = Command::new("cargo");
                command.args(["build", "--quiet", "--release", "--manifest-path"]);
                command.arg(rival(name).join("Cargo.toml"));
                command.arg("--target-dir").arg(target);
            }
            Recipe::Go => {
                command = Command::new("go");
                command
                    .args(["build", "-o"])
                    .arg(executable)
                    .arg(rival("savina.go"));
            }
            Recipe::SystemC => {
                command = Command::new("g++");
                command
                    .args(["-O3", "-std=c++17"])
                    .arg(rival(SYSTEMC_SOURCE));
                command.arg("-o").arg(executable).arg("-lsystemc");
            }
        }
        command
    }
}

fn is_newer(file: &Path, other: &Path) -> bool {
    let modified = |path: &Path| path.metadata().and_then(|data| data.modified());
    matches!((modified(file), modified(other)), (Ok(time), Ok(other)) if time > other)
}

/// The line of a failed build that says what is missing: its first error, or else its last line.
fn summary(failure: &str) -> String {
    let error = failure.lines().skip(1).find(|line| line.contains("error"));
    error
        .or(failure.lines().last())
        .unwrap_or_default()
        .to_string()
}
