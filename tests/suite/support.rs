//! Runs the `rml` binary in a temporary folder, always with a time limit and never with a display.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{fs, thread};

use tempfile::TempDir;

/// The binary under test.
pub const RML: &str = env!("CARGO_BIN_EXE_rml");

/// Only a hang should reach this, even in a debug build on a busy machine.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A path in the checkout.
pub fn repository(path: impl AsRef<Path>) -> PathBuf {
    // Under Wine, this adds the drive.
    let root = std::path::absolute(env!("CARGO_MANIFEST_DIR")).unwrap();
    root.join(path)
}

/// The files directly in `folder` that have one of the extensions, sorted.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| {
        extensions
            .iter()
            .any(|e| file.extension() == Some(e.as_ref()))
    });
    files.sort();
    files
}

/// Whether these programs are installed. If one is not, the test is to be skipped, with a notice.
/// Under `CI=true` it fails instead.
#[must_use]
pub fn has_tools(tools: &[&str]) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let is_installed = |tool| std::env::split_paths(&path).any(|at| at.join(tool).is_file());
    let Some(tool) = tools.iter().find(|tool| !is_installed(*tool)) else {
        return true;
    };
    let is_ci = std::env::var("CI").is_ok_and(|value| !["", "0", "false"].contains(&&*value));
    assert!(!is_ci, "{tool} is not installed, and CI skips no test");
    let test = thread::current().name().unwrap_or("a test").to_string();
    let notice = format!("skipped {test}: {tool} is not installed\n");
    // Written past the harness, which hides what a passing test prints.
    std::io::stderr().write_all(notice.as_bytes()).unwrap();
    false
}

/// The programs of a folder of `tests/cases`, each with its `folder/name`. There is at least one.
pub fn cases_in(folder: &str) -> Vec<(String, PathBuf)> {
    let files = files_in(&repository("tests/cases").join(folder), &["rml", "ml"]);
    assert!(!files.is_empty(), "no case in {folder}");
    let name = |file: &Path| format!("{folder}/{}", file.file_stem().unwrap().display());
    files.into_iter().map(|file| (name(&file), file)).collect()
}

/// The names of the folders of `tests/cases`, sorted.
pub fn case_folders() -> Vec<String> {
    let entries = fs::read_dir(repository("tests/cases"))
        .unwrap()
        .map(Result::unwrap);
    let folders = entries.filter(|entry| entry.path().is_dir());
    let mut names: Vec<String> = folders
        .map(|entry| entry.file_name().display().to_string())
        .collect();
    names.sort();
    names
}

/// The README and the pages of `docs/`, each with its `docs/name`.
pub fn pages() -> Vec<(String, PathBuf)> {
    let mut pages = files_in(&repository("docs"), &["md"]);
    assert!(!pages.is_empty(), "no page in docs");
    pages.push(repository("README.md"));
    let name = |page: &Path| format!("docs/{}", page.file_name().unwrap().display());
    pages.into_iter().map(|page| (name(&page), page)).collect()
}

/// Like [`check_all`], for the items whose name holds the text of `RML_CASE`. Those may all be
/// another test's, but a text that chooses no case and no page at all is a mistake.
pub fn check_chosen(
    mut items: Vec<(String, PathBuf)>,
    check: impl Fn(&PathBuf) -> Result<(), String> + Sync,
) {
    let Some(text) = std::env::var_os("RML_CASE") else {
        return check_all(&items, check);
    };
    let text = text.to_string_lossy();
    items.retain(|(name, _)| name.contains(&*text));
    if !items.is_empty() {
        return check_all(&items, check);
    }
    let cases = case_folders()
        .into_iter()
        .flat_map(|folder| cases_in(&folder));
    let is_known = cases.chain(pages()).any(|(name, _)| name.contains(&*text));
    assert!(is_known, "RML_CASE={text} matches no case and no page");
}

/// Runs `source` as `main.rml`.
pub fn run_source(source: &str) -> Output {
    Sandbox::with(&[("main.rml", source)]).rml(["run", "main.rml"])
}

/// Runs `source` as `main.rml`, with these options.
pub fn run_with(source: &str, options: &str) -> Output {
    let words = ["run", "main.rml"]
        .into_iter()
        .chain(options.split_whitespace());
    Sandbox::with(&[("main.rml", source)]).rml(words)
}

/// A temporary folder, removed on drop.
pub struct Sandbox {
    folder: TempDir,
}

impl Default for Sandbox {
    fn default() -> Sandbox {
        Sandbox::new()
    }
}

impl Sandbox {
    pub fn new() -> Sandbox {
        let folder = tempfile::tempdir().expect("a temporary folder");
        Sandbox { folder }
    }

    /// A folder that holds these files, given as path and contents.
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox::new();
        for (name, contents) in files {
            sandbox.write(name, contents);
        }
        sandbox
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Copies a file or a whole folder in.
    pub fn copy(&self, from: &Path, name: impl AsRef<Path>) {
        if from.is_file() {
            return self.write(name, fs::read(from).unwrap());
        }
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            self.copy(&entry.path(), name.as_ref().join(entry.file_name()));
        }
    }

    pub fn read(&self, name: impl AsRef<Path>) -> String {
        let path = self.path(name);
        fs::read_to_string(&path).unwrap_or_else(|e| panic!("{}: {e}", path.display()))
    }

    /// A command for `program` in this folder, free of the caller's settings.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.root());
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "RUST_BACKTRACE", "NO_COLOR"] {
            command.env_remove(name);
        }
        if !cfg!(target_os = "linux") {
            command.env("RML_NO_DISPLAY", "1");
        }
        command
    }

    /// `rml ARGS`, to adjust and then give to [`execute`].
    pub fn command(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = self.program(RML);
        command.args(args);
        command
    }

    /// Runs `rml ARGS` with an empty standard input.
    pub fn rml(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Output {
        execute(&mut self.command(args), "")
    }
}

/// What a finished command did.
#[derive(Clone, Debug)]
pub struct Output {
    /// `None` after a signal or a time-out.
    pub status: Option<i32>,
    pub stdout: String,
    pub stdout_bytes: Vec<u8>,
    pub stderr: String,
}

impl Output {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> Output {
        assert_eq!(self.status, Some(status), "{}", self.transcript());
        self
    }

    /// Asserts status 0 and exactly this standard output.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Output {
        assert_eq!(self.stdout, expected, "{}", self.transcript());
        self.exits(0)
    }

    /// Asserts that standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Output {
        assert!(
            self.stderr.contains(text),
            "no `{text}` in\n{}",
            self.transcript()
        );
        self
    }

    /// The status and both streams, for a snapshot or a failure.
    pub fn transcript(&self) -> String {
        let status = self
            .status
            .map_or("killed".to_string(), |status| status.to_string());
        format!(
            "status: {status}\n--- stdout\n{}--- stderr\n{}",
            self.stdout, self.stderr
        )
    }
}

/// Runs the command to its end, with `stdin` as its input.
pub fn execute(command: &mut Command, stdin: impl AsRef<[u8]>) -> Output {
    let mut child = start(command);
    let (mut pipe, bytes) = (child.stdin.take().unwrap(), stdin.as_ref().to_vec());
    // A program need not read its input.
    thread::spawn(move || pipe.write_all(&bytes).ok());
    finish(child)
}

/// Starts the command with its three streams piped.
pub fn start(command: &mut Command) -> Child {
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    // Wine fails to start one process in thousands, with an "internal error".
    let is_of_wine = |error: &std::io::Error| cfg!(windows) && error.raw_os_error() == Some(1359);
    command
        .spawn()
        .or_else(|error| {
            if is_of_wine(&error) {
                command.spawn()
            } else {
                Err(error)
            }
        })
        .unwrap_or_else(|e| panic!("{command:?}: {e}"))
}

#[cfg(unix)]
#[allow(unsafe_code)]
pub fn send_signal(child: &Child, signal: i32) {
    // SAFETY: a plain system call, for a child that has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Asks a server to stop, and gives what it did then. Windows has no way to ask, so there it must
/// still be running, and is killed.
pub fn stop_server(server: Child) -> Option<Output> {
    #[cfg(unix)]
    {
        send_signal(&server, libc::SIGTERM);
        Some(finish(server))
    }
    #[cfg(not(unix))]
    {
        let mut server = server;
        assert_eq!(server.try_wait().unwrap(), None);
        server.kill().unwrap();
        assert_eq!(finish(server).stderr, "");
        None
    }
}

/// Waits for a line of the child's output.
pub fn next_line(child: &mut Child) -> String {
    let (pipe, mut line, mut byte) = (child.stdout.as_mut().unwrap(), Vec::new(), [0]);
    while line.last() != Some(&b'\n') && pipe.read(&mut byte).unwrap() == 1 {
        line.extend(byte);
    }
    String::from_utf8(line).unwrap()
}

/// Waits for a child and collects what is left in its pipes. `RML_TEST_TIMEOUT` gives another
/// time limit, in seconds.
pub fn finish(mut child: Child) -> Output {
    let (stdout, stderr) = (drain(child.stdout.take()), drain(child.stderr.take()));
    let limit = std::env::var("RML_TEST_TIMEOUT")
        .ok()
        .and_then(|text| text.parse().ok());
    let deadline = Instant::now() + limit.map_or(TIME_LIMIT, Duration::from_secs);
    let (status, remark) = loop {
        if let Some(status) = child.try_wait().unwrap() {
            let remark = status
                .code()
                .map_or(format!("[{status}]\n"), |_| String::new());
            break (status.code(), remark);
        }
        if Instant::now() > deadline {
            child.kill().unwrap();
            child.wait().unwrap();
            break (None, "[timed out]\n".to_string());
        }
        thread::sleep(Duration::from_millis(3));
    };
    let stdout_bytes = stdout.join().unwrap();
    Output {
        status,
        stdout: String::from_utf8_lossy(&stdout_bytes).into_owned(),
        stdout_bytes,
        stderr: String::from_utf8_lossy(&stderr.join().unwrap()).into_owned() + &remark,
    }
}

/// Reads a pipe to its end. It keeps only the first 64 MB, in case a program prints for ever.
fn drain(pipe: Option<impl Read + Send + 'static>) -> thread::JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let mut bytes = Vec::new();
        if let Some(pipe) = pipe {
            pipe.take(64 << 20).read_to_end(&mut bytes).unwrap();
        }
        bytes
    })
}

/// Checks every named item, on all cores, and fails with the names and reasons of those that fail.
pub fn check_all<T: Sync>(items: &[(String, T)], check: impl Fn(&T) -> Result<(), String> + Sync) {
    assert!(!items.is_empty(), "there is nothing to check");
    let (next, failed) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || {
        while let Some((name, item)) = items.get(next.fetch_add(1, Ordering::Relaxed)) {
            match check(item) {
                Ok(()) => println!("ok     {name}"),
                Err(reason) => {
                    println!("FAILED {name}\n{reason}\n");
                    failed.lock().unwrap().push(name.as_str());
                }
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(work);
        }
    });
    let mut failed = failed.into_inner().unwrap();
    failed.sort_unstable();
    let (count, total) = (failed.len(), items.len());
    assert!(
        failed.is_empty(),
        "{count} of {total} failed:\n  {}",
        failed.join("\n  ")
    );
}

/// `Ok` if the texts are equal, else their difference.
pub fn same_text(expected: &str, actual: &str) -> Result<(), String> {
    if expected == actual {
        return Ok(());
    }
    let actual = &actual[..actual.floor_char_boundary(expected.len() + 2000)];
    let diff = similar::TextDiff::from_lines(expected, actual);
    Err(diff.unified_diff().header("expected", "actual").to_string())
}

/// The files, then what a command made of them: a snapshot that reads as documentation.
pub fn with_source(files: &[(&str, &str)], output: &Output) -> String {
    let shown = files.iter().filter(|(_, text)| !text.is_empty());
    let sources: String = shown
        .map(|(name, text)| format!("--- {name}\n{text}"))
        .collect();
    sources + "\n" + &output.transcript()
}

/// Snapshots the errors of `rml check` on the first of some files.
macro_rules! snapshot_refusal {
    ($files:expr) => {{
        let files: &[(&str, &str)] = $files;
        let output = $crate::support::Sandbox::with(files)
            .rml(["check", files[0].0])
            .exits(1);
        insta::assert_snapshot!($crate::support::with_source(files, &output));
    }};
}
pub(crate) use snapshot_refusal;
