//! A process as a labelled transition system, built on demand.
//!
//! A state lies between two instants. From it the outside can run an instant with some inputs, let
//! one step of time pass, or end the run. Only the inputs that the instant looks at are told apart,
//! so the instants of a state form a decision tree rather than a table of all input sets.

mod coverage;
mod sight;
mod time;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use self::coverage::{InputCoverage, TriedInput};
pub use self::sight::Reaction;
use self::sight::Sight;
use self::time::Grid;
use super::moves::{Behaviour, Event, Instants, Moves, OVER, StateId, Trace};
use super::{Meter, SearchLimits};
use crate::core::Var;
use crate::eval::fingerprint::Fingerprint;
use crate::eval::port::{InputValue, PortDetail, PortRole};
use crate::eval::state::{Detail, Flow, Rewriter, Script, State, Stuck};
use crate::eval::{Ending, EvalCode};
use crate::heap::Word;

pub type ValuePrinter<'a> = Box<dyn Fn(Word) -> String + 'a>;

/// A top-level signal, in the order of the ports of the [`EvalCode`].
pub struct ObservedPort<'a> {
    pub name: String,
    pub role: PortRole,
    /// What the outside may emit, each as an input file has it.
    pub values: Vec<(String, InputValue)>,
    /// Whether those are all the values of its type.
    pub has_all_values: bool,
    pub carries_data: bool,
    /// Prints the gathered value. A signal without a printer is only present or absent.
    pub printer: Option<ValuePrinter<'a>>,
}

/// A program, and how it is seen from outside.
pub struct Observer<'a, 'p> {
    pub code: &'a EvalCode<'p>,
    pub ports: Vec<ObservedPort<'a>>,
    /// The processes in question, each with the printer of its result.
    pub processes: Vec<(Var, ValuePrinter<'a>)>,
    /// The program's constants that could be lengths of time.
    pub durations: Vec<f64>,
}

pub struct StateGraph<'a, 'p> {
    observer: &'a Observer<'a, 'p>,
    detail: &'a Detail,
    pub(super) grid: Grid,
    pub(super) meter: Meter<'a>,
    /// A state is kept until its moves are known.
    pending: Vec<Option<State<'p>>>,
    pub moves: Vec<Option<Rc<Moves>>>,
    /// For each state, its deadlines and its readings of the clock, in nanoseconds from now.
    pub times: Vec<Box<[i64]>>,
    known: FxHashMap<Fingerprint, StateId>,
    sights: Vec<Sight>,
    sight_numbers: FxHashMap<Sight, u32>,
    pub has_choices: bool,
    /// The ports without data that the program has emitted more than once in an instant.
    repeated: BTreeSet<usize>,
    /// Whether a function, a process or a local signal was among the values seen.
    has_hidden: bool,
    has_reached_horizon: bool,
    has_written_errors: bool,
    has_rounded: bool,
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

/// How closely a search looks.
#[derive(Clone, Copy)]
pub struct Grain {
    /// Into how many steps the greatest common divisor of the delays is cut.
    pub divisions: u64,
    /// Whether an input is emitted twice in an instant, where the program could tell.
    pub tries_twice: bool,
}

impl Observer<'_, '_> {
    /// Runs a search on graphs of more and more detail, until one has enough.
    pub(super) fn search<T>(
        &self,
        limits: SearchLimits,
        grain: Grain,
        mut search: impl FnMut(StateGraph) -> Result<T, Stuck>,
    ) -> Result<T, Stuck> {
        let ports = self.ports.iter().map(|port| PortDetail {
            role: port.role,
            values: port.values.iter().map(|(_, value)| value.clone()).collect(),
            tries_twice: grain.tries_twice,
            ..PortDetail::default()
        });
        let start = Detail {
            instant: limits.horizon.instants.is_some(),
            rounds_times: true,
            keeps_clock: limits.horizon.until_time.is_some(),
            ports: ports.collect(),
            ..Detail::default()
        };
        start.refine(|detail| {
            let grid = Grid::new(detail, &self.durations, grain.divisions);
            search(StateGraph::new(self, detail, grid, limits))
        })
    }
}

impl<'a, 'p> StateGraph<'a, 'p> {
    fn new(
        observer: &'a Observer<'a, 'p>,
        detail: &'a Detail,
        grid: Grid,
        limits: SearchLimits<'a>,
    ) -> Self {
        StateGraph {
            observer,
            detail,
            grid,
            times: vec![Box::default()],
            meter: Meter::new(limits),
            pending: vec![None],
            moves: vec![None],
            known: FxHashMap::default(),
            sights: Vec::new(),
            sight_numbers: FxHashMap::default(),
            has_choices: false,
            repeated: BTreeSet::new(),
            has_hidden: false,
            has_reached_horizon: false,
            has_written_errors: false,
            has_rounded: false,
        }
    }

    /// The state before the first phrase, for the process of this index.
    pub fn start(&mut self, process: usize) -> Result<StateId, Stuck> {
        self.add(State::new(Some(self.observer.processes[process].0)))
    }

    /// The inputs that make a difference, in the order of the ports.
    pub fn tested_inputs(&self) -> Vec<usize> {
        (0..self.observer.ports.len())
            .filter(|port| {
                self.detail.ports[*port].is_tested && self.detail.ports[*port].is_input()
            })
            .collect()
    }

    /// The emissions of a port's alternative, as an input file has them.
    pub fn emissions(&self, port: usize, alternative: usize) -> Vec<String> {
        let ObservedPort {
            name,
            values,
            carries_data,
            ..
        } = &self.observer.ports[port];
        let positions = self.detail.ports[port].emissions(alternative).into_iter();
        positions
            .map(|at| {
                if *carries_data {
                    format!("{name} {}", values[at].0)
                } else {
                    name.clone()
                }
            })
            .collect()
    }

    /// The values of a port's alternatives, unless they are all those in which it is present.
    pub fn values_among(&self, port: usize, alternatives: &[usize]) -> Option<Vec<String>> {
        let values = &self.observer.ports[port].values;
        let some = alternatives
            .iter()
            .filter_map(|alternative| values.get(alternative.checked_sub(1)?));
        (alternatives.len() + 1 < self.detail.ports[port].alternatives())
            .then(|| some.map(|(text, _)| text.clone()).collect())
    }

    pub fn expand(&mut self, id: StateId) -> Result<Option<Rc<Moves>>, Stuck> {
        if let Some(state) = self.pending[id].take() {
            let mut inputs = vec![None; self.observer.ports.len()];
            let instants = self.instants(&state, &mut inputs)?;
            let absent = vec![Some(0); inputs.len()];
            let elapse = self
                .lets_time_pass(id)
                .then(|| self.behaviour(&state, Action::Elapse, &absent));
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
        inputs: &mut [Option<usize>],
    ) -> Result<Instants, Stuck> {
        let (behaviour, asked) = self.behaviour(state, Action::Instant, inputs)?;
        asked.iter().for_each(|port| inputs[*port] = Some(0));
        asked
            .iter()
            .try_rfold(Instants::Any(behaviour), |absent, &port| {
                let mut sides = vec![absent];
                for alternative in 1..self.detail.ports[port].alternatives() {
                    inputs[port] = Some(alternative);
                    sides.push(self.instants(state, inputs)?);
                }
                inputs[port] = None;
                Ok(Instants::Test(port, sides.into()))
            })
    }

    /// Also gives the inputs that were taken to be absent for want of an answer.
    fn behaviour(
        &mut self,
        state: &State<'p>,
        action: Action,
        inputs: &[Option<usize>],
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
            self.has_written_errors |= script.has_written_errors;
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
            Action::Elapse => self.elapse(recording),
        }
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
        self.grid.check(rewriter)?;
        self.see(recording, sight);
        Ok(None)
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
        self.times.push(self.meter.fingerprinter.times[..].into());
        Ok(self.moves.len() - 1)
    }
}
