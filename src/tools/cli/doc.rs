//! `rml doc`

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Exit, Reporter, Status, fail, print};
use crate::host::disk::{self, Disk};
use crate::natives;
use crate::project::finder::{self, io_reason};
use crate::project::{Compilation, Project};
use crate::source::{Code, Diagnostic, WithSlashes};
use crate::sys::files::write_atomically;
use crate::tools::doc::{self, Article, first_sentence, markdown, module_doc, plain};

/// Print signatures with their comments, for the library and for your modules
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml doc                            list the modules
  rml doc List                       a module, with all its members
  rml doc Event.sync                 one member
  rml doc '(|>)'                     an operator
  rml doc --markdown docs/api.md     write an index, and a page per module in docs/api/")]
pub struct DocArgs {
    /// A module, a member such as List.map, or a source file [default: list the modules]
    #[arg(value_name = "NAME")]
    name: Option<String>,

    /// Leave out your own modules
    #[arg(long)]
    library: bool,

    /// Write FILE.md, an index of your modules (or with --library, of the library's), and their
    /// pages in the folder FILE
    #[arg(long, value_name = "FILE.md", conflicts_with = "name", value_parser = parse_index)]
    markdown: Option<PathBuf>,

    /// Also look for modules in DIR
    #[arg(short = 'I', long, value_name = "DIR", conflicts_with = "library")]
    #[arg(value_parser = super::options::parse_folder)]
    include: Vec<PathBuf>,

    #[command(flatten)]
    reporter: Reporter,
}

/// Opens each page, and so marks the files that may be replaced.
const MARK: &str = "<!-- Written by `rml doc --markdown`. Edit the comments in the source. -->\n\n";

const LIBRARY_INTRODUCTION: &str = "\
`Stdlib` is open in every file, and any other module is compiled with a program that names it.
`rml doc List` or `rml doc List.map` prints the same text in a terminal.

";

pub fn execute(args: DocArgs) -> Exit {
    let file = args.name.as_deref().map(Path::new);
    let file = file.filter(|path| finder::is_source(path));
    let project = project(&args, file)?;
    let mut compilation = Compilation::new(project.finder, project.lints, natives::signature);
    let mut failure = None;
    match (&args.name, &args.markdown) {
        (Some(name), _) => match articles(&mut compilation, name, file) {
            Ok(found) => {
                let texts: Vec<String> = found.iter().map(Article::to_text).collect();
                print(&texts.join("\n"))?;
            }
            Err(error) => failure = Some(*error),
        },
        (None, Some(index)) => write_pages(&args, &mut compilation, index)?,
        (None, None) => return print(&list(&mut compilation)),
    }
    // The signature of a module with errors is partly a guess, so they are shown too.
    let errors = compilation.diagnostics.into_iter();
    let errors: Vec<Diagnostic> = match failure {
        Some(failure) => vec![failure],
        None => errors.filter(Diagnostic::is_error).collect(),
    };
    args.reporter.report(&compilation.sources, &errors)
}

/// The project of `file`, or else the nearest one, or else the modules of the current folder.
fn project(args: &DocArgs, file: Option<&Path>) -> Result<Project, Status> {
    let found = match disk::locate(file) {
        _ if args.library => Ok(Project::new(Arc::new(Disk), None, None)),
        Err(refusal) if refusal.diagnostics[0].code == Code::NO_PROJECT => {
            Project::of_file(Arc::new(Disk), Path::new("main.rml"))
        }
        found => found,
    };
    let mut project = found.map_err(|refusal| args.reporter.refuse(&refusal))?;
    project.add_folders(args.include.iter().cloned());
    Ok(project)
}

fn articles(
    compilation: &mut Compilation,
    name: &str,
    file: Option<&Path>,
) -> Result<Vec<Article>, Box<Diagnostic>> {
    let Some(file) = file else {
        return doc::find(compilation, name);
    };
    let index = compilation.load_file(file);
    let article = index.map(|at| Article::of_module(compilation, &compilation.modules[at]));
    Ok(article.into_iter().collect())
}

/// Loads the user's modules, or those of the library, and gives their indices in order of name.
fn load_all(compilation: &mut Compilation, of_library: bool) -> Vec<usize> {
    if of_library {
        let names = compilation.finder.library().modules().into_iter();
        return names.filter_map(|n| compilation.load_library(&n)).collect();
    }
    let finder = &compilation.finder;
    let names = finder.folders.iter().flat_map(|at| finder.modules_in(at));
    let names: std::collections::BTreeSet<String> = names.collect();
    let loaded = names.iter().filter_map(|n| compilation.load_module(n));
    loaded.collect()
}

/// The name of each module and the first sentence of its comment.
fn summaries(compilation: &Compilation, indices: &[usize]) -> Vec<(String, String)> {
    let modules = indices.iter().map(|&index| &compilation.modules[index]);
    let summary = |module| first_sentence(&module_doc(module).unwrap_or_default());
    modules.map(|m| (m.name.clone(), summary(m))).collect()
}

fn list(compilation: &mut Compilation) -> String {
    let mut sections = Vec::new();
    for (title, of_library) in [("Your modules", false), ("Library", true)] {
        let indices = load_all(compilation, of_library);
        let rows = summaries(compilation, &indices);
        let Some(width) = rows.iter().map(|(name, _)| name.chars().count()).max() else {
            continue;
        };
        let lines = rows.iter().map(|(name, summary)| {
            let line = format!("  {name:width$}  {}", plain(summary));
            format!("{}\n", line.trim_end())
        });
        sections.push(format!("{title}:\n{}", lines.collect::<String>()));
    }
    sections.join("\n")
}

fn write_pages(args: &DocArgs, compilation: &mut Compilation, index: &Path) -> Exit {
    let indices = load_all(compilation, args.library);
    if compilation.has_errors() {
        return Ok(());
    }
    if indices.is_empty() {
        let message = "there is no module here; `--library` writes the library's pages";
        return Err(fail(Status::USAGE, message));
    }
    let folder = index.with_extension("");
    let mut pages = vec![(
        index.to_path_buf(),
        index_page(&summaries(compilation, &indices), &folder, args.library),
    )];
    pages.extend(indices.iter().map(|&at| {
        let article = Article::of_module(compilation, &compilation.modules[at]);
        let path = folder.join(format!("{}.md", article.name));
        (path, article.to_markdown())
    }));
    if let Some((path, _)) = pages.iter().find(|(p, _)| p.exists() && !is_ours(p)) {
        let message = format!(
            "`{}` was not written by `rml doc`, so it is left as it is",
            path.with_slashes()
        );
        return Err(fail(Status::REFUSED, message));
    }
    replace_pages(&folder, &pages).map_err(|error| {
        let reason = io_reason(&error);
        let message = format!("cannot write in `{}`: {reason}", folder.with_slashes());
        fail(Status::REFUSED, message)
    })
}

fn index_page(rows: &[(String, String)], folder: &Path, of_library: bool) -> String {
    let mut page = match of_library {
        true => format!("# The library\n\n{LIBRARY_INTRODUCTION}"),
        false => "# Modules\n\n".to_string(),
    };
    page += "| module | holds |\n|---|---|\n";
    let folder = folder.file_name().unwrap_or_default().to_string_lossy();
    for (name, summary) in rows {
        let link = format!("{folder}/{name}.md").replace(' ', "%20");
        let summary = markdown(summary).replace("\\|", "|").replace('|', "\\|");
        page += &format!("| [{name}]({link}) | {summary} |\n");
    }
    page
}

/// Writes the pages, and removes those of modules that are gone.
fn replace_pages(folder: &Path, pages: &[(PathBuf, String)]) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for (path, text) in pages {
        write_atomically(path, format!("{MARK}{text}").as_bytes())?;
    }
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if pages.iter().all(|(page, _)| *page != path) && is_ours(&path) {
            std::fs::remove_file(path)?;
        }
    }
    Ok(())
}

fn is_ours(path: &Path) -> bool {
    path.is_file() && disk::read_text(path).is_ok_and(|text| text.starts_with(MARK))
}

fn parse_index(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .ok_or("the name must end in .md")
}
