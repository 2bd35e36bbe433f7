//! From clauses to the order in which their tests are made.
//!
//! This builds a decision tree, as in Maranget's "Compiling Pattern Matching to Good Decision
//! Trees": a *row* is what remains to be tested of one arm, and a test splits the rows among its
//! outcomes. A row that does not care about a test is copied into every outcome, which can make a
//! tree exponential. So copies are paid from a budget that is linear in the patterns. Once it is
//! spent the rows are cut into groups that are tried in turn, which copies nothing.
//!
//! A guard also ends a group, so that what follows a failed guard looks at the value afresh.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::clause::{Clause, ClauseTest, Domain, Goal, Key, Subject};
use crate::core::Kind;
use crate::types::typed::Binder;

pub enum Decision<'a> {
    /// Goes to a target, with the variables that these clauses bind.
    Jump(MatchTarget, Vec<&'a Clause<'a>>),
    Test {
        place: Subject,
        domain: Domain,
        cases: Vec<(Key, Decision<'a>)>,
        /// `None` when the cases cover the domain.
        default: Option<Box<Decision<'a>>>,
    },
    /// Each further decision is the code of a target that those before it may jump to.
    Then(Box<Decision<'a>>, Vec<(MatchTarget, Decision<'a>)>),
    /// The code of an arm, or of the failure of the whole match.
    Action(MatchTarget),
}

/// The arms are the first targets, and the next one is the failure of the whole match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MatchTarget(pub usize);

pub struct TargetInfo<'a> {
    pub binders: Vec<(&'a Binder, Kind)>,
    pub jumps: usize,
    /// Where a failed guard goes.
    pub otherwise: Option<MatchTarget>,
}

/// Plans a match. An arm is its clause and whether it has a guard.
pub fn plan<'a>(arms: &[(&'a Clause<'a>, bool)]) -> (Decision<'a>, Vec<TargetInfo<'a>>) {
    let size: usize = arms.iter().map(|(clause, _)| clause.size()).sum();
    let mut planner = Planner {
        targets: Vec::new(),
        budget: 64 + 4 * size,
    };
    for (clause, _) in arms {
        planner.target(clause.binders());
    }
    let failure = planner.target(Vec::new());
    let mut steps = Vec::new();
    let mut first = 0;
    let mut entry = None;
    for group in arms.split_inclusive(|(_, is_guarded)| *is_guarded) {
        let end = first + group.len();
        let next = if end == arms.len() {
            failure
        } else {
            planner.target(Vec::new())
        };
        let rows = (first..end).map(|arm| DecisionRow::new(arms[arm].0, MatchTarget(arm)));
        let decision = planner.rows(rows.collect(), next);
        if arms[end - 1].1 && planner.targets[end - 1].jumps > 0 {
            planner.targets[end - 1].otherwise = Some(next);
            // Twice, so that the failure is never written in the guard's place alone.
            planner.targets[next.0].jumps += 2;
        }
        steps.push((entry.replace(next), decision));
        steps.extend(planner.shared_actions(first..end));
        first = end;
        if planner.targets[next.0].jumps == 0 {
            break;
        }
    }
    if arms.is_empty() {
        steps.push((None, planner.jump(failure, Vec::new())));
    }
    steps.extend(planner.shared_actions(failure.0..failure.0 + 1));
    (in_turn(steps), planner.targets)
}

/// Decisions in order, all but the first with the target that leads to them.
type DecisionChain<'a> = (Option<MatchTarget>, Decision<'a>);

fn in_turn(steps: Vec<DecisionChain>) -> Decision {
    let mut steps = steps.into_iter();
    let (_, first) = steps.next().expect("a match has a first step");
    let rest: Vec<_> = steps
        .filter_map(|(target, step)| Some((target?, step)))
        .collect();
    if rest.is_empty() {
        first
    } else {
        Decision::Then(Box::new(first), rest)
    }
}

#[derive(Clone)]
struct DecisionRow<'a> {
    goals: VecDeque<&'a Goal<'a>>,
    /// The clauses whose variables are bound.
    clauses: Vec<&'a Clause<'a>>,
    target: MatchTarget,
}

struct Planner<'a> {
    targets: Vec<TargetInfo<'a>>,
    budget: usize,
}

/// Rows sorted by the outcome of one test.
#[derive(Default)]
struct Split<'a> {
    cases: Vec<(Key, VecDeque<DecisionRow<'a>>)>,
    index: FxHashMap<Key, usize>,
    /// The rows that do not care.
    default: VecDeque<DecisionRow<'a>>,
    default_size: usize,
}

impl<'a> Planner<'a> {
    /// Jumps to the first row that holds, or else to `failure`.
    fn rows(&mut self, mut rows: VecDeque<DecisionRow<'a>>, failure: MatchTarget) -> Decision<'a> {
        if let Some(last) = rows.iter().position(|row| row.goals.is_empty()) {
            rows.truncate(last + 1);
        }
        let mut steps = Vec::new();
        let mut entry = None;
        loop {
            let (decision, next) = self.group(&mut rows, failure);
            steps.push((entry.replace(next), decision));
            if next == failure || self.targets[next.0].jumps == 0 {
                return in_turn(steps);
            }
        }
    }

    /// Takes as many leading rows as one tree can afford. Also gives where that tree fails to.
    fn group(
        &mut self,
        rows: &mut VecDeque<DecisionRow<'a>>,
        failure: MatchTarget,
    ) -> (Decision<'a>, MatchTarget) {
        loop {
            let Some(first) = rows.front() else {
                return (self.jump(failure, Vec::new()), failure);
            };
            match first.goals.front().copied() {
                None => return (self.jump(first.target, first.clauses.clone()), failure),
                Some(Goal::Test(test)) => {
                    let split = self.split(rows, test.place);
                    let next = self.after(rows, failure);
                    return (self.test(test, split, next), next);
                }
                Some(Goal::Or(..)) if self.expand(rows, 0) => {}
                Some(Goal::Or(alternatives, _)) => {
                    let mut row = rows.pop_front().expect("the first row");
                    row.goals.pop_front();
                    let next = self.after(rows, failure);
                    return (self.rejoin(alternatives, row, next), next);
                }
            }
        }
    }

    fn after(&mut self, remaining: &VecDeque<DecisionRow>, failure: MatchTarget) -> MatchTarget {
        if remaining.is_empty() {
            failure
        } else {
            self.target(Vec::new())
        }
    }

    fn test(&mut self, test: &ClauseTest, split: Split<'a>, failure: MatchTarget) -> Decision<'a> {
        let is_covered = matches!(test.domain,
            Domain::Variant { constants, blocks } if (constants + blocks) as usize == split.cases.len());
        let cases = split
            .cases
            .into_iter()
            .map(|(key, rows)| (key, self.rows(rows, failure)));
        Decision::Test {
            place: test.place,
            domain: test.domain,
            cases: cases.collect(),
            default: (!is_covered).then(|| Box::new(self.rows(split.default, failure))),
        }
    }

    fn split(&mut self, rows: &mut VecDeque<DecisionRow<'a>>, place: Subject) -> Split<'a> {
        let mut split = Split::default();
        while let Some(row) = rows.front() {
            let found = row.goals.iter().position(|goal| starts_at(goal, place));
            match found.map(|position| (position, row.goals[position])) {
                Some((position, Goal::Or(..))) => {
                    if !self.expand(rows, position) {
                        break;
                    }
                }
                Some((position, Goal::Test(test))) => {
                    if !split.index.contains_key(&test.key) && !self.pay(split.default_size) {
                        break;
                    }
                    let mut row = rows.pop_front().expect("the row just seen");
                    row.goals.remove(position);
                    split.case(&test.key).push_back(row);
                }
                None if self.pay(row.size() * split.cases.len()) => {
                    split.copy_to_all(rows.pop_front().expect("the row just seen"));
                }
                None => break,
            }
        }
        split
    }

    /// Replaces the first row by one for each alternative of a goal, if the budget allows.
    fn expand(&mut self, rows: &mut VecDeque<DecisionRow<'a>>, position: usize) -> bool {
        let Goal::Or(alternatives, size) = rows[0].goals[position] else {
            return false;
        };
        if !self.pay((rows[0].size() - size - 1) * (alternatives.len() - 1)) {
            return false;
        }
        let mut common = rows.pop_front().expect("the first row");
        let later = common.goals.split_off(position + 1);
        common.goals.pop_back();
        for alternative in alternatives.iter().rev() {
            let mut row = common.clone();
            row.goals
                .extend(alternative.goals.iter().chain(later.iter().copied()));
            row.clauses.push(alternative);
            rows.push_front(row);
        }
        true
    }

    /// Tests the alternatives, and then the rest of their row just once.
    fn rejoin(
        &mut self,
        alternatives: &'a [Clause<'a>],
        rest: DecisionRow<'a>,
        failure: MatchTarget,
    ) -> Decision<'a> {
        let join = self.target(alternatives[0].binders());
        let rows = alternatives
            .iter()
            .map(|alternative| DecisionRow::new(alternative, join));
        let first = self.rows(rows.collect(), failure);
        Decision::Then(
            Box::new(first),
            vec![(join, self.rows([rest].into(), failure))],
        )
    }

    /// The actions that several jumps lead to. The others are written in the place of their jump.
    fn shared_actions(
        &self,
        targets: std::ops::Range<usize>,
    ) -> impl Iterator<Item = DecisionChain<'a>> {
        let shared = targets
            .filter(|target| self.targets[*target].jumps > 1)
            .map(MatchTarget);
        shared.map(|target| (Some(target), Decision::Action(target)))
    }

    fn pay(&mut self, cost: usize) -> bool {
        let left = self.budget.checked_sub(cost);
        self.budget = left.unwrap_or(self.budget);
        left.is_some()
    }

    fn jump(&mut self, target: MatchTarget, clauses: Vec<&'a Clause<'a>>) -> Decision<'a> {
        self.targets[target.0].jumps += 1;
        Decision::Jump(target, clauses)
    }

    fn target(&mut self, binders: Vec<(&'a Binder, Kind)>) -> MatchTarget {
        self.targets.push(TargetInfo {
            binders,
            jumps: 0,
            otherwise: None,
        });
        MatchTarget(self.targets.len() - 1)
    }
}

impl<'a> Split<'a> {
    fn case(&mut self, key: &Key) -> &mut VecDeque<DecisionRow<'a>> {
        let index = *self.index.entry(key.clone()).or_insert_with(|| {
            self.cases.push((key.clone(), self.default.clone()));
            self.cases.len() - 1
        });
        &mut self.cases[index].1
    }

    fn copy_to_all(&mut self, row: DecisionRow<'a>) {
        for (_, rows) in &mut self.cases {
            rows.push_back(row.clone());
        }
        self.default_size += row.size();
        self.default.push_back(row);
    }
}

impl<'a> DecisionRow<'a> {
    fn new(clause: &'a Clause<'a>, target: MatchTarget) -> DecisionRow<'a> {
        DecisionRow {
            goals: clause.goals.iter().collect(),
            clauses: vec![clause],
            target,
        }
    }

    fn size(&self) -> usize {
        1 + self.goals.iter().map(|goal| goal.size()).sum::<usize>()
    }
}

/// Whether the goal, or the start of one of its alternatives, tests `place`.
fn starts_at(goal: &Goal, place: Subject) -> bool {
    match goal {
        Goal::Test(test) => test.place == place,
        Goal::Or(alternatives, _) => alternatives
            .iter()
            .filter_map(|side| side.goals.first())
            .any(|goal| starts_at(goal, place)),
    }
}
