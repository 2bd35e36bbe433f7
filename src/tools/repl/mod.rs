//! The interactive toplevel.
//!
//! One thread reads lines, and another owns the program: it checks and runs each phrase, and runs
//! instants while it has none. A phrase that fails defines nothing and takes nothing away.

mod background;
mod directives;
mod input;
mod session;

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Instant;

use session::Session;

use crate::project::Project;
use crate::source::{Diagnostic, Sources};

/// Shows diagnostics to the user.
pub type Report = Box<dyn Fn(&Sources, &[Diagnostic])>;

/// What the other threads ask for. They wait for each answer.
enum Request {
    Evaluate(String, Sender<()>),
    /// The names that the beginning of a path could become.
    Complete(String, Sender<Vec<String>>),
    /// Answered as soon as no instant is running.
    Ping(Sender<()>),
    /// There is nothing more to read.
    End,
    /// The process is to end now.
    Terminate,
}

/// Why the rest of the input at hand is skipped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Halt {
    /// The reason has been reported.
    Failed,
    Exit(i32),
}

/// Reads `preload` if there is one, then standard input to its end. Gives the exit status.
pub fn run(project: &Project, preload: Option<&Path>, report: Report) -> io::Result<i32> {
    let mut session = Session::new(project, report)?;
    let (requests, inbox) = mpsc::channel();
    let interrupter = session.engine.stop_handle();
    input::forward_stop_requests(interrupter.clone(), requests.clone())?;
    let mut outcome = preload.map_or(Ok(()), |file| session.use_file(file));
    if !matches!(outcome, Err(Halt::Exit(_))) {
        std::thread::Builder::new().spawn(move || {
            input::read(&requests, &interrupter);
            requests.send(Request::End).ok();
        })?;
        outcome = serve(&mut session, &inbox);
    }
    Ok(session.finish(if let Err(Halt::Exit(status)) = outcome {
        status
    } else {
        0
    }))
}

fn serve(session: &mut Session, inbox: &Receiver<Request>) -> Result<(), Halt> {
    loop {
        let request = match session.next_turn() {
            Some(turn) => inbox.recv_timeout(turn.saturating_duration_since(Instant::now())),
            None => inbox.recv().map_err(|_| RecvTimeoutError::Disconnected),
        };
        // A reader that has gone away is noticed at the next turn of the loop.
        match request {
            Ok(Request::Evaluate(text, done)) => {
                unless_exit(session.evaluate_text(text))?;
                done.send(()).ok();
            }
            Ok(Request::Complete(start, names)) => _ = names.send(session.complete(&start)),
            Ok(Request::Ping(pong)) => _ = pong.send(()),
            Err(RecvTimeoutError::Timeout) => unless_exit(session.instant(false))?,
            Ok(Request::End) if !input::is_terminal() => return session.wind_down(),
            Ok(Request::End | Request::Terminate) | Err(RecvTimeoutError::Disconnected) => {
                return Ok(());
            }
        }
    }
}

fn unless_exit(outcome: Result<(), Halt>) -> Result<(), Halt> {
    outcome.or_else(|halt| {
        if halt == Halt::Failed {
            Ok(())
        } else {
            Err(halt)
        }
    })
}
