//! Every order of ready branches that can matter, and every choice among enabled events.
//!
//! The search goes breadth first, one instant at a time. A *layer* is the set of runs that are at
//! the start of the same instant, each a state with what it has printed. What they have all
//! printed is set aside, so a finite-state program that prints for ever comes back to a layer that
//! has been seen, and the search ends.

mod future;
mod instant;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::instant::{InstantGraph, InstantNode, RunEnd, StepTarget, conclude};
use super::{Meter, SearchLimits};
use crate::core::Var;
use crate::eval::fingerprint::Fingerprint;
use crate::eval::state::{Detail, Rewriter, Script, State, Stuck};
use crate::eval::{Ending, EvalCode};
use crate::source::Span;

/// A state is followed with at most this many different outputs, and as many are listed for each
/// kind of ending.
const MOST_OUTPUTS: usize = 24;

/// Runs that have printed different things are followed for this many instants without a new state.
const PATIENCE: usize = 8;

/// A search that gives up still tries this many schedules at random, each for so many reductions.
const SAMPLES: u64 = 200;
const SAMPLE_FUEL: u64 = 100_000;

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
        keeps_clock: horizon.until_time.is_some(),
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
        if let Err(Stuck::TooManyStates) = result {
            explorer.sample(main);
        }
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

/// A run at the start of an instant.
struct PartialRun<'p> {
    state: State<'p>,
    fingerprint: Fingerprint,
    past: Past,
}

#[derive(Clone, Default)]
struct Past {
    /// What has been printed after `agreed`.
    output: Rc<[u8]>,
    schedule: Schedule,
}

/// The answers so far, the latest first.
#[derive(Clone, Default)]
struct Schedule(Option<Rc<(usize, Schedule)>>);

/// For each state, the outputs with which it has been reached.
type Arrivals = FxHashMap<usize, Vec<Rc<[u8]>>>;

impl<'p> Explorer<'_, 'p> {
    fn search(&mut self, main: Option<Var>) -> Result<(), Stuck> {
        let mut rewriter =
            Rewriter::new(self.code, self.detail, State::new(main), Script::default());
        let opened = rewriter.open_instant(self.meter.limits.horizon);
        let mut runs = Vec::new();
        match conclude(rewriter, opened, &mut self.meter)?.0.after {
            Ok(state) => runs.push(PartialRun {
                fingerprint: self
                    .meter
                    .fingerprinter
                    .state(self.code, self.detail, &state)?,
                state,
                past: Past::default(),
            }),
            Err(end) => self.record_end(&end, &Past::default()),
        }
        let mut layers = FxHashSet::default();
        let mut stale = 0;
        while !runs.is_empty() {
            self.set_aside_agreed(&mut runs);
            runs.sort_by(|a, b| a.past.output.cmp(&b.past.output));
            let mut pairs = runs.windows(2);
            if self.diverged.is_empty()
                && let Some(pair) =
                    pairs.find(|pair| !pair[1].past.output.starts_with(&pair[0].past.output))
            {
                self.diverged = pair
                    .iter()
                    .map(|run| self.goes_on(&run.past, run.state.instant))
                    .collect();
            }
            let new_states = runs
                .iter()
                .filter(|run| self.seen.insert(run.fingerprint))
                .count();
            stale = if new_states > 0 { 0 } else { stale + 1 };
            let differs = runs.iter().any(|run| !run.past.output.is_empty());
            let mut key: Vec<_> = runs
                .iter()
                .map(|run| (run.fingerprint, run.past.output.clone()))
                .collect();
            key.sort();
            if !layers.insert(key)
                || stale >= PATIENCE && (differs || !self.found.outcomes.is_empty())
            {
                runs.iter()
                    .for_each(|run| self.record(self.goes_on(&run.past, run.state.instant)));
                return Ok(());
            }
            runs = self.instant(runs)?;
        }
        Ok(())
    }

    fn set_aside_agreed(&mut self, runs: &mut [PartialRun<'p>]) {
        let first = runs[0].past.output.clone();
        let shared = |run: &PartialRun| {
            first
                .iter()
                .zip(&*run.past.output)
                .take_while(|(a, b)| a == b)
                .count()
        };
        let length = runs.iter().map(shared).min().unwrap_or(0);
        self.agreed.extend(&first[..length]);
        runs.iter_mut()
            .for_each(|run| run.past.output = run.past.output[length..].into());
    }

    /// Takes the runs through one instant in every way that can make a difference.
    fn instant(&mut self, starts: Vec<PartialRun<'p>>) -> Result<Vec<PartialRun<'p>>, Stuck> {
        let mut graph = InstantGraph::new(self.code, self.detail, &mut self.meter);
        let built = starts
            .iter()
            .try_for_each(|run| graph.add_start(&run.state));
        let roots = starts
            .iter()
            .filter_map(|run| Some((graph.node_of(run.fingerprint)?, run.past.clone())));
        let roots = roots.collect();
        let InstantGraph { nodes, next, .. } = graph;
        let arrivals = self.walk(&nodes, roots, starts[0].state.instant);
        let runs = arrivals.into_iter().map(|(number, past)| {
            let (fingerprint, state) = next[number].clone();
            PartialRun {
                state,
                fingerprint,
                past,
            }
        });
        built.map(|()| runs.collect())
    }

    /// Follows what is printed through the graph of an instant, shortest schedules first. Gives the
    /// runs that reach the next instant.
    fn walk(
        &mut self,
        nodes: &[InstantNode],
        mut queue: VecDeque<(usize, Past)>,
        instant: u64,
    ) -> Vec<(usize, Past)> {
        let (mut within, mut next, mut runs) =
            (Arrivals::default(), Arrivals::default(), Vec::new());
        while let Some((node, before)) = queue.pop_front() {
            // The search may have given up just before this one.
            let Some(node) = nodes.get(node) else {
                continue;
            };
            if node.is_on_cycle {
                self.record(RunResult {
                    is_instantaneous: true,
                    ..self.goes_on(&before, instant)
                });
            }
            for step in &node.steps {
                let past = before.then(&step.answers, &step.printed);
                self.meter.fingerprinter.work += past.output.len();
                match step.target {
                    StepTarget::Within(node) if self.is_new(&mut within, node, &past) => {
                        queue.push_back((node, past))
                    }
                    StepTarget::Next(state) if self.is_new(&mut next, state, &past) => {
                        runs.push((state, past))
                    }
                    StepTarget::End(ref end) => self.record_end(end, &past),
                    _ => {}
                }
            }
        }
        runs
    }

    fn is_new(&mut self, arrivals: &mut Arrivals, state: usize, past: &Past) -> bool {
        let outputs = arrivals.entry(state).or_default();
        if outputs.contains(&past.output) {
            return false;
        }
        self.found.has_more |= outputs.len() == MOST_OUTPUTS;
        let has_room = outputs.len() < MOST_OUTPUTS;
        outputs.extend(has_room.then(|| past.output.clone()));
        has_room
    }

    /// Runs the schedule of `rml run` and some random ones to their ends. That proves nothing, but
    /// each ending found is a real one.
    fn sample(&mut self, main: Option<Var>) {
        self.agreed.clear();
        let (detail, limits) = (Detail::everything(), self.meter.limits);
        for seed in 0..SAMPLES {
            let chance = (seed > 0).then(|| fastrand::Rng::with_seed(seed));
            let script = Script {
                any_order: true,
                chance,
                ..Script::default()
            };
            let mut rewriter = Rewriter::new(self.code, &detail, State::new(main), script);
            rewriter.fuel = SAMPLE_FUEL;
            let mut stop = rewriter.open_instant(limits.horizon);
            while let Ok(None) = stop {
                stop = rewriter.advance(limits.horizon);
            }
            if let Ok((run, _)) = conclude(rewriter, stop, &mut Meter::new(limits))
                && let Err(end) = &run.after
            {
                self.record_end(end, &Past::default().then(&run.answers, &run.printed));
            }
        }
    }

    fn record_end(&mut self, end: &RunEnd, past: &Past) {
        self.record(RunResult {
            ending: Some(end.ending.clone()),
            places: end.places.clone(),
            ..self.goes_on(past, end.instants)
        });
    }

    fn goes_on(&self, past: &Past, instants: u64) -> RunResult {
        let answers = std::iter::successors(past.schedule.0.as_deref(), |(_, earlier)| {
            earlier.0.as_deref()
        });
        let mut schedule: Vec<usize> = answers.map(|(answer, _)| *answer).collect();
        schedule.reverse();
        RunResult {
            output: [&self.agreed, &*past.output].concat(),
            ending: None,
            is_instantaneous: false,
            places: Vec::new(),
            instants,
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

impl Past {
    fn then(&self, answers: &[usize], printed: &[u8]) -> Past {
        let add = |earlier, answer: &usize| Schedule(Some(Rc::new((*answer, earlier))));
        Past {
            output: if printed.is_empty() {
                self.output.clone()
            } else {
                [&self.output, printed].concat().into()
            },
            schedule: answers.iter().fold(self.schedule.clone(), add),
        }
    }
}
