//! Whether two processes behave alike for every sequence of inputs.
//!
//! A breadth-first search follows both under the same actions, keeping for each the set of states
//! that it may be in after what has been seen. It stops at the first thing that only one can do.
//! Without choices that decides the question. With them, processes that can do the same things may
//! still commit at different points, and weak bisimilarity has the last word.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::SearchLimits;
use super::classes::Classes;
use super::graph::{Grain, InputCoverage, Observer, Reaction, StateGraph};
use super::moves::{Behaviour, Event, Instants, Moves, OVER, StateId};
use crate::eval::state::Stuck;

pub struct Equivalence {
    pub verdict: Likeness,
    pub states: usize,
    pub has_choices: bool,
    pub coverage: InputCoverage,
}

pub enum Likeness {
    Alike {
        /// Whether they differ when each takes its first enabled event, as `rml run` does.
        needs_open_choices: bool,
    },
    Differ(Box<Counterexample>),
    /// They are alike for this many actions, after which the search stopped.
    Unknown(usize, Stuck),
}

pub struct Counterexample {
    pub input: Vec<InputAction>,
    /// What each does at the last action, of which at least one is impossible for the other.
    /// `None` if they can do the same things, and differ in what they can still choose.
    pub reactions: Option<[Reaction; 2]>,
}

/// An action of the outside, as a line of an input file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum InputAction {
    Instant(Vec<String>),
    /// In nanoseconds.
    Elapse(u64),
    End,
}

/// The states that each process may be in.
type Pair = [BTreeSet<StateId>; 2];

/// What a search has seen so far.
#[derive(Default)]
struct Reached {
    depth: usize,
    phases: usize,
}

/// The finest grid has this many steps in a unit of time.
const MOST_DIVISIONS: u64 = 8;

/// Compares the observer's two processes. When their timers come to fill every step of the grid,
/// so that no input can fall between two of them, it tries a finer one.
pub fn compare(observer: &Observer, limits: SearchLimits) -> Result<Equivalence, Stuck> {
    let mut divisions = 2;
    let mut found = compare_on(observer, limits, divisions)?;
    while matches!(found.verdict, Likeness::Alike { .. })
        && (divisions..MOST_DIVISIONS).contains(&(found.coverage.phases as u64))
    {
        divisions *= 2;
        let limits = SearchLimits {
            max_states: limits.max_states / 4,
            ..limits
        };
        match compare_on(observer, limits, divisions)? {
            Equivalence {
                verdict: Likeness::Unknown(..),
                ..
            } => break,
            finer => found = finer,
        }
    }
    Ok(found)
}

fn compare_on(
    observer: &Observer,
    limits: SearchLimits,
    divisions: u64,
) -> Result<Equivalence, Stuck> {
    let grain = Grain {
        divisions,
        tries_twice: true,
    };
    observer.search(limits, grain, |mut graph| {
        let mut reached = Reached::default();
        let verdict = match decide(&mut graph, &mut reached) {
            Ok(verdict) => verdict,
            Err(stuck @ (Stuck::Needs(_) | Stuck::Native(..))) => return Err(stuck),
            Err(stuck) => Likeness::Unknown(reached.depth, stuck),
        };
        Ok(Equivalence {
            verdict,
            states: graph.meter.states,
            has_choices: graph.has_choices,
            coverage: graph.coverage(reached.phases),
        })
    })
}

fn decide(graph: &mut StateGraph, reached: &mut Reached) -> Result<Likeness, Stuck> {
    let starts = [graph.start(0)?, graph.start(1)?];
    let mut difference = differing_trace(graph, starts, usize::MAX, reached)?;
    // Where time stops for one of them, the two graphs cannot be laid side by side.
    if difference.is_none() && graph.has_choices && !graph.has_stale_states() {
        difference = differing_choice(graph, starts);
    }
    Ok(match difference {
        Some(difference) => Likeness::Differ(Box::new(difference)),
        None => Likeness::Alike {
            needs_open_choices: graph.has_choices
                && differing_trace(graph, starts, 1, reached)?.is_some(),
        },
    })
}

/// Of the ways in which an action can go, it follows the first `ways`.
fn differing_trace(
    graph: &mut StateGraph,
    starts: [StateId; 2],
    ways: usize,
    reached: &mut Reached,
) -> Result<Option<Counterexample>, Stuck> {
    let first: Pair = starts.map(|start| [start].into());
    let mut seen = FxHashSet::from_iter([first.clone()]);
    // Each pair, with its depth, and the pair and the action that led to it.
    let mut found: Vec<(Pair, usize, usize, InputAction)> = vec![(first, 0, 0, InputAction::End)];
    let mut next = 0;
    while let Some((pair, distance, ..)) = found.get(next).cloned() {
        let times = pair.iter().flatten().flat_map(|state| &graph.times[*state]);
        reached.phases = reached.phases.max(graph.grid.phases(times));
        reached.depth = distance;
        let moves = pair
            .iter()
            .flatten()
            .map(|state| graph.expand(*state))
            .collect::<Result<Vec<_>, _>>()?;
        for (line, behaviours) in actions(graph, &moves.into_iter().flatten().collect::<Vec<_>>()) {
            // An input file cannot let time pass before the first instant.
            if next == 0 && matches!(line, InputAction::Elapse(_)) {
                continue;
            }
            graph.meter.add_transition(0)?;
            let outcomes = outcomes(&behaviours, pair[0].len(), ways);
            if let Some(reactions) = unmatched(&outcomes) {
                let mut input = vec![line];
                let earlier = std::iter::successors(Some(next), |at| Some(found[*at].2))
                    .take_while(|at| *at > 0);
                input.extend(earlier.map(|at| found[at].3.clone()));
                input.reverse();
                return Ok(Some(Counterexample {
                    input,
                    reactions: Some(reactions.map(|events| graph.reaction(events))),
                }));
            }
            for after in outcomes
                .into_values()
                .filter(|after| !after[0].contains(&OVER))
            {
                if seen.insert(after.clone()) {
                    found.push((after, distance + 1, next, line.clone()));
                }
            }
        }
        next += 1;
    }
    Ok(None)
}

/// For each thing that may be seen, where it leads. The first `left` behaviours are of one process.
fn outcomes(behaviours: &[Behaviour], left: usize, ways: usize) -> BTreeMap<Vec<Event>, Pair> {
    let mut outcomes: BTreeMap<Vec<Event>, Pair> = BTreeMap::new();
    for (index, behaviour) in behaviours.iter().enumerate() {
        for trace in behaviour.iter().take(ways) {
            outcomes.entry(trace.visible()).or_default()[usize::from(index >= left)]
                .insert(trace.next);
        }
    }
    outcomes
}

/// Something that each process does, of which at least one is impossible for the other.
fn unmatched(outcomes: &BTreeMap<Vec<Event>, Pair>) -> Option<[&[Event]; 2]> {
    let does = |side: usize, alone: bool| {
        let mut all = outcomes.iter().filter(|(_, pair)| !pair[side].is_empty());
        all.find(|(_, pair)| !alone || pair[1 - side].is_empty())
            .map(|(events, _)| &events[..])
    };
    does(0, true).or(does(1, true))?;
    Some([
        does(0, true).or(does(0, false))?,
        does(1, true).or(does(1, false))?,
    ])
}

/// The actions that some of these states tell apart, each with the behaviour of every state.
fn actions(graph: &StateGraph, moves: &[Rc<Moves>]) -> Vec<(InputAction, Vec<Behaviour>)> {
    let mut all = vec![(
        InputAction::End,
        moves.iter().map(|moves| moves.end.clone()).collect(),
    )];
    input_sets(
        graph,
        moves.iter().map(|moves| &moves.instants).collect(),
        &mut BTreeMap::new(),
        &mut all,
    );
    let size = |line: &InputAction| {
        if let InputAction::Instant(present) = line {
            present.len()
        } else {
            0
        }
    };
    all.sort_by_key(|(line, _)| size(line));
    let elapses: Option<Vec<Behaviour>> = moves.iter().map(|moves| moves.elapse.clone()).collect();
    all.extend(graph.grid.step().map(InputAction::Elapse).zip(elapses));
    all
}

fn input_sets(
    graph: &StateGraph,
    mut trees: Vec<&Instants>,
    inputs: &mut BTreeMap<usize, usize>,
    all: &mut Vec<(InputAction, Vec<Behaviour>)>,
) {
    let mut behaviours = Vec::new();
    for index in 0..trees.len() {
        loop {
            match trees[index] {
                Instants::Any(behaviour) => break behaviours.push(behaviour.clone()),
                Instants::Test(port, sides) if inputs.contains_key(port) => {
                    trees[index] = &sides[inputs[port]]
                }
                Instants::Test(port, sides) => {
                    for alternative in 0..sides.len() {
                        inputs.insert(*port, alternative);
                        input_sets(graph, trees.clone(), inputs, all);
                    }
                    inputs.remove(port);
                    return;
                }
            }
        }
    }
    let present = inputs
        .iter()
        .flat_map(|(port, alternative)| graph.emissions(*port, *alternative));
    all.push((InputAction::Instant(present.collect()), behaviours));
}

/// The shortest sequence of actions in which the two can be told apart by what they may choose.
fn differing_choice(graph: &StateGraph, mut states: [StateId; 2]) -> Option<Counterexample> {
    let mut classes = Classes::of(&graph.moves, true);
    let mut input = Vec::new();
    for round in (0..classes.separation(states[0], states[1])?).rev() {
        let moves: Vec<_> = states
            .iter()
            .filter_map(|state| graph.moves[*state].clone())
            .collect();
        let differs = |(_, sides): &(InputAction, Vec<Behaviour>)| {
            sides.len() == 2 && classes.form(&sides[0], round) != classes.form(&sides[1], round)
        };
        let Some((line, sides)) = actions(graph, &moves).into_iter().find(differs) else {
            break;
        };
        input.push(line);
        let after = |side: usize| sides[side].iter().map(|trace| trace.next);
        let mut pairs = after(0).flat_map(|left| after(1).map(move |right| [left, right]));
        match pairs.find(|[left, right]| classes.separation(*left, *right) == Some(round)) {
            Some(pair) => states = pair,
            None => break,
        }
    }
    Some(Counterexample {
        input,
        reactions: None,
    })
}
