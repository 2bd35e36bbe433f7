//! The minimal Mealy machine of a finite-state process.

use rustc_hash::FxHashMap;

use super::SearchLimits;
use super::classes::{Classes, FINAL};
use super::diagram::Cube;
use super::graph::{Grain, InputCoverage, Observer, Reaction, StateGraph};
use super::moves::{Behaviour, OVER, StateId};
use crate::eval::state::Stuck;

/// States are numbered from the initial one, 0, in breadth-first order.
pub struct Automaton {
    /// The inputs that the process tests.
    pub inputs: Vec<String>,
    pub states: usize,
    pub edges: Vec<Transition>,
    /// Whether some trigger has several edges.
    pub has_choices: bool,
    pub coverage: InputCoverage,
}

pub struct Transition {
    pub from: usize,
    pub trigger: Trigger,
    pub reaction: Reaction,
    pub to: usize,
}

#[derive(Clone)]
pub enum Trigger {
    /// An instant whose inputs meet one of these.
    Instant(Vec<Guard>),
    /// The passing of this many nanoseconds.
    Elapse(u64),
}

pub type Guard = Vec<(String, Presence)>;

#[derive(Clone)]
pub enum Presence {
    Absent,
    Present,
    /// Present with one of these values.
    Among(Vec<String>),
}

/// Builds the machine of the observer's one process.
pub fn automaton(observer: &Observer, limits: SearchLimits) -> Result<Automaton, Stuck> {
    let grain = Grain {
        divisions: 2,
        tries_twice: false,
    };
    observer.search(limits, grain, |mut graph| {
        let start = graph.start(0)?;
        let mut state = OVER;
        while state < graph.moves.len() {
            graph.expand(state)?;
            state += 1;
        }
        Ok(quotient(&graph, start))
    })
}

fn quotient(graph: &StateGraph, start: StateId) -> Automaton {
    let mut classes = Classes::of(&graph.moves, false);
    let mut numbers = FxHashMap::from_iter([(classes.at(start, FINAL), 0)]);
    let mut representatives = vec![start];
    let (mut edges, mut has_choices) = (Vec::<Transition>::new(), false);
    let mut from = 0;
    while let Some(&state) = representatives.get(from) {
        for (trigger, behaviour) in triggers(graph, &mut classes, state) {
            let first = edges.len();
            for trace in behaviour.iter() {
                let to = *numbers
                    .entry(classes.at(trace.next, FINAL))
                    .or_insert_with(|| {
                        representatives.push(trace.next);
                        representatives.len() - 1
                    });
                let reaction = graph.reaction(&trace.events);
                if !edges[first..]
                    .iter()
                    .any(|edge| edge.to == to && edge.reaction == reaction)
                {
                    edges.push(Transition {
                        from,
                        trigger: trigger.clone(),
                        reaction,
                        to,
                    });
                }
            }
            has_choices |= edges.len() > first + 1;
        }
        from += 1;
    }
    let phases = graph
        .times
        .iter()
        .map(|times| graph.grid.phases(times.iter()));
    Automaton {
        inputs: graph
            .tested_inputs()
            .into_iter()
            .map(|port| graph.port_name(port))
            .collect(),
        states: representatives.len(),
        edges,
        has_choices,
        coverage: graph.coverage(phases.max().unwrap_or(0)),
    }
}

/// The actions of a state, with the input sets that have the same effect put together.
fn triggers(
    graph: &StateGraph,
    classes: &mut Classes,
    state: StateId,
) -> Vec<(Trigger, Behaviour)> {
    let Some(moves) = &graph.moves[state] else {
        return Vec::new();
    };
    let mut behaviours = FxHashMap::default();
    moves.for_each_behaviour(&mut |behaviour| {
        _ = behaviours.insert(classes.form(behaviour, FINAL), behaviour.clone())
    });
    let diagram = classes.diagram(&moves.instants);
    let guard = |cube: Cube| {
        cube.into_iter()
            .map(|(port, alternatives)| {
                let presence = match alternatives[..] {
                    [0] => Presence::Absent,
                    _ => graph
                        .values_among(port, &alternatives)
                        .map_or(Presence::Present, Presence::Among),
                };
                (graph.port_name(port), presence)
            })
            .collect()
    };
    let instants = classes
        .diagrams
        .cover(diagram)
        .into_iter()
        .map(|(form, cubes)| {
            (
                Trigger::Instant(cubes.into_iter().map(guard).collect()),
                behaviours[&form].clone(),
            )
        });
    instants
        .chain(
            graph
                .grid
                .step()
                .map(Trigger::Elapse)
                .zip(moves.elapse.clone()),
        )
        .collect()
}
