//! A process as a labelled transition system, built on demand.
//!
//! A state lies between two instants. From it the outside can run an instant with some inputs, let
//! one step of time pass, or end the run. Only the inputs that the instant looks at are told apart,
//! so the instants of a state form a decision tree rather than a table of all input sets.

mod sight;

use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::sight::Reaction;
use self::sight::Sight;
use super::moves::{Behaviour, Event, Instants, Moves, OVER, StateId, Trace};
use super::{Meter, SearchLimits};
use crate::core::Var;
use crate::eval::fingerprint::{Fingerprint, nanoseconds};
use crate::eval::state::{Detail, Flow, Need, Rewriter, Script, State, Stuck};
use crate::eval::{Ending, EvalCode};
use crate::heap::Word;

pub type ValuePrinter<'a> = Box<dyn Fn(Word) -> String + 'a>;

/// A top-level signal, in the order of the ports of the [`Code`].
pub struct ObservedPort<'a> {
    pub name: String,
    pub is_input: bool,
    /// Prints the gathered value. A signal without a printer is only present or absent.
    pub printer: Option<ValuePrinter<'a>>,
}

/// A program, and how it is seen from outside.
pub struct Observer<'a, 'p> {
    pub code: &'a EvalCode<'p>,
    pub ports: Vec<ObservedPort<'a>>,
    /// The processes in question, each with the printer of its result.
    pub processes: Vec<(Var, ValuePrinter<'a>)>,
}

pub struct StateGraph<'a, 'p> {
    observer: &'a Observer<'a, 'p>,
    detail: &'a Detail,
    pub(super) meter: Meter<'a>,
    /// A state is kept until its moves are known.
    pending: Vec<Option<State<'p>>>,
    pub moves: Vec<Option<Rc<Moves>>>,
    known: FxHashMap<Fingerprint, StateId>,
    sights: Vec<Sight>,
    sight_numbers: FxHashMap<Sight, u32>,
    pub has_choices: bool,
    /// Whether a function, a process or a local signal was among the values seen.
    pub has_hidden: bool,
    pub has_reached_horizon: bool,
}

#[derive(Clone, Copy)]
enum Action {
    Instant,
    Elapse,
    End,
}

/// A trace while it is being made.
struct TraceDraft<'a, 'p> {
    rewriter: Rewriter<'a, 'p>,
    events: Vec<Event>,
    choices: usize,
}

impl Observer<'_, '_> {
    /// Runs a search on graphs of more and more detail, until one has enough.
    pub(super) fn search<T>(
        &self,
        limits: SearchLimits,
        mut search: impl FnMut(StateGraph) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        let start = Detail {
            instant: limits.horizon.instants.is_some(),
            inputs: self.ports.iter().map(|port| port.is_input).collect(),
            ..Detail::default()
        };
        start.refine(|detail| {
            let is_bounded = limits.horizon.until_time.is_some() && detail.delay_unit > 0;
            let detail = Detail {
                clock: detail.clock || is_bounded,
                ..detail.clone()
            };
            if detail.clock && detail.delay_unit == 0 {
                return Err(Stuck::Needs(Need::DelayUnit(2_000_000_000)));
            }
            search(StateGraph::new(self, &detail, limits))
        })
    }
}

impl<'a, 'p> StateGraph<'a, 'p> {
    fn new(observer: &'a Observer<'a, 'p>, detail: &'a Detail, limits: SearchLimits<'a>) -> Self {
        StateGraph {
            observer,
            detail,
            meter: Meter::new(limits),
            pending: vec![None],
            moves: vec![None],
            known: FxHashMap::default(),
            sights: Vec::new(),
            sight_numbers: FxHashMap::default(),
            has_choices: false,
            has_hidden: false,
            has_reached_horizon: false,
        }
    }

    /// The state before the first phrase, for the process of this index.
    pub fn start(&mut self, process: usize) -> Result<StateId, Stuck> {
        self.add(State::new(Some(self.observer.processes[process].0)))
    }

    /// In nanoseconds, half of what divides all delays: inputs come at the timers and between them.
    pub fn time_step(&self) -> Option<u64> {
        let unit = self.detail.delay_unit;
        (unit > 0).then_some(if unit.is_multiple_of(2) {
            unit / 2
        } else {
            unit
        })
    }

    /// The inputs that make a difference, in the order of the ports.
    pub fn tested_inputs(&self) -> Vec<usize> {
        (0..self.observer.ports.len())
            .filter(|port| self.detail.tested.contains(port))
            .collect()
    }

    pub fn expand(&mut self, id: StateId) -> Result<Option<Rc<Moves>>, Stuck> {
        if let Some(state) = self.pending[id].take() {
            let mut inputs = vec![None; self.observer.ports.len()];
            let instants = self.instants(&state, &mut inputs)?;
            let absent = vec![Some(false); inputs.len()];
            let elapse = self
                .time_step()
                .map(|_| self.behaviour(&state, Action::Elapse, &absent));
            let elapse = elapse.transpose()?.map(|(behaviour, _)| behaviour);
            let (end, _) = self.behaviour(&state, Action::End, &absent)?;
            self.moves[id] = Some(Rc::new(Moves {
                instants,
                elapse,
                end,
            }));
        }
        Ok(self.moves[id].clone())
    }

    fn instants(
        &mut self,
        state: &State<'p>,
        inputs: &mut [Option<bool>],
    ) -> Result<Instants, Stuck> {
        let (behaviour, asked) = self.behaviour(state, Action::Instant, inputs)?;
        asked.iter().for_each(|port| inputs[*port] = Some(false));
        asked
            .iter()
            .try_rfold(Instants::Any(behaviour), |absent, &port| {
                inputs[port] = Some(true);
                let present = self.instants(state, inputs)?;
                inputs[port] = None;
                Ok(Instants::Test(port, Box::new([absent, present])))
            })
    }

    /// Also gives the inputs that were taken to be absent for want of an answer.
    fn behaviour(
        &mut self,
        state: &State<'p>,
        action: Action,
        inputs: &[Option<bool>],
    ) -> Result<(Behaviour, Vec<usize>), Stuck> {
        let (mut traces, mut asked) = (Vec::new(), Vec::new());
        let mut answers = Some(Vec::new());
        while let Some(given) = answers {
            let script = Script {
                answers: given,
                inputs: inputs.to_vec(),
                asked,
                ..Script::default()
            };
            let rewriter = Rewriter::new(self.observer.code, self.detail, state.clone(), script);
            let mut recording = TraceDraft {
                rewriter,
                events: Vec::new(),
                choices: 0,
            };
            let stop = self.perform(action, &mut recording).transpose();
            let is_over = stop.is_some();
            if let Some(stop) = stop {
                let (ending, _) = recording.rewriter.end_run(stop)?;
                self.has_reached_horizon |=
                    matches!(ending, Ending::InstantLimit | Ending::TimeLimit);
                self.see(&mut recording, Sight::of_ending(ending));
            }
            let Rewriter {
                state,
                script,
                fuel,
                ..
            } = recording.rewriter;
            self.meter.add_transition(Rewriter::FUEL - fuel)?;
            traces.push(Trace {
                events: recording.events.into(),
                next: if is_over { OVER } else { self.add(state)? },
            });
            answers = script.next_answers();
            asked = script.asked;
        }
        self.has_choices |= traces.len() > 1;
        Ok((traces.into(), asked))
    }

    fn perform(
        &mut self,
        action: Action,
        recording: &mut TraceDraft<'a, 'p>,
    ) -> Flow<'p, Option<Ending>> {
        match action {
            Action::End => Ok(Some(Ending::Finished)),
            Action::Instant => self.instant(recording),
            Action::Elapse => {
                let (now, step) = (
                    recording.rewriter.state.clock,
                    self.time_step().unwrap_or(0),
                );
                let target = (nanoseconds(now) as f64 + step as f64) / 1e9;
                if let Some(ending) = self.run_timers(now, recording)? {
                    return Ok(Some(ending));
                }
                if self
                    .meter
                    .limits
                    .horizon
                    .until_time
                    .is_some_and(|limit| target > limit)
                {
                    return Ok(Some(Ending::TimeLimit));
                }
                recording.events.push(Event::Elapse);
                let ending = self.run_timers(target, recording)?;
                let state = &mut recording.rewriter.state;
                (state.clock, state.still_rounds) = (state.clock.max(target), 0);
                Ok(ending)
            }
        }
    }

    /// Runs the instants of the timers that are due by `time`.
    fn run_timers(
        &mut self,
        time: f64,
        recording: &mut TraceDraft<'a, 'p>,
    ) -> Flow<'p, Option<Ending>> {
        let is_due = |deadline: &f64| nanoseconds(deadline - time) <= 0;
        while let Some(deadline) = recording
            .rewriter
            .deadlines()
            .reduce(f64::min)
            .filter(is_due)
        {
            recording.rewriter.expire(deadline);
            if let Some(ending) = self.instant(recording)? {
                return Ok(Some(ending));
            }
        }
        Ok(None)
    }

    fn instant(&mut self, recording: &mut TraceDraft<'a, 'p>) -> Flow<'p, Option<Ending>> {
        let rewriter = &mut recording.rewriter;
        if self
            .meter
            .limits
            .horizon
            .instants
            .is_some_and(|limit| rewriter.state.instant >= limit)
        {
            return Ok(Some(Ending::InstantLimit));
        }
        rewriter.begin_instant()?;
        while rewriter.step()? {}
        rewriter.end_instant()?;
        let sight = self.sight(rewriter)?;
        rewriter.next_instant();
        self.check_time_step(rewriter)?;
        self.see(recording, sight);
        Ok(None)
    }

    fn check_time_step(&self, rewriter: &Rewriter) -> Result<(), Stuck> {
        for deadline in rewriter.deadlines() {
            let left = nanoseconds(deadline - rewriter.state.clock).max(0) as u64;
            if self
                .time_step()
                .is_none_or(|step| !left.is_multiple_of(step))
            {
                let unit = gcd(self.detail.delay_unit, left);
                return Err(Stuck::Needs(Need::DelayUnit(if unit == 0 {
                    2_000_000_000
                } else {
                    unit
                })));
            }
        }
        Ok(())
    }

    fn add(&mut self, state: State<'p>) -> Result<StateId, Stuck> {
        let fingerprint =
            self.meter
                .fingerprinter
                .state(self.observer.code, self.detail, &state)?;
        if let Some(id) = self.known.get(&fingerprint) {
            return Ok(*id);
        }
        self.meter.add_state()?;
        self.known.insert(fingerprint, self.moves.len());
        self.pending.push(Some(state));
        self.moves.push(None);
        Ok(self.moves.len() - 1)
    }
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
