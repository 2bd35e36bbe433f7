//! `rml dump`

use std::path::{Path, PathBuf};

use super::{Exit, Reporter, SourceOptions, Status, fail, print};
use crate::host::{Engine, Lowered, Setup};
use crate::project::finder::unreadable;
use crate::project::{Program, Project};
use crate::source::Sources;
use crate::{flow, natives, syntax};

/// Print what a stage of the compiler makes of a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml dump syntax blink.rml     see how the file was parsed
  rml dump steps blink.rml      see where its processes are cut

All stages but asm print the same bytes on every run and machine.")]
pub struct DumpArgs {
    stage: DumpStage,

    /// A source file, or a project folder for its main file [default: the nearest rml.toml]
    file: Option<PathBuf>,

    #[command(flatten)]
    source: SourceOptions,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum DumpStage {
    /// The tokens, with their places
    Tokens,
    /// The syntax tree
    Syntax,
    /// The tree with names resolved and types inferred
    Typed,
    /// The untyped core, without modules, patterns or labels
    Core,
    /// Functions and the steps of processes, as flow graphs
    Steps,
    /// The optimised machine code of the whole program
    Asm,
}

pub fn execute(args: DumpArgs) -> Exit {
    let reporter = args.source.reporter;
    let project = args.source.project(args.file.as_deref())?;
    match (args.stage, &project.main) {
        (DumpStage::Tokens | DumpStage::Syntax, Some(file)) => {
            untyped(args.stage, &project, file, reporter)
        }
        _ => print(&typed(args.stage, &project, reporter)?),
    }
}

/// These stages give a result even for a file with errors.
fn untyped(stage: DumpStage, project: &Project, path: &Path, reporter: Reporter) -> Exit {
    let text = project.finder.files.read(path).map_err(|error| {
        reporter.refuse(&unreadable(&*project.finder.files, path, &error).into())
    })?;
    let name = path.to_string_lossy();
    let mut sources = Sources::new();
    let (file, dialect) = (sources.add(&*name, text), syntax::Dialect::of_path(&name));
    let (dump, diagnostics) = if stage == DumpStage::Tokens {
        (syntax::dump_tokens(&sources, file, dialect), Vec::new())
    } else if syntax::is_interface_path(&name) {
        let parsed = syntax::parse_interface(&sources, file, dialect);
        (syntax::dump_signature(&parsed.tree), parsed.diagnostics)
    } else {
        let parsed = syntax::parse_implementation(&sources, file, dialect);
        (syntax::dump_structure(&parsed.tree), parsed.diagnostics)
    };
    print(&dump)?;
    reporter.report(&sources, &diagnostics)
}

fn typed(stage: DumpStage, project: &Project, reporter: Reporter) -> Result<String, Status> {
    let compilation = project.check(natives::signature);
    reporter.report(&compilation.sources, &compilation.diagnostics)?;
    if let (DumpStage::Typed, Some(module)) = (stage, compilation.main_module()) {
        return Ok(compilation.checker.dump_unit(&module.unit));
    }
    let program = Program::lower(compilation).map_err(|refusal| reporter.refuse(&refusal))?;
    let (vars, sources) = (program.lowerer.vars(), &program.compilation.sources);
    let (phrases, own) = (program.phrases, program.own);
    match stage {
        DumpStage::Steps => flow::dump_steps(vars, &phrases, own, sources, natives::result_kind)
            .map_err(|error| fail(Status::REFUSED, error)),
        DumpStage::Asm => Engine::listing(
            Lowered {
                phrases,
                vars,
                sources,
            },
            Setup::default(),
        )
        .map_err(|error| fail(Status::REFUSED, error)),
        _ => Ok(crate::core::print::phrases(vars, &phrases[own])),
    }
}
