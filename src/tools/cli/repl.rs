//! `rml repl`

use std::path::PathBuf;
use std::sync::Arc;

use super::{Exit, SourceOptions, Status, fail};
use crate::host::disk::{self, Disk};
use crate::project::Project;
use crate::source::Code;

/// Evaluate phrases, with processes running in the background
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml repl                           the modules of this project or folder are at hand
  rml repl lamp.rml                  start with a file's definitions
  echo 'List.rev [1; 2];;' | rml repl

Type #help;; for the directives.")]
pub struct ReplArgs {
    /// A file to read first, or a project folder [default: the nearest rml.toml, else this folder]
    path: Option<PathBuf>,

    /// Draw in memory, without a window
    #[arg(long)]
    headless: bool,

    #[command(flatten)]
    source: SourceOptions,
}

pub fn execute(args: ReplArgs) -> Exit {
    let is_outside =
        || disk::locate(None).is_err_and(|refusal| refusal.diagnostics[0].code == Code::NO_PROJECT);
    let mut project = if args.path.is_none() && is_outside() {
        args.source.adjust(Project::new(Arc::new(Disk), None, None))
    } else {
        args.source.project(args.path.as_deref())?
    };
    project.add_folders([PathBuf::from(".")]);
    project.run.headless |= args.headless;
    let reporter = args.source.reporter;
    let report =
        Box::new(move |sources: &_, diagnostics: &_| _ = reporter.report(sources, diagnostics));
    match crate::tools::repl::run(
        &project,
        args.path.as_deref().filter(|path| !path.is_dir()),
        report,
    ) {
        Ok(0) => Ok(()),
        Ok(status) => Err(Status(status)),
        Err(error) => Err(fail(Status::RUN_FAILED, format!("cannot start: {error}"))),
    }
}
