//! Which cases of a match can be chosen, and a value that none takes.
//!
//! This is the usefulness check of Maranget's "Warnings for pattern matching", run once for all
//! cases. A row is what remains to be tested of one case. The rows are split by the head of their
//! first pattern until no test is left; the first rows that remain are then the ones chosen, and
//! if none remains, the heads on the way there spell a missing value. Splitting uses a hash table,
//! so a match on thousands of constants is linear. The problem is NP-hard in general: past a fixed
//! amount of work the match is left unchecked.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::example::{self, Example};
use super::simple::{Head, Simple};
use crate::types::Types;

/// The patterns that may be looked at for each case, and for any match however short.
const FUEL_PER_CASE: usize = 100;
const FUEL: usize = 1_000_000;

pub struct Coverage {
    pub reached: Vec<bool>,
    pub missing: Option<String>,
}

impl Coverage {
    /// `arms` are the patterns, each with whether it has a guard.
    pub fn of(types: &Types, arms: &[(Simple, bool)]) -> Option<Coverage> {
        let rows = arms.iter().enumerate().map(|(arm, (pattern, guarded))| {
            let empty = CoverageRow {
                arm,
                guarded: *guarded,
                tests: 0,
                columns: None,
            };
            empty.push(pattern)
        });
        let mut search = CoverageSearch {
            types,
            reached: vec![false; arms.len()],
            fuel: FUEL + FUEL_PER_CASE * arms.len(),
        };
        let missing = search.split(rows.collect(), 1);
        (search.fuel > 0).then(|| Coverage {
            missing: missing
                .and_then(|mut columns| columns.pop())
                .map(|value| value.show(types)),
            reached: search.reached,
        })
    }
}

#[derive(Clone)]
struct CoverageRow<'p> {
    arm: usize,
    guarded: bool,
    /// How many of the columns are not `Any`.
    tests: usize,
    columns: Option<Rc<Column<'p>>>,
}

struct Column<'p> {
    pattern: &'p Simple,
    rest: Option<Rc<Column<'p>>>,
}

/// The rows that a value with this head can match, the head's parts in place of the first column.
type RowGroup<'p> = (&'p Head, Vec<CoverageRow<'p>>);

struct CoverageSearch<'a> {
    types: &'a Types,
    reached: Vec<bool>,
    fuel: usize,
}

impl CoverageSearch<'_> {
    /// Marks the rows that can be chosen, and gives values that match no row, last column first.
    fn split(&mut self, mut rows: Vec<CoverageRow<'_>>, width: usize) -> Option<Vec<Example>> {
        if let Some(total) = rows.iter().position(|row| row.tests == 0 && !row.guarded) {
            rows.truncate(total + 1);
        }
        if self.fuel == 0 || rows.iter().all(|row| row.tests == 0) {
            rows.iter().for_each(|row| self.reached[row.arm] = true);
            let is_missing = rows.last().is_none_or(|row| row.guarded);
            return is_missing.then(|| (0..width).map(|_| Example::Any).collect());
        }
        let (groups, others) = self.group(rows);
        let heads: Vec<&Head> = groups.iter().map(|(head, _)| *head).collect();
        let mut missing = example::absent(self.types, &heads).and_then(|absent| {
            let mut columns = self.split(others, width - 1)?;
            columns.push(absent);
            Some(columns)
        });
        for (head, rows) in groups {
            let found = self.split(rows, width - 1 + head.arity());
            if let (None, Some(mut columns)) = (&missing, found) {
                let parts = columns.drain(width - 1..).rev().collect();
                columns.push(Example::Node(head.clone(), parts));
                missing = Some(columns);
            }
        }
        missing
    }

    /// A group for each head in the first column, and the rows that take any other head.
    fn group<'p>(
        &mut self,
        rows: Vec<CoverageRow<'p>>,
    ) -> (Vec<RowGroup<'p>>, Vec<CoverageRow<'p>>) {
        let mut groups: Vec<RowGroup<'p>> = Vec::new();
        let mut others: Vec<CoverageRow<'p>> = Vec::new();
        let mut positions = FxHashMap::default();
        let mut pending: Vec<_> = rows.iter().rev().filter_map(CoverageRow::pop).collect();
        while let Some((first, rest)) = pending.pop().filter(|_| self.spend(1)) {
            match first {
                Simple::Or(sides) => {
                    pending.extend(sides.iter().rev().map(|side| (side, rest.clone())))
                }
                Simple::Any => {
                    for (head, rows) in &mut groups {
                        self.spend(1 + head.arity());
                        rows.push(rest.pad(head));
                    }
                    others.push(rest);
                }
                Simple::Node(head, parts) => {
                    let position = *positions.entry(head).or_insert_with(|| {
                        self.spend(others.len() * (1 + head.arity()));
                        groups.push((head, others.iter().map(|row| row.pad(head)).collect()));
                        groups.len() - 1
                    });
                    groups[position]
                        .1
                        .push(parts.iter().rev().fold(rest, CoverageRow::push));
                }
            }
        }
        (groups, others)
    }

    fn spend(&mut self, work: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(work);
        self.fuel > 0
    }
}

impl<'p> CoverageRow<'p> {
    fn push(self, pattern: &'p Simple) -> CoverageRow<'p> {
        CoverageRow {
            tests: self.tests + usize::from(!matches!(pattern, Simple::Any)),
            columns: Some(Rc::new(Column {
                pattern,
                rest: self.columns,
            })),
            ..self
        }
    }

    fn pop(&self) -> Option<(&'p Simple, CoverageRow<'p>)> {
        let first = self.columns.as_ref()?;
        let rest = CoverageRow {
            tests: self.tests - usize::from(!matches!(first.pattern, Simple::Any)),
            columns: first.rest.clone(),
            ..*self
        };
        Some((first.pattern, rest))
    }

    fn pad(&self, head: &Head) -> CoverageRow<'p> {
        (0..head.arity()).fold(self.clone(), |row, _| row.push(&Simple::Any))
    }
}
