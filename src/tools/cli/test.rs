//! `rml test`: finds a project's snapshot tests, runs them side by side and reports in order.

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use super::{Exit, SourceOptions, Status, fail, print};
use crate::analysis::Lints;
use crate::host::disk::source_files;
use crate::project::finder::normalise;
use crate::project::settings::parse_period;
use crate::project::{TESTS, manifest};
use crate::source::{Code, WithSlashes};
use crate::tools::test::case::{TestCase, TestReport, TestRules, TestVerdict};

/// Run each tests/NAME.rml and compare its output with tests/NAME.out
///
/// NAME.input, if there is one, is the test's --input, and NAME.in its standard input. A comment
/// line such as (* test: check --types *) names another command: `run`, `check` or `dump STAGE`,
/// with any options.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rml test               run all the tests of the nearest project
  rml test lamp          run those whose name holds `lamp`
  rml test --update      accept the outputs as the new snapshots
  rml test ../blink      run the tests of another project")]
pub struct TestArgs {
    /// A project's folder, a test's file, or a part of the names of the tests to run
    #[arg(value_name = "FILTER")]
    filters: Vec<PathBuf>,

    /// Write the snapshots that are missing or differ
    #[arg(long, short)]
    update: bool,

    /// Stop a test, and fail it, after S seconds
    #[arg(long, value_name = "S", default_value = "10", value_parser = parse_period)]
    timeout: f64,

    /// Fail a test that runs and has these warnings; `waiting` fails one that ends while it waits
    #[arg(long, short = 'D', value_name = "CODE", value_delimiter = ',')]
    #[arg(value_parser = Lints::warning_code)]
    deny: Vec<Code>,
}

pub fn execute(args: TestArgs) -> Exit {
    let (root, filters) = root_and_filters(&args.filters)?;
    let mut cases = find_cases(&root);
    let total = cases.len();
    cases.retain(|case| filters.is_empty() || filters.iter().any(|filter| case.matches(filter)));
    if cases.is_empty() {
        let folder = root.join(TESTS);
        let message = match total {
            0 => format!("there is no test in `{}`", folder.with_slashes()),
            _ => format!("no test in `{}` matches the filter", folder.with_slashes()),
        };
        return Err(fail(Status::REFUSED, message));
    }
    let rules = TestRules {
        limit: Duration::from_secs_f64(args.timeout),
        update: args.update,
        deny: &args.deny,
    };
    let (mut failed, mut updated, mut waiting) = (0, 0, 0);
    run_all(&cases, rules, |case, report| {
        failed += usize::from(matches!(report.verdict, TestVerdict::Failed(_)));
        updated += usize::from(matches!(report.verdict, TestVerdict::Updated(_)));
        waiting += usize::from(!report.waiting.is_empty());
        // The status must tell of every test, even when nobody reads the report.
        print(&report.text(&case.name)).ok();
    });
    let mut summary = format!(
        "\n{} passed, {failed} failed",
        cases.len() - failed - updated
    );
    if updated > 0 {
        summary += &format!(", {updated} updated");
    }
    if waiting > 0 {
        summary += &format!("; {waiting} ended while still waiting, which `--deny waiting` fails");
    }
    print(&(summary + "\n")).ok();
    if failed == 0 {
        Ok(())
    } else {
        Err(Status::REFUSED)
    }
}

/// The folder that holds `tests`, and the words that choose among the tests.
fn root_and_filters(words: &[PathBuf]) -> Result<(PathBuf, &[PathBuf]), Status> {
    let is_root =
        |folder: &Path| folder.join(TESTS).is_dir() || folder.join(manifest::FILE_NAME).is_file();
    if let Some(first) = words.first() {
        let path = normalise(first);
        if is_root(&path) {
            return Ok((path, &words[1..]));
        }
        let tests = path
            .ancestors()
            .take(2)
            .find(|folder| folder.ends_with(TESTS));
        if let Some(root) = tests.and_then(Path::parent).filter(|_| path.exists()) {
            return Ok((root.to_path_buf(), &words[usize::from(path.is_dir())..]));
        }
    }
    if is_root(Path::new("")) {
        return Ok((PathBuf::new(), words));
    }
    let project = SourceOptions::default().project(None)?;
    Ok((
        project
            .manifest
            .map(|manifest| manifest.folder)
            .unwrap_or_default(),
        words,
    ))
}

/// Every `.rml` file is a test. A `.ml` file is one if it has a snapshot, and else a helper.
fn find_cases(root: &Path) -> Vec<TestCase> {
    let is_test = |file: &PathBuf| match file.extension().and_then(|extension| extension.to_str()) {
        Some("ml") => file.with_extension("out").exists() && !file.with_extension("rml").exists(),
        other => other == Some("rml"),
    };
    let files = source_files(&root.join(TESTS)).into_iter().filter(is_test);
    files.map(|file| TestCase::new(root, &file)).collect()
}

fn run_all(
    cases: &[TestCase],
    rules: TestRules<'_>,
    mut report: impl FnMut(&TestCase, TestReport),
) {
    let (senders, receivers): (Vec<_>, Vec<_>) = cases.iter().map(|_| mpsc::channel()).unzip();
    let queue = Mutex::new(cases.iter().zip(senders));
    let next = || queue.lock().ok()?.next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, NonZero::get) {
            scope.spawn(|| {
                while let Some((case, sender)) = next() {
                    sender.send(case.judge(rules)).ok();
                }
            });
        }
        for (case, receiver) in cases.iter().zip(receivers) {
            receiver
                .into_iter()
                .for_each(|outcome| report(case, outcome));
        }
    });
}
