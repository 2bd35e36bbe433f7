//! `rml build`

use std::fs;
use std::path::{Path, PathBuf};

use super::{Exit, SourceOptions, Status, fail};
use crate::host::Setup;
use crate::natives;
use crate::project::finder::{io_reason, is_source};
use crate::project::{Project, RunSettings, manifest};
use crate::source::WithSlashes;
use crate::sys::files::{is_executable, write_executable};
use crate::tools::bundle::Bundle;

/// Write one executable that runs without rml, sources or a C toolchain
///
/// The `assets` of rml.toml are packed in it.
/// The options for running are fixed now. All the executable's own arguments go to the program.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml build                                    build the project of the nearest rml.toml
  rml build boids.rml --sampling 0.02 -o boids")]
pub struct BuildArgs {
    /// A source file or a project folder [default: the nearest rml.toml]
    path: Option<PathBuf>,

    /// The executable to write [default: the project's name, or else the file's]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    run: RunSettings,

    #[command(flatten)]
    source: SourceOptions,
}

pub fn execute(args: BuildArgs) -> Exit {
    let reporter = args.source.reporter;
    let mut project = args.source.project(args.path.as_deref())?;
    project.run = args.run.or(&project.run);
    let compilation = project
        .compile(natives::signature)
        .map_err(|refusal| reporter.refuse(&refusal))?
        .compilation;
    reporter.report(&compilation.sources, &compilation.diagnostics)?;
    let output = args.output.unwrap_or_else(|| default_output(&project));
    if let Some(what) = precious(&output, &project) {
        let message = format!(
            "`{}` is {what}; name another file with -o",
            output.with_slashes()
        );
        return Err(fail(Status::USAGE, message));
    }
    let assets = Setup::of(&project).options.assets;
    let packed = assets.map(|assets| assets.pack(&output)).transpose();
    let packed = packed.map_err(|(name, error)| {
        let message = format!("cannot pack the asset `{name}`: {}", io_reason(&error));
        fail(Status::REFUSED, message)
    })?;
    let written = Bundle::new(&project, &compilation, packed.unwrap_or_default())
        .executable()
        .and_then(|bytes| write_executable(&output, &bytes));
    written.map_err(|error| {
        fail(
            Status::REFUSED,
            format!(
                "cannot write `{}`: {}",
                output.with_slashes(),
                io_reason(&error)
            ),
        )
    })
}

fn default_output(project: &Project) -> PathBuf {
    let manifest = project
        .manifest
        .as_ref()
        .filter(|manifest| manifest.main == project.main);
    let name = manifest.and_then(|manifest| Path::new(manifest.name.as_ref()?).file_name());
    let name = name.or_else(|| project.main.as_ref()?.file_stem());
    let mut name = name.unwrap_or("main".as_ref()).to_owned();
    name.push(std::env::consts::EXE_SUFFIX);
    name.into()
}

/// What the file is, if it must not be replaced.
fn precious(output: &Path, project: &Project) -> Option<&'static str> {
    let real = output.canonicalize().ok();
    let is = |other: Option<PathBuf>| {
        real.is_some() && other.and_then(|path| path.canonicalize().ok()) == real
    };
    if is_source(output) || output.ends_with(manifest::FILE_NAME) || is(project.main.clone()) {
        Some("the name of a source file")
    } else if is(std::env::current_exe().ok()) {
        Some("rml itself")
    } else if output.is_dir() {
        Some("a folder")
    } else if output.exists() && !output.is_file() {
        Some("not an ordinary file")
    } else if fs::metadata(output).is_ok_and(|file| file.len() > 0) && !is_executable(output) {
        Some("a file that is not an executable")
    } else {
        None
    }
}
