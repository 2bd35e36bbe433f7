//! `rml dump`

use std::path::{Path, PathBuf};

use super::{Exit, PassOptions, SourceOptions, Status, fail, print};
use crate::flow::GraphDump;
use crate::host::{Engine, Lowered, Setup};
use crate::project::finder::unreadable;
use crate::project::{Program, Project};
use crate::source::{FileId, Location, Sources};
use crate::{natives, syntax};

/// Print what a stage of the compiler makes of a file
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml dump syntax blink.rml     see how the file was parsed
  rml dump steps blink.rml      see where its processes are cut
  rml dump optimised blink.rml --no-pass inline
                                see what the back end is given, without inlining

All stages but asm print the same bytes on every run and machine.")]
pub struct DumpArgs {
    stage: DumpStage,

    /// A source file, or a project folder for its main file [default: the nearest rml.toml]
    file: Option<PathBuf>,

    /// With `tokens`: start each line with the token's line and column
    #[arg(long)]
    places: bool,

    #[command(flatten)]
    passes: PassOptions,

    #[command(flatten)]
    source: SourceOptions,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
enum DumpStage {
    /// The tokens, one a line; --places adds where each is
    Tokens,
    /// The syntax tree
    Syntax,
    /// The tree with names resolved and types inferred
    Typed,
    /// The untyped core, without modules, patterns or labels
    Core,
    /// Which `||` become state machines, and why the others do not
    Schedule,
    /// Functions and the steps of processes, as flow graphs
    Steps,
    /// The flow graphs of the whole program, after the last pass
    Optimised,
    /// The optimised machine code of the whole program
    Asm,
}

pub fn execute(args: DumpArgs) -> Exit {
    args.refuse_idle_flags()?;
    let project = args.source.project(args.file.as_deref())?;
    match (args.stage, &project.main) {
        (DumpStage::Tokens | DumpStage::Syntax, Some(file)) => untyped(&args, &project, file),
        _ => print(&typed(&args, &project)?),
    }
}

impl DumpArgs {
    /// A flag that the stage ignored would look as if it had made no difference.
    fn refuse_idle_flags(&self) -> Exit {
        let is_optimised = matches!(self.stage, DumpStage::Optimised | DumpStage::Asm);
        if self.places && self.stage != DumpStage::Tokens {
            Err(fail(
                Status::USAGE,
                "--places is only for the stage `tokens`",
            ))
        } else if !self.passes.no_pass.is_empty() && !is_optimised {
            Err(fail(
                Status::USAGE,
                "--no-pass is only for the stages `optimised` and `asm`",
            ))
        } else {
            Ok(())
        }
    }
}

/// These stages give a result even for a file with errors.
fn untyped(args: &DumpArgs, project: &Project, path: &Path) -> Exit {
    let (reporter, files) = (args.source.reporter, &*project.finder.files);
    let text = files
        .read(path)
        .map_err(|error| reporter.refuse(&unreadable(files, path, &error).into()))?;
    let name = path.to_string_lossy();
    let mut sources = Sources::new();
    let (file, dialect) = (sources.add(&*name, text), syntax::Dialect::of_path(&name));
    let (dump, diagnostics) = if args.stage == DumpStage::Tokens {
        let mut dump = syntax::dump_tokens(&sources, file, dialect);
        if args.places {
            dump = with_places(&dump, &sources, file, dialect);
        }
        (dump, Vec::new())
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

fn typed(args: &DumpArgs, project: &Project) -> Result<String, Status> {
    let (stage, reporter) = (args.stage, args.source.reporter);
    let compilation = project.check(natives::signature);
    reporter.report(&compilation.sources, &compilation.diagnostics)?;
    if let (DumpStage::Typed, Some(module)) = (stage, compilation.main_module()) {
        return Ok(compilation.checker.dump_unit(&module.unit));
    }
    let program = Program::lower(compilation).map_err(|refusal| reporter.refuse(&refusal))?;
    let (vars, sources) = (program.lowerer.vars(), &program.compilation.sources);
    let (phrases, own) = (program.phrases, program.own);
    let graphs = GraphDump {
        vars,
        phrases: &phrases,
        sources,
        native_result: natives::result_kind,
    };
    let broken = |error| fail(Status::BUG, error);
    match stage {
        DumpStage::Schedule => Ok(graphs.schedule().describe(sources)),
        DumpStage::Steps => graphs.steps(own).map_err(broken),
        DumpStage::Optimised => graphs.optimised(args.passes.passes()).map_err(broken),
        DumpStage::Asm => Engine::listing(
            Lowered {
                phrases,
                vars,
                sources,
            },
            Setup {
                passes: args.passes.passes(),
                ..Setup::default()
            },
        )
        .map_err(|error| fail(Status::REFUSED, error)),
        _ => Ok(crate::core::print::phrases(vars, &phrases[own])),
    }
}

/// Puts `line:column` before each token of `dump`, which has one on each line that is not empty.
fn with_places(dump: &str, sources: &Sources, file: FileId, dialect: syntax::Dialect) -> String {
    let lexed = syntax::tokenize(sources.text(file), file, dialect);
    let mut starts: Vec<u32> = lexed
        .tokens
        .iter()
        .chain(&lexed.trivia)
        .map(|token| token.start)
        .collect();
    starts.sort_unstable();
    let mut places = starts.into_iter().map(|start| {
        let Location { line, column } = sources.file(file).location(start);
        format!("{line}:{column}")
    });
    let placed = |line: &str| match line {
        "\n" => line.to_string(),
        _ => format!("{:<7} {line}", places.next().unwrap_or_default()),
    };
    dump.split_inclusive('\n').map(placed).collect()
}
