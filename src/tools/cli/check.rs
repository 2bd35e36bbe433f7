//! `rml check`

use std::path::{Path, PathBuf};

use super::{Exit, SourceOptions, print};
use crate::natives;
use crate::source::Code;

/// Report a program's errors and warnings without running it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml check                          check the project of the nearest rml.toml
  rml check --types blink.rml        print the types of a file's definitions
  rml check --warn conflict          also look for branches that share a variable
  rml check --explain reactivity     say what a diagnostic's code means")]
pub struct CheckArgs {
    /// Source files or project folders [default: the nearest rml.toml]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Print the file's signature
    #[arg(long, short = 'i')]
    types: bool,

    /// Say what a diagnostic's code means
    #[arg(long, value_name = "CODE", value_parser = Code::find, conflicts_with_all = ["paths", "types"])]
    explain: Option<Code>,

    #[command(flatten)]
    source: SourceOptions,
}

pub fn execute(args: CheckArgs) -> Exit {
    if let Some(code) = args.explain {
        return print(&code.to_string());
    }
    crate::sys::memory::favour_speed_in_malloc();
    if args.paths.is_empty() {
        return check(&args, None);
    }
    let exits: Vec<Exit> = args
        .paths
        .iter()
        .map(|path| check(&args, Some(path)))
        .collect();
    exits.into_iter().collect()
}

fn check(args: &CheckArgs, path: Option<&Path>) -> Exit {
    let project = args.source.project(path)?;
    let is_whole = path.is_none_or(Path::is_dir);
    // Freeing the trees would only delay the exit.
    let compilation = Box::leak(Box::new(if is_whole {
        project.check_all(natives::signature)
    } else {
        project.check(natives::signature)
    }));
    if let Some(name) = project
        .run
        .main
        .as_ref()
        .filter(|_| !compilation.has_errors())
    {
        let error = compilation.find_process(name).err();
        compilation.diagnostics.extend(error.map(|error| *error));
    }
    args.source
        .reporter
        .report(&compilation.sources, &compilation.diagnostics)?;
    match compilation.main_module() {
        Some(module) if args.types => print(&compilation.checker.show_unit(&module.unit)),
        _ => Ok(()),
    }
}
