//! The graph of one instant: the states within it, and enough orders of branches to reach every
//! way in which it can end.
//!
//! The search is depth first, since a state's successors say which of its branches are independent
//! (see `future`). Only the states on the current path and those that start the next instant are kept.

use rustc_hash::FxHashMap;

use super::future::{Future, NextStep, Rewrite, Stubborn};
use crate::eval::fingerprint::Fingerprint;
use crate::eval::footprint::{Standing, TermSite, Touch, count_sites};
use crate::eval::state::{Detail, Flow, Jump, Rewriter, Script, State, Stuck};
use crate::eval::{Ending, EvalCode};
use crate::source::Span;
use crate::verify::search::Meter;

/// How many branches of a state are looked at to find the one that needs the fewest others.
const MOST_SEEDS: usize = 24;

pub struct InstantGraph<'a, 'm, 'p> {
    code: &'a EvalCode<'p>,
    detail: &'a Detail,
    meter: &'m mut Meter<'a>,
    pub nodes: Vec<InstantNode>,
    known: FxHashMap<Fingerprint, usize>,
    /// The states that start the next instant.
    pub next: Vec<(Fingerprint, State<'p>)>,
    known_next: FxHashMap<Fingerprint, usize>,
}

#[derive(Default)]
pub struct InstantNode {
    pub steps: Vec<ScheduleStep>,
    /// Whether a run can come back to it within the instant.
    pub is_on_cycle: bool,
    /// With objects numbered as the fingerprint met them. `None` while its search is under way.
    future: Option<Future>,
}

pub struct ScheduleStep {
    pub answers: Box<[usize]>,
    pub printed: Box<[u8]>,
    pub target: StepTarget,
}

pub enum StepTarget {
    Within(usize),
    Next(usize),
    End(Box<RunEnd>),
}

pub struct RunEnd {
    pub ending: Ending,
    pub places: Vec<Span>,
    pub instants: u64,
}

/// One way in which a step went.
pub struct Successor<'p> {
    pub answers: Box<[usize]>,
    pub printed: Box<[u8]>,
    pub after: Result<State<'p>, Box<RunEnd>>,
    /// Each with its site.
    touches: Vec<(Touch, usize)>,
    /// `None` if it changed more than its own branch.
    rewrite: Option<Rewrite>,
}

/// A state under search, and the steps of its branches that have been tried.
struct Branching<'s, 'p> {
    state: &'s State<'p>,
    sites: &'s [TermSite],
    ready: usize,
    tried: FxHashMap<usize, (NextStep, Vec<Successor<'p>>)>,
}

impl<'a, 'm, 'p> InstantGraph<'a, 'm, 'p> {
    pub fn new(code: &'a EvalCode<'p>, detail: &'a Detail, meter: &'m mut Meter<'a>) -> Self {
        InstantGraph {
            code,
            detail,
            meter,
            nodes: Vec::new(),
            known: FxHashMap::default(),
            next: Vec::new(),
            known_next: FxHashMap::default(),
        }
    }

    /// Searches from a state that starts the instant.
    pub fn add_start(&mut self, state: &State<'p>) -> Result<(), Stuck> {
        let fingerprint = self
            .meter
            .fingerprinter
            .state(self.code, self.detail, state)?;
        self.visit(state, fingerprint, Future::default).map(drop)
    }

    pub fn node_of(&self, fingerprint: Fingerprint) -> Option<usize> {
        self.known.get(&fingerprint).copied()
    }

    /// The state must be the last that was fingerprinted.
    fn visit(
        &mut self,
        state: &State<'p>,
        fingerprint: Fingerprint,
        guess: impl FnOnce() -> Future,
    ) -> Result<Future, Stuck> {
        let met = &self.meter.fingerprinter.met;
        if let Some(&node) = self.known.get(&fingerprint) {
            let node = &mut self.nodes[node];
            node.is_on_cycle |= node.future.is_none();
            let address = |number: u32| Some(met[number as usize].0 as u32);
            return Ok(node
                .future
                .as_ref()
                .map_or(Future::unknown(), |future| future.renamed(address)));
        }
        let numbers: FxHashMap<u32, u32> = met
            .iter()
            .map(|address| address.0 as u32)
            .zip(0..)
            .collect();
        self.meter.add_state()?;
        let node = self.nodes.len();
        self.known.insert(fingerprint, node);
        self.nodes.push(InstantNode::default());
        let future = self.expand(node, state, &guess())?;
        self.meter.fingerprinter.work += future.size() * 8;
        self.nodes[node].future = Some(future.renamed(|address| numbers.get(&address).copied()));
        Ok(future)
    }

    fn expand(&mut self, node: usize, state: &State<'p>, guess: &Future) -> Result<Future, Stuck> {
        let sites =
            Rewriter::new(self.code, self.detail, state.clone(), Script::default()).sites()?;
        let is_ready = |site: &usize| matches!(sites[*site].standing, Standing::Ready(_));
        let ready: Vec<usize> = (0..sites.len()).filter(is_ready).collect();
        let mut here = Branching {
            state,
            sites: &sites,
            ready: ready.len(),
            tried: FxHashMap::default(),
        };
        let mut future = Future::default();
        if ready.is_empty() {
            // The top level starts, a fire ends, or the instant does. No branch can come first.
            self.try_step(&mut here, 0)?;
            self.follow(node, &mut here, 0, &mut future, guess)?;
            return Ok(Future::default());
        }
        future.is_unknown = self.meter.limits.tries_every_order;
        let mut set = self.smallest_set(&mut here, &ready, guess)?;
        let mut followed = 0;
        while let Some(&member) = set.members.get(followed) {
            followed += 1;
            if set.is_ready(member) {
                self.try_step(&mut here, member)?;
                self.follow(node, &mut here, member, &mut future, guess)?;
            }
            if followed == set.members.len() {
                self.close(&mut here, &mut set, &future, usize::MAX)?;
            }
        }
        Ok(future)
    }

    /// A set of one branch, which the guess says will need the fewest others.
    fn smallest_set<'s>(
        &mut self,
        here: &mut Branching<'s, 'p>,
        ready: &[usize],
        guess: &Future,
    ) -> Result<Stubborn<'s>, Stuck> {
        let mut best = (ready.len(), ready[0]);
        for &seed in ready.iter().take(MOST_SEEDS) {
            if best.0 > 1 {
                let mut set = Stubborn::from(here.sites, seed);
                let size = self.close(here, &mut set, guess, best.0 + 1)?;
                // Steps that touch nothing soon meet again, so they count as one.
                let is_idle = |member: &usize| {
                    here.tried
                        .get(member)
                        .is_some_and(|(step, _)| step.touches.is_empty())
                };
                let size = if set.members.iter().all(is_idle) {
                    1
                } else {
                    size
                };
                best = best.min((size, seed));
            }
        }
        Ok(Stubborn::from(here.sites, best.1))
    }

    /// Adds all that the members need, unless `most` are then ready. Gives how many are.
    fn close(
        &mut self,
        here: &mut Branching<'_, 'p>,
        set: &mut Stubborn<'_>,
        future: &Future,
        most: usize,
    ) -> Result<usize, Stuck> {
        let (mut done, mut counted, mut ready) = (0, 0, 0);
        loop {
            ready += set.members[counted..]
                .iter()
                .filter(|site| set.is_ready(**site))
                .count();
            counted = set.members.len();
            let Some(&member) = set
                .members
                .get(done)
                .filter(|_| ready < most.min(here.ready))
            else {
                return Ok(ready);
            };
            done += 1;
            if let Standing::Waits(awaited) = &here.sites[member].standing {
                set.keep_waiting(awaited, future);
            } else {
                self.try_step(here, member)?;
                set.protect(member, &here.tried[&member].0, future);
            }
        }
    }

    /// Runs the branch at a site, with every answer to its choices.
    fn try_step(&mut self, here: &mut Branching<'_, 'p>, site: usize) -> Result<(), Stuck> {
        if here.tried.contains_key(&site) {
            return Ok(());
        }
        let first: Vec<usize> = match here.sites[site].standing {
            Standing::Ready(number) if here.ready > 1 => vec![number],
            _ => Vec::new(),
        };
        let (mut step, mut successors) = (NextStep::default(), Vec::new());
        let mut answers = Some(first.clone());
        while let Some(given) = answers {
            let script = Script {
                any_order: true,
                answers: given,
                ..Script::default()
            };
            let mut rewriter = Rewriter::new(self.code, self.detail, here.state.clone(), script);
            rewriter.state.store.start_footprint();
            let stop = rewriter.advance(self.meter.limits.horizon);
            let footprint = rewriter.state.store.take_footprint();
            let outward = |inner: &usize| Some(here.sites[*inner].parent);
            let within = |joins: usize| {
                std::iter::successors(Some(site), outward)
                    .nth(joins)
                    .unwrap_or(0)
            };
            let is_local = site > 0
                && matches!(stop, Ok(None))
                && footprint
                    .touches
                    .iter()
                    .all(|(touch, _)| touch.object != Touch::EVERYTHING);
            let rewrite = is_local.then(|| {
                let replaced = within(footprint.joins).max(1)..site + 1;
                let new = count_sites(&rewriter.state.root) + replaced.len() - here.sites.len();
                Rewrite { replaced, new }
            });
            if let Some(Rewrite { replaced, new: 0 }) = &rewrite {
                step.leaves.push(here.sites[replaced.start].parent);
            }
            step.touches
                .extend(footprint.touches.iter().map(|(touch, _)| *touch));
            let touches = footprint
                .touches
                .iter()
                .map(|&(touch, joins)| (touch, within(joins)))
                .collect();
            let (successor, script) = conclude(rewriter, stop, self.meter)?;
            answers = script
                .next_answers()
                .filter(|next| next.starts_with(&first));
            successors.push(Successor {
                touches,
                rewrite,
                ..successor
            });
        }
        step.touches.sort_unstable();
        step.touches.dedup();
        here.tried.insert(site, (step, successors));
        Ok(())
    }

    /// Searches the successors of a step that has been tried, and adds what they do to `future`.
    fn follow(
        &mut self,
        node: usize,
        here: &mut Branching<'_, 'p>,
        site: usize,
        future: &mut Future,
        guess: &Future,
    ) -> Result<(), Stuck> {
        let successors = here
            .tried
            .get_mut(&site)
            .map(|tried| std::mem::take(&mut tried.1));
        for Successor {
            answers,
            printed,
            after,
            touches,
            rewrite,
        } in successors.unwrap_or_default()
        {
            let link = |this: &mut Self, target| {
                let (answers, printed) = (answers.clone(), printed.clone());
                this.nodes[node].steps.push(ScheduleStep {
                    answers,
                    printed,
                    target,
                })
            };
            match after {
                Err(end) => link(self, StepTarget::End(end)),
                Ok(state) => {
                    let fingerprint =
                        self.meter
                            .fingerprinter
                            .state(self.code, self.detail, &state)?;
                    if state.instant > here.state.instant {
                        let next = self.add_next(fingerprint, state);
                        link(self, StepTarget::Next(next));
                        continue;
                    }
                    let target = self.node_of(fingerprint).unwrap_or(self.nodes.len());
                    link(self, StepTarget::Within(target));
                    let best = if future.is_empty() { guess } else { &*future };
                    let guess = || {
                        rewrite
                            .as_ref()
                            .map_or(Future::default(), |rewrite| best.after(rewrite))
                    };
                    let later = self.visit(&state, fingerprint, guess)?;
                    if let Some(rewrite) = &rewrite {
                        future.add_later(&later, rewrite, here.state.store.size());
                    }
                }
            }
            future.add(touches.into_iter());
        }
        Ok(())
    }

    fn add_next(&mut self, fingerprint: Fingerprint, state: State<'p>) -> usize {
        let number = *self
            .known_next
            .entry(fingerprint)
            .or_insert(self.next.len());
        if number == self.next.len() {
            self.next.push((fingerprint, state));
        }
        number
    }
}

/// What has come of some steps, with the script that they used. If they ended the run, its
/// clean-ups run.
pub fn conclude<'p>(
    mut rewriter: Rewriter<'_, 'p>,
    stop: Flow<'p, Option<Ending>>,
    meter: &mut Meter,
) -> Result<(Successor<'p>, Script), Stuck> {
    if let Err(Jump::Stuck(stuck)) = stop {
        return Err(*stuck);
    }
    let end = stop
        .transpose()
        .map(|stop| rewriter.end_run(stop))
        .transpose()?;
    meter.add_transition(Rewriter::FUEL - rewriter.fuel)?;
    let Rewriter {
        state,
        script,
        output,
        ..
    } = rewriter;
    let successor = Successor {
        answers: script.choices.iter().map(|choice| choice.taken).collect(),
        printed: output.into(),
        after: match end {
            Some((ending, places)) => Err(Box::new(RunEnd {
                ending,
                places,
                instants: state.instant,
            })),
            None => Ok(state),
        },
        touches: Vec::new(),
        rewrite: None,
    };
    Ok((successor, script))
}
