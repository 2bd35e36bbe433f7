//! The state of a program, and what surrounds the rules while they rewrite it.
//!
//! The rules are deterministic. Whatever is open in a run (the order of branches, a choice among
//! events, the presence of an input) is asked of a [`Script`], so a search tries the other answers
//! by starting again from a state that it has kept.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::code::EvalCode;
use super::port::{PortDetail, PortRole};
use super::term::{Cleanups, Term};
use super::value::{Address, Datum, Store};
use crate::abi::time::Ticks;
use crate::core::Var;
use crate::source::Span;

#[derive(Clone)]
pub struct State<'p> {
    /// The `Par` of the top level and of the spawned branches.
    pub root: Rc<Term<'p>>,
    pub store: Store<'p>,
    pub globals: im::HashMap<Var, Datum<'p>, FxBuildHasher>,
    /// The library's globals that have no value, each with the native that it needed.
    pub missing: im::HashMap<Var, String, FxBuildHasher>,
    /// The signals that are present, or were in the last instant.
    pub touched: Vec<Address>,
    /// Emissions made at the end of an instant, which belong to the next.
    pub deferred: Vec<(Address, Datum<'p>)>,
    /// Emissions that timers will make, in the order in which they will.
    pub postponed: Vec<(Ticks, Address, Datum<'p>)>,
    /// Whether `Time.work` has ever been run.
    pub has_workers: bool,
    pub at_exit: Vec<Datum<'p>>,
    /// How many fires of hooks are in progress.
    pub hook_depth: usize,
    pub instant: u64,
    pub clock: Ticks,
    /// How many rounds of timers in a row have left the clock in place.
    pub still_rounds: u32,
    /// The process to run after the phrases.
    pub main: Option<Var>,
    pub top_level: TopLevel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TopLevel {
    NotStarted,
    Running,
    Finished,
}

/// The rewriting of one state.
pub struct Rewriter<'a, 'p> {
    pub code: &'a EvalCode<'p>,
    pub detail: &'a Detail,
    pub state: State<'p>,
    pub script: Script,
    pub output: Vec<u8>,
    /// The value of the main process, once it has ended.
    pub result: Option<Datum<'p>>,
    /// How many more reductions are allowed.
    pub fuel: u64,
    pub(crate) depth: usize,
    /// The latest call outside the library, which messages name instead of a place inside it.
    pub(crate) site: Option<Span>,
    /// Where the exception that was last caught had been raised.
    pub(crate) raised_at: Option<Span>,
    /// Whether guards and preemptions are being decided.
    pub(crate) is_ending: bool,
    /// The ticket of the running branch, if it has asked for one.
    pub(crate) ticket: Option<Address>,
    pub(crate) spawned: Vec<Rc<Term<'p>>>,
    /// The tickets of a hook that the running branch has just fired.
    pub(crate) fired: Option<Vec<Datum<'p>>>,
    /// The `Escapable` entered last, and the one that the running branch is cancelling.
    pub(crate) scope: Option<Address>,
    pub(crate) cancelled: Option<Address>,
    /// What the branch that has cancelled one is to raise.
    pub(crate) cancel_failure: Option<Cause<'p>>,
    /// The ports that the outside has emitted in this instant, each with the store just after.
    pub received: Vec<(usize, Store<'p>)>,
}

/// The answers to what a run leaves open, and the questions that were asked.
#[derive(Clone, Default)]
pub struct Script {
    pub any_order: bool,
    /// The answers to the first choices. Later ones get 0, or come from `chance`.
    pub answers: Vec<usize>,
    pub chance: Option<fastrand::Rng>,
    pub choices: Vec<Choice>,
    /// For each port, which of its alternatives the outside takes. Without one it is absent.
    pub inputs: Vec<Option<usize>>,
    /// The inputs that were needed and had no answer, in order.
    pub asked: Vec<usize>,
    /// In nanoseconds, the greatest common divisor of what was added to readings of the clock.
    pub delays: u64,
    pub has_written_errors: bool,
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub taken: usize,
    pub count: usize,
    /// How much had been printed by then.
    pub printed: usize,
}

/// What states keep of the past. A search starts with nothing, which makes many more states equal,
/// and starts again with more whenever the program turns out to look at what was forgotten.
#[derive(Clone, Default)]
pub struct Detail {
    pub everything: bool,
    pub instant: bool,
    /// Whether the program uses the time since it started, and not only differences of times.
    pub clock: bool,
    /// Whether states that differ only in that time are told apart all the same.
    pub keeps_clock: bool,
    /// Whether times that differ by under a nanosecond are taken for the same.
    pub rounds_times: bool,
    /// Whether the program subtracts or compares readings of the clock.
    pub measures_time: bool,
    /// The declarations of the signals whose `pre` and `last` are kept.
    pub histories: FxHashSet<Span>,
    pub ports: Vec<PortDetail>,
    /// In nanoseconds, the greatest common divisor of the delays seen, or 0 if there was none.
    pub delay_unit: u64,
}

#[derive(Clone, Copy, Debug)]
pub enum Need {
    Instant,
    Clock,
    History(Span),
    Measure,
    Presence(usize),
    Value(usize),
    Count(usize),
    Internal(usize),
    DelayUnit(u64),
}

/// Why the evaluator cannot go on.
#[derive(Clone, Debug)]
pub enum Stuck {
    /// The program uses a native that the evaluator lacks.
    Native(String, Span),
    /// A value was used as what it is not, which takes `Obj.magic`.
    IllTyped,
    OutOfFuel,
    TooDeep,
    TooLarge,
    /// A search has passed its number of states.
    TooManyStates,
    Needs(Need),
}

/// A term either becomes a value, or does one of these.
pub type Flow<'p, T = Datum<'p>> = Result<T, Jump<'p>>;

pub enum Jump<'p> {
    /// It has become this term, whose running branch has blocked.
    Blocked(Rc<Term<'p>>),
    Abort(Box<Abort<'p>>),
    Stuck(Box<Stuck>),
}

/// An abortion on its way outwards, with the clean-ups of all that it has removed.
pub struct Abort<'p> {
    pub cause: Cause<'p>,
    pub cleanups: Cleanups<'p>,
}

pub enum Cause<'p> {
    Raise(Datum<'p>, Span),
    Escape,
    Exit(i32),
}

impl<'p> State<'p> {
    pub fn new(main: Option<Var>) -> State<'p> {
        State {
            root: Rc::new(Term::Par(Vec::new())),
            store: Store::default(),
            globals: im::HashMap::default(),
            missing: im::HashMap::default(),
            touched: Vec::new(),
            deferred: Vec::new(),
            at_exit: Vec::new(),
            hook_depth: 0,
            instant: 0,
            clock: Ticks::ZERO,
            postponed: Vec::new(),
            has_workers: false,
            still_rounds: 0,
            main,
            top_level: TopLevel::NotStarted,
        }
    }
}

impl<'a, 'p> Rewriter<'a, 'p> {
    /// The reductions that a search allows between two states.
    pub const FUEL: u64 = 50_000_000;

    pub fn new(
        code: &'a EvalCode<'p>,
        detail: &'a Detail,
        state: State<'p>,
        script: Script,
    ) -> Self {
        Rewriter {
            code,
            detail,
            state,
            script,
            output: Vec::new(),
            result: None,
            fuel: Self::FUEL,
            depth: 0,
            site: None,
            raised_at: None,
            is_ending: false,
            ticket: None,
            spawned: Vec::new(),
            fired: None,
            scope: None,
            cancelled: None,
            cancel_failure: None,
            received: Vec::new(),
        }
    }

    /// Notes that the program has got here, and gives the place to name for that.
    pub(crate) fn reach(&mut self, span: Span) -> Span {
        if !self.code.sources.is_library(span.file) {
            self.site = Some(span);
        }
        self.site.unwrap_or(span)
    }

    /// One of `count` possibilities.
    pub(crate) fn choose(&mut self, count: usize) -> usize {
        if count <= 1 {
            return 0;
        }
        let script = &mut self.script;
        let given = script.answers.get(script.choices.len()).copied();
        let taken = given
            .or_else(|| Some(script.chance.as_mut()?.usize(..count)))
            .unwrap_or(0);
        script.choices.push(Choice {
            taken,
            count,
            printed: self.output.len(),
        });
        taken.min(count - 1)
    }
}

impl Script {
    /// The answers of the run that comes after this one, in dictionary order.
    pub fn next_answers(&self) -> Option<Vec<usize>> {
        let last = self
            .choices
            .iter()
            .rposition(|choice| choice.taken + 1 < choice.count)?;
        let mut answers: Vec<usize> = self.choices[..=last]
            .iter()
            .map(|choice| choice.taken)
            .collect();
        answers[last] += 1;
        Some(answers)
    }
}

impl Detail {
    pub fn everything() -> Detail {
        Detail {
            everything: true,
            instant: true,
            clock: true,
            ..Detail::default()
        }
    }

    /// Runs `search`, again and again with more detail, until it needs no more.
    pub fn refine<T>(
        mut self,
        mut search: impl FnMut(&Detail) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        loop {
            match search(&self) {
                Err(Stuck::Needs(Need::Instant)) => self.instant = true,
                Err(Stuck::Needs(Need::Clock)) => self.clock = true,
                Err(Stuck::Needs(Need::History(declared))) => _ = self.histories.insert(declared),
                Err(Stuck::Needs(Need::Measure)) => self.measures_time = true,
                Err(Stuck::Needs(Need::Presence(port))) => self.ports[port].is_tested = true,
                Err(Stuck::Needs(Need::Value(port))) => self.ports[port].is_read = true,
                Err(Stuck::Needs(Need::Count(port))) => self.ports[port].is_counted = true,
                Err(Stuck::Needs(Need::Internal(port))) => {
                    self.ports[port].role = PortRole::Internal
                }
                Err(Stuck::Needs(Need::DelayUnit(unit))) => self.delay_unit = unit,
                result => return result,
            }
        }
    }

    pub fn measure_time(&self) -> Result<(), Stuck> {
        if self.measures_time || self.everything {
            Ok(())
        } else {
            Err(Stuck::Needs(Need::Measure))
        }
    }

    pub fn keeps_history(&self, declared: Span) -> bool {
        self.everything || self.histories.contains(&declared)
    }
}

impl<'p> From<Stuck> for Jump<'p> {
    fn from(stuck: Stuck) -> Jump<'p> {
        Jump::Stuck(Box::new(stuck))
    }
}

impl<'p> From<Cause<'p>> for Jump<'p> {
    fn from(cause: Cause<'p>) -> Jump<'p> {
        Jump::Abort(Box::new(Abort {
            cause,
            cleanups: Cleanups::default(),
        }))
    }
}

pub fn blocked<'p, T>(term: Term<'p>) -> Flow<'p, T> {
    Err(Jump::Blocked(Rc::new(term)))
}
