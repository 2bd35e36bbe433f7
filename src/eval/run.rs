//! A whole run without inputs: instants follow one another, and the clock jumps to the next timer
//! when no branch can run.

use super::code::EvalCode;
use super::state::{Abort, Cause, Detail, Flow, Jump, Rewriter, Script, State, Stuck, TopLevel};
use super::term::Cleanups;
use super::value::Datum;
use crate::abi::time::Ticks;
use crate::core::Var;
use crate::source::Span;

/// Where a run is cut, as by the options of the same names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Horizon {
    pub instants: Option<u64>,
    pub until_time: Option<f64>,
}

impl Horizon {
    pub fn last_moment(self) -> Ticks {
        self.until_time.map_or(Ticks::NEVER, Ticks::of_seconds)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ending {
    /// The top level has ended, and no branch can run again.
    Finished,
    /// No branch can run again, and the top level waits.
    Deadlock,
    InstantLimit,
    TimeLimit,
    Exit(i32),
    /// The exception as it is printed.
    Uncaught(String),
}

/// What a run printed and how it ended.
#[derive(Clone, Debug)]
pub struct Run {
    pub output: Vec<u8>,
    pub ending: Ending,
    /// Where the exception was raised, or where the branches of a deadlock wait.
    pub places: Vec<Span>,
}

/// Runs the phrases, and then `main`, for at most `fuel` reductions.
pub fn run(
    code: &EvalCode,
    main: Option<Var>,
    horizon: Horizon,
    script: Script,
    fuel: u64,
) -> Result<Run, Stuck> {
    let detail = Detail::everything();
    let mut rewriter = Rewriter::new(code, &detail, State::new(main), script);
    rewriter.fuel = fuel;
    let mut stop = rewriter.open_instant(horizon);
    while let Ok(None) = stop {
        stop = rewriter.advance(horizon);
    }
    let (ending, places) =
        rewriter.end_run(stop.map(|ending| ending.unwrap_or(Ending::Finished)))?;
    Ok(Run {
        output: rewriter.output,
        ending,
        places,
    })
}

impl<'p> Rewriter<'_, 'p> {
    /// Runs one branch, or else goes on to the next instant. Gives the end of the run, if it is.
    pub fn advance(&mut self, horizon: Horizon) -> Flow<'p, Option<Ending>> {
        if self.step()? {
            return Ok(None);
        }
        self.end_instant()?;
        self.next_instant();
        self.open_instant(horizon)
    }

    pub fn open_instant(&mut self, horizon: Horizon) -> Flow<'p, Option<Ending>> {
        let can_run = self.state.top_level == TopLevel::NotStarted
            || !self.state.deferred.is_empty()
            || !self.ready(1)?.is_empty();
        let timer = self.deadlines().min().filter(|_| !can_run);
        let limit = horizon.last_moment();
        Ok(Some(match timer {
            None if !can_run && self.state.top_level == TopLevel::Finished => Ending::Finished,
            None if !can_run => Ending::Deadlock,
            _ if horizon
                .instants
                .is_some_and(|limit| self.state.instant >= limit) =>
            {
                Ending::InstantLimit
            }
            Some(time) if time > limit.with_slack() => {
                self.state.clock = limit;
                Ending::TimeLimit
            }
            _ => {
                timer
                    .into_iter()
                    .for_each(|time| self.expire(time.min(limit), time));
                return self.begin_instant().map(|()| None);
            }
        }))
    }

    /// However a run ends, the pending clean-ups run, and then the `at_exit` functions.
    pub fn end_run(&mut self, stop: Flow<'p, Ending>) -> Result<(Ending, Vec<Span>), Stuck> {
        let mut cleanups = Cleanups::default();
        let mut result = match stop {
            Ok(ending) => {
                let mut places = Vec::new();
                if ending == Ending::Deadlock {
                    self.state
                        .root
                        .for_each_wait(&mut |_, place| places.push(place));
                }
                cleanups.abort(&self.state.root);
                (ending, places)
            }
            Err(Jump::Abort(abort)) => {
                let Abort {
                    cause,
                    cleanups: pending,
                } = *abort;
                cleanups = pending;
                self.ending_of(cause)?
            }
            Err(Jump::Stuck(stuck)) => return Err(*stuck),
            Err(Jump::Blocked(_)) => unreachable!("the whole term is in the state"),
        };
        let mut failure = self.clean_up(&cleanups)?;
        while let Some(function) = self.state.at_exit.pop() {
            match self.call(&function, vec![Datum::UNIT]) {
                Err(Jump::Stuck(stuck)) => return Err(*stuck),
                Err(Jump::Abort(abort)) => failure = failure.or(Some(abort.cause)),
                _ => {}
            }
        }
        if let Some(cause) = failure.filter(|_| !matches!(result.0, Ending::Uncaught(_))) {
            result = self.ending_of(cause)?;
        }
        Ok(result)
    }

    fn ending_of(&mut self, cause: Cause<'p>) -> Result<(Ending, Vec<Span>), Stuck> {
        match cause {
            Cause::Raise(exception, span) => {
                Ok((Ending::Uncaught(self.describe(&exception)?), vec![span]))
            }
            Cause::Exit(status) => Ok((Ending::Exit(status), Vec::new())),
            Cause::Escape => Err(Stuck::IllTyped),
        }
    }
}
