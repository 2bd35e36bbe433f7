//! The reading thread: gathers lines into phrases, with a line editor if there is a terminal.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use super::Request;
use crate::runtime::{Interruption, StopHandle};
use crate::source::decode;
use crate::syntax::is_complete_phrase;
use crate::sys::{self, stop::StopCause};
use crate::tools::cli::Status;

/// Ctrl-C at the prompt also stops an instant that does not end within this time.
const PATIENCE: Duration = Duration::from_millis(300);

type LineEditor = Editor<Names, DefaultHistory>;

pub(super) fn is_terminal() -> bool {
    io::stdin().is_terminal()
}

/// Ctrl-C stops what is running. A request to terminate ends the session in good order, and a
/// later one ends the process.
pub(super) fn forward_stop_requests(
    interrupter: StopHandle,
    session: Sender<Request>,
) -> io::Result<()> {
    let mut requests = sys::stop::requests()?;
    let forward = move || {
        while requests.next() == Some(StopCause::Interrupt) {
            interrupter.interrupt(Interruption::User);
        }
        interrupter.interrupt(Interruption::Closed);
        session.send(Request::Terminate).ok();
        sys::stop::exit_at_next(requests, Status::INTERRUPTED.0)
    };
    std::thread::Builder::new().spawn(forward).map(drop)
}

/// Returns at the end of the input, or when the program has exited.
pub(super) fn read(requests: &Sender<Request>, interrupter: &StopHandle) {
    let mut phrase = Pending {
        text: String::new(),
        requests,
    };
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .build();
    match is_terminal().then(|| Editor::with_config(config)) {
        Some(Ok(editor)) => edit_lines(editor, &mut phrase, interrupter),
        _ => {
            let mut lines = io::stdin().lock().split(b'\n').map_while(Result::ok);
            // A last phrase needs no `;;`.
            if lines.all(|line| !phrase.add(&decode(&line)) || phrase.submit()) {
                phrase.submit();
            }
        }
    }
}

fn edit_lines(mut editor: LineEditor, phrase: &mut Pending<'_>, interrupter: &StopHandle) {
    editor.set_helper(Some(Names(phrase.requests.clone())));
    // History is a convenience: a file that cannot be read or written is no reason to stop.
    let history = history_file().inspect(|file| _ = editor.load_history(file));
    writeln!(
        io::stdout(),
        "rml {}. End a phrase with ;; and type #help;; for the directives.",
        env!("CARGO_PKG_VERSION")
    )
    .ok();
    let remember = |editor: &mut LineEditor, phrase: &str| {
        editor.add_history_entry(phrase.trim_end()).ok();
        history
            .iter()
            .for_each(|file| _ = editor.append_history(file));
    };
    loop {
        if phrase.text.is_empty() {
            leave_unfinished_line(&mut editor);
        }
        match editor.readline(if phrase.text.is_empty() { "# " } else { "  " }) {
            Ok(line) => {
                if phrase.add(&line) {
                    remember(&mut editor, &phrase.text);
                    if !phrase.submit() {
                        return;
                    }
                }
            }
            Err(ReadlineError::Interrupted) => {
                remember(&mut editor, &std::mem::take(&mut phrase.text));
                let (pong, answer) = mpsc::channel();
                if phrase.requests.send(Request::Ping(pong)).is_ok()
                    && answer.recv_timeout(PATIENCE).is_err()
                {
                    interrupter.interrupt(Interruption::User);
                    answer.recv().ok();
                }
            }
            Err(_) => return,
        }
    }
}

/// The prompt erases its line, which may hold output that lacks a line end. A row of spaces wraps
/// to a new line exactly when the cursor is not at the margin.
fn leave_unfinished_line(editor: &mut LineEditor) {
    let erases = std::env::var_os("TERM").is_some_and(|name| name != "dumb");
    if let Some((columns, _)) = editor
        .dimensions()
        .filter(|_| erases && io::stdout().is_terminal())
    {
        let mut screen = io::stdout().lock();
        let row = " ".repeat(columns.into());
        write!(screen, "{row}\r").and_then(|()| screen.flush()).ok();
    }
}

fn history_file() -> Option<PathBuf> {
    let folder = sys::process::state_folder()?.join("rml");
    std::fs::create_dir_all(&folder)
        .ok()
        .map(|()| folder.join("history"))
}

/// The lines of the phrase being typed.
struct Pending<'a> {
    text: String,
    requests: &'a Sender<Request>,
}

impl Pending<'_> {
    /// Says whether the phrase is complete.
    fn add(&mut self, line: &str) -> bool {
        if self.text.is_empty() && line.trim().is_empty() {
            return false;
        }
        self.text += line.strip_suffix('\r').unwrap_or(line);
        self.text.push('\n');
        line.contains(";;") && is_complete_phrase(&self.text)
    }

    /// Waits for the phrase to be evaluated. Says whether to go on reading.
    fn submit(&mut self) -> bool {
        let (done, answer) = mpsc::channel();
        let request = Request::Evaluate(std::mem::take(&mut self.text), done);
        self.requests.send(request).is_ok() && answer.recv().is_ok()
    }
}

/// Completes names by asking the session.
struct Names(Sender<Request>);

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let in_path = |c: char| c.is_ascii_alphanumeric() || "_'.#".contains(c);
        let start = line[..cursor].trim_end_matches(in_path).len();
        let (names, answer) = mpsc::channel();
        self.0
            .send(Request::Complete(line[start..cursor].to_string(), names))
            .ok();
        Ok((
            start,
            answer.recv_timeout(10 * PATIENCE).unwrap_or_default(),
        ))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
