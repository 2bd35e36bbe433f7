//! How a run ended, in words.

use crate::host::Outcome;
use crate::runtime::{Interruption, Options, Stop};
use crate::source::{Code, Diagnostic, Sources, Span};

/// The first words of [`waiting_branches`].
pub const WAITING_STARTS: &str = "the run has ended, because";
const MOST_PLACES: usize = 10;
const LONGEST_QUOTE: usize = 50;

/// The errors of a run: why it was cut short, if that is a failure, and what could not be saved.
pub fn run_errors(outcome: &Outcome, options: &Options) -> Vec<Diagnostic> {
    let placed = |error: Diagnostic, label: &str| match outcome.place {
        Some(place) => error.primary(place, label),
        None => error,
    };
    let cause = match &outcome.stop {
        Stop::Uncaught { exception, .. } => {
            let error = Diagnostic::error(
                Code::UNCAUGHT_EXCEPTION,
                format!("uncaught exception {exception}"),
            );
            Some(placed(error, "raised here"))
        }
        Stop::Interrupted(reason, _) => {
            interruption(*reason, options).map(|error| placed(error, "the program was here"))
        }
        Stop::Quiet | Stop::InstantLimit | Stop::TimeLimit | Stop::Dismissed | Stop::Exit(_) => {
            None
        }
    };
    let unsaved = outcome
        .errors
        .iter()
        .map(|error| Diagnostic::error(Code::CANNOT_WRITE, error));
    cause.into_iter().chain(unsaved).collect()
}

fn interruption(reason: Interruption, options: &Options) -> Option<Diagnostic> {
    Some(match reason {
        Interruption::Closed => return None,
        Interruption::User => Diagnostic::error(Code::INTERRUPTED, "the run was interrupted"),
        Interruption::Timeout => {
            let limit = options.instant_timeout.unwrap_or_default();
            Diagnostic::error(Code::INSTANT_TIMEOUT, format!("an instant lasted over {limit} s"))
                .help("an instant ends when every branch pauses or waits: look for a loop that does neither")
        }
        Interruption::Memory => {
            let message = match options.max_memory {
                Some(limit) => format!(
                    "the program needs more than the {} of --max-memory",
                    size(limit as u64)
                ),
                None => "the program needs more memory than the system gives".to_string(),
            };
            Diagnostic::error(Code::MEMORY_LIMIT, message)
        }
    })
}

/// If the top level could not finish, a remark with a note for each place where branches wait.
pub fn waiting_branches(outcome: &Outcome, sources: &Sources) -> Option<Diagnostic> {
    let total: usize = outcome.waiting.iter().map(|(_, count)| count).sum();
    let who = match total {
        0 => return None,
        1 => "1 branch waits".to_string(),
        _ => format!("{total} branches wait"),
    };
    let mut remark = Diagnostic::warning(
        Code::WAITING,
        format!("{WAITING_STARTS} {who} for what can never come"),
    );
    let places: Vec<(Span, usize)> = outcome
        .waiting
        .iter()
        .filter_map(|(place, n)| Some(((*place)?, *n)))
        .collect();
    for (place, count) in places.iter().take(MOST_PLACES) {
        let times = if *count > 1 {
            format!(" ({count} branches)")
        } else {
            String::new()
        };
        remark = remark.note(format!(
            "{}: {}{times}",
            sources.describe(*place),
            quote(sources.snippet(*place))
        ));
    }
    if places.len() > MOST_PLACES {
        remark = remark.note(format!("and {} more places", places.len() - MOST_PLACES));
    }
    Some(match places.first() {
        Some((place, _)) => remark.primary(*place, "waits here"),
        None => remark,
    })
}

/// The start of some code, on one line.
fn quote(code: &str) -> String {
    let start: String = code
        .chars()
        .take_while(|c| *c != '\n')
        .take(LONGEST_QUOTE)
        .collect();
    if start.len() < code.len() {
        start + " …"
    } else {
        start
    }
}

/// A number of bytes, in the largest unit that it fills.
pub fn size(bytes: u64) -> String {
    let units = [("GB", 1u64 << 30), ("MB", 1 << 20), ("kB", 1 << 10)];
    let (unit, scale) = units
        .into_iter()
        .find(|(_, scale)| bytes >= *scale)
        .unwrap_or(("bytes", 1));
    format!(
        "{} {unit}",
        (bytes as f64 / scale as f64 * 10.0).round() / 10.0
    )
}
