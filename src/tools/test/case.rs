//! One snapshot test: its command, what is recorded of it, and the comparison.
//!
//! A snapshot is the command's standard output, after its diagnostics for `check`, and a last line
//! `[exit status N]` unless N is 0. Only `check` may record a refused program, and no snapshot is
//! ever taken of a test that hung or crashed.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::child::{self, Finished};
use crate::host::disk::read_text;
use crate::host::outcome::WAITING_STARTS;
use crate::project::TESTS;
use crate::project::finder::io_reason;
use crate::source::{Code, WithSlashes, decode};
use crate::sys::files::write_atomically;
use crate::tools::cli::Status;

/// A longer diff helps nobody.
const MOST_LINES_SHOWN: usize = 200;
const LONGEST_LINE_SHOWN: usize = 1000;

pub struct TestCase {
    pub name: String,
    root: PathBuf,
    /// From `root`, where the command runs, so that messages are the same on every machine.
    file: PathBuf,
}

#[derive(Clone, Copy)]
pub struct TestRules<'a> {
    pub limit: Duration,
    pub update: bool,
    /// The warnings that fail a test that runs.
    pub deny: &'a [Code],
}

pub struct TestReport {
    pub verdict: TestVerdict,
    /// The places where branches still waited when the run ended, if any did.
    pub waiting: String,
}

pub enum TestVerdict {
    Passed,
    /// With the exit status that the snapshot records.
    Updated(i32),
    Failed(String),
}

impl TestCase {
    pub fn new(root: &Path, file: &Path) -> TestCase {
        TestCase {
            name: file
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            root: root.to_path_buf(),
            file: Path::new(TESTS).join(file.file_name().unwrap_or_default()),
        }
    }

    pub fn matches(&self, filter: &Path) -> bool {
        self.name.contains(&*filter.to_string_lossy())
            || filter.file_name() == self.file.file_name()
    }

    /// Runs the test.
    pub fn judge(&self, rules: TestRules<'_>) -> TestReport {
        let mut waiting = String::new();
        let verdict = self.record(rules).and_then(|(actual, finished)| {
            let verdict = self.compare(actual, &finished, rules.update)?;
            waiting = finished.note(WAITING_STARTS);
            Ok(verdict)
        });
        TestReport {
            verdict: verdict.unwrap_or_else(TestVerdict::Failed),
            waiting,
        }
    }

    /// An error says how the output differs from the snapshot.
    fn compare(
        &self,
        actual: Vec<u8>,
        finished: &Finished,
        update: bool,
    ) -> Result<TestVerdict, String> {
        let snapshot = self.beside("out");
        let expected = match fs::read(&snapshot) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            other => Some(other.map_err(|error| trouble(&snapshot, &error))?),
        };
        // An editor or a checkout may have changed the snapshot's encoding or line ends.
        let is_same = |bytes: &Vec<u8>| *bytes == actual || decode(bytes).as_bytes() == actual;
        if expected.as_ref().is_some_and(is_same) {
            return Ok(TestVerdict::Passed);
        }
        if update {
            write_atomically(&snapshot, &actual).map_err(|error| trouble(&snapshot, &error))?;
            return Ok(TestVerdict::Updated(finished.status));
        }
        let name = snapshot.with_slashes();
        let heading = match expected {
            None => format!("there is no snapshot `{name}`; `rml test --update` writes it\n"),
            Some(_) => String::new(),
        };
        let difference = difference(&name, &expected.unwrap_or_default(), &actual);
        Err(heading + &difference + &shorten(&String::from_utf8_lossy(&finished.stderr)))
    }

    /// What the snapshot should hold.
    fn record(&self, rules: TestRules<'_>) -> Result<(Vec<u8>, Finished), String> {
        let words = self.command_words()?;
        let mut finished = self.execute(&words, rules)?;
        let is_check = words[0] == "check";
        let is_broken = match Status(finished.status) {
            // The program itself may have exited with any of these.
            Status::REFUSED if !is_check => finished.stderr_has(b"error["),
            Status::USAGE | Status::BUG => finished.stderr_has(b"error"),
            Status::RUN_FAILED => finished.stderr_has(b"error[waiting]"),
            _ => false,
        };
        if is_broken {
            return Err(String::from_utf8_lossy(&finished.stderr).into_owned());
        }
        let mut record = if is_check {
            std::mem::take(&mut finished.stderr)
        } else {
            Vec::new()
        };
        record.append(&mut finished.stdout);
        if finished.status != 0 {
            record.extend(record.last().filter(|last| **last != b'\n').map(|_| b'\n'));
            record.extend(format!("[exit status {}]\n", finished.status).bytes());
        }
        Ok((record, finished))
    }

    /// The words of the line `(* test: … *)`.
    fn command_words(&self) -> Result<Vec<String>, String> {
        let path = self.root.join(&self.file);
        let text = read_text(&path).map_err(|error| trouble(&path, &error))?;
        let line = text.lines().find_map(|line| {
            let comment = line
                .trim()
                .strip_prefix("(*")?
                .strip_suffix("*)")?
                .trim_start();
            comment.strip_prefix("test:")
        });
        let mut words: Vec<String> = line
            .unwrap_or("run")
            .split_whitespace()
            .map(String::from)
            .collect();
        match words.first().map(String::as_str) {
            Some("run" | "check" | "dump") => {}
            Some(option) if option.starts_with('-') => words.insert(0, "run".to_string()),
            _ => {
                return Err(
                    "the line (* test: … *) must start with run, check or dump\n".to_string(),
                );
            }
        }
        Ok(words)
    }

    fn execute(&self, words: &[String], rules: TestRules<'_>) -> Result<Finished, String> {
        let rml = std::env::current_exe().map_err(|error| trouble(Path::new("rml"), &error))?;
        let mut command = Command::new(rml);
        command.current_dir(Path::new(".").join(&self.root));
        let split = if words[0] == "dump" {
            words.len().min(2)
        } else {
            1
        };
        command.args(&words[..split]).arg(&self.file);
        if words[0] == "run" {
            command.arg("--headless");
            command.args(
                rules
                    .deny
                    .iter()
                    .map(|code| format!("--deny={}", code.name)),
            );
            if self.beside("input").exists() {
                command
                    .arg("--input")
                    .arg(self.file.with_extension("input"));
            }
        }
        command.args(&words[split..]);
        command.stdin(File::open(self.beside("in")).map_or_else(|_| Stdio::null(), Stdio::from));
        child::run(&mut command, rules.limit)
    }

    fn beside(&self, extension: &str) -> PathBuf {
        self.root.join(&self.file).with_extension(extension)
    }
}

impl TestReport {
    pub fn text(&self, name: &str) -> String {
        self.verdict.text(name) + &indent(&self.waiting)
    }
}

impl TestVerdict {
    fn text(&self, name: &str) -> String {
        match self {
            TestVerdict::Passed => format!("ok       {name}\n"),
            TestVerdict::Updated(0) => format!("updated  {name}\n"),
            TestVerdict::Updated(status) => {
                format!("updated  {name}, which exits with status {status}\n")
            }
            TestVerdict::Failed(reason) => format!("FAILED   {name}\n{}", indent(reason)),
        }
    }
}

fn indent(text: &str) -> String {
    text.trim_end()
        .lines()
        .map(|line| format!("    {line}\n"))
        .collect()
}

fn difference(name: &str, expected: &[u8], actual: &[u8]) -> String {
    let (expected, actual) = (
        decode(expected),
        String::from_utf8_lossy(actual).replace('\r', "\\r"),
    );
    let mut config = similar::TextDiff::configure();
    let diff = config
        .timeout(Duration::from_secs(1))
        .diff_lines(&expected, &actual);
    shorten(&diff.unified_diff().header(name, "this run").to_string())
}

/// The start of the text, and of each long line.
fn shorten(text: &str) -> String {
    let mut lines = text.split_inclusive('\n');
    let cut = |line: &str| match line.char_indices().nth(LONGEST_LINE_SHOWN) {
        Some((end, _)) => format!("{}…\n", &line[..end]),
        None => line.to_string(),
    };
    let shown: String = lines.by_ref().take(MOST_LINES_SHOWN).map(cut).collect();
    match lines.count() {
        0 => shown,
        left => format!("{shown}… and {left} more lines\n"),
    }
}

fn trouble(path: &Path, error: &io::Error) -> String {
    format!("`{}`: {}\n", path.with_slashes(), io_reason(error))
}
