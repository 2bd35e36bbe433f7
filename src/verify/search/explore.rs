//! Every order of ready branches, and every choice among enabled events.
//!
//! The search goes breadth first, one instant at a time. A *layer* is the set of runs that are at
//! the start of the same instant, each a state with what it has printed. What they have all
//! printed is set aside, so a finite-state program that prints for ever comes back to a layer that
//! has been seen, and the search ends.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Meter, SearchLimits};
use crate::core::Var;
use crate::eval::fingerprint::Fingerprint;
use crate::eval::state::{Detail, Flow, Jump, Rewriter, Script, State, Stuck};
use crate::eval::{Ending, EvalCode};
use crate::source::Span;

/// A state is followed with at most this many different outputs, and as many are listed for each
/// kind of ending.
const MOST_OUTPUTS: usize = 24;

/// Runs that have printed different things are followed for this many instants without a new state.
const PATIENCE: usize = 8;

pub struct Exploration {
    /// The different ways to end, in the order found.
    pub outcomes: Vec<RunResult>,
    /// Whether there are more outputs than those.
    pub has_more: bool,
    pub states: usize,
    /// Why the search is incomplete, if it is.
    pub stopped: Option<Stuck>,
}

pub struct RunResult {
    pub output: Vec<u8>,
    /// `None` for a run that goes on; its output is what it has printed so far.
    pub ending: Option<Ending>,
    /// For a run that goes on: whether it stays within one instant.
    pub is_instantaneous: bool,
    pub places: Vec<Span>,
    pub instants: u64,
    /// The answers to the choices of a run that ends so.
    pub schedule: Vec<usize>,
}

pub fn explore(code: &EvalCode, main: Option<Var>, limits: SearchLimits) -> Exploration {
    let horizon = limits.horizon;
    let start = Detail {
        instant: horizon.instants.is_some(),
        clock: horizon.until_time.is_some(),
        ..Detail::default()
    };
    let found = start.refine(|detail| {
        let found = Exploration {
            outcomes: Vec::new(),
            has_more: false,
            states: 0,
            stopped: None,
        };
        let mut explorer = Explorer {
            code,
            detail,
            meter: Meter::new(limits),
            agreed: Vec::new(),
            seen: FxHashSet::default(),
            found,
            diverged: Vec::new(),
        };
        let result = explorer.search(main);
        if result.is_err() && explorer.found.outcomes.len() < 2 && !explorer.diverged.is_empty() {
            explorer.found.outcomes.append(&mut explorer.diverged);
        }
        match result {
            Err(Stuck::Needs(need)) => Err(Stuck::Needs(need)),
            result => Ok(Exploration {
                states: explorer.meter.states,
                stopped: result.err(),
                ..explorer.found
            }),
        }
    });
    found.expect("only a need for detail is passed on")
}

struct Explorer<'a, 'p> {
    code: &'a EvalCode<'p>,
    detail: &'a Detail,
    meter: Meter<'a>,
    /// What every run of the layer has printed.
    agreed: Vec<u8>,
    /// The states that have started an instant.
    seen: FxHashSet<Fingerprint>,
    found: Exploration,
    /// The first two runs whose outputs can never become equal, in case no run is seen to end.
    diverged: Vec<RunResult>,
}

#[derive(Clone)]
struct PartialRun<'p> {
    state: State<'p>,
    fingerprint: Fingerprint,
    /// What it has printed after `agreed`.
    output: Rc<[u8]>,
    schedule: Schedule,
    /// How many transitions the search had made when it found this run.
    rank: usize,
}

/// The answers so far, the latest first.
#[derive(Clone, Default)]
struct Schedule(Option<Rc<(usize, Schedule)>>);

/// Runs, without two that are the same.
#[derive(Default)]
struct Runs<'p> {
    queue: VecDeque<PartialRun<'p>>,
    outputs: FxHashMap<Fingerprint, Vec<Rc<[u8]>>>,
}

impl<'p> Explorer<'_, 'p> {
    fn search(&mut self, main: Option<Var>) -> Result<(), Stuck> {
        let mut layer = Runs::default();
        let mut rewriter =
            Rewriter::new(self.code, self.detail, State::new(main), Script::default());
        let opened = rewriter.open_instant(self.meter.limits.horizon);
        if let Some(run) = self.conclude(rewriter, opened, &[], &Schedule::default())? {
            self.add(&mut layer, run)?;
        }
        let mut layers = FxHashSet::default();
        let mut stale = 0;
        while !layer.queue.is_empty() {
            let mut runs = self.set_aside_agreed(layer.queue.into());
            runs.sort_by(|a, b| a.output.cmp(&b.output));
            let mut pairs = runs.windows(2);
            if self.diverged.is_empty()
                && let Some(pair) = pairs.find(|pair| !pair[1].output.starts_with(&pair[0].output))
            {
                self.diverged = pair.iter().map(|run| self.goes_on(run, false)).collect();
            }
            let new_states = runs
                .iter()
                .filter(|run| self.seen.insert(run.fingerprint))
                .count();
            stale = if new_states > 0 { 0 } else { stale + 1 };
            let differs = runs.iter().any(|run| !run.output.is_empty());
            let mut key: Vec<_> = runs
                .iter()
                .map(|run| (run.fingerprint, run.output.clone()))
                .collect();
            key.sort();
            if !layers.insert(key)
                || stale >= PATIENCE && (differs || !self.found.outcomes.is_empty())
            {
                runs.iter()
                    .for_each(|run| self.record(self.goes_on(run, false)));
                return Ok(());
            }
            layer = self.instant(runs)?;
        }
        Ok(())
    }

    fn set_aside_agreed(&mut self, mut runs: Vec<PartialRun<'p>>) -> Vec<PartialRun<'p>> {
        let first = runs[0].output.clone();
        let shared = |run: &PartialRun| {
            first
                .iter()
                .zip(&*run.output)
                .take_while(|(a, b)| a == b)
                .count()
        };
        let length = runs.iter().map(shared).min().unwrap_or(0);
        self.agreed.extend(&first[..length]);
        runs.iter_mut()
            .for_each(|run| run.output = run.output[length..].into());
        runs
    }

    /// Takes the runs through one instant in every way.
    fn instant(&mut self, starts: Vec<PartialRun<'p>>) -> Result<Runs<'p>, Stuck> {
        let (mut within, mut next) = (
            Runs {
                queue: starts.into(),
                ..Runs::default()
            },
            Runs::default(),
        );
        let mut steps: FxHashMap<Fingerprint, (Vec<Fingerprint>, PartialRun<'p>)> =
            FxHashMap::default();
        while let Some(run) = within.queue.pop_front() {
            let mut successors = Vec::new();
            let mut answers = Some(Vec::new());
            while let Some(given) = answers {
                let script = Script {
                    any_order: true,
                    answers: given,
                    ..Script::default()
                };
                let mut rewriter = Rewriter::new(self.code, self.detail, run.state.clone(), script);
                let stop = rewriter.advance(self.meter.limits.horizon);
                answers = rewriter.script.next_answers();
                match self.conclude(rewriter, stop, &run.output, &run.schedule)? {
                    Some(after) if after.state.instant == run.state.instant => {
                        successors.push(after.fingerprint);
                        self.add(&mut within, after)?;
                    }
                    Some(after) => self.add(&mut next, after)?,
                    None => {}
                }
            }
            if !successors.is_empty() {
                steps.entry(run.fingerprint).or_insert((successors, run));
            }
        }
        if let Some(run) = on_a_cycle(&steps) {
            self.record(self.goes_on(run, true));
        }
        Ok(next)
    }

    /// The run after a step, unless that ended it.
    fn conclude(
        &mut self,
        mut rewriter: Rewriter<'_, 'p>,
        stop: Flow<'p, Option<Ending>>,
        before: &[u8],
        schedule: &Schedule,
    ) -> Result<Option<PartialRun<'p>>, Stuck> {
        if let Err(Jump::Stuck(stuck)) = stop {
            return Err(*stuck);
        }
        let end = stop
            .transpose()
            .map(|stop| rewriter.end_run(stop))
            .transpose()?;
        self.meter.add_transition(Rewriter::FUEL - rewriter.fuel)?;
        let Rewriter {
            state,
            script,
            output,
            ..
        } = rewriter;
        let schedule = script
            .choices
            .iter()
            .fold(schedule.clone(), |earlier, choice| {
                Schedule(Some(Rc::new((choice.taken, earlier))))
            });
        let fingerprint = self
            .meter
            .fingerprinter
            .state(self.code, self.detail, &state)?;
        let run = PartialRun {
            state,
            fingerprint,
            output: [before, &output].concat().into(),
            schedule,
            rank: self.meter.transitions,
        };
        self.meter.fingerprinter.work += run.output.len();
        let Some((ending, places)) = end else {
            return Ok(Some(run));
        };
        self.record(RunResult {
            ending: Some(ending),
            places,
            ..self.goes_on(&run, false)
        });
        Ok(None)
    }

    fn add(&mut self, runs: &mut Runs<'p>, run: PartialRun<'p>) -> Result<(), Stuck> {
        let outputs = runs.outputs.entry(run.fingerprint).or_default();
        if outputs.contains(&run.output) {
            return Ok(());
        }
        if outputs.len() == MOST_OUTPUTS {
            self.found.has_more = true;
            return Ok(());
        }
        if outputs.is_empty() {
            self.meter.add_state()?;
        }
        outputs.push(run.output.clone());
        runs.queue.push_back(run);
        Ok(())
    }

    fn goes_on(&self, run: &PartialRun, is_instantaneous: bool) -> RunResult {
        let answers = std::iter::successors(run.schedule.0.as_deref(), |(_, earlier)| {
            earlier.0.as_deref()
        });
        let mut schedule: Vec<usize> = answers.map(|(answer, _)| *answer).collect();
        schedule.reverse();
        RunResult {
            output: [&self.agreed, &*run.output].concat(),
            ending: None,
            is_instantaneous,
            places: Vec::new(),
            instants: run.state.instant,
            schedule,
        }
    }

    fn record(&mut self, new: RunResult) {
        let is_alike = |old: &&RunResult| {
            old.ending == new.ending && old.is_instantaneous == new.is_instantaneous
        };
        let alike = || self.found.outcomes.iter().filter(is_alike);
        if alike().any(|old| old.output == new.output || new.is_instantaneous) {
            return;
        }
        if alike().count() < MOST_OUTPUTS {
            self.found.outcomes.push(new);
        } else {
            self.found.has_more = true;
        }
    }
}

/// A run that can come back to its own state within the instant, if there is one.
fn on_a_cycle<'a, 'p>(
    steps: &'a FxHashMap<Fingerprint, (Vec<Fingerprint>, PartialRun<'p>)>,
) -> Option<&'a PartialRun<'p>> {
    let mut entries: FxHashMap<Fingerprint, usize> = FxHashMap::default();
    for successor in steps.values().flat_map(|(successors, _)| successors) {
        *entries.entry(*successor).or_default() += 1;
    }
    let mut free: Vec<Fingerprint> = steps
        .keys()
        .filter(|state| !entries.contains_key(state))
        .copied()
        .collect();
    while let Some(state) = free.pop() {
        for successor in steps
            .get(&state)
            .into_iter()
            .flat_map(|(successors, _)| successors)
        {
            let count = entries.entry(*successor).or_default();
            *count -= 1;
            free.extend((*count == 0).then_some(*successor));
        }
    }
    let left = steps
        .iter()
        .filter(|(state, _)| entries.get(state).is_some_and(|count| *count > 0));
    left.map(|(_, (_, run))| run).min_by_key(|run| run.rank)
}
