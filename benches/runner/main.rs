//! Times rml beside its rivals. `benches/README.md` explains the sections.
//!
//! Every figure is the best of `--repeat` runs of a whole process, whose output is checked first.

mod activity;
mod baseline;
mod builds;
mod checking;
mod field;
mod measure;
mod outside;
mod peer;
mod reactive;
mod rivals;
mod scaling;
mod sequential;
mod sprites;
mod workloads;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
use peer::Peer;

/// A failed run, or a wrong output.
type Result<T> = std::result::Result<T, String>;

/// A section prints one table in Markdown.
type Section = fn(&Bench) -> Result<()>;

/// The sections that follow the workloads.
const SECTIONS: &[(&str, Section)] = &[
    ("memory", scaling::memory),
    ("idle", scaling::idle),
    ("scaling", scaling::branches),
    ("waiters", scaling::waiters),
    ("hello", checking::hello),
    ("checking", checking::project),
    ("activity", activity::run),
    ("simulation", rivals::simulation),
    ("rendezvous", rivals::rendezvous),
    ("timers", rivals::timers),
    ("echo", outside::echo),
    ("timeouts", outside::timeouts),
    ("jobs", outside::jobs),
    ("sprites", sprites::run),
];

#[derive(Parser)]
#[command(bin_name = "cargo bench --", args_override_self = true)]
struct Options {
    /// Sections, groups or programs to run, such as `idle`, `reactive` or `sieve` [default: all].
    /// With `baseline` among them, they are compared with the rml that RML_BASELINE names
    names: Vec<String>,

    /// Run everything N times and keep the best
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    repeat: u32,

    /// Leave out the tuned variants of rmlc and ocamlopt
    #[arg(long)]
    untuned: bool,

    /// Where the `activity` section writes its plot
    #[arg(long, value_name = "FILE", default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/activity.svg"))]
    plot: PathBuf,

    /// Given by `cargo bench` and not by `cargo test --benches`, which should not take minutes
    #[arg(long, hide = true)]
    bench: bool,
}

/// What every section needs.
struct Bench {
    options: Options,
    rml: PathBuf,
    /// The rml that `RML_BASELINE` names.
    baseline: Option<PathBuf>,
    peer: Option<Peer>,
    scratch: tempfile::TempDir,
}

impl Bench {
    /// `rml run` on a program of `benches/programs`.
    fn rml_run(&self, program: &str, args: &str) -> Command {
        run_with(&self.rml, program, args)
    }

    /// Whether the command line asks for something that goes by one of these names.
    fn wants(&self, names: &[&str]) -> bool {
        let asked = &self.options.names;
        asked.is_empty() || asked.iter().any(|name| names.contains(&name.as_str()))
    }
}

fn run_with(rml: &Path, program: &str, args: &str) -> Command {
    let mut command = Command::new(rml);
    command
        .arg("run")
        .arg(source(program))
        .arg("--")
        .args(args.split_whitespace());
    command
}

/// The file of a program, which is in rml or in plain OCaml.
fn source(program: &str) -> PathBuf {
    let stem = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("benches/programs")
        .join(program);
    let plain = stem.with_extension("ml");
    if plain.exists() {
        plain
    } else {
        stem.with_extension("rml")
    }
}

fn main() -> ExitCode {
    let mut options = Options::parse();
    if !options.bench {
        return ExitCode::SUCCESS;
    }
    let is_comparison = options.names.iter().any(|name| name == baseline::NAME);
    options.names.retain(|name| name != baseline::NAME);
    let rml = std::env::var_os("RML").map_or(env!("CARGO_BIN_EXE_rml").into(), PathBuf::from);
    let scratch = tempfile::tempdir().expect("a temporary folder");
    let peer = std::env::var_os("RMLC").map(|rmlc| Peer::new(rmlc.into(), scratch.path()));
    let errors = match peer.transpose() {
        Ok(peer) => run(
            &Bench {
                options,
                rml,
                baseline: std::env::var_os("RML_BASELINE").map(PathBuf::from),
                peer,
                scratch,
            },
            is_comparison,
        ),
        Err(error) => vec![error],
    };
    errors.iter().for_each(|error| eprintln!("error: {error}"));
    if errors.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn run(bench: &Bench, is_comparison: bool) -> Vec<String> {
    let workloads = workloads::all();
    let mut known: Vec<&str> = SECTIONS.iter().map(|(name, _)| *name).collect();
    known.extend(workloads.iter().flat_map(workloads::Workload::names));
    known.extend([baseline::NAME, field::FLOORS]);
    known.sort_unstable();
    known.dedup();
    if let Some(name) = bench
        .options
        .names
        .iter()
        .find(|name| !known.contains(&name.as_str()))
    {
        return vec![format!(
            "nothing is called `{name}`; there are {}",
            known.join(", ")
        )];
    }
    if is_comparison {
        return baseline::run(bench, &workloads);
    }
    let mut errors = reactive::run(bench, &workloads);
    errors.extend(sequential::run(bench, &workloads));
    errors.extend(field::run(bench, &workloads));
    let sections = SECTIONS.iter().filter(|(name, _)| bench.wants(&[name]));
    errors.extend(sections.filter_map(|(_, section)| section(bench).err()));
    errors
}
