//! Weak bisimilarity on a whole graph, by refinement of a partition.
//!
//! All states start in one class. In each round a state's *signature* is what its actions do, up to
//! the classes so far, and a class is split by signature. The largest part keeps the class's
//! number, so only the predecessors of the other parts are looked at again.
//!
//! Silent steps occur only within an action, whose traces form a finite tree. Such a tree is known,
//! up to weak bisimilarity, by the set of all its weak transitions.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::diagram::{DecisionDiagram, Diagrams};
use super::moves::{Behaviour, Event, Instants, Moves, StateId, Trace};

pub struct Classes {
    /// For each state, the rounds in which it changed class and the class that it took.
    history: Vec<Vec<(usize, usize)>>,
    pub diagrams: Diagrams,
    forms: Vec<Rc<NormalForm>>,
    form_numbers: FxHashMap<Rc<NormalForm>, u32>,
}

/// The normal form of a tree of traces.
#[derive(PartialEq, Eq, Hash)]
enum NormalForm {
    Class(usize),
    /// Each weak transition, silent or with its event, and the form that it leads to.
    Transitions(BTreeSet<(Option<Event>, u32)>),
}

type ClassKey = Option<(DecisionDiagram, Option<u32>, Option<u32>)>;

/// The round whose classes are final.
pub const FINAL: usize = usize::MAX;

impl Classes {
    /// What a run prints when it is ended from outside counts only if `sees_end`.
    pub fn of(graph: &[Option<Rc<Moves>>], sees_end: bool) -> Classes {
        let mut classes = Classes {
            history: vec![Vec::new(); graph.len()],
            diagrams: Diagrams::default(),
            forms: Vec::new(),
            form_numbers: FxHashMap::default(),
        };
        let predecessors = predecessors(graph);
        let mut members: Vec<BTreeSet<StateId>> = vec![(0..graph.len()).collect()];
        let mut changed: BTreeSet<StateId> = members[0].clone();
        let mut round = 0;
        while !changed.is_empty() {
            round += 1;
            let mut parts: FxHashMap<usize, FxHashMap<ClassKey, Vec<StateId>>> =
                FxHashMap::default();
            for state in std::mem::take(&mut changed) {
                let signature = graph[state]
                    .as_ref()
                    .map(|moves| classes.signature(moves, sees_end));
                parts
                    .entry(classes.at(state, FINAL))
                    .or_default()
                    .entry(signature)
                    .or_default()
                    .push(state);
            }
            for (class, parts) in parts {
                for part in split(&mut members[class], parts.into_values().collect()) {
                    part.iter()
                        .for_each(|state| classes.history[*state].push((round, members.len())));
                    changed.extend(part.iter().flat_map(|state| &predecessors[*state]));
                    members.push(part);
                }
            }
        }
        classes
    }

    /// The class of a state after so many rounds: it tells apart what that many actions can.
    pub fn at(&self, state: StateId, round: usize) -> usize {
        let change = self.history[state].iter().rfind(|(when, _)| *when <= round);
        change.map_or(0, |(_, class)| *class)
    }

    /// The first round that tells two states apart.
    pub fn separation(&self, a: StateId, b: StateId) -> Option<usize> {
        let rounds = self.history[a]
            .iter()
            .chain(&self.history[b])
            .map(|(round, _)| *round);
        rounds
            .filter(|round| self.at(a, *round) != self.at(b, *round))
            .min()
    }

    fn signature(
        &mut self,
        moves: &Moves,
        sees_end: bool,
    ) -> (DecisionDiagram, Option<u32>, Option<u32>) {
        let elapse = moves
            .elapse
            .as_ref()
            .map(|behaviour| self.form(behaviour, FINAL));
        let end = sees_end.then(|| self.form(&moves.end, FINAL));
        (self.diagram(&moves.instants), elapse, end)
    }

    /// The instants of a state as a function from the inputs to a normal form.
    pub fn diagram(&mut self, instants: &Instants) -> DecisionDiagram {
        match instants {
            Instants::Any(behaviour) => DecisionDiagram::Leaf(self.form(behaviour, FINAL)),
            Instants::Test(port, sides) => {
                let sides = sides.iter().map(|side| self.diagram(side)).collect();
                self.diagrams.test(*port, sides)
            }
        }
    }

    /// Two behaviours have one form exactly when they are bisimilar up to the classes of `round`.
    pub fn form(&mut self, traces: &[Trace], round: usize) -> u32 {
        self.form_after(traces, 0, round)
    }

    /// The traces agree on their first `depth` events.
    fn form_after(&mut self, traces: &[Trace], depth: usize, round: usize) -> u32 {
        let events = &traces[0].events[depth..];
        let visible = events
            .iter()
            .take_while(|event| !matches!(event, Event::Choose(_)))
            .count();
        let choice = depth + visible;
        let last = if visible == events.len() {
            self.number(NormalForm::Class(self.at(traces[0].next, round)))
        } else {
            let alternatives = traces.chunk_by(|a, b| a.events[choice] == b.events[choice]);
            let forms: Vec<u32> = alternatives
                .map(|traces| self.form_after(traces, choice + 1, round))
                .collect();
            self.choice(&forms)
        };
        events[..visible].iter().rfold(last, |next, event| {
            let silent = self
                .transitions(next)
                .filter(|(event, _)| event.is_none())
                .map(|(_, form)| form);
            let weak = silent
                .chain([next])
                .map(|form| (Some(*event), form))
                .collect();
            self.number(NormalForm::Transitions(weak))
        })
    }

    /// A choice is the same as one of its alternatives if that can do all that the choice can.
    fn choice(&mut self, alternatives: &[u32]) -> u32 {
        let weak = |form: &u32| self.transitions(*form).chain([(None, *form)]);
        let all: BTreeSet<_> = alternatives.iter().flat_map(weak).collect();
        let same = alternatives
            .iter()
            .find(|form| weak(form).count() == all.len())
            .copied();
        same.unwrap_or_else(|| self.number(NormalForm::Transitions(all)))
    }

    fn transitions(&self, form: u32) -> impl Iterator<Item = (Option<Event>, u32)> {
        let weak = match &*self.forms[form as usize] {
            NormalForm::Transitions(weak) => Some(weak),
            NormalForm::Class(_) => None,
        };
        weak.into_iter().flatten().copied()
    }

    fn number(&mut self, form: NormalForm) -> u32 {
        *self
            .form_numbers
            .entry(Rc::new(form))
            .or_insert_with_key(|form| {
                self.forms.push(form.clone());
                self.forms.len() as u32 - 1
            })
    }
}

/// Takes out of a class all its parts but the largest. The members that are in none of `parts`
/// form one more: their signatures have not changed, and those of the others have.
fn split(class: &mut BTreeSet<StateId>, parts: Vec<Vec<StateId>>) -> Vec<BTreeSet<StateId>> {
    parts
        .iter()
        .flatten()
        .for_each(|state| _ = class.remove(state));
    let mut parts: Vec<BTreeSet<StateId>> = parts.into_iter().map(BTreeSet::from_iter).collect();
    if let Some(largest) = parts.iter_mut().max_by_key(|part| part.len())
        && largest.len() > class.len()
    {
        std::mem::swap(class, largest);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn predecessors(graph: &[Option<Rc<Moves>>]) -> Vec<Vec<StateId>> {
    let mut all = vec![Vec::new(); graph.len()];
    for (state, moves) in graph.iter().enumerate() {
        let mut note =
            |traces: &Behaviour| traces.iter().for_each(|trace| all[trace.next].push(state));
        if let Some(moves) = moves {
            moves.for_each_behaviour(&mut note);
            note(&moves.end);
        }
    }
    all.iter_mut().for_each(Vec::dedup);
    all
}
